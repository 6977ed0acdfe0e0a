#include <fmt/core.h>

#include "Kernel/Base/Suggestion.h"
#include "Parser/Script/ConstantEvaluator.h"

namespace resona {

using syntax::Kind;
using syntax::Node;

bool ConstantEvaluator::is_name(const Node& node) {
  if (node.kind == Kind::Scoped) return node.children.back().kind != Kind::Hash;
  return node.kind == Kind::Name || node.kind == Kind::Indexed || node.kind == Kind::Computed ||
         node.kind == Kind::Member;
}

std::string ConstantEvaluator::name(const Node& node) {
  switch (node.kind) {
    case Kind::Name:
      return node.text;
    case Kind::Indexed:
      return name(node.head()) + '_' + std::to_string(integer(node.children.back()));
    case Kind::Computed:
      return text(node.head());
    case Kind::Scoped:
      return name(node.head()) + "::" + name(node.children.back());
    case Kind::Member:
      return name(node.head()) + '.' + name(node.children.back());
    default:
      throw_expected("a name", node);
  }
}

std::shared_ptr<const Meaning> ConstantEvaluator::meaning(const Node& node) {
  if (node.meaning) return node.meaning;
  return node.kind == Kind::Name ? script_.symbols.find(node.text) : script_.symbols.find(name(node));
}

void ConstantEvaluator::resolve(Node& node) {
  script_.budget.keep(sizeof(Node) + node.text.size(), node.position);
  if (!is_name(node)) {
    for (Node& child : node.children) resolve(child);
    return;
  }
  if (node.kind != Kind::Name) {
    node.text = name(node);
    node.kind = Kind::Name;
    node.children = {};
  }
  node.meaning = meaning(node);
  if (node.meaning->constant) node.meaning->constant->note_reading();
}

bool ConstantEvaluator::has_constant(const Node& node) {
  const std::shared_ptr<const Constant> constant = meaning(node)->constant;
  if (constant && constant->source == Constant::Source::Setting) script_.unused_settings.erase(name(node));
  return constant != nullptr;
}

std::shared_ptr<const Constant> ConstantEvaluator::find_constant(const Node& node) {
  std::shared_ptr<const Constant> constant = meaning(node)->constant;
  if (!constant) return constant;
  if (constant->source == Constant::Source::Setting) script_.unused_settings.erase(name(node));
  constant->note_reading();
  return constant;
}

void ConstantEvaluator::throw_unknown_constant(const Node& node) {
  const std::string spelled = name(node);
  const std::shared_ptr<const Meaning> found = meaning(node);
  std::string hint;
  if (found->function) {
    hint = fmt::format("; the function of that name is called as {}[]", spelled);
  } else if (found->group) {
    hint = "; that is the name of a group";
  } else if (script_.symbols.find(spelled)->constant) {
    hint = "; it is defined only further on";
  } else {
    hint = did_you_mean(spelled, script_.symbols.constant_names());
  }
  throw Error(node.position, fmt::format("unknown constant '{}'{}", spelled, hint));
}

std::vector<std::string> ConstantEvaluator::declared_names(const Node& node) {
  if (node.kind != Kind::Braced) return {name(node)};
  const std::string stem = name(node.head());
  syntax::check_count(stem + "{...}", node.position, node.items().size(), 1, 1);
  const int count = integer(node.items().front());
  constexpr int tokens_of_a_definition = 16;
  script_.budget.spend(std::max(count, 0) * (tokens_of_a_definition * Budget::token + std::int64_t(stem.size())));
  if (script_.budget.exhausted()) Budget::refuse(node.position);
  std::vector<std::string> names;
  for (int i = 1; i <= count; ++i) names.push_back(stem + '_' + std::to_string(i));
  return names;
}

}  // namespace resona
