#include "Kernel/Runtime/Symbols.h"

#include <dlfcn.h>

namespace resona {

void* symbol_beside(const char* anchor, const char* name) {
  Dl_info source{};
  void* address = dlsym(RTLD_DEFAULT, anchor);
  void* library =
      address != nullptr && dladdr(address, &source) != 0 ? dlopen(source.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : nullptr;
  if (library == nullptr) return dlsym(RTLD_DEFAULT, name);
  void* symbol = dlsym(library, name);
  dlclose(library);
  return symbol;
}

bool is_shadowed(const char* anchor, const char* name) {
  const void *own = symbol_beside(anchor, name), *reached = dlsym(RTLD_DEFAULT, name);
  return own != nullptr && reached != nullptr && own != reached;
}

}  // namespace resona
