#include "Parser/Bind/Definitions.h"

#include <fmt/core.h>

#include "Kernel/Base/Text.h"
#include "Parser/Script/Attributes.h"
#include "Parser/Script/Commands.h"
#include "Parser/Script/Groups.h"

namespace resona {

using syntax::Assignment;
using syntax::Entry;
using syntax::Kind;
using syntax::Node;

Definitions::Definitions(Binder& binder, std::vector<Function>& functions)
    : binder_(binder), evaluator_(binder.evaluator()), functions_(functions) {}

bool Definitions::is_group(const Node& value) {
  if (!ConstantEvaluator::is_name(value)) return is_group_expression(value);
  const std::shared_ptr<const Meaning> meaning = evaluator_.meaning(value);
  return meaning->group && !meaning->constant;
}

void Definitions::assign_group(const Node& target, Assignment how, const Node& value) {
  Symbols& symbols = evaluator_.script().symbols;
  const std::string name = evaluator_.name(target);
  Group group;
  std::optional<Diagnostic> unsupported = binder_.try_part([&] { group = evaluate_cells(evaluator_, value); });
  const bool exists = symbols.find(name)->group != nullptr;
  if (exists && how != Assignment::Set && symbols.find(name)->group->unsupported) return;
  if (how == Assignment::Set || unsupported || (how == Assignment::Add && !exists)) {
    group.name = name;
    group.position = target.position;
    GroupValue named(std::move(group));
    named.unsupported = std::move(unsupported);
    return symbols.set_group(name, std::move(named), target.position);
  }
  refuse_dimension(group, value.position);
  if (named_group(evaluator_, target)->has_dimension()) {
    throw Error(target.position, "a group with a Dimension cannot gain or lose regions; define it anew");
  }
  if (named_group(evaluator_, target)->holds_all() && how == Assignment::Remove && !group.regions.tags.empty()) {
    throw Error(start_of(value), "regions cannot be taken out of All; list those that are meant");
  }
  symbols.change_group(name, group.regions, how == Assignment::Add, target.position);
}

/// `{{regions}, attributes}`: the front end holds the regions as a string, such as "1, 2, Air".
Regions Definitions::regions_from_server(const Node& value) {
  if (list_items(value).empty()) throw_expected("{{regions}, attributes}", value);
  std::string listed;
  for (const Node& item : list_items(value.head())) {
    listed += listed.empty() ? "" : ", ";
    listed += item.kind == Kind::Name ? item.text : std::to_string(evaluator_.integer(item));
  }
  listed = exchange(evaluator_, Constant::of(listed), value.children).strings.front();
  Node list{Kind::List}, call{Kind::Hash};
  list.position = call.position = value.position;
  constexpr std::string_view separators = " ,{}";
  for (std::size_t start = listed.find_first_not_of(separators); start != std::string::npos;) {
    const std::size_t end = listed.find_first_of(separators, start);
    Node& item = list.children.emplace_back();
    item.text = listed.substr(start, end - start);
    item.position = value.position;
    const std::optional<double> number = parse_number(item.text);
    item.kind = number ? Kind::Number : Kind::Name;
    item.number = number.value_or(0);
    start = listed.find_first_not_of(separators, end);
  }
  call.children.push_back(std::move(list));
  return evaluate_group(evaluator_, call).regions;
}

void Definitions::declare_groups(const Entry& entry) {
  Symbols& symbols = evaluator_.script().symbols;
  for (const Node* item : syntax::without_phrases(command_arguments(entry, 0, syntax::any_count))) {
    const bool has_value = item->kind == Kind::Binding;
    for (const std::string& name : evaluator_.declared_names(has_value ? item->head() : *item)) {
      if (symbols.find(name)->group) continue;
      Group group{name};
      group.position = item->position;
      if (has_value) group.regions = regions_from_server(item->children[1]);
      symbols.set_group(name, GroupValue(std::move(group)), item->position);
    }
  }
}

std::size_t Definitions::declare_function(const std::string& name, const SourcePosition& position) {
  Script& script = evaluator_.script();
  if (const std::optional<std::size_t> known = script.symbols.find(name)->function) return *known;
  script.budget.keep(2 * (sizeof(Function) + name.size()), position);
  script.symbols.edit(name).function = functions_.size();
  functions_.push_back({name, {}, nullptr, position});
  forms_.push_back(Form::Declared);
  return functions_.size() - 1;
}

void Definitions::declare_functions(const Entry& entry) {
  for (const Node* item : syntax::without_phrases(command_arguments(entry, 0, syntax::any_count))) {
    for (const std::string& name : evaluator_.declared_names(*item)) declare_function(name, item->position);
  }
}

void Definitions::define_function(const Node& target, const Node& value) {
  const std::string name = evaluator_.name(target.head());
  const std::optional<Diagnostic> refusal = binder_.try_part([&] { define_piece(name, target, value); });
  evaluator_.regions_of_piece.reset();
  if (!refusal) return;
  Function& function = functions_[declare_function(name, target.position)];
  if (!function.unsupported) function.unsupported = refusal;
}

void Definitions::define_piece(const std::string& name, const Node& target, const Node& value) {
  const std::vector<Node>& groups = target.items();
  syntax::check_count(name, target.position, groups.size(), 0, 2);
  const Regions regions = groups.empty() ? Regions{true, {}} : evaluate_group(evaluator_, groups[0]).regions;
  if (!regions.all) evaluator_.regions_of_piece = regions.tags.size();
  // The body comes first, so that it cannot call a function that only this statement defines.
  Expr body = value.kind == Kind::Ellipsis ? nullptr : binder_.expression(value);
  const std::size_t index = declare_function(name, target.position);
  if (!body) return;

  Function& function = functions_[index];
  const auto refuse = [&](const std::string& how, const SourcePosition& earlier) {
    return Error({target.position,
                  fmt::format("the function '{}' is already defined{}", name, how),
                  {{"it is defined here", earlier}}});
  };
  if (forms_[index] == Form::Global) throw refuse(groups.empty() ? "" : " for all regions", function.position);
  if (forms_[index] == Form::Piecewise && groups.empty()) {
    throw refuse(fmt::format(" by regions; {}[All] gives its value in the others", name), function.position);
  }
  if (forms_[index] == Form::Declared) function.position = target.position;
  forms_[index] = groups.empty() ? Form::Global : Form::Piecewise;
  if (groups.size() == 2) {
    // Refused by this name if it is ever evaluated.
    const expr::BuiltinCall mutual{name + "[group, group]", {}, {}};
    function.elsewhere = std::make_shared<const ExprNode>(ExprNode{mutual, {}, target.position});
    return;
  }
  if (regions.all) function.elsewhere = body;
  constexpr std::size_t bytes_of_a_piece = 64;
  evaluator_.script().budget.keep(bytes_of_a_piece * regions.tags.size(), target.position);
  for (const int tag : regions.tags) {
    const auto [piece, is_new] = function.pieces.try_emplace(tag, body);
    if (!is_new) throw refuse(fmt::format(" in region {}", tag), piece->second->position);
  }
}

}  // namespace resona
