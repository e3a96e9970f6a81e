#include "interpreter/cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "interpreter/output/diagnostics.hpp"
#include "interpreter/output/spelling.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel {
namespace {

/// Work that ends sooner than this shows no progress line.
constexpr std::chrono::milliseconds kProgressDelay(300);
constexpr std::string_view kClearLine = "\r\x1b[K";

bool output_may_be_terminal = true;

bool is_terminal(int descriptor) { return output_may_be_terminal && isatty(descriptor) != 0; }

bool wants_colour(int descriptor) {
  const char* refusal = std::getenv("NO_COLOR");
  return (refusal == nullptr || *refusal == '\0') && is_capable_terminal(descriptor);
}

void write_error_stream(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

std::unique_ptr<Printer> make_printer(const Options& options, Stream& out, const Style& style) {
  if (options.format == Format::kJson) return make_json_printer(out);
  if (options.format == Format::kCsv) return make_csv_printer(out);
  if (options.format == Format::kText || options.check) return make_text_printer(out, style);
  // A report is sent to others, so it names the model's file but not its folder.
  const std::string file = options.file.value_or("-");
  std::string footer = "Computed by flowrel " FLOWREL_VERSION;
  for (const std::string& param : options.params) footer += (&param == options.params.data() ? " with " : ", ") + param;
  return make_html_printer(out, style, file == "-" ? "Results" : file.substr(file.rfind('/') + 1), footer + '.');
}

}  // namespace

void treat_output_as_file() { output_may_be_terminal = false; }

bool is_capable_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");
  return is_terminal(descriptor) && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_columns(int descriptor) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col >= 20 ? size.ws_col : 80;
}

Console::Console(const Options& options, Control& control)
    : style{options.digits, wants_colour(STDOUT_FILENO), is_terminal(STDOUT_FILENO)},
      shows_statistics(options.stats),
      options_(options),
      control_(control),
      out_(STDOUT_FILENO, control),
      printer_(make_printer(options, out_, style)),
      error_colour_(wants_colour(STDERR_FILENO)),
      output_is_terminal_(is_terminal(STDOUT_FILENO)) {
  if (is_capable_terminal(STDERR_FILENO)) control.on_progress([this](std::string_view line) { show_progress(line); });
}

void Console::start_work() {
  control_.set_time_limit(options_.time_limit);
  control_.take_statistics();
  statement_start_ = Control::Clock::now();
}

void Console::show_progress(std::string_view line) {
  // A list that is produced while it is printed must not get progress drawn among its own lines.
  const auto elapsed = Control::Clock::now() - statement_start_;
  if ((is_printing_ && output_is_terminal_) || elapsed < kProgressDelay) return;
  const std::string timed = fmt::format("[{} s] {}", elapsed / std::chrono::seconds(1), line);
  write_error_stream(fmt::format("{}{}", kClearLine, abbreviate(timed, terminal_columns(STDERR_FILENO) - 1)));
  progress_is_shown_ = true;
}

void Console::clear_progress() {
  if (std::exchange(progress_is_shown_, false)) write_error_stream(kClearLine);
}

void Console::result(const Value& label, const Value& value) {
  clear_progress();
  if (speaks_of_options && options_.format == Format::kText && value.is_string()) return explain(value.shown() + '\n');
  const bool is_for_program = options_.format == Format::kJson || options_.format == Format::kCsv;
  const std::string& text = is_for_program ? label.string() : label.shown();
  if (style.cut && !value.is_nothing()) last_cut_ = {text, value};
  is_printing_ = true;
  printer_->print(text, value);
  is_printing_ = false;
  out_.commit();
  // CSV waits, since only its whole first chunk tells whether it needs a byte-order mark.
  if (options_.format != Format::kCsv || output_is_terminal_) flush();
}

void Console::picture(const std::string& svg) {
  printer_->picture(svg);
  out_.commit();
}

bool Console::repeat_whole() {
  if (!last_cut_) return false;
  style.cut = false;
  result(last_cut_->first, last_cut_->second);
  return true;
}

void Console::say(std::string_view text) {
  if (options_.format == Format::kHtml) return write_error_stream(text);
  out_ << (options_.format == Format::kJson ? fmt::format("{{\"text\": {}}}\n", json_string(text)) : text);
  out_.commit();
  flush();
}

void Console::explain(std::string_view text) {
  if (options_.format == Format::kCsv) return remark(text);
  std::string shown;
  while (options_.shows_model && !text.empty()) {
    const std::string_view line = formats::take_line(text);
    shown += line.empty() ? "\n" : fmt::format("# {}\n", line);
  }
  shown = harmless_text(options_.shows_model ? shown : text);
  // Standard output holds results alone where a program reads it.
  if (options_.format == Format::kJson)
    return write_error_stream(fmt::format("{{\"text\": {}}}\n", json_string(shown)));
  say(shown);
}

void Console::remark(std::string_view text) const {
  if (options_.format != Format::kJson) write_error_stream(harmless_text(text));
}

void Console::flush() { out_.flush(); }

void Console::finish() {
  printer_->finish();
  flush();
}

void Console::statement_done(Span statement) {
  clear_progress();
  const auto now = Control::Clock::now();
  const std::chrono::duration<double> seconds = now - std::exchange(statement_start_, now);
  Control::Statistics statistics = control_.take_statistics();
  if (!shows_statistics || (statistics.empty() && !statement.text().starts_with("query"))) return;
  const auto is_time = [](const auto& fact) { return fact.first == "time"; };
  std::erase_if(statistics, is_time);
  statistics.emplace_back("time", fmt::format("{:.3f} s", seconds.count()));
  write_error_stream(options_.format == Format::kJson ? statistics_json(statement, statistics)
                                                      : statistics_text(statement, statistics));
}

void Console::complain(Diagnostic diagnostic, Status status) {
  clear_progress();
  if (speaks_of_options) {
    diagnostic = {formats::with_options_for_arguments(diagnostic.message),
                  formats::with_options_for_arguments(diagnostic.hint)};
  }
  write_error_stream(options_.format == Format::kJson ? diagnostic_json(diagnostic, status)
                                                      : diagnostic_text(diagnostic, status, error_colour_));
}

void Console::warning(const Diagnostic& warning) {
  // A study reads its file again for the map.
  if (speaks_of_options && !warnings_said_.insert(warning.message).second) return;
  complain(warning, Status::kDone);
  printer_->complaint(diagnostic_text(warning, Status::kDone, false), false);
  out_.commit();
}

void Console::report(const Failure& failure) {
  is_printing_ = false;
  out_.abandon();
  try {
    for (const Diagnostic& diagnostic : failure.diagnostics) {
      printer_->complaint(diagnostic_text(diagnostic, failure.status, false), true);
    }
    flush();
  } catch (const InputError& error) {
    complain({error.what(), error.hint()}, Status::kError);
  } catch (const Error&) {
    // The limit or the interruption that is being reported has ended the write too.
  } catch (const OutputClosed&) {
    // The failure is still worth telling.
  }
  if (failure.status == Status::kInterrupted && is_terminal(STDERR_FILENO)) progress_is_shown_ = true;  // the echoed ^C
  for (const Diagnostic& diagnostic : failure.diagnostics) complain(diagnostic, failure.status);
}

}  // namespace flowrel
