#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "Kernel/Geometry/CellCheck.h"
#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Resolution/Run.h"
#include "Kernel/Space/SpaceLayout.h"

namespace resona {
namespace {

/// The families of a space whose dofs are displacements of nodes, each with its axis. Scalars take `scalar_axis`.
std::set<std::pair<const DofFamily*, int>> displacements(const SpaceLayout& space, int scalar_axis) {
  std::set<std::pair<const DofFamily*, int>> families;
  for (const BasisSet& set : space.sets) {
    const std::optional<BasisFunction> function = find_basis_function(set.definition->function);
    if (!function || function->family != Family::Node || function->derived || set.scope != BasisSet::Scope::Entity) {
      continue;
    }
    const DofFamily* family = &space.families[set.family];
    if (function->layout == BasisFunction::Layout::Plain) families.emplace(family, scalar_axis);
    if (function->layout == BasisFunction::Layout::Along) families.emplace(family, function->axis);
  }
  return families;
}

}  // namespace

void execute(const op::DeformMesh& operation, Run& run) {
  Mesh& mesh = run.state.mesh;
  if (!operation.mesh.empty() &&
      std::filesystem::path(operation.mesh).stem() != std::filesystem::path(mesh.name).stem()) {
    run.state.reporter.warn(run.position, fmt::format("there is one mesh, {}: its nodes move from where they are now, "
                                                      "and not from their places in {}",
                                                      mesh.name, operation.mesh));
  }
  const Equations& equations = run.equations(operation.system);
  const Vector& values = equations.earlier(0).dofs;
  const std::vector<Vec3> before = mesh.nodes;
  const Entities entities{mesh, run.state.topology};
  const std::vector<bool> moves =
      operation.nodes ? entities.mask(EntityKind::Node, entities.list(EntityKind::Node, *operation.nodes))
                      : std::vector(mesh.nodes.size(), true);
  for (int place = 0; place < std::ssize(operation.spaces); ++place) {
    const SpaceLayout* space = equations.dofs().layout(operation.spaces[place]);
    const std::string& name = run.state.problem.spaces[operation.spaces[place]].name;
    if (space == nullptr) throw Error(fmt::format("the system has no dofs in the space '{}'", name));
    const auto families = displacements(*space, place);
    if (families.empty()) {
      throw Error(fmt::format("a displacement needs BF_NodeX and its kin, or BF_Node; the space '{}' has none", name));
    }
    for (const auto& [family, axis] : families) {
      for (Index node = 0; node < std::ssize(mesh.nodes); ++node) {
        const Index dof = family->dof_of(node);
        if (dof != no_index && moves[node]) mesh.nodes[node][axis] += operation.factor * values[dof].real();
      }
    }
  }
  forget_geometry(run);
  if (const std::optional<CellRef> turned = find_turned_cell(mesh, before)) {
    run.state.reporter.warn(run.position,
                            fmt::format("this turns cells inside out, such as the {}", describe_cell(mesh, *turned)));
  }
}

}  // namespace resona
