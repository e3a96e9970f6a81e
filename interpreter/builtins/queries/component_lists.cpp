#include "interpreter/builtins/queries/component_lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <mutex>

#include "interpreter/eval/argument.hpp"
#include "interpreter/eval/limits.hpp"

namespace flowrel {
namespace {

/// A list of up to this many names takes a few hundredths of a second to produce, and is held at once.
constexpr std::size_t kShortListNames = 200'000;

class ComponentLists final : public List {
 public:
  ComponentLists(Value network, const ComponentListSource& source, const Control& control)
      : network_(std::move(network)),
        names_(NameValues(network_.network()).listed_components()),
        source_(source),
        control_(control) {
    hold(kShortListNames);
  }

  [[nodiscard]] std::size_t size() const override { return all().size(); }
  [[nodiscard]] Value at(std::size_t place) const override { return named(all()[place]); }
  [[nodiscard]] Extent extent() const override { return {.depth = 2, .weight = weight_, .has_aliases = true}; }
  [[nodiscard]] bool is_settled() const override { return true; }

  void for_each(const std::function<void(const Value&)>& visit) const override {
    if (is_held_ || !source_.comes_sorted) return List::for_each(visit);
    source_.produce(
        network_.network(), [&](const ComponentList& components) { visit(named(components)); }, control_);
  }

  [[nodiscard]] std::vector<Value> first(std::size_t count) const override {
    if (count == 0) return {};
    if (is_held_) return List::first(count);
    const bool takes_earliest = source_.comes_sorted || is_far_too_long();
    std::vector<ComponentList> earliest;
    std::vector<ComponentList> least;  // a heap
    const bool saw_all = produce_within(limits::kValueWeight, [&](const ComponentList& components) {
      if (earliest.size() < count) earliest.push_back(components);
      if (takes_earliest) return earliest.size() < count;
      if (least.size() == count) {
        if (components > least.front()) return true;
        std::pop_heap(least.begin(), least.end());
        least.pop_back();
      }
      least.push_back(components);
      std::push_heap(least.begin(), least.end());
      return true;
    });
    if (!saw_all && earliest.size() < count) throw too_long();
    std::sort_heap(least.begin(), least.end());
    std::vector<Value> items;
    for (const ComponentList& components : saw_all && !takes_earliest ? least : earliest)
      items.push_back(named(components));
    return items;
  }

 private:
  static LimitError too_long() {
    return LimitError(fmt::format("the list passes the limit of {} items in a list, or {} names in all",
                                  limits::kListLength, limits::kValueWeight),
                      "take(list, 5) gives a few, and failure_scenarios the likeliest ways to fail");
  }

  /// A sample of a lopsided search mostly guesses too low, and seldom three times too high.
  [[nodiscard]] bool is_far_too_long() const {
    constexpr double kMargin = 3;
    if (source_.rough_count == nullptr) return false;
    const RoughCount count = source_.rough_count(network_.network(), kMargin * limits::kListLength, control_);
    return count.lists > kMargin * limits::kListLength || count.lists + count.names > kMargin * limits::kValueWeight;
  }

  /// Visits lists while `visit` returns true and they are within the limits, and says whether it visited them all.
  bool produce_within(std::size_t most_names, const std::function<bool(const ComponentList&)>& visit) const {
    struct Stop {};
    std::size_t lists = 0;
    std::size_t names = 0;
    try {
      source_.produce(
          network_.network(),
          [&](const ComponentList& components) {
            names += 1 + components.size();
            if (++lists > limits::kListLength || names > most_names || !visit(components)) throw Stop();
          },
          control_);
    } catch (const Stop&) {
      return false;
    }
    return true;
  }

  void hold(std::size_t most_names) const {
    std::vector<ComponentList> lists;
    std::size_t weight = 1;
    const auto keep = [&](const ComponentList& components) {
      lists.push_back(components);
      weight += 1 + components.size();
      return true;
    };
    const bool saw_all = produce_within(most_names, keep);
    weight_ = std::min(weight, kShortListNames);
    if (!saw_all) return;
    std::sort(lists.begin(), lists.end());
    held_ = std::move(lists);
    is_held_ = true;
  }

  const std::vector<ComponentList>& all() const {
    if (is_held_) return held_;
    const std::scoped_lock lock(mutex_);
    // Counting first keeps a list that is too long from filling the memory.
    if (!is_held_ && produce_within(limits::kValueWeight, [](const ComponentList&) { return true; }))
      hold(limits::kValueWeight);
    if (!is_held_) throw too_long();
    return held_;
  }

  [[nodiscard]] Value named(const ComponentList& components) const {
    std::vector<Value> row;
    row.reserve(components.size());
    for (const std::size_t component : components) row.push_back(names_[component]);
    return row;
  }

  Value network_;
  std::vector<Value> names_;
  ComponentListSource source_;
  const Control& control_;
  mutable std::mutex mutex_;  // several threads may ask for the lists to be held
  mutable std::vector<ComponentList> held_;
  mutable std::atomic<bool> is_held_ = false;
  mutable std::atomic<std::size_t> weight_ = 1;
};

}  // namespace

Value component_lists(const Value& network, const ComponentListSource& source, const Control& control) {
  return std::shared_ptr<const List>(std::make_shared<ComponentLists>(network, source, control));
}

}  // namespace flowrel
