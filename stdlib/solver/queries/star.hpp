#pragma once

#include <flowrel/question.hpp>

namespace flowrel {

/// The sinks' shortfalls of a *star*: a network without risks or cases in which all flow passes one node, the hub, and
/// the sinks lie on several arms that meet only there. The flow to some sinks is then the least of what reaches the hub
/// and the sum of what their arms can take. So each sink costs one small arm and one sum, instead of a solve of the
/// whole. Gives nothing for any other network.
std::optional<std::vector<Rational>> sink_shortfalls_of_star(const Question& question, Control& control);

}  // namespace flowrel
