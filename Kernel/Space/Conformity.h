// Parts of a mesh that lie together in space but share no nodes, so that no equation joins them.
#pragma once

#include "Kernel/Base/Reporter.h"
#include "Kernel/Geometry/PointLocator.h"
#include "Kernel/Problem/Problem.h"
#include "Kernel/Space/Entities.h"

namespace resona {

/// What the mesh alone tells. Whether it is a fault depends on the model.
struct LooseCells {
  explicit LooseCells(const Entities& entities);

  /// A side of `cell` that no other cell shares, though `other` lies right behind it.
  struct Contact {
    CellRef cell, other;
    Corners side;
    Vec3 place;
  };
  /// The cells of one block that are of a lower dimension than the mesh, and are no part of any cell's boundary.
  struct Sheet {
    Index block = no_index;
    Index count = 0;
    std::optional<Location> inside;  ///< the first cell of the mesh that one of them lies in
  };

  std::vector<Contact> contacts;
  std::vector<Sheet> sheets;
};

/// Warns of the contacts within a space of the system that no link closes, and of the sheets on which it has a term or
/// a constraint.
void warn_of_loose_cells(const LooseCells& loose, const Entities& entities, const Problem& problem,
                         const SystemDefinition& system, Reporter& reporter);

}  // namespace resona
