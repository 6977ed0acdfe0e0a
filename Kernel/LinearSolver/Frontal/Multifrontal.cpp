#include "Kernel/LinearSolver/Frontal/Multifrontal.h"

#include <algorithm>
#include <cstring>
#include <new>

#include "Kernel/Algebra/Pack.h"
#include "Kernel/LinearSolver/Frontal/Factors.h"
#include "Kernel/Runtime/Machine.h"

namespace resona::frontal {
namespace {

/// Entries of an equilibrated matrix that differ by less than this from their mirrors do so by rounding.
constexpr double asymmetry_of_rounding = 4e-15;
/// Late pivots may make a front this much larger than the largest that the analysis foresaw.
constexpr Index front_growth = 3, front_allowance = 1500;
/// From this size on, the threads of the trunk share the assembly of a front.
constexpr Index size_for_threads = 200;
/// Below this many bytes, asking the system for its free memory would cost more than it could save.
constexpr double bytes_worth_a_check = 1e8;

struct TooManyLatePivots {};

Offset triangle(Index size) {
  return Offset{size} * (size + 1) / 2;
}

/// The Schur complement that a front leaves to its parent: one or two packed lower triangles on a stack.
struct Contribution {
  Index worker = 0;
  Offset values = 0, variables = 0;  ///< into that worker's stack, and its part's slots
  Index size = 0, late = 0;          ///< the first `late` variables are pivots that failed
  bool symmetric = true;
};

template <class Scalar>
class Worker;

template <class Scalar>
struct Job {
  const Analysis& analysis;
  const SymmetricPattern& pattern;
  const SparseMatrix& matrix;
  TinyPivots tiny_pivots;
  const Team& team;
  std::vector<Contribution> contributions;  ///< by supernode
  std::vector<Worker<Scalar>> workers;      ///< one for each lane, and one for the trunk
};

/// Factorises the fronts of one lane, or of the trunk.
template <class Scalar>
class Worker {
 public:
  Worker(Job<Scalar>& job, Index number, Team& team) : job_(job), number_(number), team_(team) {}

  void run(const std::vector<Index>& nodes) {
    double entries = 0;
    std::size_t slots = 0;
    for (const Index node : nodes) {
      const Supernode& supernode = job_.analysis.supernodes[node];
      entries += supernode.entries();
      slots += supernode.pivots + supernode.border;
    }
    expected_entries_ = static_cast<Offset>(entries);
    part_.slots.reserve(slots + slots / 8);
    part_.blocks.reserve(nodes.size());
    row_of_.resize(nodes.empty() ? 0 : job_.analysis.size());

    for (const Index node : nodes) {
      job_.team.check_interruption();
      process(node);
    }

    for (ValueArray* array : {&part_.symmetric, &part_.lower, &part_.upper}) {
      array->memory.keep((array->count + padding<Scalar>)*sizeof(Scalar));
    }
    front_memory_.keep(0);
    scratch_.keep(0);
    stack_.keep(stack_top_ * sizeof(Scalar));
  }

  FactorPart take_part() { return std::move(part_); }

 private:
  struct Entry {
    Index row, column;
    Scalar below, above;  ///< F(row, column) and F(column, row)
  };
  struct Child {
    const Contribution* contribution;
    std::size_t rows;  ///< into `child_rows_`
  };

  void process(Index number) {
    const Supernode& node = job_.analysis.supernodes[number];
    Block block{.slots = static_cast<Offset>(part_.slots.size())};
    Front<Scalar> front = list_variables(node);
    block.size = front.size();
    block.symmetric = collect_entries(node);
    for (const Child& child : children_) block.symmetric = block.symmetric && child.contribution->symmetric;
    assemble(front, block.symmetric);

    block.first_mix = static_cast<Index>(part_.mixes.size());
    const Elimination outcome = eliminate(front, job_.tiny_pivots, part_.mixes, scratch_, team_);
    if (node.parent == no_index && outcome.pivots < front.size()) throw TooManyLatePivots();
    block.mix_count = static_cast<Index>(part_.mixes.size()) - block.first_mix;
    block.pivots = outcome.pivots;
    part_.null_pivots += outcome.null_pivots;

    store_block(front, block);
    job_.contributions[number] = push_complement(front, block);
  }

  /// The late pivots of the children come first, so that each child's rows keep their order in the front.
  Front<Scalar> list_variables(const Supernode& node) {
    std::vector<Index>& slots = part_.slots;
    const auto variable_of = [&](const Contribution& contribution, Index i) {
      return job_.workers[contribution.worker].part_.slots[contribution.variables + i];
    };
    const std::size_t start = slots.size();
    children_.clear();
    for (Index child = node.first_child; child != no_index; child = job_.analysis.supernodes[child].next_sibling) {
      const Contribution& contribution = job_.contributions[child];
      children_.push_back({&contribution, 0});
      for (Index i = 0; i < contribution.late; ++i) slots.push_back(variable_of(contribution, i));
    }
    for (Index i = 0; i < node.pivots; ++i) slots.push_back(node.first + i);
    const auto candidates = static_cast<Index>(slots.size() - start);
    const std::span<const Index> border = job_.analysis.border(node);
    slots.insert(slots.end(), border.begin(), border.end());

    const Front<Scalar> front{std::span(slots).subspan(start), candidates, {}, {}};
    if (front.size() > Offset{front_growth} * job_.analysis.largest_front + front_allowance) throw TooManyLatePivots();
    for (Index row = 0; row < front.size(); ++row) row_of_[front.variables[row]] = row;
    child_rows_.clear();
    for (Child& child : children_) {
      child.rows = child_rows_.size();
      child_rows_.resize(child.rows + child.contribution->size);
      for (Index i = 0; i < child.contribution->size; ++i) {
        child_rows_[child.rows + i] = row_of_[variable_of(*child.contribution, i)];
      }
    }
    return front;
  }

  /// The order of elimination jumps about in the matrix, so the rows of later pivots are fetched ahead: first where
  /// they start, and then what they hold.
  void prefetch_row(Index pivot) const {
    constexpr Index lead = 12;
    if (pivot + 2 * lead >= job_.analysis.size()) return;
    const SparseMatrix& matrix = job_.matrix;
    const Offset* starts = matrix.pattern->row_starts.data();
    __builtin_prefetch(starts + job_.analysis.unknown_of[pivot + 2 * lead]);
    const Index unknown = job_.analysis.unknown_of[pivot + lead];
    for (const Offset entry : {starts[unknown], starts[unknown + 1] - 1}) {
      __builtin_prefetch(&matrix.pattern->columns[entry]);
      __builtin_prefetch(&job_.pattern.mirror_in_row[entry]);
      __builtin_prefetch(&matrix.real[entry]);
      if constexpr (is_complex<Scalar>) __builtin_prefetch(&matrix.imag[entry]);
    }
  }

  /// Lists the entries of the matrix that this front is the first to need. Returns whether they are symmetric.
  bool collect_entries(const Supernode& node) {
    const SparseMatrix& matrix = job_.matrix;
    const auto value = [&](Offset entry) {
      if constexpr (is_complex<Scalar>) {
        return Scalar(matrix.real[entry], matrix.imag[entry]);
      } else {
        return matrix.real[entry];
      }
    };
    const Pattern& pattern = *matrix.pattern;
    double asymmetry = 0;
    entries_.clear();
    for (Index pivot = node.first; pivot < node.first + node.pivots; ++pivot) {
      prefetch_row(pivot);
      const Index unknown = job_.analysis.unknown_of[pivot];
      for (Offset entry = pattern.row_starts[unknown]; entry < pattern.row_starts[unknown + 1]; ++entry) {
        const Index other = job_.analysis.variable_of[pattern.columns[entry]];
        if (other < pivot) continue;
        entries_.push_back({row_of_[other], row_of_[pivot], value(job_.pattern.mirror(entry)), value(entry)});
        asymmetry = std::max(asymmetry, size_of(entries_.back().below - entries_.back().above));
      }
    }
    return asymmetry <= asymmetry_of_rounding;
  }

  /// Calls `work(begin, end)` for ranges that cover the columns from `first` on.
  template <class Work>
  void share_columns(Index size, Index first, Work work) const {
    const int parts = team_.size();
    if (parts == 1 || size - first < size_for_threads) return work(first, size);
    team_.for_each(parts, [&](std::size_t item, int) {
      const auto part = static_cast<int>(item);
      work(split_triangle(size, first, size, part, parts), split_triangle(size, first, size, part + 1, parts));
    });
  }

  void assemble(Front<Scalar>& front, bool symmetric) {
    // An odd number of cache lines for each column keeps the columns out of one another's sets.
    constexpr Index line = 2 * pack_size<Scalar>;
    const Offset stride = ((front.size() + padding<Scalar> + line - 1) / line | 1) * line;
    const Offset area = stride * front.size();
    Scalar* memory = front_memory_.reserve<Scalar>(symmetric ? area : 2 * area);
    front.lower = {memory, stride};
    if (!symmetric) front.upper = {memory + area, stride};

    share_columns(front.size(), 0, [&](Index begin, Index end) {
      sum_children(front.lower, false, begin, end);
      if (!symmetric) sum_children(front.upper, true, begin, end);
    });
    for (const Entry& entry : entries_) {
      front.lower[entry.column][entry.row] += entry.below;
      if (!symmetric) front.upper[entry.column][entry.row] += entry.above;
    }
    for (const Child& child : children_) {
      if (child.contribution->worker == number_) stack_top_ = std::min(stack_top_, child.contribution->values);
    }
  }

  /// Sets the columns from `begin` up to `end` of one triangle to the sum of the children's complements.
  void sum_children(Columns<Scalar> target, bool upper, Index begin, Index end) const {
    for (Index j = begin; j < end; ++j) {
      std::memset(static_cast<void*>(target[j] + j), 0, (target.stride - j) * sizeof(Scalar));
    }
    for (const Child& child : children_) {
      const Contribution& contribution = *child.contribution;
      const Index size = contribution.size;
      const Index* rows = child_rows_.data() + child.rows;
      const Scalar* values = job_.workers[contribution.worker].stack_.template as<Scalar>() + contribution.values;
      if (upper && !contribution.symmetric) values += triangle(size);
      for (Index j = 0; j < size && rows[j] < end; values += size - j, ++j) {
        if (rows[j] >= begin) add_scattered(target[rows[j]], rows + j, values, size - j);
      }
    }
  }

  /// Room for a block at the end of `array`, followed by zeros for the loops that overrun it.
  Scalar* extend(ValueArray& array, const Block& block) const {
    array.count += block.entries();
    // The first guess costs nothing where it is not touched.
    const Offset room = std::max(array.count, block.symmetric ? expected_entries_ : expected_entries_ / 2);
    return array.memory.reserve<Scalar>(room + padding<Scalar>) + array.count - block.entries();
  }

  void store_block(const Front<Scalar>& front, Block& block) {
    ValueArray& array = block.symmetric ? part_.symmetric : part_.lower;
    block.values = array.count;
    Scalar* to = extend(array, block);
    for (Index j = 0; j < block.pivots; ++j) to = std::copy_n(front.lower[j] + j, block.size - j, to);
    if (!block.symmetric) to = extend(part_.upper, block);
    for (Index j = 0; j < block.pivots && !block.symmetric; to += block.size - j, ++j) {
      scale_column(to, front.upper[j] + j, block.size - j, front.lower[j][j]);
      *to = front.lower[j][j];
    }
    part_.blocks.push_back(block);
    part_.largest_block = std::max(part_.largest_block, block.size);
  }

  Contribution push_complement(const Front<Scalar>& front, const Block& block) {
    const Index size = block.size - block.pivots;
    const Contribution contribution{
        number_, stack_top_, block.slots + block.pivots, size, front.candidates - block.pivots, block.symmetric};
    stack_top_ += block.symmetric ? triangle(size) : 2 * triangle(size);
    Scalar* values = stack_.reserve<Scalar>(stack_top_) + contribution.values;
    share_columns(block.size, block.pivots, [&](Index begin, Index end) {
      for (Index j = begin; j < end; ++j) {
        Scalar* to = values + triangle(size) - triangle(block.size - j);
        std::copy_n(front.lower[j] + j, block.size - j, to);
        if (block.symmetric) continue;
        std::copy_n(front.upper[j] + j, block.size - j, to + triangle(size));
      }
    });
    return contribution;
  }

  Job<Scalar>& job_;
  Index number_;
  Team& team_;
  FactorPart part_;
  Pages stack_, front_memory_, scratch_;
  Offset stack_top_ = 0, expected_entries_ = 0;
  std::vector<Index> row_of_;  ///< by variable, its row in the current front
  std::vector<Child> children_;
  std::vector<Index> child_rows_;
  std::vector<Entry> entries_;
};

/// Points each lane at its private copy of the trunk's variables.
void redirect_slots(const Analysis& analysis, std::vector<FactorPart>& parts) {
  const std::vector<Index>& shared = analysis.schedule.trunk_variables;
  if (shared.empty()) return;
  std::vector<Index> number(analysis.size(), no_index);
  for (Index i = 0; i < shared.size(); ++i) number[shared[i]] = i;
  for (Index lane = 0; lane + 1 < parts.size(); ++lane) {
    const Index copy = analysis.size() + lane * static_cast<Index>(shared.size());
    for (Index& slot : parts[lane].slots) slot = number[slot] == no_index ? slot : copy + number[slot];
  }
}

template <class Scalar>
std::vector<FactorPart> factorise_parts(const Analysis& analysis, const SymmetricPattern& pattern,
                                        const SparseMatrix& matrix, TinyPivots tiny_pivots, Team& team) {
  const Schedule& schedule = analysis.schedule;
  const auto lanes = static_cast<Index>(schedule.lanes.size());
  Job<Scalar> job{analysis, pattern, matrix, tiny_pivots, team, std::vector<Contribution>(analysis.supernodes.size()),
                  {}};
  job.workers.reserve(lanes + 1);
  Team alone;
  for (Index number = 0; number <= lanes; ++number)
    job.workers.emplace_back(job, number, number < lanes ? alone : team);

  team.for_each(lanes, [&](std::size_t lane, int) {
    std::vector<Index> nodes;
    for (const Index root : schedule.lanes[lane]) {
      for (Index node = analysis.supernodes[root].first_descendant; node <= root; ++node) nodes.push_back(node);
    }
    job.workers[lane].run(nodes);
  });
  job.workers.back().run(schedule.trunk);

  std::vector<FactorPart> parts;
  for (Worker<Scalar>& worker : job.workers) parts.push_back(worker.take_part());
  redirect_slots(analysis, parts);
  return parts;
}

bool is_mostly_symmetric(const SymmetricPattern& pattern, const SparseMatrix& matrix) {
  constexpr Offset samples = 1000;
  const auto entries = static_cast<Offset>(matrix.real.size());
  Offset asymmetric = 0;
  for (Offset sample = 0; sample < samples; ++sample) {
    const Offset entry = sample * entries / samples;
    if (size_of(matrix.value(entry) - matrix.value(pattern.mirror(entry))) > asymmetry_of_rounding) ++asymmetric;
  }
  return 10 * asymmetric < samples;
}

template <class Scalar>
std::unique_ptr<Inverse> factorise_in(std::shared_ptr<const Analysis> analysis, const SymmetricPattern& pattern,
                                      const SparseMatrix& matrix, TinyPivots tiny_pivots, Team& team) {
  // The factors, the largest front, and the complements that are on the stack beside it.
  const double front = analysis->largest_front;
  double bytes = sizeof(Scalar) * (analysis->entries + 1.25 * front * front);
  if (bytes > bytes_worth_a_check) {
    if (!is_mostly_symmetric(pattern, matrix)) bytes *= 2;
    if (bytes > static_cast<double>(available_memory())) refuse_for_memory(analysis->size(), bytes);
  }
  try {
    return make_substitution<Scalar>(analysis, factorise_parts<Scalar>(*analysis, pattern, matrix, tiny_pivots, team),
                                     team);
  } catch (const TooManyLatePivots&) {
    return nullptr;
  } catch (const std::bad_alloc&) {
    refuse_for_memory(analysis->size(), bytes);
  }
}

}  // namespace

std::unique_ptr<Inverse> factorise(std::shared_ptr<const Analysis> analysis, const SymmetricPattern& pattern,
                                   const SparseMatrix& matrix, TinyPivots tiny_pivots, Team& team) {
  return matrix.imag.empty() ? factorise_in<double>(std::move(analysis), pattern, matrix, tiny_pivots, team)
                             : factorise_in<Complex>(std::move(analysis), pattern, matrix, tiny_pivots, team);
}

}  // namespace resona::frontal
