// An importance from the loss of two variants of the network for each component and risk. It serves where the loss has
// a way of its own that gives no conditionals: the look-ups of a year, and the shortfall of traffic.

#include <deque>

#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/queries/answer_bounds.hpp"
#include "stdlib/solver/queries/service.hpp"

namespace flowrel {
namespace {

/// The network with a component, or a risk after those, at its highest or its lowest in every case.
Network with_input_fixed(const Network& network, std::size_t input, bool at_highest) {
  const std::size_t components = network.components().size();
  const bool is_risk = input >= components;
  Network variant = network.with_cases(nullptr);
  if (is_risk) {
    std::vector<Risk> risks = network.risks();
    risks[input - components].probability = at_highest ? 0 : 1;
    variant = variant.with_risks(std::move(risks));
  } else {
    const Distribution& own = network.components()[input].capacity;
    variant.set_capacity(input, at_highest ? own.max() : own.min());
  }
  const auto changes_it = [&](const Case& in) {
    if (is_risk) return find_change(in.risks, input - components) != nullptr;
    const Distribution* own = find_change(in.capacities, input);
    return find_change(in.fails, input) != nullptr || (own != nullptr && !own->is_certain());
  };
  if (!network.cases() || std::ranges::none_of(network.cases()->listed(), changes_it))
    return variant.with_cases(network.cases());
  std::vector<Case> cases(network.cases()->listed().begin(), network.cases()->listed().end());
  for (Case& in : cases) {
    const auto is_it = [&](const auto& change) { return change.first == (is_risk ? input - components : input); };
    if (!is_risk) {
      const Capacity level =
          at_highest ? capacity_before_fails(network, in, input).max() : capacity_in(network, in, input).min();
      std::erase_if(in.capacities, is_it);
      in.capacities.emplace_back(input, level);
    }
    std::erase_if(is_risk ? in.risks : in.fails, is_it);
  }
  return variant.with_cases(std::make_shared<const Cases>(std::move(cases), network.cases()->probabilities()));
}

/// The question of the loss, and its variants: two for each input that can vary.
struct LossVariants {
  LossVariants(const Question& question, const Control& control) {
    const Situations situations(question, control);
    const Network& network = question.network;
    const Question loss = question_beside_service(
        question, question.measure == Measure::kImportance ? Measure::kReliability : Measure::kExpectedShortfall);
    questions.push_back(loss);
    inputs = situations.random_components();
    for (std::size_t risk = 0; risk < network.risks().size(); ++risk)
      inputs.push_back(network.components().size() + risk);
    for (const std::size_t input : inputs) {
      control.check();
      for (const bool at_highest : {false, true})
        questions.push_back(loss.on(networks.emplace_back(with_input_fixed(network, input, at_highest))));
    }
  }

  std::vector<std::size_t> inputs;
  std::deque<Network> networks;
  std::deque<Question> questions;
};

class VariantBounds final : public AnswerBounds {
 public:
  VariantBounds(const Question& question, const Control& setup, Control& control)
      : question_(question),
        setup_(setup),
        control_(control),
        variants_(question, setup),
        losses_(variants_.questions.size()) {
    add_next_part();
    std::fill(losses_.begin() + 1, losses_.end(),
              Enclosure{0, question.measure == Measure::kImportance ? 1 : kMaxCapacity});
  }

  /// The widest gets the turn, which keeps the errors of a difference alike.
  bool tighten(bool /*may_use_all_time*/) override {
    control_.check();
    if (parts_.size() < losses_.size()) return add_next_part();
    std::optional<std::size_t> widest;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      if (parts_[i] && !losses_[i].is_exact() && (!widest || losses_[i].gap() > losses_[*widest].gap())) widest = i;
    }
    if (!widest) return false;
    const bool can_go_on = parts_[*widest]->tighten(false);
    take_numbers(*widest);
    if (!can_go_on) parts_[*widest].reset();
    return true;
  }

  std::vector<Enclosure> numbers() override {
    const auto share = [](const Rational& part, const Rational& whole) {
      return part.is_zero() ? part : part >= whole ? 1 : part / whole;
    };
    const Network& network = question_.network;
    std::vector<Enclosure> numbers(3 * (network.components().size() + network.risks().size()), {0, 0});
    for (std::size_t i = 0; i < variants_.inputs.size(); ++i) {
      Enclosure* const own = &numbers[3 * variants_.inputs[i]];
      own[0] = excess(losses_[2 * i + 1], losses_[2 * i + 2]);
      own[1] = excess(losses_[0], losses_[2 * i + 2]);
      own[2] = {share(own[1].lower, losses_[0].upper), share(own[1].upper, losses_[0].lower)};
    }
    return numbers;
  }

  void note(Control& control) const override { control.note("networks bounded", std::to_string(parts_.size())); }

 private:
  bool add_next_part() {
    parts_.push_back(bounds_of_answer(variants_.questions[parts_.size()], setup_, control_));
    take_numbers(parts_.size() - 1);
    return true;
  }
  void take_numbers(std::size_t part) {
    const Enclosure answer = parts_[part]->numbers().front();
    losses_[part] = question_.measure == Measure::kImportance ? complement_of(answer) : answer;
  }

  const Question& question_;
  const Control& setup_;
  Control& control_;
  LossVariants variants_;
  std::vector<Enclosure> losses_;
  std::vector<std::unique_ptr<AnswerBounds>> parts_;
};

}  // namespace

std::unique_ptr<AnswerBounds> bounds_by_variants(const Question& question, const Control& setup, Control& control) {
  return std::make_unique<VariantBounds>(question, setup, control);
}

std::vector<Rational> shortfall_importance_by_variants(const Question& question, Control& control) {
  const LossVariants variants(question, control);
  const Rational shortfall = solve(variants.questions.front(), control).front();
  std::vector<Rational> numbers(3 * (question.network.components().size() + question.network.risks().size()));
  for (std::size_t i = 0; i < variants.inputs.size(); ++i) {
    Rational* const own = &numbers[3 * variants.inputs[i]];
    const Rational at_highest = solve(variants.questions[2 * i + 2], control).front();
    own[0] = solve(variants.questions[2 * i + 1], control).front() - at_highest;
    own[1] = shortfall - at_highest;
    own[2] = shortfall.is_zero() ? 0 : own[1] / shortfall;
  }
  return numbers;
}

}  // namespace flowrel
