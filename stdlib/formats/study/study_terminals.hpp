#pragma once

#include "stdlib/formats/study/studied_file.hpp"

namespace flowrel::formats {

/// Where a study's flow starts and ends and how much is wanted, in the language and in words.
struct StudyTerminals {
  /// With `is_connection`, no capacity is known and each sink wants one unit. Throws InputError if a demand is missing,
  /// or if an amount is given that needs capacities.
  StudyTerminals(const StudyRequest& request, const GraphData& graph, bool is_connection);

  std::vector<std::string> arguments;  // of `load`
  std::string demand;                  // for `study`; empty where the network has its own
  std::vector<std::string> readings;
  std::string title;
};

/// Of those that the request names; 1 if it names none.
std::size_t count_of_sinks(const StudyRequest& request, const GraphData& graph);

}  // namespace flowrel::formats
