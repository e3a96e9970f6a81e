#include "stdlib/solver/model/processes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <flowrel/errors.hpp>
#include <utility>

namespace flowrel {
namespace {

constexpr std::uint64_t kNoteOfFailure = UINT64_MAX;
constexpr std::uint64_t kNoteOfEnd = UINT64_MAX - 1;

enum class SentError { kLimit, kInput, kNoMemory, kInternal };

Message message_of_current_error() {
  MessageWriter write;
  try {
    throw;
  } catch (const LimitError& error) {
    write(SentError::kLimit, std::string(error.what()), error.hint(), error.limit());
  } catch (const Error& error) {
    write(SentError::kInput, std::string(error.what()), error.hint());
  } catch (const std::bad_alloc&) {
    write(SentError::kNoMemory);
  } catch (const std::exception& error) {
    write(SentError::kInternal, std::string(error.what()));
  } catch (...) {
    write(SentError::kInternal, std::string("a process has failed"));
  }
  return write.take();
}

[[noreturn]] void throw_sent_error(const Message& message) {
  MessageReader read(message);
  const auto kind = read.next<SentError>();
  if (kind == SentError::kNoMemory) throw std::bad_alloc();
  const auto cause = read.next<std::string>();
  if (kind == SentError::kInternal) throw std::runtime_error(cause);
  const auto hint = read.next<std::string>();
  if (kind == SentError::kInput) throw InputError(cause, hint);
  throw LimitError(read.next<Limit>(), cause, hint);
}

}  // namespace

InputError out_of_step() {
  return InputError("the processes came to different results", "run one build of flowrel-mpi on nodes of one kind");
}

SharedWork SharedWork::of(const Control& control) {
  return control.processes() != nullptr ? control.processes()->shared : SharedWork();
}

void SharedWork::note_growth(const Control& control, Control& noted) const {
  const SharedWork now = of(control);
  if (now.search_rounds > search_rounds)
    noted.note("shared search", fmt::format("{} rounds of the search for a plan", now.search_rounds - search_rounds));
  if (now.steps == steps) return;
  noted.note("shared",
             fmt::format("{} steps with {} states on {} processes, of which the first sent {} bytes", now.steps - steps,
                         now.states - states, control.processes()->count(), now.bytes - bytes));
}

void write_time_limit(MessageWriter& write, const Control& control) {
  write(control.seconds_left().value_or(HUGE_VAL));
}

Control read_time_limit(MessageReader& read, const Control& control) {
  // A little later than the first process's limit, whose error names the limit as the user gave it.
  constexpr double kLaterBy = 0.1;
  Control limits = control.for_worker(control.threads());
  if (const auto seconds = read.next<double>(); std::isfinite(seconds)) limits.set_time_limit(seconds + kLaterBy);
  return limits;
}

Message summed_over(Team* team, Message counts) {
  if (team == nullptr) return counts;
  team->out.assign(team->count(), counts);
  team->exchange();
  std::fill(counts.begin(), counts.end(), 0);
  for (const Message& theirs : team->in) {
    if (theirs.size() != counts.size()) throw out_of_step();
    std::transform(counts.begin(), counts.end(), theirs.begin(), counts.begin(), std::plus<>());
  }
  return counts;
}

std::vector<std::uint64_t> Team::exchange(std::uint64_t note) {
  assert(note != kNoteOfFailure);
  std::vector<std::uint64_t> notes = processes_.exchange(out, in, note);
  for (Message& sent : out) {
    bytes_sent_ += sent.size() * sizeof(std::uint64_t);
    sent.clear();
  }
  const auto failed = std::find(notes.begin(), notes.end(), kNoteOfFailure);
  const std::size_t ended = std::count(notes.begin(), notes.end(), kNoteOfEnd);
  if (failed == notes.end() && (ended == 0 || ended == count())) return notes;
  all_know_of_failure_ = true;
  if (failed == notes.end()) throw out_of_step();
  throw_sent_error(in[failed - notes.begin()]);
}

// Every part ends with an exchange, so a process that fails always has one left in which to tell the others.
void Team::run(const Part& part) {
  try {
    part(*this);
    exchange(kNoteOfEnd);
  } catch (...) {
    if (!all_know_of_failure_) {
      out.assign(count(), message_of_current_error());
      processes_.exchange(out, in, kNoteOfFailure);
    }
    throw;
  }
}

void Team::lead(Job job, const Message& orders, const Control& control, const Part& part) {
  assert(control.processes() != nullptr);
  Team team(*control.processes());
  team.processes_.announce(job, orders);
  try {
    team.run(part);
  } catch (const LimitError& error) {
    if (error.limit() == Limit::kTime) control.check();
    throw;
  }
}

void Team::follow(Processes& processes, const Part& part) {
  Team team(processes);
  try {
    team.run(part);
  } catch (const std::exception&) {
    // The first process has heard of it, and decides what follows.
  }
}

}  // namespace flowrel
