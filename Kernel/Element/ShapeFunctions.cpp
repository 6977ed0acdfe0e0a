#include "Kernel/Element/ShapeFunctions.h"

#include <algorithm>

#include "Kernel/Element/CellCoordinates.h"
#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

/// Hierarchical functions with the span of the Lagrange functions, one for each node.
std::vector<Dual> spanning_functions(CellType type, const Vec3& point) {
  const ReferenceCell& cell = reference_cell(type.shape);
  const CellCoordinates at(type.shape, point);
  std::vector<Dual> functions;
  for (int vertex = 0; vertex < std::ssize(cell.vertices); ++vertex) functions.push_back(at.vertex(vertex));
  for (const auto& [from, to] : cell.edges) {
    const EdgeCoordinates edge = at.along(from, to);
    Dual function = edge.bubble();
    for (int degree = 2; degree <= type.order; ++degree) {
      functions.push_back(function);
      function = function * (edge.from - edge.to);
    }
  }
  if (type.serendipity) return functions;

  for (const ReferenceFace& face : cell.faces) {
    const auto corner = [&](int i) { return at.vertex(face.corners[i]); };
    if (face.size() == 4 && type.order == 2) functions.push_back(corner(0) * corner(2));
    if (type.order == 3) functions.push_back(corner(0) * corner(1) * corner(2));
    if (type.order == 4) {
      for (int i = 0; i < 3; ++i) functions.push_back(corner(0) * corner(1) * corner(2) * corner(i));
    }
  }
  if (type.shape == CellShape::Hexahedron && type.order == 2) functions.push_back(at.vertex(0) * at.vertex(6));
  if (type.shape == CellShape::Tetrahedron && type.order == 4) {
    functions.push_back(at.vertex(0) * at.vertex(1) * at.vertex(2) * at.vertex(3));
  }
  return functions;
}

/// A spanning function's share in the Lagrange function of a node.
struct Share {
  std::size_t node, function;
  double weight;
};

/// Inverts the matrix of the spanning functions at the nodes, by Gauss-Jordan elimination on its columns.
std::vector<Share> lagrange_shares(CellType type) {
  constexpr double round_off = 1e-11;
  const std::vector<Vec3> nodes = reference_nodes(type);
  const std::size_t n = nodes.size();
  // Each row is a combination of the spanning functions: its values at the nodes, then its coefficients.
  std::vector<std::vector<double>> rows(n, std::vector<double>(2 * n));
  for (std::size_t node = 0; node < n; ++node) {
    const std::vector<Dual> functions = spanning_functions(type, nodes[node]);
    for (std::size_t i = 0; i < n; ++i)
      rows[i][node] = std::abs(functions[i].value) < round_off ? 0 : functions[i].value;
    rows[node][n + node] = 1;
  }
  for (std::size_t node = 0; node < n; ++node) {
    const auto smaller = [node](const auto& a, const auto& b) { return std::abs(a[node]) < std::abs(b[node]); };
    std::swap(rows[node], *std::max_element(rows.begin() + static_cast<std::ptrdiff_t>(node), rows.end(), smaller));
    const double pivot = rows[node][node];
    for (double& entry : rows[node]) entry /= pivot;
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = rows[i][node];
      if (i == node || factor == 0) continue;
      for (std::size_t j = 0; j < 2 * n; ++j) rows[i][j] -= factor * rows[node][j];
    }
  }
  std::vector<Share> shares;
  for (std::size_t node = 0; node < n; ++node) {
    for (std::size_t i = 0; i < n; ++i) {
      if (std::abs(rows[node][n + i]) > round_off) shares.push_back({node, i, rows[node][n + i]});
    }
  }
  return shares;
}

const std::vector<Share>& shares_of(CellType type) {
  using Entry = std::pair<CellType, std::vector<Share>>;
  static const std::vector<Entry> table = [] {
    std::vector<Entry> entries;
    for (int shape = 0; shape <= static_cast<int>(CellShape::Pyramid); ++shape) {
      for (CellType curved{static_cast<CellShape>(shape), 2}; is_supported(curved); ++curved.order) {
        for (const bool serendipity : {false, true}) {
          curved.serendipity = serendipity;
          entries.emplace_back(curved, lagrange_shares(curved));
        }
      }
    }
    return entries;
  }();
  return std::find_if(table.begin(), table.end(), [type](const Entry& entry) { return entry.first == type; })->second;
}

}  // namespace

void evaluate_shape_functions(CellType type, const Vec3& point, std::span<Dual> functions) {
  if (type.order == 1) {
    const CellCoordinates at(type.shape, point);
    for (int node = 0; node < std::ssize(functions); ++node) functions[node] = at.vertex(node);
    return;
  }
  const std::vector<Dual> spanning = spanning_functions(type, point);
  std::fill(functions.begin(), functions.end(), Dual{});
  for (const Share& share : shares_of(type)) {
    functions[share.node] = functions[share.node] + share.weight * spanning[share.function];
  }
}

std::vector<Dual> tabulate_shape_functions(CellType type, std::span<const Vec3> points) {
  const std::size_t nodes = node_count(type);
  std::vector<Dual> table(points.size() * nodes);
  for (std::size_t point = 0; point < points.size(); ++point) {
    evaluate_shape_functions(type, points[point], {table.data() + point * nodes, nodes});
  }
  return table;
}

}  // namespace resona
