#include "Interface/Driver/Summary.h"

#include <fmt/ranges.h>

namespace resona {

void summarise_model(const Problem& problem, const Mesh& mesh, Reporter& reporter) {
  reporter.info(
      fmt::format("{} groups, {} functions, {} constraints, {} spaces, {} formulations, {} resolutions, {} "
                  "post-operations",
                  problem.groups.size(), problem.functions.size(), problem.constraints.size(), problem.spaces.size(),
                  problem.formulations.size(), problem.resolutions.size(), problem.post_operations.size()));
  struct Region {
    Index cells = 0;
    int dimension = 0;
    bool named = false;
    std::vector<std::string> groups;
  };
  std::map<int, Region> regions;
  for (const CellBlock& block : mesh.blocks) {
    regions[block.region].cells += block.size();
    regions[block.region].dimension = dimension(block.type.shape);
  }
  for (const Group& group : problem.groups) {
    for (const int tag : group.regions.tags) {
      regions[tag].named = true;
      if (group.regions.tags.size() == 1) regions[tag].groups.push_back(group.name);
    }
  }
  for (const auto& [tag, region] : regions) {
    const std::string cells =
        region.cells ? fmt::format("{} cells in {}D", region.cells, region.dimension) : "no cells";
    reporter.info(fmt::format("  Region {:>6}: {:<20} {}{}", tag, cells, fmt::join(region.groups, ", "),
                              region.named ? "" : "(in no group)"));
  }
}

void summarise_systems(const Resolution& resolution, const State& state) {
  state.reporter.info(fmt::format("Resolution {}: no fault found", resolution.name));
  for (const SystemState& system : state.systems) {
    std::vector<std::string> formulations;
    for (const std::size_t f : system.definition->formulations) {
      const Formulation& formulation = state.problem.formulations[f];
      formulations.push_back(fmt::format("{} ({} terms)", formulation.name, formulation.terms.size()));
    }
    const DofMap& dofs = *system.dofs;
    state.reporter.info(fmt::format("  System {}: {}; {} {} unknowns, {} fixed or linked dofs", system.definition->name,
                                    fmt::join(formulations, ", "), dofs.unknown_count(),
                                    system.definition->complex ? "complex" : "real",
                                    dofs.dof_count() - dofs.unknown_count()));
  }
}

}  // namespace resona
