#pragma once

#include <map>
#include <string>
#include <vector>

#include "Kernel/Problem/Constraint.h"
#include "Kernel/Problem/Formulation.h"
#include "Kernel/Problem/FunctionSpace.h"
#include "Kernel/Problem/Methods.h"
#include "Kernel/Problem/PostProcessing.h"
#include "Kernel/Problem/Resolution.h"

namespace resona {

/// A user's function. One that is only declared has no piece and no default.
struct Function {
  std::string name;
  std::map<int, Expr> pieces;  ///< by region
  Expr elsewhere;
  SourcePosition position;
  std::optional<Diagnostic> unsupported;
};

struct PostOperation;

/// A model, as its text describes it. Objects refer to each other by their places in these lists.
/// An object that has a fault or needs something out of scope, itself or through another, has that in `unsupported`. It
/// may then be empty but for its name, and a run that uses it is refused.
struct Problem {
  std::vector<Group> groups;  ///< the named ones, as they stand at the end of the text
  std::vector<Function> functions;
  std::vector<Constraint> constraints;
  std::vector<JacobianMethod> jacobians;
  std::vector<IntegrationMethod> integrations;
  std::vector<FunctionSpace> spaces;
  std::vector<Formulation> formulations;
  std::vector<Resolution> resolutions;
  std::vector<PostProcessing> post_processings;
  std::vector<std::shared_ptr<const PostOperation>> post_operations;

  /// The constants as they stand at the end of the text.
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::vector<std::string>> strings;
  /// What ReadTable read, by the table's name.
  std::map<std::string, std::vector<double>> tables;
};

}  // namespace resona
