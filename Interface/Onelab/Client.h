#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "Interface/Onelab/Connection.h"
#include "Kernel/Base/Parameters.h"

namespace resona::onelab {

/// All the parameters that Gmsh holds.
std::vector<Parameter> fetch_parameters(Connection& connection);

/// The parameters of a run: a copy of the front end's, whose changes go on to Gmsh if there is a connection.
/// Each rank has its own copy and makes the same changes to it, so no call is collective.
class Client final : public ParameterServer {
 public:
  /// `connection` may be null. If `live`, each `find` asks Gmsh again, and so sees what its user does during the run.
  Client(std::string name, const std::vector<Parameter>& parameters, Connection* connection, bool live);

  std::optional<Parameter> find(const std::string& name, bool is_string) override;
  void set(const Parameter& parameter) override;
  void clear(const std::string& name) override;
  Parameter exchange(Parameter local) override;
  void append(const Parameter& result) override;
  void merge(const std::string& path) override;
  [[nodiscard]] std::string action() const override { return action_; }

 private:
  using Key = std::pair<std::string, bool>;  ///< a name, and whether it is that of a string

  [[nodiscard]] bool connected() const { return connection_ && connection_->is_open(); }
  void send(MessageType type, std::string_view body);

  std::string name_, action_;
  Connection* connection_;
  bool live_;
  bool in_loop_ = false;
  std::map<Key, Parameter> parameters_;
  std::set<std::string> appended_;
  std::recursive_mutex lock_;  ///< expressions that read parameters are evaluated on several threads
};

}  // namespace resona::onelab
