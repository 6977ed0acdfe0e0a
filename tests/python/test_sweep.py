"""Sweeps, from a process that has solved before."""

import numpy as np
import pytest

import resona
from slab import copy_to, resonance, transmission


def test_bands_are_followed_through_a_crossing(tmp_path):
    model = resona.Model(copy_to(tmp_path), periodic=1, k=1)
    model.solve("modes", target=3)
    k = np.linspace(-0.35, 0.35, 8)
    sweep = model.sweep("modes", "k", k, target=3.1, count=2, derivatives=["k"], workers=2)
    assert sweep.complete and sweep.constant == "k" and len(sweep) == 16 and list(sweep.values) == list(k)
    bands = sweep.grid()
    assert bands[:, np.argsort(bands[0])] == pytest.approx(np.pi + np.outer(k, [0.5, -0.5]), rel=1e-8)
    assert abs(sweep.at(-1)["d_k"]) == pytest.approx([0.5, 0.5], rel=1e-6)
    assert model["k"] == 1
    assert sorted(file.name for file in tmp_path.iterdir()) == ["slab.geo", "slab.pro"]


def test_a_point_that_fails_leaves_the_others(tmp_path):
    model = resona.Model(copy_to(tmp_path))
    with pytest.warns(resona.ModelWarning, match="n = -1 failed"):
        sweep = model.sweep("modes", "n", [2, -1, 2.1], target=3, count=1)
    assert not sweep.complete and list(sweep.failures) == [1] and sweep.failures[1].line == 4
    assert sweep.omega == pytest.approx(resonance(2, np.array([2, 2.1])), rel=1e-8)
    with pytest.raises(resona.Error, match="would change nothing"):
        model.sweep("modes", "nn", [1, 2])
    for kind, values in ((ValueError, []), (ValueError, [1, 1]), (ValueError, [np.nan]), (TypeError, 3)):
        with pytest.raises(kind):
            model.sweep("modes", "n", values)


def test_a_sweep_of_the_geometry_is_resumed(tmp_path, caplog):
    model, widths = resona.Model(copy_to(tmp_path)), np.array([1, 1.1])
    caplog.set_level("INFO", "resona")
    for resume in (False, True):
        sweep = model.sweep("modes", "width", widths, target=3, count=1, outdir=tmp_path / "out", resume=resume)
        assert sweep.omega == pytest.approx(resonance(2, width=widths), rel=1e-8)
    assert "2 of 2 points are done" in caplog.text


def test_spectra_form_a_grid(tmp_path):
    n = np.array([2, 2.5])
    sweep = resona.Model(copy_to(tmp_path)).sweep("spectrum", "n", n)
    assert sweep.kind == "spectrum" and list(sweep["n"]) == [2, 2, 2, 2.5, 2.5, 2.5]
    assert sweep.grid("t") == pytest.approx(transmission(np.array([1, 1.5, 2]), n[:, None]), rel=1e-8)
