// Queries whose cost should follow the size of their answer, each at a usual size and at ten times that.

#include <fmt/format.h>

#include <filesystem>
#include <stdexcept>

#include "tests/support/program.hpp"

namespace {

constexpr const char* kPowerSystem = FLOWREL_SHARED_DIR "/cases/networks/rts_73.sfn";

struct Query {
  const char* title;
  int size;
  std::string model;  // which reads the size as n
};

std::string star(const char* supply) {
  return fmt::format(R"(network g {{
    source hub capacity {}
    for i in 1..n {{ sink t[i] demand 1; arc hub -> t[i] capacity updown(1, 0.9) }}
  }}
  len(sink_shortfalls(g)))",
                     supply);
}

void print_row(const Query& query) {
  fmt::print("| {} | {} |", query.title, query.size);
  for (const int size : {query.size, 10 * query.size}) {
    const auto run =
        flowrel::testing::run_flowrel({{"--time-limit", "60", "-"}, fmt::format("let n = {}\n{}", size, query.model)});
    if (run.status != 0) throw std::runtime_error(run.err);
    fmt::print(" {:.2f} s, {} MiB |", run.seconds, run.peak_bytes >> 20U);
  }
  fmt::print("\n");
}

}  // namespace

int main() try {
  fmt::print("\n| query | n | at n | at 10 n |\n| --- | ---: | ---: | ---: |\n");
  print_row({"`sink_shortfalls` of a star of n sinks", 300, star("inf")});
  print_row({"the same, with a supply of n that can fall to half", 100, star("{n: 0.9, n / 2: 0.1}")});
  print_row({"`importance` of three arcs under n risks", 100, R"(network g {
    source s; sink t
    arc a: s -> m capacity updown(1, 0.9); arc b: m -> t capacity updown(1, 0.9); arc c: s -> t capacity updown(1, 0.9)
    for i in 1..n { risk r[i] probability 0.001 hits ([["a", "b"], ["b", "c"], ["a", "c"]][1 + mod(i, 3)]) }
  }
  len(importance(g, 1)))"});
  print_row({"`importance` of a chain of n equal arcs", 1000, "len(importance(series(n, updown(1, 0.99)), 1))"});
  if (std::filesystem::exists(kPowerSystem)) {
    print_row({"the n likeliest `failure_scenarios` of RTS-GMLC", 10,
               fmt::format("import \"{}\"\nlen(failure_scenarios(rts_73, 7266, n))", kPowerSystem)});
  }
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
