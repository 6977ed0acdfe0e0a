// Which resolution, post-operations or quantity a request means.
#pragma once

#include <string>
#include <utility>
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

/// In the named post-processing, or else in those that suit the resolution, of which only one may have it.
std::pair<const PostProcessing*, const PostQuantity*> choose_quantity(const Problem& problem,
                                                                      const Resolution& resolution,
                                                                      const std::string& name,
                                                                      const std::string& post_processing);

/// Whether a system of the resolution has the formulation that the post-operation reads.
bool suits(const PostOperation& operation, const Resolution& resolution, const Problem& problem);

}  // namespace resona
