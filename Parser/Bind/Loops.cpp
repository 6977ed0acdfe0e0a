// The loops of a resolution that have criteria.
#include <fmt/core.h>

#include <algorithm>

#include "Parser/Bind/Operations.h"

namespace resona {
namespace {

/// `{name, relative, absolute, norm}`, where the norm of a system may have to follow what it is taken of.
op::Criterion bind_criterion(const OperationText& text, const syntax::Node& node, bool of_system, bool names_object) {
  using Of = op::Criterion::Of;
  constexpr Word<Of> objects[] = {
      {"Solution", Of::Solution}, {"Residual", Of::Residual}, {"RecalcResidual", Of::NewResidual}};
  const std::vector<const syntax::Node*> parts = syntax::without_phrases(syntax::list_items(node));
  if (parts.size() != (names_object ? 5 : 4)) {
    throw Error(node.position, fmt::format("expected {{{}, relative, absolute, {}LinfNorm}}",
                                           of_system ? "system" : "post-operation", names_object ? "Solution " : ""));
  }
  op::Criterion criterion{.relative = text.binder.number(*parts[1]),
                          .absolute = text.binder.number(*parts[2]),
                          .norm = norm_named(*parts.back()),
                          .position = node.position};
  if (of_system) {
    criterion.system = system_named(text.resolution, *parts[0]);
  } else {
    criterion.post_operation = text.binder.object(ObjectKind::PostOperation, *parts[0]);
  }
  if (names_object) criterion.of = Binder::choice(objects, *parts[3], "object to assess");
  return criterion;
}

/// `System { {...} {...} } PostOperation { {...} }`, with either part or both.
void add_criteria(const OperationText& text, const syntax::Node& argument, bool names_object,
                  std::vector<op::Criterion>& criteria) {
  const syntax::Entry option = syntax::option(argument);
  std::string kind = option.key;
  for (std::size_t i = 0; i == 0 || i < option.values.size(); i += 2) {
    if (i > 0) kind = Binder::name(option.values[i - 1]);
    if ((kind != "System" && kind != "PostOperation") || option.values.size() % 2 == 0) {
      throw Error(option.position, "expected System { {...} }, PostOperation { {...} }, or both");
    }
    for (const syntax::Node* node : syntax::without_phrases(syntax::list_items(option.values[i]))) {
      criteria.push_back(bind_criterion(text, *node, kind == "System", names_object && kind == "System"));
    }
  }
}

void bind_adaptive_scheme(const OperationText& text, std::size_t i, op::AdaptiveTimeLoop& loop) {
  constexpr Word<int> orders[] = {{"Euler", 1},  {"Trapezoidal", 2}, {"Gear_2", 2}, {"Gear_3", 3},
                                  {"Gear_4", 4}, {"Gear_5", 5},      {"Gear_6", 6}, {"BDF_2", 2},
                                  {"BDF_3", 3},  {"BDF_4", 4},       {"BDF_5", 5},  {"BDF_6", 6}};
  const std::string name = text.text(i);
  loop.highest_order = look_up(orders, name, text.arguments[i].position, "time scheme").value;
  loop.gear = name != "Euler" && name != "Trapezoidal";
}

}  // namespace

Operation::Kind bind_iterative_loop_with_criteria(const OperationText& text) {
  op::IterativeLoop loop{.iteration_limit = text.integer(0, 0), .relaxation = text.expression(1)};
  for (std::size_t i = 2; text.has(i); ++i) add_criteria(text, text.arguments[i], true, loop.criteria);
  loop.body = text.body();
  return loop;
}

Operation::Kind bind_adaptive_time_loop(const OperationText& text) {
  op::AdaptiveTimeLoop loop{text.number(0), text.number(1), text.number(2), text.number(3), text.number(4)};
  const auto require = [&](bool condition, std::size_t i, const char* message) {
    if (!condition) throw Error(syntax::start_of(text.arguments[i]), message);
  };
  require(loop.end >= loop.start, 1, "the loop ends before it starts");
  require(loop.first_increment > 0, 2, "the first step must be positive");
  require(loop.least_increment <= loop.first_increment, 3, "the shortest step is longer than the first");
  require(loop.most_increment >= loop.first_increment, 4, "the longest step is shorter than the first");
  bind_adaptive_scheme(text, 5, loop);
  loop.breakpoints = text.binder.numbers(text.arguments[6]);
  loop.breakpoints.push_back(loop.end);
  std::sort(loop.breakpoints.begin(), loop.breakpoints.end());
  add_criteria(text, text.arguments[7], false, loop.criteria);
  require(!loop.criteria.empty(), 7, "the loop needs a system or a post-operation whose error sets the steps");

  // A negative number stands for the default.
  const auto tuning = [&](std::size_t i, double& value) {
    if (text.has(i) && text.number(i) >= 0) value = text.number(i);
  };
  tuning(8, loop.target_ratio);
  tuning(9, loop.most_factor);
  tuning(10, loop.factor_on_failure);
  require(loop.target_ratio > 0 && loop.target_ratio <= 1, 8, "the target is a share of the tolerance, up to 1");
  require(loop.most_factor >= 1, 9, "the largest growth of a step is a factor of at least 1");
  require(loop.factor_on_failure > 0 && loop.factor_on_failure < 1, 10,
          "a failure shortens a step by a factor below 1");
  loop.body = text.body(0);
  loop.on_acceptance = text.body(1);
  return loop;
}

}  // namespace resona
