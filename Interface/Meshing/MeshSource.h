#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "Interface/Formats/Msh/FittedMesh.h"
#include "Kernel/Base/Reporter.h"
#include "Kernel/Mesh/Mesh.h"

namespace resona {

/// What decides the mesh of a run.
struct MeshRequest {
  std::string model_path;                              ///< model.pro, beside which model.msh and model.geo are sought
  std::string mesh_path;                               ///< -msh, a mesh or a .geo file; may be empty
  double scaling = 1;                                  ///< -msh_scaling
  std::map<std::string, std::vector<double>> numbers;  ///< -setnumber and -setlist
  std::map<std::string, std::string> strings;          ///< -setstring
  bool allow_system = false;                           ///< whether model.geo may run commands
  bool ignore_saved_mesh = false;                      ///< mesh model.geo even if there is a model.msh
  int least_order = 1;                                 ///< of the cells, if a geometry is meshed and is curved
  std::string mesher;                                  ///< the path of the program resona-mesher
  std::vector<std::string> include_folders;            ///< where an Include of model.geo looks last
  /// Under MPI all ranks ask. Rank 0 alone reads or meshes, and `broadcast` gives its bytes to the others.
  int rank = 0;
  std::function<void(std::string&)> broadcast;
};

/// The mesh of `mesh_path`, else model.msh, else the one that Gmsh makes of model.geo.
Mesh obtain_mesh(const MeshRequest& request, Reporter& reporter);

/// The same, with the sides that follow a curved geometry and how far they are from it. There are none for a mesh file,
/// for a straight geometry, or if `least_order` is 1.
///
/// Whatever `least_order` is, the blocks, their cells and the places and the order of the vertices are the same.
FittedMesh obtain_fitted_mesh(const MeshRequest& request, Reporter& reporter);

/// What the mesher is asked about a geometry, in place of a mesh. Interface/Mesher/Main.cpp lists the tasks.
struct MesherTask {
  std::string_view option, question;
};

/// Returns the answer for the request's geometry.
std::string ask_mesher(const MesherTask& task, const MeshRequest& request, Reporter& reporter);

/// The path of the geometry that the request names, or else of model.geo. It may not exist.
std::string geometry_of(const MeshRequest& request);

/// Whether there is a model.geo whose mesh may change with `constant`. To declare a constant, or to compute from it
/// values that the geometry never uses, is no dependence. In doubt the answer is yes.
bool geometry_depends_on(const MeshRequest& request, const std::string& constant);

/// Whether the mesh of `after` may differ from that of `before`, if no file has changed in between.
bool may_give_other_mesh(const MeshRequest& before, const MeshRequest& after);

/// A hash of the files and settings that `obtain_mesh` would use, found without meshing.
std::uint64_t mesh_inputs_fingerprint(const MeshRequest& request);

}  // namespace resona
