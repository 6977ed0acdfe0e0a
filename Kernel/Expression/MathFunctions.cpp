#include <algorithm>
#include <cmath>

#include "Kernel/Expression/BuiltinTable.h"

namespace resona::symbolic {
namespace {

/// A function that is real on the real axis. `function` is a generic lambda.
template <class Function>
Symbol entire(const Call& call, Function) {
  if (call[0].is_real())
    return apply(
        +[](double x, double) { return Function()(x); }, call.scalar(0));
  return apply(
      +[](Complex z, Complex) { return Function()(z); }, call.scalar(0));
}

/// A function with a cut along the negative axis, on which it takes its value from above whatever the sign of 0.
template <class Function>
Symbol with_cut(const Call& call, Function, bool nonnegative = false) {
  const Scalar x = call.scalar(0);
  if (!call.site.context.complex || x.is_nonnegative()) {
    return apply(
        +[](double a, double) { return Function()(a); }, x, {}, nonnegative);
  }
  const ComplexFunction principal = [](Complex z, Complex) {
    return z.imag() == 0 && z.real() >= 0 ? Complex(Function()(z.real())) : Function()(z + Complex(0.0, 0.0));
  };
  return apply(principal, x);
}

template <class Function>
Symbol of_real(const Call& call, Function) {
  return apply(
      +[](double x, double) -> double { return Function()(x); }, call.scalar(0));
}

Symbol of_reals(const Call& call, RealFunction function) {
  return apply(function, call.scalar(0), call.scalar(1));
}

Symbol period(const Call& call) {
  const RealFunction wrap = [](double x, double length) { return std::fmod(x, length) + (x < 0 ? length : 0); };
  return apply(wrap, call.scalar(0), call.number(call.parameters()[0]));
}

Symbol interval(const Call& call) {
  const std::vector<double>& p = call.parameters();
  return less(call.scalar(1) + p[0] * p[2], call.scalar(0)) * less(call.scalar(0), call.scalar(2) + p[1] * p[2]);
}

// clang-format off
constexpr Builtin math_table[] = {
  {"Exp", "s", "", "[z]", "The exponential.",
   [](const Call& c) { return entire(c, [](auto z) { return std::exp(z); }); }},
  {"Log", "s", "", "[z]", "The natural logarithm. In complex arithmetic `Log[-1]` is i pi.",
   [](const Call& c) { return with_cut(c, [](auto z) { return std::log(z); }); }},
  {"Log10", "s", "", "[z]", "The logarithm to base 10.",
   [](const Call& c) { return with_cut(c, [](auto z) { return std::log10(z); }); }},
  {"Sqrt", "s", "", "[z]", "The square root. In complex arithmetic `Sqrt[-1]` is i.",
   [](const Call& c) { return with_cut(c, [](auto z) { return std::sqrt(z); }, true); }},
  {"Sin", "s", "", "[z]", "The sine.", [](const Call& c) { return entire(c, [](auto z) { return std::sin(z); }); }},
  {"Cos", "s", "", "[z]", "The cosine.", [](const Call& c) { return entire(c, [](auto z) { return std::cos(z); }); }},
  {"Tan", "s", "", "[z]", "The tangent.", [](const Call& c) { return entire(c, [](auto z) { return std::tan(z); }); }},
  {"Sinh", "s", "", "[z]", "The hyperbolic sine.",
   [](const Call& c) { return entire(c, [](auto z) { return std::sinh(z); }); }},
  {"Cosh", "s", "", "[z]", "The hyperbolic cosine.",
   [](const Call& c) { return entire(c, [](auto z) { return std::cosh(z); }); }},
  {"Tanh TanhC2", "s", "", "[z]", "The hyperbolic tangent.",
   [](const Call& c) { return entire(c, [](auto z) { return std::tanh(z); }); }},
  {"Asin", "r", "", "[x]", "The arc sine.",
   [](const Call& c) { return of_real(c, [](double x) { return std::asin(x); }); }},
  {"Acos", "r", "", "[x]", "The arc cosine.",
   [](const Call& c) { return of_real(c, [](double x) { return std::acos(x); }); }},
  {"Atan", "r", "", "[x]", "The arc tangent.",
   [](const Call& c) { return of_real(c, [](double x) { return std::atan(x); }); }},
  {"Atan2", "rr", "", "[y, x]", "The angle of the point (x, y), from -pi to pi.",
   [](const Call& c) { return of_reals(c, [](double y, double x) { return std::atan2(y, x); }); }},
  {"Atanh", "r", "", "[x]", "The inverse hyperbolic tangent.",
   [](const Call& c) { return of_real(c, [](double x) { return std::atanh(x); }); }},
  {"Erf", "r", "", "[x]", "The error function.",
   [](const Call& c) { return of_real(c, [](double x) { return std::erf(x); }); }},
  {"Abs Fabs", "s", "", "[z]", "The modulus.", [](const Call& c) -> Symbol { return norm(c[0]); }},
  {"Floor", "r", "", "[x]", "The integer at or below x.",
   [](const Call& c) { return of_real(c, [](double x) { return std::floor(x); }); }},
  {"Ceil", "r", "", "[x]", "The integer at or above x.",
   [](const Call& c) { return of_real(c, [](double x) { return std::ceil(x); }); }},
  {"Round", "r", "", "[x]", "The nearest integer.",
   [](const Call& c) { return of_real(c, [](double x) { return std::round(x); }); }},
  {"Sign", "r", "", "[x]", "-1 below 0, and otherwise 1. In a constant, `Sign[0]` is 0.",
   [](const Call& c) { return of_real(c, [](double x) { return x < 0 ? -1 : x >= 0 ? 1 : x; }); }},
  {"Fmod Modulo", "rr", "", "[x, y]", "The remainder of x / y, with the sign of x.",
   [](const Call& c) { return of_reals(c, [](double x, double y) { return std::fmod(x, y); }); }},
  {"Min", "rr", "", "[x, y]", "The smaller.",
   [](const Call& c) { return of_reals(c, [](double x, double y) { return x < y ? x : y; }); }},
  {"Max", "rr", "", "[x, y]", "The larger.",
   [](const Call& c) { return of_reals(c, [](double x, double y) { return x > y ? x : y; }); }},
  {"Hypot", "rr", "", "[x, y]", "The square root of x^2 + y^2.",
   [](const Call& c) -> Symbol { return norm(compose(c.scalar(0), c.scalar(1))); }},
  {"Period F_Period", "r", "n", "[x]{T}", "x, moved by whole periods T to between 0 and T.", period},
  {"Interval", "rrr", "nnn", "[x, a, b]{p, q, e}", "1 if a + p e < x < b + q e, and otherwise 0.", interval},
};
// clang-format on

}  // namespace

std::span<const Builtin> math_functions() {
  return math_table;
}

}  // namespace resona::symbolic
