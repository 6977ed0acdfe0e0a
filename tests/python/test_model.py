"""Model and its results, against the exact solutions of a slab."""

import copy
import csv
import gc
import os
import subprocess

import numpy as np
import pytest

import resona
from slab import copy_to, resonance, transmission

pytestmark = pytest.mark.filterwarnings("error::resona.ModelWarning")
LINE = np.linspace([0, 0, 0], [1, 0, 0], 7)


@pytest.fixture
def path(tmp_path):
    return copy_to(tmp_path)


@pytest.fixture
def model(path):
    return resona.Model(path)


def test_the_modes_of_a_region_are_all_found(model):
    modes = model.solve("modes", region=(1, 5, -1, 0))
    assert modes.complete and modes.clusters == [] and modes.kind == "modes"
    assert np.sort_complex(modes.omega) == pytest.approx(resonance([1, 2, 3]), rel=1e-8)
    assert modes["q"] == pytest.approx(modes.omega.real / -modes.omega.imag / 2)
    assert modes.columns == ["mode", "omega", "q", "residual", "converged", "kind"]
    assert list(modes["omega_im"]) == list(modes.omega.imag)


def test_the_table_is_that_of_the_command_line(model, path):
    words = ["-target", "3-0.5i", "-count", "2", "-error", "-derivative", "n", "-degree", "2", "-normalise"]
    subprocess.run([os.environ["RESONA_SOLVER"], path, "-solve", "modes", *words, "-modes", path.parent / "m.csv"],
                   check=True, capture_output=True)
    rows = list(csv.DictReader((path.parent / "m.csv").read_text().splitlines()))
    modes = model.solve("modes", target=3 - 0.5j, count=2, error=True, derivatives=["n"], degree=2, normalise=True)
    assert len(rows) == len(modes) == 2
    for name in rows[0].keys() - {"kind", "residual"}:
        assert modes[name] == pytest.approx([float(row[name]) for row in rows], rel=1e-5), name


def test_derivatives_are_complex_columns(path):
    modes = resona.Model(path, periodic=1).solve("modes", target=2.9, count=2, derivatives=["k"])
    assert modes.omega == pytest.approx([np.pi - 0.25, np.pi + 0.25], rel=1e-8)
    assert modes["d_k"].dtype == complex and modes["d_k"] == pytest.approx([-0.5, 0.5], rel=1e-6)


def test_rows_slices_and_masks_keep_their_fields(model):
    modes = model.solve("modes", target=3, count=3)
    whole = modes.evaluate("u", LINE)
    assert whole.shape == (3, 7)
    assert [mode.omega for mode in modes] == list(modes.omega)
    assert modes[-1]["q"] == modes["q"][2]
    for rows in (slice(None, None, -2), modes["q"] > 2, [2, 0]):
        assert list(modes[rows].omega) == list(modes.omega[rows])
        assert np.array_equal(modes[rows].evaluate("u", LINE), whole[rows])
    assert len(modes[modes["q"] > 1e9]) == 0
    modes.omega[:] = 0
    assert modes.omega.all()
    with pytest.raises(KeyError, match="did you mean 'residual'"):
        modes["residuals"]
    with pytest.raises(IndexError):
        modes[3]


def test_fields_and_post_quantities_outlive_their_model(path):
    model = resona.Model(path)
    mode = model.solve("modes", target=3, count=1)[0]
    model.set(n=3, width=2)
    model.solve("modes")
    del model
    gc.collect()
    phase = 2 * mode.omega * (LINE[:, 0] - 0.5)
    size = mode.evaluate("u", [0.5, 0, 0])
    assert mode.evaluate("u", LINE) == pytest.approx(size * np.cos(phase), abs=1e-6)
    assert mode.evaluate("slope", LINE)[:, 0] == pytest.approx(-2 * mode.omega * size * np.sin(phase), abs=1e-3)
    energy = abs(size) ** 2 * np.sinh(2 * mode.omega.imag) / (4 * mode.omega.imag)
    assert mode.evaluate("energy") == pytest.approx(energy, rel=1e-6)
    assert np.isnan(mode.evaluate("u", [[2, 0, 0]])).all()
    assert mode.regions([[0.5, 0], [2, 0]]).tolist() == [1, -1]
    assert mode.bounds.tolist() == [[0, 0, 0], [1, 0, 0]]
    for name, points, words in (("slop", LINE, "did you mean 'slope'"), ("energy", LINE, "integral"),
                                ("u", None, "needs points")):
        with pytest.raises(resona.Error, match=words):
            mode.evaluate(name, points)


@pytest.mark.parametrize("periodic", [0, 1])
def test_the_terms_annihilate_a_mode(path, periodic):
    model = resona.Model(path, periodic=periodic)
    terms, mode = model.terms("modes"), model.solve("modes", target=3, count=1)[0]
    del model

    def residual(omega):
        return np.linalg.norm(sum(f(omega) * (matrix @ mode.vector) for f, matrix in terms))

    assert residual(mode.omega) < 1e-7 * residual(1.1 * mode.omega)
    for f, _ in terms:
        assert list(f(np.array([1, 2j]))) == [f(1), f(2j)]
    found = resona.eigs([(lambda omega, f=f: 2 * f(omega), matrix) for f, matrix in terms], target=3)
    assert all(found.rational) and found.values[0] == pytest.approx(mode.omega, rel=1e-8)


def test_constants_are_read_and_changed(path):
    model = resona.Model(path, {"label": "thin"}, n=np.float32(3), frequencies=np.array([1, 2]))
    assert (model["n"], model["label"], model["frequencies"], model["k"]) == (3, "thin", [1, 2], 0.5)
    model["width"] = 2
    assert model.solve("modes", target=1, count=1).omega == pytest.approx(resonance([2], 3, 2), rel=1e-8)
    twin = copy.copy(model)
    del model["n"]
    assert (model["n"], twin["n"]) == (2, 3)
    assert model.resolutions == ["modes", "spectrum", "reread"]
    with pytest.warns(resona.ModelWarning, match="the constant periodik .*did you mean 'periodic'") as caught:
        resona.Model(path, periodik=1)
    assert caught[0].filename == __file__
    with pytest.raises(AttributeError):
        model.n = 3


def test_edited_files_are_read_again(model, path):
    model.solve("modes")
    for edited, old, new in ((path, "n = 2", "n = 3"), (path.with_suffix(".geo"), "width = 1", "width = 2")):
        edited.write_text(edited.read_text().replace(old, new))
    assert model.solve("modes", target=1, count=1).omega == pytest.approx(resonance([2], 3, 2), rel=1e-8)


def test_a_spectrum_is_arrays(model):
    spectrum = model.solve("spectrum", error=True)
    assert spectrum.kind == "spectrum" and spectrum.omega == pytest.approx([1, 1.5, 2])
    assert spectrum["t"] == pytest.approx(transmission(spectrum.omega), rel=1e-8)
    assert (spectrum["t_error"] < 1e-7).all()
    assert spectrum[-1].evaluate("u", [[1, 0, 0]]) == pytest.approx(spectrum["t"][-1:])


def test_nothing_is_written_unless_it_is_asked_for(model, path, monkeypatch):
    def files():
        return sorted(str(file.relative_to(path.parent)) for file in path.parent.rglob("*.*"))

    monkeypatch.chdir(path.parent)
    modes = model.solve("modes")
    assert model.solve("reread")[0].evaluate("t", [1, 0, 0]) == pytest.approx(transmission(1), rel=1e-8)
    assert files() == ["slab.geo", "slab.pro"]
    modes.post("energies", outdir="views")
    assert modes["energy"] == pytest.approx(modes.evaluate("energy").real)
    assert "energy" in model.solve("modes", post=["energies"])
    model.solve("modes", outdir="all", report="modes.html")
    assert files() == ["all/slab.res", "modes.html", "slab.geo", "slab.pro", "slope.pos", "views/slope.pos"]


def test_units_need_a_declaration(model, path):
    with pytest.raises(resona.Error, match="`target` has a unit"):
        model.solve("modes", target="2000nm")
    path.write_text(path.read_text() + "Resolution { { Append; Name modes; Modes { Unit 299792458 / 1e-6; } } }")
    assert model.solve("modes", target="2000 nm", count=1)["wavelength"] == pytest.approx([2e-6], rel=1e-8)
    modes = model.solve("modes", region=("1.2um", "2.1um"), all=True)
    assert sorted(modes["wavelength"]) == pytest.approx([4e-6 / 3, 2e-6], rel=1e-8)
    assert modes.units["wavelength"] == "m"


def test_an_eigenvalue_may_have_a_name(path):
    path.write_text(path.read_text() + 'Resolution { { Append; Name modes; Modes { Eigenvalue "beta"; } } }')
    modes = resona.Model(path).solve("modes", target=3, count=1)
    assert modes.eigenvalue == "beta" and "q" not in modes
    assert modes["beta"] == modes.omega == pytest.approx(resonance([2]), rel=1e-8)


def test_a_fault_has_its_position_and_leaves_the_model_usable(model, path):
    model["n"] = -1
    with pytest.raises(resona.Error, match="slab.pro:4:.*n must be positive") as caught:
        model.solve("modes")
    assert (caught.value.file, caught.value.line, caught.value.column) == (str(path), 4, 13)
    model["n"] = 2
    with pytest.raises(resona.Error, match="did you mean 'modes'"):
        model.solve("mode")
    assert model.solve("modes", target=3).omega == pytest.approx(resonance([2]), rel=1e-8)
    with pytest.raises(resona.Error, match="absent.pro"):
        resona.Model(path.parent / "absent.pro")


def test_options_for_petsc_last_for_one_call(model):
    assert len(model.solve("modes", options="-nep_nev 3")) == 3
    assert len(model.solve("modes")) == 1
    with pytest.warns(resona.ModelWarning, match="nothing used the option -nep_nevv"):
        model.solve("modes", options=["-nep_nevv", 3])


@pytest.mark.parametrize("kind, options", [
    (TypeError, {"count": 1.5}), (TypeError, {"target": [1]}), (TypeError, {"cuont": 1}), (TypeError, {"region": 3}),
    (TypeError, {"derivatives": [1]}), (TypeError, {"all": "yes"}), (ValueError, {"count": 0}),
    (ValueError, {"target": np.nan}), (ValueError, {"target": "red"}), (ValueError, {"region": (1, 2, 3)}),
    (ValueError, {"region": (2, 1, 0, 1)}), (ValueError, {"count": 1, "all": True}), (ValueError, {"degree": 999}),
    (ValueError, {"accuracy": -1}), (ValueError, {"options": "-gui"})])
def test_bad_options_are_refused(model, kind, options):
    with pytest.raises(kind):
        model.solve("modes", **options)


def test_bad_constants_and_points_are_refused(model):
    mode = model.solve("modes")[0]
    for kind, value in ((TypeError, 1j), (TypeError, None), (TypeError, [[1]]), (ValueError, np.inf)):
        with pytest.raises(kind):
            model["n"] = value
    for kind, points in ((ValueError, np.zeros((3, 4))), (ValueError, [[np.nan, 0, 0]]), (TypeError, "here")):
        with pytest.raises(kind):
            mode.evaluate("u", points)
    assert mode.evaluate("u", np.zeros((0, 3))).shape == (0,)
