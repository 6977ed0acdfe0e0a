#include "Interface/Job/Choices.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "Interface/CommandLine/Options.h"
#include "Kernel/Base/Suggestion.h"

#include "Kernel/Problem/PostOperation.h"

namespace resona {
namespace {

std::size_t place_of(const std::string& name, const std::vector<std::string>& names, std::string_view what) {
  if (const auto found = std::ranges::find(names, name); found != names.end()) return found - names.begin();
  if (std::size_t number = 0; name.starts_with('#')) {
    const char* end = name.data() + name.size();
    if (std::from_chars(name.data() + 1, end, number).ptr == end && number >= 1 && number <= names.size())
      return number - 1;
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

}  // namespace

const Resolution& choose_resolution(const Problem& problem, const std::string& name, ParameterServer& server) {
  std::vector<std::string> names;
  for (const Resolution& resolution : problem.resolutions) names.push_back(resolution.name);
  std::string wanted = name.empty() ? front_end_choice(server, "1ResolutionChoices").value_or("") : name;
  if (wanted.empty()) {
    const auto shown = std::ranges::find(problem.resolutions, false, &Resolution::hidden);
    wanted = shown == problem.resolutions.end() ? "#1" : shown->name;
  }
  return problem.resolutions[place_of(wanted, names, "resolution")];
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
  for (const auto& operation : problem.post_operations) known.push_back(operation->name);
  std::vector<const PostOperation*> chosen;
  for (const std::string& name : names) {
    chosen.push_back(problem.post_operations[place_of(name, known, "post-operation")].get());
  }
  return chosen;
}

}  // namespace resona
