#include "Kernel/Base/SpectralUnit.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>

#include "Kernel/Base/Split.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

constexpr double turn = 2 * std::numbers::pi, per_metre = turn * 299792458.0;
constexpr double per_electronvolt = turn * 1.602176634e-19 / 6.62607015e-34;

struct SpeltUnit {
  SpectralUnit unit;
  std::string_view spellings;
};

constexpr SpeltUnit spelt_units[] = {
    {{"nm", "wavelength", per_metre * 1e9}, "nm nanometer nanometers nanometre nanometres"},
    {{"um", "wavelength", per_metre * 1e6}, "um mum mkm micron microns micrometer micrometers micrometre micrometres"},
    {{"mm", "wavelength", per_metre * 1e3}, "mm"},
    {{"m", "wavelength", per_metre}, "m"},
    {{"angstrom", "wavelength", per_metre * 1e10}, "angstrom angstroms"},
    {{"eV", "photon energy", per_electronvolt}, "ev"},
    {{"meV", "photon energy", per_electronvolt * 1e-3}, "mev"},
    {{"THz", "frequency", turn * 1e12}, "thz"},
    {{"GHz", "frequency", turn * 1e9}, "ghz"},
    {{"Hz", "frequency", turn}, "hz"},
    {{"cm-1", "wavenumber", per_metre * 1e2}, "percm"},
    {{"rad/s", "angular frequency", 1}, "radpers"},
};

// clang-format off
/// Applied in this order. A reciprocal length other than cm-1 must not pass for a length.
constexpr std::pair<std::string_view, std::string_view> respellings[] = {
    {"µ", "u"}, {"μ", "u"}, {"\\mu ", "u"}, {"\\mu", "u"}, {"Å", " angstrom "}, {"\u212B", " angstrom "}, {"λ", " lambda "},
    {"ε", " eps "}, {"ϵ", " eps "}, {"κ", " k "}, {"ω", " omega "}, {"₁", "1"}, {"₂", "2"}, {"−", "-"}, {"⁻¹", "-1"},
    {"^", ""}, {"{", ""}, {"}", ""}, {"$", ""}, {"cm-1", " percm "}, {"1/cm", " percm "}, {"m-1", "mreciprocal"},
    {"1/", " reciprocal"}, {"rad/s", " radpers "}, {"’", "'"}, {"′", "'"}, {"″", "''"}, {"”", "''"}, {"\"", "''"},
    {"''", " 2 "}, {"'", " 1 "}, {"²", "squared"}, {"（", " "}, {"）", " "}};
// clang-format on

}  // namespace

std::string SpectralUnit::describe(double omega) const {
  return fmt::format("{:.5g} {}", value_at(omega), name);
}

std::string SpectralUnit::describe(double omega, double other) const {
  if (value_at(omega) > value_at(other)) std::swap(omega, other);
  return fmt::format("{:.5g} to {}", value_at(omega), describe(other));
}

double wavelength_at(double omega) {
  return per_metre / omega;
}

SpectralUnit wavelength_unit_at(double omega) {
  constexpr double most = 2000;
  for (const std::string_view name : {"nm", "um", "mm"}) {
    if (const SpectralUnit unit = unit_named(name); std::abs(unit.value_at(omega)) < most) return unit;
  }
  return unit_named("m");
}

std::vector<std::string> heading_words(std::string_view text) {
  std::string plain(text);
  for (char& c : plain) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  for (std::size_t at = 0; (at = plain.find("^2", at)) != std::string::npos;) plain.replace(at, 2, "squared");
  for (const auto& [from, to] : respellings) {
    for (std::size_t at = 0; (at = plain.find(from, at)) != std::string::npos; at += to.size()) {
      plain.replace(at, from.size(), to);
    }
  }
  for (char& c : plain) c = static_cast<unsigned char>(c) > 127 || std::isalnum(c) ? c : ' ';
  return split_at_commas(plain);
}

std::optional<SpectralUnit> find_unit(std::string_view text) {
  const std::vector<std::string> words = heading_words(text);
  // A power of ten beside the unit would change it.
  if (std::ranges::any_of(words, [](const std::string& word) { return word.find_first_of("0123456789") != word.npos; }))
    return {};
  for (const auto& [unit, spellings] : spelt_units) {
    if (std::ranges::find_first_of(words, split_at_commas(spellings)) != words.end()) return unit;
  }
  return {};
}

SpectralUnit unit_named(std::string_view text) {
  if (const auto unit = find_unit(text); unit && heading_words(text).size() == 1) return *unit;
  std::string known;
  for (const SpeltUnit& spelt : spelt_units) known += fmt::format("{}{}", known.empty() ? "" : ", ", spelt.unit.name);
  throw Error(fmt::format("'{}' is none of the units {}", text, known));
}

double parse_frequency(std::string_view text) {
  for (std::size_t size = text.size(); size > 0; --size) {
    const std::optional<double> value = parse_number(text.substr(0, size));
    if (!value) continue;
    if (size == text.size()) throw Error(fmt::format("'{0}' needs a unit, as in {0}nm or {0}eV", text));
    if (*value > 0 && std::isfinite(*value)) return unit_named(text.substr(size)).omega_of(*value);
    break;
  }
  throw Error(fmt::format("'{}' is no positive number with a unit, such as 633nm", text));
}

}  // namespace resona
