#include "Kernel/Modal/Growth.h"

#include <algorithm>

namespace resona {
namespace {

/// Of |omega|. A double root of a lossless problem is split by the square root of the rounding error.
constexpr double least_growth = 3e-8;
/// Of |omega|. The loss that shows the convention is well above that, or rounding could pass for both.
constexpr double least_loss = 1e-6;
/// Rounding moves every omega^2 by about as much, so it spoils the small ones. Of the largest |omega|^2.
constexpr double shared_error = 1e-10;
/// Relative. Nearer values are taken for the same.
constexpr double same_value = 1e-6;

int sign_of(double value) {
  return (value > 0 ? 1 : 0) - (value < 0 ? 1 : 0);
}

/// The eigenvalues of one EigenSolve, seen for the side of the real axis that they are on.
class HalfPlanes {
 public:
  HalfPlanes(EigenProblem::Kind kind, std::span<const FoundMode> modes) : kind_(kind), modes_(modes) {
    for (const FoundMode& mode : modes) largest_ = std::max(largest_, std::abs(mode.omega));
  }

  /// The sign of Im omega, or 0 where that is below `least` times |omega|, is rounding, or says nothing of time.
  [[nodiscard]] int side_of(const FoundMode& mode, double least) const {
    constexpr double error_per_residual = 100;
    const double size = std::abs(mode.omega), rate = std::abs(mode.omega.imag());
    if (mode.kind == ModeKind::Null || rate <= std::max(least, error_per_residual * mode.residual) * size) return 0;
    if (rate * size <= shared_error * largest_ * largest_) return 0;
    // A stretch or a complex constant holds for positive frequencies. It gives the negative ones the opposite sign.
    if (mode.omega.real() < -same_value * size) return 0;
    // Where only omega^2 enters, a value on the imaginary axis is as good as its negative.
    const bool is_imaginary = mode.omega.real() <= same_value * size;
    if (is_imaginary && (kind_ == EigenProblem::Kind::Linear || has(-mode.omega))) return 0;
    return sign_of(mode.omega.imag());
  }

  /// The side of most of the modes that `counts`, or 0.
  template <class Predicate>
  [[nodiscard]] int majority(const Predicate& counts) const {
    int votes = 0;
    for (const FoundMode& mode : modes_) votes += counts(mode) ? side_of(mode, least_loss) : 0;
    return sign_of(votes);
  }

 private:
  [[nodiscard]] bool has(Complex omega) const {
    return std::ranges::any_of(
        modes_, [&](const FoundMode& mode) { return std::abs(mode.omega - omega) <= same_value * std::abs(omega); });
  }

  EigenProblem::Kind kind_;
  std::span<const FoundMode> modes_;
  double largest_ = 0;
};

/// The sign of Im omega for a mode that decays, or 0 if it is in doubt.
int decaying_side(const HalfPlanes& planes, std::span<const Complex> poles) {
  // A layer absorbs, however much gain the structure has.
  if (const int side = planes.majority([](const FoundMode& mode) { return mode.kind == ModeKind::Pml; })) return side;
  // So do the poles of a causal material lie on the decaying side. They settle a tie, and cast doubt on a majority.
  int votes = 0;
  for (const Complex pole : poles) {
    if (std::abs(pole.imag()) > least_loss * std::abs(pole)) votes += sign_of(pole.imag());
  }
  return sign_of(sign_of(votes) + planes.majority([](const FoundMode& /*mode*/) { return true; }));
}

}  // namespace

void label_growth(EigenProblem::Kind kind, std::span<const Complex> poles, std::span<FoundMode> modes) {
  const HalfPlanes planes(kind, modes);
  const int decaying = decaying_side(planes, poles);
  const auto decays = [&](const FoundMode& mode) { return planes.side_of(mode, least_loss) == decaying; };
  if (decaying == 0 || std::ranges::none_of(modes, decays)) return;
  for (FoundMode& mode : modes) {
    if (mode.kind == ModeKind::Mode && planes.side_of(mode, least_growth) == -decaying) mode.kind = ModeKind::Growing;
  }
}

}  // namespace resona
