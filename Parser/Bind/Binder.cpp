#include "Parser/Bind/Binder.h"

#include <fmt/core.h>

#include <cmath>

#include "Parser/Bind/Declarations.h"
#include "Parser/Parser.h"
#include "Parser/Script/Groups.h"

namespace resona {

using syntax::Kind;
using syntax::Node;

namespace {

double finite(double value, const Node& node) {
  if (std::isfinite(value)) return value;
  throw Error(start_of(node), fmt::format("expected a finite number, but this is {}", std::abs(value)));
}

}  // namespace

std::optional<Diagnostic> Binder::try_part(const std::function<void()>& bind) {
  // Each fault costs a search for a like name. A text with so many is no model.
  constexpr std::size_t hopeless = 1000;
  Script& script = evaluator_.script();
  try {
    bind();
  } catch (const Unsupported& refusal) {
    return refusal.diagnostic();
  } catch (const Error& error) {
    if (!script.settings.defers_faults) throw;
    if (script.faults.size() == hopeless) throw Error(script.faults.front());
    return script.faults.emplace_back(error.diagnostic());
  }
  return {};
}

double Binder::number(const Node& node) {
  return finite(evaluator_.number(node), node);
}

int Binder::integer(const Node& node, int least) {
  const int value = evaluator_.integer(node);
  if (value >= least) return value;
  throw Error(start_of(node), fmt::format("expected a whole number of at least {}, but this is {}", least, value));
}

bool Binder::flag(const syntax::Entry& entry) {
  return entry.expect_values(0, 1).empty() || evaluator_.condition(entry.value());
}

std::vector<double> Binder::numbers(const Node& node) {
  std::vector<double> values = evaluator_.numbers(node);
  for (const double value : values) finite(value, node);
  evaluator_.script().budget.keep(sizeof(double) * values.size(), node.position);
  return values;
}

bool Binder::is_text(const Node& node) {
  return evaluator_.is_text(node);
}

std::string Binder::text(const Node& node) {
  std::string value = evaluator_.text(node);
  evaluator_.script().budget.keep(value.size(), node.position);
  return value;
}

std::vector<std::string> Binder::texts(const Node& node) {
  return evaluator_.texts(node);
}

const std::string& Binder::name(const Node& node) {
  if (node.kind != Kind::Name) throw_expected("a name", node);
  return node.text;
}

std::vector<const Node*> Binder::names(const Node& node) {
  std::vector<const Node*> nodes = node.kind == Kind::List ? without_phrases(node.children) : std::vector{&node};
  for (const Node* each : nodes) name(*each);
  return nodes;
}

std::string Binder::variable(const Node& node) {
  if (node.kind != Kind::Variable || node.head().kind != Kind::Name) throw_expected("a variable such as $x", node);
  return node.head().text;
}

Group Binder::group(const Node& node) {
  Group result = cells(node);
  refuse_dimension(result, node.position);
  return result;
}

Group Binder::cells(const Node& node) {
  Group result = evaluate_cells(evaluator_, node);
  evaluator_.script().budget.keep(sizeof(int) * result.regions.tags.size(), node.position);
  return result;
}

std::vector<Expr> Binder::expressions(const Node& node, const Formulation* scope) {
  std::vector<Expr> bound;
  for (const Node& item : list_items(node)) bound.push_back(expression(item, scope));
  return bound;
}

std::size_t Binder::object(ObjectKind kind, const Node& node) const {
  if (const std::optional<std::size_t> index = find_object(kind, name(node))) return *index;
  std::vector<std::string> known;
  for (const Declaration& declaration : declarations_.of(kind)) known.push_back(declaration.name);
  throw_unknown(node.position, keyword_of(kind), node.text, known);
}

std::optional<std::size_t> Binder::find_object(ObjectKind kind, const std::string& name) const {
  return declarations_.find(kind, name);
}

}  // namespace resona
