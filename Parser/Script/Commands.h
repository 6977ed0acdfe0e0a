#pragma once

#include "Parser/Script/ConstantEvaluator.h"
#include "Parser/Syntax/Parse.h"

namespace resona {

/// Runs `a = ...`, `a() += ...`, `a(i) -= ...` and their kin.
void assign_constant(ConstantEvaluator& evaluator, const syntax::Node& target, syntax::Assignment how,
                     const syntax::Node& value);

/// Runs the entry if it is a command of the script, such as DefineConstant or Printf, and says whether it was.
/// In an Operation, those that are operations too, such as CreateDir, wait for the run.
bool run_command(ConstantEvaluator& evaluator, const syntax::Entry& entry, bool in_operation);
std::vector<std::string> command_names();

/// Of `Key[a, b]`, `Key(a, b)` or `Key a`, which number from `least` to `most`.
const std::vector<syntax::Node>& command_arguments(const syntax::Entry& entry, std::size_t least, std::size_t most);

}  // namespace resona
