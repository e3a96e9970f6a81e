#include "stdlib/solver/sampling/shared_estimate.hpp"

#include <fmt/format.h>

#include "stdlib/solver/criteria/criterion.hpp"

namespace flowrel::sampling {
namespace {

template <class Part>
void write_optional(MessageWriter& write, const std::optional<Part>& part) {
  write(part.has_value(), part.value_or(Part()));
}

template <class Part>
void read_optional(MessageReader& read, std::optional<Part>& part) {
  const auto is_there = read.next<bool>();
  part = read.next<Part>();
  if (!is_there) part.reset();
}

}  // namespace

bool is_worth_sharing(const Question& question, const SamplingOptions& options, const Control& control) {
  constexpr std::uint64_t kDrawsWorthMessages = 1'000'000;  // of a component's level: some hundredths of a second
  const std::uint64_t most_samples = options.samples * (options.relative || options.gap ? kMaxSampleGrowth : 1);
  return control.processes() != nullptr && !asks_about_event(question) &&
         most_samples * question.network.components().size() >= kDrawsWorthMessages;
}

std::vector<Estimate> estimate_together(const Question& question, const SamplingOptions& options, Control& control) {
  MessageWriter write;
  write(question.network, question.measure, question.terminals, question.priority, question.target, question.sharing);
  for (const DemandCase& each : write.sized(question.demand)) write(each.amount, each.probability, each.of_sinks);
  for (const auto& part : {question.budget, question.time, options.budget, options.relative, options.gap})
    write_optional(write, part);
  write_optional(write, question.rate);
  write(options.samples, options.seed, options.method);
  write_time_limit(write, control);
  std::vector<Estimate> numbers;
  Team::lead(Job::kSamples, write.take(), control, [&](Team& team) {
    Control in_job = control;
    in_job.set_processes(nullptr);  // they are busy
    numbers = estimate_with(Batches(in_job, &team), question, options, in_job);
    control.take_notes_of(in_job);
    control.note("shared", fmt::format("samples on {} processes", team.count()));
  });
  return numbers;
}

void serve_samples(Processes& processes, const Message& orders, const Control& control) {
  Team::follow(processes, [&](Team& team) {
    MessageReader read(orders);
    const auto network = read.next<Network>();
    Question question{network};
    SamplingOptions options;
    read(question.measure, question.terminals, question.priority, question.target, question.sharing);
    for (DemandCase& each : read.sized(question.demand)) read(each.amount, each.probability, each.of_sinks);
    for (auto* part : {&question.budget, &question.time, &options.budget, &options.relative, &options.gap})
      read_optional(read, *part);
    read_optional(read, question.rate);
    read(options.samples, options.seed, options.method);
    Control limits = read_time_limit(read, control);
    estimate_with(Batches(limits, &team), question, options, limits);
  });
}

}  // namespace flowrel::sampling
