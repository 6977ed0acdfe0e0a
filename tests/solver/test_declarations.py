"""The block Modes of a resolution, units, and real columns, on a slab whose modes and spectrum have closed forms."""
import cmath
import math
import re
from xml.etree import ElementTree

import numpy
import pytest

import rod
from test_report import SVG, visit

LIGHT, THICKNESS, INDEX = 299792458.0, 300e-9, 3
UNIT = LIGHT / THICKNESS
SLAB = rod.STIFFNESS + """
  Integral { Eig[ -eps * Dof{u}, {u} ]; Factor $Omega^2; In Rod; Jacobian J; Integration G; }
  Integral { Eig[ Dof{u}, {u} ]; Factor -Complex[0, 1] * $Omega; In Ends; Jacobian J; Integration G; }"""
INCIDENT = "Integral { [ Complex[0, 2] * $Omega, {u} ]; In Start; Jacobian J; Integration G; }"
SEARCH = "GenerateSeparate[A]; EigenSolve[A, 1, 0, 1]; SaveSolutions[A];"
WINDOW = "Region {1.5, 4.5, -0.5, 0}; All 1;"
UNITS = f"Unit {LIGHT} / thickness;"
FIGURES = """
  Print[ u, OnPoint {0, 0, 0}, Column "left", Hidden 1 ];
  Print[ u, OnPoint {1, 0, 0}, Column "right", Hidden 1 ];
  Print[ Column["right"] / Column["left"] + Complex[0, 5], RealColumn "parity" ];
  Print[ Complex[2, -1] * thickness^3, Column "volume", Units "m^3" ];
  Print[ Im[$Omega], RealColumn "loss", Units "<b>dB</b>/cm" ];"""


def exact(order, index=INDEX):
    return (order * math.pi - 1j * math.log((index + 1) / (index - 1))) / index


def wavelength(order):
    return 2 * INDEX * THICKNESS / order


def write(work, block, figures=FIGURES, later="", operations=SEARCH, terms=SLAB, system="Type Complex;"):
    rod.write(work, terms, operations, "", system=system)
    work.write("rod.pro", f"""DefineConstant[ eps = {INDEX**2}, thickness = {THICKNESS} ];
Group {{ Layer = Region[2]; Nothing = Region[{{}}]; }}
{(work / "rod.pro").read_text()}
PostOperation {{
  {{ Name figures; Hidden 1; NameOfPostProcessing P; Operation {{ {figures} }} }}
  {{ Name later; NameOfPostProcessing P; Operation {{ {later} }} }} }}
Resolution {{ {{ Append; Name R; Modes {{ {block} }} }} }}
""")


def solve(work, *arguments, **options):
    output = work.run("rod.pro", "-solve", "-modes", "modes.csv", *arguments, **options).output
    return work.rows("modes.csv"), output


def orders(rows, name="omega"):
    found = [complex(float(row[name + "_re"]), float(row[name + "_im"])) for row in rows]
    numbers = [round(omega.real * INDEX / math.pi) for omega in found]
    assert found == pytest.approx([exact(order) for order in numbers], rel=2e-3)
    return sorted(numbers)


def printed(output, first="mode"):
    """The one table of the console, as {heading: cells}. Its columns are flush right."""
    lines = output.splitlines()
    [start] = [k for k, line in enumerate(lines) if re.match(rf"  +{first}\b", line)]
    headings = list(re.finditer(r"\S+( \S+)*", lines[start]))
    rows = [line for line in lines[start + 1:] if re.match(r" +\d[\d.]* +[^ |]", line)]
    lefts = [0] + [heading.end() for heading in headings]
    return {heading[0]: [row[left:heading.end()].strip() for row in rows] for left, heading in zip(lefts, headings)}


@pytest.mark.parametrize("arguments, expected", [
    ("", [2, 3, 4]),
    ("-region 0.5,2.5,-0.5,0", [1, 2]),
    ("-region 4,6.5", [4, 5, 6]),
    ("-rg_interval_endpoints 0,0.5,0.5,2.5", [1, 2]),
    ("-rg_exclude 0.23,3.14,0.1", [2, 4]),
    ("-count 2", [2, 3]),
    ("-nep_nev 2", [2, 3]),
    ("-nep_all false", [2]),
    ("-target 6.2", [6]),
    ("-nep_target 6.2i", [6]),
    ("-sweep_target 5.2i 6.2i 2", [5, 6]),
    ("-target 6.2 -all", [2, 3, 4]),
    ("-nep_target 6.2i -nep_all", [2, 3, 4]),
    ("-target 6.2 -region 0.5,2.5,-0.5,0", [2]),
])
def test_the_declared_search_gives_way_to_the_options(work, arguments, expected):
    write(work, WINDOW)
    assert orders(solve(work, *arguments.split())[0]) == expected


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_plain_run_prints_one_complete_table(work, ranks):
    write(work, WINDOW + UNITS + "Error 1; Pml Layer; Figures figures;",
          later='Print[ 2 * Column["parity"], RealColumn "twice" ];')
    rows, output = solve(work, "-pos", "later", ranks=ranks)
    table = printed(output)
    assert list(table) == ["mode", "wavelength (nm)", "Re omega", "Im omega", "Q", "kind", "error", "q_error", "parity",
                           "volume_re (um^3)", "volume_im (um^3)", "loss (<b>dB</b>/cm)", "twice"]
    assert list(rows[0]) == ["mode", "omega_re", "omega_im", "q", "residual", "converged", "kind", "pml_share",
                             "pml_reach", "error", "q_error", "wavelength", "parity", "volume_re", "volume_im", "loss",
                             "twice"]
    assert table["volume_re (um^3)"] == ["0.054"] * 3 and ", at 418.88 to 1256.6 nm: found 3" in output
    for order, row, shown in zip((2, 3, 4), rows, table["wavelength (nm)"], strict=True):
        error = float(row["error"])
        assert float(row["wavelength"]) == pytest.approx(wavelength(order), rel=1.5 * error, abs=0)
        assert abs(float(row["wavelength"]) / wavelength(order) - 1) > error / 3
        last_place = 10.0**-len(shown.partition(".")[2])
        assert last_place <= error * float(shown) < 10 * last_place
        assert float(shown) == pytest.approx(1e9 * float(row["wavelength"]), abs=last_place / 2)
        assert (float(row["parity"]), float(row["twice"])) == pytest.approx(((-1)**order, 2 * (-1)**order))
        assert float(row["volume_im"]) == pytest.approx(-THICKNESS**3, abs=0) and row["loss"] == row["omega_im"]


def test_options_bring_columns_to_the_console_or_take_them_away(work):
    write(work, WINDOW + "Error 1; Pml Layer; Figures figures;", figures="")
    rows, output = solve(work, "-no_error", "-pml", "Layer", "-condition")
    assert list(printed(output))[4:] == ["kind", "pml_share", "pml_reach", "condition"] and "error" not in rows[0]
    assert "-no_error contradicts -error" in work.run("rod.pro", "-solve", "-no_error", "-error", status=1).output
    write(work, WINDOW + "Pml Nothing;")
    assert "pml_share" not in solve(work)[0][0]


def test_saved_results_get_the_figures_before_their_post_operations(work):
    write(work, WINDOW + UNITS + "Error 1; Figures figures;",
          later='Print[ 2 * Column["parity"], RealColumn "twice" ];')
    solved, _ = solve(work)
    output = work.run("rod.pro", "-pos", "later", "-modes", "loaded.csv").output
    assert printed(output)["twice"] == ["2", "-2", "2"] and "warning" not in output
    assert [float(row["wavelength"]) for row in work.rows("loaded.csv")] == pytest.approx(
        [float(row["wavelength"]) for row in solved], rel=1e-14, abs=0)


def test_the_modes_are_printed_although_a_post_operation_fails(work):
    write(work, WINDOW + "Figures figures;", later='Print[ u, OnPoint {7, 0, 0}, Column "far" ];')
    output = work.run("rod.pro", "-solve", "-pos", "later", status=1).output
    assert len(printed(output)["Q"]) == 3 and "outside the mesh" in output


def test_a_declared_estimate_that_fails_leaves_the_modes(work):
    """Only the run at one degree more has so many unknowns."""
    write(work, WINDOW + "Error 1;", operations='GenerateSeparate[A]; Generate[A]; Solve[A]; '
          'Test[$KSPSystemSize > 50] { Error["too large"]; }' + SEARCH, system="Type Complex; Frequency 1;")
    rows, output = solve(work)
    assert orders(rows) == [2, 3, 4] and {row["error"] for row in rows} == {""}
    assert re.search("warning: the modes have no error bars: .*too large", output)
    assert "too large" in work.run("rod.pro", "-solve", "-error", status=1).output


def test_an_empty_region_draws_no_warning_from_the_figures(work):
    write(work, WINDOW + "Error 1; Figures figures;")
    rows, output = solve(work, "-region", "1.2,1.8")
    assert rows == [] and "found none" in output and "warning" not in output


def test_cells_that_are_not_finite(work):
    write(work, WINDOW + "Figures figures;", figures="""
      Print[ Exp[1000 * (Re[$Omega] > 3)], RealColumn "large" ];
      Print[ Re[$Omega] > 3 ? 1 : Exp[1000] - Exp[1000], RealColumn "partial" ];
      Print[ Vector[1, 2, 3], RealColumn "v" ];""")
    rows, output = solve(work)
    assert [(row["large"], row["partial"], row["v_y"]) for row in rows[:2]] == [("1", "", "2"), ("inf", "1", "2")]
    assert "warning" not in output


@pytest.mark.parametrize("arguments, expected", [
    ("-target 350nm", [5]),
    ("-target 0.9um", [2]),
    ("-target 2.1eV", [3]),
    ("-target 2.1-0.1ieV", [3]),
    ("-target 2750meV", [4]),
    ("-target 167THz", [1]),
    ("-target 33000cm-1", [6]),
    ("-region 340nm,700nm", [3, 4, 5]),
    ("-region 700,340nm", [3, 4, 5]),
    ("-region 1.9eV,0.4um", [3, 4]),
    ("-region 1,3,-0.2,0eV", [2, 3, 4]),
    ("-region 1,3,-0.1,0eV", []),
    ("-region 400nm,1um,-0.2eV,0", [2, 3, 4]),
])
def test_targets_and_regions_with_units(work, arguments, expected):
    write(work, WINDOW + UNITS)
    assert orders(solve(work, *arguments.split())[0]) == expected


@pytest.mark.parametrize("block, least_q", [(WINDOW, 4.5), ("All 1;", 1)])
def test_a_range_of_wavelengths_keeps_the_least_q(work, block, least_q):
    write(work, block + UNITS)
    _, output = solve(work, "-region", "500nm,1000nm")
    searched = re.search(r"omega from (\S+) to (\S+) and Im omega from (\S+) to 0, at 500 to 1000 nm", output)
    low, high, bottom = map(float, searched.groups())
    assert (low, high, high / (-2 * bottom)) == pytest.approx((0.6 * math.pi, 1.2 * math.pi, least_q), rel=1e-5)


@pytest.mark.parametrize("block, arguments, message", [
    (WINDOW, "-target 550nm", "add Modes { Unit 1; }"),
    (WINDOW, "-region 450nm,700nm -sweep eps 4 9 2", "-region has a unit, and resolution 'R' does not say"),
    ("", "-region 1,2", "declares no Region"),
    ('Eigenvalue "n_eff";', "-target 550nm", "the eigenvalue of resolution 'R' is n_eff"),
    (UNITS, "-target 550parsec", "'parsec' is none of the units nm, um"),
    (UNITS, "-target 550-3inm", "a wavelength is real and positive"),
    (UNITS, "-region 450nm,700nm,-1,0", "the ends of Im omega need a unit"),
    (UNITS, "-region 450nm,2eV,-1,0", "each number needs its own"),
    (UNITS, "-region 0nm,700nm", "a wavelength is positive"),
    ("All 1;", "", "needs a bounded region"),
    ("Unit 0;", "", "positive number of rad/s"),
    ("Region {2, 1, 0, 0};", "", "re0 <= re1"),
    ("Region {1, 2};", "", "expected 4 numbers"),
    ("Pml Layers;", "", "unknown group 'Layers'; did you mean 'Layer'"),
    ("Figures figure;", "", "unknown PostOperation 'figure'"),
    ("Field v; NameOfPostProcessing P;", "", "unknown post quantity 'v'"),
    ("Field u;", "", "needs 'NameOfPostProcessing'"),
    ('Eigenvalue "<n>";', "", "letters, digits and _"),
    ("Errors 1;", "", "did you mean 'Error'"),
    ('Error("stop here");', "", "stop here"),
])
def test_faults_are_named(work, block, arguments, message):
    write(work, block)
    output = work.run("rod.pro", "-solve", *arguments.split(), status=1).output
    assert message in output and "Searched" not in output


@pytest.mark.parametrize("block, prints, message", [
    ("", 'Print[ 1, RealColumn "q" ];', "the tables have a column q already"),
    ("", 'Print[ 1, Column "a" ]; Print[ 1, RealColumn "a_re" ];', "an earlier Print has filled the column a_re"),
    ("", 'Print[ 1, RealColumn "a", Units "m" ]; Print[ 1, RealColumn "a" ];', "with other Units"),
    ('Eigenvalue "n";', 'Print[ 1, Column "n" ];', "for its Eigenvalue"),
])
def test_no_column_takes_the_name_of_another(work, block, prints, message):
    write(work, block + "Figures figures;", figures=prints)
    assert message in work.run("rod.pro", "-solve", status=1).output


def test_check_rehearses_the_figures(work):
    write(work, "Figures figures;", figures='Print[ Column["absent"], RealColumn "a" ];')
    assert "absent" in work.run("rod.pro", "-check", status=1).output


def test_a_sweep_takes_the_declarations_of_each_point(work):
    write(work, WINDOW + UNITS + "Error 1; Pml Layer; Figures figures;")
    sweep = ["-sweep_list", "thickness", "300e-9,600e-9", "-region", "500nm,1000nm"]
    rows, output = solve(work, *sweep, "-plot", "plot.svg", "-plot_column", "parity", "-plot_column", "wavelength")
    assert [orders([row for row in rows if row["point"] == point]) for point in "01"] == [[2, 3], [4, 5, 6, 7]]
    assert float(rows[0]["wavelength"]) == pytest.approx(900e-9, rel=1e-3) and float(rows[-1]["error"]) > 0
    assert "pml_share" in rows[0] and list(printed(output))[:2] == ["mode", "wavelength (nm)"]
    again, resumed = solve(work, *sweep, "-resume")
    assert again == rows and "2 of 2 points are done" in resumed and printed(resumed) == printed(output)
    refused = work.run("rod.pro", "-solve", *sweep, "-plot", "plot.svg", "-plot_column", "left", status=1).output
    assert "no column of numbers 'left'" in refused and "parity" in refused and "Sweep of" not in refused


def test_studies_search_as_declared(work):
    write(work, WINDOW + UNITS + "Error 1; Figures figures;")
    rows, output = solve(work, "-accuracy", 1e-8, "-stability", "eps", 9.001, "-derivative", "eps")
    assert orders(rows) == [2, 3, 4] and len(printed(output)["parity"]) == 3
    for order, row in zip((2, 3, 4), rows):
        assert float(row["wavelength"]) == pytest.approx(wavelength(order), rel=2e-8, abs=0)
        assert float(row["d_eps_re"]) == pytest.approx(-exact(order).real / (2 * INDEX**2), rel=1e-5)
        assert float(row["drift"]) == pytest.approx(0.001 / (2 * INDEX**2), rel=0.05)


NAMED = 'Eigenvalue "n_eff"; Error 1;' + WINDOW


@pytest.mark.parametrize("arguments", ["", "-nep_target 3i", "-rg_interval_endpoints 0,0.5,1.5,4.5",
                                       "-accuracy 1e-6 -stability eps 9.001", "-sweep eps 9 9.001 2"])
def test_a_named_eigenvalue_is_never_omega_and_has_no_q(work, arguments):
    write(work, NAMED)
    rows, output = solve(work, *arguments.split())
    assert not re.search(r"omega|lambda|\bQ\b|q_", output + ",".join(rows[0])) and "q" not in rows[0]
    assert 3 in orders(rows, "n_eff") and list(printed(output))[1:3] == ["Re n_eff", "Im n_eff"]


def test_a_small_imaginary_part_keeps_its_digits_and_may_have_either_sign(work):
    """Each mode feels the mean of the loss, weighted by its own square."""
    terms = rod.STIFFNESS + """Integral { Eig[ -Complex[1, -2e-5 * (Cos[2 * Pi * X[]] - 0.25)] * Dof{u}, {u} ];
      Factor $Omega^2; In Rod; Jacobian J; Integration G; }
      Integral { Eig[ Dof{u}, {u} ]; Factor $Omega * 1e-30; In Ends; Jacobian J; Integration G; }"""
    write(work, 'Eigenvalue "n_eff"; Error 1; All 1; Region {2, 10, -1, 1};', terms=terms)
    rows, output = solve(work)
    expected = [math.pi * order / cmath.sqrt(1 - 2e-5j * (0.5 * (order == 1) - 0.25)) for order in (1, 2, 3)]
    assert [float(cell) for cell in printed(output)["Im n_eff"]] == pytest.approx([z.imag for z in expected], rel=1e-2)
    assert {row["kind"] for row in rows} == {"mode"}
    work.write("rod.pro", (work / "rod.pro").read_text().replace('Eigenvalue "n_eff";', ""))
    assert solve(work)[0][0]["kind"] == "growing"


def test_the_page_and_the_figure_show_units_as_text(work):
    write(work, WINDOW + UNITS + "Error 1; Figures figures;")
    _, output = solve(work, "-report", "page.html", "-plot", "plot.svg", "-plot_column", "loss", "-plot_column",
                      "wavelength")
    texts = ["".join(node.itertext()) for node in ElementTree.parse(work / "plot.svg").findall(".//text", SVG)]
    assert {"loss (<b>dB</b>/cm)", "wavelength (nm)", "Re ω (9.9931e+14 rad/s)", "600"} <= set(texts)
    work.copy("tests/solver/report")
    seen = visit(work, (work / "page.html").read_text())
    assert seen["injected"] == 0 and seen["headings"][:3] == ["mode", "wavelength (nm)", "omega_re"]
    assert seen["axes"][:2] == ["Re ω (9.9931e+14 rad/s)", "Im ω (9.9931e+14 rad/s)"] and seen["filtersByQ"]
    assert seen["tip"]["wavelength (nm)"] == printed(output)["wavelength (nm)"][0]
    assert seen["tip"]["volume_im (um^3)"] == "−0.0270000" and "loss (<b>dB</b>/cm)" in seen["tip"]


def test_the_page_and_the_figure_of_a_sweep_name_the_eigenvalue(work):
    write(work, NAMED)
    sweep = ["-sweep", "eps", 9, 10, 3, "-report", "page.html", "-plot", "plot.svg"]
    rows, _ = solve(work, *sweep)
    assert len({row["band"] for row in rows}) == 3
    drawing = ElementTree.parse(work / "plot.svg")
    texts = ["".join(node.itertext()) for node in drawing.findall(".//text", SVG)]
    assert texts.count("Re n_eff") == 2 and {"Im n_eff", "|Im n_eff|"} <= set(texts) and "ω" not in "".join(texts)
    assert len(drawing.findall(".//g[@class='band']/path", SVG)) == 6
    solve(work, *sweep, "-resume", "-plot_column", "n_eff_im")
    assert len(ElementTree.parse(work / "plot.svg").findall(".//g[@class='band']/path", SVG)) == 6
    work.copy("tests/solver/report")
    seen = visit(work, (work / "page.html").read_text())
    assert seen["headings"][:4] == ["mode", "n_eff_re", "n_eff_im", "residual"] and not seen["filtersByQ"]
    assert seen["axes"][:5] == ["Re n_eff", "Im n_eff", "eps", "eps", "Im n_eff"] and seen["count"] == "9 of 9 rows"
    assert "no column of numbers 'q'" in work.run("rod.pro", "-solve", *sweep, "-plot_column", "q", status=1).output


SPECTRUM = """
PostProcessing { { Name S; NameOfFormulation F; NameOfSystem A; Quantity {
  { Name u; Value { Term { [ {u} ]; In Rod; Jacobian J; } } }
  For k In {0 : 1} { Name share~{k}; Value { Term { [ ModeShare[{u}, k] ]; In Rod; Jacobian J; } } } EndFor
  { Name rest; Value { Term { [ Background[{u}] ]; In Rod; Jacobian J; } } } } } }
PostOperation {
  { Name high; NameOfPostProcessing S; Operation { Print[ Column["R"] / 2, RealColumn "R_m1" ]; } }
  { Name first; NameOfPostProcessing S; Operation {
    Print[ u, OnPoint {0, 0, 0}, Column "front", Hidden 1 ];
    Print[ u, OnPoint {1, 0, 0}, Column "back", Hidden 1 ];
    Print[ SquNorm[Column["front"] - 1], RealColumn "R" ]; } }
  { Name last; NameOfPostProcessing S; Operation {
    Print[ SquNorm[Column["back"]], RealColumn "T" ];
    Print[ 1e-9 * $Omega, RealColumn "balance" ];
    Print[ Column["R"] * thickness^2, RealColumn "scattering", Units "m^2" ];
    Print[ Column["T"] * thickness^2, RealColumn "extinction", Units "m^2" ];
    Print[ Column["back"], RealColumn "t", Units "<i>V" ];
    For k In {0 : 1} Print[ share~{k}, OnPoint {1, 0, 0}, RealColumn Sprintf["t_mode_%g", k], Units "<i>V" ]; EndFor
    Print[ 1e-4, RealColumn "t_mode_2", Units "<i>V" ];
    Print[ rest, OnPoint {1, 0, 0}, RealColumn "t_rest", Units "<i>V" ]; } } }
Resolution { { Name spectrum;
  Modes { Region {1.5, 3.5, -0.5, 0}; All 1; Error 1; Unit 299792458 / thickness; }
  System { { Name M; NameOfFormulation F; Frequency 1; } { Name A; NameOfFormulation F; Frequency 1; } }
  Operation { GenerateSeparate[M]; EigenSolve[M, 1, 0, 1];
    FrequencySweep[A, LinSpace[1.5 / 2 / Pi, 3.5 / 2 / Pi, 41]] {
      PostOperation[first];
      Test[Abs[$Omega - 2.5] > 0.21 && $Omega > 1.51] { PostOperation[high]; }
      PostOperation[last]; } } } }
"""


def test_a_spectrum_has_wavelengths_and_panels_that_suit_its_columns(work):
    write(work, "", terms=SLAB + INCIDENT)
    work.write("rod.pro", (work / "rod.pro").read_text() + SPECTRUM)
    output = work.run("rod.pro", "-solve", "spectrum", "-degree", 4, "-spectrum", "s.csv", "-plot", "plot.svg").output
    rows = work.rows("s.csv")
    assert list(rows[0]) == ["omega", "frequency", "wavelength", "R", "R_m1", "T", "balance", "scattering",
                             "extinction", "t", "t_mode_0", "t_mode_1", "t_mode_2", "t_rest", "R_error", "R_m1_error",
                             "T_error", "balance_error", "scattering_error", "extinction_error", "t_error"]
    for row in rows:
        omega = float(row["omega"])
        transmitted = 1 / (1 + ((INDEX - 1 / INDEX) / 2 * math.sin(INDEX * omega))**2)
        assert float(row["wavelength"]) == pytest.approx(2 * math.pi * THICKNESS / omega, rel=1e-14, abs=0)
        assert float(row["extinction"]) == pytest.approx(transmitted * THICKNESS**2, rel=1e-7, abs=0)
        assert (row["R_m1"] == "") == (abs(omega - 2.5) < 0.21 or omega < 1.51)
    table = printed(output, "wavelength")
    assert list(table)[:3] == ["wavelength (nm)", "omega", "R"] and "t_mode_2 (<i>V)" not in table
    assert float(table["extinction (nm^2)"][0]) == pytest.approx(1e18 * float(rows[0]["extinction"]), rel=1e-5)
    assert "1 share(s) under 1% of the peak are left out" in output

    drawing = ElementTree.parse(work / "plot.svg")
    panels = [panel.findall("path[@class='curve']", SVG) for panel in drawing.findall("g[@class='panel']", SVG)]
    assert [[curve.findtext("title", namespaces=SVG) for curve in panel] for panel in panels] == [
        ["R", "R_m1", "R_m1", "T"], ["balance"], ["scattering", "extinction"], ["t", "mode 0", "mode 1", "rest"], []]
    assert {"wavelength (nm)", "t (<i>V)"} <= {node.text for node in drawing.findall(".//text", SVG)}
    total, share = panels[3][:2]
    assert float(total.get("stroke-width")) > 2 * float(share.get("stroke-width"))
    x, y = numpy.array(re.findall(r"([\d.]+) ([\d.]+)", total.get("d")), dtype=float).T
    wavelengths, values = (numpy.array([float(row[name]) for row in rows]) for name in ("wavelength", "t"))
    assert values.min() < 0 and numpy.corrcoef(-y, values)[0, 1] > 0.9999
    assert numpy.corrcoef(x, wavelengths)[0, 1] > 0.9999
    lines = {float(line.get("x1")) for line in drawing.findall(".//line[@class='resonance']", SVG)}
    assert sorted(lines) == pytest.approx(numpy.interp([600e-9, 900e-9], wavelengths[::-1], x[::-1]), abs=0.05)
