#include "stdlib/solver/traffic/program.hpp"

#include <cassert>
#include <cmath>
#include <numeric>

#include "stdlib/solver/traffic/shortest_tree.hpp"

namespace flowrel::traffic {
namespace {

/// As an int, a number is only its sign.
template <class Number>
Number as_number(const Rational& exact) {
  if constexpr (std::is_same_v<Number, double>) {
    return exact.to_double();
  } else if constexpr (std::is_same_v<Number, int>) {
    return exact.sign();
  } else {
    return exact;
  }
}

template <class Number>
std::vector<Number> as_numbers(const std::vector<Rational>& exact) {
  std::vector<Number> numbers(exact.size());
  std::transform(exact.begin(), exact.end(), numbers.begin(), as_number<Number>);
  return numbers;
}

template <class Number>
Number share_on(const Route& route, std::size_t place) {
  return route.shares.empty() ? Number(1) : as_number<Number>(route.shares[place]);
}

}  // namespace

template <class Number, class Visit>
Number Program::for_each_load(const Plan& plan, const std::vector<Number>& amounts, const Visit& visit) const {
  if (plan.commodity >= commodities_.origins.size()) {
    const PinnedLine& pinned = commodities_.pinned[plan.commodity - commodities_.origins.size()];
    if (amounts[pinned.line] == Number()) return {};
    const Route& route = pinned.routes[plan.route];
    for (std::size_t i = 0; i < route.channels.size(); ++i) {
      visit(route.channels[i], amounts[pinned.line] * share_on<Number>(route, i));
    }
    return amounts[pinned.line];
  }
  const Origin& origin = commodities_.origins[plan.commodity];
  std::vector<Number> beyond(graph_.vertex_count);
  for (std::size_t i = 0; i < origin.destinations.size(); ++i) {
    if (plan.serves(i)) beyond[origin.destinations[i].vertex] += amounts[origin.destinations[i].line];
  }
  for (auto index = plan.tree.rbegin(); index != plan.tree.rend(); ++index) {
    const Edge& edge = graph_.edges[*index];
    if (beyond[edge.head] == Number()) continue;
    visit(edge.channel, beyond[edge.head]);
    beyond[edge.tail] += beyond[edge.head];
  }
  return beyond[origin.vertex];
}

/// One aim on one simplex. The rows are the limited channels, the cap on growth and the commodities. The columns are
/// the growth and then plans.
template <class Simplex>
class Program::Run {
 public:
  using Number = typename Simplex::Number;
  static constexpr bool kIsExact = std::is_same_v<Number, Rational>;

  static std::vector<Number> bounds(const Program& program, const Aim& aim) {
    std::vector<Number> bounds = as_numbers<Number>(program.capacities_);
    bounds.emplace_back(1);
    for (std::size_t commodity = 0; commodity < program.commodity_count(); ++commodity) {
      const Rational fixed = aim.fixed_shares.empty() ? 0 : aim.fixed_shares[commodity].value_or(0);
      bounds.push_back(as_number<Number>(aim.kind == Aim::Kind::kMostInAll ? 1 : -fixed));
    }
    return bounds;
  }

  Run(Program& program, const Aim& aim, Simplex& simplex)
      : program_(program),
        aim_(aim),
        simplex_(simplex),
        amounts_(as_numbers<Number>(program.amounts_)),
        tree_(program.graph_) {
    Column<Number> growth;
    if (aim.kind == Aim::Kind::kGrowth) {
      growth.gain = 1;
      if (aim.stops_at_one) growth.entries.push_back({row_of_commodity(0) - 1, 1});
      for (std::size_t commodity = 0; commodity < program.commodity_count(); ++commodity) {
        if (aim.fixed_shares.empty() || !aim.fixed_shares[commodity])
          growth.entries.push_back({row_of_commodity(commodity), 1});
      }
    }
    add_column(std::move(growth));
  }

  void add(std::size_t index) {
    const Plan& plan = program_.plans_[index];
    Column<Number> column;
    Number load_sum{};
    const Number delivered = program_.for_each_load(plan, amounts_, [&](int channel, const Number& load) {
      if (aim_.kind == Aim::Kind::kLeastLoads) load_sum += load;
      if (program_.row_of_[channel] >= 0) column.entries.push_back({program_.row_of_[channel], load});
    });
    merge_rows(column);
    const bool counts_delivery = aim_.kind == Aim::Kind::kMostInAll;
    column.entries.push_back({row_of_commodity(plan.commodity), Number(counts_delivery ? 1 : -1)});
    column.gain = counts_delivery ? delivered : -load_sum;
    plans_.push_back(index);
    add_column(std::move(column));
  }

  /// Solves, and adds the plans that would help, until there are none.
  std::optional<Solution<Number>> finish(double enough = HUGE_VAL) {
    constexpr int kMostRoundsInFloats = 1000;
    for (int round = 0; simplex_.solve(); ++round) {
      Solution<Number> found = solution();
      if constexpr (!kIsExact) {
        if (found.value >= enough || round == kMostRoundsInFloats) return found;
      }
      if (!add_better_plans(found)) return found;
    }
    return std::nullopt;
  }

  /// The plan of each column but the first.
  [[nodiscard]] const std::vector<std::size_t>& plans() const { return plans_; }

 private:
  [[nodiscard]] int row_of_commodity(std::size_t commodity) const {
    return static_cast<int>(program_.capacities_.size() + 1 + commodity);
  }

  void add_column(Column<Number> column) {
    gains_.push_back(column.gain);
    simplex_.add(std::move(column));
  }

  static void merge_rows(Column<Number>& column) {
    auto& entries = column.entries;
    std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) { return a.row < b.row; });
    for (std::size_t i = entries.size(); i-- > 1;) {
      if (entries[i].row != entries[i - 1].row) continue;
      entries[i - 1].value += entries[i].value;
      entries.erase(entries.begin() + i);
    }
  }

  Solution<Number> solution() {
    Solution<Number> found;
    const std::vector<Number> values = simplex_.values();
    for (std::size_t column = 0; column < values.size(); ++column) {
      if (values[column] == Number()) continue;
      found.value += gains_[column] * values[column];
      if (column > 0) found.mix.emplace_back(plans_[column - 1], values[column]);
    }
    prices_ = simplex_.prices();
    for (const int row : program_.row_of_) found.lengths.push_back(row < 0 ? Number() : prices_[row]);
    for (std::size_t commodity = 0; commodity < program_.commodity_count(); ++commodity) {
      found.is_limiting.push_back(prices_[row_of_commodity(commodity)] > Number());
    }
    return found;
  }

  bool add_better_plans(const Solution<Number>& found) {
    std::vector<Number> lengths = found.lengths;
    if (aim_.kind == Aim::Kind::kLeastLoads) {
      for (Number& length : lengths) length += 1;
    }
    Number least_profit{};
    if constexpr (!kIsExact) least_profit = 1e-8 * std::abs(found.value);
    const std::size_t known = plans_.size();
    const auto consider = [&](Plan plan, const Number& worth) {
      const Number& price = prices_[row_of_commodity(plan.commodity)];
      if ((aim_.kind == Aim::Kind::kMostInAll ? worth - price : worth + price) <= least_profit) return;
      program_.plans_.push_back(std::move(plan));
      add(program_.plans_.size() - 1);
    };
    const Commodities& all = program_.commodities_;
    for (std::size_t commodity = 0; commodity < all.origins.size(); ++commodity) {
      program_.control_.check_stop();
      if (commodity == 0 || all.origins[commodity].vertex != all.origins[commodity - 1].vertex) {
        tree_.grow_from(all.origins[commodity].vertex, lengths, program_.is_open_);
      }
      Plan plan{commodity};
      const Number worth = follow_tree(plan);
      consider(std::move(plan), worth);
    }
    for (std::size_t i = 0; i < all.pinned.size(); ++i) {
      Plan plan{all.origins.size() + i};
      const Number worth = take_best_route(all.pinned[i], lengths, plan);
      consider(std::move(plan), worth);
    }
    return plans_.size() > known;
  }

  /// What a unit that goes this far gains, less what it pays for the channels.
  [[nodiscard]] Number worth_at(const Number& distance) const {
    return aim_.kind == Aim::Kind::kMostInAll ? 1 - distance : -distance;
  }

  Number follow_tree(Plan& plan) const {
    Number worth{};
    for (const Origin::Destination& destination : program_.commodities_.origins[plan.commodity].destinations) {
      assert(tree_.reaches(destination.vertex) || amounts_[destination.line] == Number());
      const Number each = tree_.reaches(destination.vertex) ? worth_at(tree_.distance[destination.vertex]) : Number();
      if (aim_.kind == Aim::Kind::kMostInAll) plan.left_out.push_back(each < Number());
      if (each != Number() && (plan.left_out.empty() || !plan.left_out.back()))
        worth += each * amounts_[destination.line];
    }
    for (std::size_t i = 1; i < tree_.order.size(); ++i) plan.tree.push_back(tree_.via[tree_.order[i]]);
    return worth;
  }

  Number take_best_route(const PinnedLine& pinned, const std::vector<Number>& lengths, Plan& plan) const {
    std::optional<Number> least;
    for (std::size_t index = 0; index < pinned.routes.size(); ++index) {
      const Route& route = pinned.routes[index];
      if (!is_usable(route, program_.is_open_)) continue;
      Number length{};
      for (std::size_t i = 0; i < route.channels.size(); ++i) {
        if (lengths[route.channels[i]] != Number()) length += lengths[route.channels[i]] * share_on<Number>(route, i);
      }
      if (least && length >= *least) continue;
      least = length;
      plan.route = index;
    }
    return worth_at(least.value_or(Number())) * amounts_[pinned.line];
  }

  Program& program_;
  const Aim& aim_;
  Simplex& simplex_;
  std::vector<Number> amounts_;
  ShortestTree<Number> tree_;
  std::vector<std::size_t> plans_;
  std::vector<Number> gains_;
  std::vector<Number> prices_;
};

Program::Program(const TrafficGraph& graph, const Commodities& commodities, const State& levels,
                 std::vector<Rational> amounts, const Control& control, Proposer proposer)
    : graph_(graph),
      commodities_(commodities),
      control_(control),
      proposer_(FloatSimplex::kIsAvailable ? proposer : Proposer::kNone),
      is_open_(graph.open_channels(levels)),
      amounts_(std::move(amounts)) {
  for (const std::size_t component : graph.component_of) {
    const bool is_limited = levels[component] > 0 && levels[component] != kUnlimited;
    row_of_.push_back(is_limited ? static_cast<int>(capacities_.size()) : -1);
    if (is_limited) capacities_.emplace_back(levels[component]);
  }
}

void Program::suggest(std::vector<Plan> plans) {
  const std::vector<int> amounts = as_numbers<int>(amounts_);
  for (Plan& plan : plans) {
    bool is_open = true;
    for_each_load(plan, amounts, [&](int channel, int /*lines*/) { is_open = is_open && is_open_[channel] != 0; });
    if (!is_open) continue;
    promising_.push_back(plans_.size());
    plans_.push_back(std::move(plan));
  }
}

std::optional<Solution<double>> Program::propose(const Aim& aim, double enough) {
  Basis unused;
  return propose(aim, enough, unused);
}

/// Leaves the plans of the basis in `promising_`, and numbers its columns as a run that adds them in that order does.
std::optional<Solution<double>> Program::propose(const Aim& aim, double enough, Basis& basis) {
  if (aim.kind != Aim::Kind::kMostInAll) {
    for (auto* list : {&promising_, &proven_})
      std::erase_if(*list, [&](std::size_t plan) { return !plans_[plan].left_out.empty(); });
  }
  if (proposer_ == Proposer::kNone) return std::nullopt;
  const double total = std::accumulate(amounts_.begin(), amounts_.end(), 0.0,
                                       [](double sum, const Rational& amount) { return sum + amount.to_double(); });
  FloatSimplex simplex(Run<FloatSimplex>::bounds(*this, aim), aim.kind == Aim::Kind::kGrowth ? 1 : total, control_);
  Run run(*this, aim, simplex);
  promising_.insert(promising_.end(), proven_.begin(), proven_.end());
  std::sort(promising_.begin(), promising_.end());
  promising_.erase(std::unique(promising_.begin(), promising_.end()), promising_.end());
  for (const std::size_t plan : promising_) run.add(plan);
  std::optional<Solution<double>> found = run.finish(enough);
  basis = simplex.basis();
  promising_.clear();
  for (std::size_t& column : basis.columns) {
    if (column == 0) continue;
    promising_.push_back(run.plans()[column - 1]);
    column = promising_.size();
  }
  return found;
}

Solution<Rational> Program::solve(const Aim& aim) {
  Basis basis;
  propose(aim, HUGE_VAL, basis);
  ExactSimplex simplex(Run<ExactSimplex>::bounds(*this, aim), control_);
  Run run(*this, aim, simplex);
  for (const std::size_t plan : promising_) run.add(plan);
  for (const std::size_t plan : proven_) {
    if (std::find(promising_.begin(), promising_.end(), plan) == promising_.end()) run.add(plan);
  }
  simplex.start_from(basis);
  Solution<Rational> found = run.finish().value();
  proven_.clear();
  for (const auto& [plan, share] : found.mix) proven_.push_back(plan);
  return found;
}

std::vector<Rational> Program::loads(const Solution<Rational>& solution, const std::vector<Rational>& shares) const {
  std::vector<Rational> given(commodity_count());
  for (const auto& [index, share] : solution.mix) given[plans_[index].commodity] += share;
  std::vector<Rational> loads(graph_.channel_count());
  for (const auto& [index, share] : solution.mix) {
    const Plan& plan = plans_[index];
    const Rational part = shares.empty() ? share : share * shares[plan.commodity] / given[plan.commodity];
    for_each_load(plan, amounts_, [&](int channel, const Rational& load) { loads[channel] += load * part; });
  }
  return loads;
}

std::vector<Rational> Program::deliveries(const Solution<Rational>& solution) const {
  std::vector<Rational> delivered(amounts_.size());
  for (const auto& [index, share] : solution.mix) {
    const Plan& plan = plans_[index];
    if (plan.commodity >= commodities_.origins.size()) {
      delivered[commodities_.pinned[plan.commodity - commodities_.origins.size()].line] += share;
      continue;
    }
    const auto& destinations = commodities_.origins[plan.commodity].destinations;
    for (std::size_t i = 0; i < destinations.size(); ++i) {
      if (plan.serves(i)) delivered[destinations[i].line] += share;
    }
  }
  for (std::size_t line = 0; line < delivered.size(); ++line) delivered[line] *= amounts_[line];
  return delivered;
}

}  // namespace flowrel::traffic
