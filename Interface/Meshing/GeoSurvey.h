#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace resona {

/// What the text of a Gmsh script and of its includes tells about its inputs, without Gmsh.
struct GeoSurvey {
  /// Of the script and of every file that it names.
  std::uint64_t content_hash = 0;
  /// False if the script computes a file's name or asks the system, so that the hash may miss a change.
  bool inputs_known = true;
  /// False if the script computes the name of a constant or of an include, or reads a constant back from ONELAB, so
  /// that `reaches_geometry` may miss a use.
  bool names_known = true;
  bool starts_processes = false;  ///< through a mesh size field
  std::set<std::string> used_families;
  /// The includes that are not where Gmsh will look: that path, and the file among the installed models.
  std::map<std::string, std::string> substitutes;

  /// Those, as the value of RESONA_INCLUDES, which Interface/Mesher/Substitutes.h reads.
  [[nodiscard]] std::string listed_substitutes() const;
  /// Whether the value of `constant` flows into a statement other than an assignment or a message.
  [[nodiscard]] bool reaches_geometry(const std::string& constant) const;
  [[nodiscard]] bool may_depend_on(const std::string& constant) const {
    return !names_known || reaches_geometry(constant);
  }
};

/// An include that is not beside the file which names it is sought in `include_folders`, less any leading "../".
GeoSurvey survey_geo(const std::string& path, const std::vector<std::string>& include_folders);

}  // namespace resona
