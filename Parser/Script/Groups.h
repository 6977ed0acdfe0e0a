#pragma once

#include "Parser/Script/ConstantEvaluator.h"

namespace resona {

/// Whether the node is `#regions`, or a call of Region, NodesOf or their kin.
bool is_group_expression(const syntax::Node& node);
std::vector<std::string> group_function_names();

/// Such a node, `All`, or the name of a group.
Group evaluate_group(ConstantEvaluator& evaluator, const syntax::Node& node);
/// The same, or a group with a Dimension, which `evaluate_group` refuses.
Group evaluate_cells(ConstantEvaluator& evaluator, const syntax::Node& node);
/// Where only its regions would count, such a group would silently gain cells.
void refuse_dimension(const Group& group, const SourcePosition& position);
std::shared_ptr<const GroupValue> named_group(ConstantEvaluator& evaluator, const syntax::Node& node);

GroupKind group_kind(const std::string& name, const SourcePosition& position);
GroupQualifier group_qualifier(const std::string& name, const SourcePosition& position);

}  // namespace resona
