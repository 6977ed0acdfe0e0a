#include <gtest/gtest.h>

#include <numbers>

#include "Kernel/Space/CellSet.h"
#include "Kernel/Space/MovingBandMesher.h"
#include "Kernel/Space/Network.h"
#include "Kernel/Space/Trees.h"
#include "Space/TestModel.h"

namespace resona::spaces {
namespace {

TEST(CellSet, SelectsTheLayersAlongACut) {
  for (const int dimension : {2, 3}) {
    const Model model(grid(dimension, 4));
    const auto select = [&](GroupQualifier qualifier) {
      const Group cells = with(group({Near, Far}, GroupKind::ElementsOf), qualifier, group({Middle}));
      return CellSet(cells, model.mesh, model.topology);
    };
    const CellSet touching = select(GroupQualifier::OnOneSideOf), apart = select(GroupQualifier::DisjointOf);
    const CellSet ahead = select(GroupQualifier::OnPositiveSideOf), behind = select(GroupQualifier::OnNegativeSideOf);
    const CellSet bounded = select(GroupQualifier::ConnectedTo);
    std::size_t bounded_count = 0;
    for (const CellRef cell : model.cells({Near, Far})) {
      const double x = model.entities.centre(cell).x - .5;
      EXPECT_EQ(touching.contains(cell.block, cell.cell), std::abs(x) < .25);
      EXPECT_EQ(apart.contains(cell.block, cell.cell), std::abs(x) > .25);
      EXPECT_EQ(ahead.contains(cell.block, cell.cell), x > 0 && x < .25);
      EXPECT_EQ(behind.contains(cell.block, cell.cell), x < 0 && x > -.25);
      bounded_count += bounded.contains(cell.block, cell.cell);
    }
    EXPECT_EQ(bounded_count, 2 * model.cells({Middle}).size());
  }
}

TEST(Tree, SpansTheStartingSurfaceAndThenTheVolume) {
  const Model model(grid(3, 3));
  const TreeRequest request{group({Near, Far}), group({LowX, HighY}).regions};
  const std::vector<Index> tree = edge_tree(model.entities, request);
  std::vector<int> parts(model.mesh.nodes.size());
  std::iota(parts.begin(), parts.end(), 0);
  for (const Index edge : tree) {
    const int a = parts[model.topology.edge_nodes(edge)[0]], b = parts[model.topology.edge_nodes(edge)[1]];
    ASSERT_NE(a, b) << "a loop";
    std::replace(parts.begin(), parts.end(), a, b);
  }
  EXPECT_EQ(tree.size(), parts.size() - 1);
  const std::vector<bool> on_start = model.entities.mask(EntityKind::Edge, request.start);
  EXPECT_EQ(std::count_if(tree.begin(), tree.end(), [&](Index edge) { return on_start[edge]; }), 4 * 7 - 1);

  // One face for each cell stays free, to carry the flux that gives the cell its divergence.
  const std::vector<bool> faces = model.entities.mask(EntityKind::Face, face_tree(model.entities, request));
  EXPECT_EQ(std::count(faces.begin(), faces.end(), false), model.cells({Near, Far}).size());
  for (const Index face : model.entities.list(EntityKind::Face, request.start)) EXPECT_TRUE(faces[face]);
}

TEST(Network, HasLawsThatPotentialsAndLoopCurrentsObey) {
  // A bridge, a branch that closes on itself, and a separate pair.
  const std::vector<std::array<int, 2>> ends{{1, 2}, {3, 2}, {1, 3}, {4, 2}, {3, 4}, {4, 1}, {3, 3}, {7, 8}, {7, 8}};
  const std::vector<int> currents{3, -1, 2, -2, 3, 5, 9, 4, -4};
  Constraint network;
  for (const auto& branch : ends) network.cases.push_back({.from_node = branch[0], .to_node = branch[1]});
  const std::vector<KirchhoffLaw> laws = kirchhoff_laws(network);
  ASSERT_EQ(laws.size(), ends.size());
  EXPECT_EQ(std::count_if(laws.begin(), laws.end(), [](auto& law) { return law.is_loop; }), 3 + 1 + 1);
  for (const KirchhoffLaw& law : laws) {
    int sum = 0;
    for (const KirchhoffLaw::Term& term : law.terms) {
      const auto [from, to] = ends[term.branch];
      sum += term.sign * (law.is_loop ? to * to * to - from * from * from : currents[term.branch]);
    }
    EXPECT_FALSE(law.terms.empty());
    EXPECT_EQ(sum, 0);
  }
}

/// Adds a regular polygon whose lines run this way and that.
void add_polygon(Mesh& mesh, int region, int sides, double radius, int sense) {
  const auto first = static_cast<Index>(mesh.nodes.size());
  for (int k = 0; k < sides; ++k) {
    const Complex z = std::polar(radius, sense * 2 * std::numbers::pi * k / sides);
    mesh.nodes.push_back({z.real(), z.imag()});
    const Index a = first + k, b = first + (k + 1) % sides;
    add_cell(mesh, region, CellShape::Line, k % 3 == 1 ? std::vector{b, a} : std::vector{a, b});
  }
}

TEST(MovingBand, TilesTheRingAtEveryAngle) {
  constexpr int inner = 30, outer = 37, band = 5;
  for (const int sense : {1, -1}) {
    Mesh mesh;
    add_polygon(mesh, Near, inner, 1, 1);
    add_polygon(mesh, Far, outer, 1.1, sense);
    Group definition = group({band}, GroupKind::MovingBand2D);
    definition.band = std::make_shared<MovingBand>(MovingBand{group({Near}).regions, group({Far}).regions});
    MovingBandMesher mesher(definition, mesh);
    const auto polygon = [](int sides, double r) { return sides * r * r * std::sin(2 * std::numbers::pi / sides) / 2; };
    for (int step = 0; step < 40; ++step) {
      mesher.remesh(mesh);
      ASSERT_EQ(mesh.blocks.size(), 3);
      ASSERT_EQ(mesh.blocks[2].size(), inner + outer);
      double area = 0;
      for (Index cell = 0; cell < inner + outer; ++cell) {
        const auto corner = [&](int k) { return mesh.nodes[mesh.blocks[2].nodes_of(cell)[k]]; };
        area += length(cross(corner(1) - corner(0), corner(2) - corner(0))) / 2;
      }
      EXPECT_NEAR(area, polygon(outer, 1.1) - polygon(inner, 1), 1e-13);
      for (Vec3& node : std::span(mesh.nodes).first(inner)) {
        const Complex z = Complex(node.x, node.y) * std::polar(1., .19);
        node = {z.real(), z.imag()};
      }
    }
  }
}

}  // namespace
}  // namespace resona::spaces
