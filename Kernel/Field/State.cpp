#include "Kernel/Field/State.h"

#include <algorithm>

namespace resona {

void State::read_spaces_from(std::size_t system) {
  systems[system].precedence = std::ranges::max_element(systems, {}, &SystemState::precedence)->precedence + 1;
}

std::optional<std::size_t> State::source_of(std::size_t space) const {
  const auto standing = [&](std::size_t system) {
    return std::pair(!systems[system].solutions.empty(), systems[system].precedence);
  };
  std::optional<std::size_t> source;
  for (std::size_t system = 0; system < systems.size(); ++system) {
    if (!systems[system].dofs || !systems[system].dofs->holds(space)) continue;
    if (!source || standing(system) > standing(*source)) source = system;
  }
  return source;
}

}  // namespace resona
