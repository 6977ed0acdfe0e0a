#pragma once

#include <functional>
#include <memory>

#include "Interface/CommandLine/Options.h"
#include "Interface/Formats/Tables/ModeTable.h"
#include "Interface/Meshing/MeshSource.h"
#include "Interface/Output/OutputFiles.h"
#include "Kernel/Resolution/Host.h"
#include "Parser/Parser.h"

namespace resona {

/// What the jobs of one process share.
struct Environment {
  Backend& backend;
  Reporter& reporter;
  ParameterServer& server;
  EigenSolver& eigen_solver;
};

/// A checked mesh, with its edges and faces.
struct Domain {
  explicit Domain(Mesh cells) : mesh(std::move(cells)), topology(mesh) {}
  Domain(const Domain&) = delete;
  Domain& operator=(const Domain&) = delete;

  Mesh mesh;
  Topology topology;
};

/// What a caller that runs many jobs sets and keeps.
struct JobContext {
  std::string file_suffix;  ///< goes before the extension of each file that the model writes
  bool writes_files = true;
  bool ignore_saved_mesh = false;
  std::vector<Complex> further_targets;
  /// The mesh to use. If there is none, the job leaves its own here. A resolution that moves it gets a copy.
  std::shared_ptr<Domain> domain;
  /// Sees the model before any long work, and may refuse it.
  std::function<void(const ParsedModel&)> on_parsed;
  /// Sees each EigenSolve's modes while their fields are at hand, and may add columns before they are printed.
  std::function<void(const ModeSet&, State&, ModeTable&)> on_modes;
};

/// Parses the model, and takes the steps that the options ask for. Returns the modes of all its EigenSolves.
ModeTable run_job(const Options& options, const Environment& environment, JobContext& context);

// The first steps of a job, for callers that need them alone.
OutputFiles output_files(const Options& options, const Backend& backend, const JobContext& context);
ParsedModel parse_model(const Options& options, const Environment& environment, const OutputFiles& files);
MeshRequest mesh_request(const Options& options, const Backend& backend, const JobContext& context);
/// `resolution`, which may be null, may name its own mesh.
std::shared_ptr<Domain> load_domain(const Options& options, const Resolution* resolution,
                                    const Environment& environment, const JobContext& context);

/// What to tell of the exception that is being handled.
Diagnostic current_failure();

}  // namespace resona
