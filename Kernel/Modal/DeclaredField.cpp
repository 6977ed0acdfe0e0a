#include "Kernel/Modal/DeclaredField.h"

#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Geometry/MethodChoice.h"

namespace resona {
namespace {

PostContext context_in(State& state, std::size_t system, const PostProcessing& processing) {
  return {state, processing, {system, &state.problem.formulations[processing.formulation], processing.origin_systems}};
}

std::vector<Step> steps_of(std::span<const std::size_t> solutions) {
  std::vector<Step> steps;
  for (const std::size_t solution : solutions) steps.push_back({solution});
  return steps;
}

}  // namespace

const ModeDeclarations::Field* DeclaredField::of(const State& state, std::size_t system) {
  const SystemDefinition* definition = state.systems[system].definition;
  for (const Resolution& resolution : state.problem.resolutions) {
    const auto is_it = [&](const SystemDefinition& other) { return &other == definition; };
    if (!resolution.modes || !resolution.modes->field || std::ranges::none_of(resolution.systems, is_it)) continue;
    const PostProcessing& processing = state.problem.post_processings[resolution.modes->field->post_processing];
    const auto is_held = [&](const Quantity& quantity) { return state.systems[system].dofs->holds(quantity.space); };
    const bool reads_it =
        processing.system.empty()
            ? std::ranges::any_of(state.problem.formulations[processing.formulation].quantities, is_held)
            : processing.system == definition->name;
    return reads_it ? &*resolution.modes->field : nullptr;
  }
  return nullptr;
}

const JacobianKind* DeclaredField::jacobian_in(const State& state, const ModeDeclarations::Field& field, Index block) {
  const PostProcessing& processing = state.problem.post_processings[field.post_processing];
  const PostQuantity& quantity = processing.quantities[field.quantity];
  const CellBlock& cells = state.mesh.blocks[block];
  const auto term = std::ranges::find_if(quantity.terms, [&](const PostTerm& t) { return touches(t.domain, cells); });
  if (term == quantity.terms.end() || std::ranges::any_of(quantity.terms, &PostTerm::integral)) {
    throw Error(quantity.position,
                fmt::format("'{}' is the Field of the modes, so it needs a Term in each of their regions, such as {}, "
                            "and no Integral",
                            quantity.name, cells.region));
  }
  const Formulation& formulation = state.problem.formulations[processing.formulation];
  return TermMethods{state.problem, formulation, term->jacobian, term->integration, term->position}.jacobian_in(cells);
}

DeclaredField::DeclaredField(State& state, std::size_t system, const ModeDeclarations::Field& field,
                             std::span<const std::size_t> solutions)
    : context_(context_in(state, system, state.problem.post_processings[field.post_processing])),
      quantity_(context_.processing.quantities[field.quantity]),
      evaluator_(context_, quantity_, steps_of(solutions)) {}

Samples DeclaredField::values_at(const CellBatch& batch, std::span<const Vec3> points) {
  Samples values = evaluator_.in_cells(batch.block(), points, batch.cells());
  if (values.shape.shape == Shape::Vector) return values;
  // A scalar zero is what models write for "nothing here".
  if (values.shape.shape == Shape::Scalar && std::ranges::all_of(values.data, [](Complex z) { return z == 0.0; })) {
    return {{Shape::Vector}, values.steps, std::vector<Complex>(3 * values.data.size())};
  }
  throw Error(quantity_.position, fmt::format("'{}' is the Field of the modes, so it must be a vector, and not a {}",
                                              quantity_.name, name_of(values.shape.shape)));
}

Samples DeclaredField::values(const CellBatch& batch) {
  return values_at(batch, batch.reference_points());
}

Samples DeclaredField::curls(const CellBatch& batch) {
  constexpr double step = 1e-6;  // in the reference cell
  const std::size_t count = batch.reference_points().size(), axes = dimension(batch.type().shape);
  std::vector<Vec3> points;
  for (const Vec3& point : batch.reference_points()) {
    points.push_back(point);
    for (std::size_t axis = 0; axis < axes; ++axis) points.emplace_back(point)[static_cast<int>(axis)] += step;
  }
  const Samples near = values_at(batch, points);
  Samples curls{near.shape, near.steps, std::vector<Complex>(batch.size() * near.point_size())};
  for (std::size_t p = 0; p < batch.size(); ++p) {
    for (std::size_t axis = 0; axis < axes; ++axis) {
      const Vec3 across = batch.frame(p / count, p % count).duals[axis] / step;
      for (std::size_t mode = 0; mode < near.steps; ++mode) {
        const Complex *here = near.at(p * (axes + 1), mode), *there = near.at(p * (axes + 1) + 1 + axis, mode);
        for (int c = 0; c < 3; ++c) {
          const int j = (c + 1) % 3, k = (c + 2) % 3;
          curls.at(p, mode)[c] += across[j] * (there[k] - here[k]) - across[k] * (there[j] - here[j]);
        }
      }
    }
  }
  return curls;
}

}  // namespace resona
