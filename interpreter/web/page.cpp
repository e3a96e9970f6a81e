// What the page asks of a model: to run, check and complete it.

#include <emscripten.h>
#include <fmt/format.h>

#include <algorithm>

#include "grammar/parser.hpp"
#include "interpreter/builtins/library.hpp"
#include "interpreter/builtins/model_file.hpp"
#include "interpreter/cli/completion.hpp"
#include "interpreter/cli/help.hpp"
#include "interpreter/output/diagnostics.hpp"
#include "interpreter/output/html.hpp"
#include "interpreter/output/spelling.hpp"
#include "interpreter/web/answers.hpp"
#include "stdlib/solver/model/platform.hpp"
#include "stdlib/solver/number/allocation.hpp"

// clang-format off
EM_JS(void, post_to_page, (const char* json), { Module.onEvent(JSON.parse(UTF8ToString(json))); });
// clang-format on

namespace flowrel {
namespace {

/// A check runs after each pause in typing, so it gives up on a model that takes long to build.
constexpr double kSecondsForACheck = 1;

/// JavaScript counts UTF-16 units.
std::size_t units_before(const Source& source, std::size_t place) {
  std::size_t units = 0;
  for (const char byte : std::string_view(source.text).substr(0, place))
    units += is_continuation_byte(byte) ? 0 : static_cast<unsigned char>(byte) >= 0xF0 ? 2 : 1;
  return units;
}

/// Its range is in the text called `name`: where it arose, or else the call that led there, or else the start.
std::string problem_json(Diagnostic diagnostic, Status status, const std::string& name) {
  if (constexpr std::string_view kOfCommandLine = "raise --memory-limit"; diagnostic.hint.starts_with(kOfCommandLine))
    diagnostic.hint.replace(0, kOfCommandLine.size(), "use the native program, which can take more memory");
  std::vector<Span> places{diagnostic.span};
  for (const CallFrame& frame : diagnostic.trace) places.push_back(frame.call);
  const auto place = std::find_if(places.begin(), places.end(),
                                  [&](Span span) { return span.source != nullptr && span.source->name == name; });
  const bool is_placed = place != places.end();
  return fmt::format(R"({{"severity":"{}","message":{},"hint":{},"text":{},"from":{},"to":{}}})",
                     status == Status::kDone ? "warning" : "error", json_string(diagnostic.message),
                     json_string(diagnostic.hint), json_string(diagnostic_text(diagnostic, status, false)),
                     is_placed ? units_before(*place->source, place->begin) : 0,
                     is_placed ? units_before(*place->source, place->end) : 0);
}

/// The text with blanks in place of its queries and assertions, so that the rest keeps its places.
std::string without_questions(const Source& source) {
  std::string text = source.text;
  const Parsed parsed = parse(source);
  if (!parsed.errors.empty()) return text;
  for (const ast::Node& statement : parsed.program.children) {
    const bool asks = statement.is_expression() || statement.kind == ast::Kind::kQuery ||
                      statement.kind == ast::Kind::kAssert || statement.kind == ast::Kind::kFor;
    const auto is_visible = [](char byte) { return byte != '\n'; };
    if (asks) std::replace_if(text.begin() + statement.span.begin, text.begin() + statement.span.end, is_visible, ' ');
  }
  return text;
}

/// A session that tells the page what happens in it.
class PageSession final : public Listener {
 public:
  enum class Purpose { kRun, kDefine, kCheck };

  explicit PageSession(bool only_checks)
      : session_(Library::standard().globals(), control_, {only_checks, ".", read_model_file}, *this) {
    make_failed_gmp_allocations_throw();
    if (only_checks) return;
    control_.on_progress([](std::string_view line) { post("progress", "line", json_string(line)); });
  }

  Status run(Source source, Purpose purpose) {
    purpose_ = purpose;
    name_ = source.name;
    entry_ = source.kind == Source::Kind::kTyped ? source.text : "";
    control_.set_time_limit(purpose == Purpose::kCheck ? std::optional(kSecondsForACheck) : std::nullopt);
    try {
      if (purpose == Purpose::kDefine) source.text = without_questions(source);
      session_.run(session_.prepare(std::move(source)));
      return Status::kDone;
    } catch (const std::exception&) {
      const Failure failure = Failure::from_current_exception();
      platform::release_freed_memory();
      if (purpose == Purpose::kCheck && failure.status == Status::kLimit) return failure.status;
      for (const Diagnostic& diagnostic : failure.diagnostics)
        post("problem", "problem", problem_json(diagnostic, failure.status, name_));
      return failure.status;
    }
  }

  [[nodiscard]] const Globals& globals() const { return session_.globals(); }

 private:
  static void post(std::string_view kind, std::string_view field, const std::string& json) {
    post_to_page(fmt::format(R"({{"kind":"{}","{}":{}}})", kind, field, json).c_str());
  }

  void result(const Value& label, const Value& value) override {
    if (purpose_ != Purpose::kRun || value.is_nothing()) return;
    Stream html(control_);
    const std::string title = label.shown() == entry_ ? "" : label.shown();
    if (value.is_string() && value.shown().find('\n') != std::string::npos) {
      html << "<section><b>" << html_escaped(title) << R"(</b><pre class="plain">)" << html_escaped(value.shown())
           << "</pre></section>";
    } else {
      write_html_result(html, title, value, {.bars = true, .cut = true});
    }
    post("result", "html", json_string(html.take_text()));
  }
  void warning(const Diagnostic& warning) override {
    if (purpose_ != Purpose::kDefine) post("problem", "problem", problem_json(warning, Status::kDone, name_));
  }
  [[nodiscard]] bool shows_pictures() const override { return true; }
  void picture(const std::string& svg) override {
    if (purpose_ != Purpose::kRun) return;
    Stream html(control_);
    write_html_picture(html, svg);
    post("result", "html", json_string(html.take_text()));
  }

  Control control_;
  Session session_;
  Purpose purpose_ = Purpose::kRun;
  std::string name_;
  std::string entry_;  // of the REPL. The page shows it already, so it is no label
};

std::unique_ptr<PageSession> page_session;

}  // namespace

extern "C" {

EMSCRIPTEN_KEEPALIVE const char* flowrel_describe() {
  const auto entry_json = [](const HelpEntry& entry) {
    return fmt::format(R"({{"name":{},"signature":{},"help":{},"example":{}}})", json_string(entry.name),
                       json_string(entry.signature), json_string(entry.help), json_string(entry.example));
  };
  return answer_to_page(fmt::format(R"({{"entries":{},"keywords":{},"styleSheet":{}}})",
                                    json_list(Library::standard().entries(), entry_json),
                                    json_list(keywords(), json_string), json_string(html_style_sheet())));
}

/// Drops all definitions.
EMSCRIPTEN_KEEPALIVE void flowrel_restart() {
  page_session.reset();
  platform::release_freed_memory();
  page_session = std::make_unique<PageSession>(false);
}

/// Runs a model or an entry of the REPL in the present session, and gives its status.
EMSCRIPTEN_KEEPALIVE int flowrel_run(const char* name, const char* text, bool is_file, bool only_defines) {
  const Source::Kind kind = is_file ? Source::Kind::kFile : Source::Kind::kTyped;
  return static_cast<int>(page_session->run({name, text, {}, kind},
                                            only_defines ? PageSession::Purpose::kDefine : PageSession::Purpose::kRun));
}

/// Finds a model's mistakes without solving it. Completion then has the names of the last model that had none.
EMSCRIPTEN_KEEPALIVE void flowrel_check(const char* name, const char* text) {
  auto checked = std::make_unique<PageSession>(true);
  if (checked->run({name, text, {}, Source::Kind::kFile}, PageSession::Purpose::kCheck) == Status::kDone)
    page_session = std::move(checked);
}

EMSCRIPTEN_KEEPALIVE const char* flowrel_complete(const char* text) {
  const Completion found = complete(text, page_session->globals());
  return answer_to_page(fmt::format(R"({{"typed":{},"candidates":{}}})", json_string(found.typed),
                                    json_list(found.candidates, json_string)));
}

/// What the REPL's :help would say of a word, or an empty text.
EMSCRIPTEN_KEEPALIVE const char* flowrel_help(const char* word, int columns) {
  const HelpEntry* entry = Library::standard().find(word);
  return answer_to_page(json_string(*word == '\0'      ? function_index(Library::standard(), columns)
                                    : entry != nullptr ? function_help(*entry, columns)
                                                       : std::string(statement_help(word))));
}

}  // extern "C"

}  // namespace flowrel
