#include "Kernel/Spectrum/Operator/Linearisation.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Assert.h"

namespace resona::spectral {

Linearisation::Linearisation(const Tile& tile, std::span<const MatrixSize> sizes, Complex shift, double unit)
    : shift_(shift), unit_(unit), constants_(tile.pieces.size()), shares_(tile.pieces.size()) {
  RESONA_ASSERT(sizes.size() == tile.pieces.size() && unit > 0);
  std::vector<RawShare> shares;
  for (std::size_t k = 0; k < tile.pieces.size(); ++k) {
    for (const RationalFunction& piece : tile.pieces[k]) {
      constants_[k] += piece(shift);
      if (sizes[k].rows > 0) add_piece(k, piece, shares);
    }
  }
  balance_links(shares, sizes);
}

int Linearisation::link_for(int parent, Complex nu) {
  const auto same = [&](const Link& link) { return link.parent == parent && link.nu == nu; };
  const auto found = std::find_if(links_.begin(), links_.end(), same);
  if (found != links_.end()) return static_cast<int>(found - links_.begin());
  links_.push_back({parent, nu});
  return static_cast<int>(links_.size()) - 1;
}

void Linearisation::add_piece(std::size_t term, const RationalFunction& piece, std::vector<RawShare>& shares) {
  RESONA_ASSERT(std::ranges::count(piece.poles, shift_) == 0);
  using Wide = std::complex<long double>;
  // z - a = ((shift - a) theta + unit) / theta, so the piece is P(theta) / ((theta - nu_1) ... (theta - nu_d)).
  const std::size_t degree = std::max(piece.zeros.size(), piece.poles.size());
  std::vector<Complex> nus(degree - piece.poles.size());
  Wide gain = piece.gain;
  for (const Complex pole : piece.poles) {
    nus.push_back(theta_at(pole));
    gain /= Wide(shift_ - pole);
  }
  // P in Newton's form: entry m goes with the product of (theta - nu_i) over i > m.
  std::vector<Wide> newton(degree + 1);
  newton[degree] = gain;
  for (std::size_t factor = 0; factor < degree; ++factor) {
    const bool finite = factor < piece.zeros.size();
    const Wide slope = finite ? shift_ - piece.zeros[factor] : 1.0, constant = finite ? unit_ : 0.0;
    for (std::size_t m = 1; m <= degree; ++m) {
      newton[m - 1] += slope * newton[m];
      newton[m] *= slope * Wide(nus[m - 1]) + constant;
    }
  }
  int link = -1;
  for (std::size_t m = 1; m <= degree; ++m) {
    link = link_for(link, nus[m - 1]);
    shares.push_back({term, link, newton[m]});
  }
}

/// Scales each link so that right and left eigenvectors are about as large in it, which keeps the eigenvalues of the
/// operator as well conditioned as those of the problem. That is done for an eigenvalue as far from the shift as the
/// shift is from 0, and then holds for nearer ones too.
void Linearisation::balance_links(std::span<const RawShare> shares, std::span<const MatrixSize> sizes) {
  const std::size_t count = links_.size();
  const long double theta = unit_ / std::max(std::abs(shift_), unit_);
  const auto distance = [&](std::size_t link) { return std::max<long double>(theta, std::abs(links_[link].nu)); };
  std::vector<long double> rows(count), weights(count), scales(count);
  for (const RawShare& share : shares)
    rows[share.link] = std::max<long double>(rows[share.link], sizes[share.term].rows);
  for (const RawShare& share : shares)
    weights[share.link] += std::abs(share.coefficient) * sizes[share.term].sum / rows[share.link];
  // A left eigenvector has about weight / distance in a link, and its children add theirs to its weight.
  long double largest = 0;
  for (std::size_t link = count; link-- > 0;) {
    const int parent = links_[link].parent;
    if (parent >= 0) weights[parent] += weights[link] / distance(link);
    if (parent < 0) largest = std::max(largest, weights[link]);
  }
  for (std::size_t link = 0; link < count; ++link) {
    const int parent = links_[link].parent;
    // A pole that is nearer than its parent's matters most to the eigenvalues that are as near.
    const long double squared = parent < 0
                                    ? weights[link] / largest
                                    : weights[link] / weights[parent] * std::max(distance(parent), distance(link));
    links_[link].gain = static_cast<double>(squared > 0 ? std::sqrt(squared) : distance(link));
    scales[link] = links_[link].gain * (parent < 0 ? 1 : scales[parent]);
  }
  for (const RawShare& share : shares)
    shares_[share.term].push_back({share.link, Complex(share.coefficient / scales[share.link])});
}

double Linearisation::largest_step() const {
  double largest = 0;
  for (const Link& link : links_) largest = std::max({largest, std::abs(link.nu), link.parent < 0 ? 0 : link.gain});
  return largest;
}

std::vector<Complex> Linearisation::products_at(Complex z) const {
  std::vector<Complex> phis;
  for (const Link& link : links_) {
    phis.push_back((link.parent < 0 ? 1.0 : phis[link.parent]) * link.gain / (theta_at(z) - link.nu));
  }
  return phis;
}

}  // namespace resona::spectral
