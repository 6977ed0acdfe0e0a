"""Driven problems against closed forms: global quantities, circuits, gauges, couplings, motion and time schemes."""
import cmath
import itertools
import math

import pytest

NEAR, FAR, LEFT, MIDDLE = 1, 2, 10, 16
SIMPLEX_TYPES = {1: 15, 2: 1, 3: 2, 4: 4}  # Gmsh's, by the number of vertices


def exactly(value):
    return pytest.approx(value, rel=1e-10, abs=1e-12)


def msh(cells):
    """The text of a mesh of simplices, each a region and the coordinates of its vertices."""
    nodes = {}
    lines = []
    for region, vertices in sorted(cells, key=lambda cell: (len(cell[1]), cell[0])):
        numbers = " ".join(str(nodes.setdefault(vertex, len(nodes) + 1)) for vertex in vertices)
        lines.append(f"{len(lines) + 1} {SIMPLEX_TYPES[len(vertices)]} 2 {region} {region} {numbers}")
    places = [f"{number} {x!r} {y!r} {z!r}" for (x, y, z), number in nodes.items()]
    return "\n".join(["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes", str(len(places)), *places,
                      "$EndNodes\n$Elements", str(len(lines)), *lines, "$EndElements\n"])


def grid(dimension, n):
    """The unit interval, square or cube, with the regions of methods.pro."""
    cells = []
    for corner in itertools.product(range(n), repeat=dimension):
        for axes in itertools.permutations(range(dimension)):
            path = [tuple((corner[axis] + (axis in axes[:steps])) / n if axis < dimension else 0 for axis in range(3))
                    for steps in range(dimension + 1)]
            cells.append((NEAR if 2 * corner[0] < n else FAR, path))
            if corner[axes[-1]] == 0:
                cells.append((LEFT + 2 * axes[-1], path[:-1]))
            if corner[axes[0]] == n - 1:
                cells.append((LEFT + 2 * axes[0] + 1, path[1:]))
            if axes[0] == 0 and path[1][0] == 0.5:
                cells.append((MIDDLE, path[1:]))
    return msh(cells)


def ring(region, circles, radii, sides):
    def at(radius, k):
        z = cmath.rect(radius, 2 * math.pi * (k % sides) / sides)
        return z.real, z.imag, 0

    cells = []
    for k in range(sides):
        (a, b), (c, d) = ((at(radius, k), at(radius, k + 1)) for radius in radii)
        cells += [(region, [a, c, d]), (region, [a, d, b]), (circles[0], [a, b]), (circles[1], [c, d])]
    return cells


def solve(work, model, mesh, resolution="R", post="Out", **numbers):
    work.copy("tests/solver/physics")
    work.write(f"{model}.msh", mesh)
    settings = [word for name, value in numbers.items() for word in ("-setnumber", name, value)]
    work.run(f"{model}.pro", "-solve", resolution, *(["-pos", post] if post else []), *settings)


def last_column(work, name):
    return [row[-1] for row in work.numbers(name)]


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
