#pragma once

#include <span>
#include <vector>

#include "Kernel/Spectrum/Functions/Tiling.h"

namespace resona::spectral {

struct MatrixSize {
  double rows = 0;  ///< that it acts on
  double sum = 0;   ///< of the moduli of its entries
};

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
  Linearisation(const Tile& tile, std::span<const MatrixSize> sizes, Complex shift, double unit);

  [[nodiscard]] Complex shift() const { return shift_; }
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] Complex theta_at(Complex z) const { return unit_ / (z - shift_); }
  [[nodiscard]] Complex z_at(Complex theta) const { return theta == 0.0 ? unlimited : shift_ + unit_ / theta; }

  /// f_k(shift), by term.
  [[nodiscard]] const std::vector<Complex>& constants() const { return constants_; }
  /// Parents first.
  [[nodiscard]] const std::vector<Link>& links() const { return links_; }
  /// The combination that is f_k - f_k(shift). With a link it has all its ancestors.
  [[nodiscard]] const std::vector<Share>& shares(std::size_t k) const { return shares_[k]; }
  /// The largest factor by which a link takes over its own entries or its parent's.
  [[nodiscard]] double largest_step() const;
  /// The phi of each link.
  [[nodiscard]] std::vector<Complex> products_at(Complex z) const;

 private:
  /// A share while all gains are 1. High powers of SI magnitudes overflow a double.
  struct RawShare {
    std::size_t term;
    int link;
    std::complex<long double> coefficient;
  };

  void add_piece(std::size_t term, const RationalFunction& piece, std::vector<RawShare>& shares);
  void balance_links(std::span<const RawShare> shares, std::span<const MatrixSize> sizes);
  int link_for(int parent, Complex nu);

  Complex shift_;
  double unit_;
  std::vector<Complex> constants_;
  std::vector<Link> links_;
  std::vector<std::vector<Share>> shares_;
};

}  // namespace resona::spectral
