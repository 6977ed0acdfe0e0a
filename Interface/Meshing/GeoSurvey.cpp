#include "Interface/Meshing/GeoSurvey.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <span>

#include "Interface/Meshing/GeoTokens.h"
#include "Kernel/Base/Extension.h"
#include "Kernel/Base/Hasher.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

namespace fs = std::filesystem;
using Tokens = std::span<const GeoToken>;

bool is_one_of(const GeoToken& token, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) { return token.is(word); });
}

/// `x~{i}` may be any of x_1, x_2_3 and so on, so all these count as one name, `x~`.
std::string family_of(std::string_view name, bool is_indexed = false) {
  for (std::size_t k = 1; k + 1 < name.size(); ++k) {
    const bool starts_index = name[k + 1] == '-' || (name[k + 1] >= '0' && name[k + 1] <= '9');
    if (name[k] == '_' && starts_index) return std::string(name.substr(0, k)) + '~';
  }
  return std::string(name) + (is_indexed ? "~" : "");
}

std::string family_at(Tokens tokens, std::size_t k) {
  return family_of(tokens[k].text, k + 1 < tokens.size() && tokens[k + 1].is("~"));
}

/// The length of the bracketed group that starts `tokens`, or 0.
std::size_t group_length(Tokens tokens) {
  if (tokens.empty() || !tokens[0].opens()) return 0;
  std::size_t length = 0;
  for (int depth = 0; length < tokens.size() && (length == 0 || depth > 0); ++length) {
    depth += static_cast<int>(tokens[length].opens()) - static_cast<int>(tokens[length].closes());
  }
  return length;
}

/// Up to a semicolon. Some statements end without one; taking in the next as well only adds dependences.
std::size_t statement_length(Tokens tokens) {
  std::size_t length = 1;
  while (length < tokens.size() && !tokens[length - 1].is(";") &&
         !is_one_of(tokens[length], {"If", "ElseIf", "Else", "EndIf", "For", "EndFor", "Macro", "Function", "Return",
                                     "Include", "Merge", "DefineConstant"})) {
    length += std::max<std::size_t>(group_length(tokens.subspan(length)), 1);
  }
  return length;
}

/// Whether an expression may build or change shapes, as `Extrude {...} {...}` and `Split Curve(1) {...}` do.
bool may_build(Tokens tokens) {
  for (std::size_t k = 0; k + 1 < tokens.size(); ++k) {
    const bool is_command = tokens[k].kind == GeoToken::Kind::Word && !tokens[k].is("Choices");
    if (tokens[k].is("ShapeFromFile") || ((is_command || tokens[k].is(")")) && tokens[k + 1].is("{"))) return true;
  }
  return false;
}

/// Follows values through assignments and conditions, whatever the order of the statements. Everything that it does
/// not recognise as harmless counts as geometry, so its errors cost a needless meshing and never a stale mesh.
class Surveyor {
 public:
  explicit Surveyor(const std::vector<std::string>& include_folders) : include_folders_(include_folders) {}

  GeoSurvey run(const std::string& path) {
    read_script(path, 0);
    read_script(path + ".opt", 0);  // Gmsh merges it unasked
    std::vector<std::string> pending(survey_.used_families.begin(), survey_.used_families.end());
    while (!pending.empty()) {
      const std::set<std::string>& sources = sources_[pending.back()];
      pending.pop_back();
      for (const std::string& source : sources) {
        if (survey_.used_families.insert(source).second) pending.push_back(source);
      }
    }
    survey_.content_hash = hasher_.value();
    return survey_;
  }

 private:
  /// Hashes the file, or its absence, which is for Gmsh to judge.
  std::string take_file(const fs::path& path) {
    std::error_code ignored;
    const bool exists = fs::is_regular_file(path, ignored);
    std::string bytes = exists ? read_bytes(path) : "";
    hasher_.add(exists).add(bytes);
    return bytes;
  }

  void read_script(const fs::path& path, int depth) {
    constexpr int deepest_include = 100;
    if (depth > deepest_include) survey_.inputs_known = survey_.names_known = false;
    std::error_code ignored;
    if (depth > deepest_include || !visited_.insert(fs::weakly_canonical(path, ignored)).second) return;
    const std::string text = decode_text(take_file(file_for(path)));
    const std::vector<GeoToken> tokens = split_geo(text);
    for (Tokens rest = tokens; !rest.empty();) rest = rest.subspan(read_statement(rest));
    for (std::size_t k = 0; k < tokens.size(); ++k) note_input(Tokens(tokens).subspan(k), path, depth);
  }

  [[nodiscard]] fs::path file_for(const fs::path& path) const {
    const auto found = survey_.substitutes.find(path);
    return found == survey_.substitutes.end() ? path : fs::path(found->second);
  }

  /// Finds a file for the include `name` of `script`, if there is none at `path`.
  void seek_include(const fs::path& path, std::string_view name, const fs::path& script) {
    if (path_exists(path) || name.starts_with('/')) return;
    std::vector<fs::path> places{file_for(script).parent_path() / name};
    while (name.starts_with("../")) name.remove_prefix(3);
    for (const std::string& folder : include_folders_) places.push_back(fs::path(folder) / name);
    const auto found = std::ranges::find_if(places, [](const fs::path& place) { return path_exists(place); });
    if (found != places.end()) survey_.substitutes[path] = *found;
  }

  void note_input(Tokens tokens, const fs::path& script, int depth) {
    const GeoToken& word = tokens[0];
    if (word.kind != GeoToken::Kind::Word) return;
    if (word.is("ExternalProcess")) survey_.starts_processes = true;
    if (is_one_of(word, {"StringToName", "S2N", "Parse", "GetNumber", "GetString"})) survey_.names_known = false;
    if (is_one_of(word, {"Parse", "GetEnv", "Today", "Cpu", "Memory", "SystemCall", "NonBlockingSystemCall", "System",
                         "OnelabRun", "ExternalProcess", "Plugin", "DirName", "CurrentDirectory", "CurrentDir"})) {
      survey_.inputs_known = false;
    }
    const bool may_be_script = is_one_of(word, {"Include", "Merge", "MergeWithBoundingBox"});
    if (!may_be_script && !is_one_of(word, {"ShapeFromFile", "ListFromFile", "FileExists", "FileName"})) return;

    const std::size_t name = tokens.size() > 1 && is_one_of(tokens[1], {"(", "[", "="}) ? 2 : 1;
    if (name >= tokens.size() || tokens[name].kind != GeoToken::Kind::String) {
      survey_.inputs_known = false;
      if (may_be_script) survey_.names_known = false;
      return;
    }
    // Spelt as Gmsh spells it, since a substitute is looked up by that text.
    const fs::path path = fs::path(script.native().substr(0, script.native().rfind('/') + 1)) / tokens[name].text;
    if (word.is("Include")) seek_include(path, tokens[name].text, script);
    if (word.is("Include") || (may_be_script && is_script(path))) {
      read_script(path, depth + 1);
    } else {
      take_file(path);
      if (word.is("FileName")) take_file(tokens[name].text);  // fields look in the current folder
    }
  }

  /// Gmsh parses as a script any file that it does not recognise.
  static bool is_script(const fs::path& path) {
    constexpr std::string_view data[] = {".msh",  ".pos", ".step", ".stp", ".brep", ".iges", ".igs", ".stl",
                                         ".mesh", ".unv", ".vtk",  ".med", ".ply",  ".png",  ".jpg"};
    return std::none_of(std::begin(data), std::end(data),
                        [&](auto ending) { return has_extension(path.native(), ending); });
  }

  /// Returns how many tokens it took.
  std::size_t read_statement(Tokens tokens) {
    const GeoToken& first = tokens[0];
    if (is_one_of(first, {"If", "ElseIf", "For"})) return read_condition(tokens);
    if (is_one_of(first, {"EndIf", "EndFor"}) && !conditions_.empty()) conditions_.pop_back();
    if (is_one_of(first, {"EndIf", "EndFor", "Else", "Return", ";"})) return 1;
    if (is_one_of(first, {"Macro", "Function", "Include"})) {
      if (first.is("Include")) flow({}, survey_.used_families);
      return std::min<std::size_t>(2, tokens.size());
    }
    if (first.is("DefineConstant")) {
      const std::size_t length = group_length(tokens.subspan(1));
      if (length > 2) read_declarations(tokens.subspan(2, length - 2));
      return 1 + length;
    }
    const Tokens statement = tokens.first(statement_length(tokens));
    const bool is_message = first.is("Printf") && 2 + group_length(statement.subspan(1)) == statement.size();
    if (is_assignment(statement) && !may_build(statement)) {
      flow(statement, sources_[family_at(statement, 0)]);
    } else if (!is_message || may_build(statement)) {
      flow(statement, survey_.used_families);
    }
    return statement.size();
  }

  /// A condition acts as a constant that everything under it reads.
  std::size_t read_condition(Tokens tokens) {
    std::size_t length = 1;
    while (length < tokens.size() && !tokens[length].opens()) ++length;
    length += group_length(tokens.subspan(length));
    const std::string name = '#' + std::to_string(sources_.size());
    flow(tokens.first(length), sources_[name]);
    if (may_build(tokens.first(length).subspan(tokens[0].is("For") ? std::min<std::size_t>(3, length) : 0))) {
      survey_.used_families.insert(name);
    }
    if (tokens[0].is("ElseIf") && !conditions_.empty()) conditions_.pop_back();
    conditions_.push_back(name);
    if (tokens[0].is("For") && length > 1) sources_[family_at(tokens, 1)].insert(name);
    return length;
  }

  /// The items need no commas between them: each word outside brackets that starts an assignment starts an item.
  void read_declarations(Tokens tokens) {
    std::size_t start = 0;
    for (std::size_t k = 1; k <= tokens.size();) {
      if (k == tokens.size() || tokens[k - 1].is(",") || is_assignment(tokens.subspan(k))) {
        const Tokens item = tokens.subspan(start, k - start);
        flow(item, is_assignment(item) ? sources_[family_at(item, 0)] : survey_.used_families);
        start = k;
      }
      k += k < tokens.size() ? std::max<std::size_t>(group_length(tokens.subspan(k)), 1) : 1;
    }
  }

  /// `x(1) = ...` is one only if x is known as a list, since `Point(1) = ...` looks the same.
  [[nodiscard]] bool is_assignment(Tokens tokens) const {
    if (tokens[0].kind != GeoToken::Kind::Word) return false;
    std::size_t k = 1;
    while (k < tokens.size() && tokens[k].is("~")) k += 1 + group_length(tokens.subspan(k + 1));
    const std::size_t subscript = group_length(tokens.subspan(k));
    if (subscript > 2 && (tokens[k].is("{") || !sources_.contains(family_at(tokens, 0)))) return false;
    k += subscript;
    if (k < tokens.size() && is_one_of(tokens[k], {"+", "-", "*", "/"})) ++k;
    return k + 1 < tokens.size() && tokens[k].is("=") && !tokens[k + 1].is("=");
  }

  /// Adds the names in `tokens`, and the condition that they stand under, to `into`.
  void flow(Tokens tokens, std::set<std::string>& into) const {
    if (!conditions_.empty()) into.insert(conditions_.back());
    for (std::size_t k = 0; k < tokens.size(); ++k) {
      if (tokens[k].kind == GeoToken::Kind::Word) into.insert(family_at(tokens, k));
    }
  }

  const std::vector<std::string>& include_folders_;
  GeoSurvey survey_;
  Hasher hasher_;
  std::set<fs::path> visited_;
  std::map<std::string, std::set<std::string>> sources_;  ///< for each constant, the names that it is computed from
  std::vector<std::string> conditions_;
};

}  // namespace

bool GeoSurvey::reaches_geometry(const std::string& constant) const {
  // Gmsh takes other names, such as Mesh.ElementOrder, for its options or for ONELAB parameters.
  return constant.find_first_of("./ ") != std::string::npos || used_families.contains(family_of(constant));
}

std::string GeoSurvey::listed_substitutes() const {
  std::string list;
  for (const auto& [sought, found] : substitutes) list.append(sought).append("\n").append(found).append("\n");
  return list;
}

GeoSurvey survey_geo(const std::string& path, const std::vector<std::string>& include_folders) {
  return Surveyor(include_folders).run(path);
}

}  // namespace resona
