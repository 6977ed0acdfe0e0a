#pragma once

#include "Parser/Script/ConstantEvaluator.h"

namespace resona {

/// Publishes `local` to the front end, and returns the value that holds. `items` are the value, which is not read
/// again, and then its ONELAB attributes. A value with no `Name` among those stays private.
Constant exchange(ConstantEvaluator& evaluator, Constant local, const std::vector<syntax::Node>& items);

/// Of the same `items`.
bool has_attribute(const std::vector<syntax::Node>& items, std::string_view key);
bool asks_to_adopt(ConstantEvaluator& evaluator, const std::vector<syntax::Node>& items);

/// Runs `Struct name [members]`, and returns the structure's tag.
int define_structure(ConstantEvaluator& evaluator, const syntax::Node& node);

/// Of `Append` or `Append level`: 0 does not append, 1 appends to an object, and 2 to its named parts as well.
int append_level(ConstantEvaluator& evaluator, const syntax::Entry& append);
/// The entry in `(Append)` or `(Append level)`.
syntax::Entry append_in_brackets(const syntax::Node& round);

}  // namespace resona
