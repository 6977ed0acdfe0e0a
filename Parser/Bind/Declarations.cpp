#include "Parser/Bind/Declarations.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "Parser/Script/Attributes.h"

namespace resona {
namespace {

using syntax::Block;
using syntax::Entry;
using syntax::Node;

constexpr Word<ObjectKind> keywords[] = {
    {"Jacobian", ObjectKind::Jacobian},           {"Integration", ObjectKind::Integration},
    {"Constraint", ObjectKind::Constraint},       {"FunctionSpace", ObjectKind::FunctionSpace},
    {"Formulation", ObjectKind::Formulation},     {"PostProcessing", ObjectKind::PostProcessing},
    {"PostOperation", ObjectKind::PostOperation}, {"Resolution", ObjectKind::Resolution},
};

/// Takes the Append entries out of a block, and returns the level of the last.
int take_append(ConstantEvaluator& evaluator, Block& block, int level) {
  for (const Entry& entry : block.entries) {
    if (entry.key == "Append") level = append_level(evaluator, entry);
  }
  std::erase_if(block.entries, [](const Entry& entry) { return entry.key == "Append"; });
  return level;
}

const Node* find_name(const Block& block) {
  const auto is_name = [](const Entry& entry) { return entry.key == "Name"; };
  const auto entry = std::find_if(block.entries.rbegin(), block.entries.rend(), is_name);
  return entry == block.entries.rend() ? nullptr : &entry->value();
}

/// Whether the records under a key have names, by which a later block can append to them.
bool has_named_parts(ObjectKind kind, const std::string& key) {
  if (kind == ObjectKind::FunctionSpace) return key == "BasisFunction" || key == "SubSpace";
  return kind == ObjectKind::PostProcessing && (key == "Quantity" || key == "PostQuantity");
}

void move_entries(Block& from, Block& to) {
  std::move(from.entries.begin(), from.entries.end(), std::back_inserter(to.entries));
}

/// The block that `PostOperation (Append) name UsingPost name {...}` is short for.
Block spell_out(Entry entry) {
  Block block{{}, entry.position};
  const auto add = [&](std::string key, Node& value) {
    block.entries.push_back({std::move(key), {}, {}, {}, value.position});
    block.entries.back().values.push_back(std::move(value));
  };
  std::vector<Node>& words = entry.values;
  if (words.front().kind == syntax::Kind::Round) {
    block.entries.push_back(append_in_brackets(words.front()));
    words.erase(words.begin());
  }
  if (words.size() != 3 || !words[1].is_name("UsingPost") || entry.blocks.size() != 1) {
    throw Error(entry.position, "expected PostOperation name UsingPost name { ... }");
  }
  add("Name", words[0]);
  add("NameOfPostProcessing", words[2]);
  block.entries.push_back({"Operation", {}, {}, std::move(entry.blocks), entry.position});
  return block;
}

}  // namespace

std::string_view keyword_of(ObjectKind kind) {
  return keywords[static_cast<std::size_t>(kind)].name;
}

std::optional<ObjectKind> object_kind(std::string_view keyword) {
  const auto* word = find_word(keywords, keyword);
  return word ? std::optional(word->value) : std::nullopt;
}

void Declarations::add(ConstantEvaluator& evaluator, ObjectKind kind, Entry entry) {
  if (kind == ObjectKind::PostOperation && !entry.values.empty()) {
    return add_object(evaluator, kind, spell_out(std::move(entry)));
  }
  const std::size_t count = entry.records().size();
  for (std::size_t i = 0; i < count; ++i) add_object(evaluator, kind, std::move(entry.blocks[0].entries[i].blocks[0]));
}

void Declarations::add_object(ConstantEvaluator& evaluator, ObjectKind kind, Block block) {
  const int level = take_append(evaluator, block, 0);
  const Node* name = find_name(block);
  if (!name) throw Error(block.position, fmt::format("this {} needs 'Name'", keyword_of(kind)));
  Shelf& target = shelves_[static_cast<std::size_t>(kind)];
  const auto [place, is_new] = target.places.try_emplace(Binder::name(*name), target.objects.size());
  if (is_new) {
    target.objects.push_back({name->text, name->position, {{}, block.position}});
    target.parts.emplace_back();
  } else if (level <= 0) {
    throw Error({name->position,
                 fmt::format("the {} '{}' is already defined; 'Append;' adds to it", keyword_of(kind), name->text),
                 {{"it is defined here", target.objects[place->second].position}}});
  }
  std::vector<Entry>& entries = target.objects[place->second].block.entries;
  for (Entry& entry : block.entries) {
    entries.push_back(std::move(entry));
    if (!has_named_parts(kind, entries.back().key) || entries.back().records().empty()) continue;
    std::vector<Entry>& kept = entries.back().blocks[0].entries;
    for (Entry& record : std::exchange(kept, {})) {
      Block& part = record.blocks[0];
      const bool appends = take_append(evaluator, part, level - 1) > 0;
      const Node* part_name = find_name(part);
      const std::string key = (entries.back().key == "SubSpace" ? " " : "") + (part_name ? part_name->text : "");
      const auto [earlier, is_first] = target.parts[place->second].try_emplace(key, entries.size() - 1, kept.size());
      if (appends && !is_first) {
        move_entries(part, entries[earlier->second.first].blocks[0].entries[earlier->second.second].blocks[0]);
      } else {
        kept.push_back(std::move(record));
      }
    }
  }
}

void Declarations::start_resolutions_with(const Block& operations) {
  if (operations.entries.empty()) return;
  for (Declaration& resolution : shelves_[static_cast<std::size_t>(ObjectKind::Resolution)].objects) {
    std::vector<Entry>& entries = resolution.block.entries;
    entries.insert(entries.begin(), Entry{"Operation", {}, {}, {operations}, operations.entries.front().position});
  }
}

std::optional<std::size_t> Declarations::find(ObjectKind kind, const std::string& name) const {
  const auto place = shelf(kind).places.find(name);
  return place == shelf(kind).places.end() ? std::nullopt : std::optional(place->second);
}

void Declarations::note_use_of_constraint(Node& name) {
  used_constraints_.insert(name.text);
  name.number = static_cast<double>(of(ObjectKind::Constraint).size());
}

bool Declarations::comes_too_late(const Node& name) const {
  const std::optional<std::size_t> place = find(ObjectKind::Constraint, name.text);
  return place && static_cast<double>(*place) >= name.number;
}

std::vector<std::string> Declarations::unused_constraints() const {
  std::vector<std::string> names;
  for (const Declaration& constraint : of(ObjectKind::Constraint)) {
    if (!used_constraints_.contains(constraint.name)) names.push_back(constraint.name);
  }
  return names;
}

}  // namespace resona
