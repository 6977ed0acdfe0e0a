#include "Process.h"

#include <csignal>

namespace resona {

void prepare_process() {
  // A full disk or a closed pipe then makes a write fail, and the failure is reported.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

Backend make_backend(std::vector<std::string> options) {
  return Backend(std::move(options));
}

}  // namespace resona
