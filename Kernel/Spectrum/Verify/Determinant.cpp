#include "Kernel/Spectrum/Verify/Determinant.h"

#include <cmath>
#include <numbers>

namespace resona::spectral::counting {
namespace {

/// Cost: a count takes some hundreds, and each zero that has to be located up to a thousand more.
constexpr int most_factorisations = 30'000;

}  // namespace

Complex principal(Complex difference) {
  return {difference.real(), std::remainder(difference.imag(), 2 * std::numbers::pi)};
}

Determinant::Determinant(const SplitForm& form, Reporter& reporter)
    : form_(form),
      factoriser_(Factoriser::direct(form.matrices().distribution().backend(), reporter, TinyPivots::Keep)) {
  const Balance& scaling = form.scaling();
  if (scaling.rows == scaling.columns) return;
  for (std::size_t i = 0; i < scaling.rows.size(); ++i) row_scales_.push_back(scaling.rows[i] / scaling.columns[i]);
}

std::optional<Complex> Determinant::factorise_at(Complex z, double multiple) {
  std::vector<Complex> factors = form_.stated(z);
  for (Complex& factor : factors) {
    factor *= multiple;
    if (!std::isfinite(std::abs(factor))) return std::nullopt;
  }
  if (factorisations_ == most_factorisations) throw OutOfPatience{};
  ++factorisations_;
  const std::optional<Complex> log = factoriser_.factorise(form_.matrices(), factors, row_scales_)->log_determinant();
  if (!log) return std::nullopt;
  return *log - form_.matrices().distribution().size() * std::log(multiple);
}

std::optional<Complex> Determinant::remembered_at(Complex z) {
  const std::pair key(z.real(), z.imag());
  const auto known = logs_.find(key);
  return known != logs_.end() ? known->second : logs_[key] = factorise_at(z, 1);
}

std::optional<Complex> Determinant::log_at(Complex z) {
  std::optional<Complex> log = remembered_at(z);
  if (!log) return std::nullopt;
  for (const Divisor& divisor : divisors) *log -= divisor.order * std::log(z - divisor.point);
  return std::isfinite(std::abs(*log)) ? log : std::nullopt;
}

// A step of a few units in the last place makes the functions round anew. It does not reach a term that is small beside
// the others, but a multiple of the whole matrix does. The second difference drops the true change over the step.
double Determinant::noise_at(Complex z) {
  const auto [known, is_new] = noises_.emplace(std::pair(z.real(), z.imag()), unlimited);
  if (!is_new) return known->second;
  const Complex ahead = z * (1 + 0x1p-49), behind = z - (ahead - z);
  const auto here = remembered_at(z), next = factorise_at(ahead, 1.1), last = factorise_at(behind, 0.7);
  if (here && next && last) known->second = std::abs(principal(*next + *last - 2.0 * *here)) / 2;
  return known->second;
}

}  // namespace resona::spectral::counting
