#pragma once

#include <string_view>

#include "Kernel/Base/Error.h"

namespace resona {

/// The `-v` from which a message shows.
enum class Verbosity { Warning = 2, Result = 3, Detail = 4, Debug = 6 };

/// Where the kernel sends its messages. This base class drops them. Call it from the main thread only.
class Reporter {
 public:
  virtual ~Reporter() = default;

  virtual void warning(const Diagnostic& /*diagnostic*/) {}
  virtual void message(Verbosity /*level*/, std::string_view /*line*/) {}
  /// `fraction` of the long `task` is done; 1 ends it.
  virtual void progress(std::string_view /*task*/, double /*fraction*/) {}
  /// A stage of the run, such as "factorisation", starts or ends. Stages nest. Use `Stage`.
  virtual void enter_stage(std::string_view /*name*/) {}
  virtual void leave_stage() {}

  void warn(std::string text) { warning({{}, std::move(text), {}}); }
  void warn(const SourcePosition& position, std::string text) { warning({position, std::move(text), {}}); }
  void info(std::string_view line) { message(Verbosity::Result, line); }
  void detail(std::string_view line) { message(Verbosity::Detail, line); }
};

/// Counts the time and memory of its scope towards a stage, for `-cpu`.
class Stage {
 public:
  Stage(Reporter& reporter, std::string_view name) : reporter_(reporter) { reporter_.enter_stage(name); }
  ~Stage() { reporter_.leave_stage(); }
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

 private:
  Reporter& reporter_;
};

}  // namespace resona
