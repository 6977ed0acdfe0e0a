#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Expression/BuiltinTable.h"

namespace resona::symbolic {
namespace {

using namespace std::complex_literals;
constexpr int highest_wave_degree = 1000;

/// The part in theta of the orthonormal spherical harmonic, with the phase of Condon and Shortley.
double legendre(int n, int m, double theta) {
  if (std::abs(m) > n) return 0;
  return (m < 0 && m % 2 != 0 ? -1 : 1) * std::sph_legendre(n, std::abs(m), theta);
}

/// p, with u = m p / sin(theta) and s = dp/dtheta, both over sqrt(n (n + 1)). These forms hold at the poles too.
std::array<double, 3> angular_functions(int n, int m, double theta) {
  const double p = legendre(n, m, theta);
  if (n == 0) return {p, 0, 0};
  const double a = n - m, b = n + m, scale = 0.5 / std::sqrt(n * (n + 1.0));
  const double u =
      std::sqrt(a * (a - 1)) * legendre(n - 1, m + 1, theta) + std::sqrt(b * (b - 1)) * legendre(n - 1, m - 1, theta);
  const double s =
      std::sqrt(a * (b + 1)) * legendre(n, m + 1, theta) - std::sqrt(b * (a + 1)) * legendre(n, m - 1, theta);
  return {p, -scale * std::sqrt((2 * n + 1.0) / (2 * n - 1.0)) * u, scale * s};
}

/// p, u and s, for the degree and the order in the operands from `first` on.
Symbol angular(const Call& call, std::size_t first, Scalar theta) {
  const auto at_point = [position = call.site.position](std::span<const Complex> in, std::span<Complex> out) {
    const double n = std::trunc(in[0].real()), m = std::trunc(in[1].real());
    if (!(std::abs(m) <= n && n <= highest_wave_degree)) {
      throw Error(position, fmt::format("a spherical harmonic needs |m| <= n <= {}, not n = {} and m = {}",
                                        highest_wave_degree, n, m));
    }
    const std::array<double, 3> values = angular_functions(static_cast<int>(n), static_cast<int>(m), in[2].real());
    std::copy(values.begin(), values.end(), out.begin());
  };
  return call.site.graph.add({.key = "angular functions",
                              .operands = {call.scalar(first), call.scalar(first + 1), theta},
                              .result_count = 3,
                              .at_point = at_point});
}

/// Another built-in, at the place of `call`.
Symbol builtin(const Call& call, const char* name, std::vector<Symbol> operands) {
  const expr::BuiltinCall source{name};
  return call_builtin({call.site, call.compiler, source, std::move(operands)});
}

template <int which>
Symbol scalar_harmonic(const Call& call) {
  return angular(call, 0, builtin(call, "Acos", {call[2]})[0])[which];
}

enum Harmonic { X, Y, Z };

Symbol vector_harmonic(const Call& call, Harmonic kind, std::size_t first, const Symbol& point) {
  const Scalar zero = call.number(0), phi = builtin(call, "Atan2", {point[1], point[0]})[0];
  const Symbol functions =
      angular(call, first, builtin(call, "Atan2", {norm(compose(point[0], point[1])), point[2]})[0]);
  const Scalar p = functions[0], u = 1i * functions[1], s = functions[2], turn = call.scalar(first + 1) * phi;
  const Symbol spherical = kind == X ? Symbol{zero, u, -s} : kind == Y ? Symbol{p, zero, zero} : Symbol{zero, s, u};
  const Symbol phase = compose(builtin(call, "Cos", {turn})[0], builtin(call, "Sin", {turn})[0]);
  return phase * spherical * builtin(call, "Cart2Sph", {point});
}

template <Harmonic kind>
Symbol by_coordinates(const Call& call) {
  return vector_harmonic(call, kind, 0, {call.scalar(2), call.scalar(3), call.scalar(4)});
}

/// k r, kept off the origin, where the regular waves have limits.
Scalar radial_argument(const Call& call) {
  constexpr double least = 1e-30;
  return builtin(call, "Max", {call.scalar(4) * norm(call[3]), call.number(least)})[0];
}

/// The combination of the functions named `j` and `y` that the kind of wave asks for.
Scalar radial(const Call& call, const char* j, const char* y) {
  const Scalar kind = call.scalar(0);
  if (!kind.is(1) && !kind.is(2) && !kind.is(3) && !kind.is(4)) throw call.error("takes a constant kind from 1 to 4");
  const std::vector<Symbol> operands{call[1], radial_argument(call)};
  const Scalar regular = builtin(call, j, operands)[0], singular = builtin(call, y, operands)[0];
  return kind.is(1) ? regular : kind.is(2) ? singular : compose(regular, kind.is(3) ? singular : -singular);
}

Symbol m_wave(const Call& call) {
  return Symbol(radial(call, "JnSph", "YnSph")) * vector_harmonic(call, X, 1, call[3]);
}

Symbol n_wave(const Call& call) {
  const Scalar n = call.scalar(1), quotient = radial(call, "JnSph", "YnSph") / radial_argument(call);
  return builtin(call, "Sqrt", {n * (n + 1.0)}) * quotient * vector_harmonic(call, Y, 1, call[3]) +
         Symbol(quotient + radial(call, "dJnSph", "dYnSph")) * vector_harmonic(call, Z, 1, call[3]);
}

// clang-format off
constexpr Builtin wave_table[] = {
  {"pnm", "rrr", "", "[n, m, c]",
   "p, where p exp(i m phi) is the orthonormal spherical harmonic with the Condon-Shortley phase, and c = cos(theta).",
   scalar_harmonic<0>},
  {"unm", "rrr", "", "[n, m, c]", "u = m p / sin(theta) / sqrt(n (n + 1)).", scalar_harmonic<1>},
  {"snm", "rrr", "", "[n, m, c]", "s = dp/dtheta / sqrt(n (n + 1)).", scalar_harmonic<2>},
  {"Xnm", "rrrrr", "", "[n, m, x, y, z]", "(i u e_theta - s e_phi) exp(i m phi), in Cartesian components.",
   by_coordinates<X>},
  {"Ynm", "rrrrr", "", "[n, m, x, y, z]", "p e_r exp(i m phi).", by_coordinates<Y>},
  {"Znm", "rrrrr", "", "[n, m, x, y, z]", "(s e_theta + i u e_phi) exp(i m phi).", by_coordinates<Z>},
  {"Mnm", "rrrvr", "", "[kind, n, m, p, k]",
   "`Xnm` at the point p times the spherical j, y, j + i y or j - i y of k r, for the kinds 1 to 4.", m_wave},
  {"Nnm", "rrrvr", "", "[kind, n, m, p, k]", "The curl of `Mnm`, over k.", n_wave},
};
// clang-format on

}  // namespace

std::span<const Builtin> spherical_waves() {
  return wave_table;
}

}  // namespace resona::symbolic
