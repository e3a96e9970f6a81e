// `estimate` against plain sampling with a fresh maximum flow for each sample, both on one thread; and a year of
// hourly loads on a power system.

#include <fmt/format.h>

#include <array>
#include <filesystem>
#include <flowrel/estimate.hpp>

#include "stdlib/solver/flow/max_flow.hpp"
#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/sampling/model.hpp"
#include "tests/bench/stopwatch.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/program.hpp"

namespace {

using namespace flowrel;

double seconds_per_plain_sample(const Network& network, Capacity demand, const Control& control) {
  const Question question{network, Measure::kReliability, {{demand}}};
  const sampling::Model model(question, question.demand);
  Flow flow(model.graph, control);
  Random random(1);
  sampling::Sample sample = model.best_sample();
  constexpr int kBatch = 1000;
  const auto batch = [&] {
    for (int i = 0; i < kBatch; ++i) {
      model.draw(random, sample);
      flow.restart(sample.levels);
      flow.augment(demand);
    }
  };
  return bench::cpu_seconds_for(batch, 0.3) / kBatch;
}

/// Plain sampling would take hours at the rarer levels, so its time is its measured cost of a sample times the
/// samples that a binomial interval of the same width needs.
void compare(const std::string& name, const Network& network, Capacity demand, std::uint64_t samples,
             Control& control) {
  Estimate estimate;
  const double seconds =
      bench::cpu_seconds_for([&] { estimate = estimate_reliability(network, demand, {samples}, control); });
  const double failure = (1 - estimate.value).to_double();
  const double margin = (estimate.upper - estimate.lower).to_double() / 2;
  const double plain =
      1.96 * 1.96 * failure * (1 - failure) / (margin * margin) * seconds_per_plain_sample(network, demand, control);
  fmt::print("| {} | {:.2e} | {} | ±{:.2f}% | {:.2f} | {:.3g} | {:.3g} |\n", name, failure, samples,
             100 * margin / failure, seconds, plain, plain / seconds);
}

/// Each lower level is `fall` times as likely as the one above.
Distribution wearing_line(const Rational& fall) {
  const Rational total = 1 + fall + fall.pow(2) + fall.pow(3);
  return Distribution({{3, 1 / total}, {2, fall / total}, {1, fall.pow(2) / total}, {0, fall.pow(3) / total}});
}

/// The whole program on a year of hourly loads, as a user runs it. The model prints its own intervals.
void run_load_curve() {
  const std::string folder = FLOWREL_SHARED_DIR "/data/csv/rts-gmlc";
  if (!std::filesystem::exists(folder)) {
    fmt::print("\nThe load curve is skipped: the RTS-GMLC tables are not in {}\n", folder);
    return;
  }
  for (const std::string ratings : {"1", "0.5"}) {
    const testing::Finished run =
        testing::run_flowrel({{std::string(FLOWREL_SOURCE_DIR) + "/tests/studies/rts_gmlc_year.sfn", "--threads", "1",
                               "-D", "data=\"" + folder + '"', "-D", "ratings=" + ratings}});
    if (run.status != 0) throw std::runtime_error(run.err);
    fmt::print("\nRTS-GMLC over 8,736 hours, with the lines' ratings times {}: {:.1f} s\n{}", ratings, run.seconds,
               run.out);
  }
}

}  // namespace

int main() try {
  Control control;
  control.set_threads(1);
  fmt::print("\n| network | unreliability | samples | interval | estimate, s | plain, s | ratio |\n");
  fmt::print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |\n");
  const auto two_state = [](int one_in) { return Distribution({{0, {1, one_in}}, {1, {one_in - 1, one_in}}}); };
  // Unreliabilities near 1e-2, 1e-6 and 1e-9.
  for (const auto& [one_in, wear, samples] : {std::array{15, 6, 200'000}, {1414, 56, 20'000}, {44'721, 316, 20'000}}) {
    compare("10 x 10 grid, two states, d = 1", testing::grid_network(10, 10, two_state(one_in)), 1, samples, control);
    compare("7 x 7 grid, four states, d = 3", testing::grid_network(7, 7, wearing_line({1, wear})), 3, samples,
            control);
  }
  run_load_curve();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
