#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "Interface/Formats/Post/Writers.h"
#include "Interface/Output/PostRunner.h"

namespace resona {

/// What the post-operations of one run share.
struct PostSession {
  OutputFiles& files;
  ParameterServer& server;
  PostSettings settings;
  Locators locators;
  std::map<std::string, std::vector<VtkEntry>> collections;  ///< by the path of the first file
  std::set<std::string> listed_files;                        ///< those that the front end knows of
  std::set<const PostAction*> warned;                        ///< a time loop does not repeat a warning
  std::vector<FilledCell> filled;                            ///< by the post-operation that runs
};

/// Where the text and the results of one action go: a file or the console, and the front end.
class Destination {
 public:
  Destination(PostSession& session, const PostContext& context, const PrintOptions& options);

  /// The name of the file as the model has it, with what the options append; empty for the console or for no output.
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Throws what `write` would for a file that cannot be written.
  void check() const;
  /// Lets `writer` fill the file, and then tells the front end of it.
  void write(const std::function<void(TextStream&)>& writer) const;
  /// One grid for each step, and their collection.
  void write_vtk(const Printout& printout) const;

  [[nodiscard]] bool sends_results() const;
  /// For SendToServer.
  void send(const std::vector<double>& numbers) const;
  /// The parts of one value that SendToServer asks for.
  void send(const Samples& values, std::size_t point, std::size_t step) const;

 private:
  [[nodiscard]] WriteMode mode() const;
  [[nodiscard]] OutputFile open(const std::string& name, WriteMode mode) const;
  void list_file(const std::string& path) const;

  PostSession& session_;
  const PostContext& context_;
  const PrintOptions& options_;
  std::string name_;
};

}  // namespace resona
