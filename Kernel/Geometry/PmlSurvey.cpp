#include "Kernel/Geometry/PmlSurvey.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "Kernel/Element/ReferenceCell.h"
#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Geometry/RoundFit.h"

namespace resona {
namespace {

/// Finds the shape of the entrance, and then how far the layer goes.
class PmlSurveyor {
 public:
  explicit PmlSurveyor(const PmlOutline& outline) : outline_(outline), mesh_(outline.mesh) {
    low_ = high_ = outline.entrance.front().flat.centre;
    for (const CellRef cell : outline.interior) {
      for (const Index node : cell_vertices(mesh_, cell)) {
        for (int axis = 0; axis < 3; ++axis) {
          low_[axis] = std::min(low_[axis], mesh_.nodes[node][axis]);
          high_[axis] = std::max(high_[axis], mesh_.nodes[node][axis]);
        }
      }
    }
    tolerance_ = 1e-7 * length(high_ - low_);
  }

  /// With no thicknesses.
  [[nodiscard]] std::optional<PmlShape> entrance() const {
    if (std::optional<Candidate> box = candidate({})) return box->shape;
    std::vector<std::array<bool, 3>> kinds;
    for (int axis = 0; axis < 3; ++axis) {
      const bool is_flat = high_[axis] - low_[axis] <= tolerance_;
      if (mesh_.dimension() == 3 || (mesh_.dimension() == 2 && is_flat))
        kinds.push_back({axis != 0, axis != 1, axis != 2});
    }
    // The two rims of a cylinder that is one cell long lie on a sphere too, so that comes last.
    if (mesh_.dimension() == 3) kinds.push_back({true, true, true});
    std::optional<Candidate> best;
    for (const std::array<bool, 3>& spans : kinds) {
      std::optional<Candidate> next = candidate(spans);
      if (next && (!best || next->exact > best->exact)) best = std::move(next);
    }
    return best ? std::optional(best->shape) : std::nullopt;
  }

  void measure(PmlShape& shape) const {
    for (PmlShape::Side& side : shape.sides) {
      Vec3 outwards;
      outwards[side.axis] = side.sign;
      side.thickness = std::numeric_limits<double>::infinity();
      for (const Vec3& vertex : outline_.vertices_of(far_end(shape, side, [&](const Vec3&) { return outwards; }))) {
        side.thickness = std::min(side.thickness, side.beyond(vertex));
      }
      const auto is_opposite = [&](const PmlShape::Side& other) { return other.axis == side.axis && &other != &side; };
      const double width = high_[side.axis] - low_[side.axis];
      shape.radius += (std::ranges::any_of(shape.sides, is_opposite) ? width / 2 : width) / std::ssize(shape.sides);
    }
    if (!shape.round) return;
    PmlShape::Round& round = *shape.round;
    const auto radial = [&](const Vec3& point) { return round.offset(point) / length(round.offset(point)); };
    round.thickness = least_thickness(round, far_end(shape, round, radial));
    shape.radius = round.radius;
  }

 private:
  using Facet = PmlOutline::Facet;
  struct Candidate {
    PmlShape shape;
    std::size_t exact = 0;  ///< the vertices that are on its round part
  };

  /// The side of the interior's box on which a facet lies, if any.
  [[nodiscard]] std::optional<PmlShape::Side> side_under(const Facet& facet) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(facet.flat.normal[axis]) < 0.9) continue;
      const bool is_high = facet.flat.normal[axis] > 0;
      const PmlShape::Side side{axis, is_high ? 1 : -1, (is_high ? high_ : low_)[axis]};
      const auto is_on_it = [&](Index node) { return side.beyond(mesh_.nodes[node]) >= -tolerance_; };
      if (std::ranges::all_of(facet.vertices(), is_on_it)) return side;
    }
    return {};
  }

  /// The shape that is round along the axes of `spans`, and flat along the others.
  [[nodiscard]] std::optional<Candidate> candidate(std::array<bool, 3> spans) const {
    Candidate found{{.tolerance = tolerance_}};
    std::map<std::pair<int, int>, PmlShape::Side> sides;
    std::vector<Facet> curved;
    for (const Facet& facet : outline_.entrance) {
      if (const std::optional<PmlShape::Side> side = side_under(facet); side && !spans[side->axis]) {
        sides.try_emplace({side->axis, side->sign}, *side);
      } else {
        curved.push_back(facet);
      }
    }
    for (const auto& entry : sides) found.shape.sides.push_back(entry.second);
    if (curved.empty() != (spans == std::array<bool, 3>{})) return {};
    if (!curved.empty()) {
      const std::optional<RoundFit> fit = fit_round(outline_.vertices_of(curved), spans);
      constexpr double flattest = 100;  // a plane that is oblique fits a huge sphere
      if (!fit || fit->round.radius > flattest * length(high_ - low_)) return {};
      found.exact = fit->exact;
      PmlShape::Round& round = found.shape.round.emplace(fit->round);
      for (const Facet& facet : curved) {
        if (dot(facet.flat.normal, round.offset(facet.flat.centre)) <= 0) return {};
        round.sag = std::max(round.sag, sag_of(facet, round));
      }
      if (round.sag > most_sag(round)) return {};
    }
    return parts_the_cells(found.shape) ? std::optional(found) : std::nullopt;
  }

  /// At the vertices, at the middles of the edges and at the centre, of the facet as it is curved.
  [[nodiscard]] double sag_of(const Facet& facet, const PmlShape::Round& round) const {
    const std::span<const Vec3> places = reference_cell(mesh_.blocks[facet.cell.block].type.shape).vertices;
    const auto off = [&](const Vec3& place) { return std::abs(round.beyond(position_in(mesh_, facet.cell, place))); };
    const std::size_t count = facet.vertices().size();
    double sag = 0;
    Vec3 centre;
    for (std::size_t k = 0; k < count; ++k) {
      const Vec3 &corner = places[facet.corners[k]], &next = places[facet.corners[(k + 1) % count]];
      sag = std::max({sag, off(corner), off(0.5 * (corner + next))});
      centre += corner / static_cast<double>(count);
    }
    return std::max(sag, off(centre));
  }

  /// Whether the interior is within the entrance, and the layer beyond it.
  [[nodiscard]] bool parts_the_cells(const PmlShape& shape) const {
    const auto is_beyond = [&](CellRef cell, double margin) {
      return std::ranges::any_of(cell_vertices(mesh_, cell), [&](Index node) {
        const Vec3& point = mesh_.nodes[node];
        return (shape.round && shape.round->beyond(point) > margin * (shape.round->sag + tolerance_)) ||
               std::ranges::any_of(shape.sides, [&](const auto& side) { return side.beyond(point) > tolerance_; });
      });
    };
    return std::ranges::none_of(outline_.interior, [&](CellRef cell) { return is_beyond(cell, 2); }) &&
           std::ranges::all_of(outline_.layer, [&](CellRef cell) { return is_beyond(cell, -2); });
  }

  /// The facets of the boundary that face one part of the entrance, other than in the corners.
  template <class Part, class Outwards>
  [[nodiscard]] std::vector<Facet> far_end(const PmlShape& shape, const Part& part, Outwards outwards) const {
    std::vector<bool> on_entrance(mesh_.nodes.size());
    for (const Facet& facet : outline_.entrance) {
      for (const Index node : facet.vertices()) on_entrance[node] = true;
    }
    std::vector<Facet> facing;
    std::vector<FacetShape> walls;  // such as an oblique periodic side: they start at the entrance
    for (const Facet& facet : outline_.boundary) {
      const auto is_beside = [&](const auto& other) {
        const auto is_within = [&](Index node) { return other.beyond(mesh_.nodes[node]) < -tolerance_; };
        return static_cast<const void*>(&other) != &part && std::ranges::none_of(facet.vertices(), is_within);
      };
      if (dot(facet.flat.normal, outwards(facet.flat.centre)) < 0.5) continue;
      if (std::ranges::any_of(facet.vertices(), [&](Index node) { return on_entrance[node]; })) {
        walls.push_back(facet.flat);
      } else if (part.beyond(facet.flat.centre) > tolerance_ && std::ranges::none_of(shape.sides, is_beside) &&
                 !(shape.round && is_beside(*shape.round))) {
        facing.push_back(facet);
      }
    }
    std::erase_if(facing, [&](const Facet& facet) {
      return std::ranges::any_of(walls, [&](const FacetShape& wall) {
        return dot(wall.normal, facet.flat.normal) > 1 - 1e-6 &&
               std::abs(dot(facet.flat.centre - wall.centre, wall.normal)) <= tolerance_;
      });
    });
    if (facing.empty()) throw Error("the layer has a side with no outer boundary opposite its entrance");
    return facing;
  }

  [[nodiscard]] double least_thickness(const PmlShape::Round& round, const std::vector<Facet>& far) const {
    const std::vector<Vec3> vertices = outline_.vertices_of(far);
    const std::optional<RoundFit> outer = fit_round(vertices, round.spans);
    // The far end of a square around a circle fits none, or by its corners alone.
    const auto follows = [&](const Facet& facet) { return sag_of(facet, outer->round) <= most_sag(outer->round); };
    const bool is_round = outer && outer->round.radius < 100 * round.radius + 100 * round.beyond(vertices.front()) &&
                          std::ranges::all_of(far, follows);
    double least = std::numeric_limits<double>::infinity();
    for (const Vec3& vertex : std::span(vertices).first(is_round ? outer->exact : vertices.size())) {
      least = std::min(least, round.beyond(vertex));
    }
    if (is_round) return least;
    for (const Facet& facet : far) {
      const Vec3 offset = round.offset(facet.flat.centre);
      const double height = dot(offset, facet.flat.normal);
      const bool holds_foot = length(offset - height * facet.flat.normal) <= facet.flat.radius;
      if (holds_foot && height > round.radius) least = std::min(least, height - round.radius);
    }
    return least;
  }

  const PmlOutline& outline_;
  const Mesh& mesh_;
  Vec3 low_, high_;  ///< the box around the interior
  double tolerance_ = 0;
};

}  // namespace

PmlShape find_pml_shape(const PmlOutline& outline) {
  const Mesh& mesh = outline.mesh;
  if (outline.layer.empty()) {
    throw Error(
        fmt::format("the regions of the layer have no cells of dimension {} in {}", mesh.dimension(), mesh.name));
  }
  if (outline.entrance.empty()) {
    throw Error(outline.interior.empty() ? "the layer is the whole mesh, and leaves no interior"
                                         : "the layer shares no side of a cell with the rest of the mesh; join them "
                                           "with BooleanFragments or Coherence");
  }
  const PmlSurveyor surveyor(outline);
  std::optional<PmlShape> shape = surveyor.entrance();
  if (!shape) {
    throw Error(
        "the shape of the layer is not supported. It must lie on whole sides of a box along the axes, or around a "
        "circle, a sphere or a part of one, or around a cylinder along x, y or z, whose flat ends it may cover too. "
        "Very coarse cells show a round only if they are curved");
  }
  surveyor.measure(*shape);
  return *shape;
}

}  // namespace resona
