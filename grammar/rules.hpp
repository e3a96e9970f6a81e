#pragma once

#include "grammar/combinators.hpp"

/// The grammar. Once a rule has made a node it never backs out, except from inside another node, which drops it.
/// What each `must` says when it fails is in parser.cpp.
namespace flowrel::grammar {

using enum ast::Kind;
using peg::at, peg::digit, peg::must, peg::not_at, peg::one, peg::opt, peg::plus, peg::seq, peg::sor, peg::star;

// clang-format off

// Space. `gap` stops at a line end outside brackets; `skip` never does.
struct comment : seq<one<'#'>, star<peg::not_one<'\n'>>> {};
struct gap : star<sor<one<' ', '\t', '\r'>, comment, in_brackets<one<'\n'>>>> {};
struct skip : star<sor<one<' ', '\t', '\r', '\n'>, comment>> {};

// Words. The ranges are the alphabets and ideographs, without the signs and spaces that lie between them.
struct letter : sor<peg::identifier_first, peg::utf8::ranges<0xC0, 0xD6, 0xD8, 0xF6, 0xF8, 0x1FFF, 0x3040, 0xD7FF>> {};
struct word_part : sor<letter, digit> {};
template <char... Letters> struct key : seq<peg::string<Letters...>, not_at<word_part>> {};
struct key_and : key<'a', 'n', 'd'> {};
struct key_assert : key<'a', 's', 's', 'e', 'r', 't'> {};
struct key_else : key<'e', 'l', 's', 'e'> {};
struct key_false : key<'f', 'a', 'l', 's', 'e'> {};
struct key_fn : key<'f', 'n'> {};
struct key_for : key<'f', 'o', 'r'> {};
struct key_if : key<'i', 'f'> {};
struct key_import : key<'i', 'm', 'p', 'o', 'r', 't'> {};
struct key_in : key<'i', 'n'> {};
struct key_inf : key<'i', 'n', 'f'> {};
struct key_let : key<'l', 'e', 't'> {};
struct key_network : key<'n', 'e', 't', 'w', 'o', 'r', 'k'> {};
struct key_not : key<'n', 'o', 't'> {};
struct key_or : key<'o', 'r'> {};
struct key_param : key<'p', 'a', 'r', 'a', 'm'> {};
struct key_query : key<'q', 'u', 'e', 'r', 'y'> {};
struct key_then : key<'t', 'h', 'e', 'n'> {};
struct key_true : key<'t', 'r', 'u', 'e'> {};
struct keyword : sor<key_and, key_assert, key_else, key_false, key_fn, key_for, key_if, key_import, key_in, key_inf,
                     key_let, key_network, key_not, key_or, key_param, key_query, key_then, key_true> {};
struct word : node<kName, letter, star<word_part>> {};
struct name : seq<not_at<keyword>, word> {};

// Punctuation.
struct comma : seq<gap, one<','>, skip> {};
struct colon : one<':'> {};
struct equals : seq<one<'='>, not_at<one<'='>>> {};
struct close_group : one<')'> {};
struct close_arguments : one<')'> {};
struct close_index : one<']'> {};
struct close_list : one<']'> {};
struct close_map : one<'}'> {};
struct close_hole : one<'}'> {};
struct close_block : one<'}'> {};
struct close_quote : one<'"'> {};

// Literals.
struct expression;
struct decimals : seq<one<'.'>, plus<digit>> {};
struct exponent : seq<one<'e', 'E'>, opt<one<'+', '-'>>, plus<digit>> {};
struct number_end : not_at<word_part> {};
struct number : node<kNumber, sor<seq<plus<digit>, opt<decimals>>, decimals>, opt<exponent>, opt<one<'%'>>, must<number_end>> {};
struct escaped : one<'"', '\\', '{', '}', 'n', 't'> {};
struct escape : node<kEscape, one<'\\'>, must<escaped>> {};
struct text : node<kText, plus<peg::not_one<'"', '\\', '{', '\n'>>> {};
struct hole_value : seq<expression> {};
struct hole : seq<one<'{'>, nested<gap, must<hole_value>, gap, must<close_hole>>> {};
struct string : node<kString, one<'"'>, star<sor<text, escape, hole>>, must<close_quote>> {};

// Lists, maps and comprehensions.
struct target;
struct pattern : node<kPattern, bracketed<'[', gap, must<target>, star<comma, must<target>>, gap, must<close_list>>> {};
struct target : sor<name, pattern> {};
struct loop : node<kLoop, must<target>, gap, must<key_in>, skip, must<expression>> {};
struct loops : seq<key_for, gap, loop, star<comma, loop>> {};
struct filter : node<kFilter, key_if, gap, must<expression>> {};
struct clauses : node<kClauses, loops, star<gap, sor<loops, filter>>> {};
template <class Item> struct more : seq<star<comma, Item>, opt<comma>> {};
template <class Item> struct contents : seq<gap, opt<Item, gap, sor<clauses, more<Item>>>, gap> {};
struct list : node<kList, bracketed<'[', contents<expression>, must<close_list>>> {};
struct entry : node<kEntry, expression, gap, must<colon>, gap, must<expression>> {};
struct map : node<kMap, bracketed<'{', contents<entry>, must<close_map>>> {};

// Functions and calls.
struct parameter : node<kParameter, name, opt<gap, equals, gap, must<expression>>> {};
struct parameters : node<kParameters, bracketed<'(', gap, opt<parameter, more<parameter>>, gap, must<close_arguments>>> {};
struct definition : seq<gap, must<equals>, skip, must<expression>> {};
struct lambda : node<kLambda, key_fn, gap, must<parameters>, nested<definition>> {};
struct argument : sor<node<kNamedArgument, word, gap, colon, gap, must<expression>>, expression> {};
struct call : node<kCall, bracketed<'(', gap, opt<argument, more<argument>>, gap, must<close_arguments>>> {};
struct index : node<kIndex, bracketed<'[', gap, must<expression>, gap, must<close_index>>> {};
struct field : node<kField, one<'.'>, not_at<one<'.'>>, must<word>> {};

// Expressions, from the tightest binding to the loosest.
struct group : node<kGroup, bracketed<'(', gap, must<expression>, gap, must<close_group>>> {};
struct branches : seq<skip, must<key_then>, skip, must<expression>, skip, must<key_else>, skip, must<expression>> {};
struct conditional : node<kIf, key_if, nested<gap, must<expression>, branches>> {};
struct constant : sor<node<kTrue, key_true>, node<kFalse, key_false>, node<kInfinity, key_inf>> {};
struct primary : sor<number, name, string, group, list, map, constant, conditional, lambda> {};
struct postfix : chain<kPostfix, primary, star<gap, sor<call, index, field>>> {};
struct factor;
struct power : chain<kPower, postfix, opt<gap, one<'^'>, skip, nested<must<factor>>>> {};
struct sign : node<kOperator, sor<one<'+'>, seq<one<'-'>, not_at<one<'>'>>>>> {};
struct factor : sor<node<kSigned, sign, skip, nested<must<factor>>>, power> {};
struct term : chain<kArithmetic, factor, star<gap, node<kOperator, one<'*', '/'>>, skip, must<factor>>> {};
struct sum : chain<kArithmetic, term, star<gap, sign, skip, must<term>>> {};
struct range : chain<kRange, sum, opt<gap, peg::two<'.'>, skip, must<sum>>> {};
struct relation : sor<seq<one<'=', '!'>, one<'='>>, seq<one<'<', '>'>, opt<one<'='>>>, key_in, seq<key_not, gap, key_in>> {};
struct comparison : chain<kComparison, range, star<gap, node<kOperator, relation>, skip, must<range>>> {};
struct negation : sor<node<kNot, key_not, skip, nested<must<negation>>>, comparison> {};
struct conjunction : chain<kAnd, negation, star<gap, key_and, skip, must<negation>>> {};
struct expression : chain<kOr, conjunction, star<gap, key_or, skip, must<conjunction>>> {};

// The statements of a network. Their words are ordinary names everywhere else.
struct subscripts : bracketed<'[', gap, must<expression>, star<comma, must<expression>>, gap, must<close_list>> {};
struct whole_name : node<kNumber, plus<digit>, must<number_end>> {};
struct place : sor<chain<kIndexedName, word, opt<subscripts>>, whole_name, string, group> {};
struct arrow : node<kOperator, one<'-'>, one<'>', '-'>> {};
struct attribute_word : sor<key<'c', 'a', 'p', 'a', 'c', 'i', 't', 'y'>, key<'c', 'o', 's', 't'>, key<'l', 'e', 'a', 'd'>,
                            key<'d', 'e', 'm', 'a', 'n', 'd'>, key<'l', 'a', 'b', 'e', 'l'>, key<'p', 'a', 't', 'h', 's'>> {};
struct flag_word : sor<key<'d', 'u', 'p', 'l', 'e', 'x'>, key<'z', 'o', 'n', 'e'>> {};
struct attributes_end : at<sor<one<';', '\n', '}'>, peg::eof>> {};
struct attribute : sor<node<kAttribute, node<kName, attribute_word>, gap, must<expression>>, node<kAttribute, node<kName, flag_word>>> {};
struct attributes : seq<star<gap, attribute>, gap, must<attributes_end>> {};
struct named_ends : seq<gap, must<place>, opt<gap, colon, skip, must<place>>, gap, must<arrow>, skip, must<place>> {};
struct arc : node<kArc, key<'a', 'r', 'c'>, named_ends, attributes> {};
struct traffic : node<kTraffic, key<'t', 'r', 'a', 'f', 'f', 'i', 'c'>, named_ends, attributes> {};
struct routing : node<kRouting, key<'r', 'o', 'u', 't', 'i', 'n', 'g'>, gap, must<expression>> {};
struct junction : node<kNode, key<'n', 'o', 'd', 'e'>, gap, must<place>, attributes> {};
struct source : node<kSource, key<'s', 'o', 'u', 'r', 'c', 'e'>, gap, must<place>, attributes> {};
struct sink : node<kSink, key<'s', 'i', 'n', 'k'>, gap, must<place>, attributes> {};
struct risk_name : seq<place> {};
struct component_name : seq<place> {};
struct hits : node<kHits, key<'h', 'i', 't', 's'>, gap, must<component_name>, star<comma, must<component_name>>> {};
struct risk_word : sor<key<'p', 'r', 'o', 'b', 'a', 'b', 'i', 'l', 'i', 't', 'y'>, key<'l', 'e', 'a', 'v', 'e', 's'>> {};
struct risk_part : sor<hits, node<kAttribute, node<kName, risk_word>, gap, must<expression>>> {};
struct risk_end : seq<attributes_end> {};
struct risk : node<kRisk, key<'r', 'i', 's', 'k'>, gap, must<risk_name>, star<gap, risk_part>, gap, must<risk_end>> {};
struct store_name : seq<place> {};
struct key_at : key<'a', 't'> {};
struct store_word : sor<key<'e', 'n', 'e', 'r', 'g', 'y'>, key<'p', 'o', 'w', 'e', 'r'>,
                        key<'e', 'f', 'f', 'i', 'c', 'i', 'e', 'n', 'c', 'y'>, key<'s', 't', 'a', 'r', 't'>> {};
struct store_part : node<kAttribute, node<kName, store_word>, gap, must<expression>> {};
struct store_end : seq<attributes_end> {};
struct store : node<kStore, key<'s', 't', 'o', 'r', 'e'>, gap, must<store_name>, gap, must<key_at>, gap, must<place>,
                    star<gap, store_part>, gap, must<store_end>> {};
struct network_statement : sor<arc, junction, source, sink, risk, traffic, routing, store> {};

// Statements.
struct block;
struct let : node<kLet, key_let, gap, must<target>, definition> {};
struct param : node<kParam, key_param, gap, must<name>, definition> {};
struct function : node<kFunction, key_fn, gap, not_at<one<'('>>, must<name>, gap, must<parameters>, definition> {};
struct network : node<kNetwork, key_network, gap, must<name>, gap, opt<parameters>, skip, network_scope<must<block>>> {};
struct query : node<kQuery, key_query, gap, must<expression>, opt<gap, colon, skip, must<expression>>> {};
struct assertion : node<kAssert, key_assert, gap, must<expression>, opt<comma, must<expression>>> {};
struct repetition : node<kFor, node<kClauses, loops, opt<gap, filter>>, skip, must<block>> {};
struct choice;
struct alternative : sor<block, choice> {};
struct choice_body : sor<seq<block, opt<skip, key_else, skip, nested<must<alternative>>>>, seq<at<key_then>, nested<branches>>> {};
struct choice : node<kIf, key_if, gap, must<expression>, skip, must<choice_body>> {};
struct import_file : node<kImport, key_import, gap, must<string>> {};
struct common_statement : sor<let, param, function, network, query, assertion, repetition, choice, import_file> {};
struct inner_statement : sor<network_statement, common_statement> {};
struct statement : sor<in_network<must<inner_statement>>, common_statement, expression> {};
struct statement_end : at<sor<one<';', '\n', '}'>, peg::eof>> {};
struct separators : star<sor<one<' ', '\t', '\r', '\n', ';'>, comment>> {};
struct line : seq<recovering<must<statement>, gap, must<statement_end>>, separators> {};
struct block : node<kBlock, braced<separators, star<not_at<sor<one<'}'>, peg::eof>>, line>, must<close_block>>> {};
struct program : node<kBlock, separators, star<not_at<peg::eof>, line>> {};

// clang-format on

}  // namespace flowrel::grammar
