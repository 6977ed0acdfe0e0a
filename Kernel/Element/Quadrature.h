#pragma once

#include <vector>

#include "Kernel/Base/CellShape.h"
#include "Kernel/Base/Types.h"

namespace resona {

/// Points of a reference cell, with weights that sum to its measure.
struct QuadratureRule {
  std::vector<Vec3> points;
  std::vector<double> weights;
  int degree = 0;  ///< polynomials up to this total degree are integrated exactly
};

/// The classical rule with this many points. Any other count takes the next better rule.
QuadratureRule gauss_rule(CellShape shape, int point_count);

/// The product of Gauss-Legendre rules, collapsed onto the shape, with n^dimension >= `point_count` points.
QuadratureRule gauss_legendre_rule(CellShape shape, int point_count);

/// A small rule with positive weights that is exact up to `degree`.
QuadratureRule rule_of_degree(CellShape shape, int degree);

}  // namespace resona
