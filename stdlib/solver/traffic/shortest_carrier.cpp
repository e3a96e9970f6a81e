// The carrier for routing along shortest paths. A failure can help here, so no state says anything of another.

#include "stdlib/solver/traffic/grid.hpp"
#include "stdlib/solver/traffic/program.hpp"
#include "stdlib/solver/traffic/shortest_routing.hpp"

namespace flowrel::traffic {
namespace {

/// Routes in whole steps, with every part rounded up. Only a load that is within the roundings of its capacity needs
/// fractions.
class ShortestCarrier final : public Carrier {
 public:
  ShortestCarrier(const ShortestRouting& routing, Rational factor, const Control& control)
      : routing_(routing),
        graph_(routing.graph),
        factor_(std::move(factor)),
        control_(control),
        checkpoint_(control, 16),
        grid_(graph_.amounts_at(factor_)),
        funnel_(routing, routing.whole_lengths),
        held_(graph_.vertex_count) {
    most_rounding_ =
        static_cast<Amount>(1 + graph_.amounts.size()) + std::ssize(routing.targets) * std::ssize(graph_.edges);
    for (const PinnedLine& pinned : graph_.commodities.pinned) most_rounding_ += std::ssize(pinned.routes);
  }

  bool fits(const State& levels) override {
    checkpoint_();
    levels_ = levels;
    if (factor_.is_zero()) return true;
    if (routing_.whole_lengths.empty()) return fits_exactly();
    const Spread& spread = spread_for(graph_.open_channels(levels));
    if (spread.lost_lines > 0) return false;
    bool is_in_doubt = false;
    for (int channel = 0; channel < graph_.channel_count(); ++channel) {
      const Amount excess = spread.loads[channel] - grid_.room(levels[graph_.component_of[channel]]);
      if (excess > most_rounding_) return false;
      is_in_doubt = is_in_doubt || excess > 0;
    }
    return !is_in_doubt || fits_exactly();
  }

  // A line that crosses no overloaded channel is carried whole, so only the others need the program.
  Rational shortfall(const State& levels) override {
    if (fits(levels)) return 0;
    const std::vector<Rational> loads = routing_.loads(levels, control_);
    State limits(levels.size(), kUnlimited);
    for (int channel = 0; channel < graph_.channel_count(); ++channel) {
      const std::size_t component = graph_.component_of[channel];
      if (loads[channel] * factor_ > levels[component]) limits[component] = levels[component];
    }
    Commodities crowded = routing_.commodities(levels, control_);
    Rational lacking = graph_.total * factor_;
    std::erase_if(crowded.pinned, [&](const PinnedLine& pinned) {
      const std::vector<int>& channels = pinned.routes.front().channels;
      const bool is_clear = std::all_of(channels.begin(), channels.end(), [&](int channel) {
        return limits[graph_.component_of[channel]] == kUnlimited;
      });
      if (is_clear) lacking -= graph_.amounts[pinned.line] * factor_;
      return is_clear;
    });
    if (crowded.pinned.empty()) return lacking;
    return lacking -
           Program(graph_, crowded, limits, graph_.amounts_at(factor_), control_).solve({Aim::Kind::kMostInAll}).value;
  }

  [[nodiscard]] double work() const override { return 2e-8 * static_cast<double>(parts_routed_ * graph_.edges.size()); }
  void used(State& levels) const override { levels = levels_; }
  [[nodiscard]] const LengthBound* broken() const override { return nullptr; }

 private:
  /// Where some lines go.
  struct Part {
    std::vector<Amount> loads;
    std::size_t lost_lines = 0;
  };
  /// Where all go, with some channels open. There is a part for each target, and one for the pinned lines.
  struct Spread : Part {
    std::vector<char> is_open;
    std::vector<std::shared_ptr<const Part>> parts;
  };

  static Amount part_rounded_up(Amount amount, std::int64_t count) { return (amount + count - 1) / count; }

  [[nodiscard]] bool fits_exactly() const {
    const std::vector<bool> is_connected = connected_lines(graph_, graph_.open_channels(levels_));
    for (std::size_t line = 0; line < is_connected.size(); ++line) {
      if (!is_connected[line] && !graph_.amounts[line].is_zero()) return false;
    }
    const std::vector<Rational> loads = graph_.component_loads(routing_.loads(levels_, control_));
    return std::equal(loads.begin(), loads.end(), levels_.begin(),
                      [&](const Rational& load, Capacity level) { return load * factor_ <= level; });
  }

  Part route(std::size_t index, const std::vector<char>& is_open) {
    ++parts_routed_;
    Part part{std::vector<Amount>(graph_.channel_count())};
    if (index < routing_.targets.size()) {
      funnel_.aim_at(routing_.targets[index].vertex, is_open);
      for (const std::size_t line : routing_.targets[index].lines) {
        const int start = graph_.ends[line].first;
        funnel_.reaches(start) ? void(held_[start] += grid_.amounts[line]) : void(++part.lost_lines);
      }
      funnel_.drain(held_, part_rounded_up, [&](int channel, Amount amount) { part.loads[channel] += amount; });
      return part;
    }
    for (const PinnedLine& pinned : graph_.commodities.pinned) {
      const std::vector<const Route*> paths = routing_.shortest_paths(pinned, is_open);
      if (paths.empty()) ++part.lost_lines;
      for (const Route* path : paths) {
        for (const int channel : path->channels)
          part.loads[channel] += part_rounded_up(grid_.amounts[pinned.line], std::ssize(paths));
      }
    }
    return part;
  }

  /// Starts from the latest spread that had these channels open and more. Closing a channel moves only the parts that
  /// loaded it.
  const Spread& spread_for(std::vector<char> is_open) {
    const auto has_these_open = [&](const Spread& spread) {
      return std::equal(is_open.begin(), is_open.end(), spread.is_open.begin(), std::less_equal<>());
    };
    while (!spreads_.empty() && !has_these_open(spreads_.back())) spreads_.pop_back();
    if (spreads_.empty()) {
      Spread& first = spreads_.emplace_back();
      first.loads.assign(graph_.channel_count(), 0);
      first.is_open.assign(is_open.size(), 1);
      for (std::size_t index = 0; index <= routing_.targets.size(); ++index) {
        add(first, *first.parts.emplace_back(std::make_shared<const Part>(route(index, first.is_open))), 1);
      }
    }
    if (spreads_.back().is_open == is_open) return spreads_.back();
    Spread spread = spreads_.back();
    std::vector<int> closing;
    for (int channel = 0; channel < graph_.channel_count(); ++channel) {
      if (is_open[channel] != spread.is_open[channel]) closing.push_back(channel);
    }
    spread.is_open = std::move(is_open);
    for (std::size_t index = 0; index < spread.parts.size(); ++index) {
      std::shared_ptr<const Part>& part = spread.parts[index];
      if (std::none_of(closing.begin(), closing.end(), [&](int channel) { return part->loads[channel] > 0; })) continue;
      add(spread, *part, -1);
      add(spread, *(part = std::make_shared<const Part>(route(index, spread.is_open))), 1);
    }
    return spreads_.emplace_back(std::move(spread));
  }

  static void add(Part& sum, const Part& part, int sign) {
    for (std::size_t channel = 0; channel < sum.loads.size(); ++channel)
      sum.loads[channel] += sign * part.loads[channel];
    sum.lost_lines += sign * part.lost_lines;
  }

  const ShortestRouting& routing_;
  const TrafficGraph& graph_;
  Rational factor_;
  const Control& control_;
  PeriodicCheck checkpoint_;
  Grid grid_;
  Amount most_rounding_ = 0;  // that a load and its capacity can have together
  Funnel<std::int64_t> funnel_;
  std::vector<Amount> held_;
  std::vector<Spread> spreads_;  // each with fewer channels open than the one before
  State levels_;
  std::uint64_t parts_routed_ = 0;
};

}  // namespace

std::unique_ptr<Carrier> shortest_carrier(const ShortestRouting& routing, const Rational& factor,
                                          const Control& control) {
  return std::make_unique<ShortestCarrier>(routing, factor, control);
}

}  // namespace flowrel::traffic
