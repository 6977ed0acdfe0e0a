#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace resona {

/// A unit of the wavelength in vacuum, or of something proportional to the frequency.
struct SpectralUnit {
  std::string_view name, quantity;
  double scale = 1;  ///< omega in rad/s at the value 1

  [[nodiscard]] bool is_wavelength() const { return quantity == "wavelength"; }
  [[nodiscard]] double omega_of(double value) const { return is_wavelength() ? scale / value : scale * value; }
  [[nodiscard]] double value_at(double omega) const { return is_wavelength() ? scale / omega : omega / scale; }
  /// Such as "633 nm".
  [[nodiscard]] std::string describe(double omega) const;
  /// Such as "400 to 700 nm".
  [[nodiscard]] std::string describe(double omega, double other) const;
};

/// In vacuum and in metres, for omega in rad/s.
double wavelength_at(double omega);

/// That of nm, um, mm and m in which the wavelength at this omega reads best.
SpectralUnit wavelength_unit_at(double omega);

/// The words of a heading or a unit, in small ASCII letters: Greek is spelt out, and a prime is a word, 1 or 2.
std::vector<std::string> heading_words(std::string_view text);

/// The unit that `text` names, alone or among other words.
std::optional<SpectralUnit> find_unit(std::string_view text);

/// The unit that is all of `text`. Throws an Error that lists the units.
SpectralUnit unit_named(std::string_view text);

/// omega in rad/s for such as "633nm" or "1.5 eV". Throws an Error.
double parse_frequency(std::string_view text);

}  // namespace resona
