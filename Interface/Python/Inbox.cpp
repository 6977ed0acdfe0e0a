#include "Inbox.h"

#include <algorithm>

namespace resona::python {

void Inbox::warning(const Diagnostic& diagnostic) {
  const std::lock_guard lock(lock_);
  content_.warnings.push_back(diagnostic);
}

void Inbox::message(Verbosity level, std::string_view line) {
  const std::lock_guard lock(lock_);
  content_.lines.emplace_back(static_cast<int>(level), line);
}

void Inbox::progress(std::string_view task, double fraction) {
  if (fraction < 1) team_.check_interruption();
  const std::lock_guard lock(lock_);
  auto& tasks = content_.tasks;
  tasks.erase(std::find_if(tasks.begin(), tasks.end(), [&](const auto& known) { return known.first == task; }),
              tasks.end());
  if (fraction < 1) tasks.emplace_back(task, fraction);
}

void Inbox::enter_stage(std::string_view name) {
  team_.check_interruption();
  const std::lock_guard lock(lock_);
  content_.stages.emplace_back(name);
}

void Inbox::leave_stage() {
  const std::lock_guard lock(lock_);
  if (!content_.stages.empty()) content_.stages.pop_back();
}

Inbox::Content Inbox::take() {
  const std::lock_guard lock(lock_);
  return {std::exchange(content_.warnings, {}), std::exchange(content_.lines, {}), content_.tasks, content_.stages};
}

void Inbox::clear() {
  const std::lock_guard lock(lock_);
  content_ = {};
}

}  // namespace resona::python
