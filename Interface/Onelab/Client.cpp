#include "Interface/Onelab/Client.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "Interface/Onelab/Encoding.h"
#include "Kernel/Base/Error.h"

namespace resona::onelab {
namespace {

/// Gmsh is sent nothing but queries that it answers, so anything else is a fault of the other side.
std::optional<Parameter> receive_parameter(Connection& connection, MessageType some, MessageType none) {
  const Message reply = connection.receive();
  if (reply.type == some) return decode(reply.body);
  if (reply.type == none) return {};
  throw Error(fmt::format("Gmsh answered a query with a message of type {}", static_cast<int>(reply.type)));
}

bool has_flag(const Parameter& parameter, const std::string& attribute) {
  const auto found = parameter.attributes.find(attribute);
  return found != parameter.attributes.end() && !found->second.empty() && found->second != "0";
}

/// Gmsh keeps 16 digits, and a default that has been there and back should not differ from itself.
bool same_as_sent(const std::vector<double>& shared, const std::vector<double>& local) {
  const auto same = [](double a, double b) { return fmt::format("{:.16g}", a) == fmt::format("{:.16g}", b); };
  return std::equal(shared.begin(), shared.end(), local.begin(), local.end(), same);
}

/// The model says how a parameter looks. Its user, through the front end, sets its value, its range and its switches.
Parameter reconcile(Parameter local, const Parameter& shared) {
  if (!local.read_only) {
    if (!same_as_sent(shared.numbers, local.numbers)) local.numbers = shared.numbers;
    local.strings = shared.strings;
  }
  const bool user_sets_range = !local.read_only && !has_flag(local, "ReadOnlyRange");
  const Parameter unset;
  if (user_sets_range && (shared.min != unset.min || shared.max != unset.max || shared.step != unset.step)) {
    local.min = shared.min;
    local.max = shared.max;
    local.step = shared.step;
  }
  // Labels come from the model alone, and their choices must go with them.
  const bool keeps_choices = user_sets_range && local.value_labels.empty() && !shared.number_choices.empty();
  if (keeps_choices || local.number_choices.empty()) local.number_choices = shared.number_choices;
  if (local.string_choices.empty()) local.string_choices = shared.string_choices;
  if (local.value_labels.empty()) local.value_labels = shared.value_labels;
  if (local.label.empty()) local.label = shared.label;
  if (local.help.empty()) local.help = shared.help;
  local.index = shared.index;
  for (const auto& [key, value] : shared.attributes) {
    const bool is_switch = key == "Loop" || key == "Graph" || key == "Closed" || key == "MultipleSelection";
    if (is_switch || !local.attributes.contains(key)) local.attributes[key] = value;
  }
  return local;
}

}  // namespace

std::vector<Parameter> fetch_parameters(Connection& connection) {
  std::vector<Parameter> parameters;
  for (const bool is_string : {false, true}) {
    connection.send(MessageType::QueryAll, encode({.is_string = is_string}));
    while (auto parameter = receive_parameter(connection, MessageType::QueryAll, MessageType::QueryEnd)) {
      parameters.push_back(std::move(*parameter));
    }
  }
  return parameters;
}

Client::Client(std::string name, const std::vector<Parameter>& parameters, Connection* connection, bool live)
    : name_(std::move(name)), connection_(connection), live_(live) {
  for (const Parameter& parameter : parameters) {
    parameters_[{parameter.name, parameter.is_string}] = parameter;
    in_loop_ = in_loop_ || has_flag(parameter, "Loop");
    if (parameter.name == name_ + "/Action" && !parameter.strings.empty()) action_ = parameter.strings.front();
  }
}

void Client::send(MessageType type, std::string_view body) {
  if (connected()) connection_->send(type, body);
}

std::optional<Parameter> Client::find(const std::string& name, bool is_string) {
  const std::lock_guard guard(lock_);
  if (live_ && connected()) {
    connection_->send(MessageType::Query, encode({name, is_string}));
    std::optional<Parameter> fresh = receive_parameter(*connection_, MessageType::Parameter, MessageType::NotFound);
    if (fresh) parameters_[{name, is_string}] = *fresh;
    return fresh;
  }
  const auto found = parameters_.find({name, is_string});
  return found == parameters_.end() ? std::nullopt : std::optional(found->second);
}

void Client::set(const Parameter& parameter) {
  const std::lock_guard guard(lock_);
  const auto [known, is_new] = parameters_.try_emplace({parameter.name, parameter.is_string});
  // Gmsh compares a new list with the old one over the length of the new, whatever that of the old.
  const bool resized = known->second.numbers.size() != parameter.numbers.size() ||
                       known->second.strings.size() != parameter.strings.size();
  if (!is_new && resized) send(MessageType::Clear, parameter.name);
  known->second = parameter;
  send(MessageType::Parameter, encode(parameter));
}

void Client::clear(const std::string& name) {
  const std::lock_guard guard(lock_);
  if (parameters_.erase({name, false}) + parameters_.erase({name, true}) > 0) send(MessageType::Clear, name);
}

Parameter Client::exchange(Parameter local) {
  const std::lock_guard guard(lock_);
  const auto shared = parameters_.find({local.name, local.is_string});
  if (shared != parameters_.end()) {
    local = reconcile(std::move(local), shared->second);
    if (action_ == "compute" && local.name == name_ + "/9ComputeCommand" && local.strings != shared->second.strings) {
      send(MessageType::Warning,
           fmt::format("this run has the options that {} had before the parameters changed, as in a loop: the model "
                       "should set them by SetGlobalSolverOptions and read-only menus",
                       local.name));
    }
  }
  set(local);
  return local;
}

void Client::append(const Parameter& result) {
  if (result.numbers.empty()) {
    if (!in_loop_) clear(result.name);  // or the result of an earlier run would pass for this one's
    return;
  }
  const std::lock_guard guard(lock_);
  const auto known = parameters_.find({result.name, false});
  const bool is_first = appended_.insert(result.name).second;
  Parameter next = result;
  if (known != parameters_.end()) {
    std::vector<double> history = std::move(known->second.number_choices);
    known->second.number_choices.clear();
    next = reconcile(result, known->second);
    next.numbers = result.numbers;
    // The solver's own results, such as the eigenvalues, are those of one Run. A model's build up, to be plotted.
    if (is_first && !in_loop_ && result.name.starts_with(name_ + '/')) history.clear();
    if (!is_first && result.numbers.size() == 1 && known->second.numbers.size() == 1) {
      send(MessageType::AppendChoice, encode(next));  // and not the whole history at every step
      history.push_back(result.numbers.front());
      next.number_choices = std::move(history);
      known->second = std::move(next);
      return;
    }
    next.number_choices = std::move(history);
  }
  next.number_choices.insert(next.number_choices.end(), result.numbers.begin(), result.numbers.end());
  set(next);
}

void Client::merge(const std::string& path) {
  const std::lock_guard guard(lock_);
  std::error_code failure;
  if (!path.empty()) send(MessageType::MergeFile, std::filesystem::absolute(path, failure).string());
}

}  // namespace resona::onelab
