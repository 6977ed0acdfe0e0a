#include <gtest/gtest.h>

#include "Kernel/Base/Types.h"
#include "Parser/Transcript.h"

namespace resona {
namespace {

Problem with_model(const std::string& text) {
  return Transcript().parse("Include '../parts/model.pro';" + text).problem;
}

Problem with_terms(const std::string& terms) {
  return with_model("Formulation { { Append; Name F; Equation { " + terms + " } } }");
}

/// The tree in prefix form, such as "(* 2 (~ $1))" for 2 * -$1.
std::string shown(const Expr& node) {
  const auto number = [](auto value) { return testing::PrintToString(value); };
  std::string text = std::visit(
      Overloaded{
          [&](const expr::Number& n) { return number(n.value); },
          [](const expr::Apply& a) { return std::string(1, "~!+-*/%^x<[>]=______LR?"[static_cast<int>(a.op)]); },
          [&](const expr::BuiltinCall& c) { return c.name + (c.parameters.empty() ? c.text : number(c.parameters)); },
          [&](const expr::UserCall& c) { return "f" + number(c.function); },
          [&](const expr::Argument& a) { return "$" + number(a.index + 1); },
          [](const expr::Variable& v) { return "$" + v.name; }, [](const expr::Assign& a) { return a.name + ":="; },
          [](const expr::Cast& c) { return std::string(c.complex ? "complex" : "real"); },
          [](const auto&) { return std::string("other"); }},
      node->kind);
  if (node->operands.empty()) return text;
  for (const Expr& operand : node->operands) text += ' ' + shown(operand);
  return '(' + text + ')';
}

std::string bound(const std::string& expression) {
  const std::string before = "k = 3; l() = {4, 5}; Group { G = Region[{8, 7}]; } Function { g[] = 0; f[] = ";
  return shown(Transcript().parse(before + expression + "; }").problem.functions.back().elsewhere);
}

TEST(Expression, KeepsPrecedenceAndReplacesConstants) {
  EXPECT_EQ(bound("-$1^2 - k * l(1) + #l()"), "(+ (- (~ (^ $1 2)) (* 3 5)) 2)");
  EXPECT_EQ(bound("$1 /\\ $2 *^ Cross[$1, g[k]]"), "(x (x $1 $2) (x $1 (f0 3)))");
  EXPECT_EQ(bound("$X < 1 ? $a~{k} = 2 : <Complex>[1]"), "(? (< $X 1) (a_3:= 2) (complex 1))");
}

TEST(Expression, HasRegistersAndParameters) {
  EXPECT_EQ(bound("X[]#1 * #1 + #k"), "(+ (* (#1:= X) $#1) $#3)");
  EXPECT_EQ(bound("InterpolationLinear[$1]{ListAlt[l, l]}"), "(InterpolationLinear{ 4, 4, 5, 5 } $1)");
  EXPECT_EQ(bound("SurfaceArea[]{Region[G]}"), "SurfaceArea{ 7, 8 }");
}

TEST(Function, IsDeclaredBeforeItIsDefined) {
  const Problem problem = Transcript()
                              .parse(
                                  "Function { DefineFunction[f]; g[] = f[]; h[] = ***;"
                                  "f[#{1, 2}] = NbrRegions[]; f[All] = 7; }")
                              .problem;
  EXPECT_EQ(shown(problem.functions[1].elsewhere), "f0");
  EXPECT_EQ(shown(problem.functions[0].pieces.at(2)), "2");
  EXPECT_EQ(shown(problem.functions[0].elsewhere), "7");
  EXPECT_EQ(problem.functions[2].elsewhere, nullptr);
}

TEST(Objects, SeeConstantsAndGroupsAsTheyWereWhenWritten) {
  const Problem problem = with_model(R"(
    Constraint { { Name C; Case { For i In {1:2} v = 10 * i; { Region Wall; Value -v; } EndFor } } }
    Group { Wall += Region[11]; }  v = 0;)");
  const std::vector<ConstraintCase>& cases = problem.constraints[1].cases;
  EXPECT_EQ(shown(cases[0].value), "(~ 10)");
  EXPECT_EQ(shown(cases[1].value), "(~ 20)");
  EXPECT_EQ(cases[1].region.regions.tags, std::vector{10});
  EXPECT_EQ(problem.groups[1].regions.tags, (std::vector{10, 11}));
}

TEST(Objects, GroupsHaveClauses) {
  const Group group = with_model("Group { L = ElementsOf[Domain, OnPositiveSideOf {Wall} Not #3]; }").groups.back();
  EXPECT_EQ(group.kind, GroupKind::ElementsOf);
  ASSERT_EQ(group.clauses.size(), 2);
  EXPECT_EQ(group.clauses[0].qualifier, GroupQualifier::OnPositiveSideOf);
  EXPECT_EQ(group.clauses[1].group->regions.tags, std::vector{3});
}

TEST(Objects, NetworksAndJacobians) {
  const Problem problem = with_model(R"(
    Constraint { { Name N; Type Network; Case Circuit { { Region #5; Branch {1, 2}; } } } }
    Jacobian { { Name K; Case { { Region Wall; Jacobian VolAxiSquSphShell {1, 2}; } } } })");
  EXPECT_EQ(problem.constraints[1].cases[0].circuit, "Circuit");
  EXPECT_EQ(problem.constraints[1].cases[0].to_node, 2);
  const JacobianKind& kind = problem.jacobians[1].cases[0].kind;
  EXPECT_EQ(kind.symmetry, JacobianKind::Symmetry::AxiSqu);
  EXPECT_EQ(kind.parameters, (std::vector{1.0, 2.0}));
}

TEST(Objects, AppendReachesNamedParts) {
  const std::string term = "{ Name q; Value { Term { [ {u} ]; In Domain; Jacobian J; } } }";
  const Problem problem = with_model(
      "PostProcessing { { Name P; NameOfFormulation F; Quantity { " + term + " } } { Append; Name P; Quantity { " +
      term + " } } }" + "FunctionSpace { { Append; Name H; BasisFunction { { Name s; Support Wall; } } } }");
  ASSERT_EQ(problem.post_processings[0].quantities.size(), 1);
  EXPECT_EQ(problem.post_processings[0].quantities[0].terms.size(), 2);
  ASSERT_EQ(problem.spaces[0].basis_sets.size(), 1);
  EXPECT_EQ(problem.spaces[0].basis_sets[0].support.name, "Wall");
}

TEST(Term, StatesItsFunctionOfTheEigenvalue) {
  const std::string rest = "In Domain; Jacobian J; Integration I; }";
  const std::vector<Term> terms = with_terms("Factor = 2; Galerkin { Eig[ Dof{u}, {u} ]; Factor -Factor * $Omega;" +
                                             rest + "Integral { Eig[ Dof{Curl u}, {u} ]; Rational 3;" + rest +
                                             "Galerkin { DtDtDtDof[ Dof{u}, {u} ];" + rest)
                                      .formulations[0]
                                      .terms;
  ASSERT_EQ(terms.size(), 4);
  EXPECT_EQ(shown(terms[1].factor), "(* (~ 2) $Omega)");
  EXPECT_EQ(terms[2].rational, 3);
  EXPECT_EQ(terms[2].trial->op, FieldOperator::Curl);
  EXPECT_EQ(terms[3].order, 3);
}

TEST(Term, TakesTheCoefficientOfItsJacobianWhereThatApplies) {
  const std::vector<Term> terms = with_model(R"(
    Jacobian { { Name K; Case { { Region #2; Jacobian Sur; Coefficient 7; } { Region All; Jacobian Vol; } } } }
    Formulation { { Append; Name F; Equation { Galerkin { [ 3, {u} ]; In Domain; Jacobian K; Integration I; } } } })")
                                      .formulations[0]
                                      .terms;
  ASSERT_EQ(terms.size(), 3);
  EXPECT_EQ(shown(terms[1].left), "(* 7 3)");
  EXPECT_EQ(terms[1].domain.regions.tags, std::vector{2});
  EXPECT_EQ(shown(terms[2].left), "3");
  EXPECT_EQ(terms[2].domain.regions.tags, std::vector{1});
}

TEST(Unsupported, WaitsForTheResolutionThatUsesIt) {
  const Problem problem = with_model(R"(
    Formulation { { Name B; Type BemEquation; } }
    Resolution { { Name Fem; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; } }
                 { Name Bem; System { { Name A; NameOfFormulation B; } } Operation { Generate[A]; } } })");
  EXPECT_FALSE(problem.resolutions[0].unsupported);
  ASSERT_TRUE(problem.resolutions[1].unsupported);
  EXPECT_NE(problem.resolutions[1].unsupported->message.find("BemEquation"), std::string::npos);
  EXPECT_EQ(problem.resolutions[1].unsupported->position.line, 2);
}

TEST(Settings, OverrideDefineConstantAloneAndAreReportedIfUnread) {
  Transcript transcript;
  transcript.settings.numbers = {{"a", {5}}, {"b", {5}}, {"c", {5}}, {"idle", {5}}, {"l", {1, 2}}};
  transcript.settings.strings = {{"s", "set"}};
  const ParsedModel model = transcript.parse(R"(
    DefineConstant[a = 1, idle = 1, s = "default"];  b = 2;  c = DefineNumber[3, Name "c"];
    Printf(StrCat[s, " %g %g %g %g"], a, b, c, l(1));)");
  EXPECT_EQ(transcript.text, "set 5 2 3 2\n");
  EXPECT_EQ(model.unused_settings, (std::set<std::string>{"b", "c", "idle"}));
}

TEST(Parameters, CarryTheirAttributesAndTakeTheServersValue) {
  struct Server : ParameterServer {
    Parameter exchange(Parameter local) override {
      seen = local;
      local.numbers = {8};
      return local;
    }
    Parameter seen;
  } server;
  Reporter reporter;
  const char* text = R"(DefineConstant[ a = {1, Name StrCat["In", "/a"], Min -2 * 2 + 1, Max 9, Choices {1 = "one"},
                                             Visible !1, ReadOnly, Loop 2, Units "m"} ];)";
  EXPECT_EQ(parse_text(text, "a.pro", {}, reporter, server).problem.numbers.at("a").front(), 8);
  EXPECT_EQ(server.seen.name, "In/a");
  EXPECT_EQ(server.seen.min, -3);
  EXPECT_EQ(server.seen.value_labels.at(1), "one");
  EXPECT_TRUE(!server.seen.visible && server.seen.read_only);
  EXPECT_EQ(server.seen.attributes, (std::map<std::string, std::string>{{"Loop", "2"}, {"Units", "m"}}));
}

/// The default that the menu of `a` shows, or "none", and then the value of `a` once the menu says 8 or "eight".
std::string adopted(const std::string& user, const std::string& library = R"({0, Name "Menu", Adopt 1})",
                    const ParseSettings& settings = {}) {
  struct Server : ParameterServer {
    Parameter exchange(Parameter local) override {
      if (local.name != "Menu") return local;
      EXPECT_TRUE(local.attributes.empty());
      shown = local.is_string ? local.strings.front() : testing::PrintToString(local.numbers.front());
      return local.is_string ? Parameter{.strings = {"eight"}} : Parameter{.numbers = {8}};
    }
    std::string shown = "none";
  } server;
  Reporter reporter;
  const Problem problem =
      parse_text(user + "DefineConstant[ a = " + library + " ];", "a.pro", settings, reporter, server).problem;
  return server.shown + " " +
         (problem.strings.contains("a") ? problem.strings.at("a").front()
                                        : testing::PrintToString(problem.numbers.at("a").front()));
}

TEST(Parameters, AdoptAPlainDefault) {
  EXPECT_EQ(adopted(""), "0 8");
  EXPECT_EQ(adopted("DefineConstant[ a ];"), "0 8");
  EXPECT_EQ(adopted("DefineConstant[ a = 3 ];"), "3 8");
  EXPECT_EQ(adopted("DefineConstant[ a = {-3 * Cos[Pi], Min 0} ]; If (Exists[a]) b = 1; EndIf "), "3 8");
  EXPECT_EQ(adopted(R"(DefineConstant[ a = "x" ];)", R"({"y", Name "Menu", Adopt})"), "x eight");
}

TEST(Parameters, AdoptNothingThatAMenuCouldLeaveStale) {
  for (const char* user : {"a = 3;", "b = 3; DefineConstant[ a = b ];", "b() = {3}; DefineConstant[ a = b(0) ];",
                           R"(DefineConstant[ a = {3, Name "Own"} ];)", R"(DefineConstant[ a = GetNumber["x", 3] ];)",
                           "DefineConstant[ a() = {3} ];", "DefineConstant[ a = 3, b = a ];",
                           "DefineConstant[ a = 2 ]; a += 1;", "DefineConstant[ a = 2 ]; a = 3;",
                           "DefineConstant[ a = 3 ]; If (a) EndIf ", "DefineConstant[ a = 3 ]; Function { f[] = a; }",
                           "DefineConstant[ a = 3 ]; Constraint { { Name c; Case { { Region All; Value a; } } } }"}) {
    EXPECT_EQ(adopted(user), "none 3") << user;
  }
  EXPECT_EQ(adopted(R"(DefineConstant[ a = "x" ];)"), "none x");
  EXPECT_EQ(adopted("DefineConstant[ a = 3 ];", R"({0, Name "Menu"})"), "none 3");
  EXPECT_EQ(adopted("DefineConstant[ a = 3 ];", R"({0, Name "Menu", Adopt 0})"), "none 3");
  EXPECT_EQ(adopted("DefineConstant[ a = 3 ];", R"({0, Name "Menu", Adopt 1})", {.numbers = {{"a", {5}}}}), "none 5");
}

}  // namespace
}  // namespace resona
