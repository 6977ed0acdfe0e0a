#include "Parser/Parser.h"

#include <fmt/core.h>

#include "Kernel/Base/Text.h"
#include "Parser/Bind/Collector.h"
#include "Parser/Script/Expander.h"

namespace resona {
namespace {

void export_symbols(const Symbols& symbols, Problem& problem) {
  for (const std::string& name : symbols.group_names()) problem.groups.push_back(symbols.find(name)->group->group());
  for (const std::string& name : symbols.constant_names()) {
    const std::shared_ptr<const Constant> constant = symbols.find(name)->constant;
    if (constant->source == Constant::Source::Language) continue;
    if (constant->is_text) {
      problem.strings.emplace_hint(problem.strings.end(), name, constant->strings);
    } else {
      problem.numbers.emplace_hint(problem.numbers.end(), name, constant->numbers);
    }
  }
}

ParsedModel parse(Script& script, std::shared_ptr<const SourceFile> file) {
  ParsedModel model;
  ConstantEvaluator evaluator(script);
  Declarations declarations;
  Binder binder(evaluator, declarations, model.problem, script.reporter);
  Definitions definitions(binder, model.problem.functions);
  Collector collector(evaluator, definitions, declarations);
  {
    Expander expander(evaluator, std::move(file));
    syntax::Parser().parse_statements(expander, collector);
  }
  collector.finish();
  export_symbols(script.symbols, model.problem);
  bind_objects(binder, model.problem);
  script.warn_of_misspelt_inputs();
  model.problem.tables = std::move(script.tables);
  model.faults = std::move(script.faults);
  model.unused_settings = std::move(script.unused_settings);
  model.declared_numbers = std::move(script.declared_numbers);
  for (const auto& [name, constant] : script.changed_by_server) {
    if (!constant.is_text) model.changed_numbers[name] = constant.numbers;
    if (constant.strings.size() == 1) model.changed_strings[name] = constant.strings.front();
  }
  model.input_hash = script.input_hasher.value();
  return model;
}

}  // namespace

ParsedModel parse_file(const std::string& path, const ParseSettings& settings, Reporter& reporter,
                       ParameterServer& server) {
  Script script(settings, reporter, server);
  std::shared_ptr<const SourceFile> file = script.read(path, {});
  if (!file) throw Error(fmt::format("cannot read '{}': there is no such file", path));
  return parse(script, std::move(file));
}

ParsedModel parse_text(std::string_view text, const std::string& path, const ParseSettings& settings,
                       Reporter& reporter, ParameterServer& server) {
  Script script(settings, reporter, server);
  auto file = std::make_shared<const SourceFile>(SourceFile{path, decode_text(std::string(text))});
  script.input_hasher.add(std::string_view(file->text));
  return parse(script, std::move(file));
}

}  // namespace resona
