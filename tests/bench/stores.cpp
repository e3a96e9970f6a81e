// `simulate` on a year of RTS-GMLC with batteries, against a plain simulation of whole years, both on one thread. The
// program is timed as a whole process, with the reading of its tables.

#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <regex>

#include "tests/support/program.hpp"

namespace {

using namespace flowrel;

/// Of the hours of lost load and of the energy not served.
struct Measured {
  std::array<double, 2> values{};
  std::array<double, 2> errors{};  // standard errors
  double seconds = 0;

  /// The time that a standard error of 1 would take.
  [[nodiscard]] double cost(std::size_t number) const { return seconds * errors[number] * errors[number]; }
  [[nodiscard]] std::string text() const {
    return fmt::format("{:.4g} ± {:.2g} h, {:.4g} ± {:.2g} MWh in {:.2f} s", values[0], errors[0], values[1], errors[1],
                       seconds);
  }
};

Measured run_study(const std::vector<std::string>& settings) {
  const std::string model = FLOWREL_SOURCE_DIR "/tests/studies/rts_gmlc_stores.sfn";
  const std::string data = "data=\"" FLOWREL_SHARED_DIR "/data/csv\"";
  testing::Invocation invocation{{model, "--threads", "1", "--format", "csv", "-D", data}};
  for (const std::string& setting : settings) invocation.arguments.insert(invocation.arguments.end(), {"-D", setting});
  const testing::Finished run = testing::run_flowrel(invocation);
  if (run.status != 0) throw std::runtime_error(run.err);
  Measured measured{.seconds = run.seconds};
  const std::array<std::string, 2> totals{"short_steps", "shortfall"};
  for (std::size_t i = 0; i < totals.size(); ++i) {
    const auto field = [&](const std::string& name) {
      std::smatch row;
      if (!std::regex_search(run.out, row, std::regex(totals[i] + "[^,]*," + name + ",([^,]+)")))
        throw std::runtime_error("no estimate in: " + run.out);
      return std::stod(row[1]);
    };
    measured.values[i] = field("value");
    measured.errors[i] = (field("upper") - field("lower")) / (2 * 1.96);
  }
  return measured;
}

Measured run_plain_years(const std::string& input) {
  const std::string command =
      fmt::format("'{}' plain 8 < '{}/yardstick/inputs/{}'", FLOWREL_PLAIN_YEAR, FLOWREL_SHARED_DIR, input);
  FILE* const pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) throw std::runtime_error("cannot run " + command);
  Measured measured;
  const int read = std::fscanf(pipe, "%lf %lf %lf %lf %*f %lf", measured.values.data(), measured.errors.data(),
                               &measured.values[1], &measured.errors[1], &measured.seconds);
  if (pclose(pipe) != 0 || read != 5) throw std::runtime_error("no result from " + command);
  return measured;
}

void compare(const std::string& name, const std::string& input, const std::vector<std::string>& settings) {
  const Measured plain = run_plain_years(input);
  const Measured own = run_study(settings);
  fmt::print("| {} | {} | {} | {:.0f} | {:.0f} |\n", name, plain.text(), own.text(), plain.cost(0) / own.cost(0),
             plain.cost(1) / own.cost(1));
}

}  // namespace

int main() try {
  if (!std::filesystem::exists(FLOWREL_PLAIN_YEAR)) {
    fmt::print("\nStores are skipped: the baseline and the RTS-GMLC tables are not in {}\n", FLOWREL_SHARED_DIR);
    return 0;
  }
  fmt::print(
      "\n| RTS-GMLC with three batteries | whole years | `simulate` | ratio of times for the same error in hours "
      "| in energy |\n| --- | --- | --- | ---: | ---: |\n");
  compare("400 MW more in each region", "year_stores.txt", {"relative=0.01"});
  compare("200 MW more, weak ties", "year_weak_ties.txt", {"relative=0.01", "extra=200", "ties=[200, 100, 100]"});
  fmt::print("\nAs it is: {}\n", run_study({"extra=0"}).text());
  fmt::print("The grid of 73 buses with ten batteries, 400 MW more: {}\n",
             run_study({"ties=[]", "relative=0.04"}).text());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
