#include "stdlib/solver/race/exact_blocks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "stdlib/solver/race/race.hpp"

namespace flowrel {
namespace {

/// The facts of a task's blocks, for the Control. It describes the block that took the most.
class BlockNotes {
 public:
  explicit BlockNotes(const Control& control) : largest_(control.for_worker()) { largest_.take_statistics(); }

  void add(const Race::Runner& winner) {
    names_.insert(winner.kind->name);
    if (why_ != nullptr && winner.engine->effort() < effort_) return;
    effort_ = winner.engine->effort();
    why_ = winner.kind->why;
    winner.engine->note(largest_);
  }

  void tell(const TaskBlocks& blocks, Method method, Control& control) {
    control.note("engine", names_.empty() ? "frontier" : fmt::format("{}", fmt::join(names_, " and ")));
    if (method == Method::kAuto) control.note("why", why_ != nullptr ? why_ : "the reductions left nothing to sweep");
    if (blocks.component_count() > 0) {
      const std::size_t count = blocks.tasks().size();
      control.note("reductions",
                   fmt::format("{} components to {}, in {} block{}", blocks.tasks().front().network.components().size(),
                               blocks.component_count(), count, count == 1 ? "" : "s"));
    }
    if (names_.empty()) {
      control.note("width", "0");
      control.note("peak states", "1");
    }
    control.take_notes_of(largest_);
  }

 private:
  std::set<std::string, std::greater<>> names_;
  Control largest_;
  std::size_t effort_ = 0;
  const char* why_ = nullptr;
};

}  // namespace

bool works_on_blocks(const Task& task, Method method) {
  return task.traits().can_be_swept &&
         (method == Method::kAuto || method == Method::kFrontier || task.traits().need == Criterion::Need::kConnection);
}

std::vector<Answer> solve_blocks(const TaskBlocks& blocks, Method method, Control& control) {
  BlockNotes notes(control);
  std::vector<Answer> answers;
  for (const Task& task : blocks.tasks()) {
    Race race(task, Contest::Goal::kExact, method, control);
    answers.push_back(race.finish());
    if (race.winner() != nullptr) notes.add(*race.winner());
    if (answers.back().verdict.levels.back() < task.window.floor) break;
  }
  notes.tell(blocks, method, control);
  return answers;
}

RandomLevel least_verdict(const TaskBlocks& blocks, Capacity cap, Control& control) {
  std::vector<RandomLevel> verdicts;
  for (Answer& answer : solve_blocks(blocks, Method::kAuto, control)) verdicts.push_back(std::move(answer.verdict));
  return least_of(std::move(verdicts), cap, control);
}

}  // namespace flowrel
