#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/Notation.h"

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

/// The block `Modes` of a resolution: what its eigenvalue is, and what a run does unless it is told otherwise.
struct ModeDeclarations {
  /// The post quantity that is a mode's field.
  struct Field {
    std::size_t post_processing = 0;
    std::size_t quantity = 0;  ///< in that
  };
  Notation notation;
  std::optional<std::array<double, 4>> region;  ///< the ends of Re omega, and those of Im omega
  bool all = false, error = false;
  std::string pml;                     ///< a group's name; empty also if the group is
  std::optional<std::size_t> figures;  ///< a post-operation
  std::optional<Field> field;
  std::string model_error;             ///< a figure that adds to the error of each mode
  std::vector<std::string> unprinted;  ///< columns that the console leaves out
};

struct OperationList;

struct Resolution {
  std::string name;
  bool hidden = false;
  std::vector<SystemDefinition> systems;
  std::shared_ptr<const OperationList> operations;
  std::optional<ModeDeclarations> modes;
  SourcePosition position;
  std::optional<Diagnostic> unsupported;
};

}  // namespace resona
