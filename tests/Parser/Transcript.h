#pragma once

#include <string>

#include "Parser/Parser.h"

namespace resona {

/// Keeps all that a parse prints, warns of and writes, as one text.
class Transcript : public Reporter {
 public:
  Transcript() {
    settings.write_file = [this](const std::string& name, std::string_view line, bool append) {
      text += name + (append ? " >> " : " > ") + std::string(line);
    };
  }

  void warning(const Diagnostic& diagnostic) override { text += render(diagnostic, "warning") + '\n'; }
  void message(Verbosity /*level*/, std::string_view line) override { text += std::string(line) + '\n'; }

  /// The text passes for a file among the good cases.
  ParsedModel parse(std::string_view model) { return parse_text(model, "good/text.pro", settings, *this, server); }

  /// The message with which the text is refused, or nothing.
  std::string refusal(std::string_view model) {
    try {
      parse(model);
      return {};
    } catch (const Error& error) {
      return error.diagnostic().message;
    }
  }

  ParseSettings settings;
  ParameterServer server;
  std::string text;
};

}  // namespace resona
