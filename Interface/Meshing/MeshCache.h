#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace resona {

/// Meshes that Gmsh has made, in the user's cache folder, under the hash of their inputs. The cache only saves time:
/// whatever goes wrong with it is a miss.
class MeshCache {
 public:
  MeshCache();

  [[nodiscard]] std::optional<std::string> find(std::uint64_t key) const;
  /// Also drops the meshes that have gone unused the longest, once the folder is full.
  void store(std::uint64_t key, const std::string& mesh) const;
  [[nodiscard]] std::string path_of(std::uint64_t key) const;

 private:
  std::string folder_;  ///< empty if the user has none
};

}  // namespace resona
