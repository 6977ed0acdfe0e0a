#include "Kernel/Expression/Builtins.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>

#include "Kernel/Expression/BuiltinTable.h"

namespace resona {
namespace {

using symbolic::Builtin;

struct Topic {
  std::string_view title;
  std::span<const Builtin> (*functions)();
};

constexpr Topic topics[] = {
    {"Functions of scalars", symbolic::math_functions},
    {"Bessel functions", symbolic::special_functions},
    {"Complex numbers, vectors and tensors", symbolic::algebra_functions},
    {"Interpolation and lists", symbolic::interpolation_functions},
    {"Geometry", symbolic::geometry_functions},
    {"Absorbing layers", symbolic::layer_functions},
    {"Sources and Green functions, within a quantity of Type Integral", symbolic::green_functions},
    {"Views", symbolic::view_functions},
    {"Time, variables and the process", symbolic::run_time_functions},
    {"Physics", symbolic::physics_functions},
    {"Spherical waves", symbolic::spherical_waves},
};

/// GetDP's functions that are out of scope.
struct Refusal {
  std::string_view subject, names;
};

constexpr Refusal refusals[] = {
    {"these Green functions", "ApproximateLaplace NSxGradHelmholtz SolidAngle DyadGreenHom CurlDyadGreenHom"},
    {"hysteresis models",
     "dhdb_Jiles dbdh_Jiles h_Jiles b_Jiles dhdb_Ducharne h_Ducharne nu_Ducharne Update_Cell_K Cell_EB b_EB hrev_EB "
     "Jrev_EB h_EB dbdh_EB dhdb_EB b_Vinch_K hr_Vinch_K Jr_Vinch_K h_Vinch_K dbdh_Vinch_K dhdb_Vinch_K"},
    {"multi-harmonic operators", "MHToTime MHTransform MHBilinear MHJacNL"},
    {"calls of other languages", "Python Octave"},
    {"exact solutions of scattering problems",
     "JFIE_ZPolAnalyticOnCyl RCS_ZPolAnalyticCyl JFIE_TransZPolAnalyticOnCyl JFIE_OnSphCutTheta RCS_SphTheta "
     "JFIE_OnSphCutPhi RCS_SphPhi CurrentPerfectlyConductingSphere ElectricFieldPerfectlyConductingSphereMwt "
     "ElectricFieldDielectricSphereMwt ExactOsrcSolutionPerfectlyConductingSphereMwt "
     "CurrentPerfectlyConductingSphereMwt AcousticFieldSoftSphere AcousticFieldSoftSphereABC DrAcousticFieldSoftSphere "
     "RCSSoftSphere AcousticFieldHardSphere RCSHardSphere AcousticFieldSoftCylinder AcousticFieldSoftCylinderABC "
     "DrAcousticFieldSoftCylinder RCSSoftCylinder AcousticFieldHardCylinder AcousticFieldHardCylinderABC "
     "DthetaAcousticFieldHardCylinder RCSHardCylinder ElastodynamicsCylinderCavity ElastodynamicsCylinderWall "
     "ElastodynamicsCylinderWallS ElastodynamicsCylinderWallOut ElastodynamicsCylinderWallsOut "
     "ElastoCylinderWallOutAbc ElastoCylinderWallsOutAbc ElastoCylinderWallOutAbc2 ElastoCylinderWallOutAbc2Pade "
     "ElastoCylinderWallsOutAbc2Pade CylinderPhase DiamondPhase"},
    {"operators on differential forms",
     "Hodge Sharp Flat InnerProduct WedgeProduct InteriorProduct TensorProduct PullBack PullBackMetric PushForward "
     "InvPullBack InvPushForward"},
    {"functions that assemble node by node",
     "AssDiag Felec dFxdux dFydux dFzdux dFxduy dFyduy dFzduy dFxduz dFyduz dFzduz dFxdv dFydv dFzdv dWedxdv dWedydv "
     "dWedzdv"},
    {"these special-purpose functions",
     "Lambda_CurrentSharingHom AnisotropicRhoPL AnisotropicDEDJTensorPL ProjectPointOnEllipse SquNormEdgeValues "
     "Distance ValueFromFile Order MaxOverTime FourierSteinmetz ChangeCurrentPosition"},
};

struct CurrentValue {
  std::string_view names, help;
  bool are_synonyms = true;
};

constexpr CurrentValue current_values[] = {
    {"X Y Z", "The coordinates of the point.", false},
    {"Time Eigenvalue EigenvalueReal ReOmega wr", "The time; in a mode, the real part of omega."},
    {"TimeImag EigenvalueImag ImOmega wi", "In a mode, the imaginary part of omega."},
    {"DTime", "The time increment."},
    {"TimeStep", "The number of the time step or of the mode, from 0."},
    {"Theta", "The parameter of the theta scheme."},
    {"Breakpoint", "The number of the breakpoint that an adaptive time loop has reached, or -1."},
    {"Iteration Iter NLIteration", "The number of the iteration in a non-linear loop."},
    {"Residual NLResidual", "The residual of a non-linear loop."},
    {"ResidualN", "The residual of `IterativeLoopN`."},
    {"RelaxFac", "The relaxation factor of a non-linear loop."},
    {"KSPIterations KSPIts KSPIteration", "The number of iterations of the last linear solve."},
    {"KSPResidual", "Its residual."},
    {"KSPSystemSize", "Its number of unknowns."},
    {"QuadraturePointIndex QP", "The number of the point within its cell, from 0."},
};

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> list;
  while (!text.empty()) {
    list.push_back(text.substr(0, text.find(' ')));
    text.remove_prefix(std::min(text.size(), list.back().size() + 1));
  }
  return list;
}

/// A function that works, or else why it does not.
struct Entry {
  const Builtin* builtin = nullptr;
  std::string_view refused_subject;
};

const std::map<std::string_view, Entry>& entries() {
  static const std::map<std::string_view, Entry> by_name = [] {
    std::map<std::string_view, Entry> map;
    for (const Topic& topic : topics) {
      for (const Builtin& builtin : topic.functions()) {
        for (const std::string_view name : words(builtin.names)) map[name] = {&builtin};
      }
    }
    for (const Refusal& refusal : refusals) {
      for (const std::string_view name : words(refusal.names)) map[name] = {nullptr, refusal.subject};
    }
    return map;
  }();
  return by_name;
}

const Builtin* find(std::string_view name) {
  const auto entry = entries().find(name);
  return entry == entries().end() ? nullptr : entry->second.builtin;
}

std::string letters_of(std::string_view pattern) {
  std::string letters(pattern);
  std::erase_if(letters, [](char c) { return c == '|' || c == '*' || c == '"'; });
  return letters;
}

std::string count_fault(std::string_view name, std::string_view pattern, std::size_t count, std::string_view noun) {
  const std::size_t listed = letters_of(pattern).size(), least = std::min(pattern.find('|'), listed);
  const bool repeats = pattern.ends_with('*');
  if (count >= least && (repeats || count <= listed)) return {};
  const std::string wanted = repeats           ? fmt::format("at least {}", least)
                             : least == listed ? std::to_string(least)
                                               : fmt::format("{} to {}", least, listed);
  return fmt::format("{} takes {} {}{}, not {}", name, wanted, noun, wanted.ends_with('1') ? "" : "s", count);
}

std::string quoted_names(std::span<const std::string_view> names, std::string_view prefix = "") {
  std::string text;
  for (const std::string_view name : names) text += fmt::format("{}`{}{}`", text.empty() ? "" : ", ", prefix, name);
  return text;
}

}  // namespace

bool is_builtin(std::string_view name) {
  return entries().contains(name);
}

std::vector<std::string> builtin_names() {
  std::vector<std::string> names;
  for (const auto& [name, entry] : entries()) {
    if (entry.builtin != nullptr) names.emplace_back(name);
  }
  return names;
}

std::string builtin_arity_fault(std::string_view name, std::size_t operands, std::size_t parameters) {
  const Builtin* builtin = find(name);
  if (builtin == nullptr) return {};
  std::string fault = count_fault(name, builtin->operands, operands, "argument");
  if (fault.empty()) fault = count_fault(name, builtin->parameters, parameters, "parameter");
  return fault.empty() ? fault : fmt::format("{}: write {}{}", fault, name, builtin->usage);
}

std::optional<double> apply_real_builtin(std::string_view name, std::span<const double> operands) {
  const Builtin* builtin = find(name);
  const auto is_among = [&](std::span<const Builtin> list) {
    return std::any_of(list.begin(), list.end(), [&](const Builtin& other) { return &other == builtin; });
  };
  if (!is_among(symbolic::math_functions()) && !is_among(symbolic::special_functions())) return {};
  if (!builtin_arity_fault(name, operands.size(), 0).empty()) return {};
  if (name == "Sign" && operands[0] == 0) return 0;  // GetDP's constants differ from its expressions in this

  const Problem problem;
  symbolic::Graph graph;
  symbolic::Environment environment;
  symbolic::Compiler compiler(graph, problem, environment);
  ExprNode call{expr::BuiltinCall{std::string(name)}};
  for (const double operand : operands) call.operands.push_back(make_number(operand));
  return compiler.compile(std::make_shared<ExprNode>(std::move(call)), {.complex = false})[0].constant()->real();
}

std::string_view main_name_of_current_value(std::string_view name) {
  static const std::map<std::string_view, std::string_view> main_names = [] {
    std::map<std::string_view, std::string_view> map;
    for (const CurrentValue& value : current_values) {
      const std::vector<std::string_view> names = words(value.names);
      for (const std::string_view word : names) map[word] = value.are_synonyms ? names[0] : word;
    }
    return map;
  }();
  const auto found = main_names.find(name);
  return found == main_names.end() ? std::string_view() : found->second;
}

bool is_current_value(std::string_view name) {
  return !main_name_of_current_value(name).empty();
}

std::string function_reference() {
  std::string page =
      "# Built-in functions\n\n"
      "<!-- Made from the tables in Kernel/Expression: run test_expression with RESONA_UPDATE_DOCS=1. -->\n\n"
      "Arguments, in `[]`, are expressions. Parameters, in `{}`, are constants. A function that is defined for real\n"
      "numbers only takes the real part, and warns if the imaginary part is not zero. [Expressions](expressions.md)\n"
      "describes the operators.\n";
  for (const Topic& topic : topics) {
    page += fmt::format("\n## {}\n\n| Function | Value |\n|---|---|\n", topic.title);
    for (const Builtin& builtin : topic.functions()) {
      const std::vector<std::string_view> names = words(builtin.names);
      const std::string synonyms = names.size() > 1 ? " Also " + quoted_names(std::span(names).subspan(1)) + "." : "";
      page += fmt::format("| `{}{}` | {}{} |\n", names[0], builtin.usage, builtin.help, synonyms);
    }
  }
  page += "\n## Values that the solver sets\n\n| Name | Value |\n|---|---|\n";
  for (const CurrentValue& value : current_values) {
    page += fmt::format("| {} | {} |\n", quoted_names(words(value.names), "$"), value.help);
  }
  page += "| `$A`, `$B`, `$C` | In `OnGrid`, its parameters. |\n";
  page += "| `$Val0`, `$Val1`, ... | In `ChangeOfValues`, the components to start from. |\n";
  page +=
      "| `$Lambda`, `$Omega` | i omega and omega: the eigenvalue in a `Factor` or in an `Eig` term with no key, that "
      "of the mode in a post-processing, "
      "and the angular frequency in a harmonic system. |\n";
  page += "\n## Not supported\n\nA model may name these functions of GetDP. Using one is an error.\n\n";
  page += "| Kind | Functions |\n|---|---|\n";
  for (const Refusal& refusal : refusals) {
    page += fmt::format("| {} | {} |\n", refusal.subject, quoted_names(words(refusal.names)));
  }
  return page;
}

symbolic::Context symbolic::context_of_operands(const expr::BuiltinCall& call, Context context) {
  if (const Builtin* builtin = find(call.name); builtin != nullptr && builtin->enter != nullptr) {
    builtin->enter(call, context);
  }
  return context;
}

symbolic::Symbol symbolic::call_builtin(Call call) {
  const std::string& name = call.source.name;
  const Builtin* builtin = find(name);
  if (builtin == nullptr) {
    throw call.error(is_builtin(name)
                         ? fmt::format("is not supported: {} are out of scope", entries().at(name).refused_subject)
                         : "is not a built-in function");
  }
  if (std::string fault = builtin_arity_fault(name, call.operands.size(), call.parameters().size()); !fault.empty()) {
    throw Error(call.site.position, std::move(fault));
  }
  if (builtin->parameters == "\"" && call.source.text.empty()) {
    throw call.error(fmt::format("needs a name: write {}{}", name, builtin->usage));
  }
  const std::string letters = letters_of(builtin->operands);
  for (std::size_t k = 0; k < call.operands.size(); ++k) {
    Symbol& operand = call.operands[k];
    if (!operand.is_known()) return operand;
    const char letter = letters[std::min(k, letters.size() - 1)];
    const Shape wanted = letter == 'v' ? Shape::Vector : letter == 't' ? Shape::Tensor : Shape::Scalar;
    if (letter != 'a' && operand.shape() != wanted) {
      throw call.error(fmt::format("takes a {} as {}, not a {}", name_of(wanted),
                                   letters.size() == 1 ? "its argument" : fmt::format("argument {}", k + 1),
                                   name_of(operand.shape())));
    }
    if (letter == 'r' && !operand.is_real()) {
      operand = real_with_warning(call.site, call.environment(), operand[0],
                                  name + " takes real numbers, so the imaginary part is dropped");
    }
  }
  return fit_arithmetic(call.site, call.environment(), builtin->lower(call));
}

}  // namespace resona
