#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Kernel/Problem/Expr.h"

namespace resona {

struct PostTerm {
  bool integral = false;
  bool global = false;  ///< `Type Global`
  Expr value;
  Group domain;
  std::optional<Group> sub_region;
  std::optional<std::size_t> jacobian, integration;
  SourcePosition position;
};

/// The sum of those of its terms whose domain holds the place.
struct PostQuantity {
  std::string name;
  std::vector<PostTerm> terms;
  SourcePosition position;
  std::optional<Diagnostic> unsupported;
};

struct PostProcessing {
  std::string name;
  std::size_t formulation = 0;
  std::string system;                       ///< NameOfSystem, or empty
  std::vector<std::size_t> origin_systems;  ///< by their place in the resolution
  std::vector<PostQuantity> quantities;
  SourcePosition position;
  std::optional<Diagnostic> unsupported;
};

}  // namespace resona
