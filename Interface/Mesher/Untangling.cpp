#include "Untangling.h"

#include <fcntl.h>
#include <gmsh.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "Interface/Formats/Msh/MshReader.h"
#include "Kernel/Base/Process.h"
#include "Kernel/Geometry/CellCheck.h"
#include "MeshOutput.h"

namespace resona {
namespace {

/// The regions that cannot be used, then the cells that are inverted in part, by the solver's own check.
using Damage = std::pair<std::size_t, Index>;

/// Nothing if the solver will refuse the file.
std::optional<Damage> damage_of(const std::string& bytes) {
  try {
    const CellFaults faults = check_cells(read_msh(bytes, {}));
    return Damage(faults.unusable.size(), faults.inverted_in_part);
  } catch (const Error&) {
    return {};
  }
}

bool has_curved_cells() {
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types);
  return std::any_of(types.begin(), types.end(), [](int type) {
    std::string name;
    std::vector<double> places;
    int dimension = 0, order = 0, nodes = 0, vertices = 0;
    gmsh::model::mesh::getElementProperties(type, name, dimension, order, nodes, places, vertices);
    return order > 1;
  });
}

/// The optimisers may crash, and may leave a worse mesh, so each attempt has a process of its own.
bool write_optimised(const std::vector<std::string>& methods) {
  const pid_t child = fork();
  if (child != 0) return child > 0 && wait_for_child(child) == 0;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  try {
    gmsh::option::setNumber("General.AbortOnError", 0);    // to miss their own goal is an error to them
    gmsh::option::setNumber("Mesh.HighOrderPeriodic", 1);  // or the nodes of periodic sides would slide apart
    for (const std::string& method : methods) gmsh::model::mesh::optimize(method, /*force=*/true);
    write_mesh();
  } catch (...) {
    std::_Exit(EXIT_FAILURE);
  }
  std::_Exit(EXIT_SUCCESS);
}

}  // namespace

std::optional<std::string> untangle_written_mesh() {
  if (!has_curved_cells()) return {};
  std::string best = written_mesh();
  const Damage none, first = damage_of(best).value_or(none);
  if (first == none) return {};
  Damage least = first;
  for (const auto& methods : std::vector<std::vector<std::string>>{{"HighOrder"}, {"HighOrderElastic", "HighOrder"}}) {
    if (least == none || !write_optimised(methods)) continue;
    std::string bytes = written_mesh();
    if (const std::optional<Damage> damage = damage_of(bytes); damage && *damage < least) {
      least = *damage;
      best = std::move(bytes);
    }
  }
  replace_mesh(best);
  if (least == first) return {};
  return std::string("some curved cells were inverted, and Gmsh's high-order optimiser has mended ") +
         (least == none ? "them" : "a part of them");
}

}  // namespace resona
