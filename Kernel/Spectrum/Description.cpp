#include "Kernel/Spectrum/Description.h"

#include <fmt/core.h>

#include <cmath>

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

std::string box_text(const Box& box, const char* variable) {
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

std::string region_text(const SearchRegion& region, EigenProblem::Kind kind) {
  const char* shape = std::visit(
      Overloaded{[](const Ellipse&) { return "an ellipse with "; }, [](const Polygon&) { return "a polygon with "; },
                 [](const Ring&) { return "a ring with "; }, [](const auto&) { return ""; }},
      region.shape);
  const Box bounds = SearchRegion{region.shape}.bounds();
  return fmt::format("{}{} ({}{})", shape, box_text(bounds, variable_of(kind)),
                     kind == EigenProblem::Kind::Linear ? "at most " : "", box_text(omegas_of(bounds, kind), "omega"));
}

}  // namespace

std::string describe_search(EigenProblem::Kind kind, const SearchOptions& options, const SearchRequest& search) {
  std::string text = "all modes";
  if (!options.all) {
    const Complex target = options.targets.front();
    text = fmt::format("the {} nearest ", options.count == 1 ? "mode" : fmt::format("{} modes", options.count));
    text += search.omega_target ? "omega = " + point_text(*search.omega_target)
                                : fmt::format("{} = {} (omega = {})", variable_of(kind), point_text(target),
                                              point_text(omega_at(kind, target)));
    if (options.targets.size() > 1) text += fmt::format(" and each of {} more target(s)", options.targets.size() - 1);
  }
  if (search.omega_region) {
    const auto* squared = std::get_if<SquaredBox>(&options.region.shape);
    text += " with " + box_text(squared ? squared->roots : *search.omega_region, "omega");
  } else if (!options.region.whole_plane()) {
    const bool is_box = std::holds_alternative<Box>(options.region.shape);
    text += (options.region.complement ? " outside " : is_box ? " with " : " in ") + region_text(options.region, kind);
  }
  if (!options.excluded.empty()) text += fmt::format(", but for {} excluded disc(s)", options.excluded.size());
  return text;
}

}  // namespace resona::spectral
