#pragma once

#include <chrono>
#include <map>
#include <mutex>
#include <random>
#include <set>
#include <thread>

#include "Kernel/Base/PmlShape.h"
#include "Kernel/Field/State.h"
#include "Kernel/Geometry/PointLocator.h"

namespace resona {

struct Memory {
  const std::thread::id main_thread = std::this_thread::get_id();
  const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

  std::mutex mutex;              ///< guards all below
  std::set<std::string> warned;  ///< places and texts
  std::vector<Diagnostic> pending_warnings;
  std::map<std::string, Value> left_by_cells;  ///< variables that varied from point to point, with their last values
  /// Variables that a print of several steps has stored, with the last of those and its value.
  std::map<std::string, std::pair<std::size_t, Value>> left_by_steps;
  std::map<int, double> region_measures;
  std::map<std::vector<int>, std::array<Vec3, 2>> bounds;              ///< by regions
  std::map<std::vector<int>, std::shared_ptr<const PmlShape>> layers;  ///< likewise
  std::map<std::vector<int>, Vec3> boundary_corners;                   ///< likewise
  std::map<int, PointLocator> locators;                                ///< by dimension
  std::mt19937_64 random;
};

/// Reports a warning unless it has been given for that place. May be called from any thread.
void warn_once(State& state, const SourcePosition& position, const std::string& text);

/// The length, area or volume of a region's cells.
double region_measure(State& state, int region);

/// Searches the cells of one dimension. It stands until the mesh changes.
const PointLocator& locator(State& state, int dimension);

}  // namespace resona
