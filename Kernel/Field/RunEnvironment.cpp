#include "Kernel/Field/RunEnvironment.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <numbers>

#include "Kernel/Expression/Builtins.h"
#include "Kernel/Expression/Compiler.h"
#include "Kernel/Field/Memory.h"

namespace resona {
namespace {

using symbolic::Fact;
using symbolic::Probe;

std::optional<double> read_clock(const Clock& clock, std::string_view name) {
  if (name == "Time") return clock.time;
  if (name == "TimeImag") return clock.time_imag;
  if (name == "DTime") return clock.time_increment;
  if (name == "TimeStep") return clock.step;
  if (name == "Theta") return clock.theta;
  if (name == "Breakpoint") return clock.breakpoint;
  if (name == "Iteration") return clock.iteration;
  if (name == "Residual") return clock.residual;
  if (name == "ResidualN") return clock.residual_n;
  if (name == "RelaxFac") return clock.relaxation_factor;
  if (name == "KSPIterations") return clock.linear_iterations;
  if (name == "KSPResidual") return clock.linear_residual;
  if (name == "KSPSystemSize") return clock.linear_size;
  return {};
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

}  // namespace

std::optional<std::size_t> RunEnvironment::solution_index(std::size_t system, const Context& context) const {
  const SystemState& owner = state_.systems[system];
  if (owner.solutions.empty()) return {};
  const std::size_t index = std::min(context.solution.value_or(owner.current), owner.solutions.size() - 1);
  // As in GetDP, a step that does not exist is replaced by the current one.
  return context.steps_back <= static_cast<std::int64_t>(index) ? index - context.steps_back : index;
}

const Solution* RunEnvironment::solution_of(std::optional<std::size_t> system, const Context& context) const {
  const std::optional<std::size_t> index = system ? solution_index(*system, context) : std::nullopt;
  return index ? &state_.systems[*system].solutions[*index] : nullptr;
}

bool RunEnvironment::is_complex(std::size_t system, const Context& context) const {
  const Solution* solution = solution_of(system, context);
  return state_.systems[system].definition->complex || (solution != nullptr && solution->is_mode);
}

symbolic::Context RunEnvironment::initial_context(std::optional<std::size_t> solution) const {
  Context context{true, scope_.region, scope_.system, solution};
  if (batch_ != nullptr) context.region = state_.mesh.blocks[batch_->block()].region;
  if (scope_.system && !scope_.complex) context.complex = is_complex(*scope_.system, context);
  return context;
}

Clock RunEnvironment::clock_at(const Context& context) const {
  Clock clock = state_.clock;
  Context now = context;
  now.steps_back = 0;
  const Solution* solution = solution_of(context.system, context);
  if (solution == nullptr) {
    clock.time -= static_cast<double>(context.steps_back) * clock.time_increment;
    clock.step -= static_cast<int>(context.steps_back);
  } else if (context.solution || solution != solution_of(context.system, now)) {
    clock.time = solution->time;
    clock.time_imag = solution->time_imag;
    clock.step = solution->step;
    clock.has_eigenvalue = clock.has_eigenvalue || solution->is_mode;
  }
  return clock;
}

std::optional<Complex> RunEnvironment::derivative_factor(const Site& site) {
  if (!site.context.complex || !site.context.system) return {};
  site.dependence.frequency = true;
  const std::optional<double> frequency = state_.systems[*site.context.system].frequency;
  const Solution* solution = solution_of(site.context.system, site.context);
  if (solution != nullptr && solution->is_mode && (site.context.solution || !frequency)) {
    site.dependence.time = true;
    return Complex(-solution->time_imag, solution->time);
  }
  if (!frequency) return {};
  return Complex(0, 2 * std::numbers::pi * *frequency);
}

std::span<const double> RunEnvironment::derivative_weights(const Context& context) {
  if (context.steps_back > 0 || clock_at(context).step != state_.clock.step) return {};
  return state_.clock.derivative_weights;
}

void RunEnvironment::rebind(const CellBatch& batch) {
  batch_ = &batch;
  bases_.clear();
}

void RunEnvironment::begin_run(std::span<const Vec3> positions, std::span<const Index> nodes) {
  positions_ = batch_ != nullptr && positions.empty() ? batch_->positions() : positions;
  nodes_ = nodes;
  ++run_;
}

void RunEnvironment::warn(const SourcePosition& position, const std::string& text) {
  warn_once(state_, position, text);
}

void RunEnvironment::print(const std::string& line) {
  if (!scope_.rehearsal) state_.reporter.info(line);
}

double RunEnvironment::random() {
  if (scope_.rehearsal) return 1;
  const std::scoped_lock lock(state_.memory->mutex);
  return std::uniform_real_distribution()(state_.memory->random);
}

std::string RunEnvironment::describe_region(int region) const {
  for (const Group& group : state_.problem.groups) {
    if (group.kind == GroupKind::Region && group.regions.tags == std::vector{region}) {
      return fmt::format("{} ({})", region, group.name);
    }
  }
  for (const RegionName& named : state_.mesh.region_names) {
    if (named.region == region) return fmt::format("{} ({})", region, named.name);
  }
  return std::to_string(region);
}

std::optional<symbolic::Symbol> RunEnvironment::current_value(const Site& site, const std::string& name) {
  const std::string_view main_name = main_name_of_current_value(name);
  for (const auto& [given, value] : scope_.variables) {
    if (given == name || (!main_name.empty() && main_name_of_current_value(given) == main_name)) {
      site.dependence.variables = true;
      return fit_arithmetic(site, *this, Symbol(site.graph, value));
    }
  }
  if ((name == "Lambda" || name == "Omega") && !state_.variables.contains(name) && !scope_.rehearsal) {
    if (const std::optional<Complex> omega = omega_at(site)) {
      return fit_arithmetic(site, *this, site.graph.constant(name == "Omega" ? *omega : Complex(0, 1) * *omega));
    }
    warn(site.position, fmt::format("${} stands for the eigenvalue only in a Factor, in an Eig term without Order, "
                                    "Rational or Factor, and in the post-processing of a mode, "
                                    "and here there is no Frequency either",
                                    name));
  }
  if (main_name.empty()) return {};
  if (const std::size_t axis = std::string_view("XYZ").find(main_name); axis != std::string_view::npos) {
    return probe(site, Probe::Position)[static_cast<int>(axis)];
  }
  if (main_name == "QuadraturePointIndex") return probe(site, Probe::PointIndex);
  const Clock clock = clock_at(site.context);
  const std::optional<double> value = read_clock(clock, main_name);
  if (!value) return {};
  if (name.starts_with("Eigenvalue") && !clock.has_eigenvalue && clock.time == 0 && !scope_.rehearsal) {
    warn(site.position, fmt::format("${} is 0 here, since no mode has been found yet. A term depends on the "
                                    "eigenvalue through a Factor, in $Omega",
                                    name));
  }
  site.dependence.time = true;
  if (!scope_.rehearsal) return site.graph.constant(*value);
  // The run may never see this value: as a constant it would choose branches, and fail below the start of a table.
  const auto at_point = [number = *value](auto, auto out) { out[0] = number; };
  return site.graph.add(
      {.kind = symbolic::Task::Kind::Reading, .key = name, .result_count = 1, .at_point = at_point})[0];
}

std::optional<Value> RunEnvironment::variable(const std::string& name) {
  const auto found = state_.variables.find(name);
  return found == state_.variables.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Shape> RunEnvironment::shape_of_family(const std::string& prefix) {
  // An index starts with a minus sign or a digit, which sort before the letters of any longer name.
  const auto first = state_.variables.lower_bound(prefix);
  if (first == state_.variables.end() || first->first >= prefix + ':') return {};
  return first->second.shape;
}

void RunEnvironment::set_variable(const std::string& name, const Value& value) {
  if (scope_.rehearsal) return;
  const std::scoped_lock lock(state_.memory->mutex);
  state_.variables.insert_or_assign(name, value);
  if (batch_ != nullptr && first_assigned_.try_emplace(name, value).first->second.components != value.components) {
    state_.memory->left_by_cells.insert_or_assign(name, value);
  }
}

void RunEnvironment::warn_if_left_by_cells(const std::string& name, const SourcePosition& position) {
  const auto left = state_.memory->left_by_cells.find(name);
  if (batch_ == nullptr || left == state_.memory->left_by_cells.end()) return;
  if (variable(name).value_or(Value()).components != left->second.components) return;
  warn(position, "another expression gave this a value at each point, but only its last is read here; use a function");
}

void RunEnvironment::warn_if_left_by_steps(const std::string& name, const SourcePosition& position,
                                           std::size_t solution) {
  const auto left = state_.memory->left_by_steps.find(name);
  if (left == state_.memory->left_by_steps.end()) return;
  const auto& [stored_at, value] = left->second;
  if (stored_at == solution || variable(name).value_or(Value()).components != value.components) return;
  warn(position, fmt::format("{}{} has the value that was stored for the last mode or step, and here it serves the "
                             "others too; for each its own, repeat the prints in a For loop with TimeStep{{k}}",
                             name.starts_with('#') ? "" : "$", name));
}

std::optional<double> RunEnvironment::parameter(const std::string& name) {
  const std::scoped_lock lock(state_.memory->mutex);
  const std::optional<Parameter> found = state_.server != nullptr ? state_.server->find(name, false) : std::nullopt;
  if (!found || found->numbers.empty()) return {};
  return found->numbers.front();
}

void RunEnvironment::set_parameter(const std::string& name, double value, bool append) {
  if (state_.server == nullptr || scope_.rehearsal) return;
  Parameter sent = state_.server->find(name, false).value_or(Parameter{.name = name});
  sent.numbers = {value};
  if (append) {
    state_.server->append(sent);
  } else {
    state_.server->set(sent);
  }
}

std::span<const double> RunEnvironment::table_entry(const std::string& name, std::int64_t key) {
  const auto table = state_.tables.find(name);
  if (table == state_.tables.end()) return {};
  const auto entry = table->second.find(key);
  return entry == table->second.end() ? std::span<const double>() : entry->second;
}

double RunEnvironment::fact(const Site& site, Fact what, std::span<const double> regions) {
  const auto is_listed = [&](int region) { return std::find(regions.begin(), regions.end(), region) != regions.end(); };
  (what <= Fact::NodeCount ? site.dependence.position : site.dependence.variables) = true;
  double sum = 0;
  switch (what) {
    case Fact::RegionMeasure: {
      if (regions.empty() && !site.context.region) {
        throw Error(site.position, "there is no current region here; list the regions, as in SurfaceArea[]{1, 2}");
      }
      if (regions.empty()) return region_measure(state_, *site.context.region);
      std::set<int> listed;
      for (const CellBlock& block : state_.mesh.blocks) {
        if (is_listed(block.region) && listed.insert(block.region).second) sum += region_measure(state_, block.region);
      }
      return sum;
    }
    case Fact::CellCount:
      for (const CellBlock& block : state_.mesh.blocks)
        sum += regions.empty() || is_listed(block.region) ? block.size() : 0;
      return sum;
    case Fact::NodeCount:
      return static_cast<double>(state_.mesh.nodes.size());
    case Fact::Rank:
      return state_.rank;
    case Fact::CpuTime:
      return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
    case Fact::WallClockTime:
      return std::chrono::duration<double>(std::chrono::steady_clock::now() - state_.memory->start).count();
    case Fact::Memory:
      return peak_megabytes();
  }
  return sum;
}

}  // namespace resona
