#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace resona {

/// Whether `Name[...]` is a built-in function. That includes those which are refused by name when they are compiled.
bool is_builtin(std::string_view name);

/// The functions that work, for suggestions.
std::vector<std::string> builtin_names();

/// What is wrong with a call of a built-in that has these numbers of `[operands]` and `{parameters}`, or nothing.
/// A parameter that is a string or a `$variable` does not count.
std::string builtin_arity_fault(std::string_view name, std::size_t operands, std::size_t parameters);

/// A function of numbers, such as Sin, Atan2 or Min, in real arithmetic. None if `name` is not one with that many
/// operands.
std::optional<double> apply_real_builtin(std::string_view name, std::span<const double> operands);

/// Whether `$name` is a value that the solver sets, such as Time or X, and not a user's variable.
bool is_current_value(std::string_view name);

/// The first of the names of such a value, as Time for EigenvalueReal. Empty for a user's variable.
std::string_view main_name_of_current_value(std::string_view name);

/// The text of doc/functions.md.
std::string function_reference();

}  // namespace resona
