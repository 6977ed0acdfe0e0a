#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace resona {

/// The text of an input, as UTF-8 with LF line ends. `text` is empty where no excerpt can be shown.
struct SourceFile {
  std::string name;
  std::string text;
};

struct SourceOrigin;

/// A place in an input. Lines and columns count from 1, columns in characters; 0 means unknown.
struct SourcePosition {
  std::shared_ptr<const SourceFile> file;
  int line = 0;
  int column = 0;
  std::shared_ptr<const SourceOrigin> origin;  ///< the Include, Call or Parse that led here
};

struct SourceOrigin {
  std::string how;  ///< such as "included from here"
  SourcePosition position;
};

/// A message with its place, if it has one, and further places that explain it.
struct Diagnostic {
  SourcePosition position;
  std::string message;
  std::vector<SourceOrigin> notes;
};

/// `file:line:column: severity: message`, then the line with a caret, the notes and the chain of origins.
std::string render(const Diagnostic& diagnostic, std::string_view severity);

/// A fault in what the user gave. It ends the run with status 1; `what()` is the rendered text.
class Error : public std::runtime_error {
 public:
  explicit Error(Diagnostic diagnostic);
  explicit Error(std::string message);
  Error(SourcePosition position, std::string message);

  [[nodiscard]] const Diagnostic& diagnostic() const { return *diagnostic_; }

  /// The same error at `position` if it had no place, and otherwise with the note `how` there.
  [[nodiscard]] Error seen_from(const SourcePosition& position, std::string how) const;

 private:
  std::shared_ptr<const Diagnostic> diagnostic_;
};

}  // namespace resona
