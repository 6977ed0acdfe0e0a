#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Grammar.hpp"
#include "Parser/Bind/Keys.h"
#include "Parser/Parser.h"
#include "Parser/Script/Expander.h"

namespace resona {
namespace {

using syntax::Kind;
using syntax::Node;
using syntax::Token;
using Kinds = syntax::Grammar::token;

/// The tokens of a directive's operand.
class Operand final : public syntax::TokenStream {
 public:
  Operand(const Token* first, const Token* end, const SourcePosition* source)
      : next_(first), end_(end), source_(source), stop_{0, end->line, end->column, {}} {}

  syntax::Lexeme next(bool /*between_statements*/) override { return {next_ == end_ ? &stop_ : next_++, source_, {}}; }

 private:
  const Token* next_;
  const Token* end_;
  const SourcePosition* source_;
  Token stop_;
};

bool is_past(double value, double last, double step) {
  return step > 0 ? value > last : value < last;
}

}  // namespace

void Expander::run(const Token& keyword, bool between_statements) {
  switch (keyword.kind) {
    case Kinds::IF:
      return choose_branch(keyword, keyword);
    case Kinds::FOR:
      return start_loop(keyword, between_statements);
    case Kinds::END_FOR:
      return repeat_loop(keyword);
    case Kinds::MACRO:
      return define_macro(keyword);
    case Kinds::RETURN:
      throw Error(position(keyword), "this Return has no Macro");
    case Kinds::CALL:
    case Kinds::CALL_TEST:
      return call_macro(keyword);
    case Kinds::INCLUDE:
      return include(keyword);
    case Kinds::PARSE: {
      const Passage passage = scan_string(keyword, evaluator_.text(take_brackets(keyword, 1).front()));
      if (at(';')) ++frames_.back().next;
      return enter(passage, keyword, "parsed from here", true);
    }
    default:
      return end_branch(keyword);
  }
}

/// Stops after a ';' too, where brackets are left open, so that the grammar finds the fault nearby.
void Expander::skip_brackets() {
  Frame& frame = frames_.back();
  int depth = 0;
  do {
    const int kind = (frame.next++)->kind;
    if (kind == ';') return;
    if (kind == '(' || kind == '[' || kind == '{') ++depth;
    if (kind == ')' || kind == ']' || kind == '}') --depth;
  } while (depth > 0 && frame.next != frame.end);
}

std::vector<Node> Expander::parse(const Token* first, const Token* end) {
  const Frame& frame = frames_.back();
  if (frame.is_repeated || !frame.loops.empty()) {
    std::for_each(first, end, [&](const Token& token) { count_token(token); });
  }
  Operand operand(first, end, frame.source);
  return operand_parser_.parse_items(operand);
}

std::vector<Node> Expander::take_brackets(const Token& keyword, std::size_t count) {
  if (!at('(') && !at('[')) throw Error(position(keyword), fmt::format("expected '(' after {}", keyword.text));
  const Token* opening = frames_.back().next;
  skip_brackets();
  const Token* closing = frames_.back().next - 1;
  if (closing->kind != (opening->kind == '(' ? ')' : ']')) {
    throw Error(position(*opening), fmt::format("this '{}' is never closed", opening->text));
  }
  std::vector<Node> items = parse(opening + 1, closing);
  syntax::check_count(keyword.text, position(keyword), items.size(), count, count);
  return items;
}

/// One string, name or call. Nothing marks its end, so it goes on only as far as it can be one value.
Node Expander::take_operand(const Token& keyword) {
  Frame& frame = frames_.back();
  const Token* first = frame.next;
  if (at(Kinds::STRING) || at(Kinds::INVALID)) {
    ++frame.next;
  } else if (at('(')) {
    skip_brackets();
  } else if (at(Kinds::WORD) || at(Kinds::STRING_TO_NAME)) {
    for (++frame.next; at('(') || at('[') || at('~') || at('.') || at(Kinds::SCOPE);) {
      const bool has_sign = !at('(') && !at('[');
      if (has_sign) ++frame.next;
      if (frame.next != frame.end) skip_brackets();
    }
  } else {
    throw Error(position(keyword), fmt::format("expected a name or a string after {}", keyword.text));
  }
  return std::move(parse(first, frame.next).front());
}

/// Skips a branch of the If at `opener`, and takes the ElseIf, Else or EndIf that ends it.
const Token& Expander::skip_to_branch(const Token& opener) {
  Frame& frame = frames_.back();
  const Token* start = frame.next;
  for (int depth = 0; frame.next != frame.end;) {
    const Token& token = *frame.next++;
    if (token.kind == Kinds::IF) ++depth;
    if (token.kind != Kinds::ELSE_IF && token.kind != Kinds::ELSE && token.kind != Kinds::END_IF) continue;
    if (depth == 0) {
      script_.budget.spend(Budget::skipped_token * (frame.next - start));
      return token;
    }
    if (token.kind == Kinds::END_IF) --depth;
  }
  throw Error(position(opener), "this If has no EndIf");
}

/// Enters the first branch, from `first` on, that holds.
void Expander::choose_branch(const Token& opener, const Token& first) {
  const Token* branch = &first;
  while (branch->kind != Kinds::ELSE && !evaluator_.condition(take_brackets(*branch, 1).front())) {
    branch = &skip_to_branch(opener);
    if (branch->kind == Kinds::END_IF) return;
  }
  frames_.back().conditionals.push_back({&opener, branch->kind == Kinds::ELSE});
  publish_level("LevelTest", ++test_level_);
}

/// The branch that ran has met its ElseIf, Else or EndIf.
void Expander::end_branch(const Token& keyword) {
  std::vector<Conditional>& conditionals = frames_.back().conditionals;
  if (conditionals.empty()) {
    if (keyword.kind == Kinds::END_IF) return script_.warn(position(keyword), "this EndIf has no If");
    throw Error(position(keyword), fmt::format("this {} has no If", keyword.text));
  }
  const auto [opener, in_else] = conditionals.back();
  conditionals.pop_back();
  publish_level("LevelTest", --test_level_);
  if (in_else && keyword.kind != Kinds::END_IF) {
    script_.warn(position(keyword),
                 fmt::format("this {} follows an Else; as in GetDP, both branches may run", keyword.text));
    return choose_branch(*opener, keyword);
  }
  for (const Token* branch = &keyword; branch->kind != Kinds::END_IF;) branch = &skip_to_branch(*opener);
}

void Expander::start_loop(const Token& keyword, bool between_statements) {
  Frame& frame = frames_.back();
  std::string variable;
  if (!at('(')) {
    variable = evaluator_.name(take_operand(keyword));
    const bool has_in = at(Kinds::WORD) && frame.next->text == "In";
    if (has_in) ++frame.next;
    if (!has_in || !at('{'))
      throw Error(position(keyword), "expected For name In {first : last} or For (first : last)");
  }
  const Token* opening = frame.next;
  skip_brackets();
  const Node brackets = std::move(parse(opening, frame.next).front());
  if (brackets.children.size() != 1 || brackets.head().kind != Kind::Range) {
    throw Error(brackets.position, "a loop takes a range, first : last or first : last : step");
  }
  const std::vector<Node>& bounds = brackets.head().children;
  const double first = evaluator_.number(bounds[0]), last = evaluator_.number(bounds[1]);
  const double step = bounds.size() == 3 ? evaluator_.number(bounds[2]) : 1;
  const double passes = (last - first) / step;
  if (!std::isfinite(passes) || (passes >= 0 && first + step == first)) {
    throw Error(brackets.position, fmt::format("a loop from {} to {} in steps of {} never ends", first, last, step));
  }
  if (passes > limits::repeated_tokens) Budget::refuse(position(keyword));
  if (!variable.empty()) script_.symbols.set_constant(variable, Constant::of(first), brackets.position);
  if (is_past(first, last, step)) return skip_loop(keyword);
  if (std::ssize(frame.loops) >= limits::nesting) syntax::build::refuse_nesting(position(keyword));
  frame.loops.push_back({&keyword, frame.next, std::move(variable), first, last, step, first, !between_statements,
                         script_.budget.spent()});
  if (!between_statements) ++loops_inside_statements_;
}

void Expander::skip_loop(const Token& keyword) {
  Frame& frame = frames_.back();
  const Token* start = frame.next;
  for (int depth = 1; depth > 0; ++frame.next) {
    if (frame.next == frame.end) throw Error(position(keyword), "this For has no EndFor");
    if (frame.next->kind == Kinds::FOR) ++depth;
    if (frame.next->kind == Kinds::END_FOR) --depth;
  }
  script_.budget.spend(Budget::skipped_token * (frame.next - start));
}

void Expander::repeat_loop(const Token& keyword) {
  Frame& frame = frames_.back();
  if (frame.loops.empty()) throw Error(position(keyword), "this EndFor has no For");
  Loop& loop = frame.loops.back();
  loop.value += loop.step;
  if (is_past(loop.value, loop.last, loop.step)) {
    if (loop.inside_statement) --loops_inside_statements_;
    return frame.loops.pop_back();
  }
  if (!loop.variable.empty()) {
    script_.budget.spend(Budget::token + std::ssize(loop.variable));
    script_.symbols.set_constant(loop.variable, Constant::of(loop.value), position(keyword));
  }
  frame.next = loop.body;
  foresee_excess();
}

/// Refuses a long loop as soon as its pace shows that it will pass the limit, and not seconds later when it does.
void Expander::foresee_excess() {
  constexpr std::int64_t limit = limits::repeated_tokens * Budget::token, sample = limit / 16;
  const std::vector<Loop>& loops = frames_.back().loops;
  const std::int64_t spent = script_.budget.spent(), before = loops.front().work_before;
  if (spent - std::max(before, last_forecast_) < sample) return;
  last_forecast_ = spent;
  double done = 0;  // the share of the outermost loop
  for (auto loop = loops.rbegin(); loop != loops.rend(); ++loop) {
    done =
        ((loop->value - loop->first) / loop->step + done) / (std::floor((loop->last - loop->first) / loop->step) + 1);
  }
  if (static_cast<double>(spent - before) > done * static_cast<double>(limit - before)) {
    Budget::refuse(position(*loops.front().keyword));
  }
}

Expander::Passage Expander::scan_string(const Token& keyword, std::string text) {
  // The text and its tokens are kept to the end, as macros and positions may point into them.
  script_.budget.spend(Budget::call);
  script_.budget.keep(text.size() * (1 + sizeof(Token)), position(keyword));
  const std::string name = file_of(position(keyword)) + std::string(parsed_text_suffix);
  return scan(std::make_shared<const SourceFile>(SourceFile{name, std::move(text)}));
}

/// `Macro name ... Return`, or `Macro(name, text);`.
void Expander::define_macro(const Token& keyword) {
  Frame& frame = frames_.back();
  std::string name;
  Passage body;
  if (at('(') || at('[')) {
    const std::vector<Node> parts = take_brackets(keyword, 2);
    name = evaluator_.text(parts[0]);
    body = scan_string(keyword, evaluator_.text(parts[1]));
  } else {
    const Node label = take_operand(keyword);
    name = ConstantEvaluator::is_name(label) ? evaluator_.name(label) : evaluator_.text(label);
    const Token* end = std::find_if(frame.next, frame.end, [](const Token& t) { return t.kind == Kinds::RETURN; });
    if (end == frame.end) throw Error(position(keyword), "this Macro has no Return");
    body = {frame.source->file, frame.next, end};
    frame.next = end + 1;
  }
  // A library that is included twice defines its macros twice, with the same tokens.
  const auto [macro, is_new] = macros_.try_emplace(name, body);
  if (!is_new && macro->second.begin != body.begin) {
    throw Error(position(keyword), fmt::format("the macro '{}' is already defined", name));
  }
}

/// `Call name;` or `CallTest(condition) name;`.
void Expander::call_macro(const Token& keyword) {
  const bool wanted = keyword.kind == Kinds::CALL || evaluator_.condition(take_brackets(keyword, 1).front());
  const Node label = take_operand(keyword);
  if (at(';')) ++frames_.back().next;
  if (!wanted) return;
  std::string name = ConstantEvaluator::is_name(label) ? evaluator_.name(label) : evaluator_.text(label);
  if (!macros_.contains(name) && ConstantEvaluator::is_name(label) && evaluator_.is_text(label)) {
    name = evaluator_.text(label);
  }
  if (const auto macro = macros_.find(name); macro != macros_.end()) {
    return enter(macro->second, keyword, "called from here", true);
  }
  std::vector<std::string> known;
  for (const auto& macro : macros_) known.push_back(macro.first);
  throw_unknown(label.position, "macro", name, known);
}

void Expander::include(const Token& keyword) {
  const Node operand = take_operand(keyword);
  if (at(';')) ++frames_.back().next;
  const std::string name = evaluator_.text(operand);
  std::string portable = name;  // as written on Windows
  std::replace(portable.begin(), portable.end(), '\\', '/');
  std::vector<std::string> paths{path_from(operand.position, name), path_from(operand.position, portable)};
  for (const std::string& folder : script_.settings.include_folders) paths.push_back(folder + '/' + portable);
  for (const std::string& path : paths) {
    std::shared_ptr<const SourceFile> file = script_.read(path, operand.position);
    if (!file) continue;
    Passage& passage = files_[path];
    const bool is_repeated = passage.file && passage.file->text == file->text;  // the script may have rewritten it
    if (!is_repeated) {
      script_.budget.keep(file->text.size(), operand.position);
      passage = scan(std::move(file));
    }
    const bool is_beside = &path < paths.data() + 2;
    if (!is_beside || is_in_library()) library_files_.insert(passage.file.get());
    return enter(passage, keyword, "included from here", is_repeated);
  }
  throw Error(operand.position, fmt::format("cannot include '{}': there is no such file", paths.front()));
}

}  // namespace resona
