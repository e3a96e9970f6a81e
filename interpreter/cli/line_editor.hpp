#pragma once

#include <histedit.h>

#include <functional>
#include <string>

#include "interpreter/cli/completion.hpp"

namespace flowrel {

/// libedit, with Tab completion, Ctrl-R, and a history that lasts in the XDG state folder.
class LineEditor {
 public:
  enum class Outcome { kLine, kCancelled, kEnd };

  /// `completer` gets the line up to the cursor.
  explicit LineEditor(std::function<Completion(std::string_view)> completer);
  ~LineEditor();
  LineEditor(const LineEditor&) = delete;
  LineEditor& operator=(const LineEditor&) = delete;

  /// `continues` says that the line goes on with an entry.
  Outcome read(bool continues, std::string& line);
  /// Adds an entry to the history, to come back whole however many lines it has.
  void remember(std::string_view typed);

 private:
  static LineEditor& owner_of(EditLine* editor);
  unsigned char press_tab();
  void list_candidates(const std::vector<std::string>& candidates);
  void load_history();

  std::function<Completion(std::string_view)> completer_;
  bool continues_ = false;
  std::string prompt_;
  std::string history_path_;
  FILE* screen_;
  History* history_;
  EditLine* editor_;
};

/// Whether standard input has more to read at once, as it has during a paste.
bool input_is_waiting();

}  // namespace flowrel
