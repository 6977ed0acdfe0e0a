#include "Kernel/Assembly/CellPass.h"

#include <algorithm>
#include <cmath>

#include "Kernel/Assembly/LargeCellKernel.h"
#include "Kernel/Assembly/TaskDofs.h"
#include "Kernel/Assembly/TermCoefficient.h"
#include "Kernel/Base/Assert.h"
#include "Kernel/Geometry/CellGeometry.h"
#include "Kernel/Geometry/MethodChoice.h"
#include "Kernel/Runtime/Blas.h"
#include "Kernel/Space/TracedBasis.h"

namespace resona {
namespace {

/// So many points keep a batch's basis values in the second-level cache.
constexpr std::size_t points_per_batch = 256;
/// A thread is worth its start and its own tables for this many batches; or for fewer, if one cell overfills a batch.
constexpr std::size_t batches_per_thread = 8, large_cells_per_thread = 2;
/// Each thread integrates batches until their matrices have this many entries, and then all are added up. That keeps
/// small ones in the second-level cache.
constexpr std::size_t entries_per_turn = 1 << 16;
/// Of large ones it takes several, so that threads seldom wait for one another, but at most this many entries.
constexpr std::size_t batches_per_turn = 4, most_entries_per_turn = 1 << 21;

CellBatch make_batch(const State& state, const Task& task) {
  const TermMethods methods = methods_of(state.problem, *task.formulation, *task.term);
  const CellBlock& block = state.mesh.blocks[task.block];
  const JacobianKind* jacobian = methods.jacobian_in(block);
  if (task.reference_point) return {state.mesh, task.block, {*task.reference_point}, {}, jacobian};
  QuadratureRule rule = methods.rule_in(block);
  return {state.mesh, task.block, std::move(rule.points), std::move(rule.weights), jacobian};
}

/// The part of `all` that belongs to `count` cells from `first`, where each has `size` entries.
template <class T>
std::span<T> slice_of(std::vector<T>& all, std::size_t first, std::size_t count, std::size_t size) {
  return all.empty() ? std::span<T>() : std::span(all).subspan(first * size, count * size);
}

}  // namespace

/// The tables and scratch space of one thread.
class CellPass::Worker {
 public:
  Worker(const AssemblyContext& context, std::span<const Task* const> tasks)
      : batch_(make_batch(context.state, *tasks.front())),
        points_(static_cast<int>(batch_.reference_points().size())),
        at_point_(tasks.front()->reference_point.has_value()) {
    for (const Task* task : tasks) {
      const Term& term = *task->term;
      const Basis* test = &basis_for(context, *task, term.test, nullptr);
      const Basis* trial = term.trial ? &basis_for(context, *task, *term.trial, group_of_traced_dof(term)) : nullptr;
      terms_.push_back(
          {&term, test, trial,
           TermCoefficient(context, *task, test->values.components, trial ? trial->values.components : 1, &batch_)});
    }
  }

  [[nodiscard]] std::size_t point_count() const { return points_; }
  [[nodiscard]] std::size_t batch_size() const { return std::max<std::size_t>(1, points_per_batch / points_); }
  [[nodiscard]] const Dependence& dependence(std::size_t task) const { return terms_[task].coefficient.dependence(); }

  [[nodiscard]] bool has_effects() const {
    return std::ranges::any_of(terms_, [](const Integrand& term) { return term.coefficient.dependence().effects; });
  }
  [[nodiscard]] bool has_large_cells() const {
    return std::ranges::any_of(terms_, [](const Integrand& term) { return term.is_large(); });
  }

  /// Gives `set` room for a task's matrices in `cell_count` cells.
  void make_room(std::size_t task, std::size_t cell_count, CellMatrices& set) const {
    const Integrand& term = terms_[task];
    set.rows = term.test->values.size;
    set.columns = term.trial ? term.trial->values.size : 1;
    set.test_dofs.resize(cell_count * set.rows);
    if (term.trial) set.trial_dofs.resize(cell_count * set.columns);
    set.real.resize(cell_count * set.rows * set.columns);
    if (!term.coefficient.is_real()) set.imag.resize(set.real.size());
  }

  void load(std::span<const Index> cells) {
    // The cells are in the order of their unknowns, and their nodes lie anywhere in memory.
    const Mesh& mesh = batch_.mesh();
    for (const Index cell : cells) {
      for (const Index node : mesh.blocks[batch_.block()].nodes_of(cell)) __builtin_prefetch(&mesh.nodes[node]);
    }
    batch_.load(cells);
    ones_.resize(batch_.size(), 1.0);
    for (const auto& basis : bases_) {
      std::visit([](auto& functions) { functions.load(); }, basis->functions);
      basis->refresh();
      basis->active = active_components(basis->values, points_);
    }
  }

  /// Adds a task's matrices in the loaded cells, which are those of `set` from `first` on.
  void integrate(std::size_t task, std::size_t first, CellMatrices& set, bool with_blas) {
    Integrand& term = terms_[task];
    const std::size_t count = batch_.cells().size();
    std::ranges::copy(term.test->dofs, slice_of(set.test_dofs, first, count, set.rows).begin());
    if (term.trial) {
      std::ranges::copy(term.trial->dofs, slice_of(set.trial_dofs, first, count, set.columns).begin());
    }
    const std::span<const double> measures = at_point_ ? ones_ : batch_.measures();
    const auto entries = term.coefficient.evaluate(measures, term.test->active, term.trial ? term.trial->active : 1U);
    if (entries.empty()) return;
    const std::size_t size = static_cast<std::size_t>(set.rows) * set.columns;
    const auto real = slice_of(set.real, first, count, size);
    const auto imag = term.coefficient.is_real() ? std::span<double>() : slice_of(set.imag, first, count, size);
    if (with_blas && term.is_large()) {
      large_kernel_.integrate(term.test->values, term.trial->values, entries, points_, real, imag);
    } else {
      kernel_.integrate(term.test->values, term.trial ? term.trial->values : BasisTable{ones_}, entries, points_, real,
                        imag);
    }
    for (const auto values : {real, imag}) {
      const auto bad = std::ranges::find_if_not(values, [](double value) { return std::isfinite(value); });
      if (bad == values.end()) continue;
      const CellRef cell{batch_.block(), batch_.cells()[(bad - values.begin()) / size]};
      throw Error(term.term->left->position, "this term is not finite in " + describe_cell(batch_.mesh(), cell) +
                                                 ": look for a division by zero, or a root of a negative number");
    }
  }

 private:
  struct Basis {
    FieldRef field;
    const Group* traced;  ///< that of the Trace around it, if any
    std::variant<LocalBasis, TracedBasis> functions;
    BasisTable values;
    std::span<const Index> dofs;
    unsigned active = 0;

    void refresh() {
      values = std::visit([](auto& f) { return BasisTable{f.values(), f.size(), f.components()}; }, functions);
      dofs = std::visit([](auto& f) { return f.dofs(); }, functions);
    }
  };
  struct Integrand {
    const Term* term;
    const Basis* test;
    const Basis* trial;
    TermCoefficient coefficient;

    [[nodiscard]] bool is_large() const { return trial && LargeCellKernel::suits(test->values, trial->values); }
  };

  const Basis& basis_for(const AssemblyContext& context, const Task& task, FieldRef field, const Group* traced) {
    for (const auto& basis : bases_) {
      if (basis->field == field && basis->traced == traced) return *basis;
    }
    const State& state = context.state;
    const Quantity& quantity = task.formulation->quantities[field.quantity];
    const int components = field_components(state.problem.spaces[quantity.space], field.op, task.term->position);
    const auto functions = [&]() -> decltype(Basis::functions) {
      if (!traced) return LocalBasis(context.dofs(), quantity, field.op, batch_);
      return TracedBasis(context.dofs(), quantity, field.op, components, batch_,
                         {*traced, state.mesh, state.topology, task.term->left->position});
    };
    bases_.push_back(std::make_unique<Basis>(Basis{field, traced, functions()}));
    bases_.back()->refresh();
    return *bases_.back();
  }

  CellBatch batch_;
  int points_;
  bool at_point_;  ///< the weight is 1, with no measure
  std::vector<std::unique_ptr<Basis>> bases_;
  std::vector<Integrand> terms_;
  std::vector<double> ones_;  ///< stands for the trial function of a source
  CellKernel kernel_;
  LargeCellKernel large_kernel_;
};

/// The matrices of some cells, on their way into the sums. Tasks with one sum and the same unknowns share theirs.
class CellPass::Chunk {
 public:
  Chunk(std::span<const Task* const> tasks, std::span<PartSum* const> sums) {
    for (std::size_t t = 0; t < tasks.size(); ++t) {
      std::size_t twin = 0;
      while (sums[twin] != sums[t] || !same_unknowns(*tasks[twin], *tasks[t])) ++twin;
      if (twin < t) {
        places_.push_back(places_[twin]);
        continue;
      }
      const std::size_t target = std::ranges::find(targets_, sums[t], &Target::sum) - targets_.begin();
      if (target == targets_.size()) targets_.push_back({sums[t], {}});
      places_.emplace_back(target, targets_[target].sets.size());
      targets_[target].sets.emplace_back();
    }
  }

  CellMatrices& matrices_of(std::size_t task) { return targets_[places_[task].first].sets[places_[task].second]; }

  /// Returns the number of entries.
  std::size_t resize(const Worker& worker, std::size_t cell_count) {
    for (std::size_t t = 0; t < places_.size(); ++t) worker.make_room(t, cell_count, matrices_of(t));
    std::size_t entries = 0;
    for (const Target& target : targets_) {
      for (const CellMatrices& set : target.sets) entries += set.real.size() + set.imag.size();
    }
    return entries;
  }

  void clear(std::size_t first, std::size_t count) {
    for (Target& target : targets_) {
      for (CellMatrices& set : target.sets) {
        const std::size_t size = static_cast<std::size_t>(set.rows) * set.columns;
        std::ranges::fill(slice_of(set.real, first, count, size), 0.0);
        std::ranges::fill(slice_of(set.imag, first, count, size), 0.0);
      }
    }
  }

  void add_up() const {
    for (const Target& target : targets_) {
      if (target.sum) target.sum->add(target.sets);
    }
  }

 private:
  struct Target {
    PartSum* sum;
    std::vector<CellMatrices> sets;
  };

  std::vector<Target> targets_;
  std::vector<std::pair<std::size_t, std::size_t>> places_;  ///< [task], its target and its set there
};

CellPass::CellPass(const AssemblyContext& context, std::vector<const Task*> tasks)
    : context_(context), tasks_(std::move(tasks)) {
  RESONA_ASSERT(!tasks_.empty());
  RESONA_ASSERT(std::ranges::all_of(
      tasks_, [&](const Task* task) { return task == tasks_.front() || can_share(*tasks_.front(), *task); }));
  workers_.push_back(std::make_unique<Worker>(context_, tasks_));
}

CellPass::~CellPass() = default;

bool CellPass::can_share(const Task& a, const Task& b) {
  return a.block == b.block && a.formulation == b.formulation && a.term->jacobian == b.term->jacobian &&
         a.term->integration == b.term->integration && a.cells == b.cells && a.term->point == b.term->point;
}

const Dependence& CellPass::dependence(std::size_t task) const {
  return workers_.front()->dependence(task);
}

void CellPass::run(std::span<PartSum* const> sums) {
  RESONA_ASSERT(sums.size() == tasks_.size());
  std::span<const Index> all_cells = tasks_.front()->cells;
  const Worker& first_worker = *workers_.front();
  const std::size_t batch_size = first_worker.batch_size();
  const auto batches_in = [&](std::span<const Index> cells) { return (cells.size() + batch_size - 1) / batch_size; };

  const std::size_t for_a_thread =
      first_worker.point_count() > points_per_batch ? large_cells_per_thread : batches_per_thread;
  auto threads =
      static_cast<int>(std::clamp<std::size_t>(batches_in(all_cells) / for_a_thread, 1, context_.team.size()));
  std::vector<Index> in_mesh_order;
  if (first_worker.has_effects()) {
    threads = 1;
    in_mesh_order.assign(all_cells.begin(), all_cells.end());
    std::ranges::sort(in_mesh_order);
    all_cells = in_mesh_order;
  }
  const int blas_callers = first_worker.has_large_cells() ? reserve_blas_callers(threads) : 0;
  if (blas_callers > 0) threads = blas_callers;
  while (workers_.size() < threads) workers_.push_back(std::make_unique<Worker>(context_, tasks_));

  Chunk chunk(tasks_, sums);
  const std::size_t entries = batch_size * chunk.resize(first_worker, 1);
  const std::size_t turn = std::max(entries_per_turn / entries,
                                    std::clamp<std::size_t>(most_entries_per_turn / entries, 1, batches_per_turn));
  const std::size_t chunk_size = threads * turn * batch_size;
  for (std::size_t start = 0; start < all_cells.size(); start += chunk_size) {
    const std::span<const Index> cells = all_cells.subspan(start, std::min(chunk_size, all_cells.size() - start));
    chunk.resize(first_worker, cells.size());
    const auto integrate_batch = [&](std::size_t batch, int w) {
      const std::size_t first = batch * batch_size, count = std::min(batch_size, cells.size() - first);
      chunk.clear(first, count);
      workers_[w]->load(cells.subspan(first, count));
      for (std::size_t t = 0; t < tasks_.size(); ++t) {
        workers_[w]->integrate(t, first, chunk.matrices_of(t), blas_callers > 0);
      }
    };
    context_.team.for_each(batches_in(cells), integrate_batch, threads);
    chunk.add_up();
  }
  context_.state.flush_warnings();
}

}  // namespace resona
