#pragma once

#include "Interface/Driver/Modes/ModeList.h"
#include "Interface/Driver/Modes/Stability.h"
#include "Kernel/Modal/FieldPainter.h"
#include "Kernel/Modal/FieldSampler.h"
#include "Kernel/Modal/Layer.h"

namespace resona {

/// Labels, signs, draws and prints the modes of one model. It keeps what the next solve can use again.
class ModeSorter {
 public:
  explicit ModeSorter(const Context& context) : context_(context) {}

  /// Comes before each solve of `model`. Throws for a sorting that does not suit it.
  void begin(Model& model, const SolveRequest& request);
  /// The same for a request that asks for no stability.
  void begin(const SolveRequest& request);
  /// Adds the modes of the solve's next EigenSolve to `list`, and returns them. Prints them too, unless errors,
  /// slopes or declared figures are to follow.
  std::span<FoundMode> sort(const ModeSet& found, State& state, ModeList& list);
  /// Prints the modes of one EigenSolve.
  void print(const ModeSet& found, std::span<const FoundMode> modes) const;

 private:
  std::vector<FoundMode> examine(const ModeSet& found, State& state);
  const Layer& layer_of(const Mesh& mesh, const std::vector<Index>& blocks, const Regions& regions);

  Context context_;
  SolveRequest request_;
  std::size_t pictures_left_ = 0;
  FieldSampler sampler_;
  FieldPainter painter_;
  std::optional<StabilityCheck> stability_;
  std::optional<Layer> layer_;
  std::uint64_t layer_inputs_ = 0;  ///< a hash of what `layer_` was made from
};

}  // namespace resona
