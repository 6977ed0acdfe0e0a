#pragma once

#include <string>

#include "Interface/Meshing/GeoSurvey.h"
#include "Interface/Meshing/MeshSource.h"

namespace resona {

/// Meshes a geometry with the request's constants, and returns the content of the MSH file. Gmsh runs in a process of
/// its own, `resona-mesher`: its library is slow to load, may bring another PETSc with it, and may crash.
/// Given a task, it returns the answer to that.
std::string run_mesher(const std::string& geometry_path, const GeoSurvey& survey, const MeshRequest& request,
                       Reporter& reporter, const MesherTask& task = {});

/// Warns of what the mesher has noted at the end of `mesh`, which holds for every run that uses that mesh.
void repeat_mesher_remarks(std::string_view mesh, const std::string& geometry_path, Reporter& reporter);

}  // namespace resona
