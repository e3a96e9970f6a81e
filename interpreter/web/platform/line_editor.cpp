// In place of interpreter/cli/line_editor.cpp, for the REPL under Node.js. The terminal itself edits the line, so there
// is no history and no completion.

#include "interpreter/cli/line_editor.hpp"

#include <cstdio>

namespace flowrel {

LineEditor::LineEditor(std::function<Completion(std::string_view)> completer)
    : completer_(std::move(completer)), screen_(stderr), history_(nullptr), editor_(nullptr) {}

LineEditor::~LineEditor() = default;

LineEditor::Outcome LineEditor::read(bool continues, std::string& line) {
  std::fputs(continues ? "     ... " : "flowrel> ", screen_);
  line.clear();
  for (int byte = std::getchar(); byte != '\n'; byte = std::getchar()) {
    if (byte == EOF) return Outcome::kEnd;
    if (byte != '\r') line += static_cast<char>(byte);
  }
  return Outcome::kLine;
}

void LineEditor::remember(std::string_view /*entry*/) {}

bool input_is_waiting() { return false; }

}  // namespace flowrel
