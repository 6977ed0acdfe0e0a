#include "Bindings.h"

PYBIND11_MODULE(_core, module) {
  using namespace resona::python;
  module.attr("version") = RESONA_VERSION;
  bind_runtime(module);
  bind_results(module);
  bind_model(module);
  bind_sweep(module);
  bind_eigs(module);
  bind_fit(module);
}
