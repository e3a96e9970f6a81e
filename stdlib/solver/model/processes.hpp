#pragma once

// The first process alone runs the caller's program and takes every decision. The others wait for its jobs, so the
// processes cannot disagree about what comes next, whatever their clocks, threads and memory.

#include <flowrel/control.hpp>
#include <flowrel/errors.hpp>
#include <functional>

#include "stdlib/solver/model/message.hpp"

namespace flowrel {

enum class Job { kPlanSearch, kSweep, kSamples, kStates, kSimulation, kItems, kEnd };

/// What has been shared among processes: rounds of the search for a plan, and steps of sweeps.
struct SharedWork {
  std::size_t search_rounds = 0;
  std::size_t sweeps = 0;  // that were offered, each of which has its number
  std::size_t steps = 0;
  std::size_t states = 0;  // that the steps made
  std::size_t bytes = 0;   // that the first process sent in them

  /// So far, by the Control's processes.
  static SharedWork of(const Control& control);
  /// Adds what has been shared since this was, if anything, to the notes of `noted`.
  void note_growth(const Control& control, Control& noted) const;
};

/// The processes of one run, which are numbered from 0. The Control of the thread that may use them points to them.
class Processes {
 public:
  virtual ~Processes() = default;
  [[nodiscard]] virtual std::size_t count() const = 0;
  [[nodiscard]] virtual std::size_t own() const = 0;
  /// On the first process: gives all the others a job.
  virtual void announce(Job job, const Message& orders) noexcept = 0;
  /// Every process calls this. `out` has a message for each process, and `in` gets one from each. It returns the
  /// `note` of each.
  virtual std::vector<std::uint64_t> exchange(const std::vector<Message>& out, std::vector<Message>& in,
                                              std::uint64_t note) noexcept = 0;

  SharedWork shared;
};

/// For processes that did the same work and find that they differ.
InputError out_of_step();

/// One process's part in a job that all do in step.
class Team {
 public:
  using Part = std::function<void(Team&)>;

  /// Announces the job to the Control's processes and does the first one's part. An error in any part ends all the
  /// parts at their next exchange, and is thrown here. Where that is another process's time limit, the error is
  /// `control`'s own, which names the limit as the user gave it.
  static void lead(Job job, const Message& orders, const Control& control, const Part& part);
  /// Does another process's part, and leaves its errors to the first.
  static void follow(Processes& processes, const Part& part);

  [[nodiscard]] std::size_t count() const { return processes_.count(); }
  [[nodiscard]] std::size_t own() const { return processes_.own(); }
  /// Sends `out`, which it leaves empty, and fills `in`. Returns each process's `note`.
  std::vector<std::uint64_t> exchange(std::uint64_t note = 0);
  /// By this process, so far.
  [[nodiscard]] std::size_t bytes_sent() const { return bytes_sent_; }

  std::vector<Message> out;
  std::vector<Message> in;

 private:
  explicit Team(Processes& processes) : out(processes.count()), in(processes.count()), processes_(processes) {}
  void run(const Part& part);

  Processes& processes_;
  std::size_t bytes_sent_ = 0;
  bool all_know_of_failure_ = false;
};

/// Puts the time that the first process has left into a job's orders.
void write_time_limit(MessageWriter& write, const Control& control);
/// On another process: a copy of `control` that stops just after that time is up.
Control read_time_limit(MessageReader& read, const Control& control);

/// The sums, place by place, of the counts that all of a team give. Without a team, the counts themselves.
Message summed_over(Team* team, Message counts);

}  // namespace flowrel
