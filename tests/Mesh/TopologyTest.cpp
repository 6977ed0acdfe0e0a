#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Mesh/Partition.h"
#include "Kernel/Mesh/Topology.h"

namespace resona {
namespace {

void add_block(Mesh& mesh, int region, CellShape shape, std::vector<Index> nodes) {
  const int width = node_count({shape});
  const std::size_t count = nodes.size() / width;
  mesh.blocks.push_back({region,
                         {shape},
                         width,
                         mesh.cell_count(),
                         std::move(nodes),
                         std::vector<std::int64_t>(count),
                         std::vector<int>(count)});
}

/// n^3 cubes with shuffled node numbers: hexahedra in region 1, then prisms in region 2 in the top layer. The bottom
/// is region 3, and one of its edges region 4.
Mesh box(int n) {
  Mesh mesh;
  std::vector<Index> number((n + 1) * (n + 1) * (n + 1));
  std::iota(number.begin(), number.end(), 0);
  std::shuffle(number.begin(), number.end(), std::mt19937(1));
  mesh.nodes.resize(number.size());
  const auto at = [&](int i, int j, int k) { return number[(k * (n + 1) + j) * (n + 1) + i]; };
  std::vector<Index> hexahedra, prisms, bottom, edge;
  for (int cube = 0; cube < n * n * n; ++cube) {
    const int i = cube % n, j = cube / n % n, k = cube / (n * n);
    const Index a = at(i, j, k), b = at(i + 1, j, k), c = at(i + 1, j + 1, k), d = at(i, j + 1, k);
    const Index e = at(i, j, k + 1), f = at(i + 1, j, k + 1), g = at(i + 1, j + 1, k + 1), h = at(i, j + 1, k + 1);
    if (k < n - 1) hexahedra.insert(hexahedra.end(), {a, b, c, d, e, f, g, h});
    if (k == n - 1) prisms.insert(prisms.end(), {a, b, f, d, c, g, a, f, e, d, g, h});
    if (k == 0) bottom.insert(bottom.end(), {c, b, a, d});
    if (k == 0 && j == 0) edge.insert(edge.end(), {b, a});
  }
  add_block(mesh, 1, CellShape::Hexahedron, hexahedra);
  add_block(mesh, 2, CellShape::Prism, prisms);
  add_block(mesh, 3, CellShape::Quadrangle, bottom);
  add_block(mesh, 4, CellShape::Line, edge);
  return mesh;
}

TEST(Topology, CountsMatchEulersFormula) {
  const int n = 4;
  const Mesh mesh = box(n);
  const Topology topology(mesh);
  EXPECT_EQ(topology.edge_count(), 3 * n * (n + 1) * (n + 1) + n * (n + 1));
  const Index volumes = mesh.blocks[0].size() + mesh.blocks[1].size();
  EXPECT_EQ(std::ssize(mesh.nodes) - topology.edge_count() + topology.face_count() - volumes, 1);
}

TEST(Topology, EntitiesHaveTheNodesOfTheirCellsInCanonicalOrder) {
  const Mesh mesh = box(3);
  const Topology topology(mesh);
  for (Index number = 0; number < mesh.cell_count(); ++number) {
    const CellRef cell = mesh.cell_numbered(number);
    ASSERT_EQ(mesh.number_of(cell), number);
    const ReferenceCell& reference = reference_cell(mesh.blocks[cell.block].type.shape);
    const auto nodes = mesh.blocks[cell.block].nodes_of(cell.cell);
    for (std::size_t k = 0; k < reference.edges.size(); ++k) {
      const Index a = nodes[reference.edges[k][0]], b = nodes[reference.edges[k][1]];
      const Index edge = topology.edges_of(cell.block)[cell.cell * reference.edges.size() + k];
      EXPECT_EQ(topology.edge_nodes(edge), (std::array{std::min(a, b), std::max(a, b)}));
      EXPECT_EQ(topology.find_edge(a, b), edge);
    }
    for (std::size_t k = 0; k < reference.faces.size(); ++k) {
      const auto corners = topology.face_nodes(topology.faces_of(cell.block)[cell.cell * reference.faces.size() + k]);
      const int size = reference.faces[k].size();
      for (int c = 0; c < size; ++c) {
        EXPECT_EQ(std::count(corners.begin(), corners.end(), nodes[reference.faces[k].corners[c]]), 1);
        EXPECT_NE(topology.find_edge(corners[c], corners[(c + 1) % size]), no_index);
        EXPECT_LE(corners[0], corners[c]);
      }
      EXPECT_LT(corners[1], corners[size - 1]);
    }
  }
}

TEST(Topology, FindsTheCellThatABoundaryCellBounds) {
  const Mesh mesh = box(3);
  const Topology topology(mesh);
  EXPECT_EQ(topology.neighbour({2, 5}), (CellRef{0, 5}));
  EXPECT_EQ(topology.neighbour({2, 5}, std::array{2}).block, no_index);
  EXPECT_EQ(topology.cells_bounded_by({3, 1}), (std::vector<CellRef>{{0, 1}, {2, 1}}));
  EXPECT_EQ(topology.neighbour({3, 1}), (CellRef{0, 1}));
  EXPECT_EQ(topology.neighbour({3, 1}, std::array{3}), (CellRef{2, 1}));
}

TEST(Topology, LeavesOutBlocksThatAreAddedLater) {
  Mesh mesh = box(2);
  const Index edges = Topology(mesh).edge_count();
  const Topology topology(mesh);
  add_block(mesh, 9, CellShape::Triangle, {0, 1, 2});
  EXPECT_EQ(topology.edge_count(), edges);
  EXPECT_TRUE(topology.edges_of(4).empty());
}

TEST(Partition, BalancesTheVolumeAndKeepsBoundariesWithIt) {
  const Mesh mesh = box(8);
  const Topology topology(mesh);
  const std::vector<int> parts = partition_cells(mesh, 3);
  EXPECT_EQ(parts, partition_cells(mesh, 3));
  const Index volumes = mesh.blocks[2].first_cell;
  for (int part = 0; part < 3; ++part) {
    EXPECT_NEAR(std::count(parts.begin(), parts.begin() + volumes, part), volumes / 3.0, volumes / 30.0);
  }
  for (Index number = volumes; number < mesh.cell_count(); ++number) {
    EXPECT_EQ(parts[number], parts[mesh.number_of(topology.neighbour(mesh.cell_numbered(number)))]);
  }
}

TEST(Partition, TakesMorePartsThanCells) {
  for (const int part : partition_cells(box(2), 100)) EXPECT_TRUE(part >= 0 && part < 100);
}

}  // namespace
}  // namespace resona
