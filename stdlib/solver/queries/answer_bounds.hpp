#pragma once

#include <flowrel/question.hpp>
#include <memory>

namespace flowrel {

/// Bounds on the numbers of an answer, which tighten a little at a time.
class AnswerBounds {
 public:
  AnswerBounds() = default;
  AnswerBounds(const AnswerBounds&) = delete;
  AnswerBounds& operator=(const AnswerBounds&) = delete;
  virtual ~AnswerBounds() = default;

  /// Works until the work has grown by a little, since putting the numbers together takes time too. False if nothing
  /// can be gained any more. `may_use_all_time` says that the caller takes whatever there is when the time is up.
  virtual bool tighten(bool may_use_all_time) = 0;
  virtual std::vector<Enclosure> numbers() = 0;
  virtual void note(Control& control) const = 0;
};

// In each of these, `setup` is for putting the numbers together, and may allow more time than `control`. The question
// and both Controls must outlive the result.

/// The best way for the question.
std::unique_ptr<AnswerBounds> bounds_of_answer(const Question& question, const Control& setup, Control& control);
/// For many cases or demands of the sinks, from look-ups of the cuts and from envelopes. Null where neither applies.
std::unique_ptr<AnswerBounds> bounds_by_look_ups(const Question& question, const Control& setup, Control& control);
/// For an importance, from the bounds of two variants of the network for each component and risk.
std::unique_ptr<AnswerBounds> bounds_by_variants(const Question& question, const Control& setup, Control& control);
/// For kService, for a question that is decided by connections, and for a shortfall of which they decide a part.
std::unique_ptr<AnswerBounds> bounds_for_customers(const Question& question, const Control& setup, Control& control);

/// Bounds from doubles, none negative, whose relative error is at most `rounding`.
Enclosure enclosure_of_doubles(double lower, double upper, double rounding);
/// Rounded outward to a few digits more than the gap calls for.
Enclosure shortened_outward(const Enclosure& known);
/// Bounds on a - b, where a is known to be at least b.
Enclosure excess(const Enclosure& a, const Enclosure& b);
Enclosure common_part(const Enclosure& a, const Enclosure& b);
inline Enclosure complement_of(const Enclosure& probability) { return {1 - probability.upper, 1 - probability.lower}; }

}  // namespace flowrel
