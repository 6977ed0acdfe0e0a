#pragma once

#include <vector>

#include "Parser/Bind/Binder.h"
#include "Parser/Syntax/Parse.h"

namespace resona {

/// Runs the statements that define groups and functions. They are bound at once, as the script can ask about them.
class Definitions {
 public:
  Definitions(Binder& binder, std::vector<Function>& functions);

  /// Whether an assignment of `value` in a Group block makes a group, and not a constant.
  bool is_group(const syntax::Node& value);
  void assign_group(const syntax::Node& target, syntax::Assignment how, const syntax::Node& value);
  /// `DefineGroup[...]`.
  void declare_groups(const syntax::Entry& entry);

  /// `name[] = value` or `name[group] = value`.
  void define_function(const syntax::Node& target, const syntax::Node& value);
  /// `DefineFunction[...]`.
  void declare_functions(const syntax::Entry& entry);

 private:
  enum class Form { Declared, Global, Piecewise };

  void define_piece(const std::string& name, const syntax::Node& target, const syntax::Node& value);
  std::size_t declare_function(const std::string& name, const SourcePosition& position);
  Regions regions_from_server(const syntax::Node& value);

  Binder& binder_;
  ConstantEvaluator& evaluator_;
  std::vector<Function>& functions_;
  std::vector<Form> forms_;  ///< of each function
};

}  // namespace resona
