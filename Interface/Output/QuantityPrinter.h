#pragma once

#include "Interface/Output/Destination.h"

namespace resona {

/// Carries out one Print of a quantity or one PrintGroup, or rehearses it if the context says so.
void print_quantity(PostSession& session, const PostContext& context, const PostAction& action);
void print_group(PostSession& session, const PostContext& context, const PostAction& action);

}  // namespace resona
