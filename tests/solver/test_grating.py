"""Models/Grating: the five formulations against each other, and the flat slab against its exact dispersion relation."""
import cmath
import math

import numpy
import pytest
from scipy.optimize import newton

from views import amplitude, distance, film_plasmon, read_view

ELECTRIC = ["nep", "pep", "aux", "lag"]
ROUNDED, SLAB = 1, 2


@pytest.fixture
def modes(work):
    work.copy("Models/Grating")

    def solve(formulation, *arguments, **constants):
        settings = [word for name, value in constants.items() for word in ("-setnumber", name, value)]
        return work.omegas("grating.pro", "-solve", f"res_{formulation}", *settings, *arguments)
    return solve


def slab_plasmon(kx, guess):
    """The surface plasmon of the slab whose magnetic field is odd in y."""
    def mismatch(omega):
        eps = 1 - 1.1**2 / (omega * (omega + 0.05j))
        air, metal = (2 * math.pi * cmath.sqrt((kx / 2)**2 - e * omega**2) for e in (1, eps))
        return metal + eps * air * cmath.tanh(metal * 0.2 / 2)
    return newton(mismatch, guess, x1=1.001 * guess, tol=1e-13)


def test_the_defaults_give_the_fundamental_mode_of_the_paper(modes):
    [omega] = modes("nep")
    assert (round(omega.real, 3), round(omega.imag, 4)) == (0.259, -0.0078)


@pytest.mark.parametrize("constants", [{"fe_order": 1}, {"fe_order": 2}, {"fe_order": 1, "shape": SLAB, "kx": 0.4}])
def test_the_electric_formulations_agree(modes, constants):
    reference, *others = (modes(name, "-pep_tol", "1e-12", N=2, **constants) for name in ELECTRIC)
    assert len(reference) == 1
    for omegas in others:
        assert omegas == pytest.approx(reference, rel=1e-10)


@pytest.mark.parametrize("symmetric", [0, 1])
def test_the_magnetic_formulation_agrees_within_the_error_of_the_mesh(modes, symmetric):
    electric, magnetic = (modes(name, N=5, shape=ROUNDED, symmetric=symmetric) for name in ("nep", "h"))
    assert magnetic == pytest.approx(electric, rel=3e-3)


@pytest.mark.parametrize("formulation, order", [("nep", 1), ("h", 1), ("h", 2)])
def test_the_slab_has_its_exact_plasmon(modes, formulation, order):
    # The wavenumber 1.9 pi / a is a higher order of kx = -0.1.
    exact = slab_plasmon(1.9, 0.7 - 0.02j)
    [omega] = modes(formulation, N=6, shape=SLAB, b=0.2, kx=-0.1, fe_order=order,
                    target_omega=exact.real, target_decay=-exact.imag)
    # The phase error of each order on a uniform mesh of the size at the metal, doubled since cells grow from there.
    # Two graded meshes give no rate: errors of both signs cancel on them by chance.
    kh = 1.9 * math.pi / 18
    assert omega == pytest.approx(exact, rel=2 * {1: kh**2 / 24, 2: kh**4 / 1440}[order])


@pytest.mark.parametrize("formulation", [*ELECTRIC, "h"])
def test_each_formulation_has_both_fields_of_the_plasmon(work, modes, formulation):
    omega = slab_plasmon(1.9, 0.7 - 0.02j)
    modes(formulation, "-pos", f"views_{formulation}", N=6, shape=SLAB, b=0.2, kx=-0.1, pml=0.5,
          target_omega=omega.real, target_decay=-omega.imag)
    e, h = read_view(work / "e.pos"), read_view(work / "hz.pos")
    wave = omega, numpy.array([1.9 * math.pi, 0, 0]), numpy.array([0, 1, 0]), 0.2
    exact_e, exact_h = film_plasmon(e, *wave)[0], film_plasmon(h, *wave)[1][..., 2:]
    scale = amplitude(e.values, exact_e)
    assert distance(e.values, scale * exact_e) < 0.03
    # The curl of an edge element is constant in its cell, and stands for the mean there.
    assert distance(h.values.mean(axis=1), scale * exact_h.mean(axis=1)) < 0.02


def test_an_impossible_geometry_is_refused(work):
    work.copy("Models/Grating")
    run = work.run("grating.pro", "-solve", "res_nep", "-setnumber", "b", 1.2, status=1)
    assert "narrower than the period" in run.output
