#pragma once

#include "Interface/Driver/Model.h"
#include "Request.h"
#include "Runtime.h"

namespace resona::python {

/// Results, with where their post-operations write unless they are told otherwise.
struct Solved {
  Solved(Results found, OutputSettings place) : results(std::move(found)), files(std::move(place)) {}

  void post(const std::string& name, const std::string& folder);

  Results results;
  OutputSettings files;
};

/// A model over many calls. Each reads the text anew, since its files may be edited in between.
class Session {
 public:
  explicit Session(Runtime& runtime) : runtime_(runtime) {}

  const Problem& problem(const Request& request);
  std::shared_ptr<Solved> solve(const Request& request);
  std::shared_ptr<Assembly> assemble(const Request& request);

 private:
  template <class Work>
  auto run(const Request& request, const Work& work);
  void take(const Request& request);
  [[nodiscard]] std::uint64_t mesh_inputs() const;

  Runtime& runtime_;
  std::unique_ptr<Model> model_;
  // What the mesh and the solver that the model keeps were made with.
  std::optional<MeshRequest> mesh_source_;
  std::uint64_t mesh_inputs_ = 0;
  std::vector<std::string> backend_options_;
};

}  // namespace resona::python
