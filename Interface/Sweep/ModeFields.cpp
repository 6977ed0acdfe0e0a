#include "Interface/Sweep/ModeFields.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Geometry/MethodChoice.h"
#include "Kernel/Geometry/PointLocator.h"
#include "Kernel/Space/LocalBasis.h"

namespace resona {
namespace {

/// The basis of so many cells stays in the processor's cache while all modes pass over it.
constexpr std::size_t batch_cells = 128;

/// Calls `visit(first)` with each run of `cells` loaded, where `first` is the place of the run in `cells`.
template <class Visit>
void for_each_run(CellBatch& batch, LocalBasis& basis, std::span<const Index> cells, const Visit& visit) {
  for (std::size_t first = 0; first < cells.size(); first += batch_cells) {
    batch.load(cells.subspan(first, std::min(batch_cells, cells.size() - first)));
    basis.load();
    visit(first);
  }
}

ModeFields::Vector3 value_at(const LocalBasis& basis, const std::vector<Complex>& dofs, std::size_t cell,
                             std::size_t point, std::size_t point_count) {
  ModeFields::Vector3 value{};
  const std::size_t components = basis.components();
  for (std::size_t k = cell * basis.size(); k < (cell + 1) * basis.size(); ++k) {
    const Index dof = basis.dofs()[k];
    if (dof == no_index) continue;
    for (std::size_t c = 0; c < components; ++c) {
      value[c] += dofs[dof] * basis.values()[(k * components + c) * point_count + point];
    }
  }
  return value;
}

std::vector<Vec3> places_in(CellShape shape) {
  // The points of a rule spread well over the cell. Pictures, which are plane, need many of them.
  const int degree = dimension(shape) == 2 ? 24 : 6;
  std::vector<Vec3> places = rule_of_degree(shape, degree).points;
  places.push_back(reference_cell(shape).centre);
  return places;
}

}  // namespace

Bounds bounding_box(const Mesh& mesh, const Regions& excluded) {
  constexpr double far = std::numeric_limits<double>::max();
  Bounds box{{far, far, far}, {-far, -far, -far}};
  const int highest = mesh.dimension();
  for (const CellBlock& block : mesh.blocks) {
    if (dimension(block.type.shape) < highest || excluded.contains(block.region)) continue;
    for (const Index node : block.nodes) {
      for (int axis = 0; axis < 3; ++axis) {
        box.low[axis] = std::min(box.low[axis], mesh.nodes[node][axis]);
        box.high[axis] = std::max(box.high[axis], mesh.nodes[node][axis]);
      }
    }
  }
  return box.low.x > box.high.x && !excluded.empty() ? bounding_box(mesh) : box;
}

Probes::Probes(const Mesh& mesh, std::span<const Vec3> points) : size(points.size()) {
  const PointLocator locator(mesh);
  std::map<CellShape, std::vector<Vec3>> places;
  std::map<std::pair<Index, std::size_t>, Batch> by_place;
  for (std::size_t point = 0; point < points.size(); ++point) {
    const std::optional<Location> found = locator.locate(points[point]);
    if (!found) continue;
    const CellShape shape = mesh.blocks[found->cell.block].type.shape;
    std::vector<Vec3>& choices = places[shape];
    if (choices.empty()) choices = places_in(shape);
    const auto nearest = std::min_element(choices.begin(), choices.end(), [&](const Vec3& a, const Vec3& b) {
      return length(a - found->reference_point) < length(b - found->reference_point);
    });
    Batch& batch = by_place[{found->cell.block, nearest - choices.begin()}];
    batch.block = found->cell.block;
    batch.reference_point = *nearest;
    batch.cells.push_back(found->cell.cell);
    batch.points.push_back(point);
  }
  for (auto& entry : by_place) batches.push_back(std::move(entry.second));
}

ModeFields::ModeFields(const State& state, std::size_t system, std::vector<std::size_t> solutions)
    : state_(state), system_(state.systems[system]), solutions_(std::move(solutions)) {}

ModeFields::Carrier ModeFields::carrier_in(Index block) const {
  const Problem& problem = state_.problem;
  const int region = state_.mesh.blocks[block].region;
  for (const std::size_t index : system_.definition->formulations) {
    const Formulation& formulation = problem.formulations[index];
    const Term* first = nullptr;
    for (const Term& term : formulation.terms) {
      if (term.global || !term.domain.regions.contains(region)) continue;
      const Quantity& quantity = formulation.quantities[term.test.quantity];
      if (quantity.global_quantity || system_.dofs->local_size(quantity, block) == 0) continue;
      if (!first || term.test.quantity < first->test.quantity) first = &term;
    }
    if (!first) continue;
    return {&formulation.quantities[first->test.quantity],
            &jacobian_for(problem.jacobians[*first->jacobian], region, first->position)};
  }
  return {};
}

const std::vector<Complex>& ModeFields::dofs_of(std::size_t mode) const {
  return system_.solutions[solutions_[mode]].dofs;
}

std::vector<double> ModeFields::shares_in(const Regions& regions) const {
  const Mesh& mesh = state_.mesh;
  std::vector<double> inside(solutions_.size()), total(solutions_.size());
  const int highest = mesh.dimension();
  for (Index block = 0; block < std::ssize(mesh.blocks); ++block) {
    const CellBlock& cells = mesh.blocks[block];
    const Carrier carrier = dimension(cells.type.shape) == highest ? carrier_in(block) : Carrier();
    if (!carrier.quantity) continue;
    const QuadratureRule rule = rule_of_degree(cells.type.shape, 2);
    const std::size_t point_count = rule.points.size();
    CellBatch batch(mesh, block, rule.points, rule.weights, carrier.jacobian);
    LocalBasis basis(*system_.dofs, *carrier.quantity, FieldOperator::None, batch);
    std::vector<Index> all(cells.size());
    std::iota(all.begin(), all.end(), 0);
    for_each_run(batch, basis, all, [&](std::size_t /*first*/) {
      for (std::size_t mode = 0; mode < solutions_.size(); ++mode) {
        double sum = 0;
        for (std::size_t k = 0; k < batch.size(); ++k) {
          const Vector3 u = value_at(basis, dofs_of(mode), k / point_count, k % point_count, point_count);
          sum += batch.measures()[k] * std::sqrt(std::norm(u[0]) + std::norm(u[1]) + std::norm(u[2]));
        }
        total[mode] += sum;
        if (regions.contains(cells.region)) inside[mode] += sum;
      }
    });
  }
  for (std::size_t mode = 0; mode < inside.size(); ++mode)
    inside[mode] = total[mode] > 0 ? inside[mode] / total[mode] : 0;
  return inside;
}

void ModeFields::sample(const Probes& probes, std::span<const std::size_t> modes,
                        const std::function<void(std::size_t, std::size_t, const Vector3&)>& take) const {
  for (const Probes::Batch& probe : probes.batches) {
    const Carrier carrier = carrier_in(probe.block);
    if (!carrier.quantity) continue;
    CellBatch batch(state_.mesh, probe.block, {probe.reference_point}, {}, carrier.jacobian);
    LocalBasis basis(*system_.dofs, *carrier.quantity, FieldOperator::None, batch);
    for_each_run(batch, basis, probe.cells, [&](std::size_t first) {
      for (const std::size_t mode : modes) {
        for (std::size_t cell = 0; cell < batch.cells().size(); ++cell) {
          take(mode, probe.points[first + cell], value_at(basis, dofs_of(mode), cell, 0, 1));
        }
      }
    });
  }
}

}  // namespace resona
