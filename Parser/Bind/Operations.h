#pragma once

#include "Kernel/Problem/Operation.h"
#include "Parser/Bind/Binder.h"

namespace resona {

/// The place of a system in its resolution.
std::size_t system_named(const Resolution& resolution, const syntax::Node& node);

/// The operations that work, with their synonyms.
std::vector<std::string> operation_names();

op::Norm norm_named(const syntax::Node& name);

/// Appends the operations of a block, which act on the systems of `resolution`.
void bind_operations(Binder& binder, const Resolution& resolution, const syntax::Block& block, OperationList& list);

/// One operation as it was written, with the means to read its arguments.
struct OperationText {
  Binder& binder;
  const Resolution& resolution;
  const syntax::Entry& entry;
  const std::vector<syntax::Node>& arguments;

  [[nodiscard]] bool has(std::size_t i) const { return i < arguments.size(); }
  /// Whether the operation's name has this part, as GenerateJacGroup has "Jac".
  [[nodiscard]] bool says(std::string_view part) const { return entry.key.find(part) != std::string::npos; }

  [[nodiscard]] std::size_t system(std::size_t i = 0) const { return system_named(resolution, arguments[i]); }
  [[nodiscard]] double number(std::size_t i) const { return binder.number(arguments[i]); }
  [[nodiscard]] int integer(std::size_t i, int least) const { return binder.integer(arguments[i], least); }
  [[nodiscard]] std::string text(std::size_t i) const { return binder.text(arguments[i]); }
  /// Null if there is no such argument.
  [[nodiscard]] Expr expression(std::size_t i) const { return has(i) ? binder.expression(arguments[i]) : nullptr; }
  /// Empty if there is no such block.
  [[nodiscard]] OperationList body(std::size_t block = 0) const;
};

// The operations whose arguments take more than a line to read.
Operation::Kind bind_eigen_solve(const OperationText& text);
Operation::Kind bind_eigen_expansion(const OperationText& text);
Operation::Kind bind_copy(const OperationText& text);
Operation::Kind bind_norm(const OperationText& text);
Operation::Kind bind_time_loop(const OperationText& text);
Operation::Kind bind_iterative_loop(const OperationText& text);
Operation::Kind bind_iterative_loop_with_criteria(const OperationText& text);
Operation::Kind bind_adaptive_time_loop(const OperationText& text);
Operation::Kind bind_deform_mesh(const OperationText& text);
Operation::Kind bind_print(const OperationText& text);

}  // namespace resona
