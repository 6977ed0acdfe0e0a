#include <algorithm>
#include <cstring>

#include "Kernel/Algebra/Pack.h"
#include "Kernel/Base/Simd.h"
#include "Kernel/LinearSolver/Frontal/Factors.h"

namespace resona::frontal {
namespace {

/// The columns of a block are taken this many at a time, so that a vector is loaded and stored once for all of them.
constexpr Index group_width = 4;
/// More vectors than this at once gain nothing, and push one another out of the cache.
constexpr int most_vectors = 8;

/// The processor's own prefetching loses track among short columns, and more so backwards. So while a group is worked
/// on, as much of the array is fetched, at least this many bytes further on.
constexpr std::ptrdiff_t prefetch_distance = 2048, cache_line = 64;

template <class Scalar, Index width, bool forward>
class Prefetcher {
 public:
  Prefetcher(const Scalar* group, Index rows) {
    const auto bytes = static_cast<std::ptrdiff_t>(width * sizeof(Scalar)) * rows;
    const std::ptrdiff_t distance = std::max(bytes, prefetch_distance);
    address_ = reinterpret_cast<std::uintptr_t>(group) + (forward ? distance : bytes - distance);
    // For the triangle at the top of the group.
    for (Index i = 0; i < width; i += pack_size<Scalar>) step();
  }

  /// Fetches as much as one pack of each column.
  void step() {
    constexpr std::ptrdiff_t bytes = width * sizeof(Pack);
    for (std::ptrdiff_t at = 0; at < bytes; at += cache_line) {
      __builtin_prefetch(reinterpret_cast<const void*>(address_ + (forward ? at : -at)));
    }
    address_ += forward ? bytes : -bytes;
  }

 private:
  std::uintptr_t address_;  ///< not a pointer, since it runs past the array
};

/// One pass over a part of the factors, for `count` vectors.
template <class Scalar>
struct Sweep {
  const FactorPart& part;
  Columns<Scalar> vectors;  ///< by slot
  Columns<Scalar> dense;    ///< by row of the current block
  int count;
  bool transposed;  ///< then U^T takes the place of L, and L^T that of U
};

/// The starts of the columns of a group, shifted so that they are indexed by the row of the block.
template <class Scalar, Index width>
std::array<const Scalar*, width> group_columns(const Scalar* values, Index size, Index first) {
  std::array<const Scalar*, width> columns{};
  columns[0] = values + Offset{first} * size - Offset{first} * (first + 1) / 2;
  for (Index w = 1; w < width; ++w) columns[w] = columns[w - 1] + size - (first + w);
  return columns;
}

/// Solves with the columns of L from `first` on, takes them off the rows below, and divides by D.
template <class Scalar, Index width>
void forward_group(const Scalar* values, Index size, Index first, Scalar* x) {
  const auto columns = group_columns<Scalar, width>(values, size, first);
  Prefetcher<Scalar, width, true> ahead(columns[0] + first, size - first);
  Scalar solved[width];
#pragma GCC unroll 4
  for (Index w = 0; w < width; ++w) {
    solved[w] = x[first + w];
#pragma GCC unroll 4
    for (Index k = 0; k < w; ++k) solved[w] -= columns[k][first + w] * solved[k];
    x[first + w] = solved[w] * columns[w][first + w];
  }
  for (Index i = first + width; i < size; i += pack_size<Scalar>) {
    ahead.step();
    ScaledSum<Scalar> sum;
#pragma GCC unroll 4
    for (Index w = 0; w < width; ++w) sum.add(load(columns[w] + i), solved[w]);
    store(x + i, load(x + i) - sum.total());
  }
}

/// Solves with the rows of U from `first` on, given the unknowns below them. `x` ends in zeros.
template <class Scalar, Index width>
void backward_group(const Scalar* values, Index size, Index first, Scalar* x) {
  const auto columns = group_columns<Scalar, width>(values, size, first);
  Prefetcher<Scalar, width, false> ahead(columns[0] + first, size - first);
  DotProduct<Scalar> sums[width];
  for (Index i = first + width; i < size; i += pack_size<Scalar>) {
    ahead.step();
    const Pack known = load(x + i);
#pragma GCC unroll 4
    for (Index w = 0; w < width; ++w) sums[w].add(load(columns[w] + i), known);
  }
  Scalar solved[width];
#pragma GCC unroll 4
  for (Index w = width - 1; w >= 0; --w) {
    solved[w] = x[first + w] - sums[w].total();
#pragma GCC unroll 4
    for (Index k = width - 1; k > w; --k) solved[w] -= columns[w][first + k] * solved[k];
    x[first + w] = solved[w];
  }
}

template <bool forward, class Scalar, Index width = group_width>
void solve_group(const Sweep<Scalar>& sweep, const Scalar* values, const Block& block, Index first) {
  if constexpr (width > 1) {
    if (block.pivots - first < width) return solve_group<forward, Scalar, width - 1>(sweep, values, block, first);
  }
  for (int k = 0; k < sweep.count; ++k) {
    if constexpr (forward) {
      forward_group<Scalar, width>(values, block.size, first, sweep.dense[k]);
    } else {
      backward_group<Scalar, width>(values, block.size, first, sweep.dense[k]);
    }
  }
}

template <class Scalar>
void copy_scalar(Scalar* to, const Scalar* from) {
  std::memcpy(static_cast<void*>(to), from, sizeof(Scalar));
}

template <bool forward, class Scalar>
void gather(const Scalar* vector, const Index* slots, Index count, Scalar* dense) {
  const std::uintptr_t ahead = reinterpret_cast<std::uintptr_t>(slots) + (forward ? 1 : -1) * prefetch_distance / 2;
  for (std::size_t at = 0; at < count * sizeof(Index); at += cache_line) {
    __builtin_prefetch(reinterpret_cast<const void*>(ahead + at));
  }
  for (Index i = 0; i < count; ++i) copy_scalar(dense + i, vector + slots[i]);
  store(dense + count, Pack{});
}

template <class Scalar>
void scatter(const Scalar* dense, const Index* slots, Index count, Scalar* vector) {
  for (Index i = 0; i < count; ++i) copy_scalar(vector + slots[i], dense + i);
}

template <class Scalar>
const Scalar* values_of(const FactorPart& part, const Block& block, bool upper) {
  return (block.symmetric ? part.symmetric : upper ? part.upper : part.lower).memory.as<Scalar>() + block.values;
}

template <class Scalar>
void run_forward(const Sweep<Scalar> sweep) {
  for (const Block& block : sweep.part.blocks) {
    const bool by_upper = sweep.transposed && !block.symmetric;
    const Scalar* values = values_of<Scalar>(sweep.part, block, by_upper);
    const Index* slots = sweep.part.slots.data() + block.slots;
    for (int k = 0; k < sweep.count; ++k) {
      for (Index m = 0; m < block.mix_count && !by_upper; ++m) {
        const Mix& mix = sweep.part.mixes[block.first_mix + m];
        sweep.vectors[k][mix.target] += mix.sign * sweep.vectors[k][mix.source];
      }
      gather<true>(sweep.vectors[k], slots, block.size, sweep.dense[k]);
    }
    for (Index first = 0; first < block.pivots; first += group_width) solve_group<true>(sweep, values, block, first);
    for (int k = 0; k < sweep.count; ++k) scatter(sweep.dense[k], slots, block.size, sweep.vectors[k]);
  }
}

template <class Scalar>
void run_backward(const Sweep<Scalar> sweep) {
  for (auto at = sweep.part.blocks.rbegin(); at != sweep.part.blocks.rend(); ++at) {
    const Block& block = *at;
    const bool by_upper = !sweep.transposed && !block.symmetric;
    const Scalar* values = values_of<Scalar>(sweep.part, block, by_upper);
    const Index* slots = sweep.part.slots.data() + block.slots;
    for (int k = 0; k < sweep.count; ++k) gather<false>(sweep.vectors[k], slots, block.size, sweep.dense[k]);
    for (Index group = (block.pivots + group_width - 1) / group_width; group-- > 0;) {
      solve_group<false>(sweep, values, block, group * group_width);
    }
    for (int k = 0; k < sweep.count; ++k) {
      scatter(sweep.dense[k], slots, block.pivots, sweep.vectors[k]);
      for (Index m = block.mix_count - 1; m >= 0 && !by_upper; --m) {
        const Mix& mix = sweep.part.mixes[block.first_mix + m];
        sweep.vectors[k][mix.source] += mix.sign * sweep.vectors[k][mix.target];
      }
    }
  }
}

RESONA_VECTORISED void forward(const Sweep<double>& sweep) {
  run_forward(sweep);
}

RESONA_VECTORISED void forward(const Sweep<Complex>& sweep) {
  run_forward(sweep);
}

RESONA_VECTORISED void backward(const Sweep<double>& sweep) {
  run_backward(sweep);
}

RESONA_VECTORISED void backward(const Sweep<Complex>& sweep) {
  run_backward(sweep);
}

template <class Scalar>
class Substitution final : public Inverse {
 public:
  Substitution(std::shared_ptr<const Analysis> analysis, std::vector<FactorPart> parts, Team& team)
      : analysis_(std::move(analysis)), parts_(std::move(parts)), dense_(parts_.size()), team_(team) {}

  void solve(std::span<Complex> x, int count, Apply apply) override {
    const std::size_t size = analysis_->size();
    for (int done = 0; done < count; done += most_vectors) {
      const int now = std::min(most_vectors, count - done);
      solve_some({x.data() + done * size, static_cast<Offset>(size)}, now, apply == Apply::Adjoint);
    }
  }

  [[nodiscard]] Index null_pivots() const override {
    Index total = 0;
    for (const FactorPart& part : parts_) total += part.null_pivots;
    return total;
  }

  [[nodiscard]] std::size_t bytes() const override {
    std::size_t total = 0;
    for (const FactorPart& part : parts_)
      total += (part.symmetric.count + part.lower.count + part.upper.count) * sizeof(Scalar) +
               part.slots.size() * sizeof(Index);
    return total;
  }

  /// Exchanges take rows and columns alike, and a Mix has the determinant 1, so D is all that counts.
  [[nodiscard]] std::optional<Complex> log_determinant() const override {
    LongProduct reciprocal;
    for (const FactorPart& part : parts_) {
      for (const Block& block : part.blocks) {
        const Scalar* column = values_of<Scalar>(part, block, false);
        for (Index j = 0; j < block.pivots; column += block.size - j, ++j) reciprocal.multiply(*column);
      }
    }
    return -reciprocal.log();
  }

 private:
  /// The vectors of one solve. Real factors take a complex vector as two. Complex ones give A^-H x as the conjugate of
  /// A^-T conj(x).
  struct Vectors {
    Columns<Complex> given;
    Columns<Scalar> work;
    int count;
    bool split, adjoint;
  };

  /// Calls `action(k, variable, unknown)` for each vector k and each variable of a part's own supernodes.
  template <class Action>
  void for_each_variable(Index part, int count, Action action) const {
    const Analysis& analysis = *analysis_;
    const Index* unknowns = analysis.unknown_of.data();
    for (int k = 0; k < count; ++k) {
      if (part == lanes()) {
        for (const Index variable : analysis.schedule.trunk_variables) action(k, variable, unknowns[variable]);
        continue;
      }
      for (const Index root : analysis.schedule.lanes[part]) {
        const Supernode& top = analysis.supernodes[root];
        const Index begin = analysis.supernodes[top.first_descendant].first, end = top.first + top.pivots;
        for (Index variable = begin; variable < end; ++variable) action(k, variable, unknowns[variable]);
      }
    }
  }

  void read_in(Index part, const Vectors v) const {
    const double sign = v.adjoint ? -1 : 1;
    for_each_variable(part, v.count, [&](int k, Index variable, Index unknown) {
      const Complex value = v.given[k][unknown];
      if constexpr (is_complex<Scalar>) {
        v.work[k][variable] = {value.real(), sign * value.imag()};
      } else {
        v.work[k][variable] = value.real();
        if (v.split) v.work[v.count + k][variable] = value.imag();
      }
    });
  }

  void write_out(Index part, const Vectors v) const {
    const double sign = v.adjoint ? -1 : 1;
    for_each_variable(part, v.count, [&](int k, Index variable, Index unknown) {
      const Scalar value = v.work[k][variable];
      if constexpr (is_complex<Scalar>) {
        v.given[k][unknown] = {value.real(), sign * value.imag()};
      } else {
        v.given[k][unknown] = {value, v.split ? v.work[v.count + k][variable] : 0};
      }
    });
  }

  void solve_some(Columns<Complex> x, int count, bool adjoint) {
    const std::vector<Index>& trunk_variables = analysis_->schedule.trunk_variables;
    const bool split =
        !is_complex<Scalar> && std::any_of(x[0], x[count], [](const Complex& entry) { return entry.imag() != 0; });
    const int work_count = split ? 2 * count : count;
    const Offset stride = analysis_->size() + lanes() * static_cast<Offset>(trunk_variables.size());
    const Vectors vectors{x, {work_.reserve<Scalar>(stride * work_count), stride}, count, split, adjoint};

    const auto sweep = [&](Index part) {
      const Offset rows = (parts_[part].largest_block / padding<Scalar> + 2) * padding<Scalar>;
      const Columns<Scalar> dense{dense_[part].reserve<Scalar>(rows * work_count), rows};
      return Sweep<Scalar>{parts_[part], vectors.work, dense, work_count, adjoint};
    };
    const auto for_each_copy = [&](auto action) {
      for (int k = 0; k < work_count; ++k) {
        Scalar* copy = vectors.work[k] + analysis_->size();
        for (Index lane = 0; lane < lanes(); ++lane) {
          for (const Index variable : trunk_variables) action(*copy++, vectors.work[k][variable]);
        }
      }
    };
    const Index trunk = lanes();
    for_each_copy([](Scalar& copy, Scalar& /*original*/) { copy = 0; });
    for_each_lane([&](Index lane) {
      read_in(lane, vectors);
      forward(sweep(lane));
    });
    read_in(trunk, vectors);
    for_each_copy([](Scalar& copy, Scalar& original) { original += copy; });
    forward(sweep(trunk));
    backward(sweep(trunk));
    write_out(trunk, vectors);
    for_each_copy([](Scalar& copy, Scalar& original) { copy = original; });
    for_each_lane([&](Index lane) {
      backward(sweep(lane));
      write_out(lane, vectors);
    });
  }

  template <class Action>
  void for_each_lane(Action action) const {
    team_.for_parts(lanes(), 1, [&](Team::Part part) {
      for (std::size_t lane = part.begin; lane < part.end; ++lane) action(static_cast<Index>(lane));
    });
  }

  [[nodiscard]] Index lanes() const { return static_cast<Index>(parts_.size()) - 1; }

  std::shared_ptr<const Analysis> analysis_;
  std::vector<FactorPart> parts_;
  Pages work_;
  std::vector<Pages> dense_;  ///< by part
  Team& team_;
};

}  // namespace

template <class Scalar>
std::unique_ptr<Inverse> make_substitution(std::shared_ptr<const Analysis> analysis, std::vector<FactorPart> parts,
                                           Team& team) {
  return std::make_unique<Substitution<Scalar>>(std::move(analysis), std::move(parts), team);
}

template std::unique_ptr<Inverse> make_substitution<double>(std::shared_ptr<const Analysis>, std::vector<FactorPart>,
                                                            Team&);
template std::unique_ptr<Inverse> make_substitution<Complex>(std::shared_ptr<const Analysis>, std::vector<FactorPart>,
                                                             Team&);

}  // namespace resona::frontal
