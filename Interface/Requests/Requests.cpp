#include "Interface/Requests/Requests.h"

#include <fmt/core.h>

#include "Interface/Driver/Sweep/SweepValues.h"
#include "Kernel/Base/SpectralUnit.h"
#include "Kernel/Base/Split.h"

namespace resona {
namespace {

// So many pictures keep a report small.
constexpr std::size_t pictures_of_a_run = 60, pictures_of_a_sweep = 240;

/// Those after the first, which the eigensolver has as an option in place of the model's.
std::vector<Complex> further_targets(const StudyOptions& study) {
  if (study.target_count == 0) return {};
  const auto end = [](const std::string& word) {
    const std::optional<Complex> point = parse_complex(word);
    if (point && std::isfinite(std::abs(*point))) return *point;
    throw Error(fmt::format("-sweep_target needs complex numbers such as 0.1+0.4i, not '{}'", word));
  };
  const Complex from = end(study.target_from), to = end(study.target_to);

  std::vector<Complex> targets;
  for (int k = 1; k < study.target_count; ++k) {
    targets.push_back(from + (to - from) * (k / (study.target_count - 1.0)));
  }
  return targets;
}

/// A number as it was typed, and the unit after it.
struct TypedValue {
  Complex number;
  std::optional<SpectralUnit> unit;
};

/// Nothing if the word does not start with a number, or goes on with what is no word.
std::optional<TypedValue> typed_value(std::string_view option, std::string_view word) {
  for (std::size_t size = word.size(); size > 0; --size) {
    const std::optional<Complex> number = parse_complex(word.substr(0, size));
    if (!number) continue;
    if (size == word.size()) return TypedValue{*number};
    const std::string_view rest = word.substr(size);
    if (rest.find_first_of("+-.,0123456789") == 0 || rest == "j") return {};
    try {
      return TypedValue{*number, unit_named(rest)};
    } catch (const Error& error) {
      throw Error(fmt::format("{} {}: {}", option, word, error.diagnostic().message));
    }
  }
  return {};
}

void read_target(const std::string& word, SolveRequest& request) {
  if (word.empty()) return;
  const std::optional<TypedValue> typed = typed_value("-target", word);
  if (!typed || !std::isfinite(std::abs(typed->number)))
    throw Error(fmt::format("-target needs a complex number such as 0.49-0.016i, not '{}'", word));
  if (!typed->unit) {
    request.search.omega_target = typed->number;
  } else if (!typed->unit->is_wavelength()) {
    request.stated.target = typed->unit->scale * typed->number;
  } else if (typed->number.imag() == 0 && typed->number.real() > 0) {
    request.stated.target = typed->unit->omega_of(typed->number.real());
  } else {
    throw Error(
        fmt::format("-target {}: a wavelength is real and positive; a complex target may be in eV or THz", word));
  }
}

/// In rad/s. A bare number takes the unit of the others, so that 450,700nm is a region.
std::vector<double> ends_in_units(const std::vector<TypedValue>& values, const std::string& word) {
  std::vector<double> ends;
  for (const TypedValue& value : values) {
    const bool is_height = ends.size() >= 2;
    const double number = value.number.real();
    if (is_height && number == 0) {
      ends.push_back(0);
      continue;
    }
    std::optional<SpectralUnit> unit = value.unit;
    for (const TypedValue& other : values) {
      if (value.unit || !other.unit) continue;
      if (unit && unit->name != other.unit->name)
        throw Error(fmt::format("-region {}: with several units, each number needs its own", word));
      unit = other.unit;
    }
    if (unit.value().is_wavelength() && is_height)
      throw Error(
          fmt::format("-region {}: the ends of Im omega need a unit such as eV or THz, or leave them out", word));
    if (unit->is_wavelength() && number <= 0) throw Error(fmt::format("-region {}: a wavelength is positive", word));
    ends.push_back(unit->omega_of(number));
  }
  if (ends[0] > ends[1]) std::swap(ends[0], ends[1]);
  return ends;
}

void read_region(const std::string& word, SolveRequest& request) {
  if (word.empty()) return;
  const Error refusal(fmt::format("-region needs RE0,RE1,IM0,IM1 with RE0 <= RE1 and IM0 <= IM1, not '{}'", word));
  std::vector<TypedValue> values;
  std::vector<double> ends;
  bool has_unit = false;
  for (const std::string& part : split_at_commas(word)) {
    const std::optional<TypedValue> end = typed_value("-region", part);
    if (!end || end->number.imag() != 0) throw Error(refusal);
    values.push_back(*end);
    ends.push_back(end->number.real());
    has_unit = has_unit || end->unit;
  }
  if (ends.size() != 2 && ends.size() != 4) throw Error(refusal);
  if (has_unit) ends = ends_in_units(values, word);
  if (ends[0] > ends[1] || (ends.size() == 4 && ends[2] > ends[3])) throw Error(refusal);
  if (has_unit || ends.size() == 2) {
    request.stated.region = ends;
    request.stated.region_has_unit = has_unit;
  } else {
    request.search.omega_region = {ends[0], ends[1], ends[2], ends[3]};
  }
}

}  // namespace

ModelSettings model_settings(const Options& options) {
  return {.path = options.model,
          .name = options.name,
          .numbers = options.numbers,
          .strings = options.strings,
          .degree = options.degree,
          .mesh = options.mesh,
          .mesh_scaling = options.mesh_scaling,
          .view_files = options.view_files,
          .view_tags = options.view_tags,
          .allow_system = options.allow_system,
          .files = {.folder = options.output_folder,
                    .saved_results = options.result_files,
                    .binary_results = options.binary,
                    .split_results = options.split_results,
                    .binary_views = options.binary,
                    .mesh_based_views = options.mesh_based_views,
                    .view_order = options.view_order}};
}

SolveRequest request_of(const Options& options) {
  const StudyOptions& study = options.study;
  SolveRequest request{
      .resolution = options.resolution,
      .saved_choice = !options.pre,
      .post_operations = options.pos ? std::optional(options.post_operations) : std::nullopt,
      .search = {.further_targets = further_targets(study),
                 .count = options.search.count,
                 .all = options.search.all,
                 .left_vectors = options.search.condition,
                 .normalise = options.search.normalise},
      .sorting = {.pml_group = study.pml_group,
                  .pml_threshold = study.pml_threshold,
                  .stability = {study.stability_name, study.stability_value, study.stability_threshold},
                  .pictures = study.report_file.empty() ? 0 : pictures_of_a_run},
      .accuracy = {options.estimates_errors, options.accuracy, options.time_limit.value_or(Accuracy().seconds),
                   options.declines_errors},
      .derivatives = {options.derivatives},
      .restart = options.restart,
      .keeps_history = false};
  read_target(options.search.target, request);
  read_region(options.search.region, request);
  return request;
}

SweepRequest sweep_request(const Options& options) {
  const StudyOptions& study = options.study;
  SolveRequest point = request_of(options);
  point.sorting.pictures = study.report_file.empty() ? 0 : pictures_of_a_sweep;
  const auto spaced = study.sweep_is_logarithmic ? logarithmic_values : even_values;
  return {.constant = study.sweep_name,
          .values =
              study.sweep_list.empty() ? spaced(study.sweep_from, study.sweep_to, study.sweep_count) : study.sweep_list,
          .point = std::move(point),
          .solves = options.cal,
          .resume = study.resume,
          .backend_options = options.backend,
          .workers = study.sweep_workers,
          .lone_worker_forks = !options.show_stages,
          .verbosity = options.verbosity};
}

}  // namespace resona
