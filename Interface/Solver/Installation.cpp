#include "Installation.h"

#include <cstdlib>

#include "Kernel/Base/Text.h"

namespace resona {

std::filesystem::path own_executable() {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

Installation find_installation() {
  const std::filesystem::path folder = own_executable().parent_path();
  Installation installation{folder / "resona-mesher"};
  if (!path_exists(installation.mesher)) {
    installation.mesher = (folder / RESONA_LIBEXEC_FROM_BIN / "resona-mesher").lexically_normal();
  }
  if (const char* templates = std::getenv("GETDP_TEMPLATES")) installation.include_folders.emplace_back(templates);
  for (const char* place : {"share/resona/Models", "Models"}) {
    const std::filesystem::path models = folder.parent_path() / place;
    if (path_exists(models / "Materials.pro")) installation.include_folders.push_back(models);
  }
  return installation;
}

}  // namespace resona
