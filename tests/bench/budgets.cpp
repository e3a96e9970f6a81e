// Reliability within a budget: the default method against the better of the two that can be named, in processor time.
// Where the default does not finish, it gives the gap that `bounds` leaves in the same time.
// The argument, if any, is the seconds after which a run is stopped.

#include <fmt/format.h>
#include <sys/resource.h>

#include <cmath>
#include <filesystem>
#include <stdexcept>

#include "tests/support/program.hpp"

namespace {

constexpr const char* kBackbones = FLOWREL_SHARED_DIR "/cases/networks/";

/// `priced` gives the arcs of a network costs from 1 to `dearest`, in no pattern that follows its shape.
constexpr const char* kPricing = R"(
let line = {0: 0.05, 1: 0.10, 2: 0.25, 3: 0.60}
network priced(g, dearest) {
  source (sources(g)[1]); sink (sinks(g)[1])
  for [i, a] in zip(1..len(arcs(g)), arcs(g)) {
    arc (a.from) -- (a.to) capacity a.capacity cost 1 + mod(mod(37 * i * i + 11 * i, 101), dearest)
  }
}
)";

struct Case {
  std::string network;  // a grid, or the name of a backbone
  int dearest;
  int demand;
  double slack;  // the budget over the least cost
};

struct Timing {
  double seconds;
  std::string answer;  // empty if the run was stopped
};

double seconds_of_children() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

/// Defines the network `g`, the demand `d` and the budget `b`.
std::string model_of(const Case& asked) {
  const bool is_grid = asked.network.starts_with("grid");
  return fmt::format("{}{}let g = priced({}, {})\nlet d = {}\nlet b = {} * min_cost(g, d)\n",
                     is_grid ? "" : fmt::format("import \"{}{}.sfn\"", kBackbones, asked.network), kPricing,
                     is_grid ? asked.network : asked.network + "()", asked.dearest, asked.demand, asked.slack);
}

std::string gap_of_bounds(const Case& asked, const std::string& patience) {
  const std::string model =
      fmt::format("{}let known = bounds(g, d, budget: b, seconds: {})\nquery \"gap\": known.upper - known.lower",
                  model_of(asked), patience);
  const flowrel::testing::Finished run = flowrel::testing::run_flowrel({{"--format", "json", "-e", model}});
  if (run.status != 0) throw std::runtime_error(run.err);
  return fmt::format("{:.1e}", std::stod(run.out.substr(run.out.find(':', run.out.find("value")) + 1)));
}

Timing time_method(const Case& asked, const char* method, const std::string& patience) {
  const std::string model =
      fmt::format("{}query \"R\": reliability(g, d, budget: b, method: \"{}\")", model_of(asked), method);
  const double before = seconds_of_children();
  const flowrel::testing::Finished run = flowrel::testing::run_flowrel({{"--time-limit", patience, "-e", model}});
  constexpr int kMetALimit = 3;
  if (run.status != 0 && run.status != kMetALimit) throw std::runtime_error(run.err);
  return {seconds_of_children() - before, run.status == 0 ? run.out : ""};
}

/// Prints a row, and returns the ratio.
double compare(const Case& asked, const std::string& patience) {
  const Timing now = time_method(asked, "auto", patience);
  std::optional<double> best;
  double longest = 0;
  for (const char* method : {"decomposition", "d_mps"}) {
    const Timing named = time_method(asked, method, patience);
    longest = std::max(longest, named.seconds);
    if (named.answer.empty()) continue;
    if (!now.answer.empty() && named.answer != now.answer) throw std::logic_error("the methods disagree");
    best = std::min(best.value_or(named.seconds), named.seconds);
  }
  const double ratio = best.value_or(longest) / now.seconds;
  const char* more = best ? "" : "> ";
  fmt::print("| {} | 1 to {} | {} | {} | {}{:.2f} | {}{:.2f} | {} | {} |\n", asked.network, asked.dearest, asked.demand,
             asked.slack, more, best.value_or(longest), now.answer.empty() ? "> " : "", now.seconds,
             now.answer.empty() ? "" : fmt::format("{}{:.1f}", more, ratio),
             now.answer.empty() ? gap_of_bounds(asked, patience) : "");
  std::fflush(stdout);
  return ratio;
}

/// These are far out of exact reach, with a budget that is neither tight nor loose.
void show_gaps_of_large_networks() {
  std::vector<Case> cases{{"grid(10, 10, line)", 9, 2, 1.15},
                          {"grid(10, 10, line)", 9, 2, 1.3},
                          {"grid(10, 10, line)", 9, 2, 1.5},
                          {"grid(10, 10, line)", 9, 3, 1.5}};
  if (std::filesystem::exists(kBackbones)) cases.push_back({"germany50", 9, 3, 1.5});
  fmt::print("\n| network | d | budget / least cost | gap after 10 s |\n| --- | ---: | ---: | ---: |\n");
  for (const Case& asked : cases)
    fmt::print("| {} | {} | {} | {} |\n", asked.network, asked.demand, asked.slack, gap_of_bounds(asked, "10"));
}

}  // namespace

int main(int argc, char** argv) try {
  std::vector<Case> cases{{"grid(4, 4, line)", 9, 3, 1.3},  {"grid(4, 4, line)", 9, 3, 2},
                          {"grid(3, 12, line)", 9, 2, 1.3}, {"grid(5, 5, line)", 1, 3, 1},
                          {"grid(5, 5, line)", 9, 3, 1.3},  {"grid(5, 5, line)", 9, 2, 1.8},
                          {"grid(5, 5, line)", 9, 3, 1.5},  {"grid(5, 5, line)", 9, 3, 2},
                          {"grid(5, 5, line)", 1, 3, 1.5},  {"grid(7, 7, line)", 9, 1, 1.6}};
  if (std::filesystem::exists(kBackbones)) {
    cases.insert(cases.end(), {{"geant", 9, 2, 1.3},
                               {"geant", 9, 2, 2},
                               {"cost266", 9, 2, 1.3},
                               {"cost266", 9, 2, 2},
                               {"germany50", 9, 2, 1.3},
                               {"germany50", 9, 1, 2},
                               {"cogent", 9, 2, 1.2}});
  } else {
    fmt::print("The backbones are left out, since {} is absent.\n", kBackbones);
  }
  fmt::print(
      "\n| network | costs | d | budget / least cost | best named method, s | default, s | ratio | gap |\n"
      "| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |\n");
  double logs = 0;
  for (const Case& asked : cases) logs += std::log(compare(asked, argc > 1 ? argv[1] : "10"));
  fmt::print("\nGeometric mean, with stopped runs counted at their time: {:.1f}\n",
             std::exp(logs / static_cast<double>(cases.size())));
  show_gaps_of_large_networks();
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
