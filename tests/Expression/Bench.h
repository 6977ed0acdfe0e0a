#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "Interface/Formats/Msh/MshReader.h"
#include "Kernel/Field/Evaluator.h"
#include "Parser/Parser.h"

namespace resona {

/// The rectangle 2 x 1 as two triangles, regions 1 and 2, with its lower side as region 3.
inline constexpr std::string_view two_triangles =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 2 0 0\n3 2 1 0\n4 0 1 0\n$EndNodes\n"
    "$Elements\n3\n7 2 2 1 1 1 2 3\n8 2 2 2 2 1 3 4\n9 1 2 3 3 1 2\n$EndElements\n";

struct WarningList : Reporter {
  void warning(const Diagnostic& diagnostic) override { texts.push_back(diagnostic.message); }
  std::vector<std::string> texts;
};

/// One expression, with the functions that it uses, in a run with a real system (0) and a complex one (1).
struct Bench {
  explicit Bench(const std::string& text, const std::string& functions = "")
      : problem(parse_text("Function {\n" + functions + "\nit[] = " + text + ";\n}", "test.pro", {}, warnings, server)
                    .problem) {
    const auto is_it = [](const Function& function) { return function.name == "it"; };
    expression = std::find_if(problem.functions.begin(), problem.functions.end(), is_it)->elsewhere;
    state.systems.push_back({&real_system});
    state.systems.push_back({&complex_system});
  }

  /// The first component at points along the x axis, in one batch.
  std::vector<Complex> along_x(const std::vector<double>& xs, const Scope& scope = {}) {
    std::vector<Vec3> points(xs.size());
    for (std::size_t p = 0; p < xs.size(); ++p) points[p].x = xs[p];
    Evaluator evaluator = compile(scope);
    evaluator.evaluate(points);
    std::vector<Complex> values = evaluator.values(0).data;
    values.resize(xs.size());
    return values;
  }

  Evaluator compile(const Scope& scope = {}) { return {state, scope, std::vector<Request>{{expression}}}; }
  Value value(const Scope& scope = {}) { return evaluate(state, expression, scope); }
  Complex scalar(const Scope& scope = {}) { return value(scope).components[0]; }

  WarningList warnings;
  ParameterServer server;
  Problem problem;
  Expr expression;
  Mesh mesh = read_msh(two_triangles, "test.msh");
  Topology topology{mesh};
  SystemDefinition real_system{.name = "R"}, complex_system{.name = "C", .complex = true};
  State state{problem, mesh, topology, warnings};
};

/// Whether `action` throws an Error whose text holds `part`.
template <class Action>
testing::AssertionResult fails_with(Action action, const std::string& part) {
  try {
    action();
  } catch (const Error& error) {
    if (std::string(error.what()).find(part) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << error.what();
  }
  return testing::AssertionFailure() << "no error";
}

}  // namespace resona
