#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace resona {

/// What a model's eigenvalue stands for. The code calls it omega in any case.
struct Notation {
  std::string name;            ///< of one that is no frequency
  std::optional<double> unit;  ///< of one that is, in rad/s

  [[nodiscard]] bool is_frequency() const { return name.empty(); }
  [[nodiscard]] std::string_view symbol() const { return name.empty() ? "omega" : std::string_view(name); }
};

}  // namespace resona
