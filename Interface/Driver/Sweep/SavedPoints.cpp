#include "Interface/Driver/Sweep/SavedPoints.h"

#include <fmt/core.h>

#include <filesystem>

#include "Kernel/Base/Text.h"

namespace resona {

namespace fs = std::filesystem;

namespace {

std::string header_of(std::uint64_t inputs, std::size_t point) {
  return fmt::format("Resona sweep {:016x} point {}\n", inputs, point);
}

}  // namespace

std::string SavedPoints::path_of(std::size_t point) const {
  return fmt::format("{}/{}.point", folder_, point);
}

std::vector<std::string> SavedPoints::point_files() const {
  std::vector<std::string> paths;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, absent)) {
    if (entry.path().extension() == ".point") paths.push_back(entry.path());
  }
  return paths;
}

void SavedPoints::prepare() const {
  std::error_code fault;
  fs::create_directories(folder_, fault);
  if (fault) {
    throw Error(fmt::format("cannot create {}, where the finished points are saved: {}; -outdir names another folder",
                            folder_, fault.message()));
  }
  require_writable_path(path_of(0));
}

void SavedPoints::clear() const {
  for (const std::string& path : point_files()) {
    std::error_code fault;
    fs::remove(path, fault);
    if (fault) throw Error(fmt::format("cannot remove {}: {}", path, fault.message()));
  }
}

void SavedPoints::save(std::size_t point, std::string_view encoded) const {
  OutputFile file(path_of(point), WriteMode::Replace);
  file.write(header_of(inputs_, point));
  file.write(encoded);
  file.commit();
}

std::vector<std::optional<PointResult>> SavedPoints::load(std::size_t count) const {
  std::vector<std::optional<PointResult>> points(count);
  for (const std::string& path : point_files()) {
    const std::string bytes = read_bytes(path);
    const std::size_t header_size = bytes.find('\n') + 1;
    std::optional<PointResult> result = decode(std::string_view(bytes).substr(header_size));
    if (!result) continue;
    const std::size_t point = std::strtoull(fs::path(path).stem().c_str(), nullptr, 10);
    if (point >= count || !bytes.starts_with(header_of(result->is_format_1 ? inputs_of_format_1_ : inputs_, point))) {
      throw Error(
          fmt::format("cannot resume: the model, its mesh or the options have changed since the points in {} "
                      "were saved; leave out -resume to start again",
                      folder_));
    }
    points[point] = std::move(result);
  }
  return points;
}

}  // namespace resona
