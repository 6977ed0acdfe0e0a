#include <fmt/core.h>

#include <limits>
#include <numbers>

#include "Kernel/Expression/BuiltinTable.h"

namespace resona::symbolic {
namespace {

/// Pade's approximant sqrt(1 + z) = c0 + sum of a z / (1 + b z), with its cut turned by the angle theta
/// (Milinazzo, Zala and Brooke, 1997).
struct Pade {
  Complex c0;
  std::vector<Complex> a, b;
};

/// From the last two parameters, N and theta.
Pade pade(const Call& call) {
  constexpr int most_terms = 10000;
  const double count = std::trunc(call.parameters().end()[-2]), theta = call.parameters().back();
  if (!(count >= 0 && count <= most_terms)) throw call.error(fmt::format("takes 0 to {} terms", most_terms));
  const Complex turn = std::polar(1.0, -theta), half_turn = std::polar(1.0, -theta / 2);
  Pade result{1.0 / half_turn};
  for (int j = 1; j <= count; ++j) {
    const double angle = j * std::numbers::pi / (2 * count + 1);
    const double a = 2 / (2 * count + 1) * std::pow(std::sin(angle), 2), b = std::pow(std::cos(angle), 2);
    const Complex denominator = 1.0 + b * (turn - 1.0);
    result.c0 += a * (turn - 1.0) / (denominator * half_turn);
    result.a.push_back(a * half_turn / (denominator * denominator));
    result.b.push_back(b * turn / denominator);
  }
  return result;
}

template <std::vector<Complex> Pade::*coefficients>
Symbol pade_coefficient(const Call& call) {
  const std::vector<Complex> list = pade(call).*coefficients;
  const double j = call.parameters()[0];
  if (!(j >= 1 && j <= static_cast<double>(list.size()))) throw call.error("takes j from 1 to N");
  return call.number(list[static_cast<std::size_t>(j) - 1]);
}

Symbol pade_limit(const Call& call) {
  const Pade terms = pade(call);
  Complex sum = terms.c0;
  for (std::size_t j = 0; j < terms.a.size(); ++j) sum += terms.a[j] / terms.b[j];
  return call.number(sum);
}

/// Ec / jc (j / jc)^(n - 1), for a call with [., jc, n]{Ec}.
Scalar power_law(const Call& call, Scalar j) {
  const Scalar critical = call.scalar(1);
  return call.number(call.parameters()[0]) / critical * power(j / critical, call.scalar(2) + -1.0, false);
}

/// (d rho / dj) / j.
Scalar power_law_slope(const Call& call, Scalar j) {
  constexpr double no_current = 1e-10;  // as in GetDP
  const Scalar slope = (call.scalar(2) + -1.0) * power_law(call, j) / (j * j);
  return select(less(call.number(no_current), j), slope, call.number(0));
}

Symbol resistivity(const Call& call) {
  const Scalar insulating = call.number(std::numeric_limits<double>::max());
  return select(less(call.number(0), call.scalar(1)), power_law(call, call.scalar(0)), insulating);
}

Symbol resistivity_tangent(const Call& call) {
  return Symbol(power_law_slope(call, norm(call[0]))) * outer(call[0], call[0]);
}

Symbol field_tangent(const Call& call) {
  const Scalar rho = power_law(call, norm(call[0]));
  return diagonal(rho, rho, rho) + resistivity_tangent(call);
}

Symbol foil_polynomial(const Call& call) {
  const std::vector<double>& p = call.parameters();
  if (p[3] != 0 && p[3] != 1 && p[3] != 2) throw call.error("takes the axis 0, 1 or 2 as its last parameter");
  const Scalar u = call.environment().probe(call.site, Probe::Position)[static_cast<int>(p[3])];
  return power((u + -p[1]) / call.number(p[2] - p[1]), call.number(p[0]), false);
}

// clang-format off
constexpr Builtin physics_table[] = {
  {"OSRC_C0", "", "nn", "[]{N, theta}",
   "C0 in the approximant sqrt(1 + z) = C0 + sum of Aj z / (1 + Bj z) of N terms, with its cut turned by theta.",
   [](const Call& c) -> Symbol { return c.number(pade(c).c0); }},
  {"OSRC_Aj", "", "nnn", "[]{j, N, theta}", "Its Aj.", pade_coefficient<&Pade::a>},
  {"OSRC_Bj", "", "nnn", "[]{j, N, theta}", "Its Bj.", pade_coefficient<&Pade::b>},
  {"OSRC_R0", "", "nn", "[]{N, theta}", "Its limit at infinity.", pade_limit},
  {"RhoPowerLaw", "rrr", "n", "[j, jc, n]{Ec}", "The resistivity of a superconductor, rho = Ec / jc (j / jc)^(n - 1).",
   resistivity},
  {"DRhoDJTimesJPowerLaw", "vrr", "n", "[j, jc, n]{Ec}", "The tensor j (d rho / dj)^T, for a vector j.",
   resistivity_tangent},
  {"DRhoDJTimesJPowerLawTS2D", "rrr", "n", "[j, jc, n]{Ec}", "The same for a scalar j.",
   [](const Call& c) -> Symbol { return power_law_slope(c, c.scalar(0)) * c.scalar(0) * c.scalar(0); }},
  {"DEDJPowerLaw", "vrr", "n", "[j, jc, n]{Ec}", "The derivative of rho j in the vector j.", field_tangent},
  {"FoilWindingPolynomialBF", "", "nnnn", "[]{n, a, b, axis}", "((u - a) / (b - a))^n, for the coordinate u on an axis.",
   foil_polynomial},
};
// clang-format on

}  // namespace

std::span<const Builtin> physics_functions() {
  return physics_table;
}

}  // namespace resona::symbolic
