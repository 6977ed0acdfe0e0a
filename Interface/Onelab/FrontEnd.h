#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "Interface/CommandLine/Options.h"
#include "Interface/Onelab/Client.h"
#include "Kernel/Base/Reporter.h"
#include "Kernel/Runtime/Backend.h"

namespace resona::onelab {

/// `-onelab NAME ADDRESS`, or `-onelab FILE`.
struct Request {
  std::string client = "GetDP";
  std::string address, database;
};

/// Takes `-onelab` and its arguments out of a command line. That comes before the rest is read, so that Gmsh can be
/// told of a fault in the rest.
std::optional<Request> take_request(std::vector<std::string>& words);

/// Gmsh, or a database that it saved, for the length of a run. Under MPI rank 0 alone connects or reads.
/// As a Reporter it sends messages to Gmsh, and leaves them to `console` where there is no connection.
class FrontEnd final : public Reporter {
 public:
  /// Collective.
  FrontEnd(const Request& request, const Backend& backend, Reporter& console, int verbosity);

  [[nodiscard]] ParameterServer& server() { return *client_; }
  /// Whether Gmsh asks only what kind of solver this is, which the constructor has told it.
  [[nodiscard]] bool only_greets() const { return client_->action() == "initialize"; }
  /// Gives the options the mesh that Gmsh has saved, and drops those of its settings that are meant for itself.
  void complete(Options& options);
  /// Shows the error in Gmsh, and hangs up. Returns whether Gmsh has it.
  bool report_failure(const Diagnostic& failure);

  void warning(const Diagnostic& diagnostic) override;
  void message(Verbosity level, std::string_view line) override;
  void progress(std::string_view task, double fraction) override;
  void enter_stage(std::string_view name) override { console_.enter_stage(name); }
  void leave_stage() override { console_.leave_stage(); }

 private:
  [[nodiscard]] bool connected() const { return connection_ && connection_->is_open(); }
  void greet();
  /// The first line goes as `type`, and the others as information.
  void send_lines(MessageType type, std::string_view text);

  std::string name_;
  Reporter& console_;
  int verbosity_;
  std::unique_ptr<Connection> connection_;
  std::unique_ptr<Client> client_;
  std::unordered_set<std::string> warned_;
  std::chrono::steady_clock::time_point next_progress_;
};

}  // namespace resona::onelab
