#pragma once

#include <sys/wait.h>

#include <cerrno>
#include <string>
#include <vector>

namespace resona {

/// The words as the arguments or the environment of a program to start. They must outlive the result.
inline std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

/// Waits for the end of a child process, and returns its status as waitpid gives it.
inline int wait_for_child(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace resona
