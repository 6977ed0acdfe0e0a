#include <cstdlib>

#include "Interface/Formats/Msh/MshReader.h"
#include "Kernel/Base/Error.h"
#include "Kernel/Mesh/Topology.h"

/// Any bytes give an Error, or a mesh on which the topology can be built.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace resona;
  try {
    const Mesh mesh = read_msh({reinterpret_cast<const char*>(data), size}, "fuzz.msh");
    const Topology topology(mesh);
    if (mesh.cell_count() == 0 || (mesh.dimension() > 0 && topology.edge_count() == 0) ||
        (mesh.dimension() > 1 && topology.face_count() == 0)) {
      std::abort();
    }
    static_cast<void>(topology.neighbour(mesh.cell_numbered(mesh.cell_count() - 1)));
  } catch (const Error&) {
  }
  return 0;
}
