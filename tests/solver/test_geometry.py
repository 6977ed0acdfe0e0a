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
    return subprocess.run(["gmsh", "a.geo", *arguments], cwd=work.folder, stdout=subprocess.PIPE,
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
