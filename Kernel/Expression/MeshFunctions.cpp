#include "Kernel/Expression/BuiltinTable.h"

namespace resona::symbolic {
namespace {

template <Probe what>
Symbol probe(const Call& call) {
  return call.environment().probe(call.site, what);
}

template <int axis>
Symbol coordinate(const Call& call) {
  return probe<Probe::Position>(call)[axis];
}

template <Fact what>
Symbol fact(const Call& call) {
  return call.number(call.environment().fact(call.site, what, call.parameters()));
}

template <int corner>
Symbol bound(const Call& call) {
  if (call.source.has_braces && call.parameters().empty()) throw call.error("is given an empty list of regions");
  return {call.site.graph, Value::vector(call.environment().bounds(call.site, call.parameters())[corner])};
}

Symbol boundary_max(const Call& call) {
  return {call.site.graph, Value::vector(call.environment().boundary_corner(call.site, call.parameters()))};
}

bool names_a_region(const expr::BuiltinCall& call) {
  return call.parameters.size() == 1 && std::abs(call.parameters[0]) <= INT32_MAX &&
         call.parameters[0] == std::trunc(call.parameters[0]);
}

void enter_region(const expr::BuiltinCall& call, Context& context) {
  if (names_a_region(call)) context.pieces = static_cast<int>(call.parameters[0]);
}

Symbol in_region(const Call& call) {
  if (!names_a_region(call.source)) throw call.error("takes the number of a region, which is a whole number");
  return call[0];
}

Symbol linear_form(const Call& call) {
  const std::vector<double>& p = call.parameters();
  return Symbol(call.site.graph, Value::vector({p[0], p[1], p[2]})) * probe<Probe::Position>(call);
}

Symbol virtual_work(const Call& call) {
  const Symbol gradient = probe<Probe::NodeGradient>(call);
  const Symbol v = call[0].map([&](Scalar x) {
    return real_with_warning(call.site, call.environment(), x, "VirtualWork takes only the real part of its field");
  });
  return (v * v) * gradient - Symbol(call.number(2)) * (v * gradient) * v;
}

Symbol any_field(const Call& call) {
  return call.environment().view(call.site, {call.parameters()}, call[0], call.number(0));
}

enum Part { real_field, complex_field };

template <Shape shape, Part part, bool gradient = false>
Symbol shaped_field(const Call& call) {
  const Scalar step = call.operands.size() > 1 ? call.scalar(1) : call.number(0);
  const bool in_same_cell = call.operands.size() > 2 && !call.scalar(2).is(0);
  const ViewQuery query{call.parameters(), shape, part == complex_field, gradient, in_same_cell};
  return call.environment().view(call.site, query, call[0], step);
}

// clang-format off
constexpr Builtin geometry_table[] = {
  {"X CoordX", "", "", "[]", "The x coordinate of the point.", coordinate<0>},
  {"Y CoordY", "", "", "[]", "Its y coordinate.", coordinate<1>},
  {"Z CoordZ", "", "", "[]", "Its z coordinate.", coordinate<2>},
  {"XYZ CoordXYZ", "", "", "[]", "The point, as a vector.", probe<Probe::Position>},
  {"F_aX_bY_cZ", "", "nnn", "[]{a, b, c}", "a x + b y + c z.", linear_form},
  {"Normal", "", "", "[]",
   "The unit normal of a surface cell, by the order of its nodes. For a line, the tangent turned clockwise about z.",
   probe<Probe::Normal>},
  {"Tangent", "", "", "[]", "The unit tangent of a line, from its first node to its second.", probe<Probe::Tangent>},
  {"ElementVol", "", "", "[]", "The length, area or volume of the cell.", probe<Probe::CellMeasure>},
  {"CellSize", "", "|n*", "[]",
   "The diameter of a triangle's circumcircle. For another cell, the side of a segment, square or cube of its measure.",
   probe<Probe::CellSize>},
  {"ElementNum GetNumElement", "", "", "[]", "The tag of the cell in the mesh file.", probe<Probe::CellTag>},
  {"QuadraturePointIndex", "", "", "[]", "The number of the point within its cell, from 0.", probe<Probe::PointIndex>},
  {"SurfaceArea GetVolume", "", "|n*", "[]{regions}",
   "The length, area or volume of the regions listed, or of the current one, with no Jacobian.",
   fact<Fact::RegionMeasure>},
  {"GetNumElements", "", "|n*", "[]{regions}", "The number of cells in the regions listed, or in the mesh.",
   fact<Fact::CellCount>},
  {"RegionMin", "", "|n*", "[]{regions}",
   "The lowest corner of the box around the nodes of the regions listed, or of the mesh.", bound<0>},
  {"RegionMax", "", "|n*", "[]{regions}", "Its highest corner.", bound<1>},
  {"BoundaryMax", "", "|n*", "[]{regions}",
   "The same for the boundary of the mesh, less the sides that lie in the regions listed or belong to their cells. "
   "Minus infinity if none is left.", boundary_max},
  {"InRegion", "a", "n", "[expression]{region}",
   "The expression, with the functions that it calls taken from that region in place of the current one, if any. "
   "The point and the cell stay, and so does the value of an argument such as `$1`.", in_region, enter_region},
  {"GetNumNodes", "", "", "[]", "The number of nodes in the mesh.", fact<Fact::NodeCount>},
  {"VirtualWork", "v", "", "[v]",
   "(v.v) g - 2 (v.g) v, where g is the gradient of the shape function of the node in a print `OnRegion NodesOf[]`.",
   virtual_work},
  {"NodeForceDensity", "t", "", "[t]", "t g, for the same g.",
   [](const Call& c) { return c[0] * probe<Probe::NodeGradient>(c); }},
};

constexpr Builtin view_table[] = {
  {"Field", "v", "|n*", "[p]{tags}",
   "The views with these tags, or the last view, at the point p, where a second step is the imaginary part. "
   "The mean of those that hold the point; an error if none does.", any_field},
  {"ScalarField", "v|rr", "|n*", "[p, step]{tags}",
   "The same for one step, by default 0, of scalar views; 0 if none holds the point. Where cells of a view meet, "
   "a third argument of 1 takes the one that covers the current cell.",
   shaped_field<Shape::Scalar, real_field>},
  {"VectorField", "v|rr", "|n*", "[p, step]{tags}", "The same for vectors.", shaped_field<Shape::Vector, real_field>},
  {"TensorField", "v|rr", "|n*", "[p, step]{tags}", "The same for tensors.", shaped_field<Shape::Tensor, real_field>},
  {"ComplexScalarField", "v|rr", "|n*", "[p, k]{tags}", "Step 2k of scalar views, plus i times the next.",
   shaped_field<Shape::Scalar, complex_field>},
  {"ComplexVectorField", "v|rr", "|n*", "[p, k]{tags}", "The same for vectors.",
   shaped_field<Shape::Vector, complex_field>},
  {"ComplexTensorField", "v|rr", "|n*", "[p, k]{tags}", "The same for tensors.",
   shaped_field<Shape::Tensor, complex_field>},
  {"GradScalarField", "v|rr", "|n*", "[p, step]{tags}", "The gradient of `ScalarField`.",
   shaped_field<Shape::Scalar, real_field, true>},
  {"GradVectorField", "v|rr", "|n*", "[p, step]{tags}", "That of `VectorField`, with a row for each component.",
   shaped_field<Shape::Vector, real_field, true>},
  {"GradComplexScalarField", "v|rr", "|n*", "[p, k]{tags}", "That of `ComplexScalarField`.",
   shaped_field<Shape::Scalar, complex_field, true>},
  {"GradComplexVectorField", "v|rr", "|n*", "[p, k]{tags}", "That of `ComplexVectorField`.",
   shaped_field<Shape::Vector, complex_field, true>},
};
// clang-format on

}  // namespace

std::span<const Builtin> geometry_functions() {
  return geometry_table;
}

std::span<const Builtin> view_functions() {
  return view_table;
}

}  // namespace resona::symbolic
