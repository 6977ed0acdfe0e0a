#pragma once

#include <span>

#include "Kernel/Problem/PostOperation.h"
#include "Parser/Bind/Binder.h"

namespace resona {

/// Applies one option, such as `Depth 2`, of a Print or of a whole post-operation.
void bind_print_option(Binder& binder, const syntax::Entry& option, PrintOptions& options);

/// `defaults`, with the options that end a Print, an Echo or a PrintGroup.
PrintOptions bind_print_options(Binder& binder, std::span<const syntax::Node> arguments, PrintOptions defaults);

/// The expressions of `{a, b}`, or the one that the node is.
std::vector<Expr> bind_expression_list(Binder& binder, const syntax::Node& node);

/// A list of exactly `count` numbers.
std::vector<double> bind_numbers(Binder& binder, const syntax::Node& node, std::size_t count);

}  // namespace resona
