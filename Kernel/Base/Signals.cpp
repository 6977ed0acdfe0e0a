#include "Kernel/Base/Signals.h"

namespace resona {

KeptSignalHandlers::KeptSignalHandlers() {
  for (int signal = 1; signal < NSIG; ++signal) {
    if (struct sigaction action{}; sigaction(signal, nullptr, &action) == 0) actions_.emplace_back(signal, action);
  }
}

KeptSignalHandlers::~KeptSignalHandlers() {
  for (const auto& kept : actions_) restore(kept.first);
}

void KeptSignalHandlers::restore(int signal) const {
  for (const auto& [number, action] : actions_) {
    struct sigaction now {};
    if (number != signal || sigaction(signal, nullptr, &now) != 0) continue;
    if (now.sa_handler != action.sa_handler || now.sa_flags != action.sa_flags) sigaction(signal, &action, nullptr);
  }
}

}  // namespace resona
