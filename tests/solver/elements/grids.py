"""Structured meshes of the unit interval, square and cube, in any shape of cell and under any numbering.

Region 1 is the inside; 11 to 16 are the sides x = 0, x = 1, y = 0, y = 1, z = 0 and z = 1.
"""
import itertools
import random
from collections import Counter
from dataclasses import dataclass


@dataclass(frozen=True)
class Shape:
    code: int  # in a MSH file
    turns: tuple  # permutations of the nodes that generate the rotations of the cell
    facets: tuple


POINT = Shape(15, ((0,),), ())
LINE = Shape(1, ((0, 1),), ((0,), (1,)))
TRIANGLE = Shape(2, ((1, 2, 0),), ((0, 1), (1, 2), (2, 0)))
QUADRANGLE = Shape(3, ((1, 2, 3, 0),), ((0, 1), (1, 2), (2, 3), (3, 0)))
TETRAHEDRON = Shape(4, ((1, 2, 0, 3), (1, 0, 3, 2)), ((0, 1, 3), (0, 2, 1), (0, 3, 2), (1, 2, 3)))
HEXAHEDRON = Shape(5, ((1, 2, 3, 0, 5, 6, 7, 4), (3, 2, 6, 7, 0, 1, 5, 4)),
                   ((0, 1, 5, 4), (0, 3, 2, 1), (0, 4, 7, 3), (1, 2, 6, 5), (2, 3, 7, 6), (4, 5, 6, 7)))
PRISM = Shape(6, ((1, 2, 0, 4, 5, 3), (3, 5, 4, 0, 2, 1)),
              ((0, 1, 4, 3), (0, 2, 1), (0, 3, 5, 2), (1, 2, 5, 4), (3, 4, 5)))
PYRAMID = Shape(7, ((1, 2, 3, 0, 4),), ((0, 1, 4), (0, 3, 2, 1), (0, 4, 3), (1, 2, 4), (2, 3, 4)))

# A cube's corners, and then its centre, on a lattice of half cells.
CUBE = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2), (1, 1, 1)]
PYRAMIDS = [(PYRAMID, (*reversed(face), 8)) for face in HEXAHEDRON.facets]
PIECES = {
    "lines": [(LINE, (0, 1))],
    "triangles": [(TRIANGLE, (0, 1, 2)), (TRIANGLE, (0, 2, 3))],
    "quadrangles": [(QUADRANGLE, (0, 1, 2, 3))],
    "tetrahedra": [(TETRAHEDRON, (0, a, b, 6)) for a, b in [(1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1)]],
    "hexahedra": [(HEXAHEDRON, range(8))],
    "prisms": [(PRISM, (0, 1, 2, 4, 5, 6)), (PRISM, (0, 2, 3, 4, 6, 7))],
    "pyramids": PYRAMIDS,
    "pyramids and tetrahedra": [PYRAMIDS[i] for i in (0, 2, 3, 4)] + [
        (TETRAHEDRON, (*corners, 8)) for corners in [(0, 1, 2), (0, 2, 3), (4, 6, 5), (4, 7, 6)]],
}
# A mixed mesh takes these in turn, in slabs along x.
MIXTURES = {"mixed 2D": ["triangles", "quadrangles"], "mixed 3D": ["hexahedra", "prisms", "pyramids and tetrahedra"]}


def dimension(cells):
    return 1 if cells == "lines" else 2 if cells in ("triangles", "quadrangles", "mixed 2D") else 3


def make_cells(cells, counts):
    """Returns (region, shape, corners on the lattice) for the cells and their boundary."""
    slabs = MIXTURES.get(cells, [cells])
    inside = []
    for cube in itertools.product(*map(range, counts)):
        corners = [tuple(2 * i + offset for i, offset in zip(cube, corner)) for corner in CUBE]
        inside += [(1, shape, [corners[i] for i in piece]) for shape, piece in PIECES[slabs[cube[0] % len(slabs)]]]
    facets = [[corners[i] for i in facet] for _, shape, corners in inside for facet in shape.facets]
    uses = Counter(map(frozenset, facets))
    sides = []
    for facet in facets:
        if uses[frozenset(facet)] == 1:
            axis = next(axis for axis in range(len(counts)) if len({corner[axis] for corner in facet}) == 1)
            shape = [POINT, LINE, TRIANGLE, QUADRANGLE][len(facet) - 1]
            sides.append((11 + 2 * axis + (facet[0][axis] > 0), shape, facet))
    return inside + sides


def grid(cells, counts, seed=None, place=lambda x, y, z: (x, y, z)):
    """The text of a MSH file. A seed shuffles the nodes and the cells, turns each cell, and flips boundary cells."""
    counts = [counts] * dimension(cells) if isinstance(counts, int) else counts
    elements = make_cells(cells, counts)
    nodes = sorted({corner for _, _, corners in elements for corner in corners})
    if seed is not None:
        chance = random.Random(seed)
        chance.shuffle(nodes)
        chance.shuffle(elements)
        for region, shape, corners in elements:
            for turn in chance.choices(shape.turns, k=chance.randrange(12)):
                corners[:] = [corners[i] for i in turn]
            if region > 1 and chance.random() < 0.5:
                corners.reverse()
    tags = {node: tag for tag, node in enumerate(nodes, 1)}
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(nodes)]
    for node, tag in tags.items():
        point = [i / (2 * count) for i, count in zip(node, counts)] + [0] * (3 - len(counts))
        lines.append(" ".join(map(repr, [tag, *place(*point)])))
    lines += ["$EndNodes", "$Elements", len(elements)]
    for tag, (region, shape, corners) in enumerate(elements, 1):
        lines.append(" ".join(map(str, [tag, shape.code, 2, region, region, *(tags[corner] for corner in corners)])))
    return "\n".join(map(str, [*lines, "$EndElements", ""]))
