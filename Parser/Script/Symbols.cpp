#include "Parser/Script/Symbols.h"

#include <algorithm>

namespace resona {
namespace {

/// What an entry of the table and its parts take, beside their values.
constexpr std::size_t bytes_of_a_name = 300;

template <class Value>
void release_if_last(Budget& budget, const std::shared_ptr<Value>& value) {
  if (value.use_count() == 1) budget.release(value->bytes());
}

template <class Value>
Value& unshared(std::shared_ptr<Value>& value, Budget& budget, const SourcePosition& position) {
  if (value.use_count() > 1) {
    budget.keep(value->bytes(), position);
    value = std::make_shared<Value>(*value);
  }
  return *value;
}

template <class Table, class Test>
std::vector<std::string> names_where(const Table& table, Test test) {
  std::vector<std::string> names;
  for (const auto& [name, meaning] : table) {
    if (test(*meaning)) names.push_back(name);
  }
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace

std::size_t Constant::bytes() const {
  std::size_t total = sizeof(double) * numbers.size();
  for (const std::string& text : strings) total += sizeof(std::string) + text.size();
  return total;
}

const Group& GroupValue::group() const {
  if (changes_.empty()) return group_;
  const auto by_tag = [](Change a, Change b) { return a.tag < b.tag; };
  if (!std::is_sorted(changes_.begin(), changes_.end(), by_tag))
    std::stable_sort(changes_.begin(), changes_.end(), by_tag);
  const std::vector<int>& old = group_.regions.tags;
  std::vector<int> merged;
  auto kept = old.begin();
  for (std::size_t i = 0; i < changes_.size(); ++i) {
    const Change last = changes_[i];
    if (i + 1 < changes_.size() && changes_[i + 1].tag == last.tag) continue;
    const auto stop = std::lower_bound(kept, old.end(), last.tag);
    merged.insert(merged.end(), kept, stop);
    kept = stop != old.end() && *stop == last.tag ? stop + 1 : stop;
    if (last.add) merged.push_back(last.tag);
  }
  merged.insert(merged.end(), kept, old.end());
  group_.regions.tags = std::move(merged);
  changes_ = {};
  return group_;
}

void GroupValue::change(const Regions& regions, bool add) {
  if (regions.all) {
    group_.regions = {add, {}};
    changes_.clear();
  }
  if (group_.regions.all) return;
  for (const int tag : regions.tags) changes_.push_back({tag, add});
}

std::shared_ptr<const Meaning> Symbols::find(const std::string& name) const {
  const auto entry = table_.find(name);
  if (entry == table_.end()) return nothing_;
  return entry->second;
}

Meaning& Symbols::edit(const std::string& name) {
  std::shared_ptr<Meaning>& meaning = table_[name];
  if (meaning.use_count() != 1) meaning = std::make_shared<Meaning>(meaning ? *meaning : Meaning{});
  return *meaning;
}

void Symbols::set_constant(const std::string& name, Constant value, const SourcePosition& position) {
  std::shared_ptr<Constant>& constant = edit(name).constant;
  release_if_last(budget_, constant);
  budget_.keep(value.bytes() + (constant ? 0 : bytes_of_a_name + name.size()), position);
  if (constant.use_count() == 1) {
    *constant = std::move(value);
  } else {
    constant = std::make_shared<Constant>(std::move(value));
  }
}

void Symbols::erase_constant(const std::string& name) {
  if (!find(name)->constant) return;
  std::shared_ptr<Constant>& constant = edit(name).constant;
  release_if_last(budget_, constant);
  constant.reset();
}

Constant& Symbols::edit_constant(const std::string& name, std::size_t added_bytes, const SourcePosition& position) {
  budget_.keep(added_bytes, position);
  Constant& constant = unshared(edit(name).constant, budget_, position);
  constant.adoptable = false;
  return constant;
}

void Symbols::set_group(const std::string& name, GroupValue value, const SourcePosition& position) {
  std::shared_ptr<GroupValue>& group = edit(name).group;
  if (!group) group_names_.push_back(name);
  release_if_last(budget_, group);
  budget_.keep(value.bytes() + (group ? 0 : bytes_of_a_name + name.size()), position);
  group = std::make_shared<GroupValue>(std::move(value));
}

void Symbols::change_group(const std::string& name, const Regions& regions, bool add, const SourcePosition& position) {
  budget_.keep(2 * sizeof(int) * regions.tags.size(), position);
  unshared(edit(name).group, budget_, position).change(regions, add);
}

std::vector<std::string> Symbols::constant_names() const {
  return names_where(table_, [](const Meaning& meaning) { return meaning.constant != nullptr; });
}

std::vector<std::string> Symbols::function_names() const {
  return names_where(table_, [](const Meaning& meaning) { return meaning.function.has_value(); });
}

}  // namespace resona
