#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace resona {

/// Options in PETSc's syntax: `-name` or `-name value`, with names that ignore case.
class OptionTable {
 public:
  /// A later source wins over an earlier one.
  enum class Source { SettingsFile, Model, Environment, CommandLine };

  struct Entry {
    std::string name, value;
    Source source = Source::CommandLine;
    bool used = false;

    friend bool operator==(const Entry& a, const Entry& b) { return a.name == b.name && a.value == b.value; }
  };

  /// `-options_file` is replaced by the options in its file.
  void add(std::span<const std::string> words, Source source);
  /// Splits at blanks outside quotes, and drops comments from `#` to the end of the line.
  void add_text(std::string_view text, Source source);
  /// Adds what PETSc would read by itself: the `.petscrc` files and PETSC_OPTIONS.
  void add_ambient();

  /// The values of `name` from the strongest source that has it, in order. The option then counts as used.
  [[nodiscard]] std::vector<std::string> take(std::string_view name);
  /// The strongest source that has `name`.
  [[nodiscard]] std::optional<Source> source_of(std::string_view name) const;
  void mark_used(std::string_view name);
  /// The winning entry of each name, in the order of first appearance.
  [[nodiscard]] std::vector<Entry> effective() const;

 private:
  void add(std::span<const std::string> words, Source source, int depth);

  std::vector<Entry> entries_;
};

}  // namespace resona
