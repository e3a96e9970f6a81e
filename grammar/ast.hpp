#pragma once

#include <string_view>
#include <vector>

#include "grammar/source.hpp"

namespace flowrel::ast {

/// What a node is, and the children that it has. Chains of operators are flat, so only nesting makes a tree deep.
enum class Kind : unsigned char {
  // Expressions.
  kNumber,
  kInfinity,
  kTrue,
  kFalse,
  kName,
  kString,      // (kText | kEscape | expression)...
  kGroup,       // expression
  kList,        // expression..., or: expression kClauses
  kMap,         // kEntry..., or: kEntry kClauses
  kLambda,      // kParameters expression
  kIf,          // condition, then two expressions; as a statement: condition kBlock [kBlock | kIf]
  kOr,          // operand...
  kAnd,         // operand...
  kNot,         // operand
  kComparison,  // operand (kOperator operand)...
  kRange,       // first last
  kArithmetic,  // operand (kOperator operand)...
  kSigned,      // kOperator operand
  kPower,       // base exponent
  kPostfix,     // operand (kCall | kIndex | kField)...

  // Their parts.
  kText,
  kEscape,
  kOperator,
  kEntry,          // key value
  kCall,           // (expression | kNamedArgument)...
  kNamedArgument,  // kName expression
  kIndex,          // expression
  kField,          // kName
  kParameters,     // kParameter...
  kParameter,      // kName [default]
  kClauses,        // (kLoop | kFilter)...
  kLoop,           // (kName | kPattern) expression
  kPattern,        // (kName | kPattern)...
  kFilter,         // condition

  // Statements. An expression is one too.
  kBlock,     // statement...
  kLet,       // (kName | kPattern) expression
  kParam,     // kName expression
  kFunction,  // kName kParameters expression
  kNetwork,   // kName [kParameters] kBlock
  kQuery,     // [label] expression
  kAssert,    // condition [message]
  kFor,       // kClauses kBlock
  kImport,    // kString

  // Statements of a network. A name is a kName, kNumber, kString, kGroup or kIndexedName.
  kArc,          // [name] name kOperator name kAttribute...
  kNode,         // name kAttribute...
  kSource,       // name kAttribute...
  kSink,         // name kAttribute...
  kRisk,         // name (kAttribute | kHits)...
  kTraffic,      // [name] name kOperator name kAttribute...
  kRouting,      // expression
  kStore,        // name name kAttribute...
  kHits,         // name...
  kIndexedName,  // kName expression...
  kAttribute,    // kName [expression]
};

struct Node {
  Kind kind = Kind::kBlock;
  Span span;
  std::vector<Node> children;

  [[nodiscard]] std::string_view text() const { return span.text(); }
  [[nodiscard]] const Node& operator[](std::size_t place) const { return children[place]; }
  [[nodiscard]] const Node& back() const { return children.back(); }
  [[nodiscard]] std::size_t size() const { return children.size(); }
  [[nodiscard]] bool is_expression() const {
    return kind < Kind::kText && (kind != Kind::kIf || children[1].kind != Kind::kBlock);
  }
  [[nodiscard]] bool is_comprehension() const { return size() == 2 && back().kind == Kind::kClauses; }
};

}  // namespace flowrel::ast
