"""Geometries and meshes as they come: self-meshed, partitioned, tangled, drawn in metres, named in capitals."""
import re
import subprocess

import meshio
import numpy as np
import pytest

GROUPS = "Physical Surface(1) = {1, 2}; Physical Curve(2) = {1:7}; Physical Surface(3) = {2};\n"
SIZES = [2, 7, 1]


@pytest.fixture(autouse=True)
def model(work):
    work.copy("tests/solver/files")


def write_squares(work, script, name="a.geo"):
    work.write(name, (work / "squares.geo").read_text() + script + "\n")


def gmsh(work, *arguments):
    subprocess.run(["gmsh", *arguments], cwd=work.folder, check=True, capture_output=True)


def measure(work, mesh, *arguments):
    """The sizes of the three regions, and the messages."""
    output = work.run("measure.pro", "-msh", mesh, "-solve", "solve", "-pos", "sizes", *arguments).output
    return [row[1] for row in work.numbers("sizes.txt")], output


def counts(output):
    return re.search(r"(\d+) nodes, (\d+) cells", output).groups()


@pytest.mark.parametrize("script, command", [
    ("Compound Surface{1, 2}; Mesh 2; RefineMesh;", "-save"),
    ("Compound Surface{1, 2}; Mesh 2; SetOrder 2;", "-save"),
    ("Hide{Surface{2};} Mesh.MeshOnlyVisible = 1; Mesh 2; RefineMesh;", "-save"),
    ("Mesh 2; RefineMesh; PartitionMesh 3;", "-save"),
    ("Mesh.PartitionCreateGhostCells = 1; Mesh 2; SetOrder 2; PartitionMesh 2;", "-save"),
    ("Mesh.MshFileVersion = 2.2; Mesh.PartitionCreateGhostCells = 1; Mesh 2; PartitionMesh 2;", "-save"),
    ("Compound Surface{1, 2};", "-2"),
    ("Mesh 1; RefineMesh;", "-2"),
])
def test_a_script_that_meshes_itself_gives_the_mesh_that_gmsh_saves(work, script, command):
    write_squares(work, GROUPS + script)
    gmsh(work, "a.geo", command, "-o", "saved.msh")
    (sizes, output), (saved_sizes, saved_output) = measure(work, "a.geo"), measure(work, "saved.msh")
    assert counts(output) == counts(saved_output)
    assert sizes == pytest.approx(saved_sizes, rel=1e-12)
    assert "warning" not in output


def test_a_script_that_draws_on_after_meshing_is_meshed_again(work):
    write_squares(work, """Mesh 2; RefineMesh; Point(9) = {3, 0, 0}; Line(9) = {5, 9}; Line(10) = {9, 6};
        Curve Loop(3) = {9, 10, -6}; Plane Surface(3) = {3}; Physical Surface(1) = {1:3};""")
    sizes, output = measure(work, "a.geo")
    assert sizes[0] == pytest.approx(2.5)
    assert "meshed again" in output


@pytest.mark.parametrize("options", [
    "Mesh.PartitionCreateGhostCells = 1;",
    "Mesh.PartitionOldStyleMsh2 = 0;",
    "Mesh.PartitionOldStyleMsh2 = 0; Mesh.PartitionCreatePhysicals = 0;",
    "Mesh.PartitionOldStyleMsh2 = 0; Mesh.PartitionCreateTopology = 0; Mesh.SaveAll = 1;",
])
def test_a_partitioned_mesh_is_the_whole_one(work, options):
    formats = [(4.1, 0), (4.1, 1)] + [(2.2, 0), (2.2, 1)] * ("SaveAll" not in options)
    saves = "".join(f'Mesh.MshFileVersion = {version}; Mesh.Binary = {binary}; Save "{k}.msh";\n'
                    for k, (version, binary) in enumerate(formats))
    write_squares(work, f"{GROUPS} {options} Mesh 2; PartitionMesh 4;\n{saves}")
    gmsh(work, "a.geo", "-")
    for k in range(len(formats)):
        assert measure(work, f"{k}.msh")[0] == pytest.approx(SIZES), formats[k]


@pytest.mark.parametrize("binary", [0, 1])
def test_the_files_of_the_parts_leave_out_their_ghosts(work, binary):
    write_squares(work, f"""{GROUPS} Mesh.PartitionCreateGhostCells = 1; Mesh.PartitionSplitMeshFiles = 1;
        Mesh.Binary = {binary}; Mesh 2; PartitionMesh 3; Save "part.msh";""")
    gmsh(work, "a.geo", "-")
    parts = [measure(work, f"part_{k}.msh") for k in (1, 2, 3)]
    assert np.sum([sizes for sizes, _ in parts], axis=0) == pytest.approx(SIZES)
    assert "holds only partition 2 of 3" in parts[1][1]


# A disk that nearly touches the sides of its periodic cell, so that its arcs cross the cells beside it.
CELL = """SetFactory("OpenCASCADE"); DefineConstant[ radius = 0.47 ];
Rectangle(1) = {-0.5, -0.5, 0, 1, 1}; Disk(2) = {0, 0, 0, radius}; BooleanFragments{Surface{:}; Delete;}{}
Transfinite Curve{:} = 4; rim() = Boundary{Surface{2};}; Transfinite Curve{rim(0)} = 8;
left() = Curve In BoundingBox{-0.51, -1, -1, -0.49, 1, 1}; right() = Curve In BoundingBox{0.49, -1, -1, 0.51, 1, 1};
Periodic Curve{right(0)} = {left(0)} Translate{1, 0, 0};
Mesh.ElementOrder = 2; Physical Surface(1) = Surface{:};
"""


def cached_points(work, *arguments):
    output = measure(work, "cell.geo", "-v", 4, *arguments)[1]
    return meshio.read(re.search(r"The mesh of cell.geo is (.*)", output)[1], "gmsh").points, output


def test_tangled_cells_are_mended_when_we_mesh_and_stay_periodic(work):
    work.write("cell.geo", CELL)
    gmsh(work, "cell.geo", "-2", "-o", "given.msh")
    sizes, output = measure(work, "given.msh")
    assert output.count("is inverted in part") == 1
    assert sizes[0] > 1.001  # what is folded counts twice

    sizes, output = measure(work, "cell.geo")
    assert "has mended them" in output and "inverted in part" not in output
    assert sizes[0] == pytest.approx(1, rel=1e-12)
    points, output = cached_points(work)
    assert "has mended them" in output
    left, right = (np.sort(points[abs(points[:, 0] - x) < 1e-9, 1]) for x in (-0.5, 0.5))
    assert len(left) == 7 and left == pytest.approx(right, abs=1e-12)


def test_a_sound_curved_mesh_stays_as_gmsh_makes_it(work):
    work.write("cell.geo", CELL)
    gmsh(work, "cell.geo", "-2", "-bin", "-setnumber", "radius", "0.3", "-o", "given.msh")
    measure(work, "cell.geo", "-setnumber", "radius", 0.3)
    points, output = cached_points(work, "-setnumber", "radius", 0.3)
    assert np.array_equal(points, meshio.read(work / "given.msh", "gmsh").points)
    assert "warning" not in output


@pytest.mark.parametrize("region, status, severity", [(1, 1, "error"), (9, 0, "warning")])
def test_a_flat_cell_stops_only_a_run_that_has_a_term_there(work, region, status, severity):
    work.write("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                        "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 2 0 0\n$EndNodes\n"
                        f"$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 {region} 2 1 2 4\n$EndElements\n")
    output = work.run("measure.pro", "-msh", "a.msh", "-solve", "solve", status=status).output
    assert re.search(rf"{severity}: a.msh: the triangle 2 of region {region}, .* is flat", output)


ROD = """SetFactory("OpenCASCADE"); DefineConstant[ nm = 1e-9 ]; ROD = 3;
Disk(1) = {0, 0, 0, 40 * nm}; Rectangle(2) = {-1000 * nm, -1000 * nm, 0, 2000 * nm, 2000 * nm};
BooleanFragments{Surface{:}; Delete;}{}
Physical Surface(1) = Surface{:};
Physical Surface(ROD) = Surface In BoundingBox{-41 * nm, -41 * nm, -nm, 41 * nm, 41 * nm, nm};
"""


def test_groups_that_a_drawing_in_metres_loses_are_named_on_every_run(work):
    work.write("rod.geo", ROD)
    for _ in ("meshed", "cached"):
        assert re.search(r"warning: these groups are empty: Physical Surface 3\. .*Mesh.ScalingFactor",
                         measure(work, "rod.geo")[1])
    work.write("rod.geo", ROD + "Mesh.ScalingFactor = 1e-9; Mesh.MeshSizeFromCurvature = 60;")
    sizes, output = measure(work, "rod.geo", "-setnumber", "nm", 1)
    assert sizes[2] == pytest.approx(np.pi * 40e-9**2, rel=0.01, abs=0)
    assert "warning" not in output


def test_a_drawing_in_metres_that_vanishes_is_refused(work):
    work.write("a.geo", """SetFactory("OpenCASCADE");
        Disk(1) = {0, 0, 0, 60e-9}; Rectangle(2) = {0, -100e-9, 0, 100e-9, 200e-9};
        BooleanIntersection{Surface{1}; Delete;}{Surface{2}; Delete;}
        Physical Surface(1) = Surface{:};\n""")
    assert "Mesh.ScalingFactor" in work.run("measure.pro", "-msh", "a.geo", "-solve", "solve", status=1).output


def test_names_in_capitals(work):
    (work / "measure.pro").rename(work / "MODEL.PRO")
    (work / "DATA.PRO").write_bytes(GROUPS.encode("utf-16"))
    write_squares(work, 'Include "DATA.PRO";', "MODEL.GEO")
    assert "Mesh MODEL.GEO" in work.run("MODEL.PRO", "-solve", "solve").output
    assert (work / "MODEL.res").exists()
    work.run("MODEL", "-pos", "sizes", "views")
    assert [row[1] for row in work.numbers("sizes.txt")] == pytest.approx(SIZES)

    write_squares(work, GROUPS, "OTHER.GEO")
    gmsh(work, "OTHER.GEO", "-2", "-format", "msh41", "-o", "MODEL.MSH")
    assert "Mesh MODEL.MSH" in work.run("-solve", "solve", "MODEL.PRO").output
    assert "Meshing OTHER.GEO" in work.run("MODEL.PRO", "-msh", "OTHER.GEO", "-solve", "solve").output
    (work / "view.pos").rename(work / "VIEW.POS")
    assert "sample 1.7" in work.run("MODEL.PRO", "-solve", "sample", "-setstring", "file", "VIEW.POS").output
