#include "Interface/Driver/Accuracy/SpectrumError.h"

#include <fmt/core.h>

#include <algorithm>

#include "Interface/Driver/Replay.h"

namespace resona {
namespace {

/// One more degree shows most of the error of a smooth field, and about half of that at a sharp corner.
constexpr double allowance = 2;

/// The first figure is the main one. Those in its units are judged against the largest of them.
void warn_of_large_errors(const SpectrumTable& table, Reporter& reporter) {
  constexpr double large = 0.05;
  double worst = 0;
  for (const SpectrumTable::Row& row : table.rows) {
    double size = 0, error = 0;
    for (const SpectrumTable::Figure& figure : table.figures) {
      if (figure.units != table.figures.front().units || !row.errors.contains(figure.name)) continue;
      size = std::max(size, std::abs(row.figures.at(figure.name)));
      error = std::max(error, row.errors.at(figure.name));
    }
    if (error > worst * size) worst = error / size;
  }
  if (worst > large) {
    reporter.warn(fmt::format("the spectrum may be off by {:.0f}%: raise the degree, or refine the mesh", 100 * worst));
  }
}

}  // namespace

void estimate_spectrum_errors(Job& job, std::shared_ptr<Domain> richer, const SearchRequest& search) {
  const Stage stage(job.context().reporter, "errors");
  const auto model = job.model().raised({.added = 1, .mesh_order = job.domain().order()}, false);
  const SpectrumTable finer = Replay{model, std::move(richer), search, Relay::Passes::Details}.spectrum(job);
  SpectrumTable& table = job.figures().spectrum();
  if (!std::ranges::equal(table.rows, finer.rows, {}, &SpectrumTable::Row::frequency, &SpectrumTable::Row::frequency)) {
    throw Error("at one degree more the resolution solves at other frequencies");
  }
  for (const SpectrumTable::Figure& figure : table.figures) {
    if (table.total_of(figure)) continue;
    for (std::size_t r = 0; r < table.rows.size(); ++r) {
      const auto own = table.rows[r].value(figure.name), other = finer.rows[r].value(figure.name);
      if (own && other) table.rows[r].errors[figure.name] = allowance * std::abs(*own - *other);
    }
  }
  warn_of_large_errors(table, job.context().reporter);
}

}  // namespace resona
