#pragma once

#include "Interface/Driver/Job.h"

namespace resona {

/// Runs the resolution of `job` again at one degree more, on the cells `richer`, and gives the figures of its spectrum
/// their errors. The shares of modes get none, since the modes may come in another order.
void estimate_spectrum_errors(Job& job, std::shared_ptr<Domain> richer, const SearchRequest& search);

}  // namespace resona
