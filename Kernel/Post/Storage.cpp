#include "Kernel/Post/Storage.h"

#include "Kernel/Base/Assert.h"
#include "Kernel/Field/Memory.h"
#include "Kernel/Field/View.h"

namespace resona {
namespace {

bool wants_extremes(const PrintStorage& wanted) {
  return wanted.minimum != PrintStorage::Extremum{} || wanted.maximum != PrintStorage::Extremum{};
}

/// What values are compared by: the real part of a scalar, and otherwise the length of the real part.
double size_of(const Complex* value, int components) {
  if (components == 1) return value->real();
  double sum = 0;
  for (int k = 0; k < components; ++k) sum += value[k].real() * value[k].real();
  return sum;
}

}  // namespace

Storage::Storage(const PrintStorage& wanted, const Series& series) : wanted_(wanted), series_(series) {
  if (!wanted.fields.empty()) view_ = std::make_shared<View>();
}

bool Storage::wants_anything(const PrintStorage& wanted) {
  return !wanted.variables.empty() || !wanted.fields.empty() || wants_extremes(wanted);
}

void Storage::add(const Patch& patch) {
  RESONA_ASSERT(!patch.positions.empty() && patch.values.steps > 0);
  const std::size_t point = patch.positions.size() - 1;
  last_ = patch.values.value(point, patch.values.steps - 1);
  varies_by_step_ = false;
  for (std::size_t step = 0; step < patch.values.steps; ++step) {
    varies_by_step_ = varies_by_step_ || patch.values.value(point, step).components != last_->components;
  }
  if (wants_extremes(wanted_)) add_extremes(patch);
  if (view_) add_to_view(patch);
}

void Storage::add_extremes(const Patch& patch) {
  const Samples& values = patch.values;
  for (std::size_t point = 0; point < patch.positions.size(); ++point) {
    for (std::size_t step = 0; step < values.steps; ++step) {
      const double size = size_of(values.at(point, step), values.shape.components());
      if (!minimum_ || size < minimum_->size) minimum_ = {size, values.value(point, step), patch.positions[point]};
      if (!maximum_ || size > maximum_->size) maximum_ = {size, values.value(point, step), patch.positions[point]};
    }
  }
}

void Storage::add_to_view(const Patch& patch) {
  std::vector<double> values;
  for (std::size_t element = 0; element < patch.size(); ++element) {
    values.clear();
    series_.append_frames(patch, element, values);
    view_->add_cell(patch.type, std::span(patch.positions).subspan(element * patch.nodes, patch.nodes),
                    patch.values.shape.shape, values);
  }
}

void Storage::commit(State& state) {
  const auto store = [&](const PrintStorage::Extremum& names, const std::optional<Extremum>& extremum) {
    for (int slot = 0; slot < static_cast<int>(names.size()) && extremum; ++slot) {
      if (names[slot].empty()) continue;
      state.variables[names[slot]] = slot == 0 ? extremum->value : Value::scalar(extremum->position[slot - 1]);
    }
  };
  store(wanted_.minimum, minimum_);
  store(wanted_.maximum, maximum_);
  for (const std::string& name : wanted_.variables) {
    if (!last_) continue;
    state.variables[name] = *last_;
    state.memory->left_by_steps.erase(name);
    const std::optional<std::size_t> solution = series_.steps().back().solution;
    if (varies_by_step_ && solution) state.memory->left_by_steps[name] = {*solution, *last_};
  }
  for (const int tag : wanted_.fields) state.views[tag] = view_;
}

}  // namespace resona
