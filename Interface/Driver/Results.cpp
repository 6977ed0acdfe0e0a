#include "Interface/Driver/Results.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "Interface/Driver/Choices.h"
#include "Interface/Driver/Job.h"
#include "Interface/Driver/Modes/ModeLog.h"
#include "Kernel/Post/Inspection.h"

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
                              const std::string& post_processing) {
  const auto [processing, chosen] = choose_quantity(state().problem, job_->resolution(), quantity, post_processing);
  if (chosen->unsupported) throw Error(*chosen->unsupported);
  if (std::ranges::any_of(chosen->terms, &PostTerm::integral)) {
    throw Error(chosen->position, fmt::format("'{}' is an integral, and has no value at a point", quantity));
  }
  const PostContext context = make_post_context(state(), *processing);
  FieldValues field{select_steps(context, {}, chosen->position)};
  if (field.steps.empty()) {
    if (needs_solution(state().problem, *chosen)) {
      throw Error(fmt::format("the system '{}' has no solution, so '{}' has no values",
                              context.system().definition->name, quantity));
    }
    field.steps = {context.present()};
  }
  field.values.steps = field.steps.size();
  if (points.empty()) return field;

  QuantityEvaluator evaluator(context, *chosen, field.steps);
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

void Results::run_post_operation(const std::string& name) {
  const PostOperation& operation =
      *choose_post_operations(state().problem, {name}, &job_->resolution(), job_->context().server).front();
  job_->check(operation);
  job_->run(operation);
  job_->figures().add_to(modes_.modes);
  log_figures(modes_, job_->figures(), job_->context().reporter);
}

const DofMap& Assembly::numbering() const {
  return *job_->state().systems[pending_.system].dofs;
}

}  // namespace resona
