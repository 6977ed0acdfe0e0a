#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Parser/Script/Script.h"
#include "Parser/Syntax/Tree.h"

namespace resona {

/// An index that its list does not have.
class OutsideList : public Error {
 public:
  using Error::Error;
};

/// A number or a list of numbers. A number takes no allocation.
struct Numbers {
  Numbers(double value) : scalar(value) {}
  Numbers(std::vector<double> values) : list(std::move(values)) {}

  [[nodiscard]] std::vector<double> to_list() && { return list ? std::move(*list) : std::vector{scalar}; }

  double scalar = 0;
  std::optional<std::vector<double>> list;
};

/// Evaluates what is known while the text is read. Each function throws an Error at a node that is not what it reads.
class ConstantEvaluator {
 public:
  explicit ConstantEvaluator(Script& script) : script_(script) {}

  [[nodiscard]] Script& script() const { return script_; }

  // Names.cpp

  /// Whether the node is a name in any of its spellings: `a`, `a~{i}`, `S2N[s]`, `space::a` or `a.member`.
  static bool is_name(const syntax::Node& node);
  std::string name(const syntax::Node& node);
  /// What a name stood for when it was resolved, or else what it stands for now.
  std::shared_ptr<const Meaning> meaning(const syntax::Node& node);
  /// Spells out each name in the tree, and ties it to what it stands for now.
  void resolve(syntax::Node& node);
  /// The constant that a name stands for, or null. It counts as read.
  std::shared_ptr<const Constant> find_constant(const syntax::Node& node);
  /// Whether it stands for one. That is a use of a setting, but nothing then rests on the value.
  bool has_constant(const syntax::Node& node);
  [[noreturn]] void throw_unknown_constant(const syntax::Node& node);
  /// The names that `a` or `a{count}` declares: a, or a_1 to a_count.
  std::vector<std::string> declared_names(const syntax::Node& node);

  // Numbers.cpp

  Numbers value(const syntax::Node& node);
  double number(const syntax::Node& node);
  /// Cut towards zero.
  int integer(const syntax::Node& node);
  int to_integer(double value, const SourcePosition& position);
  bool condition(const syntax::Node& node);
  std::vector<double> numbers(const syntax::Node& node) { return value(node).to_list(); }
  /// Of the items, one after another, from the one at `first` on.
  std::vector<double> numbers(const std::vector<syntax::Node>& items, std::size_t first = 0);
  /// The place that `value` names in a list of `size`.
  std::size_t index(double value, std::size_t size, const SourcePosition& position);

  // NumberFunctions.cpp

  /// Whether `name[...]` is a function that only the parser knows, such as Exists or StrCmp.
  static bool is_script_function(std::string_view name);
  /// A Call or a Subscript whose head names a function.
  Numbers call(const syntax::Node& node);

  // Strings.cpp

  bool is_text(const syntax::Node& node);
  std::string text(const syntax::Node& node);
  std::vector<std::string> texts(const syntax::Node& node);
  /// Of the items, one after another.
  std::vector<std::string> texts(const std::vector<syntax::Node>& items);
  /// `items` are a printf format and its values. A format with no values is left as it is.
  std::string formatted(const std::vector<syntax::Node>& items);
  static std::vector<std::string> string_function_names();

  /// What an assignment of the node stores, with or without `()` after the name.
  Constant constant(const syntax::Node& node, bool as_list);

  /// What `NbrRegions[]` gives: the size of the group on which a function is being defined.
  std::optional<std::size_t> regions_of_piece;

 private:
  Numbers named_value(const syntax::Node& node);
  Numbers operation(const syntax::Node& node);
  Numbers subscript(const syntax::Node& node);
  Numbers range(const syntax::Node& node);
  Numbers combine(expr::Operator op, Numbers left, Numbers right, const SourcePosition& position);

  Script& script_;
};

}  // namespace resona
