#include "Interface/Driver/Declarations.h"

#include <fmt/core.h>

namespace resona {
namespace {

double unit_for(const char* option, const Resolution& resolution, const Notation& notation) {
  if (notation.unit) return *notation.unit;
  if (!notation.is_frequency()) {
    throw Error(resolution.position, fmt::format("{} takes no unit here: the eigenvalue of resolution '{}' is {}",
                                                 option, resolution.name, notation.name));
  }
  throw Error(resolution.position,
              fmt::format("{} has a unit, and resolution '{}' does not say what omega = 1 is: add Modes {{ Unit 1; }} "
                          "to it if omega is in rad/s, or else give the Unit in rad/s",
                          option, resolution.name));
}

/// The box of a range of Re omega. It holds all modes down to the same Q as the model's region does.
spectral::Box box_over(double low, double high, const ModeDeclarations& modes) {
  if (!modes.region) return {low, high, -high / 2, 0};
  const auto [re_min, re_max, im_min, im_max] = *modes.region;
  const double scale = modes.notation.is_frequency() && re_max > 0 && high > 0 ? high / re_max : 1;
  return {low, high, scale * im_min, scale * im_max};
}

void take_stated_search(SolveRequest& request, const Resolution& resolution, const ModeDeclarations& modes) {
  const StatedSearch& stated = request.stated;
  SearchRequest& search = request.search;
  if (stated.target) search.omega_target = *stated.target / unit_for("-target", resolution, modes.notation);
  if (stated.region.empty()) return;
  const double unit = stated.region_has_unit ? unit_for("-region", resolution, modes.notation) : 1;
  const auto end = [&](std::size_t k) { return stated.region.at(k) / unit; };
  if (stated.region.size() > 2) {
    search.omega_region = {end(0), end(1), end(2), end(3)};
  } else if (stated.region_has_unit || modes.region) {
    search.omega_region = box_over(end(0), end(1), modes);
  } else {
    throw Error(
        fmt::format("-region needs RE0,RE1,IM0,IM1, since resolution '{}' declares no Region to take the last two from",
                    resolution.name));
  }
}

}  // namespace

SolveRequest with_declarations(SolveRequest request, const Resolution& resolution) {
  if (request.declared) return request;
  Declared& declared = request.declared.emplace();
  take_stated_search(request, resolution, resolution.modes.value_or(ModeDeclarations()));
  if (!resolution.modes) return request;

  const ModeDeclarations& modes = *resolution.modes;
  declared.has_block = true;
  declared.figures = modes.figures;
  declared.unprinted = modes.unprinted;
  request.search.notation = modes.notation;
  request.search.default_all = modes.all;
  if (const auto& ends = modes.region)
    request.search.default_omega_region = {(*ends)[0], (*ends)[1], (*ends)[2], (*ends)[3]};
  declared.pml = request.sorting.pml_group.empty() && !modes.pml.empty();
  if (declared.pml) request.sorting.pml_group = modes.pml;
  declared.error = modes.error && !request.accuracy.has_errors() && !request.accuracy.is_declined && !request.restart;
  if (declared.error) request.accuracy.estimates = true;
  return request;
}

}  // namespace resona
