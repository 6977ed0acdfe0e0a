#include "Kernel/Field/Memory.h"

#include <fmt/core.h>

#include <utility>

#include "Kernel/Geometry/CellGeometry.h"

namespace resona {

std::shared_ptr<Memory> make_memory() {
  return std::make_shared<Memory>();
}

void State::mesh_changed() {
  const std::scoped_lock lock(memory->mutex);
  memory->region_measures.clear();
  memory->bounds.clear();
  memory->layers.clear();
  memory->boundary_corners.clear();
  memory->locators.clear();
}

void State::flush_warnings() {
  std::unique_lock lock(memory->mutex);
  const std::vector<Diagnostic> warnings = std::exchange(memory->pending_warnings, {});
  lock.unlock();
  for (const Diagnostic& warning : warnings) reporter.warning(warning);
}

void warn_once(State& state, const SourcePosition& position, const std::string& text) {
  Memory& memory = *state.memory;
  {
    const std::scoped_lock lock(memory.mutex);
    std::string key = fmt::format("{}:{}:{}", position.file ? position.file->name : "", position.line, text);
    if (memory.warned.insert(std::move(key)).second) memory.pending_warnings.push_back({position, text});
  }
  if (std::this_thread::get_id() == memory.main_thread) state.flush_warnings();
}

double region_measure(State& state, int region) {
  const std::scoped_lock lock(state.memory->mutex);
  const auto [entry, fresh] = state.memory->region_measures.try_emplace(region, 0);
  for (Index block = 0; fresh && block < std::ssize(state.mesh.blocks); ++block) {
    if (state.mesh.blocks[block].region == region) entry->second += block_measure(state.mesh, block);
  }
  return entry->second;
}

const PointLocator& locator(State& state, int dimension) {
  const std::scoped_lock lock(state.memory->mutex);
  std::map<int, PointLocator>& locators = state.memory->locators;
  if (const auto known = locators.find(dimension); known != locators.end()) return known->second;
  std::vector<Index> blocks;
  for (Index block = 0; block < std::ssize(state.mesh.blocks); ++block) {
    if (resona::dimension(state.mesh.blocks[block].type.shape) == dimension) blocks.push_back(block);
  }
  return locators.try_emplace(dimension, state.mesh, blocks).first->second;
}

}  // namespace resona
