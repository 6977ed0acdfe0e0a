#include "Parser/Script/Expander.h"

#include <fmt/core.h>

#include "Grammar.hpp"
#include "Kernel/Base/Text.h"

namespace resona {
namespace {

using Kinds = syntax::Grammar::token;

}  // namespace

Expander::Expander(ConstantEvaluator& evaluator, std::shared_ptr<const SourceFile> file)
    : evaluator_(evaluator), script_(evaluator.script()) {
  const Passage whole = scan(std::move(file));
  frames_.push_back({&sources_.emplace_back(SourcePosition{whole.file}), whole.begin, whole.end, true, false, {}, {}});
  for (const char* name : {"NumInclude", "LevelInclude", "LevelTest"}) publish_level(name, 0);
}

syntax::Lexeme Expander::next(bool between_statements) {
  for (;;) {
    Frame& frame = frames_.back();
    if (frame.next == frame.end) {
      const syntax::Lexeme end{frame.end, frame.source, {}};
      const bool outermost = frames_.size() == 1;
      leave();
      if (outermost) return end;
      continue;
    }
    const Token& token = *frame.next++;
    if (frame.is_repeated || !frame.loops.empty()) count_token(token);
    const bool is_attribute = token.kind == Kinds::MACRO && last_kind_ == ',';
    if (token.kind >= Kinds::IF && token.kind <= Kinds::PARSE && !is_attribute) {
      run(token, between_statements);
      continue;
    }
    last_kind_ = token.kind;
    if (loops_inside_statements_ == 0 || token.kind != Kinds::WORD) return {&token, frame.source, {}};
    // Such a loop changes its variable before the statement is evaluated.
    std::shared_ptr<const Meaning> meaning = script_.symbols.find(std::string(token.text));
    return {&token, frame.source, meaning->constant ? std::move(meaning) : nullptr};
  }
}

SourcePosition Expander::position(const Token& token) const {
  return syntax::Location{frames_.back().source, token.line, token.column}.position();
}

bool Expander::at(int kind) const {
  return frames_.back().next != frames_.back().end && frames_.back().next->kind == kind;
}

bool Expander::is_in_library() const {
  return library_files_.contains(frames_.back().source->file.get());
}

Expander::Passage Expander::scan(std::shared_ptr<const SourceFile> file) {
  if (file->text.size() > limits::file_bytes) {
    throw Error(SourcePosition{file}, fmt::format("the file passes the limit of {} MiB", limits::file_bytes >> 20));
  }
  if (const std::size_t zero = file->text.find('\0'); zero != std::string::npos) {
    throw Error(position_at(file, zero), "this is not a text file: it holds a zero byte");
  }
  const Text& text = texts_.emplace_back(Text{file, syntax::scan(file->text)});
  return {std::move(file), &text.tokens.front(), &text.tokens.back()};
}

void Expander::enter(const Passage& passage, const Token& keyword, std::string how, bool is_repeated) {
  const bool is_include = keyword.kind == Kinds::INCLUDE;
  if (is_include && include_level_ >= limits::include_depth) {
    throw Error(position(keyword), fmt::format("includes nest deeper than the limit of {}: does '{}' include itself?",
                                               limits::include_depth, passage.file->name));
  }
  if (std::ssize(frames_) - include_level_ > limits::call_depth) {
    throw Error(position(keyword), fmt::format("calls nest deeper than the limit of {}: does a macro call itself "
                                               "without end?",
                                               limits::call_depth));
  }
  // Depth is dear, since a recursion that branches has no pace by which to foresee its end.
  script_.budget.spend(Budget::call + Budget::call / 4 * std::ssize(frames_));
  // The way through an installed library tells its user nothing, so a message shows only where the model enters it.
  auto origin = is_in_library() ? frames_.back().source->origin
                                : std::make_shared<const SourceOrigin>(SourceOrigin{std::move(how), position(keyword)});
  const SourcePosition& source = sources_.emplace_back(SourcePosition{passage.file, 0, 0, std::move(origin)});
  frames_.push_back({&source, passage.begin, passage.end, is_include, is_repeated, {}, {}});
  if (!is_include) return;
  publish_level("NumInclude", ++include_count_);
  publish_level("LevelInclude", ++include_level_);
}

void Expander::leave() {
  Frame& frame = frames_.back();
  if (!frame.loops.empty()) throw Error(position(*frame.loops.back().keyword), "this For has no EndFor");
  if (!frame.conditionals.empty()) {
    // GetDP lets a true If run to the end of its file, and models have come to rely on it.
    script_.warn(position(*frame.conditionals.back().keyword), "this If has no EndIf");
    test_level_ -= static_cast<int>(frame.conditionals.size());
    frame.conditionals.clear();
    publish_level("LevelTest", test_level_);
  }
  if (frames_.size() == 1) return;
  if (frame.is_include) publish_level("LevelInclude", --include_level_);
  frames_.pop_back();
}

void Expander::count_token(const Token& token) {
  script_.budget.spend(Budget::token + std::ssize(token.text));
  if (!script_.budget.exhausted()) return;
  const std::vector<Loop>& loops = frames_.back().loops;
  Budget::refuse(position(loops.empty() ? token : *loops.front().keyword));
}

void Expander::publish_level(const std::string& name, int level) {
  Constant constant = Constant::of(level);
  constant.source = Constant::Source::Language;
  script_.symbols.set_constant(name, std::move(constant), {});
}

}  // namespace resona
