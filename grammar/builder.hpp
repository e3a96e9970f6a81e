#pragma once

#include <functional>
#include <vector>

#include "grammar/parser.hpp"

namespace flowrel::grammar {

/// Abandons the statement being read; the Builder already holds the error.
struct SyntaxError {};

/// The state of one parse: a stack of finished nodes, where the parser is, and the errors so far.
class Builder {
 public:
  /// What surrounds the text being read.
  struct Context {
    int nesting = 0;
    bool in_network = false;
    const char* open_block = nullptr;
    const char* open_bracket = nullptr;  // inside a bracket, a line end is only a space
  };

  Builder(const Source& source, const std::function<void()>& poll) : source_(source), poll_(poll) {}

  Context context;

  [[nodiscard]] std::size_t mark() const { return stack_.size(); }
  /// Makes the nodes above `mark` the children of a new node.
  void wrap(ast::Kind kind, std::size_t mark, const char* begin, const char* end);
  void drop(std::size_t mark) { stack_.resize(mark); }

  [[noreturn]] void fail(const char* at, std::string_view expected);
  void check_nesting(const char* at);
  void check_operands(std::size_t mark, const char* at);
  /// Where to go on after an error in the statement that began at `statement`.
  [[nodiscard]] const char* resume_point(const char* statement) const;
  Parsed finish();

 private:
  [[nodiscard]] std::uint32_t offset(const char* at) const { return at - source_.text.data(); }
  [[noreturn]] void refuse(const char* at, std::string message, std::string hint);

  const Source& source_;
  const std::function<void()>& poll_;
  std::vector<ast::Node> stack_;
  std::size_t nodes_ = 0;
  std::size_t operators_ = 0;
  std::size_t failed_at_ = 0;
  Parsed parsed_;
};

}  // namespace flowrel::grammar
