#pragma once

#include <tuple>

#include "Interface/Requests/Requests.h"

namespace resona::python {

/// What a call asks for. The package words it as a command line, so that both mean the same by an option.
struct Request {
  /// The constant, its values, and a folder for what is not to be kept.
  using Swept = std::tuple<std::string, std::vector<double>, std::string>;

  /// Throws std::invalid_argument for options that make no sense.
  Request(std::vector<std::string> words, std::map<std::string, std::vector<double>> numbers,
          std::map<std::string, std::string> strings, const std::optional<Swept>& sweep);

  /// Has a resolution that reads back its own files write them to `scratch`, if it has no other folder.
  [[nodiscard]] ModelSettings settings_for(const Resolution& resolution,
                                           const std::function<std::string()>& scratch) const;
  /// Throws if the report that is asked for cannot be written.
  void check_report() const;
  void write_report(ReportData data) const;

  Options options;
  ModelSettings settings;  ///< with these, a model writes only if the options name a folder
  SolveRequest solve;
  std::string sweep_folder;
};

}  // namespace resona::python
