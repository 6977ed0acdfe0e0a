#include <gtest/gtest.h>

#include "Space/TestModel.h"

namespace resona::spaces {
namespace {

TEST(DofMap, HasDofsOnlyWhereTermsTestThem) {
  Model model(grid(2, 4));
  model.add_set("BF_Node", all(GroupKind::NodesOf));
  model.problem.spaces.push_back(model.space());
  model.formulation().quantities.push_back({.name = "same"});
  model.formulation().quantities.push_back({.name = "read", .space = 1});
  model.add_term(group({Near}));
  model.add_term(group({Near}), 1, 1);
  const DofMap dofs = model.number();
  EXPECT_EQ(dofs.dof_count(), 3 * 5);
  EXPECT_TRUE(dofs.holds(0));
  EXPECT_FALSE(dofs.holds(1));
  model.add_term(group({HighX}));
  EXPECT_EQ(model.number().dof_count(), 4 * 5);
  EXPECT_NE(model.number().fingerprint(), dofs.fingerprint());
}

TEST(DofMap, GivesEachDofToTheFirstCaseThatNamesIt) {
  Model model(grid(2, 2));
  model.add_set("BF_Node", all(GroupKind::NodesOf), group({Near, Far}));
  model.add_term(group({Near, Far}));
  double time = 1;
  model.constrain({.region = group({LowX}),
                   .sub_region = group({HighY}),
                   .value = model.scalar([](const Vec3& x) { return 1 + x.y; }),
                   .time_function = model.scalar([&](const Vec3&) { return time; })});
  model.constrain({.region = group({LowY}), .value = model.constant(100)});
  model.constrain({.type = ConstraintType::Init, .region = all(), .value = model.constant(7)});
  const DofMap dofs = model.number();
  ASSERT_EQ(dofs.unknown_count(), 9 - 2 - 2);
  time = 2;
  std::vector<Complex> unknowns(dofs.unknown_count());
  dofs.apply_initial_values(unknowns, 0);
  const std::vector<Complex> values = dofs.expand(unknowns, dofs.fixed_values(model));
  EXPECT_EQ(std::accumulate(values.begin(), values.end(), Complex()), 2 * (1 + 1.5) + 2 * 100 + 5 * 7);
}

TEST(DofMap, NumbersNeighboursClosely) {
  constexpr int n = 32;
  Model model(grid(2, n));
  model.add_set("BF_Node", all(GroupKind::NodesOf));
  model.add_term(group({Near, Far}));
  const DofMap dofs = model.number();
  std::vector<Index> spreads;
  for (const CellRef cell : model.cells({Near, Far})) {
    CellBatch batch(model.mesh, cell.block, {Vec3{}}, {}, nullptr);
    LocalBasis basis(dofs, model.formulation().quantities[0], FieldOperator::None, batch);
    batch.load({&cell.cell, 1});
    basis.load();
    const std::span<const Index> local = basis.dofs();
    spreads.push_back(std::max({local[0], local[1], local[2]}) - std::min({local[0], local[1], local[2]}));
  }
  std::sort(spreads.begin(), spreads.end());
  EXPECT_LT(spreads[spreads.size() / 2], n / 2);  // row by row, it would be n
}

TEST(DofMap, WaitsForAResolution) {
  Model model(grid(2, 2));
  model.add_set("BF_Node", all(GroupKind::NodesOf));
  model.add_term(group({Near, Far}));
  model.constrain({.type = ConstraintType::AssignFromResolution, .region = group({LowX}), .resolution = "First"});
  model.problem.resolutions.push_back({.name = "First", .systems = {model.system}});
  const DofMap first(model.problem, model.problem.resolutions[0].systems[0], model.mesh, model.topology, model);
  DofMap second = model.number();
  EXPECT_EQ(first.unknown_count(), 9);
  EXPECT_EQ(second.unknown_count(), 6);
  EXPECT_EQ(second.awaited_cases().size(), 1);
  EXPECT_THROW(std::ignore = second.fixed_values(model), Error);

  const std::vector<Complex> source = random_values(first.dof_count());
  second.take_solution(first, source);
  EXPECT_TRUE(second.awaited_cases().empty());
  const std::vector<Complex> copy = second.expand(second.unknowns_from(first, source), second.fixed_values(model));
  for (const CellRef cell : model.cells({Near, Far})) {
    EXPECT_EQ(model.field(second, copy, cell, {.2, .3}), model.field(first, source, cell, {.2, .3}));
  }
}

TEST(DofMap, RefusesFunctionsOnTheWrongEntities) {
  Model model(grid(2, 1));
  model.add_set("BF_Node_2E", all(GroupKind::NodesOf));
  model.add_term(all());
  EXPECT_NE(model.refusal().find("BF_Node_2E belong to edges, but its Entity names nodes"), std::string::npos);
}

TEST(LocalBasis, SumsTheNodesOfAnElectrode) {
  Model model(grid(2, 2));
  model.add_set("BF_Node", with(all(GroupKind::NodesOf), GroupQualifier::Not, group({LowX, HighX})));
  model.add_set("BF_GroupOfNodes", group({LowX, HighX}, GroupKind::GroupsOfNodesOf));
  model.add_term(group({Near, Far}));
  const DofMap dofs = model.number();
  ASSERT_EQ(dofs.dof_count(), 3 + 2);
  const std::vector<Complex> values{.5, .5, .5, 0, 1};  // u = x, for global dofs come last
  for (const CellRef cell : model.cells({Near, Far})) {
    EXPECT_NEAR(model.field(dofs, values, cell, {1. / 3, 1. / 3})[0].real(), model.entities.centre(cell).x, 1e-14);
    EXPECT_NEAR(model.field(dofs, values, cell, {.1, .2}, FieldOperator::D)[0].real(), 1, 1e-14);
  }
}

TEST(LocalBasis, SumsEdgesIntoTheGradientOfALayer) {
  Model model(grid(3, 2), FormType::Form1);
  const Group layer =
      with(group({Near, Far}, GroupKind::ElementsOf), GroupQualifier::OnPositiveSideOf, group({Middle}));
  model.add_set("BF_GroupOfEdges", with(group({Middle}, GroupKind::GroupsOfEdgesOf), GroupQualifier::InSupport, layer));
  model.add_term(group({Near, Far}));
  const DofMap dofs = model.number();
  ASSERT_EQ(dofs.dof_count(), 1);
  for (const CellRef cell : model.cells({Near, Far})) {
    const auto h = model.field(dofs, std::vector<Complex>{1}, cell, {.1, .2, .3});
    const double expected = model.entities.centre(cell).x > .5 ? -2 : 0;
    EXPECT_LT(std::abs(h[0] - expected) + std::abs(h[1]) + std::abs(h[2]), 1e-13);
  }
}

TEST(LocalBasis, SumsTheEdgesOnANodeIntoAGradient) {
  Model model(grid(3, 2), FormType::Form1);
  model.add_set("BF_GroupOfEdges", all(GroupKind::GroupsOfEdgesOnNodesOf));
  model.add_term(group({Near, Far}));
  Model potential(grid(3, 2));
  potential.add_set("BF_Node", all(GroupKind::NodesOf));
  potential.add_term(group({Near, Far}));
  const DofMap sums = model.number(), nodal = potential.number();
  const std::vector<Complex> values = random_values(nodal.dof_count());
  ASSERT_EQ(sums.dof_count(), nodal.dof_count());
  for (const CellRef cell : model.cells({Near, Far})) {
    const auto h = model.field(sums, values, cell, {.1, .2, .3});
    const auto gradient = potential.field(nodal, values, cell, {.1, .2, .3}, FieldOperator::D);
    for (int axis = 0; axis < 3; ++axis) EXPECT_LT(std::abs(h[axis] - gradient[axis]), 1e-13);
  }
}

TEST(LocalBasis, TakesAGlobalFunctionFromASolution) {
  Model source(grid(2, 2));
  source.add_set("BF_Node", all(GroupKind::NodesOf));
  source.add_term(group({Near, Far}));
  const DofMap solved = source.number();
  const std::vector<Complex> solution = random_values(solved.dof_count());

  Model model(grid(2, 2));
  model.add_set("BF_Global", group({LowX}, GroupKind::Global));
  model.space().basis_sets[0].global_functions = {{.region = LowX}};
  model.add_term(group({Near, Far}));
  DofMap dofs = model.number();
  ASSERT_EQ(dofs.awaited_functions().size(), 1);
  dofs.take_function(*dofs.awaited_functions()[0], solved, solution);
  for (const CellRef cell : model.cells({Near, Far})) {
    EXPECT_NEAR(model.field(dofs, std::vector<Complex>{2}, cell, {.2, .3}, FieldOperator::D)[1].real(),
                2 * source.field(solved, solution, cell, {.2, .3}, FieldOperator::D)[1].real(), 1e-13);
  }
}

TEST(GlobalQuantity, LendsTheEquationOfAFixedPotentialToItsFlux) {
  constexpr int without_cells = 77;
  Model model(grid(2, 1), FormType::Scalar);
  model.add_set("BF_Region", group({without_cells}), group({without_cells}));
  model.space().global_quantities = {{"U", false, 0}, {"I", true, 0}};
  model.formulation().quantities = {{"U", 0, 0}, {"I", 0, 1}};
  model.add_term(group({without_cells}), 1, 0, true);
  EXPECT_EQ(model.number().unknown_count(), 2);
  model.constrain({.region = group({without_cells}), .value = model.constant(1)});
  const DofMap dofs = model.number();
  const Index voltage = dofs.global_dof(model.formulation().quantities[0], without_cells);
  EXPECT_EQ(dofs.unknown_count(), 1);
  EXPECT_EQ(dofs.unknown_of(voltage).index, no_index);
  EXPECT_EQ(dofs.equation_of(voltage).index, dofs.global_dof(model.formulation().quantities[1], without_cells));
  EXPECT_EQ(dofs.global_dof(model.formulation().quantities[0], Near), no_index);
}

}  // namespace
}  // namespace resona::spaces
