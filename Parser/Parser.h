#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "Kernel/Base/Parameters.h"
#include "Kernel/Base/Reporter.h"
#include "Kernel/Problem/Problem.h"

namespace resona {

struct ParseSettings {
  std::map<std::string, std::vector<double>> numbers;  ///< -setnumber and -setlist
  std::map<std::string, std::string> strings;          ///< -setstring
  int rank = 0, rank_count = 1;
  /// Takes what `Printf(...) > "name"` prints, with the name as the model wrote it.
  std::function<void(const std::string& name, std::string_view text, bool append)> write_file;
};

struct ParsedModel {
  Problem problem;
  /// Those of the settings' names that the text never read, or overwrote before it did.
  std::set<std::string> unused_settings;
};

ParsedModel parse_file(const std::string& path, const ParseSettings& settings, Reporter& reporter,
                       ParameterServer& server);

/// Parses `text` as if it were the content of `path`.
ParsedModel parse_text(std::string_view text, const std::string& path, const ParseSettings& settings,
                       Reporter& reporter, ParameterServer& server);

}  // namespace resona
