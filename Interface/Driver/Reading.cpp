#include "Interface/Driver/Reading.h"

#include <fmt/core.h>

#include <algorithm>

#include "Interface/Driver/Choices.h"
#include "Kernel/Post/Inspection.h"

namespace resona {
namespace {

/// Those that have a quantity of this name, and read a formulation of the system.
std::vector<const PostProcessing*> holders_of(const std::string& name, const Problem& problem,
                                              const SystemDefinition& system) {
  std::vector<const PostProcessing*> holders;
  for (const PostProcessing& processing : problem.post_processings) {
    if (std::ranges::count(system.formulations, processing.formulation) > 0 &&
        (processing.system.empty() || processing.system == system.name) &&
        std::ranges::count(processing.quantities, name, &PostQuantity::name) > 0) {
      holders.push_back(&processing);
    }
  }
  return holders;
}

/// `{name}` in each region, with the Jacobian that the formulation has there.
PostQuantity quantity_of_field(const Formulation& formulation, std::size_t field, const Mesh& mesh) {
  const Quantity& own = formulation.quantities[field];
  PostQuantity quantity{.name = own.name, .position = own.position};
  const auto value = std::make_shared<const ExprNode>(ExprNode{expr::Field{{field}}, {}, own.position});
  std::map<int, int> dimensions;
  for (const CellBlock& block : mesh.blocks) dimensions[block.region] = dimension(block.type.shape);
  for (const std::pair<const int, int>& region : dimensions) {
    const auto term = std::ranges::find_if(
        formulation.terms, [&](const Term& t) { return !t.global && t.domain.touches(region.first, region.second); });
    quantity.terms.push_back({.value = value,
                              .domain = {.regions = {.tags = {region.first}}},
                              .jacobian = term == formulation.terms.end() ? std::nullopt : term->jacobian,
                              .position = own.position});
  }
  return quantity;
}

std::optional<PostProcessing> processing_of_field(const std::string& name, const State& state,
                                                  const SystemDefinition& system) {
  for (const std::size_t number : system.formulations) {
    const Formulation& formulation = state.problem.formulations[number];
    const auto field = std::ranges::find(formulation.quantities, name, &Quantity::name);
    if (field == formulation.quantities.end() || field->global_quantity) continue;
    return PostProcessing{name,
                          number,
                          system.name,
                          system.origins,
                          {quantity_of_field(formulation, field - formulation.quantities.begin(), state.mesh)},
                          field->position};
  }
  return {};
}

/// The solution of the context's system that goes with one of any system.
std::size_t counterpart(const PostContext& context, const SolutionPlace& place) {
  const SystemState &theirs = context.state.systems.at(place.first), &own = context.system();
  const Solution& wanted = theirs.solutions.at(place.second);
  if (&theirs == &own) return place.second;
  const auto is_same = [&](const Solution& s) {
    return s.is_mode == wanted.is_mode && s.step == wanted.step && s.time == wanted.time &&
           s.time_imag == wanted.time_imag && s.frequency == wanted.frequency;
  };
  if (std::ranges::count_if(own.solutions, is_same) == 1)
    return std::ranges::find_if(own.solutions, is_same) - own.solutions.begin();
  if (own.solutions.size() == 1 && theirs.solutions.size() == 1 && own.solutions[0].is_mode == wanted.is_mode) return 0;
  throw Error(context.processing.position,
              fmt::format("'{}' reads system '{}', which has no counterpart of this solution of system '{}'",
                          context.processing.name, own.definition->name, theirs.definition->name));
}

}  // namespace

Reading::Reading(State& state, const Resolution& resolution, const std::string& name,
                 const std::string& post_processing, std::span<const SolutionPlace> places) {
  const Problem& problem = state.problem;
  std::string holder = post_processing;
  // The system of the solutions comes first, and then the others.
  std::vector<const SystemDefinition*> systems;
  if (!places.empty()) systems.push_back(state.systems.at(places.front().first).definition);
  for (const SystemDefinition& system : resolution.systems) systems.push_back(&system);
  for (const SystemDefinition* system : systems) {
    if (!holder.empty() || of_field_) break;
    const std::vector<const PostProcessing*> holders = holders_of(name, problem, *system);
    if (holders.empty()) {
      of_field_ = processing_of_field(name, state, *system);
    } else if (holders.size() == 1 && !places.empty()) {
      holder = holders.front()->name;
    } else {
      break;
    }
  }
  const auto [processing, quantity] =
      of_field_ ? std::pair<const PostProcessing*, const PostQuantity*>(&*of_field_, &of_field_->quantities.front())
                : choose_quantity(problem, resolution, name, holder);
  if (processing->unsupported) throw Error(*processing->unsupported);
  if (quantity->unsupported) throw Error(*quantity->unsupported);
  quantity_ = quantity;
  context_ = std::make_unique<PostContext>(make_post_context(state, *processing));
  // Where several systems solve one formulation, and the text names none, that of the solutions is meant.
  if (!places.empty() && processing->system.empty() &&
      std::ranges::count(systems.front()->formulations, processing->formulation) > 0) {
    context_->scope.system = places.front().first;
  }

  if (context_->system().solutions.empty()) {
    if (needs_solution(problem, *quantity)) {
      throw Error(fmt::format("the system '{}' has no solution, so '{}' has no values",
                              context_->system().definition->name, name));
    }
    steps_.assign(std::max<std::size_t>(places.size(), 1), context_->present());
    return;
  }
  const std::vector<Step> all = select_steps(*context_, {}, quantity->position);
  if (places.empty()) steps_ = all;
  for (const SolutionPlace& place : places) steps_.push_back(all[counterpart(*context_, place)]);
}

}  // namespace resona
