#pragma once

#include <string>
#include <vector>

#include "Kernel/Base/Parameters.h"
#include "Kernel/Base/Reporter.h"
#include "Kernel/Runtime/Backend.h"

namespace resona {

/// Where Resona's other files are. Only the program that links the library can know.
struct Installation {
  std::string mesher;                        ///< the path of resona-mesher
  std::vector<std::string> include_folders;  ///< where an Include looks last
};

/// What the models of one process share. All of it outlives them and their results.
struct Context {
  Backend& backend;
  Reporter& reporter;
  ParameterServer& server;
  const Installation& installation;

  [[nodiscard]] Context with(Reporter& other) const { return {backend, other, server, installation}; }
  [[nodiscard]] Context with(ParameterServer& other) const { return {backend, reporter, other, installation}; }
};

}  // namespace resona
