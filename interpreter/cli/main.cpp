#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "grammar/parser.hpp"
#include "interpreter/builtins/library.hpp"
#include "interpreter/cli/console.hpp"
#include "interpreter/cli/help.hpp"
#include "interpreter/cli/repl.hpp"
#include "interpreter/cli/signals.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/limits.hpp"
#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel {
namespace {

std::string read_model_file(const std::string& path) {
  constexpr std::array<std::string_view, 9> kDataEndings = {".csv", ".tsv",  ".gml",  ".graphml", ".dot",
                                                            ".gv",  ".tntp", ".json", ".max"};
  Source source{path, formats::read_text_file(path, limits::kModelBytes)};
  const bool is_named_as_data = std::count(kDataEndings.begin(), kDataEndings.end(), formats::file_ending(path)) > 0;
  if (is_named_as_data && !parse(source).errors.empty()) {
    throw InputError(fmt::format("{} is a data file, not a model", path),
                     fmt::format("a model reads it: let g = load({}, source: ..., sink: ...)", literal_text(path)));
  }
  return std::move(source.text);
}

/// Runs FILE and the -e texts. All are parsed first, so that a slip in the last does not wait for the first to be
/// solved.
void run_models(const Options& options, std::optional<std::string> piped, Session& session) {
  for (const std::string& param : options.params) session.override_param(formats::decode_text(param, "-D"));
  std::vector<const Program*> programs;
  if (piped) {
    programs.push_back(&session.prepare({"<stdin>", std::move(*piped)}));
  } else if (options.file) {
    programs.push_back(&session.prepare_file(*options.file));
  }
  for (const std::string& text : options.texts)
    programs.push_back(&session.prepare({"<-e>", formats::decode_text(text, "-e")}));
  session.check_overrides();
  for (const Program* program : programs) session.run(*program);
}

Status run_session(const Options& options, Control& control, Console& console) {
  Session session(Library::standard().globals(), control, {options.check, options.out_dir, read_model_file}, console);
  const bool has_no_model = !options.file && options.texts.empty();
  const bool opens_repl = options.interactive || (has_no_model && isatty(STDIN_FILENO) != 0);
  std::optional<std::string> piped;
  if (options.file == "-" || (has_no_model && !opens_repl))
    piped = formats::read_standard_input("<stdin>", limits::kModelBytes);
  if (piped && has_no_model && has_repl_command(*piped)) return Repl(options, session, console).replay(*piped);
  try {
    console.start_work();
    run_models(options, std::move(piped), session);
    console.flush();
  } catch (const Failure& failure) {
    console.report(failure);
    // A person can mend the model and :reload it; a pipe's entries would only fail one by one.
    if (!opens_repl || isatty(STDIN_FILENO) == 0 || failure.status == Status::kInterrupted) return failure.status;
  }
  return opens_repl ? Repl(options, session, console).run() : Status::kDone;
}

Status run_program(int count, const char* const* words) {
  enlarge_stack();
  handle_signals();
  Options options;
  Control control;
  std::optional<Console> console;
  try {
    read_options(count, words, options);
    control.set_interrupt_flag(&interrupt_flag());
    if (options.threads) control.set_threads(*options.threads);
    if (options.memory_limit) control.set_memory_limit(*options.memory_limit);
    if (options.reference || !options.reply.empty()) options.format = Format::kText;
    console.emplace(options, control);
    if (!options.reference && options.reply.empty()) return run_session(options, control, *console);
    console->say(options.reference ? function_reference(Library::standard()) : options.reply);
    return Status::kDone;
  } catch (const OutputClosed&) {
    return Status::kDone;
  } catch (const std::exception&) {
    const Failure failure = Failure::from_current_exception();
    (console ? *console : console.emplace(options, control)).report(failure);
    return failure.status;
  }
}

}  // namespace
}  // namespace flowrel

// NOLINTNEXTLINE(bugprone-exception-escape): only running out of memory while reporting an error can escape
int main(int count, char** words) { return static_cast<int>(flowrel::run_program(count, words)); }
