"""The macros of Models/Photonics/Geometry.geo: what they draw, against closed forms."""
import re
import subprocess
from collections import defaultdict
from math import pi, sqrt

import meshio
import numpy as np
import pytest
from pytest import approx

from conftest import HANG_SECONDS, ROOT

INCLUDE = f'Include "{ROOT}/Models/Photonics/Geometry.geo";\n'
AIR = "region = 9; index = 1; Call AddBackground;\n"
BUILD = "Call BuildGeometry;\n"
MEASURE = """
For d In {1:3}
  groups() = Physical GeoEntity{d}{:};
  For g In {0:#groups() - 1}
    members() = Physical GeoEntity{d}{groups(g)};
    For m In {0:#members() - 1}
      mass = Mass GeoEntity{d}{members(m)};  Printf("group %g %.17g", groups(g), mass);
    EndFor
  EndFor
EndFor
"""


def gmsh(work, script, *arguments):
    work.write("a.geo", INCLUDE + script)
    straight = ["-setnumber", "ph_solver_meshes", "1"]
    return subprocess.run(["gmsh", "a.geo", *straight, *arguments], cwd=work.folder, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=HANG_SECONDS)


class Drawing:
    """The exact `measures` of the groups, and their `cells`, each as the places of its vertices."""

    def __init__(self, work, script, end=BUILD):
        done = gmsh(work, script + end + MEASURE, "-3", "-format", "msh22", "-o", "a.out")
        assert done.returncode == 0, done.stdout
        self.output = done.stdout
        self.measures = defaultdict(float)
        for group, mass in re.findall(r"^group (\d+) (\S+)", done.stdout, re.M):
            self.measures[int(group)] += float(mass)
        mesh = meshio.read(work / "a.out", "gmsh")
        self.cells = defaultdict(list)
        for block, groups in zip(mesh.cells, mesh.cell_data["gmsh:physical"]):
            for nodes, group in zip(block.data, groups):
                self.cells[group].append(mesh.points[nodes])
        assert set(self.cells) == set(self.measures)

    def check_sides(self, *lattice):
        for k, vector in enumerate(lattice):
            near, far = self.cells[201 + 2 * k], self.cells[202 + 2 * k]
            assert len(near) > 1 and shapes(cell + vector for cell in near) == shapes(far)

    def check_mirrored(self, metal, normal, offset, count=1):
        """Each cell of `metal` with a side on the plane has its mirror image among the other regions."""
        normal = np.array(normal) / np.linalg.norm(normal)
        dimension = 2 + any(cell[:, 2].any() for cell in self.cells[metal])
        touching = [cell for cell in self.cells[metal] if np.sum(abs(cell @ normal - offset) < 1e-7) >= dimension]
        others = shapes(cell for group, cells in self.cells.items() if group != metal for cell in cells)
        images = shapes(cell - 2 * np.outer(cell @ normal - offset, normal) for cell in touching)
        assert len(images) >= count and all(image in others for image in images)

    def size_at(self, *point):
        """The longest edge of the cells at the vertex that is nearest."""
        cells = [cell for group, cells in self.cells.items() if group < 200 for cell in cells]
        distances = np.array([np.linalg.norm(cell - point, axis=1).min() for cell in cells])
        return max(diameter(cells[k]) for k in np.flatnonzero(distances == distances.min()))


def diameter(cell):
    return np.linalg.norm(cell[:, None] - cell, axis=2).max()


def shapes(cells):
    """The cells, whatever their order and that of their vertices."""
    return sorted(sorted(map(tuple, np.round(cell + 1e-6 * pi, 5))) for cell in cells)


def test_the_strip_of_the_manual(work):
    listing = re.search(r'Geometry.geo";\n(.*?)```', (ROOT / "doc/geometry.md").read_text(), re.S)[1]
    drawing = Drawing(work, listing, end="")
    t = 1550
    assert drawing.measures == approx({
        1: 500 * 220, 2: 2000 * 800, 3: 2000 * 1000 - 500 * 220, 102: (2000 + 2 * t) * (800 + t) - 2000 * 800,
        103: (2000 + 2 * t) * (1000 + t) - 2000 * 1000, 220: 2 * (3800 + 4 * t)})
    for cell in drawing.cells[102] + drawing.cells[103]:  # none crosses a line on which the stretch jumps
        for axis, at in [(0, -1000), (0, 1000), (1, -800), (1, 1000)]:
            assert not cell[:, axis].min() + 1e-6 < at < cell[:, axis].max() - 1e-6
    assert sum(map(len, drawing.cells.values())) < 800


def test_a_coated_sphere_of_revolution(work):
    drawing = Drawing(work, """wavelength = 450; domain_radius = 150; revolution = 1; pml_thickness = 300;
        Disk(1) = {0, 0, 0, 52}; region = 2; index = 1.5; Call AddShape;
        Disk(2) = {0, 0, 0, 50}; region = 1; skin_depth = 25; Call AddShape;
        """ + AIR)
    assert drawing.measures == approx({1: pi / 2 * 50**2, 2: pi / 2 * (52**2 - 50**2), 9: pi / 2 * (150**2 - 52**2),
                                       109: pi / 2 * (450**2 - 150**2), 210: 900, 220: pi * 450})


def test_a_slab_whose_holes_cross_the_sides_of_a_hexagonal_cell(work):
    drawing = Drawing(work, """wavelength = 3.5; mirror_z = 1; domain_z() = {0, 1}; pml_thickness = 1.5;
        lattice_1() = {1, 0, 0}; lattice_2() = {0.5, Sqrt(3) / 2, 0};
        layer_bottom = -0.3; layer_top = 0.3; region = 1; index = 3; Call AddLayer;
        Cylinder(1) = {0.5, 0.3, -0.3, 0, 0, 0.6, 0.3}; region = 2; index = 1; Call AddShape;
        """ + AIR)
    cell, hole = sqrt(3) / 2, pi * 0.3**2
    assert drawing.measures == approx({1: 0.3 * (cell - hole), 2: 0.3 * hole, 9: 0.7 * cell, 109: 1.5 * cell, 213: cell,
                                       220: cell} | dict.fromkeys(range(201, 205), 2.5))
    drawing.check_sides([1, 0, 0], [0.5, cell, 0])


def test_an_fcc_crystal(work):
    drawing = Drawing(work, """wavelength = 2;
        lattice_1() = {0, 0.5, 0.5}; lattice_2() = {0.5, 0, 0.5}; lattice_3() = {0.5, 0.5, 0};
        Sphere(1) = {0, 0, 0, 0.32}; region = 1; index = 2; Call AddShape;
        """ + AIR)
    ball = 4 / 3 * pi * 0.32**3
    assert drawing.measures == approx({1: ball, 9: 0.25 - ball} | dict.fromkeys(range(201, 207), sqrt(3) / 4), rel=1e-5)
    drawing.check_sides([0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0])


def test_half_a_period_between_mirrors(work):
    drawing = Drawing(work, """wavelength = 2; lattice_1() = {1, 0, 0}; lattice_2() = {0, 2, 0}; mirror_x = 1;
        Disk(1) = {0, 0, 0, 0.2}; Disk(2) = {-0.5, 1, 0, 0.1}; region = 1; index = 3; Call AddShape;
        layer_bottom = 0.5; layer_top = 0.7; region = 2; index = 2; Call AddLayer;
        """ + AIR)
    discs = pi / 2 * (0.2**2 + 0.1**2)
    assert drawing.measures == approx({1: discs, 2: 0.1, 9: 0.9 - discs, 203: 0.5, 204: 0.5, 211: 4})


def test_sheets_and_holes_that_run_into_the_pml(work):
    drawing = Drawing(work, """wavelength = 900; domain_x() = {-300, 300}; domain_y() = {-300, 300};
        pml_thickness = 600; pml_cells = 2; pml_x() = {0, 1}; corner_size = 4;
        Point(1) = {0, 0, 0}; Point(2) = {5000, 0, 0}; Line(1) = {1, 2}; region = 4; cell_size = 60; Call AddSheet;
        Disk(1) = {-150, 150, 0, 60}; region = 1; index = 2; Call AddShape;
        Circle(10) = {-150, 150, 0, 60}; region = 5; cell_size = 20; Call AddSheet;
        Rectangle(20) = {100, -100, 0, 80, 2000}; region = 6; Call AddHole;
        """ + AIR)
    assert drawing.measures == approx({
        1: pi * 60**2, 9: 600**2 - pi * 60**2 - 80 * 400, 109: 1200 * 1800 - 600**2 - 80 * 600, 4: 220, 104: 600,
        5: 2 * pi * 60, 6: 880, 106: 1200, 220: 6000 - 80})
    assert max(map(diameter, drawing.cells[5])) <= 20
    assert max(drawing.size_at(0, 0, 0), drawing.size_at(100, -100, 0)) < 10
    assert drawing.size_at(100, 300, 0) > 40  # a wall is not bent where the PML begins
    sides = shapes(cell[[k, k - 1]] for cell in drawing.cells[9] for k in range(3))
    assert all(sides.count(side) == 2 for side in shapes(drawing.cells[4]))


def test_a_sheet_across_the_sides_of_a_cell(work):
    drawing = Drawing(work, """wavelength = 9000; lattice_1() = {200, 0, 0}; lattice_2() = {0, 200, 0};
        domain_z() = {-100, 100}; pml_thickness = 0;
        Disk(1) = {80, 0, 0, 60}; region = 4; cell_size = 50; Call AddSheet;
        """ + AIR)
    assert drawing.measures == approx({4: pi * 60**2, 9: 200**3, 220: 8e4} | dict.fromkeys(range(201, 205), 4e4))
    drawing.check_sides([200, 0, 0], [0, 200, 0])


def test_sizes_follow_the_index_the_skin_depth_and_a_point(work):
    script = """wavelength = 1200; domain_radius = 900; pml_thickness = 400; pml_cells = 4;
        Disk(1) = {-400, 0, 0, 350}; region = 1; index = 4; Call AddShape;
        Disk(2) = {400, 0, 0, 200}; region = 2; skin_depth = 30; Call AddShape;
        refine_at() = {0, 600, 0}; cell_size = 5; Call AddRefinement;
        """ + AIR
    for scale in (1, 2):
        drawing = Drawing(work, f"cell_scale = {scale};\n" + script)
        for point, size in [((-400, 0, 0), 100), ((600, 0, 0), 30), ((0, 600, 0), 5), ((0, -1100, 0), 100)]:
            assert 0.7 < drawing.size_at(*point) / (size * scale) < 2.5
        assert drawing.size_at(400, 0, 0) > 2 * 30 * scale


def test_the_cells_mirror_each_other_in_the_faces_of_polygons(work):
    script = """wavelength = 600; lattice_1() = {400, 0, 0}; domain_y() = {-150, 200}; pml_thickness = 0;
        Rectangle(1) = {-160, -50, 0, 120, 100}; region = 1; skin_depth = 25; Call AddShape;
        Point(11) = {0, -50, 0}; Point(12) = {90, -50, 0}; Point(13) = {0, 70, 0};
        Line(11) = {11, 12}; Line(12) = {12, 13}; Line(13) = {13, 11}; Curve Loop(11) = {11:13};
        Plane Surface(11) = {11}; region = 2; skin_depth = 25; Call AddShape;
        layer_top = -100; region = 3; skin_depth = 25; Call AddLayer;
        """ + AIR
    drawing = Drawing(work, script)
    assert [drawing.measures[group] for group in (1, 2, 3)] == approx([12000, 5400, 20000])
    faces = [(1, [1, 0, 0], -160), (1, [1, 0, 0], -40), (1, [0, 1, 0], -50), (1, [0, 1, 0], 50), (2, [1, 0, 0], 0),
             (2, [0, 1, 0], -50), (2, [4, 3, 0], 42), (3, [0, 1, 0], -100)]
    for face in faces:
        drawing.check_mirrored(*face, count=4)
    drawing.check_sides([400, 0, 0])
    corner = np.array([-160, 50, 0])
    fan = [cell - corner for cell in drawing.cells[1] + drawing.cells[9] if (abs(cell - corner).sum(1) < 1e-7).any()]
    assert len(fan) == 8 and shapes(fan) == shapes(cell[:, [1, 0, 2]] * [-1, 1, 1] for cell in fan)
    with pytest.raises(AssertionError):
        Drawing(work, "symmetric_cells = 0;\n" + script).check_mirrored(*faces[0])


def test_a_rounded_cube_over_a_metal(work):
    drawing = Drawing(work, """wavelength = 600; domain_x() = {0, 150}; domain_y() = {0, 150}; domain_z() = {-100, 200};
        pml_z() = {0, 1}; mirror_x = 1; mirror_y = 1; cells_per_circle = 8;
        layer_top = 0; region = 1; skin_depth = 28; Call AddLayer;
        layer_bottom = 0; layer_top = 8; region = 2; index = 1.4; Call AddLayer;
        Box(1) = {-32.5, -32.5, 8, 65, 65, 65}; Fillet{1}{Curve{:}}{8}
        region = 3; skin_depth = 25; Call AddShape;
        """ + AIR)
    cube, inner, outer = (49**3 + 6 * 49**2 * 8 + 3 * pi * 49 * 8**2 + 4 / 3 * pi * 8**3) / 4, 150**2, 750**2
    assert drawing.measures == approx({
        1: 100 * inner, 2: 8 * inner, 3: cube, 9: 192 * inner - cube, 101: 100 * (outer - inner),
        102: 8 * (outer - inner), 109: 792 * outer - 192 * inner, 211: 750 * 900, 212: 750 * 900,
        220: 2 * outer + 2 * 750 * 900})
    for metal in (1, 101):
        drawing.check_mirrored(metal, [0, 0, 1], 0, count=20)
    assert sum(len(cells) for group, cells in drawing.cells.items() if group < 200) < 5000


@pytest.mark.parametrize("radii, mirrored", [("70, 70.0001", False), ("70", True)])
def test_a_metal_film_with_holes_has_prisms_only_if_their_walls_are_upright(work, radii, mirrored):
    hole = f"{'Cylinder' if mirrored else 'Cone'}(1) = {{0, 60, 0, 0, 0, 60, {radii}}};"
    drawing = Drawing(work, """wavelength = 900; lattice_1() = {200, 0, 0}; lattice_2() = {0, 200, 0};
        domain_z() = {0, 200}; pml_thickness = 0;
        layer_top = 60; region = 1; skin_depth = 40; Call AddLayer;
        """ + hole + " region = 2; index = 1; Call AddShape;\n" + AIR)
    assert drawing.measures[2] == approx(pi * 70**2 * 60, rel=1e-5)
    assert {len(cell) for cell in drawing.cells[1]} == ({6} if mirrored else {4})
    drawing.check_sides([200, 0, 0], [0, 200, 0])
    if mirrored:
        drawing.check_mirrored(1, [0, 0, 1], 60, count=10)


def test_a_pml_and_sides_for_a_cell_that_is_drawn_by_hand(work):
    drawing = Drawing(work, """Box(1) = {0, 0, 0, 1, 2, 1}; Box(2) = {0, 0, 1, 1, 2, 2};
        BooleanFragments{ Volume{1, 2}; Delete; }{}
        Physical Volume(1) = {1}; Physical Volume(2) = {2}; Mesh.MeshSizeMax = 0.6;
        Physical Surface(7) = Surface In BoundingBox{-1, 1.9, -1, 2, 2.1, 4};
        lattice_1() = {1, 0, 0}; Call MatchSides;
        pml_thickness = 4; pml_cells = 2; pml_y() = {1, 0};
        """, end="Call AddPml;\n")
    assert drawing.measures == approx({1: 2, 2: 4, 101: 6 * 5 - 2, 102: 6 * 6 - 4, 7: 3, 107: 8, 201: 66, 202: 66,
                                       220: 11 + 2 * 6})
    drawing.check_sides([1, 0, 0])
    assert sorted({round(y, 9) for cell in drawing.cells[101] for y in cell[:, 1] if y < 1e-9}) == [-4, -2, 0]


DISC = "Disk(1) = {0, 0, 0, 1};"
ROUND = "wavelength = 2; domain_radius = 2;\n"
ROD = DISC + " region = 1; index = 2; Call AddShape;\n"
REFUSALS = {
    "set region": DISC + " index = 2; Call AddShape;",
    "from 1 to 99": DISC + " region = 100; index = 2; Call AddShape;",
    "region 2: set either index or skin_depth": ROD + "Disk(2) = {0, 0, 0, 2}; region = 2; Call AddShape;",
    "first draw its surfaces": "region = 1; index = 2; Call AddShape;",
    "bounds no shape": "Circle(9) = {0, 0, 0, 2};" + ROD,
    "cannot share its number": ROD + "Circle(9) = {0, 0, 0, 2}; region = 1; cell_size = 1; Call AddSheet;",
    "must be above layer_bottom": "layer_bottom = 1; layer_top = 0; region = 1; index = 2; Call AddLayer;",
    "set wavelength": "domain_radius = 2;\n" + AIR + BUILD,
    "drawn but not declared": ROUND + AIR + DISC + BUILD,
    "changed or deleted": ROUND + AIR + ROD + "Dilate{{0, 0, 0}, 1.5}{ Surface{1}; }\n" + BUILD,
    "call AddBackground": ROUND + ROD + BUILD,
    "nothing is left of region 1": ROUND + AIR + "layer_top = -9; region = 1; index = 2; Call AddLayer;\n" + BUILD,
    "drawn for 2D": ROUND + "domain_z() = {0, 1};" + ROD + AIR + BUILD,
    "set domain_y()": "wavelength = 2; lattice_1() = {1, 0, 0};" + AIR + BUILD,
    "not independent": "wavelength = 2; lattice_1() = {1, 1, 0}; lattice_2() = {2, 2, 0};" + AIR + BUILD,
    "right angles": "wavelength = 2; lattice_1() = {1, 0, 0}; lattice_2() = {1, 2, 0}; mirror_x = 1;" + AIR + BUILD,
    "nanometres or micrometres": "wavelength = 5e-7; domain_radius = 1e-6;" + AIR + BUILD,
    "do not match": "Rectangle(1) = {0, 0, 0, 1, 1}; lattice_1() = {2, 0, 0}; Call MatchSides;",
    "no flat side": DISC + " Physical Surface(1) = {1}; pml_thickness = 1; Call AddPml;",
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_is_wrong_is_refused_by_name(work, message):
    done = gmsh(work, REFUSALS[message] + "\n", "-parse_and_exit")
    errors = [line for line in done.stdout.splitlines() if line.startswith("Error")]
    assert len(errors) == 1 and message in errors[0], done.stdout
