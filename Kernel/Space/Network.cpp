#include "Kernel/Space/Network.h"

#include <fmt/core.h>

#include <map>
#include <set>

namespace resona {
namespace {

struct Junction {
  std::vector<KirchhoffLaw::Term> branches;  ///< with the sign 1 for those that end here
  int depth = -1;                            ///< in the tree; negative until it is reached
  KirchhoffLaw::Term stem{};                 ///< the branch that leads here in the tree
};

/// The junctions of all the circuits, and for each branch the two that it runs from and to.
struct Graph {
  std::vector<Junction> junctions;
  std::vector<std::array<std::size_t, 2>> ends;

  explicit Graph(const Constraint& network) {
    std::map<std::pair<std::string, int>, std::size_t> numbers;
    for (const ConstraintCase& branch : network.cases) {
      const std::size_t from = numbers.try_emplace({branch.circuit, branch.from_node}, numbers.size()).first->second;
      const std::size_t to = numbers.try_emplace({branch.circuit, branch.to_node}, numbers.size()).first->second;
      junctions.resize(numbers.size());
      junctions[from].branches.push_back({ends.size(), -1});
      junctions[to].branches.push_back({ends.size(), 1});
      ends.push_back({from, to});
    }
  }

  [[nodiscard]] std::size_t far_end(const KirchhoffLaw::Term& term) const {
    return ends[term.branch][term.sign > 0 ? 0 : 1];
  }

  /// Breadth first, which keeps the loops short.
  void grow_tree(std::size_t root) {
    junctions[root].depth = 0;
    std::vector<std::size_t> queue{root};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const Junction& here = junctions[queue[next]];
      for (const KirchhoffLaw::Term& term : here.branches) {
        Junction& there = junctions[far_end(term)];
        if (there.depth >= 0) continue;
        there.depth = here.depth + 1;
        there.stem = {term.branch, -term.sign};
        queue.push_back(far_end(term));
      }
    }
  }

  /// Along a branch that is not in the tree, and back through the tree.
  [[nodiscard]] KirchhoffLaw loop_of(std::size_t branch) const {
    KirchhoffLaw loop{true, {{branch, 1}}};
    for (auto [from, to] = ends[branch]; from != to;) {
      const bool descends = junctions[from].depth > junctions[to].depth;
      std::size_t& deeper = descends ? from : to;
      const KirchhoffLaw::Term stem = junctions[deeper].stem;
      loop.terms.push_back({stem.branch, descends ? stem.sign : -stem.sign});
      deeper = far_end(stem);
    }
    return loop;
  }
};

}  // namespace

std::vector<KirchhoffLaw> kirchhoff_laws(const Constraint& network) {
  Graph graph(network);
  for (std::size_t k = 0; k < graph.junctions.size(); ++k) {
    if (graph.junctions[k].depth < 0) graph.grow_tree(k);
  }
  std::vector<KirchhoffLaw> laws(network.cases.size());
  for (const Junction& junction : graph.junctions) {
    if (junction.depth > 0) laws[junction.stem.branch].terms = junction.branches;
  }
  for (std::size_t branch = 0; branch < laws.size(); ++branch) {
    if (laws[branch].terms.empty()) laws[branch] = graph.loop_of(branch);
  }
  return laws;
}

std::vector<int> branch_regions(const Constraint& network) {
  std::vector<int> tags;
  std::set<int> seen;
  for (const ConstraintCase& branch : network.cases) {
    const Regions& regions = branch.region.regions;
    if (branch.type != ConstraintType::Network) {
      throw Error(branch.position, fmt::format("a GlobalEquation needs '{}' to be of Type Network", network.name));
    }
    if (regions.all || regions.tags.size() != 1) {
      throw Error(branch.position, fmt::format("each branch of network '{}' must be a single region", network.name));
    }
    if (!seen.insert(tags.emplace_back(regions.tags.front())).second) {
      throw Error(branch.position, fmt::format("region {} is two branches of network '{}'", tags.back(), network.name));
    }
  }
  return tags;
}

}  // namespace resona
