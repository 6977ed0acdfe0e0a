#pragma once

#include <string>

#include "Kernel/Base/Error.h"

/// States an invariant. It is checked in every build, since a run that broke one would give wrong numbers.
#define RESONA_ASSERT(condition) ((condition) ? void() : ::resona::fail_assertion(#condition, __func__))

namespace resona {

[[noreturn]] inline void fail_assertion(const char* condition, const char* function) {
  throw Error(std::string("internal error: '") + condition + "' does not hold in " + function +
              "; please report it with the model");
}

}  // namespace resona
