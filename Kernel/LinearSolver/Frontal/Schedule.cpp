#include <algorithm>
#include <limits>

#include "Kernel/LinearSolver/Frontal/Analysis.h"

namespace resona::frontal {
namespace {

/// Work is counted in products of the factorisation. An entry of the factors costs this many over a few dozen solves.
constexpr double work_of_an_entry = 200;
/// Less work than this does not repay the passing of vectors between cores in each solve.
constexpr double work_for_a_lane = 1e7;
/// The search ends when the lanes are this even, or after this many cuts for each lane.
constexpr double even_enough = 1.02;
constexpr int cuts_for_a_lane = 32;

double work_of(const Supernode& node) {
  return node.products() + work_of_an_entry * node.entries();
}

/// Deals the subtrees, heaviest first, each to the lightest lane. Returns the load of the heaviest lane.
double deal(const std::vector<Index>& roots, const std::vector<double>& subtree_work,
            std::vector<std::vector<Index>>& lanes) {
  std::vector<double> loads(lanes.size(), 0);
  for (const Index root : roots) {
    const auto lightest = std::ranges::min_element(loads);
    *lightest += subtree_work[root];
    lanes[lightest - loads.begin()].push_back(root);
  }
  return std::ranges::max(loads);
}

}  // namespace

// The root of the heaviest subtree moves to the trunk, again and again, and the quickest of these plans is kept.
Schedule plan_schedule(std::span<const Supernode> supernodes, int threads) {
  std::vector<double> subtree_work(supernodes.size(), 0);
  std::vector<Index> roots, trunk;
  double lane_work = 0, trunk_time = 0;
  for (Index node = 0; node < supernodes.size(); ++node) {
    subtree_work[node] += work_of(supernodes[node]);
    const Index parent = supernodes[node].parent;
    (parent == no_index ? lane_work : subtree_work[parent]) += subtree_work[node];
    if (parent == no_index) roots.push_back(node);
  }
  const auto lane_count = static_cast<int>(std::clamp<double>(lane_work / work_for_a_lane, 1, threads));

  Schedule best;
  double best_time = std::numeric_limits<double>::infinity();
  for (int cut = 0; cut <= cuts_for_a_lane * lane_count && !roots.empty() && trunk_time < best_time; ++cut) {
    std::ranges::stable_sort(roots, [&](Index a, Index b) { return subtree_work[a] > subtree_work[b]; });
    std::vector<std::vector<Index>> lanes(lane_count);
    const double heaviest = deal(roots, subtree_work, lanes);
    if (heaviest + trunk_time < best_time) {
      best_time = heaviest + trunk_time;
      best = {std::move(lanes), trunk, {}};
    }
    if (heaviest * lane_count <= even_enough * lane_work) break;

    const Supernode& node = supernodes[roots.front()];
    trunk.push_back(roots.front());
    roots.erase(roots.begin());
    for (Index child = node.first_child; child != no_index; child = supernodes[child].next_sibling) {
      roots.push_back(child);
    }
    lane_work -= work_of(node);
    // In the trunk all threads share the products of a front, but one thread solves with it.
    trunk_time += node.products() / lane_count + work_of_an_entry * node.entries();
  }

  for (std::vector<Index>& lane : best.lanes) std::ranges::sort(lane);
  std::ranges::sort(best.trunk);
  for (const Index node : best.trunk) {
    for (Index k = 0; k < supernodes[node].pivots; ++k) best.trunk_variables.push_back(supernodes[node].first + k);
  }
  return best;
}

}  // namespace resona::frontal
