// Traffic matrices: how close the bounds come in 5 s beside a plain program, and an estimate of a large backbone. The
// real networks and the plain program are outside data, and their table is left out where that is absent.

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "tests/bench/stopwatch.hpp"
#include "tests/support/program.hpp"

namespace flowrel::bench {
namespace {

constexpr int kSeconds = 5;

double value_of(const std::string& model) {
  const auto run = testing::run_flowrel({{"--format", "json", "--memory-limit", "2G", "-"}, model});
  if (run.status != 0) {
    fmt::print(stderr, "{}", run.err);
    std::exit(1);
  }
  return std::strtod(run.out.c_str() + run.out.find(':', run.out.find("value")) + 1, nullptr);
}

/// From the last round that ended in time.
double gap_of_plain_program(const std::string& name, const char* mode) {
  const std::string command = fmt::format("timeout {} '{}' {} {} < '{}/yardstick/inputs/traffic_{}.txt'", 3 * kSeconds,
                                          FLOWREL_PLAIN_TRAFFIC, mode, kSeconds, FLOWREL_SHARED_DIR, name);
  std::FILE* const rounds = popen(command.c_str(), "r");
  double gap = 1;
  for (double lower = 0, upper = 1, seconds = 0;
       std::fscanf(rounds, "%lf %lf %lf %*s %*s %*s", &lower, &upper, &seconds) == 3;) {
    if (seconds <= kSeconds) gap = std::min(gap, upper - lower);
  }
  pclose(rounds);
  return gap;
}

void compare_on_backbones() {
  if (access(FLOWREL_PLAIN_TRAFFIC, X_OK) != 0)
    return fmt::print("\nThe plain program is absent, so its table is left out.\n");
  fmt::print(
      "\n| network | a program for each state | with detours | ours | times smaller |\n| --- | --- | --- | --- | --- "
      "|\n");
  const std::vector<std::string> names{"nobel_eu", "cost266", "germany50", "germany50_tight"};
  double log_sum = 0;
  for (const std::string& name : names) {
    const double tiers = gap_of_plain_program(name, "tiers");
    const double ours = value_of(
        fmt::format("import \"{0}/cases/networks/{1}_traffic.sfn\"\nlet known = bounds({1}_traffic, seconds: {2})\n"
                    "query \"gap\": known.upper - known.lower\n",
                    FLOWREL_SHARED_DIR, name, kSeconds));
    log_sum += std::log(tiers / ours);
    fmt::print("| {} | {:.1e} | {:.1e} | {:.1e} | {:.3g} |\n", name, gap_of_plain_program(name, "plain"), tiers, ours,
               tiers / ours);
  }
  fmt::print("| geometric mean | | | | {:.3g} |\n", std::exp(log_sum / static_cast<double>(names.size())));
}

/// A grid of 200 nodes with traffic between all of them, and half as much again to spare.
void estimate_large_backbone() {
  const std::string network = R"(
    let mesh = grid(10, 20, updown(100000, 0.999))
    let all = nodes(mesh)
    fn amounts(scale) = {all[i]: {all[j]: scale * (1 + mod(7 * i + 13 * j, 10)) for j in 1..200 if j != i} for i in 1..200}
    let g = with(mesh, traffic: amounts(6))
  )";
  fmt::print("\n| 200 nodes, 39,800 demands | result | seconds |\n| --- | --- | --- |\n");
  for (const char* query : {"max_scale(g)", "1 - estimate(g).value"}) {
    double value = 0;
    const double seconds = seconds_for([&] { value = value_of(network + "query \"result\": " + query); });
    fmt::print("| `{}` | {:.3g} | {:.1f} |\n", query, value, seconds);
  }
}

}  // namespace
}  // namespace flowrel::bench

int main() {
  flowrel::bench::compare_on_backbones();
  flowrel::bench::estimate_large_backbone();
}
