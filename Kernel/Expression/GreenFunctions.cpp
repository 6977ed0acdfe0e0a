// What the integrand of a quantity of Type Integral knows of the source point, and the kernels between the two points.
#include <cmath>
#include <numbers>

#include "Kernel/Expression/BuiltinTable.h"

namespace resona::symbolic {
namespace {

constexpr double per_sphere = std::numbers::inv_pi / 4;

template <Probe what>
Symbol at_source(const Call& call) {
  return call.environment().source_probe(call.site, what);
}

template <int axis>
Symbol source_coordinate(const Call& call) {
  return at_source<Probe::Position>(call)[axis];
}

Scalar in_source_cell(const Call& call) {
  const Symbol source = at_source<Probe::CellTag>(call), own = call.environment().probe(call.site, Probe::CellTag);
  return apply_operator(expr::Operator::Equal, own, source, false, call.site.position)[0];
}

/// From the source to the point, in the first `dimension` coordinates.
struct Separation {
  int dimension;
  Symbol offset;
  Scalar square;  ///< of the distance

  [[nodiscard]] Scalar distance() const {
    return apply([](double x, double) { return std::sqrt(x); }, square, {}, true);
  }
  [[nodiscard]] Scalar inverse_distance() const {
    return apply([](double x, double) { return 1 / std::sqrt(x); }, square, {}, true);
  }
};

Separation separation_in(const Call& call, int dimension, double wire_radius = 0) {
  const Symbol source = at_source<Probe::Position>(call), point = call.environment().probe(call.site, Probe::Position);
  const Symbol offset =
      Symbol::generate(Shape::Vector, [&](int c) { return c < dimension ? point[c] - source[c] : call.number(0); });
  return {dimension, offset, (offset * offset)[0] + wire_radius * wire_radius};
}

/// In the dimension that the first parameter states.
Separation separation(const Call& call, int least_dimension = 2, double wire_radius = 0) {
  const double dimension = call.parameters()[0];
  if (dimension < least_dimension || dimension > 3 || dimension != std::floor(dimension)) {
    throw call.error(least_dimension == 1 ? "takes the dimension 1D, 2D or 3D" : "takes the dimension 2D or 3D");
  }
  return separation_in(call, static_cast<int>(dimension), wire_radius);
}

/// exp(-i phase)
Scalar outgoing(Scalar phase) {
  return apply([](Complex x, Complex) { return std::polar(1.0, -x.real()); }, phase);
}

Symbol laplace_kernel(const Call& call) {
  const Separation r = separation(call, 1);
  if (r.dimension == 1) return 0.5 * r.distance();
  if (r.dimension == 2) return -per_sphere * apply([](double x, double) { return std::log(x); }, r.square);
  return per_sphere * r.inverse_distance();
}

/// `sign` times the gradient of Laplace's kernel.
Symbol laplace_gradient(const Call& call, double sign) {
  const Separation r = separation(call);
  if (r.dimension == 2) return Symbol(call.number(-2 * sign * per_sphere) / r.square) * r.offset;
  const Scalar inverse_cube = apply([](double x, double) { return 1 / (x * std::sqrt(x)); }, r.square, {}, true);
  return Symbol(-sign * per_sphere * inverse_cube) * r.offset;
}

Symbol helmholtz_kernel(const Call& call) {
  const std::vector<double>& p = call.parameters();
  const Separation r = separation(call, 2, p.size() > 2 ? p[2] : 0);
  const Scalar phase = p[1] * r.distance();
  if (r.dimension == 3) return call.number(per_sphere) / r.distance() * outgoing(phase);
  return apply([](Complex x, Complex) { return Complex(y0(x.real()), j0(x.real())) / -4.0; }, phase);
}

Symbol helmholtz_gradient(const Call& call) {
  const double k = call.parameters()[1];
  const Separation r = separation(call);
  const Scalar phase = k * r.distance();
  const auto hankel = [](Complex x, Complex) { return Complex(y1(x.real()), j1(x.real())); };
  const Scalar slope = r.dimension == 2
                           ? k / 4 * apply(hankel, phase)
                           : call.number(-per_sphere) / r.square * compose(call.number(1), phase) * outgoing(phase);
  return Symbol(select(r.square, slope / r.distance(), call.number(0))) * r.offset;
}

/// A kernel with a normal is 0 within one cell, where the offset is tangent.
Symbol between_cells(const Call& call, const Symbol& kernel) {
  return kernel.map([same = in_source_cell(call), &call](Scalar x) { return select(same, call.number(0), x); });
}

Symbol own_normal(const Call& call) {
  return call.environment().probe(call.site, Probe::Normal);
}

Symbol pocklington_kernel(const Call& call) {
  const double k = call.parameters()[0], a = call.parameters()[1];
  const Separation r = separation_in(call, 3, a);
  const Scalar phase = k * r.distance();
  const Scalar bracket = compose(call.number(1), phase) * (2.0 * r.square + -3 * a * a) + k * k * a * a * r.square;
  return call.number(per_sphere) / (r.square * r.square * r.distance()) * bracket * outgoing(phase);
}

// clang-format off
constexpr Builtin green_table[] = {
  {"XS", "", "", "[]", "The x coordinate of the source point. `$XS` is the same, and so for y and z.",
   source_coordinate<0>},
  {"YS", "", "", "[]", "Its y coordinate.", source_coordinate<1>},
  {"ZS", "", "", "[]", "Its z coordinate.", source_coordinate<2>},
  {"XYZS", "", "", "[]", "The source point, as a vector.", at_source<Probe::Position>},
  {"NormalSource", "", "", "[]", "`Normal[]` at the source point.", at_source<Probe::Normal>},
  {"TangentSource", "", "", "[]", "`Tangent[]` at the source point.", at_source<Probe::Tangent>},
  {"CompElementNum", "", "", "[]", "1 if the point and the source are in the same cell, and otherwise 0.",
   [](const Call& c) -> Symbol { return in_source_cell(c); }},
  {"Laplace", "", "n", "[]{dimension}",
   "r / 2 in `1D`, -log(r) / 2 pi in `2D`, 1 / (4 pi r) in `3D`. The distance r from the source counts that many "
   "coordinates.", laplace_kernel},
  {"GradLaplace", "", "n", "[]{dimension}", "Its gradient with respect to the point, in `2D` or `3D`.",
   [](const Call& c) { return laplace_gradient(c, 1); }},
  {"BiotSavart", "", "n", "[]{dimension}",
   "Minus that. The field h of a current density j is the integral of `j /\\ BiotSavart[]{3D}`.",
   [](const Call& c) { return laplace_gradient(c, -1); }},
  {"NPxGradLaplace", "", "n", "[]{dimension}", "`Normal[] * GradLaplace[]`; 0 within one cell.",
   [](const Call& c) { const Symbol g = laplace_gradient(c, 1); return between_cells(c, own_normal(c) * g); }},
  {"NSxGradLaplace", "", "n", "[]{dimension}", "`-NormalSource[] * GradLaplace[]`; 0 within one cell.",
   [](const Call& c) { return between_cells(c, at_source<Probe::Normal>(c) * laplace_gradient(c, -1)); }},
  {"Helmholtz", "", "nn", "[]{dimension, k}",
   "-i H(k r) / 4 in `2D`, with Hankel's function of the second kind and order 0; exp(-i k r) / (4 pi r) in `3D`.",
   helmholtz_kernel},
  {"HelmholtzThinWire", "", "nnn", "[]{dimension, k, a}", "The same, with sqrt(r^2 + a^2) for r.", helmholtz_kernel},
  {"GradHelmholtz", "", "nn", "[]{dimension, k}", "The gradient of `Helmholtz` with respect to the point; 0 at r = 0.",
   helmholtz_gradient},
  {"NPxGradHelmholtz", "", "nn", "[]{dimension, k}", "`Normal[] /\\ GradHelmholtz[]`; 0 within one cell.",
   [](const Call& c) { const Symbol g = helmholtz_gradient(c); return between_cells(c, cross(own_normal(c), g)); }},
  {"Pocklington", "", "nn", "[]{k, a}",
   "(d^2/dr^2 + k^2) of `HelmholtzThinWire[]{3D, k, a}`: the kernel of a straight wire of radius a.",
   pocklington_kernel},
};
// clang-format on

}  // namespace

std::span<const Builtin> green_functions() {
  return green_table;
}

}  // namespace resona::symbolic
