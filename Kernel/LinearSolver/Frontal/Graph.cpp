#include "Kernel/LinearSolver/Frontal/Graph.h"

#include <amd.h>
#include <metis.h>

#include <algorithm>
#include <array>
#include <new>
#include <numeric>

#include "Kernel/Base/CallMetis.h"
#include "Kernel/Base/Error.h"
#include "Kernel/Runtime/Exchange.h"

namespace resona::frontal {

Graph::Graph(const Pattern& pattern) : vertex_of(pattern.size(), no_index) {
  const auto row = [&](Index i) {
    return std::span(pattern.columns.data() + pattern.row_starts[i],
                     pattern.columns.data() + pattern.row_starts[i + 1]);
  };
  std::vector<Offset> checksums(pattern.size());
  for (Index i = 0; i < pattern.size(); ++i) checksums[i] = std::reduce(row(i).begin(), row(i).end(), Offset{0});

  // Rows hold their diagonal, so equal ones are neighbours. The first of them stands for all.
  std::vector<Index> leaders;
  std::size_t bound = 0;
  for (Index i = 0; i < pattern.size(); ++i) {
    if (vertex_of[i] != no_index) continue;
    weights.push_back(0);
    for (const Index j : row(i)) {
      if (checksums[j] != checksums[i] || (j != i && !std::ranges::equal(row(i), row(j)))) continue;
      vertex_of[j] = static_cast<Index>(leaders.size());
      ++weights.back();
    }
    leaders.push_back(i);
    bound += row(i).size();
  }

  neighbours.reserve(bound);
  starts.reserve(leaders.size() + 1);
  for (const Index i : leaders) {
    for (const Index j : row(i)) {
      if (j != i && leaders[vertex_of[j]] == j) neighbours.push_back(vertex_of[j]);
    }
    starts.push_back(narrow_count(neighbours.size(), "the graph of the matrix"));
  }
}

std::vector<Index> minimum_degree_order(const Graph& graph) {
  std::vector<Index> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  if (graph.neighbours.empty()) return order;
  if (amd_order(graph.size(), graph.starts.data(), graph.neighbours.data(), order.data(), nullptr, nullptr) < AMD_OK) {
    throw std::bad_alloc();
  }
  return order;
}

std::vector<Index> nested_dissection_order(const Graph& graph) {
  std::vector<idx_t> starts(graph.starts.begin(), graph.starts.end());
  std::vector<idx_t> neighbours(graph.neighbours.begin(), graph.neighbours.end());
  std::vector<idx_t> weights(graph.weights.begin(), graph.weights.end());
  std::vector<idx_t> order(graph.size()), positions(graph.size());
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_COMPRESS] = 0;
  idx_t size = graph.size();
  const int status = call_metis([&] {
    return METIS_NodeND(&size, starts.data(), neighbours.data(), weights.data(), options.data(), order.data(),
                        positions.data());
  });
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw Error("METIS could not order the unknowns");
  return {order.begin(), order.end()};
}

}  // namespace resona::frontal
