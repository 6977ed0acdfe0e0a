#include "Parser/Syntax/Reader.h"

#include <fmt/core.h>

#include "Kernel/Base/Text.h"
#include "Parser/Limits.h"

namespace resona::syntax {
namespace {

using Kinds = Grammar::token;

bool is_opening(int kind) {
  return kind == '(' || kind == '[' || kind == '{' || kind == Kinds::BLOCK;
}

bool is_closing(int kind) {
  return kind == ')' || kind == ']' || kind == '}';
}

char opening_sign(int kind) {
  return kind == Kinds::BLOCK ? '{' : static_cast<char>(kind);
}

char closing_sign(int kind) {
  return kind == '(' ? ')' : kind == '[' ? ']' : '}';
}

/// Whether the braces from `token` on, which follow a key, hold statements. A list never holds a ';', and a block
/// never a bare ','. Braces with neither are a list if the statement goes on after them.
bool holds_statements(const Token* token) {
  for (int depth = 0; token->kind != 0; ++token) {
    if (token->kind == ';') return true;
    if (token->kind == ',' && depth == 1) return false;
    if (is_opening(token->kind)) ++depth;
    if (!is_closing(token->kind) || --depth > 0 || token[1].kind == '{') continue;
    const int after = token[1].kind;
    const bool directive = after >= Kinds::IF && after <= Kinds::PARSE;
    return after == 0 || after == '}' || after == Kinds::WORD || after == Kinds::STRUCT || directive;
  }
  return true;
}

std::string explain_invalid(const Token& token) {
  if (token.text.starts_with("/*")) return "this comment is never closed";
  if (token.text == "\"" || token.text == "'") return "this string is never closed";
  return "unexpected " + describe_character(token.text);
}

std::string describe(const Token& token) {
  if (token.kind == 0) return "end of the text";
  if (token.kind == Kinds::STRING) return "string";
  constexpr std::size_t longest = 60;
  return fmt::format("'{}'", token.text.substr(0, longest));
}

NodePointer leaf(Kind kind, const Lexeme& lexeme) {
  const std::string_view text = lexeme.token->text;
  NodePointer node = build::node(kind, lexeme.location());
  if (kind == Kind::Name) {
    node->text = text;
    node->meaning = lexeme.meaning;
  } else if (kind == Kind::String) {
    node->text = text.substr(1, text.size() - 2);
  } else if (const auto number = parse_number(text.ends_with('D') ? text.substr(0, 1) : text)) {
    node->number = *number;
  } else {
    throw Error(node->position, "this number is too large");
  }
  return node;
}

/// Whether the comma at `token` is all that parts two runs of digits.
bool is_decimal_comma(const Token& before, const Token& token) {
  const auto touch = [](const Token& a, const Token& b) { return a.text.data() + a.text.size() == b.text.data(); };
  if (token.kind != ',' || before.kind != Kinds::NUMBER || !touch(before, token)) return false;
  const Token& after = (&token)[1];
  return after.kind == Kinds::NUMBER && touch(token, after);
}

}  // namespace

void Reader::start(TokenStream& stream, Listener* listener) {
  stream_ = &stream;
  listener_ = listener;
  started_ = false;
  previous_ = current_ = {};
  open_.clear();
  between_statements_ = block_may_follow_ = listener != nullptr;
}

Grammar::symbol_type Reader::next(std::size_t stack_height) {
  if (!started_) {
    started_ = true;
    current_ = stream_->next(between_statements_);
    return {listener_ ? Kinds::START_STATEMENTS : Kinds::START_ITEMS, current_.location()};
  }
  // The first token was fetched above, to give the start a place.
  if (previous_.token) {
    previous_ = std::move(current_);
    current_ = stream_->next(between_statements_);
  } else {
    previous_ = current_;
  }
  const Location location = current_.location();
  constexpr std::size_t symbols_per_level = 5;  // `c ? a :` and `f [ a ,` each hold four
  if (stack_height > symbols_per_level * limits::nesting || open_.size() > limits::nesting) {
    build::refuse_nesting(location.position());
  }
  const int kind = current_.token->kind == '{' && opens_block() ? Kinds::BLOCK : current_.token->kind;
  switch (kind) {
    case Kinds::INVALID:
      throw Error(location.position(), explain_invalid(*current_.token));
    case Kinds::WORD:
    case Kinds::MACRO:  // the Expander lets it pass where it is a ONELAB attribute
      between_statements_ = false;
      return Grammar::make_WORD(leaf(Kind::Name, current_), location);
    case Kinds::NUMBER:
      return Grammar::make_NUMBER(leaf(Kind::Number, current_), location);
    case Kinds::STRING:
      return Grammar::make_STRING(leaf(Kind::String, current_), location);
    default:
      follow(kind);
      return {kind, location};
  }
}

bool Reader::opens_block() const {
  if (between_statements_) return true;
  if (in_brackets() || !block_may_follow_) return false;
  const int before = previous_.token->kind;
  return (before == Kinds::WORD || is_closing(before)) && holds_statements(current_.token);
}

void Reader::follow(int kind) {
  const bool outermost = !in_brackets();
  bool ends_statement = kind == Kinds::BLOCK || (kind == ';' && outermost);
  closes_nothing_ = is_closing(kind);
  if (is_opening(kind)) {
    open_.push_back({kind, current_.location()});
  } else if (is_closing(kind) && !open_.empty() && closing_sign(open_.back().kind) == kind) {
    ends_statement = outermost;
    open_.pop_back();
    closes_nothing_ = false;
  }
  between_statements_ = ends_statement;
  if (ends_statement) {
    block_may_follow_ = true;
  } else if (outermost && kind != '[' && kind != '(' && kind != '~' && previous_.token->kind != '~') {
    block_may_follow_ = false;
  }
}

void Reader::fail(bool semicolon_fits, bool value_fits) const {
  const Token& token = *current_.token;
  const Token& before = *previous_.token;
  Diagnostic fault{current_.location().position(), "unexpected " + describe(token), {}};
  const bool after_statement = before.kind == ';' || before.kind == '{' || before.kind == '}' || &before == &token;
  const bool cuts_brackets = token.kind == ';' || (is_closing(token.kind) && closes_nothing_);
  const bool unclosed = !open_.empty() && (token.kind == 0 || (in_brackets() && cuts_brackets));
  if (is_decimal_comma(before, token)) {
    fault.message = "unexpected ',' between digits: a number takes a decimal point, not a decimal comma";
  } else if (semicolon_fits && !after_statement && token.kind != '=' &&
             (token.line != before.line || token.kind == '}' || !token.kind)) {
    fault = {previous_.location().position(), "expected ';' before " + describe(token), {}};
    if (before.kind != Kinds::STRING) fault.position.column += static_cast<int>(before.text.size());
  } else if (unclosed) {
    const Bracket& bracket = open_.back();
    fault.message = fmt::format("expected '{}' before {}", closing_sign(bracket.kind), describe(token));
    fault.notes.push_back({fmt::format("to match this '{}'", opening_sign(bracket.kind)), bracket.location.position()});
  } else if (token.kind == '=' && semicolon_fits) {
    fault.message += "; is a ';' missing before the name?";
  } else if (value_fits && !semicolon_fits) {
    fault.message = "expected a value before " + describe(token);
  }
  throw Error(std::move(fault));
}

Parser::Parser() : reader_(std::make_unique<Reader>()), grammar_(std::make_unique<Grammar>(*reader_)) {}

Parser::~Parser() = default;

void Parser::parse_statements(TokenStream& stream, Listener& listener) {
  reader_->start(stream, &listener);
  grammar_->parse();
}

std::vector<Node> Parser::parse_items(TokenStream& stream) {
  reader_->start(stream, nullptr);
  grammar_->parse();
  return reader_->take_items();
}

}  // namespace resona::syntax
