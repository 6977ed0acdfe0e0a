#include "Console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace resona {
namespace {

using namespace std::chrono_literals;

bool is_terminal(std::FILE* stream) {
  const char* kind = std::getenv("TERM");
  return isatty(fileno(stream)) && !(kind && std::string_view(kind) == "dumb");
}

/// Text from a model must not steer the terminal.
std::string printable(std::string_view text) {
  std::string safe(text);
  std::ranges::replace_if(
      safe, [](unsigned char c) { return (c < ' ' && c != '\n' && c != '\t') || c == 0x7F; }, ' ');
  return safe;
}

}  // namespace

Console::Console(int verbosity, bool time_stages) : verbosity_(verbosity), terminal_(is_terminal(stderr)) {
  if (time_stages) times_.emplace();
}

void Console::erase_bar() {
  if (bar_shown_) std::fputs("\r\033[K", stderr);
  bar_shown_ = false;
}

void Console::print(std::FILE* stream, std::string_view text) {
  erase_bar();
  const std::string line = std::string(text) + '\n';
  std::fwrite(line.data(), 1, line.size(), stream);
  std::fflush(stream);
}

void Console::print_diagnostic(const Diagnostic& diagnostic, std::string_view severity, std::string_view colour) {
  std::string text = printable(render(diagnostic, severity));
  if (terminal_ && !std::getenv("NO_COLOR")) {
    text.replace(text.find(fmt::format("{}: ", severity)), severity.size(),
                 fmt::format("\033[1;{}m{}\033[0m", colour, severity));
  }
  print(stderr, text);
}

void Console::error(const Diagnostic& diagnostic) {
  print_diagnostic(diagnostic, "error", "31");
}

void Console::warning(const Diagnostic& diagnostic) {
  const SourcePosition& at = diagnostic.position;
  const std::string key =
      fmt::format("{}:{}:{}:{}", at.file ? at.file->name : "", at.line, at.column, diagnostic.message);
  if (shows(Verbosity::Warning) && warned_.insert(key).second) print_diagnostic(diagnostic, "warning", "35");
}

void Console::message(Verbosity level, std::string_view line) {
  if (shows(level)) print(stdout, printable(line));
}

void Console::progress(std::string_view task, double fraction) {
  if (!shows(Verbosity::Result)) return;
  if (fraction >= 1) {
    next_progress_.reset();
    return erase_bar();
  }
  // Short work shows nothing, and a log gets a line now and then.
  const Clock::time_point now = Clock::now();
  if (!next_progress_) next_progress_ = now + (terminal_ ? 500ms : 10s);
  if (now < *next_progress_) return;
  next_progress_ = now + (terminal_ ? 100ms : 10s);
  const int percent = static_cast<int>(100 * std::max(fraction, 0.0));
  if (!terminal_) return print(stdout, fmt::format("{}: {}%", printable(task), percent));
  constexpr int width = 30;
  std::fputs(
      fmt::format("\r\033[K{} [{:<{}}] {}%", printable(task), std::string(percent * width / 100, '#'), width, percent)
          .c_str(),
      stderr);
  bar_shown_ = true;
}

void Console::enter_stage(std::string_view name) {
  if (times_) times_->enter(name);
}

void Console::leave_stage() {
  if (times_) times_->leave();
}

}  // namespace resona
