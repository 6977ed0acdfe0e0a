#pragma once

#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "Kernel/Base/Reporter.h"
#include "Kernel/Base/Team.h"

namespace resona::python {

/// Keeps what the working thread reports until the waiting one takes it. Long work also stops here, if it is to.
class Inbox : public Reporter {
 public:
  struct Content {
    std::vector<Diagnostic> warnings;
    std::vector<std::pair<int, std::string>> lines;     ///< with their Verbosity
    std::vector<std::pair<std::string, double>> tasks;  ///< those under way, the outermost first
    std::vector<std::string> stages;                    ///< likewise
  };

  explicit Inbox(const Team& team) : team_(team) {}

  void warning(const Diagnostic& diagnostic) override;
  void message(Verbosity level, std::string_view line) override;
  void progress(std::string_view task, double fraction) override;
  void enter_stage(std::string_view name) override;
  void leave_stage() override;

  /// Warnings and lines are given once.
  Content take();
  void clear();

 private:
  const Team& team_;
  std::mutex lock_;
  Content content_;
};

}  // namespace resona::python
