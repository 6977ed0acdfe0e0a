"""The less common parts of a function space and of its constraints, against closed forms."""
import itertools

import numpy as np
import pytest
from scipy.linalg import block_diag

import rod
from simplices import MIDDLE, exactly, grid, grid_cells, last_column, msh, solve


def test_sub_spaces_share_the_dofs_of_their_space(work):
    solve(work, "sub_spaces", grid(1, 4))
    chord = np.interp(0.3, [0.25, 0.5], [0.25 * 0.75, 0.5 * 0.5])
    bubble = 3 * (0.3 * 0.7 - chord)
    assert work.numbers("parts.txt")[0][3:] == exactly([chord, bubble, chord + bubble])


def test_a_pre_resolution_gives_initial_values(work):
    assert "transferred no value" not in solve(work, "start", grid(2, 2)).output
    assert last_column(work, "u.txt") == exactly([(1 + 2 * 0.3 + 5 * 0.4) / (1 + 3 * 0.5)**k for k in range(3)])


def partly_linked_values():
    """The five values on the left, then those on the right, of which the last three follow the left."""
    side = (np.diag([2, 4, 4, 4, 2]) + np.eye(5, k=1) + np.eye(5, k=-1)) / 24
    mass, links = block_diag(side, side), np.eye(10, 7)
    links[[7, 8, 9], [2, 3, 4]] = 3
    return list(links @ np.linalg.solve(links.T @ mass @ links, links.T @ mass.sum(axis=1)))


def test_a_filter_links_a_part_of_a_side(work):
    solve(work, "partial_link", grid(2, 4))
    assert last_column(work, "u.txt") == exactly(partly_linked_values())


def test_the_tolerance_of_a_link_is_a_share_of_the_diagonal(work):
    for tolerance in (0, 0.8e-5):
        run = solve(work, "partial_link", grid(2, 4), status=1, miss=1.2e-5, tolerance=tolerance)
        assert "is 1.2e-05 away" in run.output
    solve(work, "partial_link", grid(2, 4), miss=1.2e-5, tolerance=0.9e-5)
    assert last_column(work, "u.txt") == exactly(partly_linked_values())


def test_the_value_of_a_cell_may_ask_for_its_measure(work):
    """The dof of a 3-form is the density times the measure. Each half of the rod is a block of cells."""
    rod.write(work, constraints="{ Region Rod; Value (1 + X[]) * ElementVol[] + 100 * (ElementNum[] == 3); }",
              terms="""Integral { [ Dof{u}, {u} ]; In Rod; Jacobian J; Integration G; }
                       Integral { [ -Dof{r}, {u} ]; In Rod; Jacobian J; Integration G; }""")
    text = (work / "rod.pro").read_text().replace("NameOfConstraint C;", "NameOfConstraint None;")
    text = text.replace("Quantity { { Name u; Type", "Quantity { { Name r; Type Local; NameOfSpace D; } { Name u; Type")
    text = text.replace("{ [ {u} ]", "{ [ {r} ]").replace("OnPoint {0.5, 0, 0}", "OnElementsOf Rod, Depth 0")
    work.write("rod.pro", text + """
        FunctionSpace { { Name D; Type Form3;
          BasisFunction { { Name s; NameOfCoef c; Function BF_Volume; Support Rod; Entity VolumesOf[All]; } }
          Constraint { { NameOfCoef c; EntityType VolumesOf; NameOfConstraint C; } } } }""")
    densities = [1 + (k + 0.5) / rod.CELLS + 100 * rod.CELLS * (k == 2) for k in range(rod.CELLS)]
    assert [value for _, value in rod.middle(work)] == exactly(densities)


def test_a_tree_of_faces_leaves_one_flux_for_each_cell(work):
    output = solve(work, "fluxes", grid(3, 2)).output
    assert "48 real unknowns" in output and "singular" not in output
    rows = work.numbers("divergence.txt")
    assert [row[3] for row in rows] == exactly([4 * (row[0] < 0.5) for row in rows])
    assert last_column(work, "left.txt") == exactly(8 * [0])


@pytest.mark.parametrize("turned", [0, 1, 8])
def test_a_group_of_faces_sums_them_by_their_normals(work, turned):
    """Each of the 8 faces carries the same flux along its normal, between two cells of volume 1 / 48."""
    signs = turned * [-1] + (8 - turned) * [1]
    cells = grid_cells(3, 2)
    for sign, vertices in zip(signs, [vertices for region, vertices in cells if region == MIDDLE], strict=True):
        if np.cross(*np.diff(vertices, axis=0))[0] * sign < 0:
            vertices.reverse()
    assert "1 real unknowns" in solve(work, "fluxes", msh(cells), grouped=1).output
    flux = 4 / 48 / 2 * np.mean(signs)
    assert last_column(work, "middle.txt") == exactly([8 * flux * sign for sign in signs])


@pytest.mark.parametrize("axis, is_aligned, rows", [
    (0, lambda a, b: a[2] == b[2], 3),
    (1, lambda a, b: a[1] * b[2] == a[2] * b[1], 1),
    (2, lambda a, b: a[0] * b[1] == a[1] * b[0], 3)], ids=["Z", "Rx", "Rz"])
def test_a_tree_holds_the_aligned_edges_of_a_sliding_surface(work, axis, is_aligned, rows):
    solve(work, "sliding_tree", grid(3, 2), axis=axis)
    circulations = {}
    for row in work.numbers("a.txt"):
        corners = zip(map(tuple, np.reshape(row[:12], (4, 3))), np.reshape(row[12:], (4, 3)))
        for (a, at_a), (b, at_b) in itertools.combinations(corners, 2):
            circulations[min(a, b), max(a, b)] = abs((at_a + at_b) @ np.subtract(b, a)) / 2
    tree = {edge for edge, circulation in circulations.items() if circulation < 1e-12}
    aligned = {(a, b) for a, b in circulations if a[0] == b[0] == 0.5 and is_aligned(a, b)}
    assert len(aligned) == 6 and aligned <= tree
    # The rows of aligned edges count as joined, since links tie them to the other side.
    assert len(tree) == 27 - rows
