"""Meshes of a stack of layers and of a rectangular cell, and their files."""
from dataclasses import dataclass

import numpy as np

# The regions of the boundary. Those of the cells count from 1.
LEFT, RIGHT, BOTTOM, TOP, WALLS = 101, 102, 103, 104, 105
SIDES = ((LEFT, RIGHT), (BOTTOM, TOP))


@dataclass(frozen=True)
class Mesh:
    points: np.ndarray  # a row for each node
    cells: list         # of (region, nodes)
    facets: list        # likewise. Opposite sides list theirs in the same order, and with ascending nodes

    @property
    def dimension(self):
        return self.points.shape[1]

    def side(self, region):
        return [nodes for own, nodes in self.facets if own == region]

    def text(self, unit):
        gmsh_type = {1: 15, 2: 1, 3: 2}
        points = np.pad(self.points * unit, ((0, 0), (0, 3 - self.dimension)))
        nodes = [" ".join(map(repr, [k, *point])) for k, point in enumerate(points.tolist(), 1)]
        elements = [" ".join(map(str, [k, gmsh_type[len(own)], 2, region, region, *(node + 1 for node in own)]))
                    for k, (region, own) in enumerate(self.facets + self.cells, 1)]
        return "\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes, "$EndNodes",
                          "$Elements", str(len(elements)), *elements, "$EndElements", ""])


def stack(layers, walls=()):
    """`layers` holds the widths of each layer's cells. A wall stands behind each layer whose index is in `walls`."""
    regions = [region for region, widths in enumerate(layers, 1) for _ in widths]
    ends = np.cumsum([len(widths) for widths in layers]).tolist()
    return Mesh(np.cumsum(np.concatenate([[0], *layers]))[:, None],
                [(region, (k, k + 1)) for k, region in enumerate(regions)],
                [(LEFT, (0,)), (RIGHT, (ends[-1],))] + [(WALLS, (ends[k],)) for k in walls])


def rectangle(xs, ys, region_of, shake):
    """Triangles on a grid. `region_of(i, j)` names each square, and `shake()` moves an inner node, in cells.

    The diagonals alternate, so an even grid has all the symmetries of its outline.
    """
    nx, ny = len(xs) - 1, len(ys) - 1
    node = np.arange((nx + 1) * (ny + 1)).reshape(ny + 1, nx + 1).T.tolist()
    points = np.array([(x, y) for y in ys for x in xs])
    cells = []
    for i in range(nx):
        for j in range(ny):
            if i and j:
                points[node[i][j]] += shake() * min(np.diff(xs)), shake() * min(np.diff(ys))
            a, b, c, d = node[i][j], node[i + 1][j], node[i + 1][j + 1], node[i][j + 1]
            halves = [(a, b, c), (a, c, d)] if (i + j) % 2 else [(a, b, d), (b, c, d)]
            cells += [(region_of(i, j), half) for half in halves]
    facets = [(side, (node[i][j], node[i][j + 1])) for side, i in ((LEFT, 0), (RIGHT, nx)) for j in range(ny)]
    facets += [(side, (node[i][j], node[i + 1][j])) for side, j in ((BOTTOM, 0), (TOP, ny)) for i in range(nx)]
    return Mesh(points, cells, facets)
