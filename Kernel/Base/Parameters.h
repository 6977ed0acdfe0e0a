#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace resona {

/// A ONELAB parameter: numbers or strings, with what a front end needs to show them.
struct Parameter {
  std::string name;
  bool is_string = false;
  std::vector<double> numbers;
  std::vector<std::string> strings;
  std::string label, help, kind;
  bool visible = true;
  bool read_only = false;
  int changed_value = 31;
  double min = -1e200, max = 1e200, step = 0;  ///< 1e200 means unbounded
  int index = -1;
  std::vector<double> number_choices;
  std::vector<std::string> string_choices;
  std::map<double, std::string> value_labels;
  std::map<std::string, std::string> attributes;
};

/// The front end that a run exchanges parameters with. This base class is none: it knows nothing and keeps nothing.
class ParameterServer {
 public:
  virtual ~ParameterServer() = default;

  virtual std::optional<Parameter> find(const std::string& /*name*/, bool /*is_string*/) { return {}; }
  virtual void set(const Parameter& /*parameter*/) {}
  /// Removes the parameter, as UndefineConstant does.
  virtual void clear(const std::string& /*name*/) {}
  /// Publishes `local` as DefineConstant does, and returns it with the value that holds.
  virtual Parameter exchange(Parameter local) { return local; }
  /// Sets the value of a result, and appends it to the parameter's choices, which a front end can plot.
  virtual void append(const Parameter& /*parameter*/) {}
  /// Asks the front end to show a file.
  virtual void merge(const std::string& /*path*/) {}
  /// "initialize", "check", "compute", or empty.
  [[nodiscard]] virtual std::string action() const { return {}; }
};

}  // namespace resona
