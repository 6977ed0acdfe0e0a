#include "Kernel/Runtime/OptionTable.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdlib>
#include <fstream>

#include "Kernel/Base/Error.h"

namespace resona {
namespace {

/// Ends a file that names itself.
constexpr int deepest_options_file = 8;

/// Flags of GetDP that choose among libraries or tune its storage. They are accepted, and change nothing.
constexpr std::array<std::string_view, 8> flags_without_meaning{
    "-slepc",    "-arpack",     "-petsc_prealloc",   "-petsc_prealloc_full", "-petsc_matrix_type",
    "-sparsity", "-nosparsity", "-no_signal_handler"};

std::string lowered(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

/// Tells a name from a value such as -1, -i or -inf,0.
bool is_name(std::string_view word) {
  if (word.size() < 2 || word[0] != '-') return false;
  const std::string head = lowered(word.substr(0, word.find(',')));
  if (head == "-i" || head == "-inf" || head == "-infinity" || head == "-nan") return false;
  return std::isalpha(static_cast<unsigned char>(word[word[1] == '-' && word.size() > 2 ? 2 : 1])) != 0;
}

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  for (std::size_t at = 0; at < text.size();) {
    const char first = text[at];
    if (std::isspace(static_cast<unsigned char>(first)) != 0) {
      ++at;
    } else if (first == '#') {
      at = text.find('\n', at);
    } else if (first == '"' || first == '\'') {
      const std::size_t end = std::min(text.find(first, at + 1), text.size());
      words.emplace_back(text.substr(at + 1, end - at - 1));
      at = end + 1;
    } else {
      const std::size_t end = std::min(text.find_first_of(" \t\r\n", at), text.size());
      words.emplace_back(text.substr(at, end - at));
      at = end;
    }
  }
  return words;
}

std::optional<std::string> read_file(const std::string& path) {
  std::ifstream file(path);
  std::string text;
  for (std::string line; std::getline(file, line);) text += line + '\n';
  return file.eof() ? std::optional(text) : std::nullopt;
}

}  // namespace

void OptionTable::add(std::span<const std::string> words, Source source) {
  add(words, source, 0);
}

void OptionTable::add(std::span<const std::string> words, Source source, int depth) {
  for (std::size_t at = 0; at < words.size(); ++at) {
    if (!is_name(words[at])) throw Error(fmt::format("'{}' stands where an option such as -name should", words[at]));
    Entry entry{lowered(words[at]), "", source};
    if (at + 1 < words.size() && !is_name(words[at + 1])) entry.value = words[++at];

    if (entry.name == "-options_file") {
      if (depth == deepest_options_file) throw Error(fmt::format("the options file '{}' names itself", entry.value));
      const auto text = read_file(entry.value);
      if (!text) throw Error(fmt::format("cannot read the options file '{}'", entry.value));
      add(split_words(*text), source, depth + 1);
    } else if (std::ranges::find(flags_without_meaning, entry.name) == flags_without_meaning.end()) {
      // A model may set its options at each step of a loop.
      if (source == Source::Model) {
        std::erase_if(entries_, [&](const Entry& old) {
          const bool replaced = old.source == source && old.name == entry.name && entry.name != "-rg_exclude";
          const bool repeated = old.source == source && old.name == entry.name && old.value == entry.value;
          entry.used = entry.used || (repeated && old.used);
          return replaced || repeated;
        });
      }
      // Settings files serve other programs too, so what is left of them is no mistake.
      entry.used = entry.used || source == Source::SettingsFile;
      entries_.push_back(std::move(entry));
    }
  }
}

void OptionTable::add_text(std::string_view text, Source source) {
  add(split_words(text), source);
}

void OptionTable::add_ambient() {
  if (const char* text = std::getenv("PETSC_OPTIONS")) add_text(text, Source::Environment);
  if (!take("-skip_petscrc").empty()) return;
  std::vector<std::string> paths{".petscrc", "petscrc"};
  if (const char* home = std::getenv("HOME")) paths.insert(paths.begin(), std::string(home) + "/.petscrc");
  for (const std::string& path : paths) {
    try {
      if (const auto text = read_file(path)) add_text(*text, Source::SettingsFile);
    } catch (const Error& error) {
      throw Error(fmt::format("in {}: {}", path, error.diagnostic().message));
    }
  }
}

std::vector<std::string> OptionTable::take(std::string_view name) {
  const std::string key = lowered(name);
  std::vector<std::string> values;
  Source strongest = Source::SettingsFile;
  for (Entry& entry : entries_) {
    if (entry.name != key) continue;
    entry.used = true;
    if (entry.source > strongest) values.clear();
    strongest = std::max(strongest, entry.source);
    if (entry.source == strongest) values.push_back(entry.value);
  }
  return values;
}

std::optional<OptionTable::Source> OptionTable::source_of(std::string_view name) const {
  const std::string key = lowered(name);
  std::optional<Source> strongest;
  for (const Entry& entry : entries_) {
    if (entry.name == key && entry.source > strongest) strongest = entry.source;
  }
  return strongest;
}

void OptionTable::mark_used(std::string_view name) {
  static_cast<void>(take(name));
}

std::vector<OptionTable::Entry> OptionTable::effective() const {
  std::vector<Entry> winners;
  for (const Entry& entry : entries_) {
    const auto rival = std::ranges::find(winners, entry.name, &Entry::name);
    if (rival == winners.end()) {
      winners.push_back(entry);
    } else if (entry.source >= rival->source) {
      *rival = entry;
    }
  }
  return winners;
}

}  // namespace resona
