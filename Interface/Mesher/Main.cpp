// resona-mesher model.geo [Gmsh's options]: writes the mesh to file descriptor 3, and Gmsh's log to the standard
// streams.

#include <gmsh.h>
#include <sys/prctl.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "LibraryHooks.h"

namespace resona {
namespace {

/// The highest dimension of a physical group. Cells of a higher one would not be saved.
int needed_dimension() {
  gmsh::vectorpair groups;
  gmsh::model::getPhysicalGroups(groups);
  if (groups.empty()) {
    throw std::runtime_error(
        "the geometry has no physical groups, so no Region can refer to it; define them as in "
        "'Physical Surface(1) = {...};'");
  }
  return std::max_element(groups.begin(), groups.end())->first;
}

/// A script may mesh, refine or merge a mesh itself, and to mesh again would undo that.
bool is_meshed(int dimension) {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  return std::all_of(entities.begin(), entities.end(), [&](const auto& entity) {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, dimension, entity.second);
    return !types.empty();
  });
}

double option(const std::string& name) {
  double value = 0;
  gmsh::option::getNumber(name, value);
  return value;
}

void write_mesh() {
  // Format 2 numbers the nodes otherwise, so a script that asks for it gets it, unless that would lose the groups.
  const bool keeps_format_2 = option("Mesh.MshFileVersion") < 3 && option("Mesh.SaveAll") == 0;
  gmsh::option::setNumber("Mesh.MshFileVersion", keeps_format_2 ? 2.2 : 4.1);
  gmsh::option::setNumber("Mesh.Binary", 1);
  gmsh::option::setNumber("Mesh.PartitionSplitMeshFiles", 0);
  gmsh::option::setNumber("Mesh.PartitionTopologyFile", 0);
  gmsh::write(mesh_output_name);
}

void mesh(const std::string& path) {
  constexpr int throw_at_first_error = 2;
  gmsh::option::setNumber("General.Terminal", 1);
  gmsh::option::setNumber("General.AbortOnError", throw_at_first_error);
  gmsh::open(path);
  // Threads would make the mesh differ from run to run.
  for (const char* threads :
       {"General.NumThreads", "Mesh.MaxNumThreads1D", "Mesh.MaxNumThreads2D", "Mesh.MaxNumThreads3D"}) {
    gmsh::option::setNumber(threads, 1);
  }
  gmsh::option::setNumber("General.Terminal", 1);
  const int dimension = needed_dimension();
  if (!is_meshed(dimension)) gmsh::model::mesh::generate(std::max(dimension, 1));
  write_mesh();
}

}  // namespace
}  // namespace resona

int main(int argc, char** argv) {
  if (argc < 2) {
    std::fputs("resona-mesher is started by the solver, to mesh a geometry with Gmsh\n", stderr);
    return EXIT_FAILURE;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    const std::string path = argv[1];
    argv[1] = argv[0];
    gmsh::initialize(argc - 1, argv + 1, /*readConfigFiles=*/false);
    resona::mesh(path);
    gmsh::finalize();
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "Error   : %s\n", error.what());
  } catch (const std::string& message) {
    std::fprintf(stderr, "Error   : %s\n", message.c_str());
  } catch (...) {
    std::fputs("Error   : meshing failed, with no cause given\n", stderr);
  }
  return EXIT_FAILURE;
}
