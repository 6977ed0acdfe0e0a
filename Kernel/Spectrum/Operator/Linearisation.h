#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Functions/TermFunction.h"

namespace resona::spectral {

/// The functions of a problem in terms of theta = unit / (z - shift).
///
/// In theta every f_k is a proper rational function: f_k(shift) plus a combination of the products
/// phi = g_1 / (theta - nu_1) ... g_m / (theta - nu_m) over its poles nu, of which a power of z has some at 0. Each
/// product is a *link*, whose parent has one factor less. Terms share the links that they have in common.
class Linearisation {
 public:
  struct Link {
    int parent = -1;  ///< -1 if it has one factor
    Complex nu;
    double gain = 1;
  };
  struct Share {
    int link;
    Complex coefficient;
  };

  /// `unit` is about the distance at which eigenvalues are expected. The shift must not be a pole.
  Linearisation(std::span<const TermFunction> functions, Complex shift, double unit);

  [[nodiscard]] Complex shift() const { return shift_; }
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] Complex theta_at(Complex z) const { return unit_ / (z - shift_); }
  [[nodiscard]] Complex z_at(Complex theta) const { return theta == 0.0 ? unlimited : shift_ + unit_ / theta; }

  /// Parents first.
  [[nodiscard]] const std::vector<Link>& links() const { return links_; }
  /// The combination that is f_k - f_k(shift). With a link it has all its ancestors.
  [[nodiscard]] const std::vector<Share>& shares(std::size_t k) const { return shares_[k]; }
  /// The phi of each link.
  [[nodiscard]] std::vector<Complex> products_at(Complex z) const;

 private:
  void add_piece(std::size_t term, const RationalFunction& piece);
  int link_for(int parent, Complex nu);

  Complex shift_;
  double unit_;
  std::vector<Link> links_;
  std::vector<std::vector<Share>> shares_;
};

}  // namespace resona::spectral
