#include "stdlib/formats/network/arcs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "stdlib/formats/network/amounts.hpp"
#include "stdlib/formats/network/opposite_arcs.hpp"
#include "stdlib/formats/network/terminals.hpp"
#include "stdlib/formats/network/traffic.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

class ArcMaker {
 public:
  ArcMaker(const GraphData& graph, const LoadOptions& options, std::vector<std::string>& warnings)
      : graph_(graph), options_(options), warnings_(warnings), availability_(graph, options.columns) {}

  std::vector<PlacedArc> make(const Control& control) {
    PeriodicCheck checkpoint(control, 64);
    std::vector<std::string> names = arc_names(graph_);
    for (std::size_t i = 0; i < graph_.edges.size(); ++i) {
      checkpoint();
      add(graph_.edges[i], std::move(names[i]));
    }
    if (options_.merge_opposite || graph_.is_matrix) merge_opposite();
    check_directions();
    warn_of_opposite_arcs();
    warn_of_closed_edges();
    if (!options_.cost) warn_of_empty_amounts(attribute::kCost);
    if (!options_.lead) warn_of_empty_amounts(attribute::kLead);
    std::vector<PlacedArc> placed;
    placed.reserve(arcs_.size());
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      if (!origins_[i].is_dropped) placed.push_back({std::move(arcs_[i]), origins_[i].edge, unit_});
    }
    return placed;
  }

 private:
  struct Origin {
    const EdgeData* edge;
    bool has_direction;
    bool is_closed;
    bool is_merged = false;
    bool is_dropped = false;  // as the second of a merged pair
  };

  Levels levels_in_file(const EdgeData& edge) const {
    if (edge.levels) return *edge.levels;
    if (const Data* given = find_field(edge.attributes, attribute::kCapacity)) return stated_levels(*given, "capacity");
    const auto has_one = [](const EdgeData& other) {
      return find_field(other.attributes, attribute::kCapacity) != nullptr;
    };
    if (std::any_of(graph_.edges.begin(), graph_.edges.end(), has_one))
      throw InputError("it has no capacity, though other edges have one",
                       "fill it in, with 0 for none or inf for no limit");
    throw InputError(fmt::format("it has no capacity; its attributes are {}", attribute_names(graph_, edge)),
                     "name the one that holds it, as in columns: {\"capacity\": \"MW\"}, or pass capacity: with a "
                     "number, a distribution or a function of the edge");
  }

  void add(const EdgeData& edge, std::string name) {
    // The model's own functions report their errors themselves.
    const std::optional<bool> directed = options_.directed ? options_.directed(edge) : edge.directed;
    std::optional<Levels> levels = options_.capacity ? std::optional(options_.capacity(edge)) : std::nullopt;
    Arc arc{.name = std::move(name),
            .from = static_cast<NodeId>(edge.from),
            .to = static_cast<NodeId>(edge.to),
            .direction = directed.value_or(true) ? Direction::kDirected : Direction::kUndirected,
            .cost = options_.cost ? options_.cost(edge) : 0,
            .lead = options_.lead ? options_.lead(edge) : 0};
    bool is_closed = edge.is_closed;
    at_place([&] { return graph_.describe(edge); },
             [&] {
               is_closed = is_closed || !availability_.is_in_service(edge);
               if (!is_closed) {
                 arc.capacity = capacity_of(
                     edge, availability_.applied_to(levels ? std::move(*levels) : levels_in_file(edge), edge));
               }
               if (!options_.cost) arc.cost = stated_amount(edge.attributes, attribute::kCost);
               if (!options_.lead) arc.lead = stated_amount(edge.attributes, attribute::kLead);
             });
    const bool needs_twin = edge.is_mirrored && directed == true && edge.from != edge.to;
    for (int copies = needs_twin ? 2 : 1; copies > 0; --copies) {
      arcs_.push_back(arc);
      origins_.push_back({&edge, directed.has_value(), is_closed});
      std::swap(arc.from, arc.to);
    }
  }

  /// All the arcs have one unit, so that their capacities can be compared.
  void refine_unit(const Rational& finer) {
    if (finer == unit_) return;
    for (Arc& arc : arcs_) arc.capacity = StatedCapacity(arc.capacity, unit_).in_unit(finer);
    unit_ = finer;
  }

  /// Arcs that follow each other mostly share one distribution.
  const Distribution& capacity_of(const EdgeData& edge, Levels levels) {
    if (levels != last_levels_) {
      const bool is_one_row = !options_.capacity && levels.size() == 1 && find_field(edge.attributes, "probability");
      const StatedCapacity capacity = distribution_of(levels, options_.normalize, is_one_row);
      refine_unit(common_unit(unit_, capacity.unit));
      last_distribution_ = capacity.in_unit(unit_);
      last_levels_ = std::move(levels);
    }
    return last_distribution_;
  }

  /// The places of the arcs that are not merged and that `is_wanted` accepts.
  template <class Predicate>
  [[nodiscard]] std::vector<std::size_t> unmerged_arcs(Predicate is_wanted) const {
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      if (!origins_[i].is_merged && is_wanted(i)) places.push_back(i);
    }
    return places;
  }
  [[nodiscard]] bool is_undirected(std::size_t i) const { return arcs_[i].direction == Direction::kUndirected; }
  [[nodiscard]] bool is_made_undirected(std::size_t i) const {
    return is_undirected(i) && origins_[i].edge->directed != false;
  }

  /// The two entries of a matrix for one undirected edge are merged without being asked.
  void merge_opposite() {
    const auto may_merge = [this](std::size_t i) { return options_.merge_opposite || is_made_undirected(i); };
    for (const auto& [first, second] : opposite_pairs(arcs_, unmerged_arcs(may_merge), /*must_agree=*/true)) {
      arcs_[first].direction = Direction::kUndirected;
      origins_[first].has_direction = origins_[second].has_direction = true;
      origins_[first].is_merged = origins_[second].is_merged = true;
      origins_[second].is_dropped = true;
    }
  }

  void check_directions() {
    const auto has_direction = [](const Origin& origin) { return origin.has_direction; };
    if (const auto open = std::find_if_not(origins_.begin(), origins_.end(), has_direction); open != origins_.end()) {
      throw InputError(std::none_of(origins_.begin(), origins_.end(), has_direction)
                           ? fmt::format("{} does not say whether its arcs are directed", graph_.file)
                           : fmt::format("{} does not say whether it is directed", graph_.describe(*open->edge)),
                       "pass directed: true or directed: false, or say it in the file");
    }
    if (options_.directed || graph_.direction_doubt.empty()) return;
    warnings_.push_back(fmt::format(
        "{}: {}; pass directed: fn(e) = e.arrowheads == 1 to follow the drawing, or directed: true or directed: false",
        graph_.file, graph_.direction_doubt));
  }

  /// A link that is listed from both ends would count as two links that fail independently.
  void warn_of_opposite_arcs() {
    const auto warn = [this](const auto& pairs, std::string_view what) {
      if (pairs.empty()) return;
      const std::string others = pairs.size() == 1 ? "" : fmt::format(", like {} more,", pairs.size() - 1);
      warnings_.push_back(fmt::format("{}{} is listed the other way too, {}",
                                      graph_.describe(*origins_[pairs[0].first].edge), others, what));
    };
    const auto is_suspect = [this](std::size_t i) { return options_.merge_opposite || is_made_undirected(i); };
    auto pairs = opposite_pairs(arcs_, unmerged_arcs(is_suspect), /*must_agree=*/false);
    if (options_.merge_opposite || graph_.is_matrix) {
      return warn(pairs, "but with another capacity, cost or lead, so the two stay separate arcs");
    }
    // Where the file itself says undirected, some opposite edges are parallel links. If all are, they are not.
    const std::vector<std::size_t> links =
        unmerged_arcs([this](std::size_t i) { return arcs_[i].from != arcs_[i].to; });
    if (pairs.empty() && !is_saved() &&
        std::all_of(links.begin(), links.end(), [this](std::size_t i) { return is_undirected(i); })) {
      pairs = opposite_pairs(arcs_, links, /*must_agree=*/false);
      if (2 * pairs.size() < links.size()) pairs.clear();
    }
    warn(
        pairs,
        "so it counts as two undirected arcs that fail independently; if they are one link, pass merge_opposite: true");
  }

  void warn_of_closed_edges() {
    const std::vector<std::size_t> closed = unmerged_arcs([this](std::size_t i) { return origins_[i].is_closed; });
    if (closed.empty()) return;
    warnings_.push_back(fmt::format("{}{} is closed or out of service, so it has capacity 0",
                                    graph_.describe(*origins_[closed[0]].edge),
                                    closed.size() == 1 ? "" : fmt::format(", like {} more,", closed.size() - 1)));
  }

  /// Whether the file has traffic or says which nodes are sources, as one does that `save` wrote.
  [[nodiscard]] bool is_saved() const {
    return has_saved_traffic(graph_) || std::any_of(graph_.nodes.begin(), graph_.nodes.end(),
                                                    [](const NodeData& node) { return has_role(node, "source"); });
  }

  /// An amount that is left empty, or that other edges have, may be unknown and not 0.
  void warn_of_empty_amounts(const char* name) {
    const auto mentions_it = [name](const EdgeData& edge) {
      return std::any_of(edge.attributes.begin(), edge.attributes.end(),
                         [name](const Field& field) { return lowercase(field.name) == name; });
    };
    if (std::none_of(graph_.edges.begin(), graph_.edges.end(), mentions_it)) return;
    // `save` leaves out the amounts that are 0.
    const bool may_be_absent = is_saved();
    const auto is_empty = [&](const EdgeData& edge) {
      const Data* given = find_field(edge.attributes, name);
      return (given == nullptr || text_of(*given).empty()) && (!may_be_absent || mentions_it(edge));
    };
    const auto first = std::find_if(graph_.edges.begin(), graph_.edges.end(), is_empty);
    if (first == graph_.edges.end()) return;
    const auto others = std::count_if(first + 1, graph_.edges.end(), is_empty);
    warnings_.push_back(
        fmt::format("{0}{1} has no {2}, which is taken as 0; fill it in, or pass {2}: fn(e) = get(e, \"{2}\", 0) with "
                    "the default that you mean",
                    graph_.describe(*first), others == 0 ? "" : fmt::format(", like {} more,", others), name));
  }

  const GraphData& graph_;
  const LoadOptions& options_;
  std::vector<std::string>& warnings_;
  AvailabilityColumns availability_;
  std::vector<Arc> arcs_;
  std::vector<Origin> origins_;  // one for each arc
  std::optional<Levels> last_levels_;
  Distribution last_distribution_;
  Rational unit_ = 1;
};

}  // namespace

std::vector<std::string> arc_names(const GraphData& graph) {
  for (const std::string_view key : {attribute::kName, "id"}) {
    std::vector<std::string> names;
    std::unordered_set<std::string> seen;
    for (const EdgeData& edge : graph.edges) {
      const Data* given = find_field(edge.attributes, key);
      std::string name = given == nullptr ? "" : text_of(*given);
      if (name.empty() ? key == "id" : !seen.insert(name).second) break;
      names.push_back(std::move(name));
    }
    if (names.size() == graph.edges.size() && !seen.empty()) return names;
  }
  return std::vector<std::string>(graph.edges.size());
}

std::vector<PlacedArc> arcs_of_graph(const GraphData& graph, const LoadOptions& options, const Control& control,
                                     std::vector<std::string>& warnings) {
  return ArcMaker(graph, options, warnings).make(control);
}

}  // namespace flowrel::formats
