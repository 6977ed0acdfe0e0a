#include "Parser/Bind/Keys.h"

#include <fmt/core.h>

#include "Kernel/Base/Suggestion.h"

namespace resona {
namespace {

/// Calls `visit` on each of the synonyms in "a|b".
template <class Visit>
void for_each_synonym(std::string_view key, Visit visit) {
  for (std::size_t start = 0; start <= key.size();) {
    const std::size_t end = std::min(key.find('|', start), key.size());
    visit(key.substr(start, end - start));
    start = end + 1;
  }
}

[[noreturn]] void refuse_key(const syntax::Entry& entry, std::string_view what,
                             std::initializer_list<std::string_view> keys) {
  std::vector<std::string> known;
  std::string listed;
  for (const std::string_view key : keys) {
    if (key.empty()) continue;
    for_each_synonym(key, [&](std::string_view synonym) { known.emplace_back(synonym); });
    if (key[0] != '|') listed += fmt::format("{}{}", listed.empty() ? "" : ", ", key.substr(0, key.find('|')));
  }
  if (entry.key.empty()) throw Error(entry.position, fmt::format("expected a key of {}: {}", what, listed));
  const std::string hint = did_you_mean(entry.key, known);
  throw Error(entry.position, fmt::format("unknown key '{}' in {}{}", entry.key, what,
                                          hint.empty() ? "; its keys are " + listed : hint));
}

}  // namespace

void throw_unknown(const SourcePosition& position, std::string_view what, std::string_view name,
                   std::span<const std::string> known) {
  throw Error(position, fmt::format("unknown {} '{}'{}", what, name, did_you_mean(name, known)));
}

Fields::Fields(const syntax::Block& block, std::string_view what, std::initializer_list<std::string_view> keys)
    : block_(block), what_(what) {
  for (const syntax::Entry& entry : block.entries) {
    std::optional<std::string_view> found;
    for (const std::string_view key : keys) {
      for_each_synonym(key, [&](std::string_view synonym) {
        if (synonym == entry.key) found = key.substr(0, key.find('|'));
      });
    }
    if (!found) refuse_key(entry, what, keys);
    keys_.push_back(*found);
  }
}

const syntax::Entry* Fields::find(std::string_view key) const {
  for (std::size_t i = keys_.size(); i-- > 0;) {
    if (keys_[i] == key) return &block_.entries[i];
  }
  return nullptr;
}

const syntax::Entry& Fields::require(std::string_view key) const {
  if (const syntax::Entry* entry = find(key)) return *entry;
  if (key.empty()) throw Error(block_.position, fmt::format("{} needs an expression in square brackets", what_));
  throw Error(block_.position, fmt::format("{} needs '{}'", what_, key));
}

std::vector<const syntax::Entry*> Fields::all(std::string_view key) const {
  std::vector<const syntax::Entry*> entries;
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    if (keys_[i] == key) entries.push_back(&block_.entries[i]);
  }
  return entries;
}

std::vector<const syntax::Block*> Fields::records(std::string_view key) const {
  std::vector<const syntax::Block*> blocks;
  for (const syntax::Entry* entry : all(key)) {
    for (const syntax::Block* record : entry->records()) blocks.push_back(record);
  }
  return blocks;
}

void Fields::refuse(std::initializer_list<std::string_view> keys) const {
  for (const std::string_view key : keys) {
    if (const syntax::Entry* entry = find(key)) {
      throw Unsupported(entry->position, fmt::format("'{}' in {} is not supported", entry->key, what_));
    }
  }
}

}  // namespace resona
