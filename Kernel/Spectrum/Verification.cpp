#include "Kernel/Spectrum/Verification.h"

#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Spectrum/Summary.h"
#include "Kernel/Spectrum/Verify/Verify.h"

namespace resona::spectral {

void verify_findings(const Findings& findings, SplitForm& form, EigenProblem::Kind kind, const SearchOptions& options,
                     Reporter& reporter) {
  SearchedArea area{&options.region, findings.extents, options.excluded, {}, findings.poles};
  area.left_out.insert(area.left_out.end(), findings.unresolved.begin(), findings.unresolved.end());
  for (const ClusterDisc& cluster : findings.clusters) area.left_out.push_back(cluster.disc);
  for (const Tiling::Gap& gap : form.tiling().gaps) area.cuts.push_back(gap.box);
  const Tally tally = verify(form, area, findings.values, reporter);
  if (!tally.failure.empty()) throw Error("-verify cannot count the eigenvalues: " + tally.failure);

  reporter.info(fmt::format("Verify: the argument principle counts {} eigenvalue(s) where the search has found {}",
                            tally.counted, tally.listed));
  for (const Disc& disc : tally.skipped)
    reporter.warn(fmt::format("-verify could not count {}, where the determinant has a pole or rounding hides it",
                              describe(disc, kind, options.notation)));
  if (tally.agrees()) return;
  constexpr std::size_t most_named = 5;  // Cost.
  std::string places;
  for (const Tally::Difference& difference :
       std::span(tally.differences).first(std::min(tally.differences.size(), most_named))) {
    places += fmt::format("; {} {} {}", std::abs(difference.missing), difference.missing > 0 ? "missing" : "too many",
                          describe(difference.where, kind, options.notation));
  }
  throw Error(fmt::format("-verify counts {} eigenvalue(s) where the search has found {}{}", tally.counted,
                          tally.listed, places));
}

}  // namespace resona::spectral
