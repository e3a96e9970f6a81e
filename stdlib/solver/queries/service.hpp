#pragma once

#include <flowrel/question.hpp>

namespace flowrel {

/// Whether the question is about shortfalls that the connection of each sink decides.
bool is_decided_by_connections(const Question& question);

/// The exact answer to kService, and to a question that is decided by connections. Nothing for any other, or where
/// the tasks of a Breakdown are the better way.
std::optional<std::vector<Rational>> solve_for_customers(const Question& question, Control& control);

std::vector<Rational> shortfall_importance_by_variants(const Question& question, Control& control);

/// The same question with another measure. A connectivity is that of the sinks.
Question question_beside_service(const Question& question, Measure measure);

}  // namespace flowrel
