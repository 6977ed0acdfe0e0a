#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <random>
#include <utility>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Space/Entities.h"
#include "Kernel/Space/LocalBasis.h"

namespace resona::spaces {

/// The regions of `grid`: its halves on either side of x = 1/2, its sides, and the plane between the halves.
enum Tag { Near = 1, Far, LowX = 10, HighX, LowY, HighY, LowZ, HighZ, Middle };

inline Group group(std::vector<int> tags, GroupKind kind = GroupKind::Region) {
  std::sort(tags.begin(), tags.end());
  return {.kind = kind, .regions = {.tags = std::move(tags)}};
}

inline Group all(GroupKind kind = GroupKind::Region) {
  return {.kind = kind, .regions = {.all = true}};
}

inline Group with(Group base, GroupQualifier qualifier, const Group& other) {
  base.clauses.push_back({qualifier, std::make_shared<Group>(other)});
  return base;
}

inline void add_cell(Mesh& mesh, int region, CellShape shape, const std::vector<Index>& nodes) {
  const Index tag = mesh.cell_count() + 1;
  auto block = std::find_if(mesh.blocks.begin(), mesh.blocks.end(), [&](auto& b) { return b.region == region; });
  if (block == mesh.blocks.end()) block = mesh.blocks.insert(block, {region, {shape}, static_cast<int>(nodes.size())});
  block->nodes.insert(block->nodes.end(), nodes.begin(), nodes.end());
  block->tags.push_back(tag);
  block->geometric_entities.push_back(region);
  Index first = 0;
  for (CellBlock& each : mesh.blocks) each.first_cell = std::exchange(first, first + each.size());
}

/// The unit square or cube, in n^dimension boxes that are cut into simplices round their diagonals. The nodes, and
/// the vertices of each cell, are shuffled, except that the normals of `Middle` point along x.
inline Mesh grid(int dimension, int n, unsigned seed = 1) {
  std::mt19937 random(seed);
  const int layers = dimension == 3 ? n : 0;
  std::vector<Index> numbers((n + 1) * (n + 1) * (layers + 1));
  std::iota(numbers.begin(), numbers.end(), 0);
  std::shuffle(numbers.begin(), numbers.end(), random);
  Mesh mesh{.nodes = std::vector<Vec3>(numbers.size())};
  const auto node = [&](std::array<int, 3> at) {
    const Index number = numbers[(at[2] * (n + 1) + at[1]) * (n + 1) + at[0]];
    mesh.nodes[number] = Vec3{1. * at[0], 1. * at[1], 1. * at[2]} / n;
    return number;
  };
  const auto add_facet = [&](int region, std::vector<Index> nodes) {
    const auto chord = [&](int k) { return mesh.nodes[nodes[k]] - mesh.nodes[nodes[0]]; };
    std::shuffle(nodes.begin(), nodes.end(), random);
    if (region == Middle && cross(chord(1), dimension == 3 ? chord(2) : Vec3{0, 0, 1}).x < 0)
      std::swap(nodes[0], nodes[1]);
    add_cell(mesh, region, dimension == 3 ? CellShape::Triangle : CellShape::Line, nodes);
  };
  for (int box = 0; box < n * n * std::max(layers, 1); ++box) {
    const std::array<int, 3> corner{box % n, box / n % n, box / (n * n)};
    std::array axes{0, 1, 2};
    do {
      std::array<int, 3> at = corner;
      std::vector nodes{node(at)};
      for (int k = 0; k < dimension; ++k) {
        ++at[axes[k]];
        nodes.push_back(node(at));
      }
      const int first = axes[0], last = axes[dimension - 1];
      if (corner[last] == 0) add_facet(LowX + 2 * last, {nodes.begin(), nodes.end() - 1});
      if (at[first] == n) add_facet(HighX + 2 * first, {nodes.begin() + 1, nodes.end()});
      if (first == 0 && 2 * at[0] == n) add_facet(Middle, {nodes.begin() + 1, nodes.end()});
      std::shuffle(nodes.begin(), nodes.end(), random);
      add_cell(mesh, 2 * corner[0] < n ? Near : Far, dimension == 3 ? CellShape::Tetrahedron : CellShape::Triangle,
               nodes);
    } while (std::next_permutation(axes.begin(), axes.begin() + dimension));
  }
  return mesh;
}

/// A problem of one system, whose expressions are C++ functions of the position.
struct Model : ConstraintEvaluator {
  using Function = std::function<std::array<Complex, 3>(const Vec3&)>;

  explicit Model(Mesh cells, FormType type = FormType::Form0) : mesh(std::move(cells)) {
    problem.spaces.push_back({.name = "H", .type = type});
    problem.formulations.push_back({.quantities = {{.name = "u"}}});
  }

  std::vector<Complex> evaluate(const Expr& expression, int /*region*/, std::span<const Vec3> positions,
                                std::span<const Index> /*nodes*/, int components) override {
    std::vector<Complex> values;
    for (const Vec3& position : positions) {
      const auto value = functions[std::get<expr::UserCall>(expression->kind).function](position);
      values.insert(values.end(), value.begin(), value.begin() + components);
    }
    return values;
  }

  Expr scalar(const std::function<Complex(const Vec3&)>& function) {
    return define([=](const Vec3& x) { return std::array<Complex, 3>{function(x)}; });
  }
  Expr constant(Complex value) {
    return scalar([=](const Vec3&) { return value; });
  }
  Expr vector(const std::function<Vec3(const Vec3&)>& function) {
    return define([=](const Vec3& x) { return std::array<Complex, 3>{function(x).x, function(x).y, function(x).z}; });
  }
  Expr define(Function function) {
    functions.push_back(std::move(function));
    return std::make_shared<ExprNode>(ExprNode{expr::UserCall{functions.size() - 1}});
  }

  FunctionSpace& space() { return problem.spaces[0]; }
  Formulation& formulation() { return problem.formulations[0]; }

  void add_set(const std::string& function, Group entity, Group support = all()) {
    const std::string name = std::to_string(space().basis_sets.size());
    space().basis_sets.push_back({"s" + name, "c" + name, function, {}, std::move(support), std::move(entity)});
  }
  void add_term(Group domain, std::size_t trial = 0, std::size_t test = 0, bool global = false) {
    formulation().terms.push_back(
        {.global = global, .trial = FieldRef{trial}, .test = {test}, .domain = std::move(domain)});
  }
  /// On every basis set so far.
  void constrain(const ConstraintCase& definition, std::optional<GroupKind> entity_type = {}) {
    for (std::size_t set = 0; set < space().basis_sets.size(); ++set) {
      space().constraints.push_back({set, {}, entity_type, {}, problem.constraints.size()});
    }
    problem.constraints.push_back({"Sides", {definition}});
  }
  void link(int region, int reference, Complex coefficient, const std::function<Vec3(const Vec3&)>& map) {
    constrain({.type = ConstraintType::LinkCplx,
               .region = group({region}),
               .region_ref = group({reference}),
               .coefficient = constant(coefficient),
               .function = vector(map)});
  }

  DofMap number() { return {problem, system, mesh, topology, *this}; }

  /// The message with which `number` fails.
  std::string refusal() {
    try {
      return "no error, and " + std::to_string(number().unknown_count()) + " unknowns";
    } catch (const Error& error) {
      return error.what();
    }
  }

  /// The first quantity at a point of a cell.
  std::array<Complex, 3> field(const DofMap& dofs, std::span<const Complex> values, CellRef cell, const Vec3& point,
                               FieldOperator op = FieldOperator::None) {
    CellBatch batch(mesh, cell.block, {point}, {}, nullptr);
    LocalBasis basis(dofs, formulation().quantities[0], op, batch);
    batch.load({&cell.cell, 1});
    basis.load();
    std::array<Complex, 3> sum{};
    for (int k = 0; k < basis.size() * basis.components(); ++k) {
      const Index dof = basis.dofs()[k / basis.components()];
      if (dof != no_index) sum[k % basis.components()] += values[dof] * basis.values()[k];
    }
    return sum;
  }

  [[nodiscard]] std::vector<CellRef> cells(const std::vector<int>& regions) const {
    std::vector<CellRef> found;
    for (Index number = 0; number < mesh.cell_count(); ++number) {
      const CellRef cell = mesh.cell_numbered(number);
      if (std::count(regions.begin(), regions.end(), mesh.blocks[cell.block].region) > 0) found.push_back(cell);
    }
    return found;
  }

  Mesh mesh;
  Topology topology{mesh};
  Entities entities{mesh, topology};
  Problem problem;
  SystemDefinition system{.name = "A", .formulations = {0}, .complex = true};
  std::vector<Function> functions;
};

inline std::vector<Complex> random_values(Index count) {
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  std::vector<Complex> values(count);
  for (Complex& value : values) value = {normal(random), normal(random)};
  return values;
}

}  // namespace resona::spaces
