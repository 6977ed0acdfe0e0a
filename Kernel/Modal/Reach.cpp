#include "Kernel/Modal/Reach.h"

#include <algorithm>

#include "Kernel/Base/Assert.h"

// In one dimension a mode is a exp(ikx) + b exp(-ikx) outside the structure, with x complex in the layer. The far end
// makes the two waves equal there. So the intensity at the far end measures |ab|, which is the same everywhere, and the
// intensity at the structure |a|^2 + |b|^2. Neither depends on where the layer starts. The intensity between them does,
// since the outgoing wave of a mode that decays grows with distance, and so that growth is divided out.

namespace resona {
namespace {

/// The interior is cut into so many shells, by the distance from the entrance, and so is the layer.
constexpr std::size_t shell_count = 32;

double quotient(double numerator, double denominator) {
  return denominator > 0 ? numerator / denominator : 0;
}

/// Integrals of |u|^2 and of |du|^2.
struct Squares {
  ModeFields::Square value, derivative;

  [[nodiscard]] double squared_wavenumber() const { return quotient(derivative.whole, value.whole); }
  /// Of the variation across the layer. It is much the smaller for a wave that grazes it.
  [[nodiscard]] double squared_normal_wavenumber() const { return quotient(derivative.trace, value.whole); }
};

/// A mode on one side of the entrance.
struct SideProfile {
  Squares total;
  std::array<Squares, shell_count> shells;  ///< from the entrance on

  /// The integral of |u|^2 + |du / k|^2 times `weight(distance from the entrance / depth)`.
  template <class Weight>
  [[nodiscard]] double intensity(double squared_wavenumber, const Weight& weight) const {
    double sum = 0;
    for (std::size_t k = 0; k < shell_count; ++k) {
      sum += weight((static_cast<double>(k) + 0.5) / shell_count) *
             (shells[k].value.whole + quotient(shells[k].derivative.whole, squared_wavenumber));
    }
    return sum;
  }
};

struct ModeProfile {
  SideProfile interior, absorber;
  Squares far_end;  ///< over its surface
};

/// |Im k_n|, the rate at which the outgoing wave grows towards the layer. Its wavenumber k has the phase of omega, and
/// k_n^2 is k^2 less the real square of the wavenumber along the layer, so a wave that grazes the layer grows faster.
double growth_rate(const Squares& interior, double squared_wavenumber, Complex omega) {
  const Complex k = std::polar(std::sqrt(squared_wavenumber), std::arg(omega));
  const double squared_cosine = std::min(quotient(interior.value.trace, interior.value.whole),
                                         quotient(interior.derivative.trace, interior.derivative.whole));
  const double modulus = squared_cosine * std::norm(k), imaginary = std::min(std::abs((k * k).imag()), modulus);
  const double real = std::sqrt((modulus - imaginary) * (modulus + imaginary));
  return std::max(std::abs(k.imag()), std::sqrt(Complex(real, imaginary)).imag());
}

/// The same rate where the eigenvalue is no frequency, and does not tell it: from the mean intensities of the two
/// outermost bands of the interior. A guided mode falls there, and has none.
double shown_growth_rate(const SideProfile& interior, double squared_wavenumber, double depth) {
  for (std::size_t width = shell_count / 8; width <= shell_count / 2; width *= 2) {
    std::array<double, 2> intensity{}, distance{}, measure{};  // [band]
    for (std::size_t k = 0; k < 2 * width; ++k) {
      const Squares& shell = interior.shells[k];
      intensity[k / width] += shell.value.whole + quotient(shell.derivative.whole, squared_wavenumber);
      distance[k / width] += shell.value.measure * depth * (static_cast<double>(k) + 0.5) / shell_count;
      measure[k / width] += shell.value.measure;
    }
    if (!(intensity[0] > 0 && intensity[1] > 0)) continue;  // the cells are wider than a band
    const double gain = std::log(intensity[0] / measure[0] * (measure[1] / intensity[1]));
    const double way = distance[1] / measure[1] - distance[0] / measure[0];
    return std::clamp(gain / (2 * way), 0.0, std::sqrt(squared_wavenumber));
  }
  return 0;
}

/// Of the two sides of the entrance.
struct Depths {
  double interior_depth, thickness;
};

double reach_of(const ModeProfile& profile, std::optional<Complex> omega, const Depths& layer) {
  const Squares &interior = profile.interior.total, &absorber = profile.absorber.total;
  // A field that only falls linearly to the far end shows a squared wavenumber of 3 / thickness^2, and a quarter wave
  // less. A layer so thin does not show its waves, but the interior does.
  constexpr double without_waves = 4;
  const auto in_layer = [&](double shown, double inside) {
    return std::max(shown - without_waves / (layer.thickness * layer.thickness), std::min(shown, inside));
  };
  // Where one trace of a standing wave has a node the other peaks, so Dirichlet and Neumann ends count alike.
  const double at_far_end = profile.far_end.value.trace * quotient(absorber.value.whole, absorber.value.trace) +
                            quotient(profile.far_end.derivative.trace, in_layer(absorber.squared_normal_wavenumber(),
                                                                                interior.squared_normal_wavenumber()));
  const double standing = at_far_end * (layer.interior_depth + layer.thickness);

  // That of a free wave. Near fields add to what the interior shows, and the stretch to what the layer does.
  const double squared_wavenumber = std::min(interior.squared_wavenumber(), absorber.squared_wavenumber());
  const double growth = omega ? growth_rate(interior, squared_wavenumber, *omega)
                              : shown_growth_rate(profile.interior, squared_wavenumber, layer.interior_depth);
  const auto undone = [&](double beyond_entrance) {
    return std::exp(-2 * growth * (layer.interior_depth + beyond_entrance));
  };
  const double held = profile.interior.intensity(squared_wavenumber, [&](double share) {
    return undone(-share * layer.interior_depth);
  }) + profile.absorber.intensity(absorber.squared_wavenumber(), [&](double share) {
    return undone(share * layer.thickness);
  });
  return quotient(standing, standing + held);
}

}  // namespace

bool belongs_to_layer(double reach, double share) {
  // A wave that only stands between the structure and the far end has a reach of 1/2 or more.
  constexpr double most_reach = 0.3;
  // Cells too coarse for the stretch turn a wave back before the far end. A true mode cannot lie this much in the
  // layer, which holds only what the interior has lost in the time that the wave takes to die there.
  constexpr double most_share = 0.99;
  return reach > most_reach || share > most_share;
}

std::vector<double> reaches_of(const ModeFields& fields, std::span<const Complex> omegas, const Layer& layer) {
  RESONA_ASSERT((omegas.empty() || omegas.size() == fields.size()) && layer.thickness > 0);
  std::vector<ModeProfile> profiles(fields.size());
  const Depths depths{fields.has_high_degree() ? layer.interior_extent : layer.interior_depth, layer.thickness};
  fields.integrate_squares(layer, [&](const ModeFields::Piece& piece, bool of_derivative, auto integrals) {
    if (piece.side == Layer::Side::Neither) return;
    const bool absorbs = piece.side == Layer::Side::Absorber;
    const double share = quotient(piece.distance, absorbs ? depths.thickness : depths.interior_depth);
    const std::size_t shell = std::min(static_cast<std::size_t>(shell_count * share), shell_count - 1);
    const auto part = of_derivative ? &Squares::derivative : &Squares::value;
    for (std::size_t mode = 0; mode < profiles.size(); ++mode) {
      if (piece.exposure > 0) (profiles[mode].far_end.*part).add(integrals[mode], piece.exposure);
      if (piece.on_facet) continue;
      SideProfile& side = absorbs ? profiles[mode].absorber : profiles[mode].interior;
      (side.total.*part).add(integrals[mode]);
      (side.shells[shell].*part).add(integrals[mode]);
    }
  });
  std::vector<double> reaches;
  for (std::size_t mode = 0; mode < profiles.size(); ++mode) {
    reaches.push_back(reach_of(profiles[mode], omegas.empty() ? std::nullopt : std::optional(omegas[mode]), depths));
  }
  return reaches;
}

}  // namespace resona
