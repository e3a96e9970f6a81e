#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

namespace flowrel {

class DiagramCache;
class Processes;

/// What a caller allows a long computation, and what it hears back. Every query takes one.
class Control {
 public:
  using Clock = std::chrono::steady_clock;
  using Statistics = std::vector<std::pair<std::string, std::string>>;

  /// The cores that the CPU affinity and the cgroup's quota allow, no time limit, and `default_memory_limit()` as it
  /// was when the first Control was made.
  Control();

  void set_threads(int threads);
  [[nodiscard]] int threads() const { return threads_; }
  /// Other processes that wait for a share of the work, or null. A copy for another thread has none.
  void set_processes(Processes* processes) { processes_ = processes; }
  [[nodiscard]] Processes* processes() const { return processes_; }
  /// Counts from now. Nothing lifts the limit.
  void set_time_limit(std::optional<double> seconds);
  [[nodiscard]] std::optional<double> seconds_left() const;
  [[nodiscard]] double time_limit() const { return time_limit_; }

  /// For the whole process but for the host's memory, in bytes.
  void set_memory_limit(std::size_t bytes) { memory_limit_ = bytes; }
  [[nodiscard]] std::size_t memory_limit() const { return memory_limit_; }
  /// How much of the process's memory belongs to a program that the solver runs inside of, and so does not count.
  void set_host_memory(std::size_t bytes) { host_memory_ = bytes; }
  /// `check` calls this about a hundred times a second on each thread that works, and passes on what it throws.
  void on_check(std::function<void()> poll) { poll_ = std::move(poll); }
  /// The work stops once `flag` is set, for instance by a signal handler. The flag must outlive this object's use.
  void set_interrupt_flag(const std::atomic<bool>* flag) { interrupt_ = flag; }
  /// Receives a line of progress at most ten times a second, on the thread that called the query. If that is this
  /// thread, work that has nothing to tell still says once a second that it is going on.
  void on_progress(std::function<void(std::string_view)> listener);

  /// Hears, on the thread that called the query, that an exact answer is not likely to fit in the time and memory, and
  /// why. The work goes on.
  void on_out_of_reach(std::function<void(std::string_view)> listener) { out_of_reach_ = std::move(listener); }
  void warn_out_of_reach(std::string_view cause) const {
    if (out_of_reach_) out_of_reach_(cause);
  }
  /// A copy for the little work that must follow a time limit, such as putting together what was found by then.
  [[nodiscard]] Control without_time_limit() const;
  /// A copy for work on another thread: the same limits and diagrams, `threads` threads, and no listeners.
  [[nodiscard]] Control for_worker(int threads = 1) const;
  /// The same, but it also stops whenever this one does, even once it has a flag and a time limit of its own. This one
  /// must outlive it.
  [[nodiscard]] Control for_part(int threads = 1) const;

  /// Queries keep their plans and decision diagrams here, so that other probabilities for the same network cost only a
  /// pass over a diagram. Copies of a Control share them, and they take at most a quarter of the memory limit.
  [[nodiscard]] DiagramCache& diagrams() const { return *diagrams_; }
  /// A copy that has none of them, for work whose course must not depend on the queries before it.
  [[nodiscard]] Control without_diagrams() const;
  [[nodiscard]] std::size_t diagram_bytes() const;
  void forget_diagrams() const;

  /// Throws Interrupted, or LimitError past the time or the memory limit. Any thread may call it; it costs a look at
  /// the clock, so a tight loop goes through a PeriodicCheck.
  void check() const;
  /// Only the flag and the time limit.
  void check_stop() const;
  /// Throws LimitError unless the process can grow by `bytes`. Call it before a large allocation.
  void check_room(std::size_t bytes) const;
  /// The same, except for an amount so small that asking the system would cost more than using it.
  void check_room_if_large(std::size_t bytes) const {
    if (bytes > std::size_t{1} << 21U) check_room(bytes);
  }
  /// How much the process may still grow.
  [[nodiscard]] std::size_t room() const;

  /// Whether `progress` would show a line now, so that none is composed in vain.
  [[nodiscard]] bool progress_due() const { return listener_ && Clock::now() >= next_progress_; }
  void progress(std::string_view line) const;
  /// Records a fact about how the query was answered. A later fact of the same name replaces it.
  void note(const std::string& name, std::string value);
  /// The facts since the last call, in the order first noted.
  Statistics take_statistics() { return std::exchange(statistics_, {}); }
  /// Notes the facts of a copy that has done the work.
  void take_notes_of(Control& copy) {
    for (auto& [name, fact] : copy.take_statistics()) note(name, std::move(fact));
  }

 private:
  int threads_ = 1;
  Processes* processes_ = nullptr;
  std::optional<Clock::time_point> deadline_;
  double time_limit_ = 0;
  std::size_t memory_limit_;
  std::size_t host_memory_ = 0;
  std::function<void()> poll_;
  const std::atomic<bool>* interrupt_ = nullptr;
  std::function<void(std::string_view)> listener_;
  std::function<void(std::string_view)> out_of_reach_;
  std::shared_ptr<DiagramCache> diagrams_;
  std::thread::id listening_thread_;
  mutable Clock::time_point next_progress_;
  Statistics statistics_;
};

/// Checks a Control on every `period`-th call, and more often while the calls are slow, as they are on long numbers.
class PeriodicCheck {
 public:
  explicit PeriodicCheck(const Control& control, unsigned period = 1024)
      : control_(&control), period_(period), stride_(period < 4 ? period : 4), left_(stride_) {}
  void operator()() {
    if (--left_ == 0) check_now();
  }

 private:
  void check_now();

  const Control* control_;
  unsigned period_;
  unsigned stride_;  // from one check to the next
  unsigned left_;
  Control::Clock::time_point last_check_;
};

/// An older name, kept for the programs that use it.
using Pulse = PeriodicCheck;

/// The memory that the process holds now, in bytes.
std::size_t memory_in_use();
/// A safe share of the memory that the machine, its cgroup and its ulimit allow now.
std::size_t default_memory_limit();
/// Such as "1.5 GiB".
std::string format_bytes(std::size_t bytes);

}  // namespace flowrel
