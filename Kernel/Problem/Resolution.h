#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Kernel/Base/Error.h"

namespace resona {

struct SystemDefinition {
  std::string name;
  std::vector<std::size_t> formulations;
  bool complex = false;
  std::optional<double> frequency;
  std::string destination;           ///< DestinationSystem
  std::vector<std::size_t> origins;  ///< OriginSystem, by their place in the resolution
  std::string mesh;                  ///< NameOfMesh
  SourcePosition position;
};

struct OperationList;

struct Resolution {
  std::string name;
  bool hidden = false;
  std::vector<SystemDefinition> systems;
  std::shared_ptr<const OperationList> operations;
  SourcePosition position;
  std::optional<Diagnostic> unsupported;
};

}  // namespace resona
