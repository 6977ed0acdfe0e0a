#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Field/RunEnvironment.h"
#include "Kernel/Field/View.h"
#include "Kernel/Geometry/CellGeometry.h"

namespace resona {
namespace {

using symbolic::Column;
using symbolic::Probe;
using symbolic::Task;

/// The mean of those views that hold a point.
struct ViewSampler {
  std::vector<std::shared_ptr<const View>> views;
  Shape shape;
  bool paired;   ///< whether steps count in pairs, of a real and an imaginary part
  bool complex;  ///< whether the next step is wanted as the imaginary part
  bool gradient;
  bool required;  ///< whether a point outside the views is an error
  SourcePosition position;

  void operator()(std::span<const Complex> in, std::span<Complex> out) const {
    const Vec3 point{in[0].real(), in[1].real(), in[2].real()}, near{in[4].real(), in[5].real(), in[6].real()};
    const double step = std::trunc(in[3].real()) * (paired ? 2 : 1);
    int hits = 0;
    for (const std::shared_ptr<const View>& view : views) {
      if (!(step >= 0 && step < view->step_count())) {
        throw Error(position, fmt::format("step {} is asked of a view that has {}", step, view->step_count()));
      }
      std::array<double, 9> real{}, imag{};
      const int first = static_cast<int>(step);
      if (!view->sample({point, near}, shape, first, gradient, real)) continue;
      if (complex && first + 1 < view->step_count()) view->sample({point, near}, shape, first + 1, gradient, imag);
      for (std::size_t c = 0; c < out.size(); ++c) out[c] += Complex(real[c], imag[c]);
      ++hits;
    }
    if (hits == 0 && required) {
      throw Error(position,
                  fmt::format("no view holds the point ({:g}, {:g}, {:g}); ScalarField and VectorField give 0 "
                              "outside their views",
                              point.x, point.y, point.z));
    }
    for (Complex& value : out) value /= std::max(hits, 1);
  }
};

}  // namespace

// A scalar is returned as the x component.
Vec3 RunEnvironment::measure(Probe what, std::size_t point) const {
  const Mesh& mesh = state_.mesh;
  if (what == Probe::Position) return positions_[point];
  const Index node = nodes_.empty() ? node_ : nodes_[point];
  if (what == Probe::EntityTag && node != no_index) return {static_cast<double>(mesh.node_tags[node])};
  if (batch_ == nullptr) {
    if (what == Probe::PointIndex) return {};
    throw Error("there is neither a node nor a cell here");
  }
  const std::size_t cell = point / batch_->reference_points().size(), local = point % batch_->reference_points().size();
  const CellRef ref{batch_->block(), batch_->cells()[cell]};
  switch (what) {
    case Probe::Normal:
      return batch_->normal(cell, local);
    case Probe::Tangent:
      return batch_->tangent(cell, local);
    case Probe::CellCentre:
      return position_in(mesh, ref, reference_cell(batch_->type().shape).centre);
    case Probe::CellMeasure:
      return {cell_measure(mesh, ref)};
    case Probe::CellSize:
      return {cell_size(mesh, ref)};
    case Probe::PointIndex:
      return {static_cast<double>(local)};
    case Probe::NodeGradient: {
      if (node == no_index) throw Error("this needs a current node, as in a print `OnRegion NodesOf[...]`");
      const std::span<const Index> corners = mesh.blocks[ref.block].nodes_of(ref.cell);
      const std::size_t place = std::find(corners.begin(), corners.end(), node) - corners.begin();
      if (place == corners.size()) return {};
      return batch_->frame(cell, local).gradient(batch_->shape_functions(local)[place].gradient);
    }
    default:
      return {static_cast<double>(mesh.blocks[ref.block].tags[ref.cell])};
  }
}

symbolic::Symbol RunEnvironment::probe(const Site& site, Probe what) {
  site.dependence.position = true;
  if (batch_ == nullptr && what != Probe::Position && what != Probe::PointIndex && what != Probe::EntityTag) {
    throw Error(site.position, "this needs a cell, and there is none here");
  }
  const bool is_vector = what <= Probe::CellCentre || what == Probe::NodeGradient;
  const bool by_cell = what == Probe::CellCentre || what == Probe::CellMeasure || what == Probe::CellSize;
  const auto fill = [this, what, by_cell, position = site.position](std::span<const Column> out) {
    const std::size_t stride = by_cell ? batch_->reference_points().size() : 1;
    try {
      for (std::size_t p = 0; p < positions_.size(); p += stride) {
        const Vec3 value = measure(what, p);
        for (int c = 0; c < std::ssize(out); ++c) std::fill_n(out[c].real + p, stride, value[c]);
      }
    } catch (const Error& error) {
      throw error.seen_from(position, "asked for here");
    }
  };
  return site.graph.add({.kind = Task::Kind::Reading,
                         .key = fmt::format("probe {}", static_cast<int>(what)),
                         .result_count = is_vector ? 3 : 1,
                         .fill = fill});
}

symbolic::Symbol RunEnvironment::view(const Site& site, const symbolic::ViewQuery& query, const Symbol& where,
                                      symbolic::Scalar step) {
  site.dependence.fields = true;
  if (scope_.rehearsal) return Symbol::unknown(site.graph);
  if (state_.views.empty()) {
    throw Error(site.position, "there is no view to read; GmshRead, -gmshread and StoreInField make views");
  }
  std::vector<std::shared_ptr<const View>> views;
  for (const double tag : query.tags) {
    const auto found =
        std::find_if(state_.views.begin(), state_.views.end(), [&](const auto& v) { return v.first == tag; });
    if (found == state_.views.end()) throw Error(site.position, fmt::format("no view has the tag {}", tag));
    views.push_back(found->second);
  }
  if (views.empty()) views.push_back(state_.views.rbegin()->second);

  const auto held = [&](Shape shape) {
    return std::any_of(views.begin(), views.end(), [&](const auto& view) { return view->holds(shape); });
  };
  const Shape first_held = held(Shape::Scalar) ? Shape::Scalar : held(Shape::Vector) ? Shape::Vector : Shape::Tensor;
  const Shape shape = query.shape.value_or(held(first_held) ? first_held : Shape::Scalar);
  if (held(first_held) && !held(shape)) {
    warn(site.position,
         fmt::format("the view holds {}s, not {}s, so it reads as 0", name_of(first_held), name_of(shape)));
  }
  const bool complex = query.complex || (!query.shape && site.context.complex);
  const Symbol near = query.in_same_cell && batch_ != nullptr ? probe(site, Probe::CellCentre) : where;
  const ViewSampler sampler{views, shape, query.complex, complex, query.gradient, !query.shape, site.position};
  return site.graph.add({.key = fmt::format("view {} {}", static_cast<const void*>(&site.position), complex),
                         .operands = {where[0], where[1], where[2], step, near[0], near[1], near[2]},
                         .result_count = component_count(shape) * (query.gradient ? 3 : 1),
                         .real = !complex,
                         .at_point = sampler});
}

}  // namespace resona
