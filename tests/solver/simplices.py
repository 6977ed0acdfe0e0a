"""Runs the models of the folder physics on meshes of simplices."""
import itertools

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


def grid_cells(dimension, n):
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
    return cells


def grid(dimension, n):
    return msh(grid_cells(dimension, n))


def solve(work, model, mesh, resolution="R", post="Out", status=0, **numbers):
    work.copy("tests/solver/physics")
    work.write(f"{model}.msh", mesh)
    settings = [word for name, value in numbers.items() for word in ("-setnumber", name, value)]
    return work.run(f"{model}.pro", "-solve", resolution, *(["-pos", post] if post else []), *settings, status=status)


def last_column(work, name):
    return [row[-1] for row in work.numbers(name)]
