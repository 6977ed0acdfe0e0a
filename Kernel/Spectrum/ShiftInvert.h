#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "Kernel/Spectrum/SplitForm.h"
#include "Kernel/Spectrum/StateSpace.h"

namespace resona::spectral {

/// A linear operator whose eigenvalues are theta = unit / (z - shift), for the eigenvalues z of the problem's model.
/// It costs one solve with T(shift).
///
/// In theta every f_k is a proper rational function: f_k(shift) plus a combination of the products
/// phi = g_1 / (theta - nu_1) ... g_m / (theta - nu_m) over its poles nu, of which a power of z has some at 0. A
/// *state* holds phi y for each product, on those unknowns only that its matrices act on. Then theta x = nu x + g (the
/// parent of x), and y = -T(shift)^-1 (sum of A_k times the combination of f_k). Terms share the products that they
/// have in common.
class ShiftInvert {
 public:
  /// `unit` is about the distance at which eigenvalues are expected. The shift must not be a pole.
  /// `vectors` is about the most states that will be kept orthogonal to one another.
  ShiftInvert(SplitForm& form, Complex shift, double unit, int vectors);

  [[nodiscard]] SplitForm& form() const { return form_; }
  [[nodiscard]] bool singular() const { return factorisation_->status() == Factorisation::Status::Singular; }
  /// The memory of the factors for each unknown.
  [[nodiscard]] double factor_bytes() const {
    return static_cast<double>(factorisation_->bytes()) / form_.matrices().distribution().size();
  }
  [[nodiscard]] Complex shift() const { return shift_; }
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] const StateSpace& states() const { return states_; }
  [[nodiscard]] Complex theta_at(Complex z) const { return unit_ / (z - shift_); }
  [[nodiscard]] Complex z_at(Complex theta) const { return theta == 0.0 ? unlimited : shift_ + unit_ / theta; }

  /// These leave the sketches of their results to be made.
  void apply(std::span<const Complex> state, std::span<Complex> image);
  /// The images of a block of states. `vectors` receives the y of each.
  Dense apply(const Dense& states, Dense& vectors);
  /// Adds the state of an eigenvector, of unit length.
  void add_state(const Mode& mode, std::span<Complex> sum) const;

 private:
  struct Link {
    int parent = -1;  ///< -1 for y itself
    Complex nu;
    double gain = 1;
    std::vector<Index> rows;       ///< the unknowns that it holds
    std::vector<Index> in_parent;  ///< their places in the parent
    std::size_t start = 0;         ///< in a state

    /// Where its unknowns from `row` on start among `rows`.
    [[nodiscard]] std::size_t place_of(std::size_t row) const {
      return std::lower_bound(rows.begin(), rows.end(), static_cast<Index>(row)) - rows.begin();
    }
  };
  struct Share {
    int link;
    Complex coefficient;
  };

  void add_piece(std::size_t term, const RationalFunction& piece);
  int link_for(int parent, Complex nu);
  std::size_t lay_out();
  void form_side(std::span<const Complex> state, std::span<Complex> side);
  void advance(std::span<const Complex> state, std::span<Complex> solution, std::span<Complex> image) const;

  SplitForm& form_;
  Complex shift_;
  double unit_;
  std::vector<Link> links_;                 ///< parents first
  std::vector<std::vector<Share>> shares_;  ///< by term
  StateSpace states_;
  std::unique_ptr<Factorisation> factorisation_;
  std::vector<double> inverse_scales_;
  std::vector<Complex> combination_, side_;
};

}  // namespace resona::spectral
