#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "Kernel/Expression/Compiler.h"

namespace resona::symbolic {

/// A call of a built-in that is being compiled, with operands of the shapes that it declares.
struct Call {
  Site site;
  Compiler& compiler;
  const expr::BuiltinCall& source;
  std::vector<Symbol> operands;

  [[nodiscard]] const Symbol& operator[](std::size_t index) const { return operands[index]; }
  [[nodiscard]] Scalar scalar(std::size_t index) const { return operands[index][0]; }
  [[nodiscard]] Scalar number(Complex value) const { return site.graph.constant(value); }
  [[nodiscard]] const std::vector<double>& parameters() const { return source.parameters; }
  [[nodiscard]] Environment& environment() const { return compiler.environment(); }
  /// An error at the call: the function's name, then `text`.
  [[nodiscard]] Error error(const std::string& text) const { return {site.position, source.name + " " + text}; }
  /// Tells this call in the text from all others, for the key of a task.
  [[nodiscard]] std::string key() const { return std::to_string(reinterpret_cast<std::uintptr_t>(&source)); }
};

/// All that is known of a built-in function. doc/functions.md is made of these.
struct Builtin {
  std::string_view names;  ///< its name, then its synonyms, with spaces between
  /// A letter for each operand: `s` a scalar, `r` a real one, `v` a vector, `t` a tensor, `a` any. Those after `|` may
  /// be left out, and the one before `*` may repeat.
  std::string_view operands;
  /// The same for parameters, which are all `n`; or `"` for one string or variable.
  std::string_view parameters;
  std::string_view usage;
  std::string_view help;
  Symbol (*lower)(const Call& call);
  /// Changes the context in which the operands are compiled. Null for most.
  void (*enter)(const expr::BuiltinCall& call, Context& context) = nullptr;
};

std::span<const Builtin> math_functions();
std::span<const Builtin> special_functions();
std::span<const Builtin> algebra_functions();
std::span<const Builtin> interpolation_functions();
std::span<const Builtin> geometry_functions();
std::span<const Builtin> layer_functions();
std::span<const Builtin> green_functions();
std::span<const Builtin> view_functions();
std::span<const Builtin> run_time_functions();
std::span<const Builtin> physics_functions();
std::span<const Builtin> spherical_waves();

/// That in which the operands of a call are compiled.
Context context_of_operands(const expr::BuiltinCall& call, Context context);

/// Checks the operands against the declaration, and lowers the call.
Symbol call_builtin(Call call);

}  // namespace resona::symbolic
