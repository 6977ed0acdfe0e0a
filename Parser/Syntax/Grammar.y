// The shape of the language, without its words: keys, functions and commands are names here, and are checked when
// the tree is bound. The script's directives never arrive, as the Expander takes them out of the stream.

%require "3.6"
%language "c++"
%define api.namespace {resona::syntax}
%define api.parser.class {Grammar}
%define api.value.type variant
%define api.value.automove
%define api.token.constructor
%define api.location.type {resona::syntax::Location}
%define parse.error custom
%locations
%expect 0
%param {Reader& reader}

%code requires {
#include "Parser/Syntax/Build.h"

namespace resona::syntax {
class Reader;
}
}

%code {
#include "Parser/Syntax/Reader.h"

// A construct is where its first token is.
#define YYLLOC_DEFAULT(current, parts, count) ((current) = YYRHSLOC(parts, (count) ? 1 : 0))
// Nesting shows in the height of the stack long before any node of it is built.
#define yylex(reader) (reader).next(static_cast<std::size_t>(yystack_.size()))

using namespace resona::syntax::build;
using enum resona::expr::Operator;
}

%token <NodePointer> WORD NUMBER STRING
%token START_STATEMENTS START_ITEMS INVALID
%token BLOCK "{ that opens a block"
%token STRUCT "Struct" STRING_TO_NAME "StringToName"
%token ADD_TO "+=" TAKE_FROM "-=" SCOPE "::" SHOW "##" STARS "***" CROSS "*^" OR "||" AND "&&"
%token EQUAL "==" NOT_EQUAL "!=" NEARLY_EQUAL "~=" LESS_EQUAL "<=" GREATER_EQUAL ">=" SHIFT_LEFT "<<" SHIFT_RIGHT ">>"
%token IF ELSE_IF ELSE END_IF FOR END_FOR MACRO RETURN CALL CALL_TEST INCLUDE PARSE

%nterm <NodePointer> target values items sequence phrase term range expression operand primary
%nterm <NodePointer> structure variable call reference name round square list
%nterm <EntryPointer> head
%nterm <Assignment> assignment

// Values may follow each other with nothing between, so `a -1` and `a (1)` could be one value or two. They are one:
// the rules that end a value have the lowest precedence. `as_option` parts a key from its value afterwards.
%precedence END_OF_VALUE
%precedence '='
%right '?'
%left "||"
%left "&&"
%left "==" "!=" "~="
%left '<' "<=" '>' ">=" "<<" ">>"
%left '+' '-'
%left '*' '/' '%' "*^"
%left '|' '&'
%precedence PREFIX
%right '^'
%precedence '(' '{' '#'

%%

start
  : START_STATEMENTS statements
  | START_ITEMS items                       { reader.finish($2); }
  ;

// Each statement is handed over before the token after it is asked for, since that token may depend on it.
statements
  : %empty
  | statements statement
  ;

statement
  : ';'
  | target assignment range ';'             { reader.listener().assign(*$1, $2, *$3); }
  | head ';'                                { reader.listener().add(std::move(*$1)); }
  | opening statements '}'                  { reader.listener().close(); }
  | structure ';'                           { reader.listener().add(std::move(*entry(word("Struct", @1), {}, $1))); }
  ;

opening
  : BLOCK                                   { reader.listener().open(std::move(*entry(@1)), @1.position()); }
  | head BLOCK                              { reader.listener().open(std::move(*$1), @2.position()); }
  ;

target
  : name                                    { $$ = $1; }
  | name round                              { $$ = join(Kind::Subscript, $1, $2); }
  | name square                             { $$ = join(Kind::Call, $1, $2); }
  ;

assignment
  : '='                                     { $$ = Assignment::Set; }
  | "+="                                    { $$ = Assignment::Add; }
  | "-="                                    { $$ = Assignment::Remove; }
  ;

head
  : name                                    { $$ = entry($1, {}, {}); }
  | name values                             { $$ = entry($1, {}, $2); }
  | name "Struct"                           { $$ = entry($1, {}, word("Struct", @2)); }
  | name square                             { $$ = entry($1, $2, {}); }
  | name square values                      { $$ = entry($1, $2, $3); }
  | name square '>' range                   { $$ = entry($1, $2, operation(Greater, @3, $4)); }
  | name square ">>" range                  { $$ = entry($1, $2, operation(ShiftRight, @3, $4)); }
  | square                                  { $$ = entry(word("", @1), $1, {}); }
  ;

values
  : range                                   { $$ = $1; }
  | values range                            { $$ = extend_phrase($1, $2); }
  ;

items
  : %empty                                  { $$ = node(Kind::List, @$); }
  | sequence                                { $$ = $1; }
  | sequence ','                            { $$ = $1; }
  ;

sequence
  : phrase                                  { $$ = add_item(node(Kind::List, @1), $1); }
  | ',' phrase                              { $$ = add_item(node(Kind::List, @1), $2); }
  | sequence ',' phrase                     { $$ = add_item($1, $3); }
  ;

phrase
  : term                                    { $$ = $1; }
  | phrase term                             { $$ = extend_phrase($1, $2); }
  ;

term
  : range                                   { $$ = $1; }
  | range '=' range                         { $$ = join(Kind::Binding, $1, $3); }
  | expression '?' expression '=' range     { $$ = join(Kind::Binding, $3, $5, $1); }
  ;

range
  : expression %prec END_OF_VALUE                                { $$ = $1; }
  | expression ':' expression %prec END_OF_VALUE                 { $$ = join(Kind::Range, $1, $3); }
  | expression ':' expression ':' expression %prec END_OF_VALUE  { $$ = join(Kind::Range, $1, $3, $5); }
  ;

expression
  : operand %prec END_OF_VALUE              { $$ = $1; }
  | variable '=' expression                 { $$ = join(Kind::Binding, $1, $3); }
  | expression '?' expression ':' expression %prec '?'  { $$ = operation(Choose, @2, $1, $3, $5); }
  | expression "||" expression              { $$ = operation(Or, @2, $1, $3); }
  | expression "&&" expression              { $$ = operation(And, @2, $1, $3); }
  | expression "==" expression              { $$ = operation(Equal, @2, $1, $3); }
  | expression "!=" expression              { $$ = operation(NotEqual, @2, $1, $3); }
  | expression "~=" expression              { $$ = operation(ApproximatelyEqual, @2, $1, $3); }
  | expression '<' expression               { $$ = operation(Less, @2, $1, $3); }
  | expression "<=" expression              { $$ = operation(LessEqual, @2, $1, $3); }
  | expression '>' expression               { $$ = operation(Greater, @2, $1, $3); }
  | expression ">=" expression              { $$ = operation(GreaterEqual, @2, $1, $3); }
  | expression "<<" expression              { $$ = operation(ShiftLeft, @2, $1, $3); }
  | expression ">>" expression              { $$ = operation(ShiftRight, @2, $1, $3); }
  | expression '+' expression               { $$ = extend_sum($1, @2, $3); }
  | expression '-' expression               { $$ = extend_sum($1, @2, operation(Negate, @2, $3)); }
  | expression '*' expression               { $$ = operation(Multiply, @2, $1, $3); }
  | expression '/' expression               { $$ = operation(Divide, @2, $1, $3); }
  | expression '%' expression               { $$ = operation(Modulo, @2, $1, $3); }
  | expression "*^" expression              { $$ = operation(Cross, @2, $1, $3); }
  | expression '|' expression               { $$ = operation(BitOr, @2, $1, $3); }
  | expression '&' expression               { $$ = operation(BitAnd, @2, $1, $3); }
  | expression '^' expression               { $$ = operation(Power, @2, $1, $3); }
  | '-' expression %prec PREFIX             { $$ = operation(Negate, @1, $2); }
  | '!' expression %prec PREFIX             { $$ = operation(Not, @1, $2); }
  | '+' expression %prec PREFIX             { $$ = $2; }
  ;

operand
  : primary                                 { $$ = $1; }
  | '#' primary                             { $$ = node(Kind::Hash, @1, $2); }
  | operand '#' primary                     { $$ = join(Kind::Store, $1, $3); }
  | operand "##" primary                    { $$ = join(Kind::Show, $1, $3); }
  ;

primary
  : NUMBER                                  { $$ = $1; }
  | STRING                                  { $$ = $1; }
  | "***"                                   { $$ = node(Kind::Ellipsis, @1); }
  | round                                   { $$ = $1; }
  | list                                    { $$ = $1; }
  | structure                               { $$ = $1; }
  | variable %prec END_OF_VALUE             { $$ = $1; }
  | reference %prec END_OF_VALUE            { $$ = $1; }
  | call %prec END_OF_VALUE                 { $$ = $1; }
  | reference round                         { $$ = join(Kind::Subscript, $1, $2); }
  | reference list                          { $$ = join(Kind::Braced, $1, $2); }
  | call list                               { $$ = join(Kind::Braced, $1, $2); }
  | name "::" '#' primary                   { $$ = join(Kind::Scoped, $1, node(Kind::Hash, @3, $4)); }
  | '@' range '@'                           { $$ = node(Kind::Round, @1, $2); }
  | '<' name '>' square                     { $$ = node(Kind::Cast, @1, $2, $4); }
  | '<' call '>' square                     { $$ = node(Kind::Cast, @1, $2, $4); }
  ;

structure
  : "Struct" reference square               { $$ = node(Kind::Structure, @1, $2, $3); }
  | "Struct" reference round square         { $$ = node(Kind::Structure, @1, $2, $3, $4); }
  ;

variable
  : '$' name                                { $$ = node(Kind::Variable, @1, $2); }
  | '$' NUMBER                              { $$ = node(Kind::Variable, @1, $2); }
  ;

call
  : reference square                        { $$ = join(Kind::Call, $1, $2); }
  | list square                             { $$ = join(Kind::Call, $1, $2); }
  ;

reference
  : name                                    { $$ = $1; }
  | name "::" name                          { $$ = join(Kind::Scoped, $1, $3); }
  | reference '.' WORD                      { $$ = join(Kind::Member, $1, $3); }
  ;

name
  : WORD                                    { $$ = $1; }
  | "StringToName" '[' expression ']'       { $$ = node(Kind::Computed, @1, $3); }
  | name '~' '{' expression '}'             { $$ = join(Kind::Indexed, $1, $4); }
  ;

round
  : '(' items ')'                           { $$ = enclose(Kind::Round, @1, $2); }
  ;

square
  : '[' items ']'                           { $$ = enclose(Kind::List, @1, $2); }
  | '[' '.' ']'                             { $$ = node(Kind::List, @1, node(Kind::Ellipsis, @2)); }
  ;

list
  : '{' items '}'                           { $$ = enclose(Kind::List, @1, $2); }
  ;

%%

void resona::syntax::Grammar::report_syntax_error(const context& state) const {
  symbol_kind_type expected[YYNTOKENS];
  const int count = state.expected_tokens(expected, YYNTOKENS);
  const auto expects = [&](symbol_kind_type kind) { return std::count(expected, expected + count, kind) > 0; };
  reader.fail(expects(symbol_type(';', {}).kind()), expects(symbol_kind::S_NUMBER));
}

void resona::syntax::Grammar::error(const Location& location, const std::string& message) {
  throw Error(location.position(), message);
}
