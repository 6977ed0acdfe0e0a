#include "Interface/Driver/Accuracy/SpectrumError.h"

#include <algorithm>

#include "Interface/Driver/Replay.h"

namespace resona {
namespace {

/// One more degree shows most of the error of a smooth field, and about half of that at a sharp corner.
constexpr double allowance = 2;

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
}

}  // namespace resona
