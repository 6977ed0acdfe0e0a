"""The eigenvalues and the fields of each shipped model against its known answer.

Views hold values at the corners of cells, where a coarse mesh is a few per cent off, however good its eigenvalue is.
"""
import cmath
import math

import numpy
import pytest
from scipy.optimize import newton
from scipy.special import j0, j1, jn_zeros, jnp_zeros, spherical_jn, spherical_yn

from views import amplitude, distance, film_plasmon, read_view, shape_distance

EX, EY, EZ = numpy.eye(3)


@pytest.fixture
def solve(work):
    """Runs a model with some constants changed, and returns its modes by increasing frequency."""
    work.copy("Models")

    def run(model, resolution="modes", post="fields", options=(), **constants):
        settings = [word for name, value in constants.items() for word in ("-setnumber", name, value)]
        omegas = work.omegas(model, "-solve", resolution, *(["-pos", post] if post else []), *options, *settings)
        return sorted(omegas, key=lambda omega: omega.real)

    return run


def step_of(work, omega):
    """The step of the views that holds this mode."""
    return int(numpy.argmin([abs(float(row["omega_re"]) - omega.real) for row in work.rows("modes.csv")]))


def mie_dipole(view, omega):
    """E and Z0 H = f(r) sin(theta) e_phi, with f regular in the sphere and outgoing around it."""
    k, metal = 1.82246079052 * omega, 1 - 1 / (omega * (omega + 0.0023j))
    r = numpy.maximum(numpy.linalg.norm(view.points, axis=-1, keepdims=True), 1e-9)
    inside = numpy.linalg.norm(view.centres, axis=-1, keepdims=True) < 1
    eps = numpy.where(inside, metal, 1)
    number = k * numpy.sqrt(eps)

    def radial(at, derivative=False):
        return spherical_jn(1, number * at, derivative) + 1j * ~inside * spherical_yn(1, number * at, derivative)

    f, slope = radial(r) / radial(1), number * radial(r, True) / radial(1)
    outward = view.points / r
    cosine = outward[..., 2:]
    curl = 2 * f / r * cosine * outward - (f / r + slope) * (cosine * outward - EZ)
    return curl / (-1j * k * eps), f * numpy.cross(EZ, outward)


def test_sphere_has_the_mie_pole_and_its_fields(work, solve):
    pole = 0.42295755 - 0.06884263j
    assert solve("Sphere/sphere.pro") == pytest.approx([pole], abs=5e-4)
    e, h = read_view(work / "Sphere/e.pos"), read_view(work / "Sphere/h.pos")
    exact_e, exact_h = mie_dipole(e, pole)[0], mie_dipole(h, pole)[1]
    scale = amplitude(e.values, exact_e)
    assert distance(e.values, scale * exact_e) < 0.08
    assert distance(h.values, scale * exact_h) < 0.03


def test_plasmonic_crystal_has_the_mode_of_the_benchmark(work, solve):
    [omega] = solve("PlasmonicCrystal/crystal.pro")
    assert omega == pytest.approx(0.2310737 - 0.0001440j, abs=2e-7)
    e, h = read_view(work / "PlasmonicCrystal/e.pos"), read_view(work / "PlasmonicCrystal/h.pos")
    # The model takes E from Ampere's law. Faraday's, curl E = i k Z0 H, is tested here with the Bloch waves w that have
    # the mode's phases: the integral of E . curl conj(w) must be that of i k Z0 H conj(w).
    areas = abs(numpy.linalg.det(e.points[:, 1:, :2] - e.points[:, :1, :2]))[:, None] / 2
    middles = (1 - numpy.eye(3)) / 2  # of the edges, the points of the quadrature
    for kx, ky, tolerance in [(0.5, 0, 1e-4), (-1.5, 0, 0.01), (0.5, 2, 0.03)]:
        wavevector = numpy.pi * numpy.array([kx, ky, 0])
        weights = areas * numpy.exp(-1j * middles @ e.points @ wavevector)
        circulation = numpy.sum(weights * (middles @ e.values @ numpy.cross(-1j * wavevector, EZ)))
        flux = numpy.sum(weights * (middles @ h.values)[..., 0])
        assert circulation == pytest.approx(2j * numpy.pi * omega * flux, rel=tolerance)


def test_photonic_crystal_without_contrast_has_plane_waves(work, solve):
    omegas = solve("PhotonicCrystal/crystal.pro", "bands", "views", eps_rod=4, eps_background=4, path=0.6, neig=2)
    assert omegas == pytest.approx([0.6 / 4, 1.4 / 4], rel=1e-4)
    for omega, kx in zip(omegas, [0.6, -1.4]):
        u = read_view(work / "PhotonicCrystal/u.pos", step_of(work, omega))
        assert shape_distance(u.values, numpy.exp(1j * numpy.pi * kx * u.points[..., :1])) < 1e-4


@pytest.mark.parametrize("cells", [0, 1, 2])
def test_cavity_has_the_modes_of_bessel(work, solve, cells):
    radius, height, c = 0.1, 0.12, 299792458
    tm, te = jn_zeros(0, 1)[0] / radius, jnp_zeros(1, 1)[0] / radius
    exact = [c * k for k in (tm, *[math.hypot(te, math.pi / height)] * 2, math.hypot(tm, math.pi / height))]
    assert solve("Cavity/cavity.pro", cells=cells) == pytest.approx(exact, rel=2e-3)

    # TM010 has E = J0(k r) e_z, and c B = J1(k r) e_phi.
    e, b = (read_view(work / f"Cavity/{name}.pos", step_of(work, exact[0]), parts=1) for name in "eb")
    r_e, r_b = (numpy.linalg.norm(view.points[..., :2], axis=-1, keepdims=True) + 1e-300 for view in (e, b))
    scale = amplitude(e.values, j0(tm * r_e) * EZ)
    assert distance(e.values, scale * j0(tm * r_e) * EZ) < 0.07
    assert distance(c * b.values, scale * j1(tm * r_b) * numpy.cross(EZ, b.points) / r_b) < 0.07


def test_beam_bends_as_euler_and_bernoulli_say(work, solve):
    length, speed = 0.2, math.sqrt(210e9 / 7800)
    exact = [(x / length)**2 * side * speed / math.sqrt(12) for x in (1.8751041, 4.6940911) for side in (0.005, 0.008)]
    assert solve("Beam/beam.pro") == pytest.approx(exact, rel=1e-2)

    beta = 1.8751041 / length
    ratio = (math.cosh(beta * length) + math.cos(beta * length)) / (math.sinh(beta * length) + math.sin(beta * length))

    def deflection(view, derivative):
        x = beta * view.points[..., :1]
        growing = ((1 - ratio) * numpy.exp(x) + (1 + ratio) * (-1)**derivative * numpy.exp(-x)) / 2
        return beta**derivative * (growing - ((1 + 1j * ratio) * 1j**derivative * numpy.exp(1j * x)).real)

    for omega, across in zip(exact, [EZ, EY]):
        u, stress = (read_view(work / f"Beam/{name}.pos", step_of(work, omega), parts=1) for name in ("u", "stress"))
        shape = deflection(u, 0) * across - deflection(u, 1) * (u.points @ across)[..., None] * EX
        scale = amplitude(u.values, shape)
        assert distance(u.values, scale * shape) < 2e-3
        # The clamp keeps the section from narrowing, which adds stresses near it.
        free = stress.points[..., 0] > 0.02
        axial = 210e9 * scale * deflection(stress, 2) * (stress.points @ across)[..., None]
        assert distance(stress.values[free], abs(axial[free])) < 0.06


def test_metasurface_formulations_agree(work, solve):
    def mode(name, post=None, **constants):
        (omega,) = solve("Metasurface/metasurface.pro", f"res_{name}", post, N=2, **constants)
        return omega

    electric = mode("nep", "fields_nep")
    field = read_view(work / "Metasurface/e.pos").values
    for name in ("pep", "aux", "lag"):
        (work / "Metasurface/e.pos").unlink()
        assert mode(name, f"fields_{name}") == pytest.approx(electric, rel=1e-10)
        assert shape_distance(read_view(work / "Metasurface/e.pos").values, field) < 1e-6
    # The field is singular at the edges of the brick, so the two discretisations close in slowly.
    assert abs(mode("h") - electric) < 0.5 * abs(mode("h", fe_order=1) - mode("nep", fe_order=1))


@pytest.mark.parametrize("name, field", [("nep", "e"), ("h", "h")])
def test_metasurface_without_gaps_has_the_plasmon_of_a_film(work, solve, name, field):
    k, height = math.pi * math.hypot(0.9, 0.7), 0.2

    def mismatch(omega):
        eps = 1 - 1.1**2 / (omega * (omega + 0.05j))
        air, metal = (cmath.sqrt(k**2 - medium * (2 * math.pi * omega)**2) for medium in (1, eps))
        return eps * air * cmath.tanh(metal * height / 2) + metal

    exact = newton(mismatch, 0.46 - 0.005j, x1=0.45, tol=1e-12)
    omegas = solve("Metasurface/metasurface.pro", f"res_{name}", f"fields_{name}", length=1, width=1, kx=0.9, ky=0.7,
                   plasma=1.1, N=3, gap=2, pml=0.3, target_omega=exact.real, target_decay=0)
    assert omegas == pytest.approx([exact], rel=2e-3)
    view = read_view(work / f"Metasurface/{field}.pos")
    fields = film_plasmon(view, exact, math.pi * numpy.array([0.9, 0.7, 0]), EZ, height)
    assert shape_distance(view.values, fields["eh".index(field)]) < 0.1


def stack_fields(omega, depth):
    """E and Z0 H at a depth below the right face of Models/Multilayer, if only an outgoing wave is beyond it."""
    def critical_point(amplitude, gap, width):
        phase = cmath.exp(-0.25j * math.pi)
        return amplitude * gap * (phase / (gap - omega - 1j * width) + 1 / phase / (gap + omega + 1j * width))

    def lorentz(strength, centre, width):
        return strength * centre**2 / (centre**2 - omega**2 - 1j * width * omega)

    metal = 1.54 - 8.67**2 / (omega**2 + 0.086j * omega)
    metal += critical_point(1.27, 2.64, 0.65) + critical_point(1.1, 3.81, 1.17)
    polymer = 2 + lorentz(0.06, 1.8, 0.05) + lorentz(0.2, 5, 0.5) + 0.5 / (1 - 100j * omega)
    fields = numpy.array([1, 1])
    for eps, start, end in ((metal, 0, 30), (polymer, 30, 180), (metal, 180, 210)):
        index = cmath.sqrt(eps)
        turn = omega * index * (min(max(depth, start), end) - start) / 197.3269804
        cos, sin = cmath.cos(turn), cmath.sin(turn)
        fields = numpy.array([[cos, -1j * sin / index], [-1j * index * sin, cos]]) @ fields
    return fields


def stack_mismatch(omega):
    """The wave that comes in on the left."""
    return stack_fields(omega, 210).sum()


def zeros_inside(function, corners):
    """By the argument principle, for a function without poles there."""
    path = numpy.concatenate([numpy.linspace(a, b, 300) for a, b in zip(corners, corners[1:] + corners[:1])])
    phase = numpy.unwrap(numpy.angle([function(point) for point in path]))
    return round((phase[-1] - phase[0]) / (2 * math.pi))


@pytest.mark.parametrize("low, high", [(1, 1.75), (1.85, 3.5)])
def test_multilayer_has_exactly_the_poles_of_its_transfer_matrix(work, solve, low, high):
    search = ["-nep_all", "-rg_interval_endpoints", f"0,0.4,{low},{high}"]
    omegas = solve("Multilayer/multilayer.pro", options=search, N=24)
    assert len(omegas) == zeros_inside(stack_mismatch, [low - 0.4j, high - 0.4j, high, low]) > 0
    exact = [newton(stack_mismatch, omega, x1=omega * 1.0001, tol=1e-13) for omega in omegas]
    assert omegas == pytest.approx(exact, rel=1e-8)
    for omega in exact:
        e = read_view(work / "Multilayer/e.pos", step_of(work, omega))
        shape = numpy.array([stack_fields(omega, 210 - x)[0] for x in e.points[..., 0].ravel()])
        assert shape_distance(e.values.ravel(), shape) < 1e-7
