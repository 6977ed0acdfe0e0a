#include "Parser/Libraries.h"

#include <filesystem>

#include "Kernel/Base/Text.h"
#include "Parser/Parser.h"

namespace resona {
namespace {

/// Relative to the folder. They need not exist.
std::set<std::string> places_of_materials(const std::string& folder) {
  std::set<std::string> names{"Materials.pro"};
  std::error_code fault;
  for (std::filesystem::directory_iterator entry(folder, fault), end; !fault && entry != end; entry.increment(fault)) {
    names.insert(entry->path().filename().string() + "/Materials.pro");
  }
  return names;
}

/// None if the file does not stand on its own. It is read with no `include_folders`, so its faults start no search.
std::set<std::string> functions_defined_in(const std::string& path) {
  std::set<std::string> names;
  if (!path_exists(path)) return names;
  try {
    Reporter silent;
    ParameterServer none;
    const ParsedModel library = parse_file(path, {}, silent, none);
    for (const Function& function : library.problem.functions) {
      if (function.elsewhere || !function.pieces.empty()) names.insert(function.name);
    }
    return names;
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

std::optional<std::string> library_defining(const std::string& function, const ParseSettings& settings) {
  std::optional<std::string> best;
  std::size_t most = 0;
  for (const std::string& folder : settings.include_folders) {
    for (const std::string& name : places_of_materials(folder)) {
      const std::set<std::string> functions = functions_defined_in(std::filesystem::path(folder) / name);
      if (!functions.contains(function) || functions.size() <= most) continue;
      most = functions.size();
      best = name;
    }
  }
  return best;
}

}  // namespace resona
