#pragma once

#include <optional>
#include <span>
#include <vector>

#include "Kernel/Spectrum/Operator/SplitForm.h"

namespace resona::spectral {

/// A direction in which to step off a point of the spectrum: problems are often symmetric about the axes.
inline constexpr Complex oblique{0.8, 0.6};

struct Multitude {
  double radius = 0;                   ///< of a disc that holds the copies, as rounding scatters them
  std::optional<std::int64_t> copies;  ///< an estimate to two digits, where there is a good one
  bool exact = true;                   ///< the copies agree far better than distinct modes that merely crowd
};

/// Tells whether the eigenvalue z has more than `max_copies` independent vectors, with one factorisation beside it.
/// Where a cluster is `expected`, its copies may be scattered far. Elsewhere that is a crowd of distinct modes.
std::optional<Multitude> probe_multiplicity(SplitForm& form, Complex z, int max_copies, bool expected);

/// Improves the copies of one eigenvalue by Newton's method on the problem as stated, until their backward errors are
/// well below `tolerance` or no longer fall. They move by no more than `reach`.
void refine(SplitForm& form, std::span<Mode> copies, double tolerance, double reach);

/// Makes the vectors of the copies orthonormal, and real if they can be, unless the eigenvalue is defective.
void separate(const SplitForm& form, std::span<Mode> copies, double tolerance);

/// The scaled left vectors W of the copies, with W^H T'(z) Y = I; nothing if the eigenvalue is defective.
std::optional<Dense> left_vectors(SplitForm& form, std::span<const Mode> copies);

/// Reorders the modes so that the copies of each eigenvalue are together, and returns these groups.
std::vector<std::span<Mode>> group_copies(const SplitForm& form, std::vector<Mode>& modes);

}  // namespace resona::spectral
