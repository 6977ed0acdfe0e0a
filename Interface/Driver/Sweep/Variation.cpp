#include "Interface/Driver/Sweep/Variation.h"

#include <fmt/core.h>

#include "Kernel/Base/Hasher.h"
#include "Kernel/Base/Suggestion.h"

namespace resona {
namespace {

/// The text of a geometry does not show that it overwrites a constant, but its meshes do.
bool meshes_differ(const Variation& variation, const Options& options, const Environment& environment) {
  const auto fingerprint = [&](double value) {
    Reporter quiet;
    const Options changed = with_constant(options, variation.name, value);
    return obtain_mesh(mesh_request(changed, environment.backend, {.ignore_saved_mesh = true}), quiet).fingerprint();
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

Options with_constant(Options options, const std::string& name, double value) {
  options.numbers[name] = {value};
  return options;
}

Regions pml_regions(const Problem& problem, const StudyOptions& study) {
  if (study.pml_group.empty()) return {};
  std::vector<std::string> names;
  for (const Group& group : problem.groups) {
    if (group.name == study.pml_group) return group.regions;
    names.push_back(group.name);
  }
  throw Error(
      fmt::format("-pml: the model has no group '{}'{}", study.pml_group, did_you_mean(study.pml_group, names)));
}

bool check_variation(const Variation& variation, const ParsedModel& model, const Options& options,
                     const Environment& environment) {
  const std::string& name = variation.name;
  const MeshRequest request = mesh_request(options, environment.backend, {});
  const bool shapes_geometry = geometry_depends_on(request, name);
  const bool has_fixed_mesh = !request.mesh_path.empty() && !request.mesh_path.ends_with(".geo");
  const bool remeshes = shapes_geometry && !has_fixed_mesh;
  if (!model.unused_settings.contains(name)) {
    if (shapes_geometry && has_fixed_mesh) {
      environment.reporter.warn(fmt::format("{} {}: the geometry may depend on it, but the mesh stays {}",
                                            variation.option, name, request.mesh_path));
    }
    return remeshes;
  }
  if (remeshes && meshes_differ(variation, options, environment)) return true;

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

}  // namespace resona
