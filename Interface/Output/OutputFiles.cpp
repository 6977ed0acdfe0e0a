#include "Interface/Output/OutputFiles.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

namespace fs = std::filesystem;

/// The one spelling of a path, by which paths are compared.
fs::path full(const fs::path& path) {
  std::error_code error;
  const fs::path normal = fs::absolute(path.empty() ? "." : path, error).lexically_normal();
  return normal.has_filename() ? normal : normal.parent_path();
}

/// `path` as seen from `folder`, or nothing if it lies outside.
fs::path within(const fs::path& path, const fs::path& folder) {
  const fs::path relative = full(path).lexically_relative(full(folder));
  return relative.empty() || *relative.begin() == ".." ? fs::path() : relative;
}

bool is_folder(const fs::path& path) {
  std::error_code error;
  return fs::is_directory(path.empty() ? "." : path, error);
}

[[noreturn]] void refuse_folder(const fs::path& folder, const std::error_code& error) {
  throw Error(fmt::format("cannot create the folder '{}': {}", folder.string(), error.message()));
}

void make_folder(const fs::path& folder) {
  if (is_folder(folder)) return;
  std::error_code error;
  fs::create_directories(folder, error);
  // Another point of a sweep may have made it meanwhile.
  if (!is_folder(folder)) refuse_folder(folder, error ? error : std::make_error_code(std::errc::file_exists));
}

void require_creatable(const fs::path& folder) {
  if (is_folder(folder)) return;
  fs::path existing = full(folder);
  while (!path_exists(existing) && existing.has_relative_path()) existing = existing.parent_path();
  if (!is_folder(existing)) refuse_folder(folder, std::make_error_code(std::errc::not_a_directory));
  if (access(existing.c_str(), W_OK | X_OK) != 0) refuse_folder(folder, {errno, std::generic_category()});
}

}  // namespace

OutputFiles::OutputFiles(OutputSettings settings) : settings_(std::move(settings)) {}

std::string OutputFiles::place_of(const std::string& name) const {
  if (settings_.output_folder.empty()) return (fs::path(settings_.model_folder) / name).string();
  // Models build absolute names from CurrentDir, and mean by them the same as by relative ones.
  const fs::path path = name;
  const bool rebased =
      path.is_absolute() && within(path, settings_.output_folder).empty() && within(path, "/dev").empty();
  const fs::path relative = rebased ? within(path, settings_.model_folder) : fs::path();
  return (settings_.output_folder / (relative.empty() ? path : relative)).string();
}

std::string OutputFiles::path_of(const std::string& name) const {
  fs::path path = place_of(name);
  std::error_code error;
  const bool is_stream = fs::is_other(path, error) || name == "/dev/stdout" || name == "/dev/stderr";
  if (settings_.suffix.empty() || is_stream) return path.string();
  return path.replace_filename(path.stem().string() + settings_.suffix + path.extension().string()).string();
}

std::string OutputFiles::path_to_read(const std::string& name) const {
  const std::string written = path_of(name);
  return path_exists(written) ? written : (fs::path(settings_.model_folder) / name).string();
}

/// Whether `folder` is the output folder, or stands there for one that the model's folder has.
bool OutputFiles::mirrors_model_folder(const std::string& folder) const {
  if (settings_.output_folder.empty()) return false;
  const fs::path relative = within(folder, settings_.output_folder);
  return !relative.empty() && is_folder(settings_.model_folder / relative);
}

OutputFile OutputFiles::open(const std::string& name, WriteMode mode) const {
  return open_path(path_of(name), mode);
}

OutputFile OutputFiles::open_path(const std::string& path, WriteMode mode) const {
  if (!settings_.writes) return {};
  if (const fs::path folder = fs::path(path).parent_path(); mirrors_model_folder(folder)) make_folder(folder);
  return {path, mode};
}

void OutputFiles::write(const std::string& name, std::string_view text, WriteMode mode) const {
  write_path(path_of(name), text, mode);
}

void OutputFiles::write_path(const std::string& path, std::string_view text, WriteMode mode) const {
  OutputFile file = open_path(path, mode);
  file.write(text);
  file.commit();
}

void OutputFiles::create_directory(const std::string& name) const {
  if (settings_.writes) make_folder(place_of(name));
}

void OutputFiles::remove(const std::string& name) const {
  if (!settings_.writes) return;
  const std::string path = path_of(name);
  std::error_code error;
  if (fs::is_other(path, error)) return;
  if (unlink(path.c_str()) != 0 && errno != ENOENT && errno != ENOTDIR) {
    throw Error(fmt::format("cannot delete '{}': {}", path, std::generic_category().message(errno)));
  }
}

void OutputFiles::rename(const std::string& from, const std::string& to) const {
  if (!settings_.writes) return;
  std::error_code error;
  fs::rename(path_of(from), path_of(to), error);
  if (error == std::errc::no_such_file_or_directory && from.ends_with(".pre")) return;  // GetDP always writes one
  if (error) throw Error(fmt::format("cannot rename '{}' to '{}': {}", path_of(from), path_of(to), error.message()));
}

void OutputFiles::expect_directory(const std::string& name) {
  if (!settings_.writes) return;
  const fs::path folder = place_of(name);
  require_creatable(folder);
  for (fs::path made = full(folder); made.has_relative_path(); made = made.parent_path()) {
    expected_directories_.insert(made.string());
  }
}

void OutputFiles::require_writable(const std::string& name, WriteMode mode) const {
  require_writable_path(path_of(name), mode);
}

void OutputFiles::require_writable_path(const std::string& path, WriteMode mode) const {
  if (!settings_.writes) return;
  const fs::path folder = fs::path(path).parent_path();
  if (!is_folder(folder) && (expected_directories_.contains(full(folder).string()) || mirrors_model_folder(folder))) {
    require_creatable(folder);
  } else {
    resona::require_writable_path(path, mode);
  }
}

}  // namespace resona
