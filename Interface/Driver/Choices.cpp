#include "Interface/Driver/Choices.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "Kernel/Base/Split.h"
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

bool solves(const Resolution& resolution, std::size_t formulation) {
  return std::ranges::any_of(resolution.systems, [&](const SystemDefinition& system) {
    return std::ranges::count(system.formulations, formulation) > 0;
  });
}

}  // namespace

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
  // One whose post-processing is in doubt is not passed over, so that its fault shows.
  return operation.post_processing >= problem.post_processings.size() ||
         solves(resolution, problem.post_processings[operation.post_processing].formulation);
}

std::pair<const PostProcessing*, const PostQuantity*> choose_quantity(const Problem& problem,
                                                                      const Resolution& resolution,
                                                                      const std::string& name,
                                                                      const std::string& post_processing) {
  std::vector<std::string> processings, quantities, holders;
  std::pair<const PostProcessing*, const PostQuantity*> chosen;
  for (const PostProcessing& processing : problem.post_processings) processings.push_back(processing.name);
  if (!post_processing.empty()) place_of(post_processing, processings, {}, "post-processing");
  for (const PostProcessing& processing : problem.post_processings) {
    if (post_processing.empty() ? !solves(resolution, processing.formulation) : processing.name != post_processing)
      continue;
    for (const PostQuantity& quantity : processing.quantities) {
      quantities.push_back(quantity.name);
      if (quantity.name != name) continue;
      chosen = {&processing, &quantity};
      holders.push_back(processing.name);
    }
  }
  if (holders.empty()) throw Error(fmt::format("unknown post quantity '{}'{}", name, did_you_mean(name, quantities)));
  if (holders.size() > 1) {
    throw Error(
        fmt::format("the post-processings {} each have a quantity '{}': name one", fmt::join(holders, ", "), name));
  }
  return chosen;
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
