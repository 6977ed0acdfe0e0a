#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "Kernel/Post/Patch.h"
#include "Kernel/Post/Series.h"

namespace resona {

/// Keeps what the Store options of a print ask for, for the expressions that come later.
class Storage {
 public:
  Storage(const PrintStorage& wanted, const Series& series);

  [[nodiscard]] static bool wants_anything(const PrintStorage& wanted);

  void add(const Patch& patch);
  /// Variables take the value that was added last, in the last step.
  void commit(State& state);

 private:
  struct Extremum {
    double size;
    Value value;
    Vec3 position;
  };

  void add_extremes(const Patch& patch);
  void add_to_view(const Patch& patch);

  const PrintStorage& wanted_;
  const Series& series_;
  std::optional<Value> last_;
  bool varies_by_step_ = false;  ///< at the place of `last_`
  std::optional<Extremum> minimum_, maximum_;
  std::shared_ptr<View> view_;
};

}  // namespace resona
