#include "interpreter/cli/program.hpp"

#include <unistd.h>

#include "interpreter/builtins/library.hpp"
#include "interpreter/builtins/model_file.hpp"
#include "interpreter/cli/console.hpp"
#include "interpreter/cli/help.hpp"
#include "interpreter/cli/repl.hpp"
#include "interpreter/cli/signals.hpp"
#include "interpreter/cli/study_command.hpp"
#include "interpreter/eval/limits.hpp"
#include "interpreter/eval/stack.hpp"
#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "stdlib/solver/number/allocation.hpp"

namespace flowrel {
namespace {

/// Runs FILE and the -e texts. All are parsed first, so that a slip in the last does not wait for the first to be
/// solved.
void run_models(const Options& options, std::optional<std::string> piped, Session& session) {
  for (const std::string& param : options.params) session.override_param(formats::decode_text(param, "-D"));
  std::vector<const Program*> programs;
  if (piped) {
    programs.push_back(&session.prepare({"<stdin>", std::move(*piped)}));
  } else if (options.file && !options.study) {
    programs.push_back(&session.prepare_file(*options.file));
  }
  for (const std::string& text : options.texts)
    programs.push_back(&session.prepare({"<-e>", formats::decode_text(text, "-e")}));
  session.check_overrides();
  for (const Program* program : programs) session.run(*program);
}

/// Says whether there was enough to study.
bool run_study(const Options& options, std::span<const char* const> words, Control& control, Console& console,
               Session& session) {
  console.speaks_of_options = true;
  std::optional<std::string> model = start_study(options, words, control, console);
  if (model) session.run(session.prepare({"<study>", std::move(*model)}));
  console.speaks_of_options = false;
  for (const auto& path : {options.study->report, options.study->save}) {
    if (model && path && !options.check) console.remark("Wrote " + *path + ".\n");
  }
  return model.has_value();
}

Status run_session(const Options& options, std::span<const char* const> words, Control& control, Console& console,
                   const ProgramParts& parts) {
  Session session(Library::standard().globals(), control,
                  {options.check, options.out_dir, read_model_file, parts.sharer}, console);
  const bool has_no_model = !options.file && options.texts.empty();
  const bool opens_repl = options.interactive || (has_no_model && isatty(STDIN_FILENO) != 0);
  std::optional<std::string> piped;
  if (options.file == "-" || (has_no_model && !opens_repl))
    piped = formats::read_standard_input("<stdin>", limits::kModelBytes);
  if (piped && has_no_model && has_repl_command(*piped)) return Repl(options, session, console).replay(*piped);
  try {
    console.start_work();
    if (options.study && !run_study(options, words, control, console, session)) return Status::kDone;
    run_models(options, std::move(piped), session);
    console.flush();
  } catch (const Failure& failure) {
    console.report(failure);
    console.speaks_of_options = false;
    // A person can mend the model and :reload it; a pipe's entries would only fail one by one.
    if (!opens_repl || isatty(STDIN_FILENO) == 0 || failure.status == Status::kInterrupted) return failure.status;
  }
  return opens_repl ? Repl(options, session, console).run() : Status::kDone;
}

}  // namespace

void prepare_process() {
  enlarge_stack();
  handle_signals();
  make_failed_gmp_allocations_throw();
}

Status run_program(int count, const char* const* words, const ProgramParts& parts) {
  Options options;
  Control control;
  std::optional<Console> console;
  Status status = Status::kDone;
  try {
    read_options(count, words, options);
    control.set_interrupt_flag(&interrupt_flag());
    if (parts.prepare) parts.prepare(control);
    if (options.threads) control.set_threads(*options.threads);
    if (options.memory_limit) control.set_memory_limit(*options.memory_limit);
    if (options.reference || !options.reply.empty()) options.format = Format::kText;
    if (!options.reference && options.reply.empty()) settle_study(options);
    console.emplace(options, control);
    if (!options.reference && options.reply.empty()) {
      status = run_session(options, {words, words + count}, control, *console, parts);
      console->finish();
      return status;
    }
    console->say(options.reference ? function_reference(Library::standard()) : options.reply);
    return Status::kDone;
  } catch (const OutputClosed&) {
    return status;
  } catch (const std::exception&) {
    if (status != Status::kDone) return status;  // it was reported, and only the end of the output has failed
    const Failure failure = Failure::from_current_exception();
    if (!console && options.format == Format::kHtml) options.format = Format::kText;
    (console ? *console : console.emplace(options, control)).report(failure);
    return failure.status;
  }
}

}  // namespace flowrel
