#pragma once

#include <memory>
#include <set>

#include "interpreter/cli/options.hpp"
#include "interpreter/eval/session.hpp"

namespace flowrel {

/// The program's two streams: results on standard output; errors, warnings, progress and statistics on standard error.
class Console final : public Listener {
 public:
  Console(const Options& options, Control& control);

  void result(const Value& label, const Value& value) override;
  void warning(const Diagnostic& warning) override;
  [[nodiscard]] bool shows_pictures() const override { return printer_->shows_pictures(); }
  void picture(const std::string& svg) override;
  void statement_done(Span statement) override;
  /// Shows the failure, after whatever results came before it.
  void report(const Failure& failure);
  /// Text for a person, such as help, on standard output.
  void say(std::string_view text);
  /// What a study says in words. With --show-model it is a comment, so that the whole output is a model.
  void explain(std::string_view text);
  /// A confirmation, on standard error. JSON has none.
  void remark(std::string_view text) const;
  void flush();
  /// Ends the output, which for a report closes the page.
  void finish();
  [[nodiscard]] bool output_has_failed() const { return out_.has_failed(); }
  /// Starts the clocks of the time limit and the statistics.
  void start_work();
  /// Prints the last result again, uncut. Says whether there was one.
  bool repeat_whole();

  Style style;
  bool shows_statistics;
  /// While a study runs, whose user has seen no model: results are bare text, and messages name options, not code.
  bool speaks_of_options = false;

 private:
  void show_progress(std::string_view line);
  void clear_progress();
  void complain(Diagnostic diagnostic, Status status);

  const Options& options_;
  Control& control_;
  Stream out_;
  std::unique_ptr<Printer> printer_;
  bool error_colour_;
  bool output_is_terminal_;
  bool is_printing_ = false;
  bool progress_is_shown_ = false;
  Control::Clock::time_point statement_start_;
  std::optional<std::pair<std::string, Value>> last_cut_;
  std::set<std::string> warnings_said_;
};

/// From now on nothing is coloured, cut short or redrawn.
void treat_output_as_file();
/// Whether the descriptor is a terminal that understands escape sequences.
bool is_capable_terminal(int descriptor);
std::size_t terminal_columns(int descriptor);

}  // namespace flowrel
