#include "Interface/Meshing/MeshSource.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "Interface/Formats/Msh/MshReader.h"
#include "Interface/Meshing/GeoSurvey.h"
#include "Interface/Meshing/MeshCache.h"
#include "Interface/Meshing/MesherProcess.h"
#include "Kernel/Base/Extension.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

namespace fs = std::filesystem;

bool is_geometry(const fs::path& path) {
  return has_extension(path.native(), ".geo");
}

std::string beside_model(const MeshRequest& request, std::string_view extension) {
  const std::string_view model = request.model_path;
  return with_extension(has_extension(model, ".pro") ? model.substr(0, model.rfind('.')) : model, extension);
}

/// The mesh file or the geometry that the request comes to.
std::string source_of(const MeshRequest& request) {
  if (!request.mesh_path.empty()) {
    const fs::path in_model_folder = fs::path(request.model_path).parent_path() / request.mesh_path;
    return !path_exists(request.mesh_path) && path_exists(in_model_folder) ? in_model_folder.string()
                                                                           : request.mesh_path;
  }
  std::string mesh = beside_model(request, ".msh"), geometry = beside_model(request, ".geo");
  if (path_exists(mesh) && !(request.ignore_saved_mesh && path_exists(geometry))) return mesh;
  if (path_exists(geometry)) return geometry;
  throw Error(
      fmt::format("there is no mesh {}, nor a geometry {} to make it from; name one with -msh", mesh, geometry));
}

/// Saved sweeps hold this hash, so it must stay the same for the same inputs.
std::uint64_t hash_of_inputs(const GeoSurvey& survey, const MeshRequest& request) {
  constexpr int format = 1;
  Hasher hasher;
  hasher.add(format).add(survey.content_hash);
  for (const auto& [name, values] : request.numbers) {
    if (survey.may_depend_on(name)) hasher.add(name).add(values);
  }
  hasher.add("strings");
  for (const auto& [name, value] : request.strings) {
    if (survey.may_depend_on(name)) hasher.add(name).add(value);
  }
  if (request.least_order > 1) hasher.add("order").add(request.least_order);
  return hasher.value();
}

GeoSurvey permitted_survey(const std::string& path, const MeshRequest& request) {
  read_bytes(path);  // names the cause if the file cannot be read, which Gmsh does not
  GeoSurvey survey = survey_geo(path, request.include_folders);
  if (survey.starts_processes && !request.allow_system) {
    throw Error(path + " has an ExternalProcess field, which runs a command; allow that with -allow_system");
  }
  return survey;
}

std::string mesh_geometry(const std::string& path, const MeshRequest& request, Reporter& reporter) {
  const GeoSurvey survey = permitted_survey(path, request);
  const MeshCache cache;
  constexpr int mesher_revision = 2;  // raise it when resona-mesher makes other meshes of the same inputs
  const std::uint64_t key = Hasher().add(mesher_revision).add(hash_of_inputs(survey, request)).value();
  if (std::optional<std::string> known = survey.inputs_known ? cache.find(key) : std::nullopt) {
    reporter.detail(fmt::format("The mesh of {} is {}", path, cache.path_of(key)));
    repeat_mesher_remarks(*known, path, reporter);
    return std::move(*known);
  }
  reporter.info("Meshing " + path);
  std::string bytes = run_mesher(path, survey, request, reporter);
  const bool edited_meanwhile = survey_geo(path, request.include_folders).content_hash != survey.content_hash;
  if (survey.inputs_known && !edited_meanwhile) cache.store(key, bytes);
  repeat_mesher_remarks(bytes, path, reporter);
  return bytes;
}

/// model.msh wins over model.geo, which is not what a user expects who has just changed the geometry.
void warn_if_stale(const std::string& mesh, const MeshRequest& request, Reporter& reporter) {
  const std::string geometry = beside_model(request, ".geo");
  if (!path_exists(geometry)) return;
  std::error_code ignored;
  if (fs::last_write_time(mesh, ignored) < fs::last_write_time(geometry, ignored)) {
    reporter.warn(fmt::format("{} is older than {}; delete it to have the geometry meshed again", mesh, geometry));
  }
  if (request.numbers.empty() && request.strings.empty()) return;
  const GeoSurvey survey = survey_geo(geometry, request.include_folders);
  const auto warn_of = [&](const std::string& name) {
    if (!survey.reaches_geometry(name)) return;
    reporter.warn(
        fmt::format("{} depends on '{}', but {} is used as it is; delete it, or give '-msh {}', to mesh "
                    "with the new value",
                    geometry, name, mesh, geometry));
  };
  for (const auto& setting : request.numbers) warn_of(setting.first);
  for (const auto& setting : request.strings) warn_of(setting.first);
}

/// The source of the request, and the bytes that rank 0 makes of it.
std::pair<std::string, std::string> on_first_rank(const MeshRequest& request,
                                                  const std::function<std::string(const std::string&)>& bytes_of) {
  std::string bytes, source;
  std::exception_ptr failure;
  if (request.rank == 0) {
    try {
      source = source_of(request);
      bytes = bytes_of(source);
    } catch (const Error& error) {
      // All ranks fail together, so that a sweep can go on to its next point.
      failure = std::current_exception();
      source.clear();
      bytes = error.diagnostic().message;
    }
  }
  if (request.broadcast) {
    request.broadcast(source);
    request.broadcast(bytes);
  }
  if (failure) std::rethrow_exception(failure);
  if (source.empty()) throw Error(bytes);
  return {std::move(source), std::move(bytes)};
}

}  // namespace

Mesh obtain_mesh(const MeshRequest& request, Reporter& reporter) {
  return obtain_fitted_mesh(request, reporter).mesh;
}

FittedMesh obtain_fitted_mesh(const MeshRequest& request, Reporter& reporter) {
  const Stage stage(reporter, "mesh");
  const auto [source, bytes] = on_first_rank(request, [&](const std::string& path) {
    if (is_geometry(path)) return mesh_geometry(path, request, reporter);
    std::string content = read_bytes(path);
    if (request.mesh_path.empty()) warn_if_stale(path, request, reporter);
    return content;
  });
  if (request.least_order > 1 && is_geometry(source)) return read_fitted_msh(bytes, source, request.scaling, &reporter);
  return {read_msh(bytes, source, request.scaling, &reporter)};
}

std::string ask_mesher(const MesherTask& task, const MeshRequest& request, Reporter& reporter) {
  const Stage stage(reporter, "mesh");
  const auto ask = [&](const std::string& path) {
    const GeoSurvey survey = permitted_survey(path, request);
    Reporter quiet;  // the script has had its say when it was meshed
    return run_mesher(path, survey, request, quiet, task);
  };
  return on_first_rank(request, ask).second;
}

std::string geometry_of(const MeshRequest& request) {
  return is_geometry(request.mesh_path) ? source_of(request) : beside_model(request, ".geo");
}

bool geometry_depends_on(const MeshRequest& request, const std::string& constant) {
  const std::string geometry = geometry_of(request);
  return path_exists(geometry) && survey_geo(geometry, request.include_folders).may_depend_on(constant);
}

bool may_give_other_mesh(const MeshRequest& before, const MeshRequest& after) {
  if (before.model_path != after.model_path || before.mesh_path != after.mesh_path || before.scaling != after.scaling ||
      before.ignore_saved_mesh != after.ignore_saved_mesh ||
      std::max(before.least_order, 1) != std::max(after.least_order, 1)) {
    return true;
  }
  const auto has_change = [&](const auto& these, const auto& those) {
    return std::ranges::any_of(these, [&](const auto& constant) {
      const auto other = those.find(constant.first);
      return (other == those.end() || other->second != constant.second) && geometry_depends_on(after, constant.first);
    });
  };
  return has_change(before.numbers, after.numbers) || has_change(after.numbers, before.numbers) ||
         has_change(before.strings, after.strings) || has_change(after.strings, before.strings);
}

std::uint64_t mesh_inputs_fingerprint(const MeshRequest& request) {
  const std::string source = source_of(request);
  Hasher hasher;
  hasher.add(request.scaling);
  return (is_geometry(source) ? hasher.add(hash_of_inputs(survey_geo(source, request.include_folders), request))
                              : hasher.add(read_bytes(source)))
      .value();
}

}  // namespace resona
