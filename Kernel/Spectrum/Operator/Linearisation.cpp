#include "Kernel/Spectrum/Operator/Linearisation.h"

#include <algorithm>

namespace resona::spectral {

Linearisation::Linearisation(std::span<const TermFunction> functions, Complex shift, double unit)
    : shift_(shift), unit_(unit), shares_(functions.size()) {
  for (std::size_t k = 0; k < functions.size(); ++k) {
    for (const RationalFunction& piece : functions[k].pieces()) add_piece(k, piece);
  }
}

int Linearisation::link_for(int parent, Complex nu) {
  const auto same = [&](const Link& link) { return link.parent == parent && link.nu == nu; };
  const auto found = std::find_if(links_.begin(), links_.end(), same);
  if (found != links_.end()) return static_cast<int>(found - links_.begin());
  // The gain keeps phi of order 1 where theta is.
  links_.push_back({parent, nu, std::max(1.0, std::abs(nu))});
  return static_cast<int>(links_.size()) - 1;
}

void Linearisation::add_piece(std::size_t term, const RationalFunction& piece) {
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
  long double gains = 1;
  for (std::size_t m = 1; m <= degree; ++m) {
    link = link_for(link, nus[m - 1]);
    gains *= links_[link].gain;
    shares_[term].push_back({link, Complex(newton[m] / gains)});
  }
}

std::vector<Complex> Linearisation::products_at(Complex z) const {
  std::vector<Complex> phis;
  for (const Link& link : links_) {
    phis.push_back((link.parent < 0 ? 1.0 : phis[link.parent]) * link.gain / (theta_at(z) - link.nu));
  }
  return phis;
}

}  // namespace resona::spectral
