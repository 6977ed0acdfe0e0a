#pragma once

#include <cstdlib>
#include <cstring>

namespace resona {

/// Gmsh looks for an include only beside the file that names it. The solver finds the others among the installed
/// models, and lists them in RESONA_INCLUDES: a line with the path that Gmsh will try, then one with the file's own.
///
/// Opens the file that stands for `path`, with no C++ library: a Gmsh that this is loaded into may bring its own.
template <class Open>
auto open_substitute(const char* path, Open open) {
  const std::size_t length = std::strlen(path);
  for (const char* entry = std::getenv("RESONA_INCLUDES"); entry;) {
    const char* const middle = std::strchr(entry, '\n');
    const char* const end = middle ? std::strchr(middle + 1, '\n') : nullptr;
    if (!end) break;
    if (middle == entry + length && std::strncmp(entry, path, length) == 0) {
      char* const substitute = strndup(middle + 1, end - middle - 1);
      const auto file = open(substitute ? substitute : path);
      std::free(substitute);
      return file;
    }
    entry = end + 1;
  }
  return open(path);
}

}  // namespace resona
