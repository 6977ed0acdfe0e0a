#include "Kernel/LinearSolver/Frontal/Analysis.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "Kernel/LinearSolver/Frontal/Graph.h"

namespace resona::frontal {
namespace {

/// For each edge of the graph, nested dissection takes as long on its one thread as about 4,000 products of a
/// factorisation, of which it saves from a third in 2D to three quarters in 3D. It is tried above this many.
constexpr double products_for_dissection = 12'000;

/// A child joins its parent if the zeros that this stores cost less than a front of its own, whose rows are gathered
/// and scattered in each solve.
constexpr double zeros_for_a_front = 16, zeros_for_a_row = 1;

std::vector<Index> inverted(const std::vector<Index>& permutation) {
  std::vector<Index> inverse(permutation.size());
  for (Index i = 0; i < permutation.size(); ++i) inverse[permutation[i]] = i;
  return inverse;
}

/// The elimination tree of an order. Its nodes are the positions in `order`, which is a postorder of it.
struct Tree {
  Tree(const Graph& graph, std::vector<Index> given_order) : order(std::move(given_order)) {
    find_parents(graph);
    renumber_in_postorder();
    count_borders(graph);
  }

  void find_parents(const Graph& graph);
  void renumber_in_postorder();
  void count_borders(const Graph& graph);

  std::vector<Index> order, parents;
  std::vector<Index> borders;  ///< the unknowns below each vertex in its columns of the factor
  double products = 0;
};

// Liu's algorithm: each earlier neighbour's tree so far hangs from this vertex.
void Tree::find_parents(const Graph& graph) {
  const std::vector<Index> position = inverted(order);
  parents.assign(order.size(), no_index);
  std::vector<Index> shortcuts(order.size(), no_index);
  for (Index node = 0; node < graph.size(); ++node) {
    for (const Index neighbour : graph.around(order[node])) {
      for (Index at = position[neighbour]; at < node;) {
        const Index above = std::exchange(shortcuts[at], node);
        if (above == no_index) parents[at] = node;
        at = above == no_index ? node : above;
      }
    }
  }
}

void Tree::renumber_in_postorder() {
  const auto count = static_cast<Index>(order.size());
  std::vector<Index> sizes(count, 1);
  for (Index node = 0; node < count; ++node) {
    if (parents[node] != no_index) sizes[parents[node]] += sizes[node];
  }
  // From the top down, each subtree takes the last free numbers of its parent's range.
  std::vector<Index> numbers(count), free_end(count);
  Index free_for_roots = count;
  for (Index node = count - 1; node >= 0; --node) {
    Index& end = parents[node] == no_index ? free_for_roots : free_end[parents[node]];
    numbers[node] = free_end[node] = end - 1;
    end -= sizes[node];
  }
  std::vector<Index> new_order(count), new_parents(count);
  for (Index node = 0; node < count; ++node) {
    new_order[numbers[node]] = order[node];
    new_parents[numbers[node]] = parents[node] == no_index ? no_index : numbers[parents[node]];
  }
  order = std::move(new_order);
  parents = std::move(new_parents);
}

// After Gilbert, Ng and Peyton. Row i of the factor covers the paths from its entries up to i. Its weight is added at
// each entry and taken off where the path meets that of the entry before, so sums over subtrees count it once.
void Tree::count_borders(const Graph& graph) {
  const std::vector<Index> position = inverted(order);
  std::vector<Index> last_entry(order.size());
  std::iota(last_entry.begin(), last_entry.end(), 0);
  std::vector<Index> unfinished = last_entry;  // leads to the lowest ancestor that is still to come
  std::vector<Offset> sums(order.size(), 0);
  borders.resize(order.size());
  for (Index node = 0; node < graph.size(); ++node) {
    for (const Index neighbour : graph.around(order[node])) {
      const Index row = position[neighbour];
      if (row < node) continue;
      Index meeting = std::exchange(last_entry[row], node);
      while (unfinished[meeting] != meeting) meeting = unfinished[meeting] = unfinished[unfinished[meeting]];
      sums[node] += graph.weights[neighbour];
      sums[meeting] -= graph.weights[neighbour];
    }
    borders[node] = static_cast<Index>(sums[node]);
    products += Supernode{0, graph.weights[order[node]], borders[node]}.products();
    if (parents[node] == no_index) continue;
    unfinished[node] = parents[node];
    sums[parents[node]] += sums[node];
  }
}

Tree choose_tree(const Graph& graph) {
  Tree tree(graph, minimum_degree_order(graph));
  if (tree.products < products_for_dissection * static_cast<double>(graph.neighbours.size() + graph.size()))
    return tree;
  Tree dissected(graph, nested_dissection_order(graph));
  return std::move(dissected.products < tree.products ? dissected : tree);
}

/// Merges nodes of the tree into supernodes, and returns the supernode of each.
std::vector<Index> amalgamate(const Graph& graph, const Tree& tree, std::vector<Supernode>& supernodes) {
  const Index count = graph.size();
  std::vector<Index> pivots(count), waiting;
  std::vector<bool> merged(count, false);
  for (Index node = 0; node < count; ++node) {
    pivots[node] = graph.weights[tree.order[node]];
    auto children = waiting.end();
    while (children != waiting.begin() && tree.parents[*(children - 1)] == node) --children;
    std::sort(children, waiting.end(),
              [&](Index a, Index b) { return std::pair(tree.borders[a], a) > std::pair(tree.borders[b], b); });
    for (auto child = children; child != waiting.end(); ++child) {
      const double zeros =
          static_cast<double>(pivots[*child]) * (pivots[node] + tree.borders[node] - tree.borders[*child]);
      merged[*child] = zeros <= zeros_for_a_front + zeros_for_a_row * tree.borders[*child];
      if (merged[*child]) pivots[node] += pivots[*child];
    }
    waiting.erase(children, waiting.end());
    waiting.push_back(node);
  }

  supernodes.resize(std::count(merged.begin(), merged.end(), false));
  std::vector<Index> supernode_of(count);
  auto next = static_cast<Index>(supernodes.size());
  for (Index node = count - 1; node >= 0; --node) {
    const Index above = tree.parents[node] == no_index ? no_index : supernode_of[tree.parents[node]];
    supernode_of[node] = merged[node] ? above : --next;
    if (merged[node]) continue;
    Supernode& supernode = supernodes[next];
    supernode = {.pivots = pivots[node], .border = tree.borders[node], .parent = above, .first_descendant = next};
    if (above != no_index) supernode.next_sibling = std::exchange(supernodes[above].first_child, next);
  }
  return supernode_of;
}

void lay_out_supernodes(Analysis& analysis) {
  Index variable = 0;
  Offset border = 0;
  for (Supernode& node : analysis.supernodes) {
    node.first = std::exchange(variable, variable + node.pivots);
    node.border_start = std::exchange(border, border + node.border);
    if (node.first_child != no_index) node.first_descendant = analysis.supernodes[node.first_child].first_descendant;
    analysis.entries += node.entries();
    analysis.products += node.products();
    analysis.largest_front = std::max(analysis.largest_front, node.pivots + node.border);
  }
  analysis.borders.resize(border);
}

/// A vertex is in the border of each supernode on the paths from its earlier neighbours up to its own. Taking the
/// vertices in order leaves every border sorted.
void fill_borders(const Graph& graph, const std::vector<Index>& supernode_of_vertex, Analysis& analysis) {
  std::vector<Offset> ends(analysis.supernodes.size());
  std::ranges::transform(analysis.supernodes, ends.begin(), &Supernode::border_start);
  std::vector<Index> visitors(analysis.supernodes.size(), no_index);
  for (Index variable = 0; variable < analysis.size();) {
    const Index vertex = graph.vertex_of[analysis.unknown_of[variable]];
    const Index weight = graph.weights[vertex], own = supernode_of_vertex[vertex];
    for (const Index neighbour : graph.around(vertex)) {
      for (Index at = supernode_of_vertex[neighbour]; at < own && visitors[at] != vertex;) {
        visitors[at] = vertex;
        for (Index k = 0; k < weight; ++k) analysis.borders[ends[at]++] = variable + k;
        at = analysis.supernodes[at].parent;
      }
    }
    variable += weight;
  }
}

}  // namespace

Analysis analyse(const Pattern& pattern, int threads) {
  const Graph graph(pattern);
  const Tree tree = choose_tree(graph);
  Analysis analysis;
  const std::vector<Index> supernode_of_node = amalgamate(graph, tree, analysis.supernodes);
  lay_out_supernodes(analysis);

  std::vector<Index> next_in_supernode(analysis.supernodes.size());
  std::ranges::transform(analysis.supernodes, next_in_supernode.begin(), &Supernode::first);
  std::vector<Index> supernode_of_vertex(graph.size()), next_in_vertex(graph.size());
  for (Index node = 0; node < graph.size(); ++node) {
    const Index vertex = tree.order[node];
    supernode_of_vertex[vertex] = supernode_of_node[node];
    next_in_vertex[vertex] = next_in_supernode[supernode_of_node[node]];
    next_in_supernode[supernode_of_node[node]] += graph.weights[vertex];
  }
  analysis.variable_of.reserve(pattern.size());
  for (const Index vertex : graph.vertex_of) analysis.variable_of.push_back(next_in_vertex[vertex]++);
  analysis.unknown_of = inverted(analysis.variable_of);

  fill_borders(graph, supernode_of_vertex, analysis);
  analysis.schedule = plan_schedule(analysis.supernodes, threads);
  return analysis;
}

}  // namespace resona::frontal
