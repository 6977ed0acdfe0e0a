#include "Kernel/Spectrum/Pairs/InverseIteration.h"

#include <algorithm>
#include <cmath>

namespace resona::spectral {
namespace {

/// T(shift)^-1 T'(shift), for a shift beside an eigenvalue z. There it has the eigenvalue 1 / (shift - z), to first
/// order.
class NewtonOperator {
 public:
  /// The offset grows while the matrix is singular, unless that alone shows more than `enough_nulls` copies.
  NewtonOperator(SplitForm& form, Complex z, double offset, int enough_nulls) : form_(form) {
    constexpr int attempts = 5;
    for (int attempt = 0; attempt < attempts; ++attempt, offset *= 10) {
      offset_ = offset * oblique;
      shift_ = z + offset_;
      factorisation_.reset();
      factorisation_ = form.factorise(form.stated(shift_));
      if (factorisation_->status() == Factorisation::Status::Regular || nulls() > enough_nulls) break;
    }
    slopes_ = form.derivatives(shift_);
  }

  [[nodiscard]] Complex shift() const { return shift_; }
  [[nodiscard]] Complex offset() const { return offset_; }
  [[nodiscard]] Index nulls() const { return factorisation_->null_pivots(); }

  [[nodiscard]] Dense operator()(const Dense& block, Apply apply = Apply::Plain) const {
    Dense image = form_.multiply(slopes_, block, apply);
    form_.solve(*factorisation_, image, apply);
    form_.work.solves += block.columns();
    return image;
  }

 private:
  SplitForm& form_;
  Complex shift_, offset_;
  std::vector<Complex> slopes_;
  std::unique_ptr<Factorisation> factorisation_;
};

constexpr int any_nulls = std::numeric_limits<int>::max();
/// The offset of a shift from an eigenvalue, in resolutions, at which the second order is below rounding.
constexpr double newton_offset = 0.03;

Dense vectors_of(std::span<const Mode> modes) {
  Dense block(modes.front().vector.size(), 0);
  for (const Mode& mode : modes) block.append(mode.vector);
  return block;
}

Complex mean_of(std::span<const Mode> modes) {
  Complex sum = 0;
  for (const Mode& mode : modes) sum += mode.z;
  return sum / static_cast<double>(modes.size());
}

double worst_error(std::span<const Mode> modes) {
  double worst = 0;
  for (const Mode& mode : modes) worst = std::max(worst, mode.residual.backward);
  return worst;
}

/// An orthonormal basis of the real and imaginary parts. It has no more columns than `basis` if their span has a real
/// one.
Dense real_basis(const VectorSpace& space, const Dense& basis) {
  constexpr double independent = 0.05;
  Dense real(basis.rows(), 0);
  std::vector<Complex> part(basis.rows());
  for (int j = 0; j < basis.columns(); ++j) {
    for (const Complex turn : {oblique, Complex(0, 1) * oblique}) {
      for (std::size_t i = 0; i < part.size(); ++i) part[i] = (turn * basis(i, j)).real();
      if (space.norm(part) > independent) space.extend(real, part, independent);
    }
  }
  return real;
}

/// By the argument principle, the trace of offset T^-1 T' is the multiplicity. Hutchinson's samples estimate it.
std::optional<std::int64_t> estimate_copies(const Dense& samples, Complex offset) {
  constexpr double worst_relative_error = 0.1;
  const int count = samples.columns();
  Complex mean = 0;
  for (int j = 0; j < count; ++j) mean += offset * samples(j, j) / static_cast<double>(count);
  double variance = std::norm(mean.imag());
  for (int j = 0; j < count; ++j) variance += std::norm(offset * samples(j, j) - mean) / (count * (count - 1.0));
  if (!(std::sqrt(variance) < worst_relative_error * mean.real()) || mean.real() < count) return std::nullopt;
  const double digit = std::pow(10.0, std::max(0.0, std::floor(std::log10(mean.real())) - 1));
  return std::llround(std::round(mean.real() / digit) * digit);
}

}  // namespace

std::optional<Multitude> probe_multiplicity(SplitForm& form, Complex z, int max_copies, bool expected) {
  constexpr double offset_in_resolutions = 3, margin = 10, exact_share = 1e-2;
  const double scatter = expected ? 100 : 1;  // in offsets
  if (form.matrices().distribution().size() <= max_copies) return std::nullopt;
  const NewtonOperator newton(form, z, offset_in_resolutions * form.resolution(z), max_copies);
  const double offset = std::abs(newton.offset());
  if (newton.nulls() > max_copies) return Multitude{margin * offset, std::nullopt};

  VectorSpace& space = form.space();
  const Dense start = space.random(form.local_size(), max_copies + 1);
  const Dense image = newton(start);
  const Dense basis = space.orthonormalised(image);
  if (basis.columns() <= max_copies) return std::nullopt;
  double farthest = 0;
  for (const Complex value : eigenvalues(space.inner(basis, newton(basis)))) {
    farthest = std::max(farthest, std::abs(newton.offset() - 1.0 / value));
  }
  if (!(farthest <= scatter * offset)) return std::nullopt;
  return Multitude{margin * std::max(farthest, offset), estimate_copies(space.inner(start, image), newton.offset()),
                   expected || farthest < exact_share * offset};
}

void refine(SplitForm& form, std::span<Mode> copies, double tolerance, double reach) {
  constexpr int max_steps = 6;
  constexpr double well_below = 1e-3;
  const VectorSpace& space = form.space();
  const Complex origin = mean_of(copies);
  for (int step = 0; step < max_steps; ++step) {
    const Complex z = mean_of(copies);
    const std::vector<Complex> values = form.stated(z + newton_offset * form.resolution(z) * oblique);
    if (!std::all_of(values.begin(), values.end(), [](Complex f) { return std::isfinite(std::abs(f)); })) return;
    const NewtonOperator newton(form, z, newton_offset * form.resolution(z), any_nulls);
    const Dense basis = space.orthonormalised(newton(space.orthonormalised(vectors_of(copies))));
    if (basis.columns() < std::ssize(copies)) return;
    const Dense image = newton(basis);
    const Eigensystem ritz = eigensystem(space.inner(basis, image));
    const Dense vectors = space.combine(image, ritz.vectors);
    std::vector<Mode> better;
    for (int j = 0; j < basis.columns(); ++j) {
      const Complex next = newton.shift() - 1.0 / ritz.values[j];
      if (!(std::abs(next - origin) <= reach)) return;
      better.push_back(form.mode(next, vectors.column(j)));
    }
    const double before = worst_error(copies), after = worst_error(better);
    if (after < before) std::move(better.begin(), better.end(), copies.begin());
    if (after < well_below * tolerance || !(after < before / 2)) return;
  }
}

void separate(const SplitForm& form, std::span<Mode> copies, double tolerance) {
  if (copies.size() < 2) return;
  const auto adopt = [&](const Dense& basis) {
    if (basis.columns() != std::ssize(copies)) return false;
    std::vector<Mode> apart;
    for (int j = 0; j < basis.columns(); ++j) apart.push_back(form.mode(copies[j].z, basis.column(j)));
    if (!(worst_error(apart) <= std::max(tolerance, worst_error(copies)))) return false;
    std::move(apart.begin(), apart.end(), copies.begin());
    return true;
  };
  const Dense basis = form.space().orthonormalised(vectors_of(copies));
  if (!adopt(real_basis(form.space(), basis))) adopt(basis);
}

std::optional<Dense> left_vectors(SplitForm& form, std::span<const Mode> copies) {
  VectorSpace& space = form.space();
  const Complex z = mean_of(copies);
  const Dense right = vectors_of(copies);
  const int count = right.columns();

  // A symmetric problem has the conjugates of its vectors on the left, and a Hermitian one the vectors themselves.
  Dense left = right;
  const auto fits = [&](bool conjugate) {
    const Balance& scaling = form.scaling();
    for (int j = 0; j < count; ++j) {
      for (std::size_t i = 0; i < right.rows(); ++i) {
        left(i, j) = (conjugate ? std::conj(right(i, j)) : right(i, j)) * (scaling.columns[i] / scaling.rows[i]);
      }
      space.normalise(left.column(j));
      const double error = form.residual(copies[j].z, left.column(j), Apply::Adjoint).backward;
      if (!(error <= 10 * (copies[j].residual.backward + std::numeric_limits<double>::epsilon()))) return false;
    }
    return true;
  };
  if (!fits(true) && !fits(false)) {
    constexpr int steps = 3;
    const NewtonOperator newton(form, z, newton_offset * form.resolution(z), any_nulls);
    left = space.random(right.rows(), count);
    for (int step = 0; step < steps; ++step) left = space.orthonormalised(newton(left, Apply::Adjoint));
    if (left.columns() < count) return std::nullopt;
  }

  const Dense slope = form.multiply(form.derivatives(z), right);
  Dense identity(count, count);
  for (int j = 0; j < count; ++j) identity(j, j) = 1;
  left = space.combine(left, least_squares(space.inner(slope, left), identity));
  const Dense check = space.inner(left, slope);
  constexpr double worst_condition = 1e11, worst_deviation = 1e-4;
  for (int j = 0; j < count; ++j) {
    const double condition = space.norm(left.column(j)) * space.norm(slope.column(j));
    if (!(std::abs(check(j, j) - 1.0) < worst_deviation && condition < worst_condition)) return std::nullopt;
  }
  return left;
}

std::vector<std::span<Mode>> group_copies(const SplitForm& form, std::vector<Mode>& modes) {
  std::vector<std::span<Mode>> groups;
  for (auto first = modes.begin(); first != modes.end();) {
    const Disc near{first->z, 2 * form.resolution(first->z)};
    const auto last =
        std::stable_partition(first + 1, modes.end(), [&](const Mode& mode) { return near.contains(mode.z); });
    groups.emplace_back(first, last);
    first = last;
  }
  return groups;
}

}  // namespace resona::spectral
