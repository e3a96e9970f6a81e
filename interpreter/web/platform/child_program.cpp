// In place of stdlib/formats/pictures/child_program.cpp. The one program that flowrel runs is Graphviz, which the host
// has as a second WebAssembly module.

#include "stdlib/formats/pictures/child_program.hpp"

#include <emscripten.h>

#include <cstdlib>
#include <memory>

// clang-format off
EM_JS_DEPS(graphviz, "$UTF8ToString,$stringToNewUTF8");
// Gives what was printed and then the complaints, with a form feed between them.
EM_JS(char*, call_graphviz, (const char* options, const char* graphs), {
  const printed = Module.graphviz(UTF8ToString(options), UTF8ToString(graphs));
  return stringToNewUTF8(printed.out + String.fromCharCode(12) + printed.errors);
});
// clang-format on

namespace flowrel::formats {

std::optional<std::string> find_program(std::string_view name) {
  return name == "dot" ? std::optional<std::string>(name) : std::nullopt;
}

ProgramOutput run_child_program(const std::vector<std::string>& command, std::string_view input,
                                const Control& control) {
  std::string options;
  for (const std::string& word : command) options += word + ' ';
  const std::unique_ptr<char, decltype(&std::free)> printed(call_graphviz(options.c_str(), std::string(input).c_str()),
                                                            std::free);
  control.check();
  const std::string_view both = printed.get();
  const std::size_t between = both.find('\f');
  return {std::string(both.substr(0, between)), std::string(both.substr(between + 1))};
}

}  // namespace flowrel::formats
