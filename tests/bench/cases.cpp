// What cases cost beside one network, and what all customers cost beside one. Then the real systems, if their data
// is there.

#include <fmt/format.h>

#include <filesystem>
#include <flowrel/cases.hpp>
#include <flowrel/estimate.hpp>
#include <flowrel/reliability.hpp>
#include <flowrel/service.hpp>
#include <numeric>

#include "tests/bench/stopwatch.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/program.hpp"

namespace flowrel::bench {
namespace {

/// Each run starts with no diagrams, on one thread.
double seconds_afresh(const std::function<void(Control&)>& work) {
  return cpu_seconds_for(
      [&] {
        Control control;
        control.set_threads(1);
        work(control);
      },
      0.2);
}

void print_row(const std::string& title, double one, double all) {
  fmt::print("{:<58}{:>9.3f} s{:>9.3f} s{:>8.1f}\n", title, one, all, all / one);
}

Distribution unit_of_size(Capacity size, const Rational& fails) {
  return Distribution({{0, fails}, {size, 1 - fails}});
}

void time_hazards(int size, Capacity demand) {
  testing::Dice dice(1);
  const Network grid = testing::grid_network(size, size, 1);
  std::vector<Case> quakes(1000);
  for (Case& quake : quakes) {
    for (std::size_t i = 0; i < grid.components().size(); ++i)
      quake.fails.emplace_back(i, Rational(dice.between(0, 200), 1000));
  }
  const Network shaken = grid.with_cases(std::make_shared<const Cases>(quakes));
  const Network one = network_in(shaken, shaken.cases()->all().front());
  const std::string title = fmt::format("a {0}x{0} grid at demand {1}: one earthquake, and 1,000", size, demand);
  const double of_one = seconds_afresh([&](Control& control) { reliability(one, demand, control); });
  print_row(title, of_one, seconds_afresh([&](Control& control) { reliability(shaken, demand, control); }));
  if (demand > 1) return;
  print_row(title + " bounded", of_one, seconds_afresh([&](Control& control) {
              bounds({shaken, Measure::kReliability, {{demand}}}, {.relative = {1, 1'000'000}}, control);
            }));
}

void time_connections(int size) {
  const Network grid = testing::grid_network(size, size, unit_of_size(1, {1, 10}));
  std::vector<NodeId> nodes(grid.nodes().size());
  std::iota(nodes.begin(), nodes.end(), 0);
  print_row(fmt::format("a {0}x{0} grid: one node connected, and each", size),
            seconds_afresh([&](Control& control) { reliability(grid, 1, control); }),
            seconds_afresh([&](Control& control) { connection_of_nodes(grid, nodes, control); }));
}

Network year_of_regions(int regions) {
  constexpr int kHours = 8784;
  testing::Dice dice(1);
  Network network;
  network.add_source(network.node("plants"));
  std::vector<Case> hours(kHours);
  for (int region = 1; region <= regions; ++region) {
    network.add_sink(network.node(std::to_string(region)));
    for (int unit = 0; unit < 24; ++unit)
      network.add_arc({"", 0, region, unit_of_size(dice.between(20, 200), {1, 20})});
    if (region > 1) network.add_arc({"", region - 1, region, 200, Direction::kUndirected});
  }
  for (int hour = 0; hour < kHours; ++hour) {
    const int month = hour * 12 / kHours;
    hours[hour].tags = {{"month", Rational(month)}};
    for (int region = 0; region < regions; ++region)
      hours[hour].demands.emplace_back(region,
                                       1500 - 60 * std::abs(month - 6) + 25 * (hour % 24) + dice.between(0, 200));
  }
  return network.with_cases(std::make_shared<const Cases>(std::move(hours)));
}

void time_year(int regions) {
  const Network year = year_of_regions(regions);
  const auto bound = [](const Network& network, Control& control) {
    bounds({network}, {.relative = {1, 100}}, control);
  };
  const double whole = seconds_afresh([&](Control& control) { bound(year, control); });
  print_row(fmt::format("{} regions within 1%: bounds on the year, and on each month", regions), whole,
            seconds_afresh([&](Control& control) {
              for (const auto& [month, network] : group_cases(year, "month")) bound(network, control);
            }));
  print_row(fmt::format("{} regions within 1%: bounds on the year, and an estimate", regions), whole,
            seconds_afresh([&](Control& control) {
              estimate({year}, {.relative = {{1, 100}}}, control);
            }));
}

double seconds_to_load(int hours, std::string_view decimals = "") {
  constexpr int kComponents = 200;
  std::string table = "hour";
  for (int i = 1; i <= kComponents; ++i) table += fmt::format(",capacity a{}", i);
  for (int hour = 0; hour < hours; ++hour) {
    table += fmt::format("\n{}", hour);
    for (int i = 1; i <= kComponents; ++i) table += fmt::format(",{}{}", (hour * 31 + i * 17) % 500, decimals);
  }
  const testing::Workspace folder;
  folder.write("hours.csv", table);
  const testing::Finished run = testing::run_flowrel(
      {.arguments = {"-e", fmt::format(R"(let g = load_cases(parallel({}, 1), "hours.csv"))", kComponents)},
       .folder = folder.path()});
  if (run.status != 0) throw std::runtime_error(run.err);
  return run.seconds;
}

/// Runs a model of tests/studies with some more text, and prints the time and the answer of each query in that.
void time_study(const std::string& title, const std::string& model, const std::string& data, const std::string& text) {
  const std::string path = FLOWREL_SHARED_DIR "/data/" + data;
  fmt::print("\n{}\n", title);
  if (!std::filesystem::exists(path)) return fmt::print("  left out: there is no {}\n", path);
  const testing::Finished run =
      testing::run_flowrel({.arguments = {FLOWREL_SOURCE_DIR "/tests/studies/" + model, "-D",
                                          fmt::format("data=\"{}\"", path), "--threads", "1", "--stats", "-e", text}});
  if (run.status != 0) throw std::runtime_error(run.err);
  const std::vector<std::string> answers = testing::lines_of(run.out);
  auto answer = answers.begin();
  for (const std::string& line : testing::lines_of(run.err)) {
    if (line.starts_with("  time ") && answer != answers.end())
      fmt::print("{:>10}  {}\n", line.substr(line.find_first_of("0123456789")), *answer++);
  }
}

constexpr const char* kYearly = R"(
  fn lost(b) = [round(8784 * (1 - b.upper), 6), round(8784 * (1 - b.lower), 6)]
  fn unserved(b) = [round(8784 * b.lower, 4), round(8784 * b.upper, 4)]
)";

void time_rts_regions(const std::string& arguments) {
  time_study("RTS-GMLC as three regions: year(" + arguments + ")", "rts_gmlc_hours.sfn", "csv",
             std::string(kYearly) + "let g = year(" + arguments + R"sfn()
  let months = values(group_cases(g, "month"))
  query "hours lost, bounds within 1%": lost(bounds(g, relative: 0.01))
  query "hours lost, bounds within 0.1%": lost(bounds(g, relative: 0.001))
  query "hours lost, estimate within 1%": lost(estimate(g, relative: 0.01))
  query "MWh, bounds within 1%": unserved(bounds(g, of: expected_shortfall, relative: 0.01))
  query "MWh, bounds within 0.1%": unserved(bounds(g, of: expected_shortfall, relative: 0.001))
  query "MWh, estimate within 1%": unserved(estimate(g, of: expected_shortfall, relative: 0.01))
  query "months, each bounded within 1%": len([bounds(m, relative: 0.01) for m in months]))sfn");
}

void time_real_systems() {
  for (const char* arguments : {"0", "400", "200, [200, 100, 100]"}) time_rts_regions(arguments);
  time_study("RTS-GMLC with its 73 buses, and 400 MW more in each region", "rts_gmlc_hours.sfn", "csv",
             std::string(kYearly) + R"(let g = year_of_buses(400)
  query "hours lost, bounds": lost(bounds(g, seconds: 5))
  query "hours lost, estimate within 10%": lost(estimate(g, relative: 0.1))
  query "MWh, estimate within 10%": unserved(estimate(g, of: expected_shortfall, relative: 0.1)))");
  time_study("EPANET's Net3 in 50 earthquakes, and 10 of 119 retrofits", "net3_earthquakes.sfn", "epanet/Net3.inp", R"(
  let g = shaken(inf)
  fn beside_bound(p) = [round(p.bound), round(p.shortfall)]
  query "shortfall, no limits on capacity": round(expected_shortfall(g))
  query "customers in service": len(service(g))
  query "links in shortfall_importance": len(shortfall_importance(g))
  query "bound, and the plan's shortfall": beside_bound(plan(g, 20))
  let sized = shaken(by_diameter)
  fn beside_estimate(p) = [round(p.bound), round(p.estimate.value)]
  query "shortfall, capacities by diameter": round(estimate(sized, of: expected_shortfall).value)
  query "bound, and the plan's estimate": beside_estimate(plan(sized, 5)))");
}

}  // namespace
}  // namespace flowrel::bench

int main() {
  using namespace flowrel::bench;
  fmt::print("\n{:<58}{:>11}{:>11}{:>8}\n", "Cases and service, on one thread", "first", "second", "ratio");
  for (const int size : {6, 8}) time_hazards(size, 1);
  time_hazards(7, 2);
  for (const int size : {8, 10}) time_connections(size);
  for (const int regions : {3, 4}) time_year(regions);
  const double year = seconds_to_load(8784);
  print_row("200 columns: loading 8,784 hours, and ten times as many", year, seconds_to_load(87'840));
  print_row("200 columns: loading 8,784 hours, whole and decimal", year, seconds_to_load(8784, ".25"));
  time_real_systems();
}
