#include "Kernel/Element/ReferenceBasis.h"

#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

using Layout = BasisFunction::Layout;

constexpr Vec3 unit(int axis) {
  Vec3 vector;
  vector[axis] = 1;
  return vector;
}

FormValue operator+(const FormValue& a, const FormValue& b) {
  return {a.value + b.value, a.derivative + b.derivative};
}

FormValue operator*(double s, const FormValue& a) {
  return {s * a.value, s * a.derivative};
}

FormValue scalar(const Dual& f) {
  return {{f.value, 0, 0}, f.gradient};
}

FormValue gradient_of(const Dual& f) {
  return {f.gradient, {}};
}

/// f grad g
FormValue times_gradient(const Dual& f, const Dual& g) {
  return {f.value * g.gradient, cross(f.gradient, g.gradient)};
}

/// `factor` times Whitney's function of the edge.
FormValue whitney(const EdgeCoordinates& edge, const Dual& factor = 1) {
  const Dual weight = factor * edge.blend;
  return times_gradient(weight * edge.from, edge.to) + -1 * times_gradient(weight * edge.to, edge.from);
}

FormValue edge_function(Family family, const CellCoordinates& at, int entity, Orientation orientation, bool in_solid) {
  auto [from, to] = reference_cell(at.shape()).edges[entity];
  if (is_reversed(orientation)) std::swap(from, to);
  const EdgeCoordinates edge = at.along(from, to);
  const Dual quadratic = at.vertex(from) * at.vertex(to);
  switch (family) {
    case Family::Node2E:
      return scalar(quadratic);
    case Family::Node3E:
      return scalar(quadratic * (edge.from - edge.to));
    case Family::Edge2E:
      return in_solid ? gradient_of(edge.bubble()) : times_gradient(edge.blend, edge.from * edge.to);
    case Family::Edge4E:
      return gradient_of(quadratic * (edge.from - edge.to));
    default:
      return whitney(edge);
  }
}

/// Lj Lk grad Li, with i the corner `first` of a triangular face, blended into the cell.
FormValue triangle_edge_bubble(const CellCoordinates& at, const std::array<int, 4>& corners, int first) {
  const TriangleCoordinates face = at.across({corners[first], corners[(first + 1) % 3], corners[(first + 2) % 3]});
  const auto& [i, j, k] = face.corners;
  // The second term has no trace. It makes the three functions sum to a gradient, without which there are false modes.
  return times_gradient(face.blend * j * k, i) + 1. / 3 * times_gradient(i * j * k, face.blend);
}

/// Runs along the side of a quadrangular face from `corners[0]` to its neighbour `corners[side]`, and is quadratic
/// across.
FormValue quadrangle_edge_bubble(const CellCoordinates& at, const std::array<int, 4>& corners, int side) {
  return whitney(at.along(corners[0], corners[side]), at.along(corners[0], corners[4 - side]).to);
}

/// GetDP's two functions inside a quadrangle of a plane mesh. `sign` is 1 for the first and -1 for the second.
FormValue plane_quadrangle_bubble(const Vec3& point, double sign) {
  constexpr double scale = 45. / 16;
  const Dual u{point.x, unit(0)};
  const Dual v{point.y, unit(1)};
  return scale * (times_gradient((sign - u) * (1 - v * v), u) + times_gradient((1 - v) * (1 - u * u), v));
}

/// The lowest Raviart-Thomas function, whose flux out of the face is 1.
FormValue facet_function(const CellCoordinates& at, const ReferenceFace& face) {
  const ReferenceCell& cell = reference_cell(at.shape());
  if (dimension(at.shape()) == 2) return {unit(2) / cell.measure, {}};

  const Vec3& x = at.point();
  Vec3 sum;  // of the face's corners
  for (int i = 0; i < face.size(); ++i) sum += cell.vertices[face.corners[i]];
  Vec3 value;
  if (at.shape() == CellShape::Tetrahedron) {
    const Vec3 opposite = Vec3{1, 1, 1} - sum;
    value = 2 * (x - opposite);
  } else if (at.shape() == CellShape::Hexahedron) {
    const Vec3 normal = sum / 4;
    value = (1 + dot(normal, x)) / 8 * normal;
  } else if (at.shape() == CellShape::Prism) {
    const Vec3 opposite{1 - sum.x / 2, 1 - sum.y / 2, x.z};
    value = face.size() == 4 ? (x - opposite) / 2 : Vec3{0, 0, x.z + sum.z / 3};
  } else if (face.size() == 4) {
    value = (x - unit(2)) / 4;
  } else {
    const Vec3 out{sum.x / 2, sum.y / 2, 0};
    const Vec3 across = cross(unit(2), out);
    const double side = 1 - at.vertex(4).value;
    value = ((2 + dot(x, out) * (1 + 1 / side)) * out - dot(x, across) * x.z / side * across + x.z * unit(2)) / 4;
  }
  return {value, {1 / cell.measure, 0, 0}};
}

FormValue face_function(Family family, const CellCoordinates& at, int entity, Orientation orientation, bool in_solid) {
  const ReferenceFace& face = reference_cell(at.shape()).faces[entity];
  const std::array<int, 4> corners = oriented_corners(at.shape(), entity, orientation);
  const auto corner = [&](int i) { return at.vertex(corners[i]); };
  switch (family) {
    case Family::Node2F:
      return scalar(corner(0) * corner(2));
    case Family::Node3F:
      return scalar(corner(0) * corner(1) * corner(2));
    case Family::Edge4F:
      return gradient_of(corner(0) * corner(1) * corner(2));
    case Family::Facet:
      return (is_reversed(orientation) ? -1 : 1) * facet_function(at, face);
    default:
      break;
  }
  const int which = static_cast<int>(family) - static_cast<int>(Family::Edge3Fa);
  if (face.size() == 3) return triangle_edge_bubble(at, corners, which);
  if (in_solid) return quadrangle_edge_bubble(at, corners, which == 0 ? 1 : 3);
  return plane_quadrangle_bubble(at.point(), which == 0 ? 1 : -1);
}

}  // namespace

FormValue evaluate_family(Family family, const CellCoordinates& at, int entity, Orientation orientation,
                          bool in_solid) {
  switch (entity_kind(family)) {
    case EntityKind::Node:
      return scalar(at.vertex(entity));
    case EntityKind::Edge:
      return edge_function(family, at, entity, orientation, in_solid);
    case EntityKind::Face:
      return face_function(family, at, entity, orientation, in_solid);
    case EntityKind::Cell:
      break;
  }
  if (family == Family::Node2V) return scalar(at.vertex(0) * at.vertex(6));
  return scalar(family == Family::Volume ? 1 / reference_cell(at.shape()).measure : 1);
}

Vec3 arrange(const BasisFunction& function, const FormValue& form) {
  switch (function.layout) {
    case Layout::Zero:
      return {};
    case Layout::Along:
      return form.value.x * unit(function.axis);
    case Layout::Perpendicular:
      if (form_degree(function.family) == 0) {
        return function.derived ? cross(form.derivative, unit(2)) : form.value.x * unit(2);
      }
      return function.derived ? Vec3{-form.derivative.z, 0, 0} : cross(unit(2), form.value);
    default:
      return function.derived ? form.derivative : form.value;
  }
}

bool needs_gradient(const BasisFunction& function) {
  return function.layout >= Layout::NormalStrain && function.layout <= Layout::Curl;
}

Vec3 from_gradient(const BasisFunction& function, const Vec3& gradient) {
  const int axis = function.axis;
  const int next = (axis + 1) % 3;
  const int last = (axis + 2) % 3;
  switch (function.layout) {
    case Layout::NormalStrain:
      return gradient[axis] * unit(axis);
    case Layout::ShearStrain:
      return gradient[next] * unit(axis) + gradient[last] * unit(last);
    case Layout::PlaneStrain:
      return axis == 2 ? Vec3{} : gradient[axis] * unit(axis) + gradient[1 - axis] * unit(2);
    case Layout::Divergence:
      return {gradient[axis], 0, 0};
    default:
      return cross(gradient, unit(axis));
  }
}

}  // namespace resona
