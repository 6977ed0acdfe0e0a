"""Each shipped model against its known answer."""
import cmath
import math

import numpy
import pytest
from scipy.optimize import newton
from scipy.special import jn_zeros, jnp_zeros


@pytest.fixture
def solve(work):
    """Runs a model with some constants changed, checks that it wrote these views, and returns its modes."""
    work.copy("Models")

    def run(model, resolution="modes", views=(), post="fields", options=(), **constants):
        settings = [word for name, value in constants.items() for word in ("-setnumber", name, value)]
        omegas = work.omegas(model, "-solve", resolution, *(["-pos", post] if views else []), *options, *settings)
        for view in views:
            text = ((work / model).parent / view).read_text()
            assert "View" in text and "nan" not in text
        return sorted(omegas, key=lambda omega: omega.real)

    return run


def test_sphere_has_the_mie_pole(solve):
    assert solve("Sphere/sphere.pro", views=["e.pos", "h.pos"]) == pytest.approx([0.42295755 - 0.06884263j], abs=5e-4)


def test_plasmonic_crystal_has_the_mode_of_the_benchmark(solve):
    omegas = solve("PlasmonicCrystal/crystal.pro", views=["e.pos", "h.pos"])
    assert omegas == pytest.approx([0.2310737 - 0.0001440j], abs=2e-7)


@pytest.mark.parametrize("cells", [0, 1, 2])
def test_cavity_has_the_modes_of_bessel(solve, cells):
    radius, height, c = 0.1, 0.12, 299792458
    tm, te = jn_zeros(0, 1)[0] / radius, jnp_zeros(1, 1)[0] / radius
    exact = [c * k for k in (tm, *[math.hypot(te, math.pi / height)] * 2, math.hypot(tm, math.pi / height))]
    assert solve("Cavity/cavity.pro", views=["e.pos", "b.pos"], cells=cells) == pytest.approx(exact, rel=2e-3)


def test_beam_bends_as_euler_and_bernoulli_say(solve):
    length, speed = 0.2, math.sqrt(210e9 / 7800)
    exact = [(x / length)**2 * side * speed / math.sqrt(12) for x in (1.8751041, 4.6940911) for side in (0.005, 0.008)]
    assert solve("Beam/beam.pro", views=["u.pos", "stress.pos"]) == pytest.approx(exact, rel=1e-2)


def test_metasurface_formulations_agree(solve):
    def mode(name, views, **constants):
        (omega,) = solve("Metasurface/metasurface.pro", f"res_{name}", views, f"fields_{name}", N=2, **constants)
        return omega

    electric = mode("nep", ["e.pos"])
    for name in ("pep", "aux", "lag"):
        assert mode(name, ["e.pos"] if name == "lag" else []) == pytest.approx(electric, rel=1e-10)
    # The field is singular at the edges of the brick, so the two discretisations close in slowly.
    assert abs(mode("h", []) - electric) < 0.5 * abs(mode("h", ["h.pos"], fe_order=1) - mode("nep", [], fe_order=1))


@pytest.mark.parametrize("resolution", ["res_nep", "res_h"])
def test_metasurface_without_gaps_has_the_plasmon_of_a_film(solve, resolution):
    k, height = math.pi * math.hypot(0.9, 0.7), 0.2

    def mismatch(omega):
        eps = 1 - 1.1**2 / (omega * (omega + 0.05j))
        air, metal = (cmath.sqrt(k**2 - medium * (2 * math.pi * omega)**2) for medium in (1, eps))
        return eps * air * cmath.tanh(metal * height / 2) + metal

    exact = newton(mismatch, 0.46 - 0.005j, x1=0.45, tol=1e-12)
    omegas = solve("Metasurface/metasurface.pro", resolution, length=1, width=1, kx=0.9, ky=0.7, plasma=1.1,
                   N=3, gap=2, pml=0.3, target_omega=exact.real, target_decay=0)
    assert omegas == pytest.approx([exact], rel=2e-3)


def stack_mismatch(omega):
    """The incoming wave on the left of Models/Multilayer, if only an outgoing one is on the right."""
    def critical_point(amplitude, gap, width):
        phase = cmath.exp(-0.25j * math.pi)
        return amplitude * gap * (phase / (gap - omega - 1j * width) + 1 / phase / (gap + omega + 1j * width))

    def lorentz(strength, centre, width):
        return strength * centre**2 / (centre**2 - omega**2 - 1j * width * omega)

    metal = 1.54 - 8.67**2 / (omega**2 + 0.086j * omega)
    metal += critical_point(1.27, 2.64, 0.65) + critical_point(1.1, 3.81, 1.17)
    polymer = 2 + lorentz(0.06, 1.8, 0.05) + lorentz(0.2, 5, 0.5) + 0.5 / (1 - 100j * omega)
    fields = numpy.array([1, 1])
    for eps, thickness in ((metal, 30), (polymer, 150), (metal, 30)):
        index = cmath.sqrt(eps)
        turn = omega * index * thickness / 197.3269804
        cos, sin = cmath.cos(turn), cmath.sin(turn)
        fields = numpy.array([[cos, -1j * sin / index], [-1j * index * sin, cos]]) @ fields
    return fields.sum()


def zeros_inside(function, corners):
    """By the argument principle, for a function without poles there."""
    path = numpy.concatenate([numpy.linspace(a, b, 300) for a, b in zip(corners, corners[1:] + corners[:1])])
    phase = numpy.unwrap(numpy.angle([function(point) for point in path]))
    return round((phase[-1] - phase[0]) / (2 * math.pi))


@pytest.mark.parametrize("low, high", [(1, 1.75), (1.85, 3.5)])
def test_multilayer_has_exactly_the_poles_of_its_transfer_matrix(solve, low, high):
    search = ["-nep_all", "-rg_interval_endpoints", f"0,0.4,{low},{high}"]
    omegas = solve("Multilayer/multilayer.pro", views=["e.pos"], options=search, N=24)
    assert len(omegas) == zeros_inside(stack_mismatch, [low - 0.4j, high - 0.4j, high, low]) > 0
    exact = [newton(stack_mismatch, omega, x1=omega * 1.0001, tol=1e-13) for omega in omegas]
    assert omegas == pytest.approx(exact, rel=1e-8)
