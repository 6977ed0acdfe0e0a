#include "Parser/Script/Script.h"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <numbers>

#include "Kernel/Base/Suggestion.h"
#include "Kernel/Base/Text.h"
#include "Parser/Parser.h"

namespace resona {

Script::Script(const ParseSettings& parse_settings, Reporter& parse_reporter, ParameterServer& parameter_server)
    : settings(parse_settings), reporter(parse_reporter), server(parameter_server) {
  if (settings.repeated_tokens) budget.lower_limit(*settings.repeated_tokens);
  predefine();
  const auto set = [&](const std::string& name, Constant value) {
    value.source = Constant::Source::Setting;
    symbols.set_constant(name, std::move(value), {});
    unused_settings.insert(name);
  };
  for (const auto& [name, numbers] : settings.numbers) set(name, {numbers, {}, false, numbers.size() != 1});
  for (const auto& [name, text] : settings.strings) set(name, Constant::of(text));
}

void Script::predefine() {
  const auto set = [&](const std::string& name, auto value) {
    Constant constant = Constant::of(value);
    constant.source = Constant::Source::Language;
    symbols.set_constant(name, std::move(constant), {});
  };
  set("Pi", std::numbers::pi);
  set("MPI_Rank", settings.rank);
  set("MPI_Size", settings.rank_count);
  set("TotalMemory", static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(getpagesize()) / (1 << 20));
  set("OnelabAction", server.action());
  // Models test these to learn which dialect they may speak.
  set("CodeName", std::string("GetDP"));
  set("GETDP_MAJOR_VERSION", 4.0);
  set("GETDP_MINOR_VERSION", 0.0);
  set("GETDP_PATCH_VERSION", 0.0);
}

bool Script::exists(const std::string& path) {
  budget.spend(Budget::file_access);
  if (settings.read_file) return settings.read_file(path).has_value();
  return path_exists(path);
}

std::shared_ptr<const SourceFile> Script::read(const std::string& path, const SourcePosition& position) {
  if (!exists(path)) return {};
  try {
    std::error_code failure;
    if (const auto size = settings.read_file ? 0 : std::filesystem::file_size(path, failure);
        !failure && size > limits::stored_bytes) {
      throw Error(fmt::format("'{}' is larger than the limit of {} MB", path, limits::stored_bytes / 1'000'000));
    }
    std::string bytes = settings.read_file ? *settings.read_file(path) : read_bytes(path);
    budget.spend(static_cast<std::int64_t>(bytes.size()));
    auto file = std::make_shared<const SourceFile>(SourceFile{path, decode_text(std::move(bytes))});
    input_hasher.add(std::string_view(file->text));
    return file;
  } catch (const Error& error) {
    throw error.seen_from(position, "read from here");
  }
}

void Script::warn_of_misspelt_inputs() {
  constexpr std::size_t letters_to_a_slip = 5;
  if (library_inputs.empty()) return;
  for (const std::string& name : symbols.constant_names()) {
    const Constant& constant = *symbols.find(name)->constant;
    if (constant.is_read || constant.source != Constant::Source::Model || library_inputs.contains(name)) continue;
    for (const auto& [input, position] : library_inputs) {
      const std::size_t slips = input.size() / letters_to_a_slip;
      if (name.size() > input.size() + slips || edit_distance(name, input) > slips) continue;
      reporter.warn(position, "nothing reads the constant '" + name + "'; did you mean '" + input + "'?");
      break;
    }
  }
}

void Script::warn(const SourcePosition& position, std::string text) {
  const std::string place = fmt::format("{}:{}:{}", position.file->name, position.line, position.column);
  if (warned_.insert(place).second) reporter.warn(position, std::move(text));
}

std::string file_of(const SourcePosition& position) {
  const std::string& name = position.file->name;
  return name.ends_with(parsed_text_suffix) ? name.substr(0, name.size() - parsed_text_suffix.size()) : name;
}

std::string folder_of(const std::string& path) {
  return path.substr(0, path.find_last_of('/') + 1);
}

std::string path_from(const SourcePosition& position, const std::string& name) {
  return name.empty() || name.starts_with('/') ? name : folder_of(position.file->name) + name;
}

std::string absolute_path(const std::string& path) {
  std::error_code failure;
  const std::filesystem::path whole = std::filesystem::absolute(path.empty() ? "." : path, failure);
  return failure ? path : whole.lexically_normal().string();
}

}  // namespace resona
