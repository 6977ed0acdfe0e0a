#include "Interface/Driver/Results.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <set>

#include "Interface/Driver/Choices.h"
#include "Interface/Driver/Job.h"
#include "Interface/Driver/Modes/ModeLog.h"
#include "Kernel/Post/Inspection.h"
#include "Kernel/Space/CellSet.h"

namespace resona {

Results::Results(std::shared_ptr<Job> job, ModeList modes, std::vector<ModeSet> searches)
    : job_(std::move(job)), modes_(std::move(modes)), searches_(std::move(searches)) {}

const SpectrumTable& Results::spectrum() const {
  return job_->figures().spectrum();
}

State& Results::state() const {
  return job_->state();
}

FieldValues Results::evaluate(const std::string& quantity, std::span<const Vec3> points,
                              const std::string& post_processing, std::span<const SolutionPlace> places) {
  const Reading reading(state(), job_->resolution(), quantity, post_processing, places);
  if (std::ranges::any_of(reading.quantity().terms, &PostTerm::integral)) {
    throw Error(reading.quantity().position, fmt::format("'{}' is an integral, and has no value at a point", quantity));
  }
  FieldValues field{.steps = reading.steps(), .is_complex = reading.context().is_complex()};
  field.values.steps = field.steps.size();
  if (points.empty()) return field;

  QuantityEvaluator evaluator(reading.context(), reading.quantity(), field.steps);
  const Probed probed = probe(evaluator, locators_.get(state().mesh, {}), points);
  state().flush_warnings();
  field.values = probed.gather(0, points.size());
  for (std::size_t point = 0; point < points.size(); ++point) {
    field.inside.push_back(probed.points[point].cell.block != no_index);
    if (field.inside.back()) continue;
    constexpr double none = std::numeric_limits<double>::quiet_NaN();
    std::fill_n(field.values.at(point), field.values.point_size(), Complex(none, none));
  }
  return field;
}

FieldValues Results::evaluate_globally(const std::string& quantity, const std::string& post_processing,
                                       std::span<const SolutionPlace> places) {
  const Reading reading(state(), job_->resolution(), quantity, post_processing, places);
  const PostQuantity& chosen = reading.quantity();
  std::set<int> regions;
  for (const PostTerm& term : chosen.terms) {
    if (!term.integral && !is_global(*reading.context().scope.formulation, term)) {
      throw Error(term.position, fmt::format("'{}' varies from place to place, so it needs points", quantity));
    }
    for (const int region : region_tags(term.domain.regions, state().mesh)) regions.insert(region);
  }
  // Integrals add up over their regions. A global quantity, such as a voltage, belongs to one.
  std::optional<int> region;
  if (!std::ranges::all_of(chosen.terms, &PostTerm::integral)) {
    if (regions.size() != 1) {
      throw Error(chosen.position,
                  fmt::format("'{}' has a value for each of {} regions: give each a quantity of its own", quantity,
                              regions.size()));
    }
    region = *regions.begin();
  }
  FieldValues field{.steps = reading.steps(), .inside = {true}, .is_complex = reading.context().is_complex()};
  field.values = QuantityEvaluator(reading.context(), reading.quantity(), field.steps).on_region(region);
  state().flush_warnings();
  return field;
}

std::vector<std::optional<int>> Results::regions_at(std::span<const Vec3> points) {
  const Mesh& mesh = state().mesh;
  const PointLocator& locator = locators_.get(mesh, mesh.dimension());
  std::vector<std::optional<int>> regions;
  for (const Vec3& point : points) {
    const std::optional<Location> found = locator.locate(point);
    regions.push_back(found ? std::optional(mesh.blocks[found->cell.block].region) : std::nullopt);
  }
  return regions;
}

void Results::redirect(OutputSettings settings) {
  job_->files() = OutputFiles(std::move(settings));
}

void Results::run_post_operation(const std::string& name) {
  const PostOperation& operation =
      *choose_post_operations(state().problem, {name}, &job_->resolution(), job_->context().server).front();
  job_->check(operation);
  job_->run(operation);
  state().flush_warnings();
  job_->figures().add_to(modes_.modes);
  log_figures(modes_, job_->figures(), job_->context().reporter);
}

const DofMap& Assembly::numbering() const {
  return *job_->state().systems[pending_.system].dofs;
}

}  // namespace resona
