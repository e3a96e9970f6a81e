#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>

#include "interpreter/cli/console.hpp"
#include "interpreter/cli/line_editor.hpp"

namespace flowrel {

/// Reads entries and commands, one at a time. An entry that fails changes nothing, and the session goes on.
class Repl {
 public:
  Repl(const Options& options, Session& session, Console& console);

  /// Reads standard input: with line editing on a terminal, and otherwise with no prompts.
  Status run();
  /// Takes the lines of `text` as if they were typed, and gives the status of the last entry that failed.
  Status replay(std::string_view text);

  struct Command {
    std::string_view name;
    std::string_view argument;
    std::string_view help;
    void (Repl::*run)(const std::string& argument);
  };
  static const std::vector<Command>& commands();

 private:
  /// `more_is_waiting` says that the next line has already arrived, as in a paste.
  void take_line(const std::string& line, bool more_is_waiting);
  /// Runs `work`, reporting its failure.
  void attempt(const std::function<void()>& work);
  void enter();
  void read_terminal();
  void read_pipe();
  void obey(std::string_view line);

  void help(const std::string& name);
  void list(const std::string& unused);
  void show(const std::string& name);
  void show_all(const std::string& unused);
  void load(const std::string& path);
  void reload(const std::string& unused);
  void save(const std::string& path);
  void set_digits(const std::string& count);
  void set_statistics(const std::string& choice);
  void quit(const std::string& unused);

  [[nodiscard]] const Globals::Definition& definition_of(const std::string& name) const;

  Session& session_;
  Console& console_;
  std::optional<LineEditor> editor_;  // on a terminal
  std::string pending_;               // the lines of an entry that is not finished
  std::optional<std::string> last_file_;
  std::set<std::string> saved_files_;
  bool awaits_else_ = false;  // the pending entry is whole, unless the next line starts with `else`
  bool has_quit_ = false;
  bool an_assertion_failed_ = false;
  Status last_failure_ = Status::kDone;
};

/// The path with a leading `~/` spelt out, as a shell would.
std::string with_home(const std::string& path);

/// Whether a line of the text starts with a colon and a letter, which no model's line does.
bool has_repl_command(std::string_view text);

}  // namespace flowrel
