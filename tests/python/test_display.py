"""Results show as tables, convert to pandas, and draw the numbers that they hold."""
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from pytest import approx

import resona

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BOX_GEO = """
SetFactory("OpenCASCADE");  DefineConstant[ dimension = 2 ];  Mesh.CharacteristicLengthMax = 0.5;
If (dimension == 1)
  Point(1) = {0, 0, 0};  Point(2) = {2, 0, 0};  Line(1) = {1, 2};  Physical Curve(1) = {1};  Physical Point(2) = {1, 2};
ElseIf (dimension == 2)
  Rectangle(1) = {0, 0, 0, 2, 1};  Physical Surface(1) = {1};  Physical Curve(2) = {1:4};
Else
  Box(1) = {0, 0, 0, 2, 1, 1};  Physical Volume(1) = {1};  Physical Surface(2) = {1:6};
EndIf
"""
BOX_PRO = """
DefineConstant[ speed = 1 ];
Group { Box = Region[1];  Walls = Region[2]; }
Constraint { { Name Fixed; Case { { Region Walls; Value 0; } } } }
FunctionSpace { { Name H; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Degree 5; Support Box; Entity NodesOf[All]; } }
  Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Fixed; } } } }
Formulation { { Name Wave; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H; } }
  Equation {
    Integral { [ speed^2 * Dof{d u}, {d u} ]; In Box; }
    Integral { Eig[ -Dof{u}, {u} ]; Factor $Omega^2; In Box; }
    Integral { [ -1, {u} ]; In Box; }
  } } }
Resolution {
  { Name modes; System { { Name A; NameOfFormulation Wave; Frequency 1; } }
    Operation { GenerateSeparate[A];  EigenSolve[A, 2, 0, 2.2]; } }
  { Name spectrum; System { { Name A; NameOfFormulation Wave; Frequency 1; } }
    Operation { FrequencySweep[A, LinSpace[0.01, 0.1, 100]] { PostOperation[probe]; } } }
}
PostProcessing { { Name Fields; NameOfFormulation Wave; Quantity {
  { Name u; Value { Term { [ {u} ]; In Box; } } }
  { Name place; Value { Term { [ Complex[1, 2] * XYZ[] ]; In Box; } } } } } }
PostOperation { { Name probe; NameOfPostProcessing Fields; Operation {
  Print[ u, OnPoint {1, 0, 0}, Column "middle", Units "<b>$^$&" ]; } } }
"""


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    folder = tmp_path_factory.mktemp("box")
    (folder / "box.geo").write_text(BOX_GEO)
    (folder / "box.pro").write_text(BOX_PRO)
    return lambda dimension: resona.Model(folder / "box.pro", dimension=dimension)


@pytest.fixture(scope="module")
def grating():
    return resona.Model(resona.models / "Grating/grating.pro", N=2)


@pytest.fixture
def ax():
    """Axes outside pyplot. What is drawn on them must render."""
    figure = Figure()
    yield figure.subplots()
    figure.savefig("/dev/null", format="raw")


def lines(ax):
    return {line.get_label(): line.get_xydata() @ [1, 1j] for line in ax.lines}


def outline(ax):
    (region,) = (collection for collection in ax.collections if collection.get_label() == "region")
    return set(np.round(region.get_segments()[0] @ [1, 1j], 9))


def cells(result):
    return [[cell.text for cell in row] for row in ElementTree.fromstring(result._repr_html_()).iter("tr")]


def picture(ax):
    """The centres of the pixels, and their values."""
    (image,) = ax.images
    values, (left, right, bottom, top) = image.get_array(), image.get_extent()
    assert image.origin == "lower"
    x, y = (low + (high - low) * (np.arange(count) + 0.5) / count
            for low, high, count in ((left, right, values.shape[1]), (bottom, top, values.shape[0])))
    return *np.meshgrid(x, y), values.filled(np.nan)


def test_modes_show_their_numbers(box):
    modes = box(1).solve("modes")
    headings, *rows = cells(modes)
    assert [complex(row[headings.index("omega")]) for row in rows] == approx([np.pi / 2, np.pi], rel=1e-6)
    assert [line.split() for line in repr(modes).splitlines()] == [headings, *rows]
    assert cells(modes[1]) == [headings, rows[1]]
    assert cells(modes[:0]) == [headings] and repr(modes[:0]).endswith("0 rows")
    modes.complete = False
    assert "Not complete" in repr(modes) and "Not complete" in modes._repr_html_()


def test_a_long_table_shows_its_ends_and_a_models_words_stay_text(box):
    spectrum = box(1).solve("spectrum")
    headings, *rows = cells(spectrum)
    assert "middle (<b>$^$&)" in headings
    frequencies = [row[headings.index("frequency")] for row in rows]
    assert (frequencies[0], frequencies[30], frequencies[-1], len(rows)) == ("0.01", "...", "0.1", 61)
    assert "100 rows" in spectrum._repr_html_()


def test_a_frame_is_a_copy_of_the_columns(box):
    modes = box(1).solve("modes")
    frame = modes[1:].to_pandas()
    assert list(frame.columns) == modes.columns and frame["omega"].to_numpy() == approx([np.pi], rel=1e-6)
    assert frame["kind"].tolist() == ["mode"]


def test_the_plane_tells_the_kinds_the_region_and_the_errors(grating, ax):
    modes = grating.solve("res_nep", region=(0.2, 0.4, -0.05, 0), all=True, pml="Pml", error=True)
    assert modes.plot(ax=ax, c="r") is ax
    drawn = lines(ax)
    assert {"mode", "pml"} <= set(modes["kind"])
    for kind in set(modes["kind"]):
        assert drawn[kind] == approx(modes.omega[modes["kind"] == kind])
    assert outline(ax) >= {0.2, 0.4, 0.2 - 0.05j, 0.4 - 0.05j}
    true = modes[modes["kind"] != "pml"]
    bars = ax.collections[0].get_segments()
    assert [np.ptp(bar[:, 0]) / 2 for bar in bars] == approx(true["error"] * abs(true.omega))


def test_a_column_of_modes_is_drawn_against_the_wavelength(ax):
    modes = resona.Model(EXAMPLES / "two_wires.pro", degree=3).solve("modes", error=False)
    modes.plot("q", ax=ax)
    assert lines(ax)["mode"] == approx(modes["wavelength"] * 1e9 + 1j * modes["q"])
    assert ax.get_xlabel() == "wavelength (nm)"


def test_bands_are_joined_in_the_order_of_the_constant(box, ax):
    sweep = box(1).sweep("modes", "speed", [1, 1.2, 1.1], target=2.5)
    assert sweep.plot(ax=ax) is ax
    assert sorted(lines(ax).values(), key=lambda band: band[0].imag) == [
        approx(np.array([1, 1.1, 1.2]) * (1 + 1j * n * np.pi / 2), rel=1e-6) for n in (1, 2)]
    ax.clear()
    sweep[sweep["speed"] != 1.1].plot(ax=ax)
    assert all(np.isnan(band[1]) for band in lines(ax).values())
    ax.clear()
    (dots,) = sweep.plot_plane(ax=ax).collections
    assert np.asarray(dots.get_offsets()) @ [1, 1j] == approx(sweep.omega)
    assert dots.get_array().tolist() == sweep["speed"].tolist()


def test_spectra_are_drawn(box, ax):
    def exact(omega, speed):
        return (1 / np.cos(omega / speed) - 1) / omega**2

    box(1).solve("spectrum").plot(ax=ax)
    real, imaginary = lines(ax).values()
    assert real.imag == approx(exact(real.real, 1), rel=1e-6) and imaginary.imag == approx(0)


def test_a_field_on_a_line(box, ax):
    assert box(1).solve("modes")[0].plot("u", part="abs", ax=ax) is ax
    (line,) = lines(ax).values()
    assert line.imag / line.imag.max() == approx(np.sin(np.pi * line.real / 2), abs=1e-4)


@pytest.mark.parametrize("options, exact", [
    ({}, lambda x, y: 5**0.5 * np.hypot(x, y)),
    ({"component": "x"}, lambda x, y: x),
    ({"component": "y", "part": "imag", "x": (0.5, 1)}, lambda x, y: 2 * y),
    ({"component": "x", "part": "phase", "x": (1, 2)}, lambda x, y: np.arctan(2) + 0 * x)])
def test_a_field_in_a_plane(box, ax, options, exact):
    box(2).solve("modes")[0].plot("place", samples=30, ax=ax, **options)
    x, y, values = picture(ax)
    assert (x.min(), x.max(), y.min(), y.max()) == approx((*options.get("x", (0, 2)), 0, 1))
    assert values == approx(exact(x, y), abs=1e-9)


def test_a_solid_is_cut(box, ax):
    mode = box(3).solve("modes", degree=2)[0]
    mode.plot("place", component="z", samples=20, ax=ax)
    assert picture(ax)[2] == approx(0.5) and ax.get_title() == "z = 0.5"
    assert mode.plot("u", z=(-1, 0.2), x=(0, 2), y=(0, 1), samples=20, ax=ax).get_title() == "z = 0"
    ax.clear()
    mode.plot("place", component="z", x=0.3, samples=20, ax=ax)
    assert picture(ax)[2] == approx(picture(ax)[1]) and (ax.get_xlabel(), ax.get_ylabel()) == ("y", "z")


@pytest.mark.parametrize("name, options, message", [
    ("u", {"component": "x"}, "it has none"), ("place", {"component": "r"}, "'x', 'y' and 'z'"),
    ("place", {"part": "imag"}, "needs a component"), ("u", {"part": "Re"}, "part is one of"),
    ("u", {"x": (1, 2, 3)}, "pair of ends"), ("u", {"x": 1, "y": 0.5}, "one point"), ("u", {"z": 4}, "no value there")])
def test_a_picture_that_cannot_be_is_refused(box, ax, name, options, message):
    with pytest.raises(ValueError, match=message):
        box(2).solve("modes")[0].plot(name, samples=20, ax=ax, **options)


def test_eigenpairs_show_and_plot(ax):
    found = resona.eigs([(lambda z: 1, np.diag([1.0, 2, 3, 9])), (lambda z: -z, np.eye(4))], region=(0, 4, -1, 1))
    assert found.plot(ax=ax) is ax
    assert lines(ax)["eigenvalue"] == approx([1, 2, 3]) and outline(ax) == {-1j, 1j, 4 - 1j, 4 + 1j}
    assert [complex(row[0]) for row in cells(found)[1:]] == approx([1, 2, 3])
    assert found.to_pandas()["value"].to_numpy() == approx([1, 2, 3])


def test_a_fit_shows_and_plots(ax):
    def eps(nanometres):
        return 2 + 1 / (1 - (300 / nanometres)**2 - 30j / nanometres)

    data = np.linspace(400, 900, 20)
    material = resona.fit(data, eps=eps(data), unit="nm", tolerance=1e-5)
    assert material.plot(ax=ax) is ax
    assert lines(ax)["Im ε"].imag == approx(eps(lines(ax)["Im ε"].real).imag, abs=1e-4)
    frame = material.to_pandas()
    assert frame["fit"].to_numpy() == approx(eps(frame["wavelength"].to_numpy() * 1e9), rel=1e-4)
    assert len(cells(material)) == 21


def test_matplotlib_and_pandas_are_optional():
    script = """if True:
        import sys
        sys.modules["matplotlib"] = sys.modules["pandas"] = None
        import resona
        found = resona.eigs([(lambda z: 1, [[1.0, 0], [0, 2]]), (lambda z: -z, [[1.0, 0], [0, 1]])], target=0.9)
        print(found, found._repr_html_())
        for call in (found.plot, found.to_pandas):
            try:
                call()
            except ImportError as missing:
                print(missing)
    """
    output = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout
    assert "plot() needs matplotlib" in output and "apt install python3-pandas" in output


@pytest.mark.parametrize("page", ["README.md", "doc/python-plots.md"])
def test_the_manuals_listing_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (listing,) = re.findall(r"```python\n(.*?)```", (EXAMPLES.parent / page).read_text(), re.S)
    pyplot.switch_backend("agg")
    exec(listing, {})
    assert np.isfinite(picture(pyplot.gcf().axes[0])[2]).all()
    pyplot.close("all")
