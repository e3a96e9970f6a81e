#pragma once

#include "stdlib/solver/frontier/state_space.hpp"
#include "stdlib/solver/reduce/random_level.hpp"

namespace flowrel::frontier {

inline std::size_t limbs_in(const BigInt& value) { return mpz_size(value.backend().data()); }

inline BigInt to_big(const Word* mass, std::size_t limbs) {
  BigInt value;
  mpz_import(value.backend().data(), limbs, -1, sizeof(Word), 0, 0, mass);
  return value;
}

/// The probabilities that go with a Shape: one RandomLevel for each part, over the same number of levels.
class Chances {
 public:
  explicit Chances(std::vector<const RandomLevel*> parts) : parts_(std::move(parts)) {}

  /// These three are for a step that adds no branch.
  [[nodiscard]] const RandomLevel& of(const Step& step) const {
    return step.part == kNone ? certain_ : *parts_[step.part];
  }
  [[nodiscard]] const BigInt& denominator(const Step& step) const { return of(step).denominator; }
  [[nodiscard]] Masses weights(const Step& step) const {
    const RandomLevel& part = of(step);
    Masses masses(part.size(), limbs_in(part.denominator));
    for (std::size_t i = 0; i < part.size(); ++i) {
      std::copy_n(mpz_limbs_read(part.weights[i].backend().data()), limbs_in(part.weights[i]), masses[i]);
    }
    return masses;
  }

  /// Works out the denominator of layer `index` in `layers`, and frees those of the step's inputs.
  const BigInt& take_denominator(const Step& step, std::size_t index, std::vector<BigInt>& layers) const {
    layers[index] = step.branch == kNone ? denominator(step) : std::exchange(layers[step.branch], BigInt());
    if (step.previous != kNone) layers[index] *= std::exchange(layers[step.previous], BigInt());
    return layers[index];
  }

 private:
  std::vector<const RandomLevel*> parts_;
  RandomLevel certain_ = RandomLevel::certain(0);
};

/// The distribution of the flow, from the last layer. The mass that is missing has failed, and counts as flow 0.
RandomLevel gather_flows(const std::vector<Capacity>& flows, const Masses& masses, const BigInt& denominator);

}  // namespace flowrel::frontier
