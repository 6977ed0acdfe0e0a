// Solving a model again with one constant changed, as a sweep and a check of stability do.
#pragma once

#include "Interface/Driver/Inputs.h"
#include "Interface/Driver/SolveRequest.h"

namespace resona {

/// Answers as a front end did while the model was read once. Further runs of the model then see the user's values, even
/// in another process, and publish nothing.
class FrozenServer : public ParameterServer {
 public:
  /// Asks `live` and remembers its answers, until this is called with null.
  void record(ParameterServer* live) { live_ = live; }

  std::optional<Parameter> find(const std::string& name, bool is_string) override;
  Parameter exchange(Parameter local) override;
  [[nodiscard]] std::string action() const override { return live_ ? live_->action() : action_; }
  [[nodiscard]] std::uint64_t fingerprint() const;

 private:
  ParameterServer* live_ = nullptr;
  std::string action_;
  std::map<std::string, Parameter> answers_;  ///< those that differ from what the model proposed
};

/// Those of a group, and none without a name. Throws if the model has no such group.
Regions pml_regions(const Problem& problem, const std::string& group_name);

/// A constant that `-sweep` or `-stability` changes.
struct Variation {
  std::string_view option;
  std::string name;
  double one = 0, other = 0;  ///< two of its values
};

/// Returns whether the mesh must be made again for each value. Throws if the constant can change nothing. `model` was
/// read with the constant set.
bool check_variation(const Variation& variation, const ParsedModel& model, const ModelSettings& settings,
                     const Context& context);

struct StabilityPlan {
  bool remeshes = false;
  std::uint64_t input_hash = 0;  ///< of the changed model
};

/// Checks the change against `model`, which was read with `settings`.
StabilityPlan plan_stability(const Stability& stability, const ParsedModel& model, const ModelSettings& settings,
                             const Context& context);

}  // namespace resona
