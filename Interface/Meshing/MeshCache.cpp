#include "Interface/Meshing/MeshCache.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "Kernel/Base/Hasher.h"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t capacity_bytes = std::uintmax_t{512} << 20;

/// A section that readers of meshes skip, and that shows a damaged entry.
std::string seal_of(std::string_view mesh) {
  return fmt::format("$ResonaHash\n{:016x}\n$EndResonaHash\n", Hasher().add(mesh).value());
}

/// The newest entry stays, whatever its size.
void evict(const fs::path& folder) {
  std::vector<std::pair<fs::file_time_type, fs::directory_entry>> entries;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder))
    entries.emplace_back(entry.last_write_time(), entry);
  std::sort(entries.rbegin(), entries.rend());
  std::uintmax_t total = 0;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    total += entries[k].second.file_size();
    if (k > 0 && total > capacity_bytes) fs::remove(entries[k].second);
  }
}

}  // namespace

MeshCache::MeshCache() {
  if (const char* cache = std::getenv("XDG_CACHE_HOME"); cache && cache[0] == '/') {
    folder_ = std::string(cache) + "/resona/meshes";
  } else if (const char* home = std::getenv("HOME"); home && home[0] == '/') {
    folder_ = std::string(home) + "/.cache/resona/meshes";
  }
}

std::string MeshCache::path_of(std::uint64_t key) const {
  return fmt::format("{}/{:016x}.msh", folder_, key);
}

std::optional<std::string> MeshCache::find(std::uint64_t key) const {
  if (folder_.empty()) return {};
  std::string bytes;
  try {
    bytes = read_bytes(path_of(key));
  } catch (const Error&) {
    return {};
  }
  const std::size_t size = bytes.size() - std::min(bytes.size(), seal_of({}).size());
  if (!bytes.ends_with(seal_of({bytes.data(), size}))) return {};
  bytes.resize(size);
  std::error_code ignored;
  fs::last_write_time(path_of(key), fs::file_time_type::clock::now(), ignored);
  return bytes;
}

void MeshCache::store(std::uint64_t key, const std::string& mesh) const {
  if (folder_.empty()) return;
  const std::string draft = fmt::format("{}.{}", path_of(key), getpid());
  try {
    fs::create_directories(folder_);
    std::ofstream file(draft, std::ios::binary);
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file << mesh << seal_of(mesh);
    file.close();
    fs::rename(draft, path_of(key));
    evict(folder_);
  } catch (const std::system_error&) {
    std::error_code ignored;
    fs::remove(draft, ignored);
  }
}

}  // namespace resona
