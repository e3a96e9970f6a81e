#include "stdlib/solver/sampling/cut_search.hpp"

#include <cmath>
#include <map>
#include <set>

#include "stdlib/solver/criteria/cut_finder.hpp"

namespace flowrel::sampling {
namespace {

/// How the risks enter the links' weights, which must treat the links as independent.
struct RiskView {
  bool shares_cost = false;             // a risk hits each of its n links with the n-th root of its probability
  std::optional<std::size_t> struck{};  // this one surely strikes
};

/// From where a whole demand's worth of capacity hardly weighs, to where the smallest level is as good as unlimited.
std::vector<double> tilts_for(const Model& model, Capacity demand) {
  constexpr double kLeastExponent = 0.5;
  constexpr double kMostExponent = 16;
  // A step of 2 loses at most about a tenth of the bound's exponent. Very unequal capacities take longer steps.
  constexpr double kStep = 2;
  constexpr double kMostTilts = 20;
  Capacity smallest = demand;
  const auto note_steps = [&](const std::vector<Capacity>& levels) {
    for (std::size_t k = 0; k < levels.size(); ++k) {
      const Capacity step = levels[k] - (k > 0 ? levels[k - 1] : 0);
      if (step > 0) smallest = std::min(smallest, step);
    }
  };
  for (const Variable& variable : model.variables) {
    note_steps(variable.levels);
    for (const Variable::Hit& hit : variable.hits) note_steps(hit.left);
  }
  for (const Link& link : model.graph.links) note_steps({link.capacity.max()});
  if (smallest == demand) return {0};
  const double least = kLeastExponent / static_cast<double>(demand);
  const double range = kMostExponent / static_cast<double>(smallest) / least;
  const double steps = std::min(std::ceil(std::log(range) / std::log(kStep)), kMostTilts);
  std::vector<double> tilts;
  for (int i = 0; i <= steps; ++i) tilts.push_back(least * std::pow(range, i / steps));
  return tilts;
}

/// The model's graph, with a link from the source to each vertex and from each to a new sink. Opening one of them pins
/// its vertex to that side of the minimum cut.
FlowGraph with_pins(FlowGraph graph) {
  graph.sink = graph.vertex_count++;
  for (NodeId vertex = 0; vertex < graph.sink; ++vertex) {
    graph.links.push_back({graph.source, vertex, kNoNode, kNoNode, 1});
    graph.links.push_back({vertex, graph.sink, kNoNode, kNoNode, 1});
  }
  return graph;
}

/// The search for one load and one view of the risks.
class CutSearch {
 public:
  CutSearch(const Model& model, const FlowGraph& pinned, const Load& load, RiskView view, double negligible,
            const Control& control)
      : model_(model),
        load_(load),
        view_(view),
        least_bound_(std::log(negligible)),
        tilts_(tilts_for(model, load.demand)),
        uncuttable_(kMaxCapacity / std::ssize(pinned.links)),
        cuts_(model.graph),
        flow_(pinned, control),
        levels_(pinned.links.size(), 0),
        checkpoint_(control, cuts_.edges().searches_per_check()) {
    for (const double tilt : tilts_) {
      std::vector<double>& weights = weights_.emplace_back();
      for (std::size_t link = 0; link < model.graph.links.size(); ++link) weights.push_back(weight_of(link, tilt));
    }
  }

  /// For each tilt and target: the minimum cut, and then the least one through each edge, for as many as `flows` allow.
  /// The latter finds cuts that others hide at every tilt.
  void run(double flows) {
    EdgeList edges;
    for (NodeId vertex = 0; vertex < cuts_.edges().vertex_count(); ++vertex)
      edges.insert(edges.end(), cuts_.edges().out(vertex).begin(), cuts_.edges().out(vertex).end());
    const auto rounds = static_cast<double>(tilts_.size() * model_.graph.targets.size());
    const auto tries = static_cast<std::size_t>(std::min(flows / rounds, static_cast<double>(edges.size())));
    std::size_t next = 0;
    // Of very many terminals only some are tried. A flow to one is short, so eight of them count as one.
    const auto stride =
        1 + static_cast<std::size_t>(static_cast<double>(model_.graph.targets.size()) / (8 * flows + 64));
    for (std::size_t place = 0; place < model_.graph.targets.size(); place += stride) {
      const NodeId target = model_.graph.targets[place];
      std::vector<bool> ruled_out(edges.size(), false);
      for (std::size_t tilt = 0; tilt < tilts_.size(); ++tilt) {
        start(tilt, target);
        if (!take_minimum_cut(tilt, target)) break;
        const Flow::Snapshot unpinned = flow_.snapshot();
        for (std::size_t i = 0; i < tries; ++i, next = (next + 1) % edges.size()) {
          const Edge& edge = edges[next];
          if (ruled_out[next] || std::isinf(weights_[tilt][edge.link])) continue;
          flow_.set_level(pin_to_source(edge.tail), uncuttable_);
          flow_.set_level(pin_to_source(edge.head) + 1, uncuttable_);
          ruled_out[next] = !take_minimum_cut(tilt, target);
          flow_.restore(unpinned);
        }
      }
    }
    if (tries > 0) combine_best();
  }

  /// The bound flatters some narrow cuts, but they are cheap to weigh exactly, so many more of them are passed on.
  void add_best_to(std::vector<Bottleneck>& best) const {
    constexpr std::size_t kNarrow = 16;
    std::size_t narrow_left = 2048;
    std::size_t wide_left = 96;
    for (const auto* entry : best_first()) {
      std::size_t& left = entry->first.terms.size() <= kNarrow ? narrow_left : wide_left;
      if (left == 0) continue;
      --left;
      best.push_back(entry->first);
    }
  }

 private:
  /// Weights become whole numbers of this many parts, which is far finer than the bound is tight.
  static constexpr double kPartsOfWeight = 0x1p20;

  struct Found {
    double bound = 0;  // the logarithm, at the best tilt
    VertexSet side;
    NodeId target = 0;
  };
  using Entry = std::pair<const Bottleneck, Found>;

  [[nodiscard]] std::size_t pin_to_source(NodeId vertex) const {
    return model_.graph.links.size() + 2 * static_cast<std::size_t>(vertex);
  }

  /// A level that carries the whole demand can be in no cut that falls short, so it counts as unlimited.
  [[nodiscard]] double weight_of(std::size_t link, double tilt) const {
    const auto exponent = [&](Capacity level) {
      return level < load_.demand ? tilt * static_cast<double>(level) : HUGE_VAL;
    };
    if (link >= model_.first_outlet()) return exponent(load_.outlets[link - model_.first_outlet()]);
    if (model_.variable_of[link] == Model::kCertain) return exponent(model_.graph.links[link].capacity.max());
    const Variable& variable = model_.variables[model_.variable_of[link]];
    std::vector<double> logs;
    for (std::size_t k = 0; k < variable.levels.size(); ++k) {
      const double own = std::log(variable.probability[k]);
      logs.push_back(own - exponent(variable.levels[k]));
      for (const Variable::Hit& hit : variable.hits) {
        const Variable& risk = model_.variables[hit.risk];
        const double sharers = view_.shares_cost ? static_cast<double>(risk.targets.size()) : 1;
        const double strikes = hit.risk == view_.struck ? 0 : std::log(risk.probability[kStruck]) / sharers;
        if (hit.left[k] < variable.levels[k]) logs.push_back(own + strikes - exponent(hit.left[k]));
      }
    }
    const double largest = *std::max_element(logs.begin(), logs.end());
    if (std::isinf(largest)) return HUGE_VAL;
    double sum = 0;
    for (const double each : logs) sum += std::exp(each - largest);
    return std::max(-largest - std::log(sum), 0.0);
  }

  [[nodiscard]] Capacity in_parts(double weight) const {
    return static_cast<Capacity>(std::clamp(weight * kPartsOfWeight, 0.0, static_cast<double>(uncuttable_) / 2));
  }

  void start(std::size_t tilt, NodeId target) {
    std::fill(std::transform(weights_[tilt].begin(), weights_[tilt].end(), levels_.begin(),
                             [&](double weight) { return in_parts(weight); }),
              levels_.end(), 0);
    levels_[pin_to_source(target) + 1] = uncuttable_;
    flow_.restart(levels_);
  }

  /// False if every cut that the pins allow is negligible.
  bool take_minimum_cut(std::size_t tilt, NodeId target) {
    const Capacity too_heavy = in_parts(tilts_[tilt] * static_cast<double>(load_.demand - 1) - least_bound_);
    if (flow_.augment(too_heavy) >= too_heavy) return false;
    flow_.source_side(side_);
    take(side_, target);
    return true;
  }

  void take(const VertexSet& side, NodeId target) {
    checkpoint_();
    VertexSet reached;
    cuts_.mark_reached([&](const Edge& edge) { return side[edge.head] != 0; }, reached);
    Bottleneck cut = Bottleneck::of(model_, cuts_.cut_between(reached, target));
    if (found_.contains(cut) || cut.need(load_) <= 0) return;
    double bound = HUGE_VAL;
    for (std::size_t tilt = 0; tilt < tilts_.size(); ++tilt) {
      double exponent = tilts_[tilt] * static_cast<double>(cut.need(load_) - 1);
      for (const Bottleneck::Term& term : cut.terms) exponent -= weights_[tilt][model_.variables[term.index].input];
      bound = std::min(bound, exponent);
    }
    if (bound > least_bound_) found_.emplace(std::move(cut), Found{bound, std::move(reached), target});
  }

  /// The union and the intersection of two light cuts' sides weigh no more together than they do. So this finds the
  /// cuts that take each branch of a network at a different place.
  void combine_best() {
    constexpr std::size_t kParents = 24;  // some 500 children, at the cost of as many flows
    constexpr int kGenerations = 3;       // which mix up to eight cuts
    for (int generation = 0; generation < kGenerations; ++generation) {
      std::vector<const Entry*> parents = best_first();
      parents.resize(std::min(parents.size(), kParents));
      for (std::size_t i = 0; i < parents.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
          const Found& a = parents[i]->second;
          const Found& b = parents[j]->second;
          side_.resize(a.side.size());
          std::ranges::transform(a.side, b.side, side_.begin(), std::bit_and());
          take(side_, a.target);
          std::ranges::transform(a.side, b.side, side_.begin(), std::bit_or());
          if (side_[a.target] == 0) take(side_, a.target);
        }
      }
    }
  }

  [[nodiscard]] std::vector<const Entry*> best_first() const {
    std::vector<const Entry*> entries;
    entries.reserve(found_.size());
    for (const Entry& entry : found_) entries.push_back(&entry);
    std::ranges::stable_sort(entries, std::greater(), [](const Entry* entry) { return entry->second.bound; });
    return entries;
  }

  const Model& model_;
  const Load& load_;
  RiskView view_;
  double least_bound_;
  std::vector<double> tilts_;
  std::vector<std::vector<double>> weights_;  // for each tilt and link
  Capacity uncuttable_;
  CutFinder cuts_;
  Flow flow_;
  State levels_;
  VertexSet side_;
  PeriodicCheck checkpoint_;
  std::map<Bottleneck, Found> found_;
};

/// A cut is weighed under all the loads once it is found, so a few of them are enough to search under: the largest,
/// the likeliest, one in the middle, and those at which some sinks take most.
std::set<std::size_t> loads_to_search(const Model& model) {
  constexpr std::size_t kMostLoads = 8;
  const std::vector<Load>& loads = model.loads;
  const auto peak = [&](const auto& of) -> std::size_t {
    return std::ranges::max_element(loads, {}, of) - loads.begin();
  };
  std::set<std::size_t> chosen{0, peak(&Load::probability), index_of(model.load_totals, 0.5)};
  for (std::size_t sink = 0; sink < loads.front().outlets.size() && chosen.size() < kMostLoads; ++sink)
    chosen.insert(peak([&](const Load& load) { return load.outlets[sink]; }));
  for (std::size_t load = 0; load < loads.size() && loads.size() <= kMostLoads; ++load) chosen.insert(load);
  return chosen;
}

}  // namespace

std::vector<Bottleneck> search_cuts(const Model& model, double negligible, double effort, const Control& control) {
  std::vector<Bottleneck> cuts;
  if (model.traits().need == Criterion::Need::kUnknown) return cuts;
  const FlowGraph pinned = with_pins(model.graph);
  const double flows = effort / static_cast<double>(model.graph.links.size());
  const auto search = [&](std::size_t load, RiskView view, double own_flows) {
    if (model.loads[load].demand == 0) return;
    CutSearch one(model, pinned, model.loads[load], view, negligible, control);
    one.run(own_flows);
    one.add_best_to(cuts);
  };
  const std::set<std::size_t> loads = loads_to_search(model);
  for (const std::size_t load : loads) {
    search(load, {}, flows / static_cast<double>(loads.size()));
    if (model.has_risks) search(load, {.shares_cost = true}, flows / static_cast<double>(loads.size()));
  }
  // Then the minimum cuts under each risk, from the likeliest. Setting one up costs about as much as this many flows.
  const double flows_for_risk = 16 * static_cast<double>(model.graph.targets.size());
  std::vector<std::size_t> risks;
  for (std::size_t v = 0; v < model.variables.size(); ++v) {
    if (model.variables[v].is_risk() && model.variables[v].probability[kStruck] > negligible) risks.push_back(v);
  }
  std::ranges::stable_sort(risks, std::greater(),
                           [&](std::size_t v) { return model.variables[v].probability[kStruck]; });
  for (std::size_t i = 0; i < risks.size() && static_cast<double>(i) * flows_for_risk < flows; ++i) {
    const std::size_t first = cuts.size();
    search(0, {.struck = risks[i]}, 0);
    for (std::size_t cut = first; cut < cuts.size(); ++cut) cuts[cut].conditions = {{risks[i], kStruck}};
  }
  return cuts;
}

}  // namespace flowrel::sampling
