"""Sweeps of spectra, and what the drawing of a spectrum shows of modes and errors, on a slab with a closed form."""
import json
import math
import re
from xml.etree import ElementTree

import numpy
import pytest

import rod
from test_declarations import INCIDENT, SLAB, THICKNESS
from test_report import SVG, visit
from test_spectra import term

MODEL = """
PostProcessing { { Name S; NameOfFormulation F; NameOfSystem A; Quantity {
  { Name u; Value { Term { [ {u} ]; In Rod; Jacobian J; } } } } } }
PostOperation { { Name probe; NameOfPostProcessing S; Operation {
  Print[ u, OnPoint {1, 0, 0}, Column "back", Hidden 1 ];
  Print[ SquNorm[Column["back"]], RealColumn "T" ];
  If (eps > 5) Print[ SquNorm[Column["back"]] / 2, RealColumn "order" ]; EndIf
  Print[ Column["back"] * 1e-8, Column "t", Units "m" ];
  If (modes) Print[ 0.5, RealColumn "T_mode_7" ]; EndIf } } }
Resolution { { Name spectrum;
  Modes { Unit 299792458 / thickness; If (modes) Region {1.5, 3.5, -0.5, 0}; All 1; EndIf }
  System { { Name A; NameOfFormulation F; Frequency 1; } { Name M; NameOfFormulation F; Frequency 1; } }
  Operation {
    If (eps == broken) Error["no such glass"]; EndIf
    If (modes) GenerateSeparate[M]; EigenSolve[M, 1, 0, 1]; EndIf
    FrequencySweep[A, f()] { PostOperation[probe]; SaveSolution[A]; SetTimeStep[$TimeStep + 1]; } } } }
"""
OMEGAS = numpy.linspace(1.5, 3.5, 5)
WIDTH = 448


def write(work, terms=SLAB):
    rod.write(work, terms + INCIDENT, constraints="")
    work.write("rod.pro", f"""
        DefineConstant[ eps = 9, thickness = {THICKNESS}, count = 5, omega = 1.5, broken = 0, modes = 0 ];
        f() = {{}};
        For k In {{0 : count - 1}} f() += (omega + (k ? 2 * k / (count - 1) : 0)) / 2 / Pi; EndFor
        {(work / "rod.pro").read_text()}{MODEL}""")


def solve(work, *arguments, degree=4, **options):
    return work.run("rod.pro", "-solve", "spectrum", "-degree", degree, *arguments, **options).output


def amplitude(eps, omega):
    n = numpy.sqrt(eps)
    return 1 / (numpy.cos(n * omega) - 0.5j * (n + 1 / n) * numpy.sin(n * omega))


def transmitted(eps, omega):
    return abs(amplitude(eps, omega))**2


def numbers(rows, name):
    return numpy.array([float(row[name]) for row in rows])


def places(text):
    return numpy.array(re.findall(r"(-?[\d.]+)[ ,](-?[\d.]+)", text), dtype=float).T


def curves(work):
    """For each panel, the label, the colour and the places of each piece of a curve."""
    return [[(path.findtext("title", namespaces=SVG), path.get("stroke"), *places(path.get("d")))
             for path in panel.findall("path[@class='curve']", SVG)]
            for panel in ElementTree.parse(work / "plot.svg").findall("g[@class='panel']", SVG)]


def scale(drawn, values):
    """The length of a unit, if the drawing is linear in the values."""
    line = numpy.polyfit(values, drawn, 1)
    assert drawn == pytest.approx(numpy.polyval(line, values), abs=0.05)
    return line[0]


@pytest.mark.parametrize("ranks, workers", [(None, 1), (None, 2), (2, 2), (2, 1)])
def test_one_table_has_the_spectra_of_all_points(work, ranks, workers):
    write(work)
    sweep = ["-sweep_list", "eps", "4,9,2", "-sweep_workers", workers, "-error", "-spectrum", "s.csv"]
    output = solve(work, *sweep, ranks=ranks)
    rows = work.rows("s.csv")
    assert list(rows[0]) == ["eps", "point", "omega", "frequency", "wavelength", "T", "order", "t_re", "t_im",
                             "T_error", "order_error", "t_error"]
    assert [(row["eps"], row["point"]) for row in rows] == 5 * [("4", "0")] + 5 * [("9", "1")] + 5 * [("2", "2")]
    assert numbers(rows, "omega") == pytest.approx(numpy.tile(OMEGAS, 3))
    exact = amplitude(numbers(rows, "eps"), numbers(rows, "omega"))
    assert numbers(rows, "t_re") + 1j * numbers(rows, "t_im") == pytest.approx(1e-8 * exact, rel=1e-7, abs=0)
    assert [row["order"] != "" for row in rows] == [row["eps"] == "9" for row in rows]
    assert "eps = 9: 5 frequencies" in output
    assert re.search(r"eps +point +wavelength \(nm\) +omega +T +order +t_re \(nm\)", output)
    assert re.search(rf"\n +9 +1 +1256.6371 +1.5 +{transmitted(9, 1.5):.6f} ", output)

    (work / "s.csv").unlink()
    (work / "rod.sweep/2.point").unlink()
    assert "2 of 3 points are done" in solve(work, *sweep, "-resume", ranks=ranks)
    resumed = work.rows("s.csv")
    assert resumed[:10] == rows[:10] and numbers(resumed, "T") == pytest.approx(numbers(rows, "T"), rel=1e-12)


def test_a_point_has_the_errors_of_a_run_of_its_own(work):
    write(work)
    solve(work, "-sweep_list", "eps", "4,9", "-error", "-spectrum", "swept.json", degree=1)
    solve(work, "-error", "-spectrum", "s.json", degree=1)
    swept, alone = (json.loads((work / name).read_text()) for name in ("swept.json", "s.json"))
    assert min(row["T_error"] for row in alone) > 1e-5
    assert swept[5:] == [pytest.approx(row | {"eps": 9, "point": 1}, rel=1e-9, abs=0) for row in alone]


def test_saved_results_give_the_table_again(work):
    write(work)
    solve(work, "-sweep_list", "eps", "4,9")
    work.run("rod.pro", "-pos", "probe", "-degree", 4, "-sweep_list", "eps", "4,9", "-spectrum", "s.csv")
    expected = transmitted(numpy.repeat([4, 9], 5), numpy.tile(OMEGAS, 2))
    assert numbers(work.rows("s.csv"), "T") == pytest.approx(expected, rel=1e-7)


def test_each_point_has_its_own_unit(work):
    write(work)
    solve(work, "-sweep_list", "thickness", "3e-7,5e-7", "-spectrum", "s.csv", "-plot", "plot.svg")
    wavelengths = 2 * math.pi * numpy.repeat([3e-7, 5e-7], 5) / numpy.tile(OMEGAS, 2)
    assert numbers(work.rows("s.csv"), "wavelength") == pytest.approx(wavelengths, rel=1e-14, abs=0)
    panel, = curves(work)
    assert scale(numpy.concatenate([x for _, _, x, _ in panel]), wavelengths) > 0


def test_one_frequency_is_drawn_against_the_constant(work):
    write(work)
    output = solve(work, "-setnumber", "count", 1, "-setnumber", "broken", 4, "-sweep_list", "eps", "9,2,3,4,6",
                   "-plot", "plot.svg", status=1)
    assert "1 of 5 points failed" in output
    first, second = curves(work)
    assert [(label, len(x)) for label, _, x, _ in first] == [("T", 2), ("T", 2), ("order", 2)]
    assert [label for label, *_ in second] == ["|t|", "|t|"]
    eps = numpy.array([2, 3, 6, 9])
    assert [*first[0][2], *first[1][2]] == pytest.approx(WIDTH * (eps - 2) / 7, abs=0.01)
    assert scale([*first[0][3], *first[1][3]], transmitted(eps, 1.5)) < 0
    assert ">eps (at 1256.64 nm)<" in (work / "plot.svg").read_text()


def test_the_constant_may_be_the_frequency(work):
    write(work)
    solve(work, "-setnumber", "count", 1, "-sweep_log", "omega", 0.5, 4, 4, "-plot", "plot.svg", "-spectrum", "s.csv")
    assert numbers(work.rows("s.csv"), "sweep_omega") == pytest.approx(numbers(work.rows("s.csv"), "omega"))
    assert curves(work)[0][0][2] == pytest.approx(numpy.linspace(0, WIDTH, 4), abs=0.01)
    assert ">sweep_omega<" in (work / "plot.svg").read_text()


@pytest.mark.parametrize("count", [3, 9])
def test_each_point_has_a_curve_in_its_colour(work, count):
    write(work)
    solve(work, "-sweep", "eps", 2, 10, count, "-plot", "plot.svg")
    panel, = curves(work)
    values = numpy.linspace(2, 10, count)
    assert [label for label, *_ in panel] == [f"eps = {eps:g}" for eps in values]
    assert [panel[k][1] for k in (0, count // 2, -1)] == ["#440154", "#25848e", "#bddf26"]
    assert scale(numpy.concatenate([y for *_, y in panel]), transmitted(values[:, None], OMEGAS).ravel()) < 0
    drawing = (work / "plot.svg").read_text()
    assert (drawing.count('class="legend"'), drawing.count('class="colours"')) == ((3, 0) if count == 3 else (0, 1))


def test_plot_column_chooses_among_those_of_the_spectrum(work):
    write(work)
    sweep = ["-sweep_list", "eps", "4,9", "-plot", "plot.svg", "-resume"]
    assert re.search("no column of numbers 't'.* T, t_re, t_im", solve(work, *sweep, "-plot_column", "t", status=1))
    assert not (work / "rod.sweep").exists()
    solve(work, *sweep, "-plot_column", "t_im", "-plot_column", "order", "logy")
    parts, (order,) = curves(work)
    assert scale(parts[0][3], amplitude(4, OMEGAS).imag) < 0
    assert order[0] == "eps = 9" and scale(order[3], numpy.log(transmitted(9, OMEGAS))) < 0
    assert "no column of numbers 'q'. It has T, order, t_re, t_im" in solve(work, *sweep, "-plot_column", "q", status=1)


def test_modes_and_spectra_are_swept_together(work):
    write(work)
    sweep = ["-setnumber", "modes", 1, "-sweep_list", "eps", "8,9", "-plot", "plot.svg", "-resume"]
    assert "eps = 9: 5 frequencies, 2 mode(s)" in solve(work, *sweep, "-report", "page.html")
    assert [len(panel) for panel in curves(work)] == [2]
    page = (work / "page.html").read_text()
    work.copy("tests/solver/report")
    seen = visit(work, page)
    assert seen["title"] == "Spectra of rod.pro" and seen["count"] == "4 of 4 rows" and 'class="spectrum"' in page
    solve(work, *sweep, "-plot_column", "q")
    assert 'id="column-1"' in (work / "plot.svg").read_text()
    assert "cannot hold both" in solve(work, *sweep, "-plot_column", "q", "-plot_column", "T", status=1)


@pytest.mark.parametrize("sweep, title, summary", [
    ([], "Spectrum", "5 frequencies"), (["-sweep", "eps", 2, 4, 2], "Spectra", "5 frequencies at 2 values of eps")])
def test_a_page_without_modes_shows_only_the_spectrum(work, sweep, title, summary):
    write(work)
    solve(work, *sweep, "-report", "page.html")
    work.write("visit.js", """document.title = JSON.stringify({
        errors: [], all: report.all, title: document.title, summary: byId("summary").textContent,
        shown: [...document.querySelectorAll("h2, #filters")].filter(e => e.offsetParent).map(e => e.textContent)});""")
    assert visit(work, (work / "page.html").read_text()) == {
        "errors": [], "all": [], "title": f"{title} of rod.pro", "summary": summary, "shown": ["Spectrum"]}


def test_an_error_is_a_band_where_it_is_wider_than_the_line(work):
    write(work)
    drawn = ["-error", "-plot", "plot.svg", "-plot_column", "T", "-spectrum", "s.csv", "-setnumber", "count", 9]
    solve(work, *drawn)
    assert 'class="error"' not in (work / "plot.svg").read_text()
    solve(work, *drawn, degree=1)
    rows = work.rows("s.csv")
    (_, _, x, y), = curves(work)[0]
    band, = ElementTree.parse(work / "plot.svg").findall(".//polygon[@class='error']", SVG)
    xs, ys = places(band.get("points"))
    half = -scale(y, numbers(rows, "T")) * numbers(rows, "T_error")
    assert half.max() > 1 and list(xs) == [*x, *x[::-1]]
    assert ys == pytest.approx([*(y - half), *(y + half)[::-1]], abs=0.05)


def test_a_crowd_of_modes_hides_no_curve_and_no_number(work):
    """A thick slab has a mode at each multiple of pi / n, and a loss makes them overlap."""
    write(work, SLAB + term("Dof{u}", factor="-Complex[0, 0.2] * eps * $Omega"))
    rod.write_mesh(work, cells=100)
    solve(work, "-setnumber", "eps", 6400, "-setnumber", "modes", 1, "-plot", "plot.svg", "-modes", "modes.csv")
    modes = work.rows("modes.csv")
    panel = ElementTree.parse(work / "plot.svg").find("g[@class='panel']", SVG)
    bands = panel.find("g/rect[@class='width']/..", SVG)
    assert len(bands) == len(modes) > 45 and float(bands.get("opacity")) < 0.15
    labels = sorted((float(text.get("x")), text.text) for text in panel.findall("text[@class='number']", SVG))
    digit = 0.556 * 8  # of Helvetica
    assert all(right - left > digit * (len(a) + len(b)) / 2 for (left, a), (right, b) in zip(labels, labels[1:]))
    assert 10 < len(labels) < len(modes)
    wavelengths = numbers(modes, "wavelength")
    assert scale([x for x, _ in labels], wavelengths[[int(number) for _, number in labels]]) > 0
    assert len(panel.findall("g/line[@class='resonance']", SVG)) == len(labels)
    # Any mode that has a visible share wins over its neighbours.
    lost = next(row["mode"] for row in modes if row["mode"] not in dict(labels).values())
    work.write("rod.pro", (work / "rod.pro").read_text().replace("T_mode_7", f"T_mode_{lost}"))
    solve(work, "-setnumber", "eps", 6400, "-setnumber", "modes", 1, "-plot", "plot.svg")
    assert lost in [text.text for text in ElementTree.parse(work / "plot.svg").findall(".//text[@class='number']", SVG)]
