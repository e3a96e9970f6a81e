#pragma once

#include <flowrel/estimate.hpp>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// One for each component and then each risk, from a number or a map by name; 0 for what the map leaves out. It may
/// also name what only `other` has, so that one map serves for two networks.
std::vector<Rational> read_repair_times(const Argument& given, const Network& network, const Network* other = nullptr);

/// The record of `outages`, for the question of its reliability.
Value exact_outages(const Call& call, const Question& question);

/// Whether the `of` of `bounds` or `estimate` is `outages`.
bool asks_for_outages(const Call& call);
/// The same record, from the ranges that `ranges_of` gives for the reliability and then for the importance. The ends of
/// its numbers hold wherever those do. `show` makes the value of one.
Value outages_in_ranges(const Call& call, const Question& question,
                        const std::function<std::vector<Estimate>(const Question&)>& ranges_of,
                        const std::function<Value(const Value& value, const Value& lower, const Value& upper)>& show);

}  // namespace flowrel
