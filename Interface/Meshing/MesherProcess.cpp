#include "Interface/Meshing/MesherProcess.h"

#include "Kernel/Base/Process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <csignal>
#include <cstring>

namespace resona {
namespace {

/// Where the mesher writes the mesh. Its standard streams carry Gmsh's log.
constexpr int mesh_descriptor = 3;

/// A file that lives in memory only, so that nothing is left behind however the run ends.
class MemoryFile {
 public:
  MemoryFile() {
    // Kept above the descriptors that the mesher's are copied onto.
    const int first = memfd_create("resona-mesher", MFD_CLOEXEC);
    descriptor_ = first < 0 ? first : fcntl(first, F_DUPFD_CLOEXEC, mesh_descriptor + 1);
    const int cause = errno;
    if (first >= 0) close(first);
    if (descriptor_ < 0) throw Error(fmt::format("cannot make room for Gmsh's output: {}", std::strerror(cause)));
  }
  ~MemoryFile() { close(descriptor_); }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;

  [[nodiscard]] int descriptor() const { return descriptor_; }

  void append(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
      if (count <= 0) throw Error(fmt::format("cannot hand a mesh to Gmsh: {}", std::strerror(errno)));
      bytes.remove_prefix(count);
    }
  }

  [[nodiscard]] std::string content() const {
    std::string bytes(std::max<off_t>(lseek(descriptor_, 0, SEEK_END), 0), '\0');
    for (std::size_t done = 0; done < bytes.size();) {
      const ssize_t count = pread(descriptor_, bytes.data() + done, bytes.size() - done, static_cast<off_t>(done));
      if (count <= 0) throw Error(fmt::format("cannot read Gmsh's output: {}", std::strerror(errno)));
      done += count;
    }
    return bytes;
  }

 private:
  int descriptor_;
};

std::vector<std::string> arguments_of(const std::string& geometry_path, const MeshRequest& request,
                                      std::string_view task) {
  std::vector<std::string> words{request.mesher, geometry_path};
  if (!task.empty()) {
    words.insert(words.end(), {std::string(task), fmt::format("{}", request.scaling)});
  } else if (request.least_order > 1) {
    words.insert(words.end(), {"-least_order", std::to_string(request.least_order)});
  }
  // The macros of Models/Photonics leave the curving of cells to us, and to Gmsh where it meshes for itself.
  words.insert(words.end(), {"-setnumber", "ph_solver_meshes", "1"});
  for (const auto& [name, values] : request.numbers) {
    words.insert(words.end(), {values.size() == 1 ? "-setnumber" : "-setlist", name});
    if (values.size() != 1) words.push_back(std::to_string(values.size()));
    for (const double value : values) words.push_back(fmt::format("{}", value));
  }
  for (const auto& [name, value] : request.strings) words.insert(words.end(), {"-setstring", name, value});
  return words;
}

/// Ours, less what would make a Gmsh that is built with MPI take itself for one of our ranks.
std::vector<std::string> environment_of(const MeshRequest& request, const GeoSurvey& survey) {
  constexpr std::string_view withheld[] = {
      "OMPI_", "PMIX_", "PMI_", "PETSC_OPTIONS=", "RESONA_ALLOW_SYSTEM=", "RESONA_INCLUDES="};
  std::vector<std::string> entries;
  for (char** entry = environ; *entry; ++entry) {
    const auto starts_entry = [&](std::string_view prefix) { return std::string_view(*entry).starts_with(prefix); };
    if (std::none_of(std::begin(withheld), std::end(withheld), starts_entry)) entries.emplace_back(*entry);
  }
  if (request.allow_system) entries.emplace_back("RESONA_ALLOW_SYSTEM=1");
  entries.push_back("RESONA_INCLUDES=" + survey.listed_substitutes());
  return entries;
}

/// Returns the status as waitpid gives it.
int run_to_end(std::vector<std::string> words, std::vector<std::string> environment, int log, int mesh) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, log, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, log, STDERR_FILENO);
  posix_spawn_file_actions_adddup2(&actions, mesh, mesh_descriptor);
  pid_t child = 0;
  const int failure = posix_spawn(&child, words[0].c_str(), &actions, nullptr, pointers_to(words).data(),
                                  pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) throw Error(fmt::format("cannot start {}: {}", words[0], std::strerror(failure)));
  return wait_for_child(child);
}

/// Gmsh writes a place as `'file', line 3 : message`.
Diagnostic diagnostic_of(std::string_view text, const std::string& geometry_path, const GeoSurvey& survey) {
  constexpr std::string_view separator = "', line ";
  SourceFile file{geometry_path, {}};
  int line = 0;
  if (const std::size_t end = text.find(separator); text.starts_with('\'') && end != std::string_view::npos) {
    file.name = text.substr(1, end - 1);
    if (survey.substitutes.contains(file.name)) file.name = survey.substitutes.at(file.name);
    text.remove_prefix(end + separator.size());
    std::from_chars(text.data(), text.data() + text.size(), line);
    text.remove_prefix(std::min(text.find_first_not_of("0123456789 :"), text.size()));
  }
  return {{std::make_shared<const SourceFile>(std::move(file)), line}, "Gmsh: " + std::string(text), {}};
}

/// Passes on the messages, throws the first error, and returns the last line that is neither.
std::string relay(std::string_view log, const std::string& geometry_path, const GeoSurvey& survey, Reporter& reporter) {
  constexpr std::string_view error_label = "Error   : ";   // all labels have this width
  constexpr std::string_view advice_label = "Advice  : ";  // our mesher's own
  constexpr int most_warnings = 5;
  int warnings = 0;
  bool in_summary = false;
  std::string last_other;
  while (!log.empty()) {
    const std::string_view line = log.substr(0, log.find('\n'));
    log.remove_prefix(std::min(line.size() + 1, log.size()));
    const std::string_view text = line.substr(std::min(error_label.size(), line.size()));
    if (line.starts_with(error_label)) {
      Diagnostic error = diagnostic_of(text, geometry_path, survey);
      if (const std::size_t advice = log.find(advice_label); advice != std::string_view::npos) {
        log.remove_prefix(advice + advice_label.size());
        error.message += ". " + std::string(log.substr(0, log.find('\n')));
      }
      throw Error(std::move(error));
    }
    const bool is_rule = line.starts_with("Warning : -----");  // around its count of the warnings so far
    in_summary ^= is_rule;
    // Debian's Gmsh says this for every periodic curve, and meshes it correctly.
    const bool is_noise = text.starts_with("Gmsh must be compiled with ANN") || is_rule || in_summary;
    if (line.starts_with("Warning : ") && !is_noise && warnings++ < most_warnings) {
      reporter.warning(diagnostic_of(text, geometry_path, survey));
    } else {
      reporter.message(Verbosity::Debug, line);
      if (!line.starts_with("Info    : ") && !line.empty()) last_other = line;
    }
  }
  return last_other;
}

}  // namespace

std::string run_mesher(const std::string& geometry_path, const GeoSurvey& survey, const MeshRequest& request,
                       Reporter& reporter, const MesherTask& task) {
  if (access(request.mesher.c_str(), X_OK) != 0) {
    throw Error(fmt::format("cannot mesh: {} is missing; install it, or give a mesh with -msh",
                            request.mesher.empty() ? "resona-mesher" : request.mesher));
  }
  const MemoryFile log, mesh;
  mesh.append(task.question);
  const int status = run_to_end(arguments_of(geometry_path, request, task.option), environment_of(request, survey),
                                log.descriptor(), mesh.descriptor());
  const std::string last_words = relay(log.content(), geometry_path, survey, reporter);
  const SourcePosition file{std::make_shared<const SourceFile>(SourceFile{geometry_path, {}})};
  if (WIFSIGNALED(status)) {
    const int signal = WTERMSIG(status);
    throw Error(file, fmt::format("Gmsh ended on signal {} ({}) while meshing{}", signal, strsignal(signal),
                                  signal == SIGKILL ? "; if memory ran out, try a coarser mesh" : ""));
  }
  if (WEXITSTATUS(status) != 0) throw Error(file, "Gmsh failed: " + last_words);
  std::string bytes = mesh.content();
  if (bytes.empty())
    throw Error(file, "the script ends Gmsh before there is a mesh; remove its Exit, or give a mesh with -msh");
  return bytes;
}

void repeat_mesher_remarks(std::string_view mesh, const std::string& geometry_path, Reporter& reporter) {
  constexpr std::string_view opening = "$ResonaRemarks\n", closing = "$EndResonaRemarks\n";
  if (!mesh.ends_with(closing)) return;
  mesh.remove_suffix(closing.size());
  mesh.remove_prefix(mesh.rfind(opening) + opening.size());
  const SourcePosition file{std::make_shared<const SourceFile>(SourceFile{geometry_path, {}})};
  for (std::size_t end = mesh.find('\n'); end != std::string_view::npos; end = mesh.find('\n')) {
    reporter.warn(file, std::string(mesh.substr(0, end)));
    mesh.remove_prefix(end + 1);
  }
}

}  // namespace resona
