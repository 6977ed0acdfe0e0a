"""The models that use the library, with their defaults, against known answers."""
import re

import numpy as np
import pytest
from pytest import approx

from conftest import ROOT
from photonics import exact
from photonics.bench import Bench
from test_onelab import gmsh

FOLDERS = ["GoldSphere", "Microsphere", "Fibre", "BoundState", "Strip", "Bend", "WireDimer", "CrystalSlab", "Nanocube"]


@pytest.fixture
def bench(work):
    return Bench(work)


def copied(bench, folder):
    """Copies the folder away from the library, and returns the name of its model."""
    bench.work.copy(f"Models/{folder}")
    return next(bench.work.folder.glob("*.geo")).with_suffix(".pro").name


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_model_has_at_most_25_lines(folder):
    text = "".join(path.read_text() for path in (ROOT / "Models" / folder).glob("*.pro"))
    assert 0 < len(re.findall(r"^ *[^/\s]", text, re.M)) <= 25


def test_the_gold_sphere(bench):
    model = copied(bench, "GoldSphere")
    dipole, quadrupole, _ = bench.modes("-pos", "fields", model=model)
    assert [dipole["omega"], quadrupole["omega"]] == approx(
        [3.3320737521e15 - 3.202323881e14j, 3.5806467807e15 - 1.967664591e14j], rel=1e-6
    )
    assert [dipole["volume"] * 1e27, quadrupole["volume"] * 1e27] == approx(
        [1096363.18 - 659518.95j, 2968213.25 + 876627.69j], rel=1e-4
    )
    assert "warning" not in bench.output and (bench.work / "h.pos").exists()
    known = [16.954994, 21.558461, 29.453595, 41.266761, 56.887864, 95.906815, 73.447787]
    assert [row["purcell"] for row in bench.spectrum(model=model, pattern_step=0)[::10]] == approx(known, rel=1e-4)


def test_the_microsphere(bench):
    modes = bench.modes(model=copied(bench, "Microsphere"))
    known = [15.3808634108 - 2.24465117e-3j, 15.8215769767 - 3.67654043e-3j]
    assert [mode["omega"] * 1e-6 / exact.C for mode in modes] == approx(known, rel=1e-7)
    assert [mode["q_radiation"] for mode in modes] == approx([-x.real / (2 * x.imag) for x in known], rel=1e-4)
    assert modes[0]["ey_fraction"] > 0.9 > 0.1 > modes[1]["ey_fraction"]


def test_the_fibre(bench):
    modes = bench.modes(model=copied(bench, "Fibre"))

    def index(order, guess, k=2 * np.pi / 1.55):
        return exact.fibre_index(order, k, 0.5, 4, 1.444**2, guess)

    guesses = [(1, 1.7755), (1, 1.7755), (0, 1.5185), (0, 1.4886), (2, 1.4555), (2, 1.4555)]
    assert [mode["n_eff"] for mode in modes] == approx([index(*guess) for guess in guesses], rel=1e-7)
    slope = (index(1, 1.7755, 2 * np.pi / 1.55 * 1.0001) - index(1, 1.7755, 2 * np.pi / 1.55 * 0.9999)) / 2e-4
    assert modes[0]["group_index"] == approx((index(1, 1.7755) + slope).real, rel=1e-6)


def test_the_bound_state(bench):
    model = copied(bench, "BoundState")
    (bound,) = bench.modes(model=model)
    assert bound["a_over_wavelength"] == approx(0.695617, abs=1e-6) and bound["q"] > 1e9
    (near,) = bench.modes(model=model, kx=0.001)
    assert near["q"] == approx(0.39350 / 0.001**2, rel=1e-3)


def test_the_strip_and_its_bend(bench):
    """A bend is a body of revolution, whose modes come from another weak form, and another eigenvalue."""
    te, tm, _ = bench.modes("-no_error", model=copied(bench, "Strip"))
    assert te["te_fraction"] > 0.95 and tm["te_fraction"] < 0.05
    bench.work.copy("Models/Bend")
    (gentle,) = bench.modes("-no_error", model="bend.pro", bend_radius=1e6)
    assert [gentle["n_eff"], gentle["group_index"]] == approx([te["n_eff"], te["group_index"]], rel=2e-5)

    bench.draw(
        "wavelength = 1500;  revolution = 1;  mirror_y = 1;  domain_x() = {0, 2000};  domain_y() = {0, 800};",
        "Rectangle(1) = {750, -110, 0, 500, 220};",
        "region = 1;  index = 3.5;  Call AddShape;",
        *(f"refine_at() = {{{x}, 110, 0}};  cell_size = 5;  Call AddRefinement;" for x in (750, 1250)),
        "region = 2;  index = 1.45;  Call AddBackground;",
    )
    bench.state(
        "Revolution",
        """Group { Pml = Region[102]; }  Function { eps[Region[1]] = SiliconInfrared[$1];  eps[All] = Silica[$1]; }
        DefineConstant[ m = 10, wall_y = "magnetic", wavelength_min = 1500, wavelength_max = 1600, q_min = 100 ];""",
    )
    (ring,) = bench.modes("-no_error")
    (bent,) = bench.modes("-no_error", model="bend.pro", wavelength=ring["wavelength"] * 1e9)
    assert bent["n_eff"].real == approx(10 * ring["wavelength"] / (2 * np.pi * 1e-6), rel=2e-5)
    assert bent["group_index"] / (2 * bent["n_eff"].imag) == approx(ring["q"], rel=2e-3)


def test_the_wire_dimer(bench):
    model = copied(bench, "WireDimer")
    silver = "Function { eps[Wire] = Silver[$1];"
    text = (bench.work / model).read_text()
    assert silver in text
    assert len(bench.modes(model=model)) == 2 and "warning" not in bench.output
    bench.work.write(model, text.replace(silver, "Function { eps[Wire] = 4 + Drude[$1, 1.35e16, 8e13];"))
    modes = bench.modes(model=model)
    assert len(modes) >= 2
    for mode in modes[:2]:

        def mismatch(omega):
            return exact.dimer_mismatch(omega * 1e-9 / exact.C, 25, 2, 4 - 1.35e16**2 / (omega * (omega + 8e13j)))

        assert mode["omega"] == approx(exact.root(mismatch, mode["omega"]), rel=2e-6)


def test_the_crystal_slab(bench):
    """MPB at a resolution of 48, in a supercell six periods high, gives these bands at K."""
    modes = bench.modes("-no_error", model=copied(bench, "CrystalSlab"))
    assert [mode["a_over_wavelength"] for mode in modes] == approx([0.25451, 0.34342, 0.34343], rel=1e-3)


def test_the_nanocube(bench):
    """There is no closed form. These are the figures of the same model at degree 3."""
    (mode,) = bench.modes("-no_error", model=copied(bench, "Nanocube"))
    assert [mode["wavelength"] * 1e9, mode["q"]] == approx([652.70, 23.86], rel=0.01)


def test_run_in_gmsh_has_the_menus_and_curved_cells(bench):
    bench.work.copy("Models")
    _, parameters = gmsh(bench.work, model="GoldSphere/sphere.pro")
    assert {"Photonics/2Modes/Azimuthal order", "Photonics/1Window/1Shortest wavelength"} <= set(parameters)
    assert parameters["GetDP/Re(Omega)"].values[0] == approx(3.3320737521e15, rel=1e-5)
