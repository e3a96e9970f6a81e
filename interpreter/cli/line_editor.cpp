#include "interpreter/cli/line_editor.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <langinfo.h>
#include <poll.h>
#include <sys/stat.h>

#include <algorithm>
#include <clocale>
#include <cwchar>
#include <flowrel/errors.hpp>
#include <fstream>

#include "interpreter/cli/console.hpp"
#include "interpreter/cli/signals.hpp"
#include "interpreter/output/spelling.hpp"
#include "stdlib/formats/text/descriptor.hpp"
#include "stdlib/formats/text/output_file.hpp"

namespace flowrel {
namespace {

constexpr std::size_t kHistoryLines = 2000;
/// The history file has a line an entry, and this in place of the line ends inside one.
constexpr char kInnerLineEnd = '\x01';
constexpr std::size_t kMostCandidatesListed = 120;

/// Creates its folders. Empty when there is no home to keep it in.
std::string prepare_history_path() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  const bool has_state = state != nullptr && *state == '/';
  if (!has_state && home == nullptr) return {};
  std::string path = (has_state ? state : std::string(home) + "/.local/state") + "/flowrel/history";
  for (std::size_t slash = path.find('/', 1); slash != std::string::npos; slash = path.find('/', slash + 1)) {
    mkdir(path.substr(0, slash).c_str(), S_IRWXU);
  }
  return path;
}

/// Models are UTF-8 whatever the locale, and libedit drops what its locale cannot decode.
void use_utf8_locale() {
  std::setlocale(LC_CTYPE, "");
  if (std::string_view(nl_langinfo(CODESET)) != "UTF-8") std::setlocale(LC_CTYPE, "C.UTF-8");
}

/// libedit's own reader misses a Ctrl-C that arrives between two reads, so this one looks at the flag.
int read_key(EditLine* editor, wchar_t* key) {
  constexpr int kWakeMilliseconds = 200;
  std::mbstate_t state{};
  while (!interrupt_flag()) {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    const int ready = poll(&input, 1, kWakeMilliseconds);
    if (ready < 0) el_resize(editor);
    if (ready <= 0) continue;
    char byte = 0;
    const ssize_t count = ::read(STDIN_FILENO, &byte, 1);
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    if (count <= 0) return static_cast<int>(count);
    const std::size_t length = std::mbrtowc(key, &byte, 1, &state);
    if (length <= 1) return 1;
    if (length == static_cast<std::size_t>(-1)) state = {};
  }
  errno = EINTR;
  return -1;
}

std::string common_start(const std::vector<std::string>& sorted) {
  const std::string& first = sorted.front();
  std::size_t length =
      std::mismatch(first.begin(), first.end(), sorted.back().begin(), sorted.back().end()).first - first.begin();
  while (length > 0 && length < first.size() && is_continuation_byte(first[length])) --length;
  return first.substr(0, length);
}

}  // namespace

bool input_is_waiting() {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return poll(&input, 1, 0) > 0;
}

LineEditor::LineEditor(std::function<Completion(std::string_view)> completer)
    : completer_(std::move(completer)),
      history_path_(prepare_history_path()),
      screen_(isatty(STDOUT_FILENO) != 0 ? stdout : stderr),
      history_(history_init()) {
  use_utf8_locale();
  load_history();
  editor_ = el_init("flowrel", stdin, screen_, stderr);
  el_set(editor_, EL_CLIENTDATA, this);
  el_set(editor_, EL_EDITOR, "emacs");
  el_set(editor_, EL_SIGNAL, 1);
  el_wset(editor_, EL_GETCFN, read_key);
  el_set(editor_, EL_HIST, history, history_);
  el_set(
      editor_, EL_PROMPT, +[](EditLine* editor) { return owner_of(editor).prompt_.data(); });
  // The wide form, because el_set leaks its copies of the two texts.
  el_wset(
      editor_, EL_ADDFN, L"complete", L"Complete the word",
      +[](EditLine* editor, wint_t) { return owner_of(editor).press_tab(); });
  for (const auto& [key, action] : {std::pair{"^I", "complete"},
                                    {"^R", "em-inc-search-prev"},
                                    {"^W", "ed-delete-prev-word"},
                                    {"\\e[3~", "ed-delete-next-char"},
                                    // Terminals differ in what Home and End send, and from what terminfo says.
                                    {"\\e[H", "ed-move-to-beg"},
                                    {"\\eOH", "ed-move-to-beg"},
                                    {"\\e[1~", "ed-move-to-beg"},
                                    {"\\e[7~", "ed-move-to-beg"},
                                    {"\\e[F", "ed-move-to-end"},
                                    {"\\eOF", "ed-move-to-end"},
                                    {"\\e[4~", "ed-move-to-end"},
                                    {"\\e[8~", "ed-move-to-end"},
                                    {"\\e[1;5C", "em-next-word"},
                                    {"\\e[1;5D", "ed-prev-word"}}) {
    el_set(editor_, EL_BIND, key, action, nullptr);
  }
  el_source(editor_, nullptr);
}

LineEditor::~LineEditor() {
  el_end(editor_);
  history_end(history_);
}

LineEditor& LineEditor::owner_of(EditLine* editor) {
  void* owner = nullptr;
  el_get(editor, EL_CLIENTDATA, &owner);
  return *static_cast<LineEditor*>(owner);
}

LineEditor::Outcome LineEditor::read(bool continues, std::string& line) {
  continues_ = continues;
  prompt_ = continues ? "     ... " : "flowrel> ";
  interrupt_flag() = false;
  // Editing mode starts before the prompt shows, or keys pressed at once would be echoed and read as a plain line.
  el_set(editor_, EL_PREP_TERM, 1);
  int count = 0;
  const char* text = el_gets(editor_, &count);
  if (text == nullptr || count <= 0) {
    std::fputs(interrupt_flag() ? "^C\n" : "\n", screen_);
    std::fflush(screen_);
    return interrupt_flag() ? Outcome::kCancelled : Outcome::kEnd;
  }
  std::fflush(screen_);
  line = text;
  line.resize(line.find_last_not_of("\r\n") + 1);
  return Outcome::kLine;
}

unsigned char LineEditor::press_tab() {
  const LineInfo* info = el_line(editor_);
  const std::string before(info->buffer, info->cursor);
  const auto [typed, candidates] = completer_(before);
  const bool is_whole_word = std::any_of(candidates.begin(), candidates.end(), [&typed = typed](const std::string& c) {
    return c == typed || c == typed + '(';
  });
  // In a pasted model, a tab is only space.
  const bool is_pasted = input_is_waiting() && (continues_ || typed.size() < 2 || is_whole_word || candidates.empty());
  if (trim_blanks(before).empty() || is_pasted) {
    el_insertstr(editor_, "  ");
    return CC_REFRESH;
  }
  if (candidates.empty()) return CC_ERROR;
  const std::string addition = common_start(candidates).substr(typed.size());
  if (!addition.empty()) el_insertstr(editor_, addition.c_str());
  if (!addition.empty() || candidates.size() == 1) return CC_REFRESH;
  list_candidates(candidates);
  return CC_REDISPLAY;
}

void LineEditor::list_candidates(const std::vector<std::string>& candidates) {
  const std::size_t shown = std::min(candidates.size(), kMostCandidatesListed);
  std::size_t width = 0;
  for (std::size_t i = 0; i < shown; ++i) width = std::max(width, display_width(candidates[i]) + 2);
  const std::size_t across =
      std::max<std::size_t>(terminal_columns(fileno(screen_)) / std::max<std::size_t>(width, 1), 1);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i)
    text += fmt::format("{}{:{}}", i % across == 0 ? "\n" : "", harmless_text(candidates[i]), width);
  if (shown < candidates.size()) text += fmt::format("\nand {} more", candidates.size() - shown);
  std::fputs((text + '\n').c_str(), screen_);
}

void LineEditor::load_history() {
  HistEvent event{};
  history(history_, &event, H_SETSIZE, static_cast<int>(kHistoryLines));
  history(history_, &event, H_SETUNIQUE, 1);
  std::vector<std::string> lines;
  std::ifstream file(history_path_);
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  std::string kept;
  for (std::size_t i = lines.size() - std::min(lines.size(), kHistoryLines); i < lines.size(); ++i) {
    kept += lines[i] + '\n';
    std::replace(lines[i].begin(), lines[i].end(), kInnerLineEnd, '\n');
    history(history_, &event, H_ENTER, lines[i].c_str());
  }
  try {
    if (lines.size() > 2 * kHistoryLines) formats::write_file(history_path_, kept);
  } catch (const InputError&) {
    // A history that cannot be trimmed still works.
  }
}

/// Appends at once, so that sessions side by side, or one that is killed, lose nothing.
void LineEditor::remember(std::string_view typed) {
  std::string entry(typed.substr(0, typed.find_last_not_of(" \t\n") + 1));
  HistEvent event{};
  if (entry.empty() || history(history_, &event, H_ENTER, entry.c_str()) <= 0) return;
  std::replace(entry.begin(), entry.end(), '\n', kInnerLineEnd);
  const formats::Descriptor file(
      open(history_path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (file) dprintf(file.get(), "%s\n", entry.c_str());
}

}  // namespace flowrel
