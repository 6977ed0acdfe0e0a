// resona-includes.so, which `solver -gui` loads into Gmsh so that it finds includes as resona-mesher does.

#include <dlfcn.h>

#include <cstdio>

#include "Substitutes.h"

namespace {

FILE* open_with(const char* function, const char* path, const char* mode) {
  const auto original = reinterpret_cast<FILE* (*)(const char*, const char*)>(dlsym(RTLD_NEXT, function));
  if (!path || mode[0] != 'r') return original(path, mode);
  return resona::open_substitute(path, [&](const char* name) { return original(name, mode); });
}

}  // namespace

extern "C" FILE* fopen(const char* path, const char* mode) {
  return open_with("fopen", path, mode);
}

extern "C" FILE* fopen64(const char* path, const char* mode) {
  return open_with("fopen64", path, mode);
}
