#include "Kernel/Element/BasisFunction.h"

#include <map>

#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

using Layout = BasisFunction::Layout;
using NameTable = std::map<std::string, BasisFunction, std::less<>>;

struct Suffix {
  std::string_view text;
  Family family;
};

// clang-format off
constexpr Suffix node_suffixes[] = {
    {"", Family::Node}, {"_1N", Family::Node}, {"_2E", Family::Node2E}, {"_2F", Family::Node2F},
    {"_2V", Family::Node2V}, {"_3E", Family::Node3E}, {"_3F", Family::Node3F}, {"_3V", Family::Node3V}};
constexpr Suffix edge_suffixes[] = {
    {"", Family::Edge}, {"_1E", Family::Edge}, {"_2E", Family::Edge2E}, {"_3F_a", Family::Edge3Fa},
    {"_3F_b", Family::Edge3Fb}, {"_3F_c", Family::Edge3Fc}, {"_4E", Family::Edge4E}, {"_4F", Family::Edge4F}};
constexpr Suffix facet_suffixes[] = {{"", Family::Facet}};
// clang-format on

/// Adds BF_<stem><suffix>, and BF_<derivative><stem><suffix> unless `derivative` is empty.
void add(NameTable& table, const std::string& derivative, const std::string& stem, std::span<const Suffix> suffixes,
         BasisFunction function) {
  for (const Suffix& suffix : suffixes) {
    function.family = suffix.family;
    const std::string name = stem + std::string(suffix.text);
    table.emplace("BF_" + name, function);
    if (!derivative.empty())
      table.emplace(std::string("BF_").append(derivative).append(name), first_derivative(function));
  }
}

/// BF_GroupOf... and BF_Region... name the functions of single entities, which the space then sums.
NameTable make_names() {
  NameTable table;
  add(table, "Grad", "Node", node_suffixes, {});
  add(table, "Grad", "GroupOfNodes", node_suffixes, {});
  add(table, "Curl", "PerpendicularEdge", node_suffixes, {.layout = Layout::Perpendicular});
  add(table, "Curl", "GroupOfPerpendicularEdges", node_suffixes, {.layout = Layout::Perpendicular});
  add(table, "Curl", "Edge", edge_suffixes, {});
  add(table, "Curl", "GroupOfEdges", edge_suffixes, {});
  add(table, "Div", "PerpendicularFacet", edge_suffixes, {.layout = Layout::Perpendicular});
  add(table, "Div", "Facet", facet_suffixes, {});
  add(table, "Div", "GroupOfFacets", facet_suffixes, {});
  for (std::uint8_t axis = 0; axis < 3; ++axis) {
    const std::string letter(1, "XYZ"[axis]);
    for (const char* kind : {"Node", "GroupOfNodes"}) {
      const std::string stem = kind + letter;
      add(table, "", stem, node_suffixes, {{}, Layout::Along, axis});
      add(table, "", stem + "_D1", node_suffixes, {{}, Layout::NormalStrain, axis, true});
      add(table, "", stem + "_D2", node_suffixes, {{}, Layout::ShearStrain, axis, true});
      add(table, "", stem + "_D12", node_suffixes, {{}, Layout::PlaneStrain, axis, true});
    }
    table["BF_Volume" + letter] = {Family::Volume, Layout::Along, axis};
    table["BF_Region" + letter] = {Family::Constant, Layout::Along, axis};
  }
  table["BF_GradNodeRealCoord"] = table["BF_GradNode"];
  table["BF_Volume"] = {Family::Volume};
  table["BF_Region"] = {};
  table["BF_One"] = {};
  table["BF_OneZ"] = {Family::Constant, Layout::Along, 2};
  table["BF_Zero"] = {Family::Constant, Layout::Zero};
  return table;
}

const NameTable& names() {
  static const NameTable table = make_names();
  return table;
}

bool is_piecewise_constant(Family family) {
  return family == Family::Constant || family == Family::Volume;
}

BasisFunction with_layout(BasisFunction function, Layout layout) {
  function.layout = layout;
  function.derived = layout != Layout::Zero;
  return function;
}

bool carries(Family family, const ReferenceFace& face) {
  if (family == Family::Node2F) return face.size() == 4;
  return face.size() == 3 || family == Family::Facet || family == Family::Edge3Fa || family == Family::Edge3Fb;
}

}  // namespace

std::optional<BasisFunction> find_basis_function(std::string_view name) {
  const auto found = names().find(name);
  return found == names().end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> basis_function_names() {
  std::vector<std::string> all;
  for (const auto& entry : names()) all.push_back(entry.first);
  return all;
}

BasisFunction first_derivative(const BasisFunction& function) {
  if (function.derived || is_piecewise_constant(function.family)) return with_layout(function, Layout::Zero);
  return with_layout(function, function.layout == Layout::Along ? Layout::NormalStrain : function.layout);
}

BasisFunction second_derivative(const BasisFunction& function) {
  if (function.derived && (function.layout == Layout::Plain || function.layout == Layout::Perpendicular)) {
    BasisFunction parent = function;
    parent.derived = false;
    return parent;
  }
  const bool displacement = function.layout == Layout::Along && !is_piecewise_constant(function.family);
  return with_layout(function, displacement ? Layout::ShearStrain : Layout::Zero);
}

int component_count(const BasisFunction& function) {
  switch (function.layout) {
    case Layout::Zero:
    case Layout::Divergence:
      return 1;
    case Layout::Perpendicular:
      return function.derived && form_degree(function.family) == 1 ? 1 : 3;
    case Layout::Plain:
      return (form_degree(function.family) + (function.derived ? 1 : 0)) % 3 == 0 ? 1 : 3;
    default:
      return 3;
  }
}

int form_degree(Family family) {
  return family == Family::Facet ? 2 : family >= Family::Edge ? 1 : 0;
}

EntityKind entity_kind(Family family) {
  switch (family) {
    case Family::Node:
      return EntityKind::Node;
    case Family::Node2E:
    case Family::Node3E:
    case Family::Edge:
    case Family::Edge2E:
    case Family::Edge4E:
      return EntityKind::Edge;
    case Family::Constant:
    case Family::Volume:
    case Family::Node2V:
    case Family::Node3V:
      return EntityKind::Cell;
    default:
      return EntityKind::Face;
  }
}

BasisFunction zero_on(EntityKind kind) {
  constexpr Family families[] = {Family::Node, Family::Edge, Family::Facet, Family::Constant};
  return {families[static_cast<int>(kind)], Layout::Zero};
}

std::vector<int> carrying_entities(Family family, CellType type) {
  const ReferenceCell& cell = reference_cell(type.shape);
  const EntityKind kind = entity_kind(family);
  std::vector<int> entities;
  if (kind == EntityKind::Cell) {
    if (is_piecewise_constant(family) || (family == Family::Node2V && type.shape == CellShape::Hexahedron)) {
      entities.push_back(0);
    }
  } else if (kind == EntityKind::Face) {
    for (int face = 0; face < std::ssize(cell.faces); ++face) {
      if (carries(family, cell.faces[face])) entities.push_back(face);
    }
  } else {
    const int count = kind == EntityKind::Node ? node_count(type) : static_cast<int>(cell.edges.size());
    for (int entity = 0; entity < count; ++entity) entities.push_back(entity);
  }
  return entities;
}

bool is_available(Family family, CellShape shape) {
  if (family == Family::Node3V) return is_simplex(shape) || dimension(shape) < 3;
  return is_simplex(shape) || (family != Family::Node3F && family != Family::Edge4F);
}

bool is_oriented(Family family) {
  return family == Family::Node3E || (form_degree(family) > 0 && family != Family::Edge2E && family != Family::Edge4F);
}

int polynomial_degree(Family family) {
  switch (family) {
    case Family::Constant:
    case Family::Volume:
      return 0;
    case Family::Node:
    case Family::Edge:
    case Family::Edge2E:
    case Family::Facet:
      return 1;
    case Family::Node3E:
    case Family::Node3F:
    case Family::Node3V:
      return 3;
    default:
      return 2;
  }
}

}  // namespace resona
