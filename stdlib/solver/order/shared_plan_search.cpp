// A round of the search for a plan, divided among processes. The first sends the problem and its best tree so far, and
// the others send back the trees of their attempts.

#include "stdlib/solver/order/plan_search.hpp"

namespace flowrel::frontier {

// Each attempt has its own seed, so the plan is the same wherever they are made.
PlanSearch::Attempts PlanSearch::make_attempts_together(const Control& control) const {
  MessageWriter orders;
  best_.write(orders(problem_));
  write_time_limit(orders(rounds_, effort_), control);
  Attempts found;
  Team::lead(Job::kPlanSearch, orders.take(), control, [&](Team& team) {
    found = make_attempts(0, team.count(), control);
    team.exchange();
    for (const Message& trees : team.in) {
      for (MessageReader read(trees); !read.is_at_end();) {
        const auto number = read.next<std::size_t>();
        found.at(number) = JoinTree::read(graph_, model_, read);
      }
    }
  });
  ++control.processes()->shared.search_rounds;
  return found;
}

void PlanSearch::serve(Processes& processes, const Message& orders, const Control& control) {
  Team::follow(processes, [&](Team& team) {
    MessageWriter trees;
    if (team.own() < kAttemptsInRound) {
      MessageReader progress(orders);
      const auto problem = progress.next<Message>();
      MessageReader read(problem);
      Shape shape;
      carry_shape(read, shape);
      const auto kind = read.next<StateKind>();
      const PlanSearch search(shape, kind, read.next<Form>(), progress);
      const Attempts found = search.make_attempts(team.own(), team.count(), read_time_limit(progress, control));
      for (std::size_t number = 0; number < found.size(); ++number) {
        if (found[number]) found[number]->write(trees(number));
      }
    }
    team.out.front() = trees.take();
    team.exchange();
  });
}

}  // namespace flowrel::frontier
