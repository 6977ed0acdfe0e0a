#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Kernel/Problem/Expr.h"

namespace resona {

enum class ConstraintType { Assign, Init, AssignFromResolution, InitFromResolution, Link, LinkCplx, Network };

struct ConstraintCase {
  ConstraintType type = ConstraintType::Assign;
  Group region;
  std::optional<Group> sub_region, sub_region2;
  Expr value, second_value;  ///< `Value {value, second_value}` gives a Newmark scheme its two initial states
  Expr time_function;
  std::string resolution;  ///< NameOfResolution

  // A link sets the dof at x in `region` to `coefficient` times the dof at `function`(x) in `region_ref`.
  std::optional<Group> region_ref, sub_region_ref;
  Expr coefficient, function, function_ref, filter;
  double tolerance_factor = 1e-8;

  // A branch of a network.
  std::string circuit;  ///< the name after `Case`
  int from_node = 0, to_node = 0;

  SourcePosition position;
};

struct Constraint {
  std::string name;
  std::vector<ConstraintCase> cases;
  SourcePosition position;
  std::optional<Diagnostic> unsupported;
};

}  // namespace resona
