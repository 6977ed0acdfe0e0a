#include "Interface/Driver/Modes/Variation.h"

#include <fmt/core.h>

#include "Kernel/Base/Extension.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Base/Suggestion.h"

namespace resona {
namespace {

/// The text of a geometry does not show that it overwrites a constant, but its meshes do.
bool meshes_differ(const Variation& variation, const ModelSettings& settings, const Context& context) {
  const auto fingerprint = [&](double value) {
    Reporter quiet;
    MeshRequest request = mesh_request(settings.with(variation.name, value), context);
    request.ignore_saved_mesh = true;
    return obtain_mesh(request, quiet).fingerprint();
  };
  try {
    return variation.one == variation.other || fingerprint(variation.one) != fingerprint(variation.other);
  } catch (const Error&) {
    return true;  // that point will report it
  }
}

}  // namespace

std::optional<Parameter> FrozenServer::find(const std::string& name, bool is_string) {
  if (live_) {
    if (const std::optional<Parameter> found = live_->find(name, is_string)) answers_[name] = *found;
  }
  const auto known = answers_.find(name);
  return known != answers_.end() && known->second.is_string == is_string ? std::optional(known->second) : std::nullopt;
}

Parameter FrozenServer::exchange(Parameter local) {
  if (live_) {
    action_ = live_->action();
    Parameter answer = live_->exchange(local);
    if (answer.numbers != local.numbers || answer.strings != local.strings) answers_[local.name] = answer;
    return answer;
  }
  const auto known = answers_.find(local.name);
  return known == answers_.end() || local.read_only ? local : known->second;
}

std::uint64_t FrozenServer::fingerprint() const {
  Hasher hasher;
  for (const auto& [name, answer] : answers_) {
    hasher.add(name).add(answer.numbers);
    for (const std::string& text : answer.strings) hasher.add(text);
  }
  return hasher.value();
}

Regions pml_regions(const Problem& problem, const std::string& group_name) {
  if (group_name.empty()) return {};
  std::vector<std::string> names;
  for (const Group& group : problem.groups) {
    if (group.name == group_name) return group.regions;
    names.push_back(group.name);
  }
  throw Error(fmt::format("-pml: the model has no group '{}'{}", group_name, did_you_mean(group_name, names)));
}

bool check_variation(const Variation& variation, const ParsedModel& model, const ModelSettings& settings,
                     const Context& context) {
  const std::string& name = variation.name;
  const MeshRequest request = mesh_request(settings, context);
  const bool shapes_geometry = geometry_depends_on(request, name);
  const bool has_fixed_mesh = !request.mesh_path.empty() && !has_extension(request.mesh_path, ".geo");
  const bool remeshes = shapes_geometry && !has_fixed_mesh;
  if (!model.unused_settings.contains(name)) {
    if (shapes_geometry && has_fixed_mesh) {
      context.reporter.warn(fmt::format("{} {}: the geometry may depend on it, but the mesh stays {}", variation.option,
                                        name, request.mesh_path));
    }
    return remeshes;
  }
  if (remeshes && meshes_differ(variation, settings, context)) return true;

  std::vector<std::string> known;
  for (const auto& constant : model.problem.numbers) {
    if (constant.first != name) known.push_back(constant.first);
  }
  const std::string cause =
      shapes_geometry && has_fixed_mesh
          ? "only the geometry can use it, and the mesh is " + request.mesh_path
          : "the model never reads it, or assigns it first; declare it with DefineConstant" + did_you_mean(name, known);
  throw Error(fmt::format("{} {} would change nothing: {}", variation.option, name, cause));
}

StabilityPlan plan_stability(const Stability& stability, const ParsedModel& model, const ModelSettings& settings,
                             const Context& context) {
  const auto usual = model.problem.numbers.find(stability.name);
  const bool is_known = usual != model.problem.numbers.end() && usual->second.size() == 1;
  const double before = is_known ? usual->second[0] : stability.value;
  if (is_known && before == stability.value) {
    throw Error(fmt::format("-stability {} would change nothing: it is {} already", stability.name, before));
  }
  const ParsedModel changed = parse_quietly(settings.with(stability.name, stability.value), context);
  return {check_variation({"-stability", stability.name, before, stability.value}, changed, settings, context),
          changed.input_hash};
}

}  // namespace resona
