#pragma once

#include <span>
#include <string>

#include "Kernel/Post/PostContext.h"

namespace resona {

/// One solution of one system of a state.
using SolutionPlace = std::pair<std::size_t, std::size_t>;

/// What a name means in some solutions: a post quantity, or else a field of a formulation.
class Reading {
 public:
  /// Without `places`, all solutions are meant. Throws if the name means nothing, or several things.
  Reading(State& state, const Resolution& resolution, const std::string& name, const std::string& post_processing,
          std::span<const SolutionPlace> places);
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

  [[nodiscard]] const PostContext& context() const { return *context_; }
  [[nodiscard]] const PostQuantity& quantity() const { return *quantity_; }
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }

 private:
  std::optional<PostProcessing> of_field_;
  std::unique_ptr<PostContext> context_;
  const PostQuantity* quantity_ = nullptr;
  std::vector<Step> steps_;
};

}  // namespace resona
