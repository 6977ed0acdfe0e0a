#pragma once

#include <set>
#include <string>
#include <string_view>

#include "Interface/Output/OutputFile.h"

namespace resona {

struct OutputSettings {
  std::string model_folder;   ///< empty for the working directory
  std::string output_folder;  ///< -outdir, which takes the model folder's place, and is made when first needed
  std::string suffix;         ///< goes before the extension of each name, to tell the points of a sweep apart
  bool writes = true;         ///< false on all ranks but one: files then discard, and commands do nothing
};

/// The files of a run. A `name` is as the model wrote it; a `path` is relative to the working directory, as those of
/// the command line are.
class OutputFiles {
 public:
  explicit OutputFiles(OutputSettings settings = {});

  [[nodiscard]] const OutputSettings& settings() const { return settings_; }
  [[nodiscard]] std::string path_of(const std::string& name) const;
  /// Where to read a file that either the run has written or the model came with.
  [[nodiscard]] std::string path_to_read(const std::string& name) const;

  [[nodiscard]] OutputFile open(const std::string& name, WriteMode mode = WriteMode::Replace) const;
  [[nodiscard]] OutputFile open_path(const std::string& path, WriteMode mode = WriteMode::Replace) const;
  /// Opens, writes and commits.
  void write(const std::string& name, std::string_view text, WriteMode mode = WriteMode::Replace) const;
  void write_path(const std::string& path, std::string_view text, WriteMode mode = WriteMode::Replace) const;

  /// With its parents.
  void create_directory(const std::string& name) const;
  /// A file that does not exist is no fault.
  void remove(const std::string& name) const;
  void rename(const std::string& from, const std::string& to) const;

  /// Notes that the run will create a directory, so that `require_writable` accepts names in it. Throws if it cannot
  /// be.
  void expect_directory(const std::string& name);
  /// Throws the Error that writing would, and changes nothing.
  void require_writable(const std::string& name, WriteMode mode = WriteMode::Replace) const;
  void require_writable_path(const std::string& path, WriteMode mode = WriteMode::Replace) const;

 private:
  [[nodiscard]] std::string place_of(const std::string& name) const;
  [[nodiscard]] bool mirrors_model_folder(const std::string& folder) const;

  OutputSettings settings_;
  std::set<std::string> expected_directories_;
};

}  // namespace resona
