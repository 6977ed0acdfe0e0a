#include "Kernel/Modal/Kinds.h"

#include <algorithm>

#include "Kernel/Base/Assert.h"
#include "Kernel/Modal/Reach.h"

namespace resona {

ModeKind kind_at(Complex omega, const Spectrum& spectrum) {
  constexpr double at_the_point = 1e-4;  // relative
  if (std::abs(omega) <= spectrum.null_radius) return ModeKind::Null;
  const auto is_here = [&](Complex point) { return std::abs(omega - point) <= at_the_point * std::abs(point); };
  const bool at_material = std::any_of(spectrum.poles.begin(), spectrum.poles.end(), is_here) ||
                           std::any_of(spectrum.zeros.begin(), spectrum.zeros.end(), is_here);
  return at_material ? ModeKind::Material : ModeKind::Mode;
}

void label_layer_modes(const ModeFields& fields, const Regions& regions, const Layer& layer,
                       std::optional<double> threshold, const Notation& notation, std::span<FoundMode> modes) {
  RESONA_ASSERT(fields.size() == modes.size());
  const bool has_far_end = layer.thickness > 0;
  std::vector<Complex> omegas;
  for (const FoundMode& mode : modes) {
    if (notation.is_frequency()) omegas.push_back(mode.omega);
  }
  const std::vector<double> shares = fields.shares_in(regions);
  const std::vector<double> reaches = has_far_end ? reaches_of(fields, omegas, layer) : std::vector<double>();
  for (std::size_t k = 0; k < modes.size(); ++k) {
    modes[k].pml_share = shares[k];
    if (has_far_end) modes[k].pml_reach = reaches[k];
    const bool is_the_layers = has_far_end && !threshold
                                   ? belongs_to_layer(reaches[k], shares[k])
                                   : 1 - shares[k] < threshold.value_or(usual_pml_threshold) * shares[k];
    if (is_the_layers && modes[k].kind == ModeKind::Mode) modes[k].kind = ModeKind::Pml;
  }
}

}  // namespace resona
