#include "Interface/Output/Columns.h"

#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Post/Sampling.h"
#include "Kernel/Post/Storage.h"

namespace resona {
namespace {

Samples sample_once(PostSession& session, const PostContext& context, const PostAction& action,
                    const std::vector<Step>& steps) {
  const auto& print = std::get<post::PrintQuantity>(action.kind);
  const PostQuantity& quantity = context.processing.quantities[print.quantity];
  QuantityEvaluator evaluator(context, quantity, steps, print.support);
  if (const auto* regions = std::get_if<post::OnRegion>(&print.place)) {
    std::vector<RegionResult> results = sample_regions(evaluator, *regions, session.locators);
    if (results.size() == 1) return std::move(results.front().values);
    throw Error(action.position,
                fmt::format("a Column takes one value, and this group has {}; for an integral over all of it write "
                            "{}[group], OnGlobal",
                            results.size(), quantity.name));
  }
  Samples values;
  sample(evaluator, print.place, action.options, session.locators, action.position, [&](Patch& patch) {
    if (patch.cells.front().block == no_index && !print.support && !context.scope.rehearsal) {
      throw Error(action.position, "the point of this Column lies outside the mesh");
    }
    values = std::move(patch.values);
  });
  return values;
}

/// [step]
std::vector<Value> column_values(PostSession& session, const PostContext& context, const PostAction& action,
                                 const std::vector<Step>& steps) {
  std::vector<Value> values;
  if (const auto* formula = std::get_if<post::PrintText>(&action.kind)) {
    for (const Step& step : steps) values.push_back(evaluate_at(context, formula->values, step).front());
    return values;
  }
  const Samples samples = sample_once(session, context, action, steps);
  for (std::size_t step = 0; step < samples.steps; ++step) values.push_back(samples.value(0, step));
  return values;
}

void store_with_solutions(PostSession& session, const PostContext& context, const PostAction& action) {
  const std::string& name = action.options.column;
  const auto warn_once = [&](const std::string& message) {
    if (session.warned.insert(&action).second) context.state.reporter.warn(action.position, message);
  };
  std::vector<Step> steps = select_steps(context, action.options.steps, action.position);
  std::erase_if(
      steps, [&](const Step& step) { return !step.is_mode && !context.system().solutions[*step.solution].frequency; });
  if (steps.empty()) {
    return warn_once(fmt::format(
        "this Print has no mode, so the column '{}' stays empty; nor has it a response at a Frequency", name));
  }

  std::vector<Value> values = column_values(session, context, action, steps);
  for (std::size_t k = 0; k < steps.size(); ++k) {
    if (action.options.real_column) {
      for (Complex& component : values.at(k).components) component = component.real();
    }
    context.state.systems[*context.scope.system].solutions[*steps[k].solution].figures[name] = values.at(k);
    session.filled.push_back({&action, *context.scope.system, *steps[k].solution, values[k]});
    // These leave a cell empty on purpose, or have none.
    if (action.options.real_column || action.options.hidden) continue;
    if (std::ranges::all_of(values[k].components, [](Complex c) { return std::isfinite(std::abs(c)); })) continue;
    warn_once(fmt::format("the column '{}' is not finite for {} {}, and stays empty there", name,
                          steps[k].is_mode ? "mode" : "a response of step", steps[k].number));
  }
}

}  // namespace

bool fill_column(PostSession& session, const PostContext& context, const PostAction& action) {
  if (context.scope.rehearsal) {
    column_values(session, context, action, {context.present()});
  } else {
    store_with_solutions(session, context, action);
  }
  const PrintOptions& options = action.options;
  const auto* text = std::get_if<post::PrintText>(&action.kind);
  return options.file.name || !options.server.name.empty() || Storage::wants_anything(options.storage) ||
         (text != nullptr && !text->text.empty());
}

}  // namespace resona
