#pragma once

#include "Interface/Driver/Sweep/PointResult.h"
#include "Interface/Output/OutputFiles.h"

namespace resona {

/// The finished points of a sweep, each in a file of its own, under the hash of the sweep's inputs.
class SavedPoints {
 public:
  /// Points of format 1 are under a hash of their own.
  SavedPoints(std::string folder, std::uint64_t inputs, std::uint64_t inputs_of_format_1)
      : folder_(std::move(folder)), inputs_(inputs), inputs_of_format_1_(inputs_of_format_1) {}

  [[nodiscard]] const std::string& folder() const { return folder_; }
  /// Makes the folder if there is none, and throws if it cannot be written.
  void prepare() const;
  /// Removes the points of an earlier sweep.
  void clear() const;
  void save(std::size_t point, std::string_view encoded) const;
  /// [point]. One that is damaged counts as not done. Throws if the folder is that of other inputs.
  [[nodiscard]] std::vector<std::optional<PointResult>> load(std::size_t count) const;

 private:
  [[nodiscard]] std::string path_of(std::size_t point) const;
  [[nodiscard]] std::vector<std::string> point_files() const;

  std::string folder_;
  std::uint64_t inputs_, inputs_of_format_1_;
};

}  // namespace resona
