// From a file of measurements to a function for a model. See doc/materials.md.
#pragma once

#include "Interface/Materials/MaterialData.h"
#include "Kernel/Fitting/PoleFit.h"

namespace resona {

struct FitRequest {
  std::string path;  ///< YAML if it ends in .yml or .yaml, and otherwise a table
  TableLayout layout;
  std::optional<std::pair<double, double>> range;  ///< of omega in rad/s, in either order
  FitGoal goal;
  std::optional<MaterialData> data;  ///< to fit in place of a file; `path` is then only their name
};

struct MaterialFit {
  std::string file_name;
  MaterialData data;  ///< the part that was fitted
  PoleFit fit;

  [[nodiscard]] double lowest_omega() const { return data.samples.front().omega; }
  [[nodiscard]] double highest_omega() const { return data.samples.back().omega; }
  /// The range, the poles and the error, in a line.
  [[nodiscard]] std::string summary() const;
  /// Tells where Im eps is furthest from that of the data, if that is by more than a factor of 2.
  [[nodiscard]] std::optional<std::string> doubt_of_loss() const;
};

/// Warns if the tolerance is missed, or the fit leaves a doubt.
MaterialFit fit_material(const FitRequest& request, Reporter& reporter);

/// "eps_" and `material`, as a valid name.
std::string function_name_for(std::string_view material);

/// A .pro file that defines the function. Its numbers read back exactly.
std::string pro_text(const MaterialFit& material, const std::string& function_name);

/// The parts of eps, measured and fitted, and the error.
std::string svg_text(const MaterialFit& material);

/// Both texts have this near their start, by which a later fit knows that it may replace them.
inline constexpr std::string_view fit_signature = "Written by solver -fit";

/// Text of the user's that cannot end a comment or break a line.
std::string one_line(std::string_view text);

}  // namespace resona
