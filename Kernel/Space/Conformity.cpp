#include "Kernel/Space/Conformity.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Geometry/CellGeometry.h"

namespace resona {
namespace {

/// A probe lies beyond a side by this share of the cell's height, or of the side if that is less. A narrower gap is a
/// contact.
constexpr double probe_depth = 0.01;

EntityKind kind_of_sides(int mesh_dimension) {
  return mesh_dimension == 3 ? EntityKind::Face : mesh_dimension == 2 ? EntityKind::Edge : EntityKind::Node;
}

Vec3 probe_beyond(const Mesh& mesh, CellRef at, int side) {
  const CellShape shape = mesh.blocks[at.block].type.shape;
  const ReferenceCell& cell = reference_cell(shape);
  std::span<const int> corners(&side, 1);
  if (dimension(shape) == 2) corners = cell.edges[side];
  if (dimension(shape) == 3) corners = std::span(cell.faces[side].corners).first(cell.faces[side].size());
  Vec3 middle;
  for (const int corner : corners) middle += 1.0 / static_cast<double>(corners.size()) * cell.vertices[corner];
  const Vec3 start = position_in(mesh, at, middle);
  const auto step_towards = [&](const Vec3& point) {
    return position_in(mesh, at, middle + probe_depth * (point - middle)) - start;
  };
  // In a sliver, the way from the centre runs nearly along the side.
  Vec3 step = -1.0 * step_towards(cell.centre), last_along;
  double longest = length(step);
  for (const int corner : corners.first(dimension(shape) - 1)) {
    Vec3 along = step_towards(cell.vertices[corner]);
    along -= dot(along, last_along) * last_along;
    if (!(length(along) > 0)) return start;
    longest = std::min(longest, length(along));
    last_along = 1 / length(along) * along;
    step -= dot(step, last_along) * last_along;
  }
  return length(step) > longest ? start + longest / length(step) * step : start + step;
}

/// The sides that only one cell has, each with its probe as its place.
std::vector<LooseCells::Contact> free_sides(const Entities& entities) {
  const Mesh& mesh = entities.mesh;
  const int highest = mesh.dimension();
  const EntityKind kind = kind_of_sides(highest);
  struct Owner {
    CellRef cell;
    std::uint8_t side = 0;
    bool shares = false;
  };
  std::vector<Owner> owners(entities.count(kind));
  for (Index block = 0; block < std::ssize(mesh.blocks); ++block) {
    const CellBlock& cells = mesh.blocks[block];
    if (dimension(cells.type.shape) < highest) continue;
    const CellEntities sides = entities.of_block(kind, block);
    for (Index cell = 0; cell < cells.size(); ++cell) {
      for (int side = 0; side < sides.per_cell(); ++side) {
        Owner& owner = owners[sides.at(cell, side)];
        if (owner.cell.block == no_index) owner = {{block, cell}, static_cast<std::uint8_t>(side)};
        // A cell that is in two regions comes twice.
        owner.shares = owner.shares || !std::ranges::equal(cells.nodes_of(cell),
                                                           mesh.blocks[owner.cell.block].nodes_of(owner.cell.cell));
      }
    }
  }
  std::vector<LooseCells::Contact> free;
  for (Index side = 0; side < std::ssize(owners); ++side) {
    const Owner& owner = owners[side];
    if (owner.cell.block == no_index || owner.shares) continue;
    free.push_back({owner.cell, {}, entities.corners(kind, side), probe_beyond(mesh, owner.cell, owner.side)});
  }
  return free;
}

std::vector<LooseCells::Contact> find_contacts(const Entities& entities) {
  const std::vector<LooseCells::Contact> free = free_sides(entities);
  std::vector<Vec3> probes;
  probes.reserve(free.size());
  for (const LooseCells::Contact& side : free) probes.push_back(side.place);
  const PointLocator locator(entities.mesh, probes);
  std::vector<LooseCells::Contact> contacts;
  for (const LooseCells::Contact& side : free) {
    const std::optional<Location> behind = locator.locate(side.place);
    if (!behind || behind->cell == side.cell) continue;
    if (distance_outside(entities.mesh.blocks[behind->cell.block].type.shape, behind->reference_point) > 0) continue;
    // A tangled cell reaches into its neighbours, and has a warning of its own.
    const auto nodes = [&](CellRef cell) { return entities.mesh.blocks[cell.block].nodes_of(cell.cell); };
    const bool adjoins = std::ranges::find_first_of(nodes(side.cell), nodes(behind->cell)) != nodes(side.cell).end();
    if (adjoins && entities.mesh.blocks[side.cell.block].type.order > 1) continue;
    contacts.push_back(side);
    contacts.back().other = behind->cell;
  }
  return contacts;
}

std::vector<LooseCells::Sheet> find_sheets(const Entities& entities) {
  const Mesh& mesh = entities.mesh;
  const int highest = mesh.dimension();
  std::vector<LooseCells::Sheet> sheets;
  for (Index block = 0; block < std::ssize(mesh.blocks); ++block) {
    if (dimension(mesh.blocks[block].type.shape) == highest) continue;
    std::vector<Vec3> centres;
    for (Index cell = 0; cell < mesh.blocks[block].size(); ++cell) {
      const auto is_highest = [&](CellRef other) { return dimension(mesh.blocks[other.block].type.shape) == highest; };
      if (std::ranges::none_of(entities.topology.cells_bounded_by({block, cell}), is_highest)) {
        centres.push_back(entities.centre({block, cell}));
      }
    }
    if (centres.empty()) continue;
    LooseCells::Sheet& sheet = sheets.emplace_back(LooseCells::Sheet{block, static_cast<Index>(centres.size())});
    const PointLocator locator(mesh, centres);
    for (std::size_t k = 0; k < centres.size() && !sheet.inside; ++k) sheet.inside = locator.locate(centres[k]);
  }
  return sheets;
}

/// Where one space of a system has its terms and its constraints.
class SpaceUse {
 public:
  SpaceUse(const Entities& entities, const Problem& problem, const FunctionSpace& space)
      : entities_(entities), space_(space) {
    for (const SpaceConstraint& use : space.constraints) {
      for (const ConstraintCase& one : problem.constraints[use.constraint].cases) cases_.push_back(&one);
    }
  }

  void add(const Term& term) { terms_.push_back(&term); }

  void warn_of_contacts(const LooseCells& loose, Reporter& reporter) const {
    if (loose.contacts.empty() || !is_continuous()) return;
    const std::vector<bool> linked = linked_nodes();
    const auto is_open = [&](const LooseCells::Contact& contact) {
      const std::span corners = std::span(contact.side.nodes).first(contact.side.count);
      return term_on(contact.cell.block) && term_on(contact.other.block) &&
             !std::ranges::all_of(corners, [&](Index node) { return linked[node]; });
    };
    const auto first = std::ranges::find_if(loose.contacts, is_open);
    if (first == loose.contacts.end()) return;
    const int one = region_of(first->cell.block), other = region_of(first->other.block);
    reporter.warn(fmt::format(
        "{}: {} touch or overlap near {} without sharing their nodes, so they act as separate parts. Unless that is "
        "meant, "
        "join them in the geometry with BooleanFragments or Coherence",
        entities_.mesh.name,
        one == other ? fmt::format("cells of region {}", one) : fmt::format("regions {} and {}", one, other),
        to_text(first->place)));
  }

  void warn_of_sheets(const LooseCells& loose, Reporter& reporter) const {
    for (const LooseCells::Sheet& sheet : loose.sheets) {
      const Term* term = term_on(sheet.block);
      const ConstraintCase* constraint = case_on(sheet.block);
      const Index all = entities_.mesh.blocks[sheet.block].size();
      // Outside the space's cells, a term makes a domain of its own, and a constraint may name more than it needs.
      const bool is_fault = sheet.inside ? term_on(sheet.inside->cell.block) && (term || constraint)
                                         : constraint && !term && sheet.count == all && !touches_a_term(sheet.block);
      if (!is_fault) continue;
      reporter.warn(
          constraint ? constraint->position : term->position,
          fmt::format("{} of the {} cell(s) of region {} are no sides of the mesh's cells, so this {} does not "
                      "act on those. Make the region part of the mesh with BooleanFragments, Coherence or In",
                      sheet.count, all, region_of(sheet.block), constraint ? "constraint" : "term"));
    }
  }

 private:
  [[nodiscard]] int region_of(Index block) const { return entities_.mesh.blocks[block].region; }

  [[nodiscard]] const Term* term_on(Index block) const {
    const auto found = std::ranges::find_if(
        terms_, [&](const Term* term) { return touches(term->domain, entities_.mesh.blocks[block]); });
    return found == terms_.end() ? nullptr : *found;
  }

  [[nodiscard]] const ConstraintCase* case_on(Index block) const {
    const auto found = std::ranges::find_if(cases_, [&](const ConstraintCase* one) {
      return one->type != ConstraintType::Network && !one->region.regions.all &&
             touches(one->region, entities_.mesh.blocks[block]);
    });
    return found == cases_.end() ? nullptr : *found;
  }

  /// Whether the block shares a node with a cell that has a term, as the end of a wire does.
  [[nodiscard]] bool touches_a_term(Index block) const {
    return std::ranges::any_of(entities_.mesh.blocks[block].nodes, [&](Index node) {
      return std::ranges::any_of(entities_.topology.cells_at(node), [&](CellRef cell) { return term_on(cell.block); });
    });
  }

  [[nodiscard]] bool is_continuous() const {
    return std::ranges::any_of(space_.basis_sets, [](const BasisFunctionSet& set) {
      return set.entity.kind == GroupKind::NodesOf || set.entity.kind == GroupKind::EdgesOf ||
             set.entity.kind == GroupKind::FacetsOf;
    });
  }

  [[nodiscard]] std::vector<bool> linked_nodes() const {
    std::vector<bool> linked(entities_.mesh.nodes.size());
    for (const ConstraintCase* one : cases_) {
      if (!one->region_ref) continue;
      for (const Regions* side : {&one->region.regions, &one->region_ref->regions}) {
        for (const Index node : entities_.list(EntityKind::Node, *side)) linked[node] = true;
      }
    }
    return linked;
  }

  const Entities& entities_;
  const FunctionSpace& space_;
  std::vector<const ConstraintCase*> cases_;
  std::vector<const Term*> terms_;
};

}  // namespace

LooseCells::LooseCells(const Entities& entities) {
  if (entities.mesh.dimension() < 1) return;
  contacts = find_contacts(entities);
  sheets = find_sheets(entities);
}

void warn_of_loose_cells(const LooseCells& loose, const Entities& entities, const Problem& problem,
                         const SystemDefinition& system, Reporter& reporter) {
  std::map<std::size_t, SpaceUse> uses;
  for (const std::size_t index : system.formulations) {
    const Formulation& formulation = problem.formulations[index];
    for (const Term& term : formulation.terms) {
      const std::size_t space = formulation.quantities[term.test.quantity].space;
      if (!term.global) uses.try_emplace(space, entities, problem, problem.spaces[space]).first->second.add(term);
    }
  }
  for (const auto& [space, use] : uses) {
    use.warn_of_contacts(loose, reporter);
    use.warn_of_sheets(loose, reporter);
  }
}

}  // namespace resona
