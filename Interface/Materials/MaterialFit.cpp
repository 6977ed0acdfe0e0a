#include "Interface/Materials/MaterialFit.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Extension.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

MaterialData read_material(const FitRequest& request, Reporter& reporter) {
  if (request.data) return *request.data;
  const std::shared_ptr<const SourceFile> file = read_text(request.path);
  if (file->text.starts_with("PK\x03\x04") || file->text.starts_with("ÐÏ\x11")) {
    throw Error({file}, "this is a workbook or an archive: save the table as CSV");
  }
  const bool is_yaml =
      has_extension(request.path, ".yml") || has_extension(request.path, ".yaml") ||
      (file->text.find("DATA:\n") != std::string::npos && file->text.find("type:") != std::string::npos);
  if (!is_yaml) return read_material_table(file, request.layout, reporter);
  if (request.layout.unit || !request.layout.columns.empty()) {
    throw Error("-fit_unit and -fit_columns are for tables: a YAML file names its own");
  }
  return read_material_yaml(file, reporter);
}

/// Keeps the samples that cover the range: those in it, and the next beyond an end that falls between two.
void keep_range(MaterialData& data, double from, double to, Reporter& reporter) {
  constexpr double rounding = 1e-9;
  std::vector<MaterialSample>& samples = data.samples;
  const double lowest = samples.front().omega, highest = samples.back().omega;
  const std::string both = fmt::format("the range is {}, but the data cover {}", data.unit.describe(from, to),
                                       data.unit.describe(lowest, highest));
  from *= 1 + rounding;
  to *= 1 - rounding;
  if (from >= to) throw Error("the two ends of the range must differ");
  if (from >= highest || to <= lowest) throw Error(both);
  if (from < lowest || to > highest) reporter.warn(both);
  const auto last = std::ranges::lower_bound(samples, to, {}, &MaterialSample::omega);
  if (last != samples.end()) samples.erase(last + 1, samples.end());
  const auto first = std::ranges::upper_bound(samples, from, {}, &MaterialSample::omega);
  if (first != samples.begin()) samples.erase(samples.begin(), first - 1);
}

void refuse_formula_gaps(const MaterialData& data) {
  for (const FormulaGap& gap : data.gaps) {
    if (gap.to < data.samples.front().omega || gap.from > data.samples.back().omega) continue;
    throw Error(gap.position, fmt::format("the formula has no real n from {}, and no loss to fit there: give a "
                                          "-fit_range well to one side",
                                          data.unit.describe(gap.from, gap.to)));
  }
}

/// Electrons cannot follow X-rays, so every eps is near 1 there.
void warn_of_unit(const MaterialData& data, Reporter& reporter) {
  const auto [omega, eps] = data.samples.back();
  if (wavelength_at(omega) > 10e-9 || std::abs(eps - 1.0) < 0.5) return;
  reporter.warn(fmt::format("{} is in the X-rays, where no material has n = {:.3g} and k = {:.3g}: is the unit right?",
                            data.unit.describe(omega), std::sqrt(eps).real(), std::sqrt(eps).imag()));
}

/// The usual tolerance is wider than the whole dispersion of a glass.
void warn_of_constant(const MaterialFit& material, Reporter& reporter) {
  if (material.fit.model.pole_count() > 0 || material.fit.error < 1e-9) return;
  reporter.warn(
      fmt::format("the fit is a constant, with no dispersion: for a group index, give -fit_tolerance {:.0e} "
                  "or less",
                  material.fit.error / 100));
}

void warn_of_gap(const MaterialData& data, Reporter& reporter) {
  const std::vector<MaterialSample>& samples = data.samples;
  const auto ratio = [&](std::size_t i) { return samples[i].omega / samples[i - 1].omega; };
  std::size_t widest = 1;
  for (std::size_t i = 2; i < samples.size(); ++i) widest = ratio(i) > ratio(widest) ? i : widest;
  if (ratio(widest) <= 1.5) return;
  reporter.warn(fmt::format("there are no data from {}, so the error there is not known",
                            data.unit.describe(samples[widest - 1].omega, samples[widest].omega)));
}

}  // namespace

std::string MaterialFit::summary() const {
  return fmt::format("{} poles fit {} points from {}. The largest relative error of eps is {:.3g}%, at {}.",
                     fit.model.pole_count(), data.samples.size(), data.unit.describe(lowest_omega(), highest_omega()),
                     100 * fit.error, data.unit.describe(fit.worst_omega));
}

std::optional<std::string> MaterialFit::doubt_of_loss() const {
  std::optional<std::string> doubt;
  double worst = 0;
  for (const auto& [omega, eps] : data.samples) {
    const double fitted = fit.model.at(omega).imag(), measured = std::max(eps.imag(), 0.0);
    const double difference = std::abs(fitted - measured) / std::abs(eps);
    if (difference <= worst || std::max(fitted, measured) <= 2 * std::min(fitted, measured)) continue;
    worst = difference;
    doubt = fmt::format("Im eps is {:.2g} at {}, where the data have {:.2g}", std::abs(fitted),
                        data.unit.describe(omega), eps.imag());
  }
  return doubt;
}

MaterialFit fit_material(const FitRequest& request, Reporter& reporter) {
  const FitGoal& goal = request.goal;
  if (!(goal.tolerance > 0 && goal.tolerance < 1)) throw Error("the tolerance is a fraction, such as 0.01 for 1%");
  if (goal.pole_count && (*goal.pole_count < 0 || *goal.pole_count % 2 != 0)) {
    throw Error("poles come in pairs, so their number must be even: a Drude or a Lorentz term has two");
  }
  MaterialFit material{request.path.substr(request.path.rfind('/') + 1), read_material(request, reporter)};
  if (const auto range = request.range) {
    keep_range(material.data, std::min(range->first, range->second), std::max(range->first, range->second), reporter);
  }
  refuse_formula_gaps(material.data);
  warn_of_unit(material.data, reporter);
  warn_of_gap(material.data, reporter);
  material.fit = fit_poles(material.data.samples, goal);
  reporter.info(material.summary());
  if (material.fit.error >= goal.tolerance) {
    reporter.warn(fmt::format("the fit misses the tolerance of {:g}%, and came to {:.3g}%: {}", 100 * goal.tolerance,
                              100 * material.fit.error,
                              goal.pole_count ? "more poles or a narrower range may help"
                                              : "more poles gained little. The data may be noisy or not causal; a "
                                                "narrower range may help"));
  }
  if (const auto doubt = material.doubt_of_loss()) {
    reporter.warn(*doubt + ": the loss is not resolved there, nor is a Q that it limits");
  }
  if (!goal.pole_count) warn_of_constant(material, reporter);
  return material;
}

}  // namespace resona
