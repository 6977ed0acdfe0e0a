#pragma once

#include <functional>

namespace resona {

/// Runs a routine of METIS, and returns its status. METIS traps SIGTERM, which it raises for its own errors, and jumps
/// out of whatever it was doing. Here that signal does at once what it would do without METIS. METIS also seeds the C
/// library's random numbers, which here go on afterwards from where they were.
int call_metis(const std::function<int()>& routine);

}  // namespace resona
