#pragma once

#include "Interface/Output/Destination.h"

namespace resona {

/// Carries out one Print of a quantity or one PrintGroup, or rehearses it if the context says so.
void print_quantity(PostSession& session, const PostContext& context, const PostAction& action);
void print_group(PostSession& session, const PostContext& context, const PostAction& action);

/// Appends the values of a Print in the last step, and writes nothing.
void measure_quantity(PostSession& session, const PostContext& context, const PostAction& action,
                      std::vector<double>& numbers);

}  // namespace resona
