#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "Kernel/Post/Patch.h"
#include "Kernel/Post/PostContext.h"
#include "Kernel/Space/CellSet.h"

namespace resona {

/// Sums the terms of a post quantity, in all of some steps at once. Make a new one once the state has changed.
class QuantityEvaluator {
 public:
  /// With `support`, as in `name[support]`, integrals run over its cells, and the quantity is the same everywhere.
  QuantityEvaluator(const PostContext& context, const PostQuantity& quantity, std::vector<Step> steps,
                    const std::optional<Group>& support = {});

  [[nodiscard]] const PostContext& context() const { return context_; }
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  /// How many cells to pass at a time, for work arrays that stay in the cache.
  [[nodiscard]] std::size_t batch_size(std::size_t points_per_cell) const;

  /// At [cell][point]. An integral term gives its integral over each cell.
  Samples in_cells(Index block, std::span<const Vec3> points, std::span<const Index> cells);
  /// At a point outside the mesh.
  Samples outside();
  /// For OnRegion, or without a region for OnGlobal.
  Samples on_region(std::optional<int> region);
  /// For `OnRegion NodesOf`: the terms that are not evaluated at a place. VirtualWork displaces `node`.
  Samples on_node(Index node);
  /// Whether the quantity has a value at each place, unlike a global quantity or an integral over a support.
  [[nodiscard]] bool is_local() const;

 private:
  /// One term in one block.
  struct Compiled {
    std::unique_ptr<CellBatch> batch;
    std::optional<Evaluator> evaluator;
    ResultShape shape;
  };
  struct Part {
    const PostTerm* term;
    CellSet domain;
    bool global;
    std::vector<Request> requests;  ///< [step]
    std::map<Index, Compiled> blocks;
    std::optional<Samples> total;
  };

  [[nodiscard]] Samples zeros(std::size_t points, ResultShape shape = {}) const;
  Compiled& compile(Part& part, Index block, std::span<const Vec3> points);
  Samples term_in_cells(Part& part, Index block, std::span<const Vec3> points, std::span<const Index> cells);
  Samples integrate(Part& part, std::optional<int> region, std::optional<Index> node = {});
  const Samples& total_of(Part& part);
  Samples term_on_region(const Part& part, int region);
  void widen(Samples& sum, const Samples& addend, const Part& part) const;
  void add(Samples& sum, const Samples& addend, const Part& part) const;

  const PostContext& context_;
  const PostQuantity& quantity_;
  std::vector<Step> steps_;
  std::optional<CellSet> support_;
  std::vector<Part> parts_;
  std::optional<int> printed_region_;  ///< selects `BF{}` in a term without a SubRegion
};

}  // namespace resona
