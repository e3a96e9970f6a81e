// How close the guaranteed bounds come in a given time. The backbone is outside data, and is left out where absent.

#include <fmt/core.h>
#include <unistd.h>

#include "tests/support/program.hpp"

int main() {
  struct Case {
    const char* network;
    int demand;
    int seconds;
  };
  const std::string backbone = FLOWREL_SHARED_DIR "/cases/networks/kdl.sfn";
  fmt::print("\n| network | d | seconds | gap |\n| --- | --- | --- | --- |\n");
  for (const Case& subject : {Case{"kdl(line)", 2, 2},
                              {"kdl(line)", 3, 10},
                              {"grid(10, 10, line)", 3, 2},
                              {"grid(20, 20, updown(1, 0.9))", 1, 2},
                              {"grid(100, 100, line)", 2, 10},
                              {"grid(6, 200, line)", 3, 10}}) {
    const bool is_outside = std::string_view(subject.network).starts_with("kdl");
    if (is_outside && access(backbone.c_str(), R_OK) != 0) continue;
    const std::string model = fmt::format(
        "{}\nlet line = {{0: 0.05, 1: 0.10, 2: 0.25, 3: 0.60}}\nlet known = bounds({}, {}, seconds: {})\n"
        "query \"gap\": known.upper - known.lower\n",
        is_outside ? fmt::format("import \"{}\"", backbone) : "", subject.network, subject.demand, subject.seconds);
    const auto run = flowrel::testing::run_flowrel({{"--format", "json", "-"}, model});
    if (run.status != 0) {
      fmt::print(stderr, "{}", run.err);
      return 1;
    }
    const double gap = std::strtod(run.out.c_str() + run.out.find(':', run.out.find("value")) + 1, nullptr);
    fmt::print("| `{}` | {} | {} | {:.1e} |\n", subject.network, subject.demand, subject.seconds, gap);
  }
}
