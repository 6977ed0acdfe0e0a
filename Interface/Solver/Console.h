#pragma once

#include <chrono>
#include <cstdio>
#include <optional>
#include <unordered_set>

#include "Kernel/Base/Reporter.h"
#include "StageTimes.h"

namespace resona {

/// Prints results on the standard output, and warnings and errors on the standard error. A terminal gets colour and a
/// progress bar; anything else gets plain lines.
class Console : public Reporter {
 public:
  explicit Console(int verbosity, bool time_stages = false);

  /// Prints nothing more but errors, as befits all ranks but one.
  void silence() { verbosity_ = 0; }
  void error(const Diagnostic& diagnostic);
  /// The table of `-cpu`, if it was asked for.
  [[nodiscard]] std::vector<std::string> stage_lines() { return times_ ? times_->lines() : std::vector<std::string>(); }

  /// A warning shows once, however often a loop repeats it.
  void warning(const Diagnostic& diagnostic) override;
  void message(Verbosity level, std::string_view line) override;
  void progress(std::string_view task, double fraction) override;
  void enter_stage(std::string_view name) override;
  void leave_stage() override;

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool shows(Verbosity level) const { return verbosity_ >= static_cast<int>(level); }
  void print(std::FILE* stream, std::string_view text);
  void print_diagnostic(const Diagnostic& diagnostic, std::string_view severity, std::string_view colour);
  void erase_bar();

  int verbosity_;
  bool terminal_;
  bool bar_shown_ = false;
  std::optional<Clock::time_point> next_progress_;
  std::unordered_set<std::string> warned_;
  std::optional<StageTimes> times_;
};

}  // namespace resona
