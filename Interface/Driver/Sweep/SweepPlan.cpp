#include "Interface/Driver/Sweep/SweepPlan.h"

#include <fmt/core.h>

#include <algorithm>

#include "Interface/Driver/Choices.h"
#include "Interface/Driver/Declarations.h"
#include "Interface/Driver/Sweep/SweepValues.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Base/Text.h"
#include "Kernel/Modal/FieldSampler.h"
#include "Kernel/Modal/Kinds.h"
#include "Kernel/Modal/Sites.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona {
namespace {

struct FirstPoint {
  ModelSettings settings;  ///< of the first point that parses
  ParsedModel model;       ///< of the first that also reads the constant, if any does
};

/// Each point may take other branches and read other files. One that does not parse fails in its turn.
FirstPoint read_points(SweepPlan& plan, const Context& context, Hasher& inputs) {
  const SweepRequest& sweep = plan.request;
  std::optional<FirstPoint> first;
  plan.frozen.record(&context.server);
  for (std::size_t point = 0; point < sweep.values.size(); ++point) {
    const ModelSettings changed = plan.settings.with(sweep.constant, sweep.values[point]);
    try {
      ParsedModel parsed = parse_quietly(changed, context.with(plan.frozen));
      inputs.add(parsed.input_hash);
      if (!first) {
        first = {changed, std::move(parsed)};
      } else if (first->model.unused_settings.contains(sweep.constant)) {
        first->model = std::move(parsed);
      }
    } catch (const Error&) {
      if (!first && point + 1 == sweep.values.size()) throw;
    }
    if (first) plan.frozen.record(nullptr);
  }
  return std::move(first.value());
}

/// The points cannot see the menus of a front end, so the request names what is chosen there.
void name_choices(SolveRequest& request, const Resolution& resolution, const Problem& problem, ParameterServer& live,
                  ParameterServer& frozen) {
  if (&resolution != &choose_resolution(problem, request.resolution, frozen)) request.resolution = resolution.name;
  if (!request.post_operations || !request.post_operations->empty()) return;
  const std::vector<const PostOperation*> chosen = choose_post_operations(problem, {}, &resolution, live);
  if (chosen == choose_post_operations(problem, {}, &resolution, frozen)) return;
  if (chosen.empty()) request.post_operations.reset();
  for (const PostOperation* operation : chosen) request.post_operations->push_back(operation->name);
}

std::shared_ptr<Domain> first_domain(const SweepPlan& plan, const ParsedModel& model, const Resolution* resolution,
                                     const Context& context) {
  for (std::size_t point = 0;; ++point) {
    try {
      return load_domain(mesh_request(plan.settings_at(point), model, resolution, context), context.reporter);
    } catch (const Error&) {
      if (!plan.remeshes || point + 1 == plan.request.values.size()) throw;
    }
  }
}

void add_region(Hasher& hasher, const spectral::SearchRegion& region) {
  using namespace spectral;
  hasher.add(region.shape.index()).add(region.complement);
  std::visit(Overloaded{[&](const Polygon& polygon) { hasher.add(polygon.vertices); },
                        [&](const auto& plain) { hasher.add(std::vector{plain}); }},
             region.shape);
}

/// Adds nothing for what is left open, so a new member does not outdate the saved points of sweeps that lack it.
void add_search(Hasher& hasher, const SearchRequest& search) {
  const auto add = [&](std::string_view name, const auto& field) {
    if (field) hasher.add(name).add(*field);
  };
  hasher.add(search.further_targets);
  if (search.target) hasher.add("target").add(std::vector{*search.target});
  if (search.omega_target) hasher.add("omega_target").add(std::vector{*search.omega_target});
  if (search.omega_region) hasher.add("omega_region").add(std::vector{*search.omega_region});
  if (search.region) add_region(hasher, *search.region);
  if (!search.excluded.empty()) hasher.add("excluded").add(search.excluded);
  if (search.slepc_solver) hasher.add(search.slepc_solver->name()).add(search.slepc_solver->two_sided);
  add("count", search.count);
  add("all", search.all);
  add("tolerance", search.tolerance);
  add("max_copies", search.max_copies);
  add("basis_size", search.basis_size);
  add("max_restarts", search.max_restarts);
  add("verify", search.verify);
  if (search.left_vectors) hasher.add("left_vectors");
  if (search.near_copies > 0) hasher.add("near_copies").add(search.near_copies);
  if (search.normalise) hasher.add("normalise");
}

/// About the number of edge functions of a cell, which is more than that of any other space.
double functions_of_a_cell(CellShape shape, double degree) {
  const double in_a_cube = std::max(dimension(shape), 1) * degree * std::pow(degree + 1, dimension(shape) - 1);
  if (shape == CellShape::Tetrahedron) return degree * (degree + 2) * (degree + 3) / 2;
  return shape == CellShape::Triangle || shape == CellShape::Prism ? in_a_cube / 2 : in_a_cube;
}

/// By what elements of degree 2 have been seen to take, which is mostly fill. At a high degree the dense matrices of
/// the cells take more, in the terms, in their sum and in its factors.
double estimate_bytes(const Problem& problem, const Mesh& mesh) {
  constexpr double bytes_per_process = 100e6, bytes_per_entry = 100;
  const double bytes_per_cell = mesh.dimension() == 3 ? 200e3 : 25e3;
  double bytes = bytes_per_process;
  for (const CellBlock& block : mesh.blocks) {
    double degree = 0;
    for (const Formulation& formulation : problem.formulations) {
      degree = std::max<double>(degree, high_degree(problem, formulation, block));
    }
    const double entries = std::pow(functions_of_a_cell(block.type.shape, degree), 2);
    bytes += block.size() * (bytes_per_cell * std::max(degree * degree / 4, 1.0) + bytes_per_entry * entries);
  }
  return bytes;
}

}  // namespace

SweepPlan::SweepPlan(ModelSettings model, SweepRequest sweep, const Context& context)
    : settings(std::move(model)), request(std::move(sweep)) {
  const std::vector<double>& values = request.values;
  if (values.empty() || !std::ranges::all_of(values, [&](double value) { return std::isfinite(value - values[0]); })) {
    throw Error("a sweep needs finite values, and at least one");
  }
  Hasher inputs;
  const FirstPoint first = read_points(*this, context, inputs);
  Sorting& sorting = request.point.sorting;
  pml_regions(first.model.problem, sorting.pml_group);
  const auto [least, most] = std::ranges::minmax(values);
  remeshes = check_variation({"-sweep", request.constant, least, most}, first.model, settings, context);

  const Resolution* resolution = nullptr;
  if (!request.point.saved_choice) {
    resolution = &choose_resolution(first.model.problem, request.point.resolution, context.server);
    name_choices(request.point, *resolution, first.model.problem, context.server, frozen);
    with_declarations(request.point, *resolution);  // for its faults; each point takes its own
  }
  domain = first_domain(*this, first.model, resolution, context);
  bytes_per_point = estimate_bytes(first.model.problem, domain->mesh);
  sorting.sites = std::make_shared<SampleSites>(domain->mesh, high_degree(first.model.problem, domain->mesh));
  if (!sorting.stability.name.empty()) {
    const StabilityPlan stability =
        plan_stability(sorting.stability, first.model, first.settings, context.with(frozen));
    sorting.stability.remeshes = stability.remeshes;
    inputs.add(stability.input_hash);
  }
  model_hash = inputs.value();
}

ModelSettings SweepPlan::settings_at(std::size_t point) const {
  ModelSettings changed = settings.with(request.constant, request.values[point]);
  changed.ignore_saved_mesh = changed.ignore_saved_mesh || remeshes;
  std::string name = request.constant;
  std::ranges::replace_if(
      name, [](char c) { return c == '/' || c == '.' || c == ' '; }, '_');
  changed.files.suffix += fmt::format("_{}_{:0{}}", name, point, std::to_string(request.values.size() - 1).size());
  // As text, the fields of a sweep would take three times the room, and a good part of its time.
  changed.files.binary_results = true;
  return changed;
}

SolveRequest SweepPlan::request_at(std::size_t point) const {
  SolveRequest own = request.point;
  const std::size_t pictures = own.sorting.pictures;
  own.sorting.pictures = (point + 1) * pictures / request.values.size() - point * pictures / request.values.size();
  own.parameter = request.values[point];
  own.keeps_history = false;
  own.derivatives.allows_idle = true;  // the swept constant may switch it off at one point
  return own;
}

std::uint64_t SweepPlan::fingerprint(const Context& context) const {
  const SolveRequest& point = request.point;
  const Stability& stability = point.sorting.stability;
  const std::vector<double>& values = request.values;
  const auto count = static_cast<int>(values.size());
  Hasher hasher;
  hasher.add(model_hash).add(frozen.fingerprint()).add(domain->mesh.fingerprint());
  MeshRequest geometry = mesh_request(settings, context);
  const auto shapes = [&](const std::string& name) { return geometry_depends_on(geometry, name); };
  if (remeshes || stability.remeshes.value_or(false) || std::ranges::any_of(point.derivatives.names, shapes)) {
    geometry.ignore_saved_mesh = true;
    hasher.add(mesh_inputs_fingerprint(geometry));
  }
  for (const auto& [name, numbers] : settings.numbers) hasher.add(name).add(numbers);
  for (const auto& [name, text] : settings.strings) hasher.add(name).add(text);
  for (const std::string& word : request.backend_options) hasher.add(word);
  for (const std::string& name : point.post_operations.value_or(std::vector<std::string>())) hasher.add(name);
  for (const std::string& path : settings.view_files) hasher.add(read_bytes(path));
  hasher.add(point.resolution).add(request.solves).add(point.post_operations.has_value());
  add_search(hasher, point.search);
  if (point.stated.target) hasher.add("stated_target").add(std::vector{*point.stated.target});
  if (!point.stated.region.empty())
    hasher.add("stated_region").add(point.stated.region).add(point.stated.region_has_unit);
  if (point.accuracy.is_declined) hasher.add("no_error");
  if (point.accuracy.has_errors()) hasher.add("accuracy").add(point.accuracy.tolerance.value_or(0));
  for (const std::string& name : point.derivatives.names) hasher.add("derivative").add(name);
  if (settings.degree) hasher.add("degree").add(*settings.degree);
  hasher.add(request.constant).add(values.front()).add(values.back()).add(count);
  if (values != even_values(values.front(), values.back(), count)) hasher.add("values").add(values);
  hasher.add(point.sorting.pml_group).add(point.sorting.pml_threshold.value_or(usual_pml_threshold));
  return hasher.add(stability.name).add(stability.value).add(stability.threshold).value();
}

}  // namespace resona
