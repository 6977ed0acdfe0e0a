#include <algorithm>

#include "Kernel/Expression/BuiltinTable.h"

namespace resona::symbolic {
namespace {

/// The depth in an absorbing layer and its gradient, at the points at hand.
class LayerDepth {
 public:
  explicit LayerDepth(const Call& call)
      : call_(call),
        zero_(call.number(0)),
        depth_(call.site.graph, Value{Shape::Vector}),
        gradient_(call.site.graph, Value{Shape::Tensor}) {
    const auto [shape, cell] = call.environment().layer(call.site, call.parameters());
    if (cell == Cell::Interior) return;
    const Symbol point = call.environment().probe(call.site, Probe::Position);
    const Symbol centre = cell == Cell::None ? point : call.environment().probe(call.site, Probe::CellCentre);
    // A point on a side of its cell counts for that cell.
    const Symbol inner = point + Symbol(call.number(1e-3)) * (centre - point);
    Scalar beyond_a_side = zero_;
    for (const PmlShape::Side& side : shape->sides) {
      const Scalar is_beyond = less(call.number(shape->tolerance), side.sign * (inner[side.axis] + -side.entrance));
      add_side(side, point, is_beyond);
      beyond_a_side = beyond_a_side + is_beyond;
    }
    if (!shape->round) return;
    const PmlShape::Round& round = *shape->round;
    const auto is_beyond = [&](const Symbol& place, double margin) {
      return less(call.number(round.radius + margin), norm(offset(round, place)));
    };
    Scalar is_outside = is_beyond(inner, shape->tolerance);
    if (cell == Cell::Layer) {
      // Straight cells reach a little into the circle. Only in the ends of a cylinder does their region not tell.
      const Scalar in_an_end = select(is_beyond(centre, 0), is_beyond(inner, -2 * round.sag), is_outside);
      is_outside = select(beyond_a_side, in_an_end, call.number(1));
    }
    add_round(round, point, is_outside);
  }

  [[nodiscard]] const Symbol& depth() const { return depth_; }
  [[nodiscard]] const Symbol& gradient() const { return gradient_; }

 private:
  using Cell = LayerPlace::Cell;

  [[nodiscard]] Symbol offset(const PmlShape::Round& round, const Symbol& point) const {
    return Symbol::generate(Shape::Vector, [&](int c) { return round.spans[c] ? point[c] + -round.centre[c] : zero_; });
  }

  void add_side(const PmlShape::Side& side, const Symbol& point, Scalar is_beyond) {
    const Symbol along(call_.site.graph, Value::unit(Shape::Vector, side.axis));
    const Scalar slope = select(is_beyond, call_.number(1 / side.thickness), zero_);
    const Scalar distance = side.sign * (point[side.axis] + -side.entrance);
    depth_ = depth_ + Symbol(side.sign / side.thickness * select(less(zero_, distance), distance, zero_)) * along;
    gradient_ = gradient_ + Symbol(slope) * outer(along, along);
  }

  /// With p the offset from the centre, r its length and t the thickness, the depth is (1 - R / r) p / t.
  void add_round(const PmlShape::Round& round, const Symbol& point, Scalar is_outside) {
    const Symbol p = offset(round, point);
    const Scalar one = call_.number(1), r = select(is_outside, norm(p), one);
    const Scalar slope = select(is_outside, call_.number(1 / round.thickness), zero_);
    const Scalar ratio = call_.number(round.radius) / r;
    const Symbol scale = slope * (one - ratio);
    const auto spans = [&](int axis) { return round.spans[axis] ? one : zero_; };
    depth_ = depth_ + scale * p;
    gradient_ =
        gradient_ + scale * diagonal(spans(0), spans(1), spans(2)) + Symbol(slope * ratio / (r * r)) * outer(p, p);
  }

  const Call& call_;
  Scalar zero_;
  Symbol depth_, gradient_;
};

// clang-format off
constexpr Builtin layer_table[] = {
  {"PmlDepth", "", "n*", "[]{regions}",
   "The way from the nearest point of the interior, over the thickness on that side of the layer that these regions "
   "form. It is 0 in the interior, and of length 1 at the far end. [The shape](layers.md) is found from the mesh.",
   [](const Call& c) { return LayerDepth(c).depth(); }},
  {"PmlDepthGradient", "", "n*", "[]{regions}", "Its gradient, with a row for each component.",
   [](const Call& c) { return LayerDepth(c).gradient(); }},
  {"PmlRadius", "", "n*", "[]{regions}",
   "The radius of the interior. For a box, the mean over the layer's sides of the half width, or of the whole width "
   "where the opposite side has no layer.",
   [](const Call& c) -> Symbol { return c.number(c.environment().layer(c.site, c.parameters()).shape->radius); }},
};
// clang-format on

}  // namespace

std::span<const Builtin> layer_functions() {
  return layer_table;
}

}  // namespace resona::symbolic
