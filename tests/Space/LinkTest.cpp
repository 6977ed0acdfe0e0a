#include <gtest/gtest.h>

#include "Space/TestModel.h"

namespace resona::spaces {
namespace {

using Map = std::function<Vec3(const Vec3&)>;

Map shift(int axis, double length = -1) {
  return [=](Vec3 x) {
    x[axis] += length;
    return x;
  };
}

/// A space whose functions depend on the directions of edges and on the orders of the corners of faces.
void add_edge_sets(Model& model) {
  for (const char* name : {"BF_Edge", "BF_Edge_2E", "BF_Edge_4E"}) model.add_set(name, all(GroupKind::EdgesOf));
  for (const char* name : {"BF_Edge_3F_a", "BF_Edge_3F_b"}) model.add_set(name, all(GroupKind::FacetsOf));
  model.add_term(group({Near, Far}));
}

void add_node_sets(Model& model) {
  model.add_set("BF_Node", all(GroupKind::NodesOf));
  for (const char* name : {"BF_Node_2E", "BF_Node_3E"}) model.add_set(name, all(GroupKind::EdgesOf));
  model.add_set("BF_Node_3F", all(GroupKind::FacetsOf));
  model.add_term(group({Near, Far}));
}

/// The value, or the component along `direction`, at a point of a side, as the tetrahedron behind it gives it.
Complex trace(Model& model, const DofMap& dofs, const std::vector<Complex>& values, const Vec3& point,
              const Vec3& direction) {
  for (const CellRef cell : model.cells({Near, Far})) {
    const auto nodes = model.mesh.blocks[cell.block].nodes_of(cell.cell);
    const Vec3 origin = model.mesh.nodes[nodes[0]], x = point - origin;
    const Vec3 a = model.mesh.nodes[nodes[1]] - origin, b = model.mesh.nodes[nodes[2]] - origin,
               c = model.mesh.nodes[nodes[3]] - origin;
    const Vec3 local = Vec3{dot(x, cross(b, c)), dot(x, cross(c, a)), dot(x, cross(a, b))} / dot(a, cross(b, c));
    if (distance_outside(CellShape::Tetrahedron, local) > 1e-12) continue;
    const auto u = model.field(dofs, values, cell, local);
    return model.space().type == FormType::Form0 ? u[0] : u[0] * direction.x + u[1] * direction.y + u[2] * direction.z;
  }
  ADD_FAILURE() << "no cell holds " << to_text(point);
  return 0;
}

/// Checks, for a random member of the space, that its trace on `region` is `coefficient` times that at the image.
void expect_linked(Model& model, const DofMap& dofs, int region, Complex coefficient, const Map& map) {
  const std::vector<Complex> values = dofs.expand(random_values(dofs.unknown_count()), {});
  for (const CellRef cell : model.cells({region})) {
    const auto nodes = model.mesh.blocks[cell.block].nodes_of(cell.cell);
    const auto corner = [&](int k) { return model.mesh.nodes[nodes[k]]; };
    const Vec3 point = .2 * corner(0) + .3 * corner(1) + .5 * corner(2);
    for (int k = 0; k < 2; ++k) {
      const Complex here = trace(model, dofs, values, point, corner(k) - point);
      const Complex there = trace(model, dofs, values, map(point), map(corner(k)) - map(point));
      EXPECT_GT(std::abs(here), 1e-6);
      EXPECT_LT(std::abs(here - coefficient * there), 1e-12) << "at " << to_text(point);
    }
  }
}

TEST(Link, MakesBlochFieldsInThreeDirectionsHoweverTheMeshIsNumbered) {
  for (const int n : {1, 2}) {
    for (const FormType form : {FormType::Form0, FormType::Form1}) {
      Model model(grid(3, n, n), form);
      form == FormType::Form0 ? add_node_sets(model) : add_edge_sets(model);
      const auto phase = [](int axis) { return std::polar(1., .4 + axis); };
      for (int axis = 0; axis < 3; ++axis) model.link(HighX + 2 * axis, LowX + 2 * axis, phase(axis), shift(axis));
      const DofMap dofs = model.number();
      // A torus has 1 node, 7 edges and 12 faces for each box.
      EXPECT_EQ(dofs.unknown_count(), n * n * n * (form == FormType::Form0 ? 1 + 2 * 7 + 12 : 3 * 7 + 2 * 12));
      for (int axis = 0; axis < 3; ++axis) expect_linked(model, dofs, HighX + 2 * axis, phase(axis), shift(axis));
    }
  }
}

TEST(Link, TurnsASectorAndClearsItsAxis) {
  const Map quarter_turn = [](const Vec3& x) { return Vec3{x.y, -x.x, x.z}; };
  for (const FormType form : {FormType::Form0, FormType::Form1}) {
    for (const Complex phase : {Complex(1), Complex(0, 1)}) {
      Model model(grid(3, 2), form);
      form == FormType::Form0 ? add_node_sets(model) : add_edge_sets(model);
      model.link(LowX, LowY, phase, quarter_turn);
      model.link(HighZ, LowZ, -1, shift(2));
      const DofMap dofs = model.number();
      expect_linked(model, dofs, LowX, phase, quarter_turn);
      expect_linked(model, dofs, HighZ, -1, shift(2));
    }
  }
}

TEST(Link, MayBeStatedBothWays) {
  Model model(grid(3, 2), FormType::Form1);
  add_edge_sets(model);
  const Complex phase = std::polar(1., .7);
  model.link(HighX, LowX, phase, shift(0));
  const Index once = model.number().unknown_count();
  model.link(LowX, HighX, 1. / phase, shift(0, 1));
  const DofMap dofs = model.number();
  EXPECT_EQ(dofs.unknown_count(), once);
  expect_linked(model, dofs, HighX, phase, shift(0));
}

TEST(Link, ConjugatesTestFunctionsAndFollowsFixedPartners) {
  Model model(grid(2, 1));
  model.add_set("BF_Node", all(GroupKind::NodesOf));
  model.add_term(group({Near}));
  model.link(HighX, LowX, {0, 2}, shift(0));
  model.constrain({.region = group({LowY}), .value = model.constant(3)});
  const DofMap dofs = model.number();
  ASSERT_EQ(dofs.unknown_count(), 1);
  const std::vector<Complex> fixed = dofs.fixed_values(model);
  EXPECT_EQ(std::accumulate(fixed.begin(), fixed.end(), Complex()), Complex(3, 6));
  Complex columns, rows;
  for (Index dof = 0; dof < dofs.dof_count(); ++dof) {
    if (dofs.unknown_of(dof).index == 0) columns += dofs.unknown_of(dof).weight;
    if (dofs.equation_of(dof).index == 0) rows += dofs.equation_of(dof).weight;
  }
  EXPECT_EQ(columns, Complex(1, 2));
  EXPECT_EQ(rows, Complex(1, -2));
}

TEST(Link, FollowsASlidingSurfaceWithTheSameNumbering) {
  Model model(grid(2, 4), FormType::Form1);
  model.add_set("BF_Edge", all(GroupKind::EdgesOf));
  model.add_term(group({Near, Far}));
  double slide = 0;
  model.link(HighY, LowY, 1, [&](const Vec3& x) { return Vec3{std::fmod(x.x + slide, 1), 0, 0}; });
  DofMap dofs = model.number();
  EXPECT_FALSE(dofs.update_constraints(model));
  const std::uint64_t fingerprint = dofs.fingerprint();
  slide = .25;
  EXPECT_TRUE(dofs.update_constraints(model));
  EXPECT_EQ(dofs.fingerprint(), fingerprint);
  const std::vector<Complex> values = dofs.expand(random_values(dofs.unknown_count()), {});
  std::array<std::array<Complex, 4>, 2> along;
  for (const CellRef cell : model.cells({LowY, HighY})) {
    const Vec3 centre = model.entities.centre(cell);
    along[centre.y > 0][static_cast<int>(4 * centre.x)] = model.field(dofs, values, cell, {})[0];
  }
  for (int k = 0; k < 4; ++k) EXPECT_LT(std::abs(along[1][k] - along[0][(k + 1) % 4]), 1e-12);
}

TEST(Link, NamesWhatDoesNotMatch) {
  const auto refusal = [](const char* function, GroupKind kind, const Map& map, bool complex = true) {
    Model model(grid(3, 1));
    model.system.complex = complex;
    model.add_set(function, all(kind));
    model.add_term(group({Near}));
    model.link(HighX, LowX, {0, 1}, map);
    return model.refusal();
  };
  const auto has = [](const std::string& text, const char* part) { return text.find(part) != std::string::npos; };
  const std::string short_step = refusal("BF_Node", GroupKind::NodesOf, shift(0, -.99));
  EXPECT_PRED2(has, short_step, "link 'Sides' do not match: the node at (1, ");
  EXPECT_PRED2(has, short_step, "is 0.01 away");
  const Map mirror = [](const Vec3& x) { return Vec3{0, 1 - x.y, x.z}; };
  EXPECT_PRED2(has, refusal("BF_Node_2E", GroupKind::EdgesOf, mirror),
               "(1, 0.5, 0.5) maps to (0, 0.5, 0.5), where the edge");
  EXPECT_PRED2(has, refusal("BF_Node", GroupKind::NodesOf, shift(0), false), "needs 'Type Complex'");
  EXPECT_PRED2(has, refusal("BF_Node", GroupKind::NodesOf, shift(0, NAN)), "do not match");
}

}  // namespace
}  // namespace resona::spaces
