// Which resolution and post-operations a run means.
#pragma once

#include <string>
#include <vector>

#include "Kernel/Base/Parameters.h"
#include "Kernel/Problem/Problem.h"

namespace resona {

/// By its name, or as `#1` by its place among those not hidden. With no name, the front end's choice, or else the first
/// that is not hidden.
const Resolution& choose_resolution(const Problem& problem, const std::string& name, ParameterServer& server);

/// Likewise. With no name and no front end, the first that suits the resolution.
std::vector<const PostOperation*> choose_post_operations(const Problem& problem, std::vector<std::string> names,
                                                         const Resolution* resolution, ParameterServer& server);

/// Lets the front end's user pick the resolution and the post-operations, and edit the command that Run gives.
void offer_choices(const Problem& problem, ParameterServer& server);

/// Whether a system of the resolution has the formulation that the post-operation reads.
bool suits(const PostOperation& operation, const Resolution& resolution, const Problem& problem);

}  // namespace resona
