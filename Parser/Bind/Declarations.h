#pragma once

#include <array>
#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "Parser/Bind/Binder.h"

namespace resona {

/// The word that starts the blocks of a kind.
std::string_view keyword_of(ObjectKind kind);
std::optional<ObjectKind> object_kind(std::string_view keyword);

/// The text of a named object, with that of the blocks that append to it.
struct Declaration {
  std::string name;
  SourcePosition position;
  syntax::Block block;
};

/// The objects of a model, as they are read and before they are bound.
class Declarations {
 public:
  /// Takes `Keyword { {...} {...} }` or `PostOperation name UsingPost name {...}`.
  void add(ConstantEvaluator& evaluator, ObjectKind kind, syntax::Entry entry);
  /// Makes `operations` the first of each resolution.
  void start_resolutions_with(const syntax::Block& operations);

  [[nodiscard]] const std::vector<Declaration>& of(ObjectKind kind) const { return shelf(kind).objects; }
  [[nodiscard]] std::optional<std::size_t> find(ObjectKind kind, const std::string& name) const;

  /// Whether the constraint was not yet defined where a function space names it, at the node `name`.
  [[nodiscard]] bool comes_too_late(const syntax::Node& name) const;
  /// The constraints that no function space or global equation names.
  [[nodiscard]] std::vector<std::string> unused_constraints() const;
  /// Notes an entry `NameOfConstraint name;`, and keeps in the name's `number` how many are defined by now.
  void note_use_of_constraint(syntax::Node& name);

 private:
  /// Where a named part of an object is, such as a basis function: in which of its entries, and in which of that one's.
  using PartPlaces = std::unordered_map<std::string, std::pair<std::size_t, std::size_t>>;

  struct Shelf {
    std::vector<Declaration> objects;
    std::vector<PartPlaces> parts;
    std::unordered_map<std::string, std::size_t> places;
  };

  [[nodiscard]] const Shelf& shelf(ObjectKind kind) const { return shelves_[static_cast<std::size_t>(kind)]; }
  void add_object(ConstantEvaluator& evaluator, ObjectKind kind, syntax::Block block);

  std::array<Shelf, static_cast<std::size_t>(ObjectKind::Resolution) + 1> shelves_;
  std::unordered_set<std::string> used_constraints_;
};

/// The `Coefficient` of each case of a Jacobian, or null. It scales the terms of formulations in that case's regions.
std::vector<Expr> bind_jacobian_coefficients(Binder& binder, std::size_t jacobian);

/// Binds every object, into the `problem` that `binder` sees.
void bind_objects(Binder& binder, Problem& problem);

}  // namespace resona
