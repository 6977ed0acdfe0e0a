// The Gmsh SDK has no say over how a script reads files or runs commands. These two functions of the C library, defined
// in the executable, take the place of the originals for Gmsh's library too.

#include "LibraryHooks.h"

#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>

#include "Kernel/Base/Extension.h"
#include "Kernel/Base/Text.h"
#include "Substitutes.h"

namespace resona {
namespace {

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

bool is_script_or_table(std::string_view path) {
  constexpr std::string_view endings[] = {".geo", ".pro", ".opt", ".par", ".inc", ".dat", ".txt"};
  return std::any_of(std::begin(endings), std::end(endings), [&](auto ending) { return has_extension(path, ending); });
}

/// Replaces `file` by a stream of its decoded text, so that a file which the model shares with the geometry reads the
/// same on both sides, however it was saved.
FILE* decoded(FILE* file) {
  std::string bytes;
  std::array<char, BUFSIZ> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file))
    bytes.append(buffer.data(), count);
  std::fclose(file);
  std::string text = decode_text(std::move(bytes));
  if (!text.ends_with('\n')) text += '\n';
  FILE* const stream = fmemopen(nullptr, text.size() + 1, "w+");
  if (!stream) return nullptr;
  std::fwrite(text.data(), 1, text.size(), stream);
  std::rewind(stream);
  return stream;
}

}  // namespace
}  // namespace resona

extern "C" FILE* fopen(const char* path, const char* mode) {
  using namespace resona;
  if (std::string_view(path) == mesh_output_name) return fdopen(dup(mesh_descriptor), mode);
  const auto open = [&](const char* name) { return original<FILE*(const char*, const char*)>("fopen")(name, mode); };
  const bool only_reads = std::string_view(mode) == "r" || std::string_view(mode) == "rb";
  if (!only_reads) return open(path);
  FILE* const file = open_substitute(path, open);
  return file && is_script_or_table(path) ? decoded(file) : file;
}

extern "C" int system(const char* command) {
  if (!command || std::getenv("RESONA_ALLOW_SYSTEM")) return resona::original<int(const char*)>("system")(command);
  std::fputs("Error   : the script runs a command; allow that with -allow_system\n", stderr);
  std::_Exit(EXIT_FAILURE);
}
