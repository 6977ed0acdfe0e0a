%top{
#include <new>

#include "Grammar.hpp"
#include "Parser/Syntax/Token.h"

#define YY_DECL static int next_kind(yyscan_t yyscanner)

using Kinds = resona::syntax::Grammar::token;
constexpr int blank = -1;
}

%option reentrant prefix="resona_scanner_" 8bit never-interactive nodefault
%option noyywrap noinput nounput nounistd

digit     [0-9]
exponent  [Ee][-+]?{digit}+
comment   "/*"([^*]|"*"+[^*/])*

%%

[ \t\n\f\v]+ |
"//".* |
{comment}"*"+"/"        return blank;
{comment}"*"*           return Kinds::INVALID;

\"[^"]*\" |
'[^']*'                 return Kinds::STRING;

[0-3]"D"                return Kinds::NUMBER;
{digit}+/"..."          return Kinds::NUMBER;
({digit}+("."{digit}*)?|"."{digit}+){exponent}?   return Kinds::NUMBER;

"If"                    return Kinds::IF;
"ElseIf"                return Kinds::ELSE_IF;
"Else"                  return Kinds::ELSE;
"EndIf"                 return Kinds::END_IF;
"For"                   return Kinds::FOR;
"EndFor"                return Kinds::END_FOR;
"Macro"                 return Kinds::MACRO;
"Return"                return Kinds::RETURN;
"Call"                  return Kinds::CALL;
"CallTest"              return Kinds::CALL_TEST;
"Include"|"#include"    return Kinds::INCLUDE;
"Parse"                 return Kinds::PARSE;
"Struct"                return Kinds::STRUCT;
"StringToName"|"S2N"    return Kinds::STRING_TO_NAME;
[A-Za-z_][A-Za-z_0-9]*  return Kinds::WORD;

"*^"|"/\\"              return Kinds::CROSS;
"||"                    return Kinds::OR;
"&&"                    return Kinds::AND;
"=="                    return Kinds::EQUAL;
"!="                    return Kinds::NOT_EQUAL;
"~="                    return Kinds::NEARLY_EQUAL;
"<="                    return Kinds::LESS_EQUAL;
">="                    return Kinds::GREATER_EQUAL;
"<<"                    return Kinds::SHIFT_LEFT;
">>"                    return Kinds::SHIFT_RIGHT;
"::"                    return Kinds::SCOPE;
"##"                    return Kinds::SHOW;
"+"[ \t]*"="            return Kinds::ADD_TO;
"-"[ \t]*"="            return Kinds::TAKE_FROM;
"*"[ \t]*"*"[ \t]*"*"   return Kinds::STARS;
"..."                   return ':';
[-+*/%^<>!&|?:=~#$@.,;()\[\]{}]   return yytext[0];

[\xC0-\xFF][\x80-\xBF]* |
.                       return Kinds::INVALID;

%%

std::vector<resona::syntax::Token> resona::syntax::scan(std::string_view text) {
  yyscan_t handle = nullptr;
  if (yylex_init(&handle) != 0) throw std::bad_alloc();
  const std::unique_ptr<void, int (*)(yyscan_t)> scanner(handle, yylex_destroy);
  yy_scan_bytes(text.data(), static_cast<int>(text.size()), handle);

  std::vector<Token> tokens;
  int line = 1, column = 1;
  // The rules match every byte, so the matches tile the text.
  for (int kind = next_kind(handle); kind != 0; kind = next_kind(handle)) {
    const std::string_view match = text.substr(0, static_cast<std::size_t>(yyget_leng(handle)));
    text.remove_prefix(match.size());
    if (kind != blank) tokens.push_back({kind, line, column, match});
    for (const char byte : match) {
      if ((byte & 0xC0) != 0x80) ++column;
      if (byte == '\n') ++line, column = 1;
    }
  }
  tokens.push_back({0, line, column, text});
  return tokens;
}
