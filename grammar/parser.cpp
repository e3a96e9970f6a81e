#include "grammar/parser.hpp"

#include "grammar/rules.hpp"

namespace flowrel {
namespace grammar {

/// What follows "expected" when a rule under `must` fails. A rule with no entry does not compile.
template <class Rule>
constexpr std::string_view kExpected{};

// clang-format off
template <> constexpr std::string_view kExpected<expression> = "a value";
template <> constexpr std::string_view kExpected<conjunction> = "a value";
template <> constexpr std::string_view kExpected<negation> = "a value";
template <> constexpr std::string_view kExpected<range> = "a value";
template <> constexpr std::string_view kExpected<sum> = "a value";
template <> constexpr std::string_view kExpected<term> = "a value";
template <> constexpr std::string_view kExpected<factor> = "a value";
template <> constexpr std::string_view kExpected<name> = "a name";
template <> constexpr std::string_view kExpected<target> = "a name";
template <> constexpr std::string_view kExpected<word> = "a field's name after '.'";
template <> constexpr std::string_view kExpected<string> = "a file name in quotes";
template <> constexpr std::string_view kExpected<number_end> = "an operator or a space after the number";
template <> constexpr std::string_view kExpected<escaped> = "one of \" \\ { } n t after the backslash";
template <> constexpr std::string_view kExpected<hole_value> = "a value inside the string's braces";
template <> constexpr std::string_view kExpected<close_hole> = "'}' to close the string's braces";
template <> constexpr std::string_view kExpected<close_quote> = "'\"' to end the string";
template <> constexpr std::string_view kExpected<close_group> = "')'";
template <> constexpr std::string_view kExpected<close_arguments> = "',' or ')'";
template <> constexpr std::string_view kExpected<close_index> = "']'";
template <> constexpr std::string_view kExpected<close_list> = "',' or ']'";
template <> constexpr std::string_view kExpected<close_map> = "',' or '}'";
template <> constexpr std::string_view kExpected<close_block> = "'}' to close the block";
template <> constexpr std::string_view kExpected<colon> = "':' after the key";
template <> constexpr std::string_view kExpected<equals> = "'='";
template <> constexpr std::string_view kExpected<parameters> = "'(' and the parameters";
template <> constexpr std::string_view kExpected<key_in> = "'in'";
template <> constexpr std::string_view kExpected<key_then> = "'then'";
template <> constexpr std::string_view kExpected<key_else> = "'else'";
template <> constexpr std::string_view kExpected<place> = "a node's name";
template <> constexpr std::string_view kExpected<risk_name> = "the risk's name";
template <> constexpr std::string_view kExpected<component_name> = "a component's name";
template <> constexpr std::string_view kExpected<risk_end> = "probability, leaves, hits or the end of the line";
template <> constexpr std::string_view kExpected<store_name> = "the store's name";
template <> constexpr std::string_view kExpected<key_at> = "'at' and the store's node";
template <> constexpr std::string_view kExpected<store_end> = "energy, power, efficiency, start or the end of the line";
template <> constexpr std::string_view kExpected<arrow> = "'->' or '--'";
template <> constexpr std::string_view kExpected<attributes_end> = "capacity, cost, lead, demand or the end of the line";
template <> constexpr std::string_view kExpected<block> = "'{'";
template <> constexpr std::string_view kExpected<alternative> = "'{' or 'if'";
template <> constexpr std::string_view kExpected<choice_body> = "'{' or 'then'";
template <> constexpr std::string_view kExpected<inner_statement> = "arc, node, source, sink, risk or another statement";
template <> constexpr std::string_view kExpected<statement> = "a statement";
template <> constexpr std::string_view kExpected<statement_end> = "the end of the statement";
// clang-format on

template <class Rule>
struct Reporting : peg::normal<Rule> {
  /// No rule has an action or a hook, so matching goes straight to the rule.
  static constexpr bool enable = false;

  template <class Input>
  [[noreturn]] static void raise(const Input& in, Builder& builder) {
    static_assert(!kExpected<Rule>.empty());
    builder.fail(in.current(), kExpected<Rule>);
  }
};

}  // namespace grammar

Parsed parse(const Source& source, const std::function<void()>& poll) {
  namespace peg = tao::pegtl;
  grammar::Builder builder(source, poll);
  auto input = grammar::input_of(source.text);
  peg::parse<grammar::program, peg::nothing, grammar::Reporting>(input, builder);
  return builder.finish();
}

const std::vector<std::string_view>& keywords() {
  static const std::vector<std::string_view> words = {"and", "assert", "else",  "false", "fn",   "for",
                                                      "if",  "import", "in",    "inf",   "let",  "network",
                                                      "not", "or",     "param", "query", "then", "true"};
  return words;
}

}  // namespace flowrel
