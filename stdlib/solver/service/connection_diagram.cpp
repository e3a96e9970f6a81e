#include "stdlib/solver/service/connection_diagram.hpp"

#include <algorithm>
#include <bit>

#include "stdlib/solver/model/random.hpp"

namespace flowrel {
namespace {

using Label = ConnectionDiagram::Label;
/// Four bits for each slot of the frontier: the label of its vertex. Classes are numbered in the order of the slots.
using PartitionKey = std::uint64_t;
constexpr int kPartitionSlots = 14;  // then a label fits four bits
constexpr std::uint64_t kOneInEachSlot = 0x1111'1111'1111'1111;

Label label_in(PartitionKey key, int slot) { return key >> (4U * slot) & 15U; }

/// The lowest bit of each slot that has this label.
std::uint64_t slots_with(PartitionKey key, Label label) {
  std::uint64_t differs = key ^ (label * kOneInEachSlot);
  differs |= differs >> 1U;
  differs |= differs >> 2U;
  return ~differs & kOneInEachSlot;
}

/// The states of one layer, numbered as they are found.
class PartitionLayer {
 public:
  void clear(std::size_t most_states) {
    keys.clear();
    places_.assign(std::bit_ceil(most_states + most_states / 2 + 1), 0);
  }
  /// Returns the state's number, and whether it is new.
  std::pair<std::uint32_t, bool> add(PartitionKey key) {
    const std::size_t mask = places_.size() - 1;
    for (std::size_t at = (key * kSplitMixStep) >> std::countl_zero(std::uint64_t{mask});; at = (at + 1) & mask) {
      if (places_[at] == 0) {
        keys.push_back(key);
        places_[at] = static_cast<std::uint32_t>(keys.size());
        return {places_[at] - 1, true};
      }
      if (keys[places_[at] - 1] == key) return {places_[at] - 1, false};
    }
  }

  std::vector<PartitionKey> keys{0};

 private:
  std::vector<std::uint32_t> places_;  // a state's number plus one
};

/// One step, worked out for all its states.
struct PartitionStep {
  static constexpr int kSlotOfRoot = 15;

  /// Gives the class `from` the label `to`, drops the vertices that leave, and numbers the classes afresh.
  [[nodiscard]] ConnectionDiagram::Move move(PartitionKey key, Label from, Label to, PartitionLayer& children,
                                             std::vector<std::uint32_t>& first_class) const {
    key = (key ^ (slots_with(key, from) * (from ^ to))) & staying;
    std::uint64_t labels = ConnectionDiagram::kReached << 4U;
    PartitionKey child = slots_with(key, ConnectionDiagram::kReached);
    Label next = ConnectionDiagram::kFirstClass;
    // With the root gone from the frontier, every class is lost.
    for (PartitionKey left = root_stays || child != 0 ? key ^ child : 0; left != 0; ++next) {
      const Label old = label_in(left, std::countr_zero(left) / 4);
      const std::uint64_t slots = slots_with(left, old);
      left ^= slots * old;
      child |= slots * next;
      labels |= next << (4 * old);
    }
    labels |= (labels >> (4 * to) & 15U) << (4 * from);
    const auto [number, is_new] = children.add(child);
    if (is_new)
      first_class.push_back(first_class.back() + static_cast<std::uint32_t>(next - ConnectionDiagram::kFirstClass));
    return {labels, number};
  }

  int from_slot = 0;
  int to_slot = 0;
  std::vector<int> entering_slots;
  std::uint64_t staying = ~std::uint64_t{0} >> 4U;
  bool root_stays = false;  // it has edges still to come
};

void take_step(const PartitionStep& step, const PartitionLayer& parents, ConnectionDiagram::Level& level,
               PartitionLayer& children, std::vector<std::uint32_t>& first_class, const Control& control) {
  PeriodicCheck checkpoint(control, 16'384);
  children.clear(2 * parents.keys.size());
  level.moves.reserve(2 * parents.keys.size());
  for (std::size_t state = 0; state < parents.keys.size(); ++state, checkpoint()) {
    PartitionKey key = parents.keys[state] | ConnectionDiagram::kReached << (4U * PartitionStep::kSlotOfRoot);
    Label fresh = ConnectionDiagram::kFirstClass + level.classes(state);
    for (const int slot : step.entering_slots) key |= fresh++ << (4U * slot);
    const Label from = label_in(key, step.from_slot);
    const Label to = label_in(key, step.to_slot);
    const ConnectionDiagram::Move unchanged = step.move(key, from, from, children, first_class);
    if (step.from_slot == step.to_slot) {
      level.moves.insert(level.moves.end(),
                         {step.move(key, from, ConnectionDiagram::kLost, children, first_class), unchanged});
    } else if (from == to || from == ConnectionDiagram::kLost || to == ConnectionDiagram::kLost) {
      level.moves.insert(level.moves.end(), 2, unchanged);
    } else {
      level.moves.insert(level.moves.end(),
                         {unchanged, step.move(key, std::max(from, to), std::min(from, to), children, first_class)});
    }
  }
}

}  // namespace

std::optional<ConnectionDiagram> ConnectionDiagram::of(const ConnectionGraph& graph, std::size_t most_states,
                                                       const Control& control) {
  std::vector<std::size_t> last_step(graph.vertex_count, 0);
  for (std::size_t i = 0; i < graph.steps.size(); ++i)
    last_step[graph.steps[i].from] = last_step[graph.steps[i].to] = i;
  // All steps are planned first, so that a frontier that is too wide costs no sweep.
  ConnectionDiagram diagram{graph.vertex_count, graph.targets, std::vector<Level>(graph.steps.size() + 1)};
  std::vector<PartitionStep> steps(graph.steps.size());
  std::vector<std::optional<int>> slots(graph.vertex_count);
  slots[ConnectionGraph::kRoot] = PartitionStep::kSlotOfRoot;
  unsigned taken = 0;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const auto slot_of = [&](NodeId vertex) {
      if (!slots[vertex]) {
        slots[vertex] = steps[i].entering_slots.emplace_back(std::countr_one(taken));
        taken |= taken + 1;
        diagram.levels[i].entering.push_back(vertex);
      }
      return slots[vertex].value_or(0);
    };
    steps[i].from_slot = slot_of(graph.steps[i].from);
    steps[i].to_slot = slot_of(graph.steps[i].to);
    if (taken >> kPartitionSlots != 0) return std::nullopt;
    for (const NodeId end : {graph.steps[i].from, graph.steps[i].to}) {
      if (last_step[end] != i) continue;
      steps[i].staying &= ~(std::uint64_t{15} << (4U * slot_of(end)));
      taken &= ~(1U << static_cast<unsigned>(slot_of(end)));
    }
    steps[i].root_stays = last_step[ConnectionGraph::kRoot] > i;
    diagram.levels[i].component = graph.steps[i].component;
  }
  PartitionLayer parents;
  PartitionLayer children;
  diagram.levels.front().first_class = {0, 0};
  std::size_t states = 0;
  for (std::size_t i = 0; i < steps.size(); ++i, std::swap(parents, children)) {
    states += parents.keys.size();
    if (states > most_states) return std::nullopt;
    control.check_room_if_large(parents.keys.size() * 4 * sizeof(Move));
    diagram.levels[i + 1].first_class = {0};
    take_step(steps[i], parents, diagram.levels[i], children, diagram.levels[i + 1].first_class, control);
  }
  return diagram;
}

}  // namespace flowrel
