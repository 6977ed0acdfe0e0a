#pragma once

#include <string>

#include "Kernel/Problem/Expr.h"

namespace resona {

struct PostOperation {
  std::string name;
  bool hidden = false;
  std::size_t post_processing = 0;
  SourcePosition position;
};

}  // namespace resona
