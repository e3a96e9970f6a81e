// After the orders, each other process sends reports, and the first answers those that ask for items. An empty letter
// from the first ends the job, and each answers it with an empty letter, which is its last.

#include "interpreter/mpi/process_sharer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "interpreter/eval/item_work.hpp"
#include "interpreter/mpi/item_pool.hpp"
#include "interpreter/mpi/value_messages.hpp"

namespace flowrel::mpi {
namespace {

/// How long a process sleeps while it waits for the letters that end a job.
constexpr std::chrono::microseconds kNap(200);

/// With few items, each gets several threads.
std::size_t most_workers(std::size_t items, const World& world) { return (items - 1) / world.count() + 1; }

/// Empty if the item is handed back.
Message message_of(const ItemOutcome& outcome, SourceList& sources) {
  if (outcome.end != ItemOutcome::End::kDone) return {};
  try {
    MessageWriter write;
    ValueWriter values(write, sources, ValueWriter::Writes::kAnswers);
    values.put(outcome.value);
    for (const Diagnostic& warning : outcome.warnings) {
      write(warning.message, warning.hint);
      values.put(warning.span);
    }
    return write.take();
  } catch (const std::exception&) {
    return {};
  }
}

ItemOutcome outcome_of(const Message& message, SourceList& sources) {
  MessageReader read(message);
  ValueReader values(read, sources);
  ItemOutcome outcome{.value = values.value()};
  while (!read.is_at_end()) {
    Diagnostic& warning = outcome.warnings.emplace_back();
    read(warning.message, warning.hint);
    warning.span = values.span();
  }
  return outcome;
}

/// One call's items, as the first process sees them.
class ItemDealer {
 public:
  ItemDealer(World& world, const ItemWork& work, const Control& control, ItemPool& pool)
      : world_(world),
        work_(work),
        control_(control),
        pool_(pool),
        outcomes_(work.items->size()),
        is_finished_(outcomes_.size()),
        wanted_(outcomes_.size()) {}
  ItemDealer(const ItemDealer&) = delete;
  ItemDealer& operator=(const ItemDealer&) = delete;
  ~ItemDealer() {
    if (!has_called_others_) return;
    for (std::size_t other = 1; other < world_.count(); ++other) world_.send(other, {});
    for (std::size_t ended = 1; ended < world_.count();) {
      const std::optional<World::Letter> letter = world_.receive();
      if (!letter) std::this_thread::sleep_for(kNap);
      if (letter && letter->message.empty()) ++ended;
    }
  }

  std::vector<ItemOutcome> run() {
    constexpr std::chrono::milliseconds kWorthMessages(5);  // a call that ends sooner sends nothing
    std::optional<Control::Clock::time_point> time_to_call = Control::Clock::now() + kWorthMessages;
    while (finished_in_order_ < wanted_) {
      const auto [first, count] = deal(pool_.appetite());
      if (count > 0) pool_.add(first, count);
      for (ItemPool::Finished& finished : pool_.take_finished()) record(finished.item, std::move(finished.outcome));
      if (time_to_call && next_ < wanted_ && Control::Clock::now() >= *time_to_call) {
        time_to_call.reset();
        call_others();
      }
      for (std::size_t heard = 0; heard < world_.count() && hear_report(); ++heard) {
      }
      if (control_.progress_due())
        control_.progress(fmt::format("{} of {} items done", finished_in_order_, outcomes_.size()));
      control_.check();
    }
    outcomes_.resize(wanted_);
    return std::move(outcomes_);
  }

  [[nodiscard]] std::size_t done_elsewhere() const { return done_elsewhere_; }

 private:
  std::pair<std::size_t, std::size_t> deal(std::size_t appetite) {
    const std::size_t left = wanted_ - std::min(next_, wanted_);
    const std::size_t count = std::min(appetite, (left + world_.count() - 1) / world_.count());
    return {std::exchange(next_, next_ + count), count};
  }

  void record(std::size_t item, ItemOutcome outcome) {
    if (outcome.end != ItemOutcome::End::kDone) wanted_ = std::min(wanted_, item + 1);
    outcomes_[item] = std::move(outcome);
    is_finished_[item] = true;
    while (finished_in_order_ < wanted_ && is_finished_[finished_in_order_]) ++finished_in_order_;
  }

  void call_others() {
    MessageWriter write;
    try {
      ValueWriter values(write, sources_, ValueWriter::Writes::kOrders);
      values.put(*work_.function);
      values.put(Value(*work_.items));
      values.put(values.met_last_result() ? work_.caller->last_result : Value());
      values.put(work_.caller->diagnose({}, {}).span);
    } catch (const Error&) {
      return;  // this process computes them all
    }
    write(control_.seconds_left().has_value(), control_.seconds_left().value_or(0));
    world_.announce(Job::kItems, write.take());
    has_called_others_ = true;
  }

  bool hear_report() {
    const std::optional<World::Letter> letter = world_.receive();
    if (!letter) return false;
    MessageReader read(letter->message);
    if (const auto [first, count] = deal(read.next<std::size_t>()); count > 0)
      world_.send(letter->sender, {first, count});
    while (!read.is_at_end()) {
      const auto item = read.next<std::size_t>();
      const auto answer = read.next<Message>();
      if (item >= wanted_) continue;
      if (answer.empty()) {
        pool_.add_urgent(item);
      } else {
        record(item, outcome_of(answer, sources_));
        ++done_elsewhere_;
      }
    }
    return true;
  }

  World& world_;
  const ItemWork& work_;
  const Control& control_;
  ItemPool& pool_;
  SourceList sources_;
  std::vector<ItemOutcome> outcomes_;
  std::vector<bool> is_finished_;
  std::size_t wanted_;  // the items up to the first that is known not to be done
  std::size_t next_ = 0;
  std::size_t finished_in_order_ = 0;
  std::size_t done_elsewhere_ = 0;
  bool has_called_others_ = false;
};

class ProcessSharer final : public ItemSharer {
 public:
  explicit ProcessSharer(World& world) : world_(world) {}

  std::vector<ItemOutcome> share(std::size_t count, Control& control, const Work& work) override {
    const auto* const described = work.target<ItemWork>();
    if (control.processes() == nullptr || described == nullptr || count <= 1)
      return threads_->share(count, control, work);
    ItemPool pool(control, most_workers(count, world_), work);
    if (!pool.has_workers()) return {};
    ItemDealer dealer(world_, *described, control, pool);
    std::vector<ItemOutcome> outcomes = dealer.run();
    pool.stop();
    control.note("parallel_map",
                 fmt::format("{} items, {} of them on other processes", count, dealer.done_elsewhere()));
    const auto may_be_lazy = [](const ItemOutcome& outcome) { return outcome.value.extent().depth >= 2; };
    if (std::any_of(outcomes.begin(), outcomes.end(), may_be_lazy))
      retired_.splice(retired_.end(), pool.take_controls());
    return outcomes;
  }

 private:
  World& world_;
  std::shared_ptr<ItemSharer> threads_ = make_thread_sharer();
  std::list<Control> retired_;
};

/// The sharer of another process. It computes the items that it is dealt, and keeps none of their values.
class ItemServer final : public ItemSharer {
 public:
  ItemServer(World& world, SourceList& sources) : world_(world), sources_(sources) {}

  std::vector<ItemOutcome> share(std::size_t count, Control& control, const Work& work) override {
    if (has_begun_.exchange(true)) return threads_->share(count, control, work);
    ItemPool pool(control, most_workers(count, world_), work);
    for (bool has_asked = false; !has_ended_;) {
      const std::vector<ItemPool::Finished> finished = pool.take_finished();
      MessageWriter write;
      const std::size_t appetite = has_asked ? 0 : pool.appetite();
      write(appetite);
      for (const auto& [item, outcome] : finished) write(item, message_of(outcome, sources_));
      if (appetite > 0 || !finished.empty()) world_.send(0, write.take());
      has_asked = has_asked || appetite > 0;
      if (const std::optional<Message> helping = hear()) {
        pool.add(helping->at(0), helping->at(1));
        has_asked = false;
      }
    }
    return std::vector<ItemOutcome>(count);
  }

  [[nodiscard]] bool has_begun() const { return has_begun_; }
  void end() {
    while (!has_ended_) {
      std::this_thread::sleep_for(kNap);
      hear();
    }
    world_.send(0, {});
  }

 private:
  std::optional<Message> hear() {
    std::optional<World::Letter> letter = world_.receive();
    has_ended_ = letter && letter->message.empty();
    return letter && !has_ended_ ? std::optional(std::move(letter->message)) : std::nullopt;
  }

  World& world_;
  SourceList& sources_;
  std::shared_ptr<ItemSharer> threads_ = make_thread_sharer();
  std::atomic<bool> has_begun_ = false;  // later calls come from within items
  bool has_ended_ = false;
};

}  // namespace

std::shared_ptr<ItemSharer> make_process_sharer(World& world) { return std::make_shared<ProcessSharer>(world); }

void serve_items(World& world, const Message& orders, const Control& control) {
  SourceList sources;
  const auto server = std::make_shared<ItemServer>(world, sources);
  try {
    MessageReader read(orders);
    ValueReader values(read, sources);
    const Value function = values.value();
    const std::vector<Value> items = values.value().list().items();
    Control limits = control.for_worker(control.threads());
    const Settings settings{.sharer = server};
    Listener silent;
    Evaluator evaluator(limits, settings, silent);
    evaluator.last_result = values.value();
    evaluator.set_place(values.span());
    if (read.next<bool>()) limits.set_time_limit(read.next<double>());
    evaluator.call_on_each(function, items);
  } catch (const std::exception&) {
    // A process that cannot read its orders asks for no items. One that has taken some cannot just drop them.
    if (server->has_begun()) throw;
  }
  server->end();
}

}  // namespace flowrel::mpi
