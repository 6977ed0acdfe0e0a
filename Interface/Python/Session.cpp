#include "Session.h"

#include <cstdlib>
#include <filesystem>

#include "Interface/Driver/Choices.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona::python {
namespace {

/// A temporary folder, made when it is first asked for.
class ScratchFolder {
 public:
  ScratchFolder() = default;
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
  }

  std::string path() {
    if (!path_.empty()) return path_;
    std::string pattern = std::filesystem::temp_directory_path() / "resona_XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw Error("cannot create the temporary folder " + pattern);
    return path_ = pattern;
  }

 private:
  std::string path_;
};

}  // namespace

void Solved::post(const std::string& name, const std::string& folder) {
  OutputSettings place = files;
  if (!folder.empty()) place.output_folder = folder;
  results.redirect(place);
  results.run_post_operation(name);
}

/// 0 if there are none, as when the resolution names its mesh.
std::uint64_t Session::mesh_inputs() const {
  try {
    return mesh_source_ ? mesh_inputs_fingerprint(*mesh_source_) : 0;
  } catch (const Error&) {
    return 0;
  }
}

void Session::take(const Request& request) {
  if (!model_) model_ = std::make_unique<Model>(request.settings, runtime_.context());
  model_->change(request.settings);
}

const Problem& Session::problem(const Request& request) {
  take(request);
  return model_->problem();
}

template <class Work>
auto Session::run(const Request& request, const Work& work) {
  const Context context = runtime_.context();
  if (mesh_inputs() != mesh_inputs_ || request.options.backend != backend_options_) model_.reset();
  mesh_source_ = mesh_request(request.settings, context);
  mesh_inputs_ = mesh_inputs();
  backend_options_ = request.options.backend;

  ScratchFolder scratch;
  const Resolution& resolution = choose_resolution(problem(request), request.solve.resolution, context.server);
  const ModelSettings settings = request.settings_for(resolution, [&] { return scratch.path(); });
  if (settings.files.writes != request.settings.files.writes) model_->change(settings);
  try {
    return work(*model_);
  } catch (const Error&) {
    throw;
  } catch (...) {
    // The work has ended just anywhere, so what the solver has kept of it is not to be trusted.
    model_.reset();
    throw;
  }
}

std::shared_ptr<Solved> Session::solve(const Request& request) {
  request.check_report();
  return run(request, [&](Model& model) {
    SolveRequest asked = request.solve;
    // Without a folder, the post-operations alone write.
    std::vector<const PostOperation*> later;
    if (asked.post_operations && !request.settings.files.writes) {
      ParameterServer& server = runtime_.context().server;
      const Resolution& resolution = choose_resolution(model.problem(), asked.resolution, server);
      later = choose_post_operations(model.problem(), *asked.post_operations, &resolution, server);
      asked.post_operations.reset();
    }
    const OutputSettings files{std::filesystem::path(request.settings.path).parent_path(),
                               request.settings.files.folder};
    auto solved = runtime_.make<Solved>(model.solve(asked), files);
    for (const PostOperation* operation : later) solved->post(operation->name, {});
    ReportData report{.spectrum = solved->results.spectrum()};
    add_to_report(solved->results.modes(), report);
    request.write_report(std::move(report));
    return solved;
  });
}

std::shared_ptr<Assembly> Session::assemble(const Request& request) {
  return run(request, [&](Model& model) { return runtime_.make<Assembly>(model.assemble(request.solve)); });
}

}  // namespace resona::python
