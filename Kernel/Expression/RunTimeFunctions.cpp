#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "Kernel/Expression/BuiltinTable.h"

namespace resona::symbolic {
namespace {

using std::numbers::pi;

double time_of(const Call& call) {
  call.site.dependence.time = true;
  return call.environment().time(call.site.context);
}

Symbol cosine_wave(const Call& call) {
  const double omega = call.parameters()[0], phase = call.parameters()[1];
  if (call.site.context.complex) return call.number({std::cos(phase), std::sin(phase)});
  return call.number(std::cos(omega * time_of(call) + phase));
}

Symbol sine_wave(const Call& call) {
  const double omega = call.parameters()[0], phase = call.parameters()[1];
  if (call.site.context.complex) return call.number({std::sin(phase), -std::cos(phase)});
  return call.number(std::sin(omega * time_of(call) + phase));
}

Symbol harmonics(const Call& call) {
  constexpr double same_frequency = 1e-10;
  if (call.operands.size() != 2 * call.parameters().size()) throw call.error("takes two parts for each frequency");
  const auto is_alike = [&](const Symbol& part) { return part.shape() == call[0].shape(); };
  if (!std::all_of(call.operands.begin(), call.operands.end(), is_alike)) throw call.error("takes parts of one shape");
  const bool complex = call.site.context.complex;
  const double system_omega = complex ? call.environment().derivative_factor(call.site).value_or(0).imag() : 0;
  Symbol sum(call.site.graph, Value{call[0].shape()});
  for (std::size_t k = 0; k < call.parameters().size(); ++k) {
    const double omega = 2 * pi * call.parameters()[k];
    if (complex && std::abs(omega - system_omega) > same_frequency * system_omega) continue;
    sum = sum + Symbol::generate(sum.shape(), [&](int c) {
            const Scalar phasor = compose(call[2 * k][c], call[2 * k + 1][c]);
            return complex ? phasor : real(std::polar(1.0, omega * time_of(call)) * phasor);
          });
  }
  return sum;
}

std::string indexed_name(std::string name, std::span<const Complex> indices) {
  for (const Complex index : indices) name += fmt::format("_{:.15g}", index.real());
  return name;
}

/// The variable that the operands from `first` on index, unless they vary.
std::optional<std::string> fixed_name(const Call& call, std::size_t first) {
  std::vector<Complex> indices;
  for (std::size_t k = first; k < call.operands.size(); ++k) {
    if (!call[k].is_constant()) return {};
    indices.push_back(*call.scalar(k).constant());
  }
  return indexed_name(call.source.text, indices);
}

Symbol read_indexed(const Call& call, std::size_t first, std::optional<Shape> shape) {
  if (const std::optional<std::string> name = fixed_name(call, first)) {
    return call.compiler.read_variable(call.site, *name);
  }
  Environment& environment = call.environment();
  call.site.dependence.variables = true;
  if (!shape) shape = environment.shape_of_family(call.source.text + "_");
  if (!shape && environment.is_rehearsal()) return Symbol::unknown(call.site.graph);
  Task task{.kind = Task::Kind::Carried,
            .result_count = component_count(shape.value_or(Shape::Scalar)),
            .real = !call.site.context.complex};
  for (std::size_t k = first; k < call.operands.size(); ++k) task.operands.push_back(call.scalar(k));
  task.at_point = [&environment, &family = call.source.text, position = call.site.position](auto in, auto out) {
    const std::string name = indexed_name(family, in);
    const std::optional<Value> value = environment.variable(name);
    if (!value)
      return environment.warn(position, fmt::format("some of ${}_... have no value yet; 0 is assumed", family));
    if (component_count(value->shape) != std::ssize(out)) {
      throw Error(position, fmt::format("${} is a {}, unlike others of its name", name, name_of(value->shape)));
    }
    std::copy_n(value->components.begin(), out.size(), out.begin());
  };
  return call.site.graph.add(std::move(task));
}

Symbol write_indexed(const Call& call, const Symbol& value) {
  if (const std::optional<std::string> name = fixed_name(call, 1)) {
    call.compiler.assign_variable(*name, value);
    return value;
  }
  Task task{.kind = Task::Kind::Effect, .operands = value.components()};
  for (std::size_t k = 1; k < call.operands.size(); ++k) task.operands.push_back(call.scalar(k));
  task.at_point = [&environment = call.environment(), &family = call.source.text, shape = value.shape()](auto in,
                                                                                                         auto) {
    Value stored{shape};
    std::copy_n(in.begin(), component_count(shape), stored.components.begin());
    environment.set_variable(indexed_name(family, in.subspan(component_count(shape))), stored);
  };
  call.site.graph.add(std::move(task));
  return value;
}

Symbol accumulate(const Call& call) {
  const Symbol before = read_indexed(call, 1, call[0].shape());
  if (!before.is_known()) return before;
  return write_indexed(call, apply_operator(expr::Operator::Add, before, call[0], false, call.site.position));
}

Symbol get_parameter(const Call& call) {
  call.site.dependence.variables = true;
  if (const std::optional<double> value = call.environment().parameter(call.source.text)) return call.number(*value);
  return call.operands.empty() ? call.number(0) : call.scalar(0);
}

template <bool append>
Symbol set_parameter(const Call& call) {
  const auto at_point = [&environment = call.environment(), &name = call.source.text](auto in, auto) {
    environment.set_parameter(name, in[0].real(), append);
  };
  call.site.graph.add({.kind = Task::Kind::Effect, .operands = {call.scalar(0)}, .at_point = at_point});
  return call[0];
}

Symbol print(const Call& call) {
  const auto at_point = [&environment = call.environment(), real = call[0].is_real()](auto in, auto) {
    std::string line;
    for (const Complex z : in) {
      line += fmt::format("{}{:.16g}", line.empty() ? "" : ", ", z.real());
      if (!real) line += fmt::format(" {} {:.16g}i", z.imag() < 0 ? '-' : '+', std::abs(z.imag()));
    }
    environment.print(in.size() == 1 ? line : "(" + line + ")");
  };
  call.site.graph.add({.kind = Task::Kind::Effect, .operands = call[0].components(), .at_point = at_point});
  return call[0];
}

Symbol random(const Call& call) {
  const auto draw = [&environment = call.environment()](auto, auto out) { out[0] = environment.random(); };
  return call.scalar(0) * call.site.graph.add({.kind = Task::Kind::Effect, .result_count = 1, .at_point = draw})[0];
}

template <Fact what>
Symbol process_fact(const Call& call) {
  return call.number(call.environment().fact(call.site, what, {}));
}

// clang-format off
constexpr Builtin runtime_table[] = {
  {"Cos_wt_p F_Cos_wt_p", "", "nn", "[]{w, p}", "cos(w t + p) in a real system, and its phasor in a complex one.",
   cosine_wave},
  {"Sin_wt_p F_Sin_wt_p", "", "nn", "[]{w, p}", "The same for sin(w t + p).", sine_wave},
  {"Complex_MH", "aa*", "n*", "[a1, b1, ...]{f1, ...}",
   "The signal with the phasors a + i b at the frequencies f. In a complex system, the phasor at its frequency.",
   harmonics},
  {"GetVariable", "|r*", "\"", "[i, j, ...]{$name}", "The variable `$name_i_j`.",
   [](const Call& c) { return read_indexed(c, 0, {}); }},
  {"SetVariable", "a|r*", "\"", "[a, i, j, ...]{$name}", "a, which it also assigns to that variable.",
   [](const Call& c) { return write_indexed(c, c[0]); }},
  {"SetCumulativeVariable", "a|r*", "\"", "[a, i, j, ...]{$name}", "That variable, after a is added to it.", accumulate},
  {"GetNumberRunTime", "|s", "\"", "[default]{\"name\"}", "A ONELAB parameter, or else the default, or 0.",
   get_parameter},
  {"SetNumberRunTime", "r", "\"", "[x]{\"name\"}", "x, which it also sends to ONELAB.", set_parameter<false>},
  {"SetNumberRunTimeWithChoices", "r", "\"", "[x]{\"name\"}", "The same, and adds x to the parameter's choices.",
   set_parameter<true>},
  {"Printf MPI_Printf", "a", "", "[a]", "a, which it also prints.", print},
  {"Rand", "r", "", "[x]", "A pseudo-random number from 0 to x. Each run draws the same sequence.", random},
  {"GetCpuTime CpuTime", "", "", "[]", "The processor time so far, in seconds.", process_fact<Fact::CpuTime>},
  {"GetWallClockTime", "", "", "[]", "The time since the run began, in seconds.", process_fact<Fact::WallClockTime>},
  {"GetMemory Memory", "", "", "[]", "The most memory used so far, in megabytes.", process_fact<Fact::Memory>},
  {"GetRank", "", "", "[]", "The MPI rank.", process_fact<Fact::Rank>},
};
// clang-format on

}  // namespace

std::span<const Builtin> run_time_functions() {
  return runtime_table;
}

}  // namespace resona::symbolic
