// The files of refractiveindex.info. Wavelengths are in micrometres.
#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <utility>

#include "Interface/Materials/MaterialData.h"
#include "Interface/Materials/OpticalCurves.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

/// n^2 by the database's formula 1 to 9, whose coefficients count from 1. Missing ones are 0.
double squared_index(int formula, const std::vector<double>& coefficients, double wavelength) {
  const auto c = [&](std::size_t k) { return k <= coefficients.size() ? coefficients[k - 1] : 0; };
  const double square = wavelength * wavelength;
  const auto times = [&](std::size_t k, double factor) { return c(k) == 0 ? 0 : c(k) * factor; };
  const auto series = [&](std::size_t first, auto factor) {
    double sum = c(1);
    for (std::size_t k = first; k <= coefficients.size(); k += 2) sum += times(k, factor(c(k + 1)));
    return sum;
  };
  const auto power = [&](double exponent) { return std::pow(wavelength, exponent); };
  const auto fraction = [&](std::size_t k) {
    return times(k, power(c(k + 1)) / (square - std::pow(c(k + 2), c(k + 3))));
  };
  switch (formula) {
    case 1:
      return 1 + series(2, [&](double pole) { return square / (square - pole * pole); });
    case 2:
      return 1 + series(2, [&](double pole) { return square / (square - pole); });
    case 3:
      return series(2, power);
    case 4:
      return fraction(2) + fraction(6) + series(10, power);
    case 5:
      return std::pow(series(2, power), 2);
    case 6:
      return std::pow(1 + series(2, [&](double pole) { return 1 / (pole - 1 / square); }), 2);
    case 7: {
      const double line = 1 / (square - 0.028);
      return std::pow(c(1) + line * (c(2) + line * c(3)) + square * (c(4) + square * (c(5) + square * c(6))), 2);
    }
    case 8: {
      const double ratio = c(1) + times(2, square / (square - c(3))) + c(4) * square;
      return (1 + 2 * ratio) / (1 - ratio);
    }
    default: {
      const double offset = wavelength - c(5);
      return c(1) + times(2, 1 / (square - c(3))) + times(4, offset / (offset * offset + c(6)));
    }
  }
}

/// The lines of a reference, without its tags of HTML.
std::vector<std::string> plain_lines(const std::string& html) {
  std::vector<std::string> lines;
  std::istringstream stream(html);
  for (std::string line; std::getline(stream, line);) {
    for (const char* tag : {"<a ", "<i>", "<b>", "<br", "<sub>", "<sup>", "</"}) {
      for (std::size_t at = 0; (at = line.find(tag, at)) != line.npos && line.find('>', at) != line.npos;) {
        line.erase(at, line.find('>', at) - at + 1);
      }
    }
    if (!line.empty()) lines.push_back(line);
  }
  return lines;
}

class DatabaseReader {
 public:
  explicit DatabaseReader(std::shared_ptr<const SourceFile> file) : file_(std::move(file)) {}

  MaterialData read(Reporter& reporter) {
    const YAML::Node root = YAML::Load(file_->text);
    const YAML::Node entries = member(root, "DATA");
    if (!entries.IsSequence()) throw Error(place(entries), "DATA must be a list, as at refractiveindex.info");
    for (const auto& entry : entries) read_entry(entry);
    MaterialData data{samples_of(std::move(curves_), {file_}, reporter), unit_, {}, gaps_};
    for (const char* key : {"REFERENCES", "COMMENTS"}) {
      if (!root[key] || !root[key].IsScalar()) continue;
      std::ranges::move(plain_lines(root[key].Scalar()), std::back_inserter(data.source));
    }
    return data;
  }

 private:
  [[nodiscard]] SourcePosition place(const YAML::Node& node) const {
    return {file_, node.Mark().line + 1, node.Mark().column + 1};
  }

  [[nodiscard]] YAML::Node member(const YAML::Node& map, const char* key) const {
    if (!map.IsMap() || !map[key]) throw Error(place(map), fmt::format("'{}' is missing here", key));
    if (std::count_if(map.begin(), map.end(), [&](const auto& item) { return item.first.Scalar() == key; }) > 1) {
      throw Error(place(map), fmt::format("'{}' is given twice here", key));
    }
    return map[key];
  }

  static std::vector<double> numbers_in(const std::string& text, const SourcePosition& position) {
    std::vector<double> numbers;
    std::istringstream stream(text);
    for (std::string word; stream >> word;) {
      const std::optional<double> number = parse_number(word);
      if (!number || !std::isfinite(*number)) throw Error(position, explain_bad_number(word));
      numbers.push_back(*number);
    }
    return numbers;
  }

  [[nodiscard]] std::vector<double> numbers_of(const YAML::Node& node) const {
    std::string text = node.Scalar();
    if (node.IsSequence()) {
      for (const auto& item : node) text += ' ' + (item.IsScalar() ? item.Scalar() : "[...]");
    }
    return numbers_in(text, place(node));
  }

  void read_entry(const YAML::Node& entry) {
    using enum OpticalQuantity;
    const YAML::Node type = member(entry, "type");
    const std::string& name = type.Scalar();
    if (name == "tabulated nk") return read_rows(member(entry, "data"), {N, K});
    if (name == "tabulated n") return read_rows(member(entry, "data"), {N});
    if (name == "tabulated k") return read_rows(member(entry, "data"), {K});
    for (int formula = 1; formula <= 9; ++formula) {
      if (name == fmt::format("formula {}", formula)) return read_formula(entry, formula);
    }
    throw Error(place(type), fmt::format("the type '{}' is none of tabulated nk, n or k, and formula 1 to 9", name));
  }

  void read_rows(const YAML::Node& node, const std::vector<OpticalQuantity>& quantities) {
    std::istringstream stream(node.Scalar());
    SourcePosition position = place(node);
    position.column = 0;
    std::size_t rows = 0;
    for (std::string line; std::getline(stream, line);) {
      ++position.line;
      const std::vector<double> row = numbers_in(line, position);
      if (row.empty()) continue;
      if (row.size() != quantities.size() + 1) {
        throw Error(position, fmt::format("this row has {} numbers, not {}", row.size(), quantities.size() + 1));
      }
      if (row[0] <= 0) throw Error(position, "the wavelength must be positive");
      for (std::size_t k = 0; k < quantities.size(); ++k) {
        curves_[quantities[k]].push_back({unit_.omega_of(row[0]), row[k + 1], position});
      }
      ++rows;
    }
    if (rows == 0) throw Error(place(node), "'data' must be rows of numbers, under 'data: |'");
  }

  void read_formula(const YAML::Node& entry, int formula) {
    const YAML::Node ends = member(entry, entry["range"] ? "range" : "wavelength_range");
    const YAML::Node list = member(entry, "coefficients");
    const std::vector<double> range = numbers_of(ends), coefficients = numbers_of(list);
    if (range.size() != 2 || range[0] <= 0 || range[1] <= 0 || range[0] == range[1]) {
      throw Error(place(ends), "the range must be two different, positive wavelengths");
    }
    const std::size_t most = formula < 7 ? coefficients.size() : formula == 8 ? 4 : 6;
    if (coefficients.empty() || coefficients.size() > most) {
      throw Error(place(list), fmt::format("formula {} cannot have {} coefficients", formula, coefficients.size()));
    }
    constexpr int steps = 2000;
    std::vector<CurvePoint>& curve = curves_[OpticalQuantity::N];
    bool in_gap = false;
    for (int k = 0; k <= steps; ++k) {
      const double wavelength = k == steps ? range[1] : range[0] * std::pow(range[1] / range[0], 1.0 * k / steps);
      const double square = squared_index(formula, coefficients, wavelength), omega = unit_.omega_of(wavelength);
      const bool was_in_gap = std::exchange(in_gap, !(square > 0) || !std::isfinite(square));
      if (!in_gap) {
        curve.push_back({omega, std::sqrt(square), place(list)});
        continue;
      }
      if (!was_in_gap) gaps_.push_back({omega, omega, place(list)});
      gaps_.back().from = std::min(gaps_.back().from, omega);
      gaps_.back().to = std::max(gaps_.back().to, omega);
    }
    if (curve.empty()) throw Error(place(list), "the formula has no real n anywhere in its range");
  }

  std::shared_ptr<const SourceFile> file_;
  SpectralUnit unit_ = unit_named("um");
  OpticalCurves curves_;
  std::vector<FormulaGap> gaps_;
};

}  // namespace

MaterialData read_material_yaml(const std::shared_ptr<const SourceFile>& file, Reporter& reporter) {
  try {
    return DatabaseReader(file).read(reporter);
  } catch (const YAML::Exception& failure) {
    throw Error({file, failure.mark.line + 1, failure.mark.column + 1}, "this is no valid YAML: " + failure.msg);
  }
}

}  // namespace resona
