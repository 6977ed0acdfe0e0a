"""Tables, views, VTK files and stored values of post-operations, on a field that is known exactly."""
import re
import subprocess
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkGenericCell
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import rod
from conftest import ROOT

NODES = {1: (0, 0, 0), 2: (1, 0, 0), 3: (2, 0, 0), 4: (0, 1, 0), 5: (1, 1, 0), 6: (2, 1, 0)}


def u(x, y, z=0, bend=0):
    return 1 + x + 2 * y + 3 * z + bend * x * y


def same(found, expected):
    assert np.shape(found) == np.shape(expected)
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-9)


@pytest.fixture
def post(work):
    """Solves, and runs the given actions."""
    work.copy("tests/solver/output")

    def run(actions, *arguments, solve="static", **options):
        work.write("prints.pro", actions + "\n")
        return work.run("field.pro", "-solve", solve, "-pos", "out", *arguments, **options).output
    return run


def elements(path):
    """The (letters, nodes, values) of each element of a parsed view."""
    found = re.findall(r"^([SVT][A-Z])\((.*)\)\{(.*)\};$", path.read_text(), re.M)
    return [(letters, np.array(nodes.split(","), float).reshape(-1, 3), np.array(values.split(","), float))
            for letters, nodes, values in found]


def test_columns_of_tables_on_elements(work, post):
    formats = ["Table", "SimpleTable", "TimeTable", "NodeTable", "ElementTable", "Gnuplot"]
    post("".join(f'Print[u, OnElementsOf Body, Format {name}, File "{name}"];' for name in formats), solve="harmonic")
    corners = [0, 0, 0, 1, 0, 0, 1, 1, 0]
    assert [row[1] for row in work.numbers("Table")] == [11, 12, 13, 14]
    same(work.numbers("Table")[0], [2, 11, *corners, 0, 0, 0, 1, 2, 4, 2, 4, 8])
    same(work.numbers("SimpleTable")[0], [*corners, 1, 2, 4, 2, 4, 8])
    same(work.numbers("TimeTable")[0], [0, 0, *corners, 1, 2, 4, 2, 4, 8])
    same(work.numbers("NodeTable")[1:], [[tag, u(*place), 2 * u(*place)] for tag, place in NODES.items()])
    same(work.numbers("ElementTable")[1], [11, 1, 2, 2, 4, 4, 8])
    loop = [NODES[tag] for tag in (1, 2, 5, 1)]
    same(work.numbers("Gnuplot")[:4], [[2, 11, *place, 0, 0, 0, u(*place), 2 * u(*place)] for place in loop])


def test_points_lines_planes_and_grids(work, post):
    post("""Print[slope, OnPoint {0.7, 0.2, 0}, Format Table, File "point"];
        Print[diagonal, OnPoint {0.5, 0.25, 0}, Format SimpleTable, File "tensor"];
        Print[u, OnLine {{0.5, 0.25, 0}{2.5, 0.25, 0}}{2}, Format Table, File "line"];
        Print[u, OnPlane {{0, 0, 0}{2, 0, 0}{0, 1, 0}}{2, 1}, Format SimpleTable, File "plane"];
        Print[u, OnBox {{0, 0, 0}{1, 0, 0}{0, 1, 0}{0.5, 0, 0}}{1, 1, 1}, Format SimpleTable, File "box"];
        Print[u, OnGrid {1 + $A * Cos[$B], $A * Sin[$B], 0} {0.5, 1:2, 0}, Format Table, File "grid"];
        Print[u, OnGrid Top, Format NodeTable, File "cells"];""")
    same(work.numbers("point"), [[15, 11, 0.7, 0.2, 0, 0, 0, 0, 1, 2, 0]])
    same(work.numbers("tensor"), [[0.5, 0.25, 0, 2, 4, 6]])
    same(work.numbers("line"), [[15, 11, 0.5, 0.25, 0, 0, 0, 0, 2], [15, 12, 1.5, 0.25, 0, 1, 0, 0, 3],
                                [15, 0, 2.5, 0.25, 0, 2, 0, 0, 0]])
    same(work.numbers("plane"), [[x, y, 0, u(x, y)] for x in (0, 1, 2) for y in (0, 1)])
    assert (work / "plane").read_text().count("\n\n") == 3
    same(work.numbers("box"), [[x + s, y, 0, u(x + s, y)] for x in (0, 1) for y in (0, 1) for s in (0, 0.5)])
    circle = [(1 + np.cos(b) / 2, np.sin(b) / 2, b) for b in (1, 2)]
    same([row[2:] for row in work.numbers("grid")], [[x, y, 0, 0.5, b, 0, u(x, y)] for x, y, b in circle])
    same(work.numbers("cells")[1:], [[tag, u(*NODES[tag])] for tag in (4, 5, 6)])


def test_tables_leave_out_only_what_a_symmetry_repeats(work, post):
    post("".join(f'Print[tensor_{k}, OnElementsOf Top, Depth 0, Format SimpleTable, File "{k}"];' for k in range(6)))
    place, full = np.array([0.5, 1, 0]), np.arange(1, 10)
    symmetric = np.linalg.inv([[0.5, 1, 0], [1, 3, 1], [0, 1, 2]]) + np.outer(place, place)
    columns = [[4, 1, 0.5], symmetric[np.triu_indices(3)], [1, 2, 0.5, 4, 5, 6], [1, 0.5, 3],
               np.eye(3).ravel() + full, full]
    for k, expected in enumerate(columns):
        same(work.numbers(str(k))[0], [*place, *(u(*place) * np.array(expected))])


def test_regions_and_integrals(work, post):
    formats = ["Table", "FrequencyTable", "RegionTable", "RegionValue", "GetDP"]
    post("".join(f'Print[label, OnRegion Body, Format {name}, File "{name}"];' for name in formats) + """
        Print[total[Right], OnGlobal, Format Table, File "right"];
        Print[weight, OnRegion Body, Format Table, File "uniform"];
        Print[total, OnRegion Body, Format Table, File "each"];
        Print[total[Body], OnGlobal, Format TimeTable, HarmonicToTime 5, File "period"];
        Print[u, OnRegion NodesOf[Top], Format Table, File "nodes"];""", solve="harmonic")
    same(work.numbers("Table"), [[0, 1, 2, 10, 20]])
    assert (work / "FrequencyTable").read_text() == "# label on 1 2\n 5 1 2 10 20\n"
    assert (work / "RegionTable").read_text() == "# label on 1 2\n2\n1 1 2\n2 10 20\n"
    assert (work / "RegionValue").read_text() == "# label on 1 2\n 0 (11,22)"
    assert (work / "GetDP").read_text() == "label~{1}() = { 1, 2 };\nlabel~{2}() = { 10, 20 };\n"
    same(work.numbers("right"), [[0, 3.5, 7]])
    same(work.numbers("uniform"), [[0, 1, 0, 10, 0]])
    same(work.numbers("each"), [[0, 2.5, 5, 3.5, 7]])
    same(work.numbers("period"), [[0, 6], [0.05, -12], [0.1, -6], [0.15, 12], [0.2, 6]])
    same(work.numbers("nodes"), [[0, 3, 6, 4, 8, 5, 10]])


def test_choice_of_steps(work, post):
    choices = {"last": "LastTimeStepOnly", "steps": "TimeStep {1, 3, 99}", "times": "TimeValue {0.5}",
               "interval": "TimeInterval {1.5, 3}"}
    output = post("".join(f'Print[total[Body], OnGlobal, Format Table, {option}, File "{name}"];'
                          for name, option in choices.items()) + """
        Print[{$TimeStep, 2 * $Time}, Format "%g %g", TimeStep {2, 4}, File "text"];
        Print[wave, OnRegion Left, Format Table, TimeToHarmonic 2, File "harmonics"];""", solve="transient_0")
    for name, times in {"last": [2], "steps": [0.25, 0.75], "times": [0.5], "interval": [1.5, 1.75, 2]}.items():
        same(work.numbers(name), [[t, 6 * t] for t in times])
    assert "the last TimeStep is 8" in output
    same(work.numbers("text"), [[2, 1], [4, 2]])
    same([row[:2] for row in work.numbers("harmonics")], [[0, 3], [0.5, 2], [1, 0]])
    same(work.numbers("harmonics")[1][2], 0.5)


@pytest.mark.parametrize("option", ["Table, FourierTransform", "Table, CosineTransform",
                                    "FrequencyTable, FourierTransform"])
def test_a_fourier_transform_has_all_the_harmonics_that_the_steps_resolve(work, post, option):
    post(f'Print[wave, OnRegion Left, Format {option}, File "spectrum"];', solve="transient_0")
    same([row[:2] for row in work.numbers("spectrum")], [[0, 3], [0.5, 2], [1, 0], [1.5, 0]])
    same(work.numbers("spectrum")[1][2], 0.5)


def test_other_names_of_actions_places_and_formats(work, post):
    post("""CreateDirectory["out"];
        Print[u, OnCut {{0, 0.25, 0}{1, 0.25, 0}{0, 0.25, 1}}, Distributed, File "out/cut"];
        Print[u, OnPoint {1, 1, 0}, HarmonicToTime 3, Format HarmonicToTimeTable, File "out/instants"];
        Print[u, OnElementsOf Body, Format NodeVTU, File "out/u.vtu"];""", solve="harmonic")
    lines = elements(work / "out/cut")
    same(sorted(sorted(nodes[:, 0]) for _, nodes, _ in lines), [[0, 0.25], [0.25, 1], [1, 1.25], [1.25, 2]])
    for _, nodes, values in lines:
        same(values, np.outer([1, 2], u(nodes[:, 0], 0.25)).ravel())
    same([[row[1], row[-1]] for row in work.numbers("out/instants")], [[0, 4], [0.1, -4], [0.2, 4]])
    mesh = meshio.read(work / "out/u.vtu")
    same(mesh.point_data["u_im"].ravel(), 2 * u(*mesh.points.T))


def test_every_word_of_a_post_operation_occurs_in_a_test():
    """The actions, places, formats and options in the tables of the parser."""
    tables = "".join((ROOT / "Parser/Bind" / name).read_text() for name in ("PostOperation.cpp", "PrintOptions.cpp"))
    words = set(re.findall(r'\{"(\w[\w >]*)",', tables))
    assert len(words) > 100, "the tables have moved"
    names = ("test_output.py", "test_onelab.py", "test_declarations.py")
    tests = "".join((ROOT / "tests/solver" / name).read_text() for name in names)
    assert {word for word in words if not re.search(rf"\b{word}(?!\w)", tests)} == set()


def test_a_column_needs_modes(work, post):
    output = post('Print[u, OnPoint {0.2, 0.1, 0}, Column "u", Format SimpleTable, File "u"];')
    assert "this Print has no mode, so the column 'u' stays empty" in output and len(work.numbers("u")) == 1


def test_options_that_shape_the_text(work, post):
    post("""Print[label, OnRegion Body, Format FrequencyRegionValue, NoTitle, File "sum"];
        Print[label, OnRegion Body, Format Table, Comma, File "comma"];
        Print[label, OnRegion Left, Format Table, Comma ";", NoNewLine, File "line"];
        Print[label, OnRegion Right, Format Table, File "line", AppendToExistingFile 2];
        Print[label, OnRegion Right, Format Table, File "line", AppendToExistingFile 1];
        Print[label, OnRegion Left, Format GetDP, ValueName "mass", File "named"];
        Print[u, OnPoint {1, 1, 0}, Format ValueOnly, ValueName "v", ValueIndex 7, File "indexed"];""",
         solve="harmonic")
    assert (work / "sum").read_text() == " 5 (11,22)"
    assert (work / "comma").read_text() == " 0, 1, 2, 10, 20,\n"
    assert (work / "line").read_text() == " 0; 1; 2; \n\n 0 10 20\n 0 10 20\n"
    assert (work / "named").read_text() == "mass~{1}() = { 1, 2 };\n"
    same([float(number) for number in re.findall(r"v_0_7 = (\S+)", (work / "indexed").read_text())], [4, 8])


def test_names_of_files_take_values(work, post):
    post("""Echo["a", File "plain", AppendExpressionToFileName $Time + 0.5];
        Echo["b", File "padded", AppendExpressionToFileName 3 * $TimeStep, AppendExpressionFormat "_%05.1f",
             AppendStringToFileName ".txt"];
        Echo["c", File "step", AppendTimeStepToFileName, OverrideTimeStepValue 12];
        Echo["d", File "litter"]; DeleteFile["litter"];""", solve="transient_0")
    written = {path.name for path in work.folder.iterdir() if path.suffix not in (".pro", ".msh", ".res")}
    assert written == {"plain2.5", "padded_024.0.txt", "step_012"}


def test_views_carry_labels_and_legends(work, post):
    post("""Print[u, OnElementsOf Left, Format GmshParsed, Label "heat", TimeLegend {10, 20, 3}, TimeStep {1, 6},
                  File "parsed"];
        Print[u, OnElementsOf Left, LastTimeStepOnly, NoMesh, OverrideTimeStepValue 40, File "data"];""",
         "-v2", solve="transient_0")
    text = (work / "parsed").read_text()
    assert 'View "heat"' in text and 'T2(10,20,3){"Step 1/2: Time = 0.25","Step 2/2: Time = 1.5"}' in text
    same(elements(work / "parsed")[0][2], [0.25, 0.5, 1, 1.5, 3, 6])
    # The name, the time, the step, one component on two cells; and then those cells.
    header, cells = re.fullmatch(r'.*\$EndMeshFormat\n\$ElementNodeData\n1\n"u"\n((?:\S+\n){7})(.*)\$End\w+\n',
                                 (work / "data").read_text(), re.S).groups()
    assert header.split() == ["1", "2", "4", "40", "1", "2", "0"]
    same(np.array(cells.split(), float), [11, 3, 2, 4, 8, 13, 3, 2, 8, 6])


def test_a_mode_is_chosen_and_captioned_by_its_eigenvalue(work):
    """The first mode of this string is overdamped: lambda^2 + 7 lambda + pi^2 = 0 has two real roots."""
    rod.write(work, rod.STIFFNESS + rod.INERTIA + rod.HEAT.replace("Dof{u}", "7 * Dof{u}"), system="Type Complex;",
              operations="GenerateSeparate[A]; EigenSolve[A, 2, -3, 0];")
    omegas = work.omegas("rod.pro", "-solve", "R")
    assert omegas == pytest.approx(-1j * np.roots([1, 7, np.pi**2])[::-1], rel=1e-5)
    text = (work / "rod.pro").read_text()
    work.write("rod.pro", text.replace("Format TimeTable", f"EigenvalueLegend, TimeImagValue {{{omegas[1].imag!r}}}"))
    work.run("rod.pro", "-solve", "R", "-pos", "middle")
    captions = re.findall(r'"Eigenvalue 1/1: \S+ \+ i \* (\S+) \((\w+) Part\)"', (work / "middle.txt").read_text())
    assert captions == [(f"{omegas[1].imag:g}", part) for part in ("Real", "Imaginary")]


def test_files_of_a_time_loop(work, post):
    work.write("prints.pro", """CreateDir["res"];
        Print[total[Body], OnGlobal, Format Table, LastTimeStepOnly, File > "res/history"];
        Print[u, OnPoint {0, 0, 0}, Format ValueOnly, AppendTimeStepToFileName, File "res/u"];
        Echo["a", LastTimeStepOnly, File >> "res/blocks"];
        Print[u, OnElementsOf Body, LastTimeStepOnly, File > "res/u.vtu"];\n""")
    work.run("field.pro", "-solve", "transient_1")
    times = np.arange(1, 9) / 4
    same(work.numbers("res/history"), [[t, 6 * t] for t in times])
    same(work.numbers("res/u_003"), [[0.75]])
    assert (work / "res/blocks").read_text() == "\n\na\n" * 8
    series = ElementTree.parse(work / "res/u.pvd").findall(".//DataSet")
    same([float(entry.get("timestep")) for entry in series], times)
    same([meshio.read(work / "res" / entry.get("file")).point_data["u"].max() for entry in series], 5 * times)


def test_options_that_shape_the_elements(work, post):
    options = {"fine": "Depth 3", "centres": "Depth 0", "gauss": "AtGaussPoints 3", "skin": "Skin"}
    post("".join(f'Print[u, OnElementsOf Body, {option}, File "{name}"];' for name, option in options.items()) + """
        Print[u, OnSection {{0, 0.25, 0}{1, 0.25, 0}{0, 0.25, 1}}, File "section"];
        Print[u, OnPlane {{0, 0, 0}{2, 0, 0}{0, 1, 0}}{3, 2}, Depth 2, File "sheet"];
        Print[weight, OnElementsOf Body, Smoothing, Format NodeTable, File "smooth"];
        Print[u, OnElementsOf Top, Sort Connection, Format Table, File "curve"];
        Print[u, OnPoint {1, 0.5, 0}, ChangeOfCoordinates {$Y, 2 * $X, $Val0}, ChangeOfValues {$Val0^2},
              Format SimpleTable, File "changed"];
        PrintGroup[EdgesOf[Left], In Body, File "edges"];""", "-setnumber", "bend", 4)
    for name, letters in {"fine": ["ST"] * 64, "centres": ["SP"] * 4, "gauss": ["SP"] * 12, "skin": ["SL"] * 12,
                          "section": ["SL"] * 4, "sheet": ["ST"] * 12}.items():
        assert [element[0] for element in elements(work / name)] == letters
        for _, nodes, values in elements(work / name):
            same(values, u(*nodes.T, bend=4))
    same([row[1] for row in work.numbers("smooth")[1:]], [1, 7, 10, 1, 4, 10])
    same([[row[2], row[5], *row[8:10]] for row in work.numbers("curve")], [[0, 1, 0, 1], [1, 2, 1, 2]])
    same(work.numbers("changed"), [[0.5, 2, 5, 25]])
    assert len(elements(work / "edges")) == 5


def test_stored_results_serve_later_prints(work, post):
    post("""Print[total[Body], OnGlobal, Format Table, StoreInVariable $scale, File ""];
        Print[u, OnElementsOf Body, StoreInField 7, StoreMaxInRegister 1, StoreMaxXinRegister 2, StoreMinInRegister 3];
        Print[relative, OnPoint {1, 0.5, 0}, Format ValueOnly, File "relative"];
        Print[stored, OnPoint {0.3, 0.6, 0}, Format ValueOnly, File "stored"];
        Print[{#1, #2, #3}, Format "%g %g %g", File "extremes"];""")
    same(work.numbers("relative"), [[0.5]])
    same(work.numbers("stored"), [[u(0.3, 0.6)]])
    same(work.numbers("extremes"), [[5, 2, 1]])


def test_registers_tables_and_fields_on_the_mesh_are_stored(work, post):
    post("""Print[u, OnElementsOf Body, ChangeOfCoordinates {$X + 3, $Y + 7, $X + 20},
              StoreMinXinRegister 10, StoreMinYinRegister 11, StoreMinZinRegister 12,
              StoreMaxXinRegister 13, StoreMaxYinRegister 14, StoreMaxZinRegister 15];
        Print[u, OnPoint {1, 1, 0}, StoreInRegister 1]; Print[u, OnPoint {2, 1, 0}, Store 2];
        Print[{#1, #2, #10, #11, #12, #13, #14, #15}, Format "%g %g %g %g %g %g %g %g", File "registers"];
        Print[u, OnElementsOf Body, StoreInMeshBasedField 7];
        Print[stored, OnPoint {0.3, 0.6, 0}, Format ValueOnly, File "stored"];
        Print[weight, OnElementsOf Body, Depth 0, Format ElementTable, File ""];
        Print[listed, OnElementsOf Region[{Body, Top}], Depth 0, Format SimpleTable, File "listed"];""")
    same(work.numbers("registers"), [[4, 5, 3, 7, 20, 5, 8, 22]])
    same(work.numbers("stored"), [[u(0.3, 0.6)]])
    same([row[3] for row in work.numbers("listed")], [-1, -1, 1, 10, 1, 10])


def test_cells_are_chosen_by_dimension_and_sorted_by_position(work, post):
    post("""Print[u, OnPoint {1.5, 1, 0}, Dimension 1, Format Table, File "line"];
        Print[u, OnPoint {1.5, 1, 0}, Dimension 2, Format Table, File "surface"];
        Print[u, OnElementsOf Body, Sort Position, Format Table, File "sorted"];""")
    same(work.numbers("line") + work.numbers("surface"), [[15, tag, 1.5, 1, 0, 0, 0, 0, 4.5] for tag in (2, 14)])
    assert [row[1] for row in work.numbers("sorted")] == [13, 11, 14, 12]


@pytest.mark.parametrize("flags", [[], ["-bin"], ["-v2"], ["-v2", "-bin"]])
def test_gmsh_reads_every_kind_of_view(work, post, flags):
    post('Print[u, OnElementsOf Body, Name "a field", FrequencyLegend, File "u.pos"];', *flags, solve="harmonic")
    work.write("read.geo", """Plugin(Probe).X = 0.3; Plugin(Probe).Y = 0.6; Plugin(Probe).Run;
        Printf(View[0].Name); Save View[1] "probe.pos";\n""")
    shown = subprocess.run(["gmsh", "u.pos", "read.geo", "-"], cwd=work.folder, check=True, capture_output=True,
                           text=True)
    assert "a field" in shown.stdout
    same(elements(work / "probe.pos")[0][2], [u(0.3, 0.6), 2 * u(0.3, 0.6)])


def test_views_of_second_order_fields_show_the_middles_of_edges(work, post):
    actions = """Print[u, OnElementsOf Body, File "u"]; Print[slope, OnElementsOf Body, File "linear"];
        Print[u, OnElementsOf Body, Depth 1, File "asked"];"""
    post(actions, "-setnumber", "bend", 4)
    assert [len(elements(work / name)) for name in ("u", "linear", "asked")] == [16, 4, 4]
    for _, nodes, values in elements(work / "u"):
        same(values, u(*nodes.T, bend=4))
    post(actions, "-setnumber", "bend", 4, "-view_order", 1)
    assert len(elements(work / "u")) == 4


def test_vtk_has_both_parts_and_a_collection_of_modes(work, post):
    post('Print[u, OnElementsOf Body, Name "<u>", File "u.vtu"];', "-setnumber", "bend", 4, solve="harmonic")
    grid = meshio.read(work / "u.vtu")
    assert [block.type for block in grid.cells] == ["triangle6"]
    same(grid.point_data["<u>_re"] + 1j * grid.point_data["<u>_im"], (1 + 2j) * u(*grid.points.T, bend=4))
    same(grid.cell_data["region"][0], [1, 2, 1, 2])

    work.write("prints.pro", 'Print[slope, OnElementsOf Body, File "e.vtu"];\n')
    omegas = work.omegas("field.pro", "-solve", "modes", "-pos", "out")
    series = ElementTree.parse(work / "e.pvd").findall(".//DataSet")
    grids = [meshio.read(work / entry.get("file")) for entry in series]
    assert [entry.get("timestep") for entry in series] == ["0", "1"]
    same([grid.field_data["omega_re"][0] for grid in grids], np.real(omegas))
    assert grids[1].point_data["slope_im"].shape == (12, 3)


# Gmsh's number and the vertices of one cell of each shape.
SOLIDS = {
    "tetra": (4, [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]),
    "hexahedron": (5, [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]),
    "wedge": (6, [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (0, 1, 1)]),
    "pyramid": (7, [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0.5, 0.5, 1)]),
}


def write_solid(work, shape):
    code, corners = SOLIDS[shape]
    nodes = "".join(f"{k + 1} {x} {y} {z}\n" for k, (x, y, z) in enumerate(corners))
    cell = " ".join(str(k + 1) for k in range(len(corners)))
    work.write("field.msh", f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(corners)}\n{nodes}$EndNodes\n"
                            f"$Elements\n1\n1 {code} 2 1 1 {cell}\n$EndElements\n")


@pytest.mark.parametrize("shape, volume, section", [("tetra", 1 / 6, 1 / 8), ("hexahedron", 1, 1),
                                                    ("wedge", 1 / 2, 1 / 2), ("pyramid", 1 / 3, 1 / 4)])
def test_solids_are_cut_without_gap_or_overlap(work, post, shape, volume, section):
    write_solid(work, shape)
    post("""Print[u, OnElementsOf Body, File "whole.vtu"];
        Print[u, OnElementsOf Body, Depth 2, DecomposeInSimplex, File "parts.vtu"];
        Print[u, OnSection {{0, 0, 0.5}{1, 0, 0.5}{0, 1, 0.5}}, File "section"];""")
    whole, parts = meshio.read(work / "whole.vtu"), meshio.read(work / "parts.vtu")
    same(whole.points[whole.cells_dict[shape][0]], SOLIDS[shape][1])
    same(parts.point_data["u"], u(*parts.points.T))
    tetrahedra = parts.points[parts.cells_dict["tetra"]]
    volumes = np.linalg.det(tetrahedra[:, 1:] - tetrahedra[:, :1]) / 6
    assert volumes.min() > 0
    same(volumes.sum(), volume)
    areas = [np.linalg.norm(np.cross(b - a, c - a)) / 2 for _, (a, b, c), _ in elements(work / "section")]
    same(sum(areas), section)


def read_with_vtk(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("shape, volume", [("tetra", 1 / 6), ("hexahedron", 1), ("wedge", 1 / 2), ("pyramid", 1 / 3)])
def test_vtk_itself_measures_and_interpolates_solids(work, post, shape, volume, order):
    write_solid(work, shape)
    if order == 2:
        subprocess.run(["gmsh", "field.msh", "-3", "-order", "2", "-format", "msh22", "-o", "field.msh"],
                       cwd=work.folder, check=True, capture_output=True)
    post('Print[u, OnElementsOf Body, File "u.vtu"];')
    grid = read_with_vtk(work / "u.vtu")
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    same(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")), [volume])

    # The cell is straight, so a node that VTK takes for another one would bend it.
    cell, straight = grid.GetCell(0), vtkGenericCell()
    straight.SetCellType({"tetra": 10, "hexahedron": 12, "wedge": 13, "pyramid": 14}[shape])
    corners = straight.GetNumberOfPoints()
    assert (cell.GetNumberOfPoints() > corners) == (order == 2)
    ids = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
    points, values = vtk_to_numpy(grid.GetPoints().GetData())[ids], vtk_to_numpy(grid.GetPointData().GetArray("u"))[ids]
    weights, linear = [0.0] * len(ids), [0.0] * corners
    cell.InterpolateFunctions((0.15, 0.25, 0.35), weights)
    straight.InterpolateFunctions((0.15, 0.25, 0.35), linear)
    same(weights @ points, linear @ points[:corners])
    same(weights @ values, u(*(weights @ points)))


@pytest.mark.parametrize("shape", ["tetra", "hexahedron", "wedge"])
def test_curved_cells_keep_their_nodes_in_vtk(work, post, shape):
    write_solid(work, shape)
    subprocess.run(["gmsh", "field.msh", "-3", "-order", "2", "-format", "msh22", "-o", "field.msh"], cwd=work.folder,
                   check=True, capture_output=True)
    head, nodes, tail = re.split(r"\$(?:End)?Nodes\n", (work / "field.msh").read_text())
    count, *rows = nodes.splitlines()
    bent = [(tag, x, y, z + 0.1 * x**2) for tag, x, y, z in (map(float, row.split()) for row in rows)]
    nodes = "".join(f"{tag:.0f} {x} {y} {z}\n" for tag, x, y, z in bent)
    work.write("field.msh", f"{head}$Nodes\n{count}\n{nodes}$EndNodes\n{tail}")
    post('Print[u, OnElementsOf Body, File "u.vtu"];')
    grid = read_with_vtk(work / "u.vtu")
    points = vtk_to_numpy(grid.GetPoints().GetData())
    assert grid.GetCell(0).GetNumberOfPoints() == len(bent)
    same(points, np.array(bent)[np.array(tail.splitlines()[2].split()[5:], int) - 1, 1:])
    same(vtk_to_numpy(grid.GetPointData().GetArray("u")), u(*points.T))


@pytest.mark.parametrize("action, message", [
    ('Print[u, OnElementsOf Body, File "absent/u.pos"];', r"prints.pro:1:\d+: error: .*'absent' does not exist"),
    ("Print[no_rule[Body], OnGlobal];", r"field.pro:\d+:\d+: error: .*OnLines"),
    ("Print[mixed, OnPoint {1, 0.5, 0}];", r"field.pro:\d+:\d+: error: .*vector"),
    ("Print[infinite, OnRegion Body];", "none for a whole region"),
    ("Print[u, OnRegion Body];", "none for a whole region"),
    ("Print[total[Body], OnGlobal, Format FrequencyTable];", "needs a complex system"),
    ("Print[u, OnElementsOf Body, Iso 5];", "the option 'Iso' is not supported"),
    *[(f"Print[u, OnElementsOf Body, {option} {value}];", f"the option '{option}' is not supported")
      for option, value in [("Adapt", "P1"), ("Target", 1), ("Value", 1), ("Frequency", 5), ("NewCoordinates", '"a"'),
                            ("ResampleTime", "{0, 1, 1}")]],
    *[(f"Print[u, OnElementsOf Body, Format {name}];", f"the format '{name}' is not supported")
      for name in ("Unv", "NX", "Adaptation", "NodeVTUComponent")],
    ("Print[u, OnRegion Body WithArgument weight[] {0, 1} {2}];", "'WithArgument' is not supported"),
    ("Print[u, OnElementsOf Body, Depth 40];", "the limit is"),
    ("Print[slop, OnElementsOf Body];", "did you mean 'slope'"),
    ("Print[u, OnElementOf Body];", "did you mean 'OnElementsOf'"),
    ("Print[u, OnElementsOf Body, Format Tabel];", "did you mean 'Table'"),
    ("Print[u, OnPoint {1, 2}];", "expected 3 numbers, not 2"),
    ("Print[u, OnPlane {{0, 0, 0}{1, 0, 0}{2, 0, 0}}{2, 2}];", "lie on one line"),
    ('Print[{1}, Format "%s"];', r"prints.pro:1:\d+: error"),
])
def test_faults_are_found_before_the_solve(post, action, message):
    output = post(action, status=1)
    assert re.search(message, output), output
    assert "solved" not in output


def test_an_unsupported_operation_does_not_stop_a_run_that_leaves_it_out(work, post):
    work.write("prints.pro", "Print[u, OnElementsOf Body, Format Unv];\n")
    assert "solved" in work.run("field.pro", "-solve", "static").output


def test_doubtful_results_are_warned_of(post):
    output = post("""Print[u, OnPoint {5, 5, 0}, Fle "a"]; Print[infinite, OnElementsOf Body, File "b"];""")
    assert "the option 'Fle' has no effect; did you mean 'File'?" in output
    assert "no point of this Print lies in the mesh" in output
    assert "'infinite' is not finite at (0, 0, 0)" in output


def test_one_rank_writes(work, post):
    output = post("""Print[total[Body], OnGlobal, Format Table, File > "total"]; Echo["once"];""", ranks=2)
    same(work.numbers("total"), [[0, 6]])
    assert output.count("once") == 1
