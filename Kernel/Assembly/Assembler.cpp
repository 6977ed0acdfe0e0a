#include "Kernel/Assembly/Assembler.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "Kernel/Assembly/CellPass.h"
#include "Kernel/Assembly/GlobalTerms.h"
#include "Kernel/Assembly/PointTerms.h"
#include "Kernel/Assembly/SourceCurve.h"
#include "Kernel/Assembly/TaskDofs.h"
#include "Kernel/Assembly/TaskPieces.h"
#include "Kernel/Geometry/MethodChoice.h"
#include "Kernel/Space/TracedBasis.h"

namespace resona {
namespace {

/// The role of the equations of networks, which hold at each time step.
constexpr Role network_role{Role::Kind::NeverDt};

Role role_of(const Term& term) {
  using Kind = Role::Kind;
  switch (term.op) {
    case TermOperator::None:
      return {Kind::Power, 0};
    case TermOperator::NeverDt:
      return {Kind::NeverDt};
    case TermOperator::Dt:
    case TermOperator::DtDof:
      return {Kind::Power, 1};
    case TermOperator::DtDt:
    case TermOperator::DtDtDof:
      return {Kind::Power, 2};
    case TermOperator::JacNL:
      return {Kind::Jacobian, 0};
    case TermOperator::DtDofJacNL:
      return {Kind::Jacobian, 1};
    case TermOperator::Eig:
      break;
  }
  return term.order      ? Role{Kind::Power, *term.order}
         : term.rational ? Role{Kind::Rational, *term.rational}
                         : Role{Kind::Factor};
}

/// The integrals among `tasks`, in groups that one pass can serve.
std::vector<std::vector<const Task*>> group_into_passes(std::span<const Task* const> tasks) {
  std::map<Index, std::vector<std::vector<const Task*>>> by_block;
  for (const Task* task : tasks) {
    if (task->term->global) continue;
    auto& passes = by_block[task->block];
    const auto pass = std::ranges::find_if(passes, [&](const auto& p) { return CellPass::can_share(*p[0], *task); });
    (pass == passes.end() ? passes.emplace_back() : *pass).push_back(task);
  }
  std::vector<std::vector<const Task*>> all;
  for (auto& entry : by_block) std::ranges::move(entry.second, std::back_inserter(all));
  return all;
}

bool touches_mesh(const Group& group, const Mesh& mesh) {
  return std::ranges::any_of(mesh.blocks, [&](const CellBlock& block) { return touches(group, block); });
}

void warn_of_idle_term(const Term& term, const State& state) {
  if (term.global) return;
  if (touches_mesh(term.domain, state.mesh)) {
    state.reporter.warn(term.position,
                        "this term adds nothing: its cells are outside the Support of its quantities, or their Entity "
                        "has nothing there");
  } else if (term.op == TermOperator::Eig) {
    state.reporter.warn(term.position, "this Eig term adds nothing: its region has no cells in " + state.mesh.name);
  }
}

bool has_trial(const Task& task) {
  return task.term->trial.has_value();
}

}  // namespace

/// The two parts of a role, while they are being made.
struct Assembler::Sums {
  Sums(const Plan& plan, const AssemblyContext& context)
      : varying(plan.blank, plan.layout.get(), context.dofs(), context.team) {
    if (!plan.steady) steady.emplace(plan.blank, plan.layout.get(), context.dofs(), context.team);
  }

  /// A term that has become steady only later, as when a variable turns a branch off, stays with the varying ones.
  PartSum& sum_for(const Task& task, bool is_steady) {
    PartSum& sum = is_steady && steady ? *steady : varying;
    if (&sum == &varying) varying_tasks.insert(&task);
    if (has_trial(task)) sum.need_matrix();
    return sum;
  }

  std::optional<PartSum> steady;  ///< only the first time
  PartSum varying;
  std::set<const Task*> varying_tasks;
};

Assembler::Assembler(State& state, std::size_t system, WorkShare share)
    : context_{state, system, share.team}, share_(share) {}

void Assembler::forget() {
  planned_regions_.reset();
  plans_.clear();
}

/// A block has its task on every rank, even on one that has none of its cells, so that all ranks find the same faults
/// and make the same parts.
std::vector<Task> Assembler::tasks_of(const Formulation& formulation, const Term& term, const Regions& regions) const {
  const State& state = context_.state;
  std::vector<Task> tasks;
  if (term.global) {
    for (const int region : region_tags(term.domain.regions, state.mesh)) {
      if (regions.contains(region)) tasks.push_back({&formulation, &term, role_of(term), region});
    }
    return tasks;
  }
  const CellSet domain(term.domain, state.mesh, state.topology);
  std::vector<Index> blocks;
  for (Index b = 0; b < state.mesh.blocks.size(); ++b) {
    const auto lacks = [&](FieldRef f) {
      return context_.dofs().local_size(formulation.quantities[f.quantity], b) == 0;
    };
    if (!domain.touches(b)) continue;
    if (!lacks(term.test) && !(term.trial && lacks(*term.trial) && !group_of_traced_dof(term))) blocks.push_back(b);
  }
  std::optional<Location> place;
  if (term.point && !term.domain.regions.empty()) {
    place = locate_term(state, term, blocks);
    blocks = {place->cell.block};
  }
  for (const Index b : blocks) {
    const CellBlock& block = state.mesh.blocks[b];
    if (!regions.contains(block.region)) continue;
    std::vector<Index> cells = place ? std::vector{place->cell.cell} : domain.cells_of(b);
    if (cells.empty()) continue;
    std::erase_if(cells, [&](Index cell) {
      const std::size_t number = block.first_cell + cell;
      return (number < share_.cell_ranks.size() ? share_.cell_ranks[number] : 0) != share_.rank;
    });
    tasks.push_back({&formulation, &term, role_of(term), block.region, b, std::move(cells)});
    if (place) tasks.back().reference_point = place->reference_point;
  }
  return tasks;
}

bool Assembler::is_shared() const {
  return std::ranges::any_of(share_.cell_ranks, [](int rank) { return rank > 0; });
}

void Assembler::check(bool with_values) const {
  State& state = context_.state;
  std::set<std::pair<Index, const JacobianKind*>> seen;
  std::set<std::size_t> weak;
  for (const std::size_t f : state.systems[context_.system].definition->formulations) {
    const Formulation& formulation = state.problem.formulations[f];
    for (const Term& term : formulation.terms) {
      check_linear(state.problem, term);
      const std::vector<Task> tasks = tasks_of(formulation, term, Regions{true});
      if (tasks.empty()) warn_of_idle_term(term, state);
      for (const Task& task : tasks) {
        if (term.global) continue;
        const TermMethods methods = methods_of(state.problem, formulation, term);
        const CellBlock& block = state.mesh.blocks[task.block];
        if (const JacobianKind* kind = methods.jacobian_in(block); kind && seen.emplace(task.block, kind).second) {
          if (const auto warning = projection_warning(state.mesh, task.block, *kind)) state.reporter.warning(*warning);
        }
        if (const auto warning = weak_rule_warning(methods, block);
            warning && !term.point && weak.insert(*term.integration).second) {
          state.reporter.warning(*warning);
        }
        AssemblyContext trial = context_;
        trial.rehearsal = true;
        CellPass pass(trial, {&task});
        if (const Dependence& uses = pass.dependence(0); uses.effects && uses.variables && is_shared()) {
          state.reporter.warn(term.position,
                              "under MPI, what this term assigns to a variable comes from the cells of "
                              "one rank alone; a PostOperation sums over all of them");
        }
        if (with_values && pass.is_steady(0)) pass.run(std::array<PartSum*, 1>{});
      }
    }
  }
}

void Assembler::make_plans(const Regions& regions) {
  forget();
  State& state = context_.state;
  std::map<std::uint64_t, int> factors;
  bool lasting = true;
  const auto add = [&](TaskPiece& piece) {
    Task& task = piece.task;
    if (task.role.kind == Role::Kind::Factor) {
      task.role.index = factors.try_emplace(piece.factor.fingerprint, factors.size()).first->second;
    }
    Plan& plan = plans_[task.role];
    if (!plan.blank.term) plan.blank = {task.role, task.term, piece.factor};
    if (splitting_ == Splitting::Eigenvalue && piece.factor.as_written)
      plan.blank.checks.push_back(piece.factor.as_written);
    plan.is_wave = piece.is_wave;
    plan.tasks.push_back(std::move(task));
  };
  for (const std::size_t f : state.systems[context_.system].definition->formulations) {
    const Formulation& formulation = state.problem.formulations[f];
    if (!formulation.global_equations.empty()) plans_[network_role].blank.role = network_role;
    for (const Term& term : formulation.terms) {
      for (Task& task : tasks_of(formulation, term, regions)) {
        TaskPieces split = split_task(context_, std::move(task), splitting_);
        lasting = lasting && split.lasting;
        for (TaskPiece& piece : split.pieces) add(piece);
      }
    }
  }
  std::vector<Task*> tasks;
  for (auto& entry : plans_) {
    for (Task& task : entry.second.tasks) tasks.push_back(&task);
  }
  order_cells(context_.dofs(), tasks);
  if (lasting) planned_regions_ = regions;
}

std::vector<CellMatrices> Assembler::networks() const {
  std::vector<CellMatrices> rows;
  for (const std::size_t f : context_.state.systems[context_.system].definition->formulations) {
    std::ranges::move(network_rows(context_.dofs(), context_.state.problem.formulations[f]), std::back_inserter(rows));
  }
  if (share_.rank != 0) rows.clear();
  return rows;
}

/// Roles with the same entries, such as a stiffness and a mass, share a layout.
void Assembler::lay_out(std::span<Plan* const> plans) const {
  TaskDofs task_dofs(context_);
  std::map<std::vector<const CellDofs*>, std::shared_ptr<const MatrixLayout>> layouts;
  std::vector<CellMatrices> rows;
  for (Plan* plan : plans) {
    const bool with_networks = plan->blank.role == network_role && !plan->steady;
    if (plan->layout || !(with_networks || std::ranges::any_of(plan->tasks, has_trial))) continue;
    std::set<const CellDofs*> distinct;
    for (const Task& task : plan->tasks) {
      if (has_trial(task) && (!task.term->global || share_.rank == 0)) distinct.insert(&task_dofs.of(task));
    }
    if (with_networks) {
      rows = networks();
      for (const CellDofs& row : rows) distinct.insert(&row);
    }
    const std::vector<const CellDofs*> sets(distinct.begin(), distinct.end());
    std::shared_ptr<const MatrixLayout>& layout = layouts[sets];
    if (!layout) {
      const auto made = std::make_shared<const MatrixLayout>(sets, context_.dofs(), context_.team);
      const auto twin = std::ranges::find_if(
          layouts, [&](const auto& other) { return other.second && *other.second->pattern == *made->pattern; });
      layout = twin == layouts.end() ? made : twin->second;
    }
    plan->layout = layout;
  }
}

void Assembler::add_up(std::span<const Task* const> tasks, std::map<Role, Sums>& sums) const {
  for (const std::vector<const Task*>& group : group_into_passes(tasks)) {
    CellPass pass(context_, group);
    std::vector<PartSum*> targets;
    targets.reserve(group.size());
    for (const Task* task : group)
      targets.push_back(&sums.at(task->role).sum_for(*task, pass.is_steady(targets.size())));
    pass.run(targets);
  }
  for (const Task* task : tasks) {
    if (!task->term->global) continue;
    const GlobalEntry entry = global_term(context_, *task);
    PartSum& sum = sums.at(task->role).sum_for(*task, entry.steady);
    if (share_.rank == 0) sum.add({&entry.matrix, 1});
  }
  if (const auto network = sums.find(network_role); network != sums.end()) {
    std::optional<PartSum>& sum = network->second.steady;
    if (!sum) return;
    sum->need_matrix();
    for (const CellMatrices& row : networks()) sum->add({&row, 1});
  }
}

std::shared_ptr<const Part> Assembler::interpolate(Plan& plan) const {
  constexpr std::size_t uses_of_a_sample = 3, most_samples = 120;
  if (!plan.is_wave || !plan.steady || expected_.empty()) return nullptr;
  std::optional<double>& frequency = context_.state.systems[context_.system].frequency;
  const double present = frequency.value();
  if (!plan.curve) {
    std::vector<const Task*> tasks;
    for (const Task& task : plan.tasks) tasks.push_back(&task);
    const auto assemble_at = [&](double sample) {
      frequency = sample;
      std::map<Role, Sums> sums;
      Sums& own = sums.try_emplace(plan.blank.role, plan, context_).first->second;
      add_up(tasks, sums);
      frequency = present;
      return own.varying.finish()->source;
    };
    const auto [lowest, highest] = std::ranges::minmax(expected_);
    plan.curve = std::make_shared<const SourceCurve>(
        lowest, highest, std::min(expected_.size() / uses_of_a_sample, most_samples), assemble_at);
  }
  std::optional<SourceCurve::Source> source = plan.curve->at(present);
  if (!source) return nullptr;
  const auto part = std::make_shared<Part>(plan.blank);
  part->source = std::move(*source);
  return part;
}

Parts Assembler::assemble(const Regions& regions, const std::function<bool(const Role&)>& wanted, Splitting splitting) {
  const Stage stage(context_.state.reporter, "assembly");
  if (std::exchange(splitting_, splitting) != splitting) forget();
  if (!planned_regions_ || planned_regions_->all != regions.all || planned_regions_->tags != regions.tags) {
    make_plans(regions);
  }
  std::vector<Plan*> plans;
  std::vector<const Task*> tasks;
  std::map<Role, std::shared_ptr<const Part>> ready;
  for (auto& [role, plan] : plans_) {
    if (!wanted(role)) continue;
    plans.push_back(&plan);
    if ((ready[role] = interpolate(plan))) continue;
    for (const Task& task : plan.tasks) tasks.push_back(&task);
  }
  lay_out(plans);
  std::map<Role, Sums> sums;
  for (const Plan* plan : plans) sums.try_emplace(plan->blank.role, *plan, context_);
  add_up(tasks, sums);

  Parts parts;
  for (Plan* plan : plans) {
    Sums& own = sums.at(plan->blank.role);
    if (own.steady) {
      plan->steady = own.steady->finish();
      std::vector<Task> varying;
      for (Task& task : plan->tasks) {
        if (own.varying_tasks.contains(&task)) varying.push_back(std::move(task));
      }
      plan->tasks = std::move(varying);
    }
    parts.push_back(plan->steady);
    const std::shared_ptr<const Part>& interpolated = ready.at(plan->blank.role);
    if (!plan->tasks.empty()) parts.push_back(interpolated ? interpolated : own.varying.finish());
    if (own.steady && plan->steady->has_matrix()) plan->layout.reset();  // the other terms may need fewer entries
  }
  return parts;
}

}  // namespace resona
