#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "Kernel/Base/CellShape.h"

namespace resona {

/// What carries a function. Every node of a curved cell carries one of the family `Node`.
enum class EntityKind : std::uint8_t { Node, Edge, Face, Cell };

// clang-format off
/// The families of functions that all others are built from. Each has one function an entity.
enum class Family : std::uint8_t {
  Constant, Volume,
  Node, Node2E, Node2F, Node2V, Node3E, Node3F, Node3V,
  Edge, Edge2E, Edge3Fa, Edge3Fb, Edge3Fc, Edge4E, Edge4F,
  Facet,
};
// clang-format on

/// What a name such as "BF_CurlPerpendicularEdge_2E" stands for.
struct BasisFunction {
  enum class Layout : std::uint8_t {
    Plain,
    Along,          ///< a scalar f times the unit vector `axis`
    Perpendicular,  ///< f e_z, whose derivative is grad f x e_z; or e_z x w, whose derivative is -(curl w)_z
    NormalStrain,   ///< D1 of f along `axis`: (xx, yy, zz)
    ShearStrain,    ///< D2: (xy, yz, zx), twice the tensor's entries
    PlaneStrain,    ///< D12: (xx, yy, xy)
    Divergence,     ///< of f along `axis`
    Curl,           ///< of f along `axis`
    Zero,
  };

  Family family = Family::Constant;
  Layout layout = Layout::Plain;
  std::uint8_t axis = 0;
  bool derived = false;  ///< the gradient, curl or divergence of the family's functions

  friend constexpr bool operator==(const BasisFunction&, const BasisFunction&) = default;
};

/// None if the name is unknown. BF_Global, whose functions are solutions, is not among them.
std::optional<BasisFunction> find_basis_function(std::string_view name);

/// Every name that `find_basis_function` knows.
std::vector<std::string> basis_function_names();

/// What `{d u}` and `{D1 u}` evaluate, unless the space names its own `dFunction`.
BasisFunction first_derivative(const BasisFunction& function);

/// What `{dInv u}` and `{D2 u}` evaluate: the parent of a derived function, or the shear strains of a displacement.
BasisFunction second_derivative(const BasisFunction& function);

/// 1 or 3. `Layout::Zero` counts as 1, and serves for either.
int component_count(const BasisFunction& function);

/// 0 for scalars, 1 for functions with a tangential trace, 2 for those with a normal trace.
int form_degree(Family family);

/// `Constant` and `Volume` sit on the cell itself, whatever its dimension. BF_Zero sits on any entity: give it the
/// family of `zero_on`.
EntityKind entity_kind(Family family);

/// The function that is zero on each entity of this kind.
BasisFunction zero_on(EntityKind kind);

/// The nodes, edges or faces of the reference cell that carry a function of the family, in the order of the functions;
/// {0} for the cell itself. BF_Node_2F, for one, has functions on quadrangular faces only.
std::vector<int> carrying_entities(Family family, CellType type);

/// False where the family should have functions on this shape and has none. The space refuses it there.
bool is_available(Family family, CellShape shape);

/// Whether the functions change with the orientation of their entities.
bool is_oriented(Family family);

/// The polynomial degree of the family on a straight simplex.
int polynomial_degree(Family family);

}  // namespace resona
