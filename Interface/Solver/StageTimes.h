#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace resona {

/// The time and memory of each stage of a run, without those of the stages inside it.
class StageTimes {
 public:
  StageTimes();

  void enter(std::string_view name);
  void leave();
  /// A table of the stages so far, and their total.
  [[nodiscard]] std::vector<std::string> lines();

 private:
  struct Usage {
    double wall = 0, processor = 0;  ///< seconds
    double peak_memory = 0;          ///< MB
  };
  struct Entry {
    std::string name;
    long calls = 0;
    Usage spent;  ///< with the growth of the peak in place of the peak
  };

  static Usage usage();
  /// Charges all since the last call to the innermost stage.
  void charge();

  std::vector<Entry> entries_;
  std::vector<std::size_t> open_;
  Usage last_;
};

}  // namespace resona
