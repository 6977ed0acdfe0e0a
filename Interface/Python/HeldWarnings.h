#pragma once

#include <vector>

#include "Bindings.h"
#include "Kernel/Base/Reporter.h"

namespace resona::python {

/// Passes on all but warnings, for the package to reword or to drop.
class HeldWarnings : public Reporter {
 public:
  explicit HeldWarnings(Reporter& next) : next_(next) {}

  void warning(const Diagnostic& diagnostic) override { warnings_.push_back(diagnostic); }
  void message(Verbosity level, std::string_view line) override { next_.message(level, line); }
  void progress(std::string_view task, double fraction) override { next_.progress(task, fraction); }
  void enter_stage(std::string_view name) override { next_.enter_stage(name); }
  void leave_stage() override { next_.leave_stage(); }

  [[nodiscard]] py::list for_python() const {
    py::list result;
    for (const Diagnostic& diagnostic : warnings_) result.append(warning_of(diagnostic));
    return result;
  }

 private:
  Reporter& next_;
  std::vector<Diagnostic> warnings_;
};

}  // namespace resona::python
