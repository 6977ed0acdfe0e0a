#include "Kernel/Spectrum/Description.h"

#include <fmt/core.h>

#include <cmath>

#include "Kernel/Base/SpectralUnit.h"
#include "Kernel/Base/Types.h"

namespace resona::spectral {
namespace {

const char* variable_of(EigenProblem::Kind kind) {
  return kind == EigenProblem::Kind::Linear ? "omega^2" : "lambda";
}

std::string point_text(Complex z) {
  z += Complex(0.0, 0.0);
  return z.imag() == 0 ? fmt::format("{:g}", z.real()) : fmt::format("{:g}{:+g}i", z.real(), z.imag());
}

std::string box_text(const Box& box, std::string_view variable) {
  return fmt::format("Re {0} from {1:g} to {2:g} and Im {0} from {3:g} to {4:g}", variable, box.re_min + 0.0,
                     box.re_max + 0.0, box.im_min + 0.0, box.im_max + 0.0);
}

/// The least rectangle that holds the omegas of all points of `box`. The parts of a root are monotonic in those of its
/// square, on either side of the real axis.
Box omegas_of(const Box& box, EigenProblem::Kind kind) {
  if (kind != EigenProblem::Kind::Linear) return {box.im_min, box.im_max, -box.re_max, -box.re_min};
  std::vector<double> heights{box.im_min + 0.0, box.im_max + 0.0};
  if (box.im_min < 0 && box.im_max >= 0) heights.insert(heights.end(), {0.0, -0.0});
  Box omegas{unlimited, -unlimited, unlimited, -unlimited};
  for (const double re : {box.re_min, box.re_max}) {
    for (const double im : heights) {
      const Complex root = std::sqrt(Complex(re, im));
      omegas = omegas.hull({root.real(), root.real(), root.imag(), root.imag()});
    }
  }
  return omegas;
}

/// Such as ", at 550 nm". Empty where omega has no unit, or Re omega no wavelength.
std::string wavelengths_text(double least, double most, const Notation& notation) {
  if (!notation.unit || !(least > 0 && most < unlimited)) return {};
  const SpectralUnit unit = wavelength_unit_at(most * *notation.unit);
  return ", at " + (least == most ? unit.describe(most * *notation.unit)
                                  : unit.describe(least * *notation.unit, most * *notation.unit));
}

std::string target_text(EigenProblem::Kind kind, Complex target, const SearchRequest& search) {
  const Complex omega = search.omega_target.value_or(omega_at(kind, target));
  const std::string own = fmt::format("{} = {}", search.notation.symbol(), point_text(omega));
  const bool has_units = search.notation.unit || !search.notation.is_frequency();
  return (search.omega_target || has_units ? own
                                           : fmt::format("{} = {} ({})", variable_of(kind), point_text(target), own)) +
         wavelengths_text(omega.real(), omega.real(), search.notation);
}

std::string region_text(const SearchRegion& region, EigenProblem::Kind kind, const Notation& notation) {
  const char* shape = std::visit(
      Overloaded{[](const Ellipse&) { return "an ellipse with "; }, [](const Polygon&) { return "a polygon with "; },
                 [](const Ring&) { return "a ring with "; }, [](const auto&) { return ""; }},
      region.shape);
  const Box bounds = SearchRegion{region.shape}.bounds();
  const Box omegas = omegas_of(bounds, kind);
  const std::string own = (kind == EigenProblem::Kind::Linear ? "at most " : "") + box_text(omegas, notation.symbol());
  if (!notation.is_frequency()) return shape + own;
  return fmt::format("{}{} ({}){}", shape, box_text(bounds, variable_of(kind)), own,
                     wavelengths_text(omegas.re_min, omegas.re_max, notation));
}

}  // namespace

std::string describe_search(EigenProblem::Kind kind, const SearchOptions& options, const SearchRequest& search) {
  std::string text = "all modes";
  if (!options.all) {
    text = fmt::format("the {} nearest ", options.count == 1 ? "mode" : fmt::format("{} modes", options.count));
    text += target_text(kind, options.targets.front(), search);
    if (options.targets.size() > 1) text += fmt::format(" and each of {} more target(s)", options.targets.size() - 1);
  }
  if (search.omega_region) {
    const auto* squared = std::get_if<SquaredBox>(&options.region.shape);
    const Box omegas = squared ? squared->roots : *search.omega_region;
    if (!options.all && search.notation.unit) text += ',';
    text += " with " + box_text(omegas, search.notation.symbol()) +
            wavelengths_text(omegas.re_min, omegas.re_max, search.notation);
  } else if (!options.region.whole_plane()) {
    const bool is_box = std::holds_alternative<Box>(options.region.shape);
    text += (options.region.complement ? " outside "
             : is_box                  ? " with "
                                       : " in ") +
            region_text(options.region, kind, search.notation);
  }
  if (!options.excluded.empty()) text += fmt::format(", but for {} excluded disc(s)", options.excluded.size());
  return text;
}

}  // namespace resona::spectral
