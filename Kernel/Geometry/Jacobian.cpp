#include "Kernel/Geometry/Jacobian.h"

#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

using Shell = JacobianKind::Shell;
using Symmetry = JacobianKind::Symmetry;

constexpr Vec3 unit_x{1, 0, 0}, unit_y{0, 1, 0}, unit_z{0, 0, 1};

constexpr Vec3 masked(const Vec3& mask, const Vec3& a) {
  return {mask.x * a.x, mask.y * a.y, mask.z * a.z};
}

constexpr Vec3 first_coordinates(int count) {
  return {count > 0 ? 1. : 0., count > 1 ? 1. : 0., count > 2 ? 1. : 0.};
}

Vec3 normalised(const Vec3& a, const Vec3& fallback) {
  const double size = length(a);
  return size > 0 ? a / size : fallback;
}

/// The interpolant of the nodes' radii, or of their squares. Fields are divided by the radius, so a point on the axis
/// takes the mean over the cell instead, unless `exact`.
double interpolated_radius(std::span<const Vec3> nodes, std::span<const Dual> shapes, bool squared, bool exact) {
  constexpr double round_off = 1e-13;
  double value = 0;
  double mean = 0;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const double radius = squared ? nodes[node].x * nodes[node].x : nodes[node].x;
    value += shapes[node].value * radius;
    mean += radius / static_cast<double>(nodes.size());
  }
  const bool on_axis = (squared ? value : std::abs(value)) <= round_off * std::abs(mean);
  if (on_axis) value = exact ? 0 : mean;
  return squared ? std::sqrt(value) : value;
}

}  // namespace

Jacobian::Jacobian(const JacobianKind* kind, CellShape shape, int mesh_dimension) : dimension_(dimension(shape)) {
  if (kind == nullptr) {
    signed_in_plane_ = dimension_ == mesh_dimension;
    return;
  }
  position_ = kind->position;
  coordinate_count_ = dimension_ + kind->codimension;
  squared_ = kind->symmetry == Symmetry::AxiSqu;
  axisymmetric_ = squared_ || kind->symmetry == Symmetry::Axi;
  const std::string_view cell = reference_cell(shape).name;
  if (coordinate_count_ > 3) {
    throw Error(position_, fmt::format("a '{}' Jacobian does not apply to a {}; use '{}' in its region",
                                       kind->codimension == 1 ? "Sur" : "Lin", cell, dimension_ == 3 ? "Vol" : "Sur"));
  }
  if (axisymmetric_ && dimension_ == 3) {
    throw Error(position_, fmt::format("an axisymmetric Jacobian does not apply to a {}", cell));
  }
  if (axisymmetric_ && coordinate_count_ == 3) {
    // A surface of the plane under SurAxi is the cross-section of a ring, and its measure is its area.
    coordinate_count_ = 2;
    axisymmetric_ = dimension_ < 2;
  }
  if (kind->shell != Shell::None || kind->symmetry == Symmetry::PlpdX) read_shell(*kind);
}

void Jacobian::read_shell(const JacobianKind& kind) {
  shell_ = kind.shell == Shell::None ? Shell::Unidirectional : kind.shell;
  if (shell_ == Shell::Cylindrical && coordinate_count_ < 3) shell_ = Shell::Spherical;
  const bool has_axis = shell_ != Shell::Spherical;
  const bool has_centre = shell_ != Shell::Unidirectional;

  const std::vector<double>& given = kind.parameters;
  std::size_t read = 0;
  const auto next = [&](double fallback) { return read++ < given.size() ? given[read - 1] : fallback; };
  inner_ = next(0);
  outer_ = next(0);
  double axis = has_axis ? next(shell_ == Shell::Unidirectional ? 1 : 0) : 3;
  if (axis == 0 && shell_ == Shell::Cylindrical) axis = 3;
  centre_.x = next(0);
  centre_.y = has_centre ? next(0) : centre_.x;
  centre_.z = has_centre ? next(0) : centre_.x;
  power_ = next(1);
  const double inverse_reach = next(0);

  if (given.size() < 2 || given.size() > read) {
    throw Error(position_, fmt::format("this Jacobian takes from 2 to {} parameters, not {}: the inner and the outer "
                                       "distance, {}{}, a power, and 1 over the distance that the outside stands for",
                                       read, given.size(), has_axis ? "the axis, " : "",
                                       has_centre ? "the centre's x, y and z" : "the centre on that axis"));
  }
  if (axis != 1 && axis != 2 && axis != 3) {
    throw Error(position_, "the third parameter of this Jacobian is its axis: 1 for x, 2 for y or 3 for z");
  }
  if (inverse_reach != 0) {
    outer_ = (outer_ * outer_ - inner_ * inner_ * inverse_reach) / (outer_ - inner_ * inverse_reach);
  }
  if (!(inner_ > 0 && outer_ >= 0 && inner_ != outer_ && std::isfinite(inner_ + outer_ + power_))) {
    throw Error(position_,
                fmt::format("a shell needs two different, positive distances, not {:g} and {:g}", inner_, outer_));
  }

  const Vec3 all = first_coordinates(coordinate_count_);
  const Vec3 along = axis == 1 ? unit_x : axis == 2 ? unit_y : unit_z;
  measured_ = shell_ == Shell::Spherical ? all : shell_ == Shell::Cylindrical ? all - along : along;
  stretched_ = shell_ == Shell::Rectangular ? all : measured_;
  if (dimension_ == 0) shell_ = Shell::None;
}

Frame Jacobian::frame(std::span<const Vec3> nodes, std::span<const Dual> shapes, const Vec3& place) const {
  Frame frame{tangents_of(nodes, shapes)};
  if (coordinate_count_ < 3) {
    for (Vec3& tangent : frame.tangents) tangent = masked(first_coordinates(coordinate_count_), tangent);
  }
  if (axisymmetric_) frame.thickness = interpolated_radius(nodes, shapes, squared_, dimension_ < coordinate_count_);
  if (squared_ && frame.thickness > 0) {
    Vec3 slope;  // of r^2
    for (std::size_t node = 0; node < nodes.size(); ++node)
      slope += nodes[node].x * nodes[node].x * shapes[node].gradient;
    for (int i = 0; i < dimension_; ++i) frame.tangents[i].x = slope[i] / (2 * frame.thickness);
  }
  if (shell_ != Shell::None) stretch(place, frame);
  complete(frame);
  return frame;
}

/// The shell maps the offset x from its centre to f x, with f = (A (B - A) / (R (B - R)))^p at the distance R.
void Jacobian::stretch(const Vec3& place, Frame& frame) const {
  constexpr double slack = 0.01;  // straight cells cut into a round shell
  const Vec3 offset = place - centre_;
  const double distance = length(masked(measured_, offset));
  const auto [nearest, farthest] = std::minmax(inner_, outer_);
  if (distance < (1 - slack) * nearest || distance > (1 + slack) * farthest) {
    throw Error(position_,
                fmt::format("the point ({:g}, {:g}, {:g}) is at {:g} from the centre of this Jacobian's shell, "
                            "outside [{:g}, {:g}]",
                            place.x, place.y, place.z, distance, nearest, farthest));
  }
  // The image is at infinity. As in GetDP, a point that misses it by round-off is mapped, and its fields vanish.
  if (distance == 0 || distance == outer_) return;
  const double ratio = inner_ * (outer_ - inner_) / (distance * (outer_ - distance));
  const double factor = power_ == 1 ? ratio : std::pow(std::abs(ratio), power_);
  const double decay = power_ * (outer_ - 2 * distance) / (outer_ - distance);  // -R f' / f
  for (int i = 0; i < dimension_; ++i) {
    Vec3& tangent = frame.tangents[i];
    const double growth = dot(masked(measured_, offset), tangent) / (distance * distance);  // dR / R
    tangent += masked(stretched_, factor * (tangent - decay * growth * offset) - tangent);
  }
  if (axisymmetric_ && shell_ != Shell::Unidirectional) frame.thickness *= factor;
}

/// Adds the normals, inverts, and weighs with the thickness.
void Jacobian::complete(Frame& frame) const {
  auto& [a, b, c] = frame.tangents;
  if (dimension_ == 0) {
    frame.tangents = {unit_x, unit_y, unit_z};
  } else if (dimension_ == 1) {
    const bool along_x = coordinate_count_ == 1 || (signed_in_plane_ && a.y == 0 && a.z == 0);
    b = along_x ? unit_y : normalised(cross(unit_z, a), unit_x);
    c = a.z == 0 ? unit_z : normalised(cross(a, b), unit_z);
  } else if (dimension_ == 2) {
    const bool in_plane = coordinate_count_ == 2 || (signed_in_plane_ && a.z == 0 && b.z == 0);
    c = in_plane ? unit_z : normalised(cross(a, b), unit_z);
  }
  frame.determinant = dot(a, cross(b, c));
  const double inverse = frame.determinant == 0 ? 0 : 1 / frame.determinant;
  frame.duals = {inverse * cross(b, c), inverse * cross(c, a), inverse * cross(a, b)};
  if (axisymmetric_) {
    c = frame.thickness * c;
    frame.duals[2] = frame.thickness == 0 ? Vec3{} : frame.duals[2] / frame.thickness;
    frame.determinant *= frame.thickness;
  }
}

}  // namespace resona
