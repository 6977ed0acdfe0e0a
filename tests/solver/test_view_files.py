"""Views in every format that the solver or Gmsh writes, read back and sampled where the field is known."""
import re
import subprocess

import pytest

FIELD = 1 + 0.3 + 2 * 0.2


@pytest.fixture(autouse=True)
def model(work):
    work.copy("tests/solver/files")
    work.write("measure.geo", (work / "squares.geo").read_text() + "Physical Surface(1) = {1, -2};\n")


def run(work, file, solve="sample", status=0, **numbers):
    settings = [word for name, value in numbers.items() for word in ("-setnumber", name, value)]
    return work.run("measure.pro", "-solve", solve, "-setstring", "file", file, *settings, status=status).output


def sample(work, file, **options):
    """The value and its derivative along x."""
    return pytest.approx([float(word) for word in re.search(r"sample (.*)", run(work, file, **options))[1].split()])


def gmsh(work, script):
    work.write("script.geo", script + "\n")
    subprocess.run(["gmsh", "script.geo", "-"], cwd=work.folder, check=True, capture_output=True)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("flags", [[], ["-bin"], ["-v2"], ["-v2", "-bin"]], ids=" ".join)
def test_our_own_views_are_read_back(work, flags, order):
    work.write("measure.geo", (work / "measure.geo").read_text() + f"Mesh.ElementOrder = {order};\n")
    work.run("measure.pro", "-solve", "solve", "-pos", "views", "-view_order", 1, *flags)
    assert sample(work, "view.pos", step=1) == [2 * FIELD, 2]
    assert sample(work, "view.pos", solve="sample_vector", tag=1, step=1) == [4]


def test_the_lists_that_gmsh_saves_in_each_format(work):
    gmsh(work, """View "two words" { SQ(0,0,0, 1,0,0, 1,1,0, 0,1,0){0,0,0,0, 1,2,4,3}; T2(9,9,0){"$5", "b"};
        VL(0,0,0, 1,0,0){0,0,0,0,0,0, 0,2,0,0,4,0}; TIME{0, 0.5}; };
        For k In {0:2}
          PostProcessing.Format = k; Save View[0] Sprintf("%g.pos", k);
        EndFor""")
    for name in ("0.pos", "1.pos", "2.pos"):
        assert sample(work, name, step=1) == [FIELD, 1], name
        assert sample(work, name, solve="sample_vector", step=1, y=0) == [2.6], name
    assert b"$PostFormat" in (work / "1.pos").read_bytes()


@pytest.mark.parametrize("version, counts, cell, expected", [
    ("1.0", {6: 1, 11: 0}, "0 1 0  0 0 1  0 0 0  1 2 3", [FIELD, 1]),
    ("1.1", {6: 1, 15: 0}, "0 1 0  0 0 1  0 0 0  1 2 3", [FIELD, 1]),
    ("1.4", {27: 1, 48: 0}, "0 1 0 .5 .5 0  0 0 1 0 .5 .5  0 0 0 0 0 0  0 1 0 .25 .25 0", [0.09, 0.6]),
])
def test_the_versions_of_the_legacy_format(work, version, counts, cell, expected):
    header = " ".join(str(counts.get(k, 0)) for k in range(max(counts) + 1))
    work.write("a.pos", f"$PostFormat\n{version} 0 8\n$EndPostFormat\n$View\n7 1 {header}\n0\n{cell}\n$EndView\n")
    assert sample(work, "a.pos") == expected


def add_field(work, kind):
    """Appends x^2 + y to the mesh a.msh of format 2, and has Gmsh save that in both formats, as text and binary."""
    text = (work / "a.msh").read_text()
    nodes, cells = ([line.split() for line in re.search(rf"\${name}\n.*\n([^$]*)", text)[1].splitlines()]
                    for name in ("Nodes", "Elements"))
    values = {tag: str(float(x)**2 + float(y)) for tag, x, y, _ in nodes}
    rows = [[cell[0], str(len(cell) - 5), *map(values.get, cell[5:])] for cell in cells]
    rows = values.items() if kind == "NodeData" else rows
    lines = "".join(" ".join(row) + "\n" for row in rows)
    work.write("a.msh", f'{text}${kind}\n1\n"u"\n1\n0\n3\n0\n1\n{len(rows)}\n{lines}$End{kind}\n')
    gmsh(work, """Merge "a.msh";
        For k In {0:3}
          Mesh.MshFileVersion = k < 2 ? 2.2 : 4.1; Mesh.Binary = k % 2; Save View[0] Sprintf("%g.msh", k);
        EndFor""")


@pytest.mark.parametrize("kind", ["NodeData", "ElementNodeData"])
def test_a_view_covers_a_mesh_without_groups(work, kind):
    gmsh(work, (work / "squares.geo").read_text() + 'Mesh 2; SetOrder 2; Mesh.MshFileVersion = 2.2; Save "a.msh";')
    add_field(work, kind)
    for name in ("a.msh", "0.msh", "1.msh", "2.msh", "3.msh"):
        assert sample(work, name) == [0.29, 0.6], name


@pytest.mark.parametrize("code, corners", [
    (3, "0 0 0, 1 0 0, 1 1 0, 0 1 0"),
    (4, "0 0 0, 1 0 0, 0 1 0, 0 0 1"),
    (5, "0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 1, 0 1 1"),
    (6, "0 0 0, 1 0 0, 0 1 0, 0 0 1, 1 0 1, 0 1 1"),
    (7, "0 0 0, 1 0 0, 1 1 0, 0 1 0, .5 .5 1"),
])
def test_the_schemes_that_gmsh_writes_for_each_shape(work, code, corners):
    nodes = [f"{k + 1} {corner}" for k, corner in enumerate(corners.split(", "))]
    work.write("b.msh", "\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes, "$EndNodes", "$Elements", "1",
        f"1 {code} 2 1 1 " + " ".join(node[0] for node in nodes), "$EndElements\n"]))
    gmsh(work, 'Merge "b.msh"; SetOrder 2; Mesh.MshFileVersion = 2.2; Save "a.msh";')
    add_field(work, "ElementNodeData")
    assert b"$InterpolationScheme" in (work / "3.msh").read_bytes()
    assert sample(work, "3.msh", z=0 if code == 3 else 0.25) == [0.29, 0.6]


TRIANGLE = ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 1 0\n$EndNodes\n"
            "$Elements\n1\n1 2 2 0 1 1 2 3\n$EndElements\n")
# The functions 1, u + v and u^2, as many as the triangle has nodes. Here u = x / 2 and v = y.
SCHEME = '$InterpolationScheme\n"modal"\n1\n3\n2\n3 4\n1 0 0 0\n0 1 1 0\n0 0 0 1\n4 2\n0 0\n1 0\n0 1\n2 0\n' \
         "$EndInterpolationScheme\n"
MODAL = [5 + 6 * 0.35 + 8 * 0.15**2, 3 + 8 * 0.15]


def data(strings, values, components=1):
    names = "".join(f'"{text}"\n' for text in strings)
    return (f"$ElementNodeData\n{len(strings)}\n{names}1\n0\n3\n0\n{components}\n1\n"
            f"1 {len(values.split()) // components} {values}\n$EndElementNodeData\n")


@pytest.mark.parametrize("groups", ["0", "1 -4", "2 4 5"])
def test_the_groups_of_a_cell_neither_hide_nor_reverse_its_values(work, groups):
    work.write("a.msh", f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n1 0 0 0 2 1 0 {groups} 0\n"
                        "$EndEntities\n$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n0 0 0\n2 0 0\n0 1 0\n$EndNodes\n"
                        "$Elements\n1 1 1 1\n2 1 2 1\n1 1 2 3\n$EndElements\n" + data(["u"], "1 3 8"))
    assert sample(work, "a.msh") == [1 + 0.3 + 7 * 0.2, 1]


def test_a_scheme_is_honoured_by_the_views_that_name_it(work):
    work.write("a.msh", TRIANGLE + SCHEME + data(["u", "modal"], "5 6 8") + data(["v"], "1 3 3"))
    assert sample(work, "a.msh") == MODAL
    assert sample(work, "a.msh", tag=1) == [FIELD, 1]
    gmsh(work, 'Merge "a.msh"; Mesh.Binary = 1; Save View[0] "b.msh";')
    assert sample(work, "b.msh") == MODAL


def test_the_scheme_of_a_parsed_view_shapes_its_values_and_its_cells(work):
    work.write("a.pos", """View "u" { ST(0,0,0, 2,0,0, 0,1,0){0,0,0, 5,6,8};
        INTERPOLATION_SCHEME {{1,0,0,0}, {0,1,1,0}, {0,0,0,1}} {{0,0}, {1,0}, {0,1}, {2,0}}; };
      View "v" { ST(2,0,0, 0,1,0, 0,1,0){1};
        INTERPOLATION_SCHEME {{1}} {{0,1,0}} {{1,0,0}, {0,1,0}, {0,0,1}} {{1,0,0}, {0,1,0}, {2,0,0}}; };""")
    assert sample(work, "a.pos", step=1) == MODAL
    assert sample(work, "a.pos", tag=1) == [0.2 - 0.15**2, -0.15]  # v, where x = 2 u and y = v + u^2


@pytest.mark.parametrize("faulty, message", [
    (data(["u", "elsewhere"], "5 6 8"), 'no $InterpolationScheme "elsewhere"'),
    (data(["u"], "1 2 3 4"), "cell 1 has 4 values"),
    (data(["u"], "1 2 3 4 5 6", components=2), "1, 3 or 9 components, not 2"),
    (data(["u"], "1 2 3").replace("\n1 3 1", "\n7 3 1"), "covers no cell"),
])
def test_a_faulty_view_stops_only_a_run_that_samples_it(work, faulty, message):
    work.write("a.msh", TRIANGLE + faulty + data(["v"], "1 3 3"))
    assert re.search("error: .*" + re.escape(message), run(work, "a.msh", status=1))
    output = run(work, "a.msh", tag=1)
    assert "sample 1.7" in output and output.count(message) == 1


def test_a_step_that_lacks_a_cell_does_not_take_it_from_the_others(work):
    later = data(["u"], "1 2 3").replace("3\n0\n1\n1\n1 3", "3\n1\n1\n1\n7 3")
    work.write("a.msh", TRIANGLE + data(["u"], "1 3 3") + later)
    assert sample(work, "a.msh") == [FIELD, 1]
    assert sample(work, "a.msh", step=1) == [0, 0]
