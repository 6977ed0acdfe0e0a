#pragma once

#include <deque>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "Parser/Script/ConstantEvaluator.h"
#include "Parser/Syntax/Parse.h"

namespace resona {

/// The stage between the scanner and the grammar. It runs If, For, Macro, Call, Include and Parse wherever they stand,
/// and passes on the tokens that they leave.
class Expander final : public syntax::TokenStream {
 public:
  Expander(ConstantEvaluator& evaluator, std::shared_ptr<const SourceFile> file);

  syntax::Lexeme next(bool between_statements) override;

 private:
  using Token = syntax::Token;

  struct Text {
    std::shared_ptr<const SourceFile> file;
    std::vector<Token> tokens;
  };

  /// A run of tokens. The one at `end` is the end of the text, or a Return.
  struct Passage {
    std::shared_ptr<const SourceFile> file;
    const Token* begin = nullptr;
    const Token* end = nullptr;
  };

  struct Conditional {
    const Token* keyword;
    bool in_else;
  };

  struct Loop {
    const Token* keyword;
    const Token* body;
    std::string variable;  ///< empty for `For (a:b)`
    double first, last, step, value;
    bool inside_statement;
    std::int64_t work_before;
  };

  /// A passage that is being read.
  struct Frame {
    const SourcePosition* source;
    const Token* next;
    const Token* end;
    bool is_include;
    bool is_repeated;
    std::vector<Loop> loops;
    std::vector<Conditional> conditionals;  ///< the Ifs whose branch is running
  };

  [[nodiscard]] SourcePosition position(const Token& token) const;
  [[nodiscard]] bool at(int kind) const;
  [[nodiscard]] bool is_in_library() const;
  Passage scan(std::shared_ptr<const SourceFile> file);
  void enter(const Passage& passage, const Token& keyword, std::string how, bool is_repeated);
  void leave();
  void count_token(const Token& token);
  void publish_level(const std::string& name, int level);

  // Directives.cpp
  void run(const Token& keyword, bool between_statements);
  void skip_brackets();
  std::vector<syntax::Node> parse(const Token* first, const Token* end);
  std::vector<syntax::Node> take_brackets(const Token& keyword, std::size_t count);
  syntax::Node take_operand(const Token& keyword);
  const Token& skip_to_branch(const Token& opener);
  void choose_branch(const Token& opener, const Token& first);
  void end_branch(const Token& keyword);
  void start_loop(const Token& keyword, bool between_statements);
  void skip_loop(const Token& keyword);
  void repeat_loop(const Token& keyword);
  void foresee_excess();
  void define_macro(const Token& keyword);
  void call_macro(const Token& keyword);
  void include(const Token& keyword);
  Passage scan_string(const Token& keyword, std::string text);

  ConstantEvaluator& evaluator_;
  Script& script_;
  syntax::Parser operand_parser_;
  std::vector<Frame> frames_;
  std::deque<Text> texts_;
  std::deque<SourcePosition> sources_;
  std::map<std::string, Passage> files_, macros_;
  std::set<const SourceFile*> library_files_;  ///< those from the folders of includes, and what they include
  int include_count_ = 0, include_level_ = 0, test_level_ = 0, loops_inside_statements_ = 0;
  int last_kind_ = 0;
  std::int64_t last_forecast_ = 0;  ///< the work that was spent by then
};

}  // namespace resona
