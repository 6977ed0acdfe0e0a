#pragma once

#include <algorithm>
#include <vector>

#include "Grammar.hpp"

namespace resona::syntax {

/// Stands between a stream and the grammar. It follows the brackets, to tell the `{` of a block from that of a list,
/// which no fixed lookahead can, and to explain a syntax error.
class Reader {
 public:
  /// Without a listener, the stream holds items and not statements.
  void start(TokenStream& stream, Listener* listener);
  Grammar::symbol_type next(std::size_t stack_height);
  /// The last token fits no rule.
  [[noreturn]] void fail(bool semicolon_fits, bool value_fits) const;

  [[nodiscard]] Listener& listener() const { return *listener_; }
  void finish(NodePointer items) { items_ = std::move(items->children); }
  std::vector<Node> take_items() { return std::move(items_); }

 private:
  struct Bracket {
    int kind;
    Location location;
  };

  [[nodiscard]] bool in_brackets() const { return !open_.empty() && open_.back().kind != Grammar::token::BLOCK; }
  [[nodiscard]] bool opens_block() const;
  void follow(int kind);

  TokenStream* stream_ = nullptr;
  Listener* listener_ = nullptr;
  bool started_ = false;
  Lexeme previous_, current_;
  std::vector<Bracket> open_;
  bool between_statements_ = true;
  bool block_may_follow_ = true;  ///< the statement so far could be the head of a block
  bool closes_nothing_ = false;   ///< the last sign is a closing bracket that does not match
  std::vector<Node> items_;
};

}  // namespace resona::syntax
