"""Driven problems against closed forms: global quantities, circuits, gauges, couplings, motion and time schemes."""
import cmath
import math

import pytest

from simplices import FAR, NEAR, exactly, grid, last_column, msh, solve


def ring(region, circles, radii, sides):
    def at(radius, k):
        z = cmath.rect(radius, 2 * math.pi * (k % sides) / sides)
        return z.real, z.imag, 0

    cells = []
    for k in range(sides):
        (a, b), (c, d) = ((at(radius, k), at(radius, k + 1)) for radius in radii)
        cells += [(region, [a, c, d]), (region, [a, d, b]), (circles[0], [a, b]), (circles[1], [c, d])]
    return cells


@pytest.mark.parametrize("charge", [0, 4])
def test_a_floating_plate_divides_the_voltage(work, charge):
    solve(work, "capacitor", grid(2, 4), charge=charge)
    left, right = 2, 6  # the capacitances on either side of it
    floating = (charge + 10 * right) / (left + right)
    assert last_column(work, "floating.txt") == exactly([floating])
    assert last_column(work, "charge.txt") == exactly([right * (10 - floating)])


def test_a_circuit_with_a_meshed_conductor_has_its_admittance(work):
    solve(work, "circuit", grid(2, 2))
    voltage = (6 / 4 + cmath.rect(2, 0.3)) / (1 / 4 + 1 / 2 + 5j * 0.25)
    assert complex(*work.numbers("voltage.txt")[0][-2:]) == exactly(voltage)


def test_a_circuit_charges_by_implicit_steps(work):
    solve(work, "circuit", grid(2, 2), harmonic=0)
    step, voltages = 0.125, [0]
    for k in range(1, 9):
        feed = 6 / 4 + 2 * math.cos(5 * k * step + 0.3)
        voltages.append((feed + 0.25 / step * voltages[-1]) / (1 / 4 + 1 / 2 + 0.25 / step))
    assert last_column(work, "voltage.txt") == exactly(voltages)


def test_a_tree_gauges_the_vector_potential(work):
    solve(work, "gauge", grid(3, 4))
    near, far = work.numbers("b.txt")
    assert near[3:] + far[3:] == exactly([0, 0, 2, 0, 0, 10])


def test_a_complex_system_heats_a_real_one(work):
    solve(work, "heating", grid(2, 2))
    assert last_column(work, "t.txt") == exactly([25 / 4 * 0.3 * 0.7])


def test_a_pre_resolution_gives_boundary_values(work):
    solve(work, "projection", grid(2, 4))
    assert last_column(work, "u.txt") == exactly([0.3**2 - 0.4**2])


def test_pre_resolutions_give_basis_functions(work):
    solve(work, "computed_basis", grid(2, 4))
    assert last_column(work, "u.txt") == exactly([2 + 3 * 0.3])
    (work / "u.txt").unlink()
    work.run("computed_basis.pro", "-pos", "Out")
    assert last_column(work, "u.txt") == exactly([2 + 3 * 0.3])


def test_a_moving_band_joins_the_rings_at_each_angle(work):
    solve(work, "band", msh(ring(NEAR, (10, 11), (1, 2), 24) + ring(FAR, (12, 13), (2.2, 3), 31)), post=None)
    outer, inner = (sides / 2 * radius**2 * math.sin(2 * math.pi / sides) for sides, radius in ((31, 2.2), (24, 2)))
    assert last_column(work, "energy.txt") == exactly(4 * [outer - inner])
    assert last_column(work, "u.txt") == exactly(4 * [1.26])


def test_newton_solves_non_linear_conduction(work):
    solve(work, "string", grid(1, 8), "Conduction", "Conduction", hot=3)
    # u + u^2 / 2 is linear in x, also at the nodes of the discrete solution.
    assert last_column(work, "u.txt") == exactly([math.sqrt(1 + 3 + 9 / 2) - 1])


def first_eigenvalue(n):
    """Of -u'' with n linear elements, whose first mode is sin(pi x) at the nodes."""
    return 6 * n**2 * (1 - math.cos(math.pi / n)) / (2 + math.cos(math.pi / n))


@pytest.mark.parametrize("theta", [1, 0.5, 0.7])
def test_the_theta_scheme_damps_a_mode_by_its_factor(work, theta):
    solve(work, "string", grid(1, 8), "Heat", "Heat", theta=theta)
    z = first_eigenvalue(8) / 64
    assert last_column(work, "u.txt") == exactly([((1 - (1 - theta) * z) / (1 + theta * z))**k for k in range(9)])


def test_the_newmark_scheme_swings_a_mode_without_loss(work):
    solve(work, "string", grid(1, 8), "Wave", "Wave", step=0.25)
    angle = 2 * math.atan(math.sqrt(first_eigenvalue(8)) * 0.25 / 2)
    assert last_column(work, "u.txt") == exactly([math.cos((k - 0.5) * angle) / math.cos(angle / 2) for k in range(10)])
