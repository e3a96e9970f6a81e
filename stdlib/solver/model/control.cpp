#include <flowrel/control.hpp>

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <flowrel/errors.hpp>

#include "stdlib/solver/model/diagram_cache.hpp"
#include "stdlib/solver/model/platform.hpp"

namespace flowrel {
std::size_t default_memory_limit() {
  std::size_t limit = platform::available_bytes() / 4 * 3;
  // Address space runs out before resident memory does: stacks, arenas and spare capacity count against it.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit cap{};
    if (getrlimit(resource, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY) {
      limit = std::min<std::size_t>(limit, cap.rlim_cur / 2);
    }
  }
  return limit;
}

std::size_t memory_in_use() { return platform::resident_bytes(); }

std::string format_bytes(std::size_t bytes) {
  constexpr std::array kUnits = {"B", "KiB", "MiB", "GiB", "TiB"};
  auto amount = static_cast<double>(bytes);
  std::size_t unit = 0;
  for (; amount >= 1024 && unit + 1 < kUnits.size(); ++unit) amount /= 1024;
  return fmt::format("{:.{}f} {}", amount, amount < 10 && unit > 0 ? 1 : 0, kUnits[unit]);
}

Control::Control()
    : threads_(platform::usable_cores()), diagrams_(std::make_shared<DiagramCache>()), next_progress_(Clock::now()) {
  static const std::size_t machine_share = default_memory_limit();
  memory_limit_ = machine_share;
}

Control Control::for_worker(int threads) const {
  Control copy = *this;
  copy.set_threads(threads);
  copy.processes_ = nullptr;
  copy.listener_ = copy.out_of_reach_ = nullptr;
  return copy;
}

Control Control::for_part(int threads) const {
  Control part = for_worker(threads);
  part.poll_ = [this] {
    check_stop();
    if (poll_) poll_();
  };
  return part;
}

Control Control::without_time_limit() const {
  Control copy = *this;
  copy.deadline_.reset();
  return copy;
}

Control Control::without_diagrams() const {
  Control copy = *this;
  copy.diagrams_ = std::make_shared<DiagramCache>();
  return copy;
}

std::size_t Control::diagram_bytes() const { return diagrams_->bytes(); }

void Control::forget_diagrams() const { diagrams_->clear(); }

void Control::set_threads(int threads) { threads_ = std::max(threads, 1); }

void Control::set_time_limit(std::optional<double> seconds) {
  constexpr double kLongest = 1e9;  // keeps the deadline within the clock's range
  deadline_.reset();
  if (!seconds) return;
  time_limit_ = std::min(*seconds, kLongest);
  deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(time_limit_));
}

std::optional<double> Control::seconds_left() const {
  if (!deadline_) return std::nullopt;
  return std::chrono::duration<double>(*deadline_ - Clock::now()).count();
}

void Control::check_stop() const {
  if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) throw Interrupted();
  if (deadline_ && Clock::now() >= *deadline_) {
    throw LimitError(Limit::kTime, fmt::format("the time limit of {} s was reached", time_limit_));
  }
}

void Control::check() const {
  const auto now = Clock::now();
  if ((interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) || (deadline_ && now >= *deadline_))
    check_stop();
  thread_local Clock::time_point next_memory_check;
  if (now < next_memory_check) return;
  next_memory_check = now + std::chrono::milliseconds(10);
  if (poll_) poll_();
  check_room(0);
  if (std::this_thread::get_id() == listening_thread_ && now >= next_progress_ + std::chrono::seconds(1))
    progress("working");
}

std::size_t Control::room() const {
  const std::size_t in_use = memory_in_use();
  return memory_limit_ - std::min(in_use - std::min(host_memory_, in_use), memory_limit_);
}

void Control::check_room(std::size_t bytes) const {
  if (bytes < room()) return;
  throw LimitError(Limit::kMemory, fmt::format("the memory limit of {} was reached", format_bytes(memory_limit_)));
}

void Control::on_progress(std::function<void(std::string_view)> listener) {
  listener_ = std::move(listener);
  listening_thread_ = std::this_thread::get_id();
}

void Control::progress(std::string_view line) const {
  if (!progress_due()) return;
  next_progress_ = Clock::now() + std::chrono::milliseconds(100);
  listener_(line);
}

void Control::note(const std::string& name, std::string value) {
  for (auto& [known, fact] : statistics_) {
    if (known == name) {
      fact = std::move(value);
      return;
    }
  }
  statistics_.emplace_back(name, std::move(value));
}

void PeriodicCheck::check_now() {
  constexpr std::chrono::milliseconds kLongWait(5);
  const auto now = Control::Clock::now();
  const bool is_first = last_check_ == Control::Clock::time_point();
  left_ = stride_ = is_first || now - last_check_ < kLongWait ? std::min(4 * stride_, period_) : (stride_ + 3) / 4;
  last_check_ = now;
  control_->check();
}

}  // namespace flowrel
