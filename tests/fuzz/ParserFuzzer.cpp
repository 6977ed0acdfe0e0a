#include <algorithm>

#include "Parser/Parser.h"

/// The input is a model. What follows its first form feed is the one other file there is, under any name that ends in
/// a file's extension. The parse touches no disk.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const std::size_t split = std::min(input.find('\f'), size);
  resona::ParseSettings settings;
  settings.numbers["n"] = {3};
  settings.read_file = [&](const std::string& path) -> std::optional<std::string> {
    if (split == size || path.find('.') == std::string::npos) return {};
    return std::string(input.substr(split + 1));
  };
  settings.repeated_tokens = 20'000;  // a run that goes on to the real limit takes seconds, and shows nothing new
  resona::Reporter reporter;
  resona::ParameterServer server;
  try {
    resona::parse_text(input.substr(0, split), "model", settings, reporter, server);
  } catch (const resona::Error&) {
    // A refusal is a right answer. Any other exception is a finding.
  }
  return 0;
}
