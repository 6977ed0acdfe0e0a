#include "Interface/Onelab/Menus.h"

#include <algorithm>

#include "Interface/Driver/Choices.h"
#include "Kernel/Base/Split.h"
#include "Kernel/Problem/PostOperation.h"

namespace resona::onelab {
namespace {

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

}  // namespace resona::onelab
