#include "stdlib/formats/study/study_directions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <set>

#include "stdlib/formats/network/headings.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel::formats {
namespace {

StudyDirections as_witnessed(const std::string& witness, std::size_t one_way, std::size_t all) {
  const std::string reading =
      one_way == 0 || one_way == all
          ? fmt::format("Every arc is {}-way, as {} says.", one_way == 0 ? "two" : "one", witness)
          : fmt::format("{} of the {} arcs {} one-way, as {} says.", one_way, all, one_way == 1 ? "is" : "are",
                        witness);
  return {.reading = reading, .has_two_way_arcs = one_way < all};
}

bool asks_if_two_way(const Heading& heading) {
  return heading.is({"twoway", "bidirectional", "bothways", "undirected"});
}

/// Nothing if the cell is not understood.
std::optional<bool> says_one_way(const Data* cell, bool answers_if_two_way) {
  if (cell == nullptr) return answers_if_two_way ? std::nullopt : std::optional(false);
  if (const std::optional<bool> truth = truth_of(*cell); truth && answers_if_two_way) return !*truth;
  const Heading words(text_of(*cell));
  if (words.is({"oneway", "unidirectional", "forward"})) return true;
  return words.is({"twoway", "bidirectional", "both", "bothways"}) ? std::optional(false) : std::nullopt;
}

StudyDirections by_words_under(const std::string& heading, const GraphData& graph) {
  const bool answers_if_two_way = asks_if_two_way(Heading(heading));
  std::set<std::string> spellings;
  std::size_t one_way = 0;
  for (const EdgeData& edge : graph.edges) {
    const Data* cell = find_field(edge.attributes, heading);
    const std::optional<bool> is_one_way = says_one_way(cell, answers_if_two_way);
    if (!is_one_way) {
      throw InputError(
          fmt::format("{}: its {} does not say whether it is one-way", graph.describe(edge), in_quotes(heading)),
          "write one-way or two-way, or pass --two-way or --directed for every arc");
    }
    if (!*is_one_way) continue;
    spellings.insert(sfn_string(text_of(*cell)));
    ++one_way;
  }
  StudyDirections directions = as_witnessed(in_quotes(heading), one_way, graph.edges.size());
  directions.argument =
      fmt::format(R"(fn(e) = str(get(e, {}, "")) in [{}])", sfn_string(heading), fmt::join(spellings, ", "));
  directions.heading = heading;
  return directions;
}

}  // namespace

StudyDirections study_directions(const StudyRequest& request, const StudiedFile& file, const std::string& heading) {
  StudyDirections all_two_way{.argument = "false", .reading = "Every arc is two-way."};
  if (request.directed == false) return all_two_way;
  if (request.directed) {
    return {.argument = "true",
            .reading = "Every arc is one-way, from its first node to its second.",
            .has_two_way_arcs = false};
  }
  const std::vector<EdgeData>& edges = file.graph.edges;
  if (edges.empty()) return {};
  const auto count = [&edges](std::optional<bool> directed) -> std::size_t {
    return std::ranges::count(edges, directed, &EdgeData::directed);
  };
  if (count(std::nullopt) < edges.size()) {
    StudyDirections directions =
        as_witnessed(heading.empty() ? "the file" : in_quotes(heading), count(true), edges.size());
    if (count(std::nullopt) > 0)
      directions.argument =
          fmt::format("fn(e) = get(e, {}, false)", sfn_string(heading.empty() ? "directed" : heading));
    return directions;
  }
  for (const std::string& name : file.spare_headings) {
    if (const Heading spare(name); asks_if_two_way(spare) || spare.is({"direction", "flowdirection", "oneway"}))
      return by_words_under(name, file.graph);
  }
  return all_two_way;
}

}  // namespace flowrel::formats
