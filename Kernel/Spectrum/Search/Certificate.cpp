#include "Kernel/Spectrum/Search/Certificate.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "Kernel/Base/Assert.h"
#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral {
namespace {

/// Quicker than std::abs, and these numbers are far from overflow.
double modulus(Complex z) {
  return std::sqrt(std::norm(z));
}

/// Answers: a disc is *small* if its radius is within this share of its distance from every Ritz value. The errors'
/// part, a rational function with those poles, then varies little on it.
constexpr double small_ratio = 0.25;

}  // namespace

InvertedDisc::InvertedDisc(const Disc& disc, Complex shift, double unit) {
  const Complex t = (disc.centre - shift) / unit;
  const double distance = std::abs(t), size = disc.radius / unit;
  // Answers: where the rim passes nearer than this to the shift, rounding would spoil the formula for a bounded image.
  constexpr double clearance = 1.001;
  bounded_ = distance > clearance * size;
  if (!bounded_) {
    radius_ = 1 / (distance + size);
    return;
  }
  centre_ = std::conj(t) / (distance - size) / (distance + size);
  radius_ = size / (distance - size) / (distance + size);
}

Range InvertedDisc::distance(Complex theta) const {
  const double offset = modulus(theta - centre_);
  if (!bounded_) return {std::max(radius_ - offset, 0.0), unlimited};
  return {std::max(offset - radius_, 0.0), offset + radius_};
}

Truncation::Truncation(Complex shift, double unit, std::vector<Complex> roots, double log_length)
    : shift_(shift),
      unit_(unit),
      roots_(std::move(roots)),
      length_(std::exp(static_cast<long double>(log_length)) / truncation_level) {}

Range Truncation::on(const InvertedDisc& disc) const {
  long double least = 1, greatest = 1;
  for (const Complex root : roots_) {
    const Range distance = disc.distance(root);
    least *= distance.least;
    if (disc.bounded()) greatest *= distance.greatest;
  }
  return {disc.bounded() ? static_cast<double>(length_ / greatest) : 0,
          least > 0 ? static_cast<double>(length_ / least) : unlimited};
}

Certificate::Certificate(Truncation truncation, std::vector<RitzValue> values, int locked, Dense residues,
                         const Box& valid)
    : truncation_(std::move(truncation)),
      values_(std::move(values)),
      locked_(locked),
      residues_(std::move(residues)),
      valid_(valid) {
  RESONA_ASSERT(values_.size() == locked + truncation_.roots().size() && std::ssize(values_) == residues_.columns());
  for (int i = 0; i < residues_.columns(); ++i) {
    double sum = 0;
    for (const Complex entry : residues_.column(i)) sum += std::abs(entry);
    residue_sizes_.push_back(std::isfinite(sum) ? sum / error_level : unlimited);
  }
}

double Certificate::uncertainty(int value) const {
  const RitzValue& ritz = values_[value];
  return ritz.error * std::max(ritz.weight, 1.0) / std::abs(ritz.theta) * std::abs(ritz.z - shift());
}

void Certificate::keep_off(int value, double share) {
  values_[value].keep_off = std::max(values_[value].keep_off, share * std::abs(values_[value].theta));
}

double Certificate::errors_at(Complex theta) const {
  std::vector<Complex> parts(residues_.rows());
  for (int i = 0; i < residues_.columns(); ++i) {
    const Complex factor = 1.0 / (theta - values_[i].theta);
    const std::span<const Complex> residue = residues_.column(i).first(i < locked_ ? i + 1 : parts.size());
    for (std::size_t k = 0; k < residue.size(); ++k) parts[k] += factor * residue[k];
  }
  double sum = 0;
  for (const Complex part : parts) sum += modulus(part);
  return std::isfinite(sum) ? sum / error_level : unlimited;
}

/// The sum of the moduli of the partial fractions, which is no less than the errors' part.
Range Certificate::error_sum(const InvertedDisc& disc) const {
  Range sum{0, 0};
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const Range distance = disc.distance(values_[i].theta);
    sum.least += residue_sizes_[i] / distance.greatest;
    sum.greatest += residue_sizes_[i] / distance.least;
  }
  return sum;
}

double Certificate::size_ratio(const InvertedDisc& disc) const {
  if (!disc.bounded()) return unlimited;
  double nearest = unlimited;
  for (const RitzValue& value : values_) nearest = std::min(nearest, std::norm(value.theta - disc.centre()));
  return disc.radius() / std::sqrt(nearest);
}

/// The partial fractions of a nearly defective eigenvalue cancel, and only their true sum shows that.
bool Certificate::errors_spare(const InvertedDisc& disc, double size_ratio) const {
  // Answers: the sum is taken to grow on a small disc no faster than a pole of this order.
  constexpr int order = 4;
  if (error_sum(disc).greatest <= 1) return true;
  return size_ratio <= small_ratio && errors_at(disc.centre()) <= std::pow(1 - size_ratio, order);
}

Certificate::Verdict Certificate::judge(const Disc& disc) const {
  // Cost: a small disc on which the polynomial varies by less than this is not worth dividing.
  constexpr double flat = 10;
  const InvertedDisc image = truncation_.invert(disc);
  const Range truncation = truncation_.on(image);
  if (!(truncation.least <= 1)) return Verdict::Unclear;
  bool kept_off = false;
  for (const RitzValue& value : values_) {
    const Range distance = image.distance(value.theta);
    if (distance.greatest <= value.keep_off) return Verdict::Unclear;
    kept_off = kept_off || distance.least <= value.keep_off;
  }
  const double ratio = size_ratio(image);
  if (truncation.greatest <= 1 && !kept_off && errors_spare(image, ratio)) return Verdict::Clear;
  if (ratio <= small_ratio && (truncation.greatest <= 1 || truncation.greatest < flat * truncation.least))
    return Verdict::Unclear;
  const auto blurred = [&](Complex side) { return errors_at(image.centre() + image.radius() * side) > 1; };
  const bool hopeless = image.bounded() && !(error_sum(image).least <= 1) && blurred(oblique) && blurred(-oblique);
  return hopeless ? Verdict::Unclear : Verdict::Divide;
}

std::vector<InvertedDisc> Certificate::cover_rim(const Disc& disc) const {
  // Cost: so many discs are small for a Ritz value near the centre.
  constexpr int count = 24;
  constexpr double step = 2 * std::numbers::pi / count;
  std::vector<InvertedDisc> parts;
  for (int k = 0; k < count; ++k)
    parts.push_back(truncation_.invert({disc.centre + std::polar(disc.radius, k * step), disc.radius * step / 2}));
  return parts;
}

bool Certificate::errors_spare_rim(const Disc& disc) const {
  return std::ranges::all_of(cover_rim(disc),
                             [&](const InvertedDisc& part) { return errors_spare(part, size_ratio(part)); });
}

bool Certificate::clears_rim(const Disc& disc) const {
  const auto small = [&](const InvertedDisc& part) { return truncation_.on(part).greatest <= 1; };
  return std::ranges::all_of(cover_rim(disc), small) && errors_spare_rim(disc);
}

bool Certificate::isolates(const Disc& disc) const {
  return truncation_.on(truncation_.invert(disc)).greatest <= 1 && errors_spare_rim(disc);
}

}  // namespace resona::spectral
