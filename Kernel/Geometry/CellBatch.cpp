#include "Kernel/Geometry/CellBatch.h"

#include <fmt/core.h>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Element/ShapeFunctions.h"
#include "Kernel/Geometry/CellGeometry.h"

namespace resona {
namespace {

Vec3 direction(const Vec3& vector, const Mesh& mesh, CellRef cell) {
  const double size = length(vector);
  if (size == 0) throw Error(fmt::format("the {} has no normal or tangent", describe_cell(mesh, cell)));
  return vector / size;
}

}  // namespace

CellBatch::CellBatch(const Mesh& mesh, Index block, std::vector<Vec3> reference_points, std::vector<double> weights,
                     const JacobianKind* jacobian)
    : mesh_(&mesh),
      block_(block),
      reference_points_(std::move(reference_points)),
      weights_(std::move(weights)),
      jacobian_(jacobian, type().shape, mesh.dimension()),
      affine_(type().order == 1 && is_simplex(type().shape) && jacobian_.keeps_affine()),
      shapes_(tabulate_shape_functions(type(), reference_points_)),
      corners_(mesh.blocks[block].nodes_per_cell) {}

void CellBatch::load(std::span<const Index> cells) {
  if (cells.data() != cells_.data()) cells_.assign(cells.begin(), cells.end());
  cells_.resize(cells.size());
  const std::size_t points = reference_points_.size();
  positions_.resize(size());
  measures_.resize(size());
  frames_.resize(affine_ ? cells.size() : size());

  const CellBlock& block = mesh_->blocks[block_];
  for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
    const std::span<const Index> nodes = block.nodes_of(cells_[cell]);
    for (std::size_t node = 0; node < nodes.size(); ++node) corners_[node] = mesh_->nodes[nodes[node]];
    for (std::size_t point = 0; point < points; ++point) {
      const std::span<const Dual> shapes = shape_functions(point);
      Vec3 place;
      for (std::size_t node = 0; node < nodes.size(); ++node) place += shapes[node].value * corners_[node];
      const std::size_t index = cell * points + point;
      Frame& here = frames_[affine_ ? cell : index];
      if (point == 0 || !affine_) here = jacobian_.frame(corners_, shapes, place);
      positions_[index] = place;
      measures_[index] = std::abs(here.determinant) * (weights_.empty() ? 1 : weights_[point]);
    }
  }
}

std::array<Vec3, 3> CellBatch::plain_tangents(std::size_t cell, std::size_t point) const {
  const std::span<const Index> nodes = mesh_->blocks[block_].nodes_of(cells_[cell]);
  const std::span<const Dual> shapes = shape_functions(point);
  std::array<Vec3, 3> tangents;
  for (std::size_t node = 1; node < nodes.size(); ++node) {
    const Vec3 offset = mesh_->nodes[nodes[node]] - mesh_->nodes[nodes[0]];
    for (int i = 0; i < 2; ++i) tangents[i] += shapes[node].gradient[i] * offset;
  }
  return tangents;
}

Vec3 CellBatch::normal(std::size_t cell, std::size_t point) const {
  const int cell_dimension = dimension(type().shape);
  if (cell_dimension != 1 && cell_dimension != 2) {
    throw Error(fmt::format("a {} has no normal; only lines and surfaces do", reference_cell(type().shape).name));
  }
  const std::array<Vec3, 3> tangents = plain_tangents(cell, point);
  return direction(cross(tangents[0], cell_dimension == 1 ? Vec3{0, 0, 1} : tangents[1]), *mesh_,
                   {block_, cells_[cell]});
}

Vec3 CellBatch::tangent(std::size_t cell, std::size_t point) const {
  if (type().shape != CellShape::Line) {
    throw Error(fmt::format("a {} has no tangent; only lines do", reference_cell(type().shape).name));
  }
  return direction(plain_tangents(cell, point)[0], *mesh_, {block_, cells_[cell]});
}

}  // namespace resona
