// resona-manual TEMPLATE OUTPUT: copies a text, with the solver's options in place of %OPTION_ENTRIES% (as roff) and
// of %OPTION_NAMES% (as words).
#include <fmt/core.h>

#include <fstream>
#include <string>
#include <string_view>

#include "Interface/CommandLine/Options.h"

namespace resona {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";  // so that a leading dot or quote is no request
  for (const char letter : text) escaped += letter == '-' ? "\\-" : letter == '\\' ? "\\e" : std::string(1, letter);
  return escaped;
}

std::string option_entries() {
  std::string text;
  std::string_view section;
  for (const OptionHelp& option : option_help()) {
    if (option.section != section) text += fmt::format(".SS {}\n", option.section);
    section = option.section;
    text +=
        fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(option.name), roff(option.arguments), roff(option.text));
  }
  text.pop_back();
  return text;
}

std::string option_names() {
  constexpr std::string_view prefix = "-nep_";
  std::string text;
  for (const OptionHelp& option : option_help()) {
    text += fmt::format("{} ", option.name);
    if (option.name.starts_with(prefix)) text += fmt::format("-pep_{0} -eps_{0} ", option.name.substr(prefix.size()));
  }
  text.pop_back();
  return text;
}

void fill(std::string& line, std::string_view mark, const std::string& text) {
  if (const std::size_t at = line.find(mark); at != std::string::npos) line.replace(at, mark.size(), text);
}

}  // namespace
}  // namespace resona

int main(int argc, char** argv) {
  if (argc != 3) {
    fmt::print(stderr, "usage: resona-manual TEMPLATE OUTPUT\n");
    return 1;
  }
  std::ifstream input(argv[1]);
  std::ofstream output(argv[2]);
  for (std::string line; std::getline(input, line);) {
    resona::fill(line, "%OPTION_ENTRIES%", resona::option_entries());
    resona::fill(line, "%OPTION_NAMES%", resona::option_names());
    output << line << '\n';
  }
  if (input.eof() && output.flush()) return 0;
  fmt::print(stderr, "resona-manual: cannot make {} from {}\n", argv[2], argv[1]);
  return 1;
}
