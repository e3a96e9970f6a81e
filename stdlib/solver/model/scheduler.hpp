#pragma once

#include <map>
#include <optional>
#include <set>

namespace flowrel {

/// What a part of some work asks for its next turn, and what it offers.
struct Bid {
  double work = 0;     // that it will have done after that turn, counted in seconds of one core
  double promise = 1;  // how much of the weighted gap it is expected to close; with 0 it gets no turn

  [[nodiscard]] double work_for_gain() const { return work / promise; }
};

/// The one rule by which work is shared out, among the engines of a block as among the blocks and cases of a question:
/// the next turn goes to the part that promises most for its work. Of equals it goes to the first. Each part thus gets
/// work in proportion to its promise, and of rivals with equal promise none can cost much more than the best.
template <class Part = std::size_t>
class Scheduler {
 public:
  /// Takes the place of the part's last bid.
  void bid(const Part& part, const Bid& bid) {
    withdraw(part);
    if (bid.promise > 0) queue_.emplace(bids_[part] = bid.work_for_gain(), part);
  }

  void withdraw(const Part& part) {
    if (const auto last = bids_.extract(part)) queue_.erase({last.mapped(), part});
  }

  [[nodiscard]] std::size_t bidders() const { return queue_.size(); }
  /// Nothing once no part has a bid.
  [[nodiscard]] std::optional<Part> next() const {
    return queue_.empty() ? std::nullopt : std::optional(queue_.begin()->second);
  }

 private:
  std::map<Part, double> bids_;
  std::set<std::pair<double, Part>> queue_;
};

}  // namespace flowrel
