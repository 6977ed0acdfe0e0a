#include "Gui.h"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "Installation.h"
#include "Interface/Meshing/GeoSurvey.h"
#include "Interface/Meshing/MeshSource.h"
#include "Kernel/Base/Error.h"
#include "Kernel/Base/Process.h"

namespace resona {
namespace {

namespace fs = std::filesystem;

std::string environment_value(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

/// Gmsh's usual window cuts the labels of parameters short.
constexpr std::string_view roomy_window = R"(
If (General.MenuWidth < 480) General.MenuWidth = 480; EndIf
If (General.GraphicsWidth < 1100) General.GraphicsWidth = 1100; EndIf
If (General.GraphicsHeight < 700) General.GraphicsHeight = 700; EndIf
)";

/// A folder for Gmsh's settings and its socket, which starts with the user's settings and goes with this object.
class ScratchHome {
 public:
  ScratchHome() {
    std::error_code ignored;
    path_ = fs::temp_directory_path(ignored) / "resona-XXXXXX";
    if (!mkdtemp(path_.data())) throw Error(fmt::format("-gui: cannot make the folder '{}'", path_));
    const std::string own = environment_value("GMSH_HOME");
    const fs::path home = own.empty() ? environment_value("HOME") : own;
    for (const char* name : {".gmshrc", ".gmsh-options"}) fs::copy_file(home / name, fs::path(path_) / name, ignored);
    std::ofstream(fs::path(path_) / ".gmshrc", std::ios::app) << roomy_window;
  }
  ~ScratchHome() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  ScratchHome(const ScratchHome&) = delete;
  ScratchHome& operator=(const ScratchHome&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

void check_model(const fs::path& model) {
  std::error_code ignored;
  if (!fs::is_regular_file(model, ignored)) throw Error(fmt::format("-gui: there is no file '{}'", model.string()));
  const std::string folder = model.parent_path();
  if (access(folder.c_str(), W_OK) != 0) {
    throw Error(
        fmt::format("-gui: Gmsh saves the mesh beside the model, and cannot write in '{}'; copy that folder, "
                    "and open the copy",
                    folder));
  }
}

std::vector<std::string> gmsh_command(const Options& options) {
  const std::string model = fs::absolute(options.model), self = own_executable();
  check_model(model);
  // Gmsh starts the solver through a shell, with these paths between double quotes in a printf format.
  for (const std::string& path : {model, self}) {
    if (const std::size_t at = path.find_first_of("%\"$`\\"); at != std::string::npos) {
      throw Error(fmt::format("-gui: Gmsh cannot run a solver on a path with '{}' in it: {}", path[at], path));
    }
  }
  std::vector<std::string> words{"gmsh", model};
  const auto set = [&](const char* flag, const std::string& name, const std::string& value) {
    words.insert(words.end(), {flag, name, value});
  };
  // Models name their parameters "GetDP/...", so that stays the name of the solver.
  set("-setstring", "Solver.Name0", "GetDP");
  set("-setstring", "Solver.Extension0", fs::path(model).extension());
  set("-setstring", "Solver.Executable0", self);
  for (const auto& [name, text] : options.strings) set("-setstring", name, text);
  for (const auto& [name, values] : options.numbers) {
    // Gmsh takes a list as its length and then its values.
    words.insert(words.end(), {values.size() == 1 ? "-setnumber" : "-setlist", name});
    if (values.size() != 1) words.push_back(std::to_string(values.size()));
    for (const double value : values) words.push_back(fmt::format("{}", value));
  }
  return words;
}

/// Gmsh has no path for includes. If the geometry takes any from the installed models, Gmsh gets a library that
/// opens them for it.
void lend_includes(const Options& options, const ScratchHome& home) {
  const Installation installation = find_installation();
  const GeoSurvey survey =
      survey_geo(geometry_of({.model_path = fs::absolute(options.model)}), installation.include_folders);
  if (survey.substitutes.empty()) return;
  const fs::path library = fs::path(installation.mesher).replace_filename("resona-includes.so");
  // The loader takes no path with a space or a colon, which an installation may have.
  const std::string link = fs::path(home.path()) / library.filename();
  std::error_code fault;
  fs::create_symlink(library, link, fault);
  if (fault || !fs::exists(link, fault) || link.find_first_of(" :") != std::string::npos) {
    throw Error(fmt::format("-gui: cannot load {} into Gmsh as '{}'; copy '{}' and what it includes to '{}' instead",
                            library.string(), link, survey.substitutes.begin()->second,
                            survey.substitutes.begin()->first));
  }
  const std::string others = environment_value("LD_PRELOAD");
  setenv("LD_PRELOAD", (others.empty() ? link : others + ':' + link).c_str(), 1);
  setenv("RESONA_INCLUDES", survey.listed_substitutes().c_str(), 1);
}

}  // namespace

int open_in_gmsh(const Options& options) {
  if (options.model.empty()) throw Error("-gui needs a model, as in: solver model.pro -gui");
  if (options.pre || options.cal || options.pos || options.check || !options.backend.empty() || !options.mesh.empty() ||
      !options.output_folder.empty() || !options.modes_file.empty() || !options.spectrum_file.empty()) {
    throw Error(
        "-gui takes only -setnumber, -setstring, -setlist and -allow_system; other options go in Gmsh's field "
        "'Compute command'");
  }
  std::vector<std::string> words = gmsh_command(options);
  if (environment_value("DISPLAY").empty()) throw Error("-gui needs a display, and DISPLAY is not set");
  const ScratchHome home;
  setenv("GMSH_HOME", home.path().c_str(), 1);
  lend_includes(options, home);
  if (options.allow_system) setenv("RESONA_ALLOW_SYSTEM", "1", 1);
  pid_t gmsh = 0;
  if (const int fault = posix_spawnp(&gmsh, "gmsh", nullptr, nullptr, pointers_to(words).data(), environ)) {
    throw Error(fmt::format("-gui: cannot start gmsh: {}", std::generic_category().message(fault)));
  }
  std::signal(SIGINT, SIG_IGN);  // Ctrl-C ends Gmsh, and this process then tidies up
  const int status = wait_for_child(gmsh);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

}  // namespace resona
