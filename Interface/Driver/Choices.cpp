#include "Interface/Driver/Choices.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "Interface/CommandLine/Options.h"
#include "Kernel/Base/Suggestion.h"

#include "Kernel/Problem/PostOperation.h"

namespace resona {
namespace {

/// `#n` counts the `shown` names, those that are not Hidden.
std::size_t place_of(const std::string& name, const std::vector<std::string>& names,
                     const std::vector<std::size_t>& shown, std::string_view what) {
  if (const auto found = std::ranges::find(names, name); found != names.end()) return found - names.begin();
  if (std::size_t number = 0; name.starts_with('#')) {
    const char* end = name.data() + name.size();
    if (std::from_chars(name.data() + 1, end, number).ptr == end && number >= 1 && number <= shown.size())
      return shown[number - 1];
  }
  if (names.empty()) throw Error(fmt::format("the model has no {}", what));
  constexpr std::size_t most_listed = 20;
  const auto listed = std::span(names).first(std::min(names.size(), most_listed));
  throw Error(Diagnostic{
      {},
      fmt::format("unknown {} '{}'{}", what, name, did_you_mean(name, names)),
      {{fmt::format("the model has {}{}", fmt::join(listed, ", "), listed.size() < names.size() ? " and more" : ""),
        {}}}});
}

std::optional<std::string> front_end_choice(ParameterServer& server, const std::string& parameter) {
  const std::optional<Parameter> found = server.find("GetDP/" + parameter, true);
  if (!found || found->strings.empty()) return {};
  return found->strings.front();
}

/// As the front end has it, or else as it first appears.
Parameter menu(ParameterServer& server, const std::string& name, const std::string& label) {
  Parameter shown = server.find("GetDP/" + name, true).value_or(Parameter{"GetDP/" + name, true});
  if (shown.label.empty()) shown.label = label;
  return shown;
}

void offer_post_operations(const Problem& problem, const Resolution& resolution, ParameterServer& server) {
  Parameter shown = menu(server, "2PostOperationChoices", "Post-processing");
  const std::vector<std::string> chosen = split_at_commas(shown.strings.empty() ? "" : shown.strings.front());
  std::string first_suitable;
  bool choice_suits = false;
  shown.string_choices.clear();
  for (const auto& operation : problem.post_operations) {
    if (!operation->hidden) shown.string_choices.push_back(operation->name);
    if (!suits(*operation, resolution, problem)) continue;
    choice_suits = choice_suits || std::ranges::count(chosen, operation->name) > 0;
    if (first_suitable.empty() && !operation->hidden) first_suitable = operation->name;
  }
  if (shown.string_choices.empty()) return;
  // The choice follows the resolution, unless the model has fixed it.
  const bool stale = !chosen.empty() && !choice_suits && shown.visible && !shown.read_only;
  if (shown.strings.empty() || stale) shown.strings = {first_suitable};
  std::string& ticks = shown.attributes["MultipleSelection"];
  ticks.clear();
  const std::vector<std::string> ticked = split_at_commas(shown.strings.front());
  for (const std::string& name : shown.string_choices) ticks += std::ranges::count(ticked, name) > 0 ? '1' : '0';
  server.set(shown);
}

}  // namespace

void offer_choices(const Problem& problem, ParameterServer& server) {
  Parameter command = menu(server, "9ComputeCommand", "Compute command");
  if (command.strings.empty()) command.strings = {"-solve -pos"};
  server.set(command);

  Parameter shown = menu(server, "1ResolutionChoices", "Resolution");
  shown.string_choices.clear();
  for (const Resolution& resolution : problem.resolutions) {
    if (!resolution.hidden) shown.string_choices.push_back(resolution.name);
  }
  if (shown.string_choices.empty()) return;
  const auto find = [&] { return std::ranges::find(problem.resolutions, shown.strings.front(), &Resolution::name); };
  if (shown.strings.empty() || (find() == problem.resolutions.end() && shown.visible && !shown.read_only)) {
    shown.strings = {shown.string_choices.front()};
  }
  server.set(shown);
  if (find() != problem.resolutions.end()) offer_post_operations(problem, *find(), server);
}

const Resolution& choose_resolution(const Problem& problem, const std::string& name, ParameterServer& server) {
  std::vector<std::string> names;
  std::vector<std::size_t> shown;
  for (const Resolution& resolution : problem.resolutions) {
    if (!resolution.hidden) shown.push_back(names.size());
    names.push_back(resolution.name);
  }
  std::string wanted = name.empty() ? front_end_choice(server, "1ResolutionChoices").value_or("") : name;
  if (wanted.empty()) wanted = shown.empty() && !names.empty() ? names.front() : "#1";
  return problem.resolutions[place_of(wanted, names, shown, "resolution")];
}

bool suits(const PostOperation& operation, const Resolution& resolution, const Problem& problem) {
  const std::size_t formulation = problem.post_processings[operation.post_processing].formulation;
  return std::ranges::any_of(resolution.systems, [&](const SystemDefinition& system) {
    return std::ranges::count(system.formulations, formulation) > 0;
  });
}

std::vector<const PostOperation*> choose_post_operations(const Problem& problem, std::vector<std::string> names,
                                                         const Resolution* resolution, ParameterServer& server) {
  if (names.empty()) {
    if (const auto choice = front_end_choice(server, "2PostOperationChoices")) {
      names = split_at_commas(*choice);
    } else {
      for (const auto& operation : problem.post_operations) {
        if (!operation->hidden && (!resolution || suits(*operation, *resolution, problem))) return {operation.get()};
      }
    }
  }
  std::vector<std::string> known;
  std::vector<std::size_t> shown;
  for (const auto& operation : problem.post_operations) {
    if (!operation->hidden) shown.push_back(known.size());
    known.push_back(operation->name);
  }
  std::vector<const PostOperation*> chosen;
  for (const std::string& name : names) {
    chosen.push_back(problem.post_operations[place_of(name, known, shown, "post-operation")].get());
  }
  return chosen;
}

}  // namespace resona
