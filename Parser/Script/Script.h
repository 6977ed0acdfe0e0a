#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "Kernel/Base/Hasher.h"
#include "Kernel/Base/Parameters.h"
#include "Kernel/Base/Reporter.h"
#include "Parser/Script/Symbols.h"

namespace resona {

struct ParseSettings;

/// The structures of one namespace.
struct StructureSpace {
  std::map<int, std::string> names;  ///< by tag
  std::size_t count = 0;
};

/// The state of one parse, and its view of the world.
class Script {
 public:
  Script(const ParseSettings& parse_settings, Reporter& parse_reporter, ParameterServer& parameter_server);

  /// The decoded text at `path`, or null if there is no such file.
  std::shared_ptr<const SourceFile> read(const std::string& path, const SourcePosition& position);
  bool exists(const std::string& path);

  /// Warns once for a place, however often a loop comes by it.
  void warn(const SourcePosition& position, std::string text);

  /// At the end: warns of constants that nothing has read, and that are nearly one of `library_inputs`.
  void warn_of_misspelt_inputs();

  const ParseSettings& settings;
  Reporter& reporter;
  ParameterServer& server;
  Hasher input_hasher;
  Budget budget;
  Symbols symbols{budget};
  std::set<std::string> unused_settings;
  std::map<std::string, SourcePosition> library_inputs;  ///< the constants with `Adopt`
  std::vector<Diagnostic> faults;
  std::map<std::string, Constant> changed_by_server;
  std::map<std::string, std::vector<double>> declared_numbers;
  std::map<std::string, std::vector<double>> tables;
  std::map<std::string, StructureSpace> structures;
  std::vector<std::string> structure_parts;  ///< the names of all structures and members
  std::uint64_t random_state = 0;            ///< the same in every parse, so that all ranks read one model

 private:
  void predefine();

  std::set<std::string> warned_;
};

/// Ends the name of the text that Parse reads, after the name of the file that holds the Parse.
inline constexpr std::string_view parsed_text_suffix = " (parsed text)";

/// The path of the file that holds `position`.
std::string file_of(const SourcePosition& position);
/// Up to and with the last slash.
std::string folder_of(const std::string& path);
/// `name`, taken from the folder of the file that holds `position` unless it is absolute.
std::string path_from(const SourcePosition& position, const std::string& name);
std::string absolute_path(const std::string& path);

}  // namespace resona
