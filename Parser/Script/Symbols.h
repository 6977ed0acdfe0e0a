#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "Kernel/Problem/Group.h"
#include "Parser/Limits.h"

namespace resona {

/// A number, a string, or a list of either.
struct Constant {
  enum class Source { Model, Setting, Language };
  std::vector<double> numbers;
  std::vector<std::string> strings;
  bool is_text = false;
  bool is_list = false;
  Source source = Source::Model;
  /// It is a plain default with no `Name`, and nothing rests on its value yet. So a menu may still change that.
  mutable bool adoptable = false;
  mutable bool is_read = false;

  void note_reading() const {
    adoptable = false;
    is_read = true;
  }

  static Constant of(double number) { return {{number}, {}, false, false}; }
  static Constant of(std::string text) { return {{}, {std::move(text)}, true, false}; }
  [[nodiscard]] std::size_t size() const { return is_text ? strings.size() : numbers.size(); }
  [[nodiscard]] std::size_t bytes() const;
};

/// A named group, which `+=` and `-=` change at a cost that does not grow with its size.
class GroupValue {
 public:
  GroupValue() = default;
  explicit GroupValue(Group group) : group_(std::move(group)) {}

  [[nodiscard]] const Group& group() const;
  [[nodiscard]] bool has_dimension() const { return group_.dimension.has_value(); }
  [[nodiscard]] bool holds_all() const { return group_.regions.all; }
  void change(const Regions& regions, bool add);
  [[nodiscard]] std::size_t bytes() const { return sizeof(int) * (group_.regions.tags.size() + 2 * changes_.size()); }

  std::optional<Diagnostic> unsupported;  ///< an error where the group is used

 private:
  struct Change {
    int tag;
    bool add;
  };
  // The changes are merged in when the group is next read.
  mutable Group group_;
  mutable std::vector<Change> changes_;
};

/// All that one name stands for. A node that holds it keeps it as it was: the table copies before it writes.
struct Meaning {
  std::shared_ptr<Constant> constant;
  std::shared_ptr<GroupValue> group;
  std::optional<std::size_t> function;
  std::optional<int> structure_tag;
};

/// The names of a model. The member `m` of the structure `space::s` is the constant "space::s.m".
class Symbols {
 public:
  explicit Symbols(Budget& budget) : budget_(budget) {}

  /// Never null: an unknown name stands for nothing.
  [[nodiscard]] std::shared_ptr<const Meaning> find(const std::string& name) const;
  Meaning& edit(const std::string& name);

  void set_constant(const std::string& name, Constant value, const SourcePosition& position);
  void erase_constant(const std::string& name);
  /// An existing constant, to be changed in place and to grow by `added_bytes`.
  Constant& edit_constant(const std::string& name, std::size_t added_bytes, const SourcePosition& position);

  void set_group(const std::string& name, GroupValue value, const SourcePosition& position);
  void change_group(const std::string& name, const Regions& regions, bool add, const SourcePosition& position);
  /// In the order of their first definitions.
  [[nodiscard]] const std::vector<std::string>& group_names() const { return group_names_; }

  /// Those that stand for a constant, or for a function, in alphabetical order.
  [[nodiscard]] std::vector<std::string> constant_names() const;
  [[nodiscard]] std::vector<std::string> function_names() const;

 private:
  Budget& budget_;
  std::unordered_map<std::string, std::shared_ptr<Meaning>> table_;
  std::shared_ptr<const Meaning> nothing_ = std::make_shared<const Meaning>();
  std::vector<std::string> group_names_;
};

}  // namespace resona
