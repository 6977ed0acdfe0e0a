#include "Kernel/LinearSolver/SolverOptions.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "Kernel/Runtime/BackendState.h"

namespace resona {
namespace {

bool belongs_to_solver(std::string_view name) {
  constexpr std::array<std::string_view, 7> families{"ksp_", "pc_", "mat_", "sub_", "mg_", "fieldsplit_", "redundant_"};
  return std::ranges::any_of(families, [&](std::string_view family) { return name.starts_with(family); });
}

bool belongs_to_package(std::string_view name) {
  return name.starts_with("mat_") || name == "pc_factor_mat_solver_type";
}

}  // namespace

SolverOptions::SolverOptions(Backend& backend, std::span<const std::string> prefixes)
    : backend_(&backend), prefix_(prefixes.empty() ? "" : "resona_" + prefixes.front()) {
  OptionTable& options = backend.state().options;
  const std::vector<OptionTable::Entry> given = options.effective();
  const auto collect = [&](const std::string& prefix, auto belongs) {
    for (const OptionTable::Entry& entry : given) {
      if (!entry.name.starts_with('-' + prefix)) continue;
      const std::string name = entry.name.substr(1 + prefix.size());
      if (!belongs(name)) continue;
      const auto [kept, added] = entries_.emplace(name, entry);
      if (!added && entry.source > kept->second.source) kept->second = entry;
    }
  };
  for (const std::string& prefix : prefixes) collect(prefix, belongs_to_solver);
  collect("", prefixes.empty() ? belongs_to_solver : belongs_to_package);

  // These two ask for what is done anyway.
  for (const auto& [name, usual] : {std::pair("ksp_type", "preonly"), std::pair("pc_type", "lu")}) {
    if (value(name) == usual) options.mark_used(entries_.at(name).name);
  }
}

std::string SolverOptions::value(const std::string& name) const {
  const auto found = entries_.find(name);
  return found == entries_.end() ? "" : found->second.value;
}

bool SolverOptions::direct() const {
  const std::string type = value("pc_type");
  return type.empty() || type == "lu" || type == "cholesky";
}

bool SolverOptions::concern_method() const {
  return std::ranges::any_of(entries_, [](const auto& entry) {
    return entry.first.starts_with("ksp_") && !(entry.first == "ksp_type" && entry.second.value == "preonly");
  });
}

bool SolverOptions::concern_preconditioner() const {
  return std::ranges::any_of(entries_, [](const auto& entry) {
    return (entry.first.starts_with("pc_") || entry.first.starts_with("mat_")) &&
           !(entry.first == "pc_type" && entry.second.value == "lu");
  });
}

std::string SolverOptions::publish() const {
  backend_->state().start();
  if (prefix_.empty()) return prefix_;
  for (const auto& [name, entry] : entries_) backend_->state().add_alias('-' + prefix_ + name, entry);
  return prefix_;
}

}  // namespace resona
