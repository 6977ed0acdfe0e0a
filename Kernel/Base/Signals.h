#pragma once

#include <csignal>
#include <utility>
#include <vector>

namespace resona {

/// Puts the handlers of all signals back as it ends, for a call into a library that installs its own.
class KeptSignalHandlers {
 public:
  KeptSignalHandlers();
  ~KeptSignalHandlers();
  KeptSignalHandlers(const KeptSignalHandlers&) = delete;
  KeptSignalHandlers& operator=(const KeptSignalHandlers&) = delete;

  /// Puts one back now.
  void restore(int signal) const;

 private:
  std::vector<std::pair<int, struct sigaction>> actions_;
};

}  // namespace resona
