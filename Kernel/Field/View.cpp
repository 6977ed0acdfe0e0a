#include "Kernel/Field/View.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <numeric>

#include "Kernel/Base/Assert.h"
#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Element/ShapeFunctions.h"
#include "Kernel/Geometry/Jacobian.h"
#include "Kernel/Geometry/PointLocator.h"

namespace resona {
namespace {

/// The cells with values of one shape. Each has nodes of its own.
struct Layer {
  Mesh mesh;
  std::vector<std::vector<double>> values;              ///< [block][cell][step][function][component]
  std::vector<std::shared_ptr<const ViewBasis>> bases;  ///< [block], null for the functions of the nodes
  std::once_flag indexed;
  std::optional<PointLocator> locator;
};

const PointLocator& locator_of(Layer& layer) {
  std::call_once(layer.indexed, [&] {
    std::vector<CellBlock>& blocks = layer.mesh.blocks;
    for (std::size_t b = 1; b < blocks.size(); ++b)
      blocks[b].first_cell = blocks[b - 1].first_cell + blocks[b - 1].size();
    std::vector<Index> all(blocks.size());
    std::iota(all.begin(), all.end(), 0);
    layer.locator.emplace(layer.mesh, all);
  });
  return *layer.locator;
}

std::optional<Location> locate(Layer& layer, const View::Place& place) {
  constexpr double rounding = 1e-8;  // in reference coordinates
  std::optional<Location> found = locator_of(layer).locate(place.near);
  if (place.near == place.point) return found;
  if (found) {
    found->reference_point = inverse_map(layer.mesh, found->cell, place.point);
    if (distance_outside(layer.mesh.blocks[found->cell.block].type.shape, found->reference_point) < rounding)
      return found;
  }
  return locator_of(layer).locate(place.point);
}

Dual power_of(Dual base, int exponent) {
  Dual result = 1;
  for (; exponent > 0; exponent /= 2, base = base * base) {
    if (exponent % 2 == 1) result = result * base;
  }
  return result;
}

}  // namespace

std::vector<Dual> ViewBasis::at(CellShape shape, const Vec3& point) const {
  constexpr double below_apex = 1e-12;
  const Dual u(point.x, {1, 0, 0}), v(point.y, {0, 1, 0}), w(point.z, {0, 0, 1});
  const Dual height(std::max(1 - point.z, below_apex), {0, 0, -1});
  std::vector<Dual> functions(size());
  for (std::size_t m = 0; m < exponents.size(); ++m) {
    const auto [i, j, k] = exponents[m];
    Dual monomial = power_of(u, i) * power_of(v, j) * power_of(w, k);
    if (shape == CellShape::Pyramid) monomial = monomial / power_of(height, std::min(i, j));
    for (std::size_t f = 0; f < functions.size(); ++f) {
      functions[f] = functions[f] + coefficients[f * exponents.size() + m] * monomial;
    }
  }
  return functions;
}

struct View::Data {
  std::map<Shape, Layer> layers;
  int step_count = 0;
  std::optional<Error> refusal;
};

View::View() : data_(std::make_unique<Data>()) {}
View::~View() = default;

void View::add_cell(CellType type, std::span<const Vec3> nodes, Shape shape, std::span<const double> values,
                    const std::shared_ptr<const ViewBasis>& basis) {
  const std::size_t step_size = (basis ? basis->size() : nodes.size()) * component_count(shape);
  if (data_->layers.empty()) data_->step_count = std::max(1, static_cast<int>(values.size() / step_size));
  if (values.size() != step_size * data_->step_count) {
    throw Error(fmt::format("a cell of the view has {} values, where {} are needed", values.size(),
                            step_size * data_->step_count));
  }
  Layer& layer = data_->layers[shape];
  RESONA_ASSERT(!layer.locator);  // it would not find the new cell
  std::vector<CellBlock>& blocks = layer.mesh.blocks;
  std::size_t block = 0;
  while (block < blocks.size() && (blocks[block].type != type || layer.bases[block] != basis)) ++block;
  if (block == blocks.size()) {
    blocks.push_back({.type = type, .nodes_per_cell = static_cast<int>(nodes.size())});
    layer.values.emplace_back();
    layer.bases.push_back(basis);
  }
  blocks[block].tags.push_back(std::ssize(layer.mesh.nodes));
  for (const Vec3& node : nodes) {
    blocks[block].nodes.push_back(static_cast<Index>(layer.mesh.nodes.size()));
    layer.mesh.nodes.push_back(node);
  }
  layer.values[block].insert(layer.values[block].end(), values.begin(), values.end());
}

void View::refuse(const Error& error) {
  data_->refusal = error;
}

int View::step_count() const {
  if (data_->refusal) throw Error(*data_->refusal);
  return std::max(data_->step_count, 1);
}

bool View::holds(Shape shape) const {
  if (data_->refusal) throw Error(*data_->refusal);
  return data_->layers.contains(shape);
}

bool View::sample(const Place& place, Shape shape, int step, bool gradient, std::span<double> result) const {
  RESONA_ASSERT(step >= 0 && step < step_count() && result.size() >= component_count(shape) * (gradient ? 3 : 1));
  const auto entry = data_->layers.find(shape);
  if (entry == data_->layers.end()) return false;
  Layer& layer = entry->second;
  const std::optional<Location> found = locate(layer, place);
  if (!found) return false;

  const CellBlock& block = layer.mesh.blocks[found->cell.block];
  std::vector<Dual> shapes(block.nodes_per_cell);
  evaluate_shape_functions(block.type, found->reference_point, shapes);
  const std::shared_ptr<const ViewBasis>& basis = layer.bases[found->cell.block];
  const std::vector<Dual> own = basis ? basis->at(block.type.shape, found->reference_point) : std::vector<Dual>();
  const std::span<const Dual> functions = basis ? own : shapes;
  const int components = component_count(shape);
  const Offset first = (Offset{found->cell.cell} * data_->step_count + step) * std::ssize(functions) * components;
  const double* values = &layer.values[found->cell.block][first];
  const auto nodes = std::span(layer.mesh.nodes).subspan(block.nodes_of(found->cell.cell)[0], shapes.size());
  const Frame frame = gradient ? Jacobian(nullptr, block.type.shape, 3).frame(nodes, shapes, place.point) : Frame();
  for (int c = 0; c < components; ++c) {
    Dual sum;
    for (std::size_t f = 0; f < functions.size(); ++f) sum = sum + values[f * components + c] * functions[f];
    if (!gradient) result[c] = sum.value;
    for (int axis = 0; gradient && axis < 3; ++axis) result[3 * c + axis] = frame.gradient(sum.gradient)[axis];
  }
  return true;
}

}  // namespace resona
