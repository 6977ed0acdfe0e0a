#include "Interface/Driver/Inputs.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "Kernel/Base/Extension.h"
#include "Kernel/Base/Text.h"
#include "Kernel/Geometry/CellCheck.h"
#include "Kernel/Modal/ModeFields.h"

namespace resona {
namespace {

std::filesystem::path folder_of(const ModelSettings& model) {
  return std::filesystem::path(model.path).parent_path();
}

/// As "2 x 0.5", without the last axes if the mesh is flat along them.
std::string extent_of(const Mesh& mesh) {
  const Bounds box = bounding_box(mesh);
  const Vec3 size = box.high - box.low;
  if (size.z > 0) return fmt::format("{:.4g} x {:.4g} x {:.4g}", size.x, size.y, size.z);
  return size.y > 0 ? fmt::format("{:.4g} x {:.4g}", size.x, size.y) : fmt::format("{:.4g}", size.x);
}

ParsedModel parse_model(const ModelSettings& model, const Context& context, const OutputFiles& files) {
  const Stage stage(context.reporter, "parsing");
  const ParseSettings settings{
      .numbers = model.numbers,
      .strings = model.strings,
      .rank = context.backend.rank(),
      .rank_count = context.backend.rank_count(),
      .write_file = [&](const std::string& name, std::string_view text,
                        bool append) { files.write(name, text, append ? WriteMode::Append : WriteMode::Replace); },
      .create_directory = [&](const std::string& name) { files.create_directory(name); },
      .remove_file = [&](const std::string& name) { files.remove(name); },
      .rename_file = [&](const std::string& from, const std::string& to) { files.rename(from, to); },
      .include_folders = context.installation.include_folders,
      .defers_faults = true};
  ParsedModel parsed = parse_file(model.path, settings, context.reporter, context.server);
  if (model.degree) raise_degree(parsed.problem, {model.degree});
  return parsed;
}

}  // namespace

LoadedModel::LoadedModel(ModelSettings with, const Context& context)
    : settings(std::move(with)),
      files(output_files(settings, context.backend)),
      parsed(parse_model(settings, context, files)) {}

std::shared_ptr<LoadedModel> LoadedModel::raised(const DegreeChoice& choice, bool writes_files) const {
  auto copy = std::make_shared<LoadedModel>(*this);
  raise_degree(copy->parsed.problem, choice);
  if (writes_files) return copy;
  copy->settings.files.writes = false;
  copy->files = OutputFiles({folder_of(settings), settings.files.folder, settings.files.suffix, false});
  return copy;
}

const LooseCells& Domain::loose_cells() {
  if (!loose_cells_) loose_cells_.emplace(Entities{mesh, topology});
  return *loose_cells_;
}

int Domain::order() const {
  int highest = 1;
  for (const CellBlock& block : mesh.blocks) highest = std::max<int>(highest, block.type.order);
  return highest;
}

OutputFiles output_files(const ModelSettings& settings, const Backend& backend) {
  const FileSettings& files = settings.files;
  return OutputFiles({folder_of(settings), files.folder, files.suffix, files.writes && backend.rank() == 0});
}

ParsedModel parse_quietly(const ModelSettings& settings, const Context& context) {
  Reporter quiet;
  return parse_model(settings, context.with(quiet), OutputFiles({.writes = false}));
}

MeshRequest mesh_request(const ModelSettings& settings, const Context& context) {
  std::string mesh = settings.mesh;
  if (const std::string named = with_extension(settings.name, ".msh");
      mesh.empty() && !settings.name.empty() && path_exists(named)) {
    mesh = named;
  }
  const Backend& backend = context.backend;
  return {.model_path = settings.path,
          .mesh_path = mesh,
          .scaling = settings.mesh_scaling,
          .numbers = settings.numbers,
          .strings = settings.strings,
          .allow_system = settings.allow_system,
          .ignore_saved_mesh = settings.ignore_saved_mesh,
          .least_order = settings.degree.value_or(1),
          .mesher = context.installation.mesher,
          .include_folders = context.installation.include_folders,
          .rank = backend.rank(),
          .broadcast = [&backend](std::string& bytes) { backend.broadcast(bytes); }};
}

MeshRequest mesh_request(ModelSettings settings, const ParsedModel& model, const Resolution* resolution,
                         const Context& context) {
  if (settings.mesh.empty()) {
    settings.numbers.insert(model.changed_numbers.begin(), model.changed_numbers.end());
    settings.strings.insert(model.changed_strings.begin(), model.changed_strings.end());
  }
  MeshRequest request = mesh_request(settings, context);
  if (resolution) request.least_order = std::max(request.least_order, order_for_degrees(model.problem, *resolution));
  if (resolution && !resolution->systems.empty() && !resolution->systems.front().mesh.empty()) {
    request.mesh_path = folder_of(settings) / resolution->systems.front().mesh;
  }
  return request;
}

std::shared_ptr<Domain> load_domain(const MeshRequest& request, Reporter& reporter) {
  auto [cells, sides] = obtain_fitted_mesh(request, reporter);
  const Stage stage(reporter, "checks");
  CellFaults faults = check_cells(cells);
  for (const std::string& warning : faults.warnings) reporter.warn(warning);
  auto domain = std::make_shared<Domain>(std::move(cells));
  domain->unusable_regions = std::move(faults.unusable);
  domain->source = request;
  domain->curved_sides = std::move(sides);
  const Mesh& mesh = domain->mesh;
  reporter.info(fmt::format("Mesh {}: {} nodes, {} cells, extent {}", mesh.name, mesh.nodes.size(), mesh.cell_count(),
                            extent_of(mesh)));
  return domain;
}

}  // namespace resona
