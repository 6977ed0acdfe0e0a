#pragma once

#include "Kernel/Assembly/Task.h"

namespace resona {

/// A task, with its function if it has one. That multiplies it if its role is Factor.
struct TaskPiece {
  Task task;
  FactorFunction factor;
  bool is_wave = false;  ///< a source that still depends on the frequency, but on nothing else, and analytically
};

struct TaskPieces {
  std::vector<TaskPiece> pieces;
  bool lasting = true;  ///< whether splitting the task again must give the same
};

/// A task as scalar functions times tasks. A Factor that is a tensor is always split, and `splitting` says what else
/// is.
TaskPieces split_task(const AssemblyContext& context, Task task, Splitting splitting);

}  // namespace resona
