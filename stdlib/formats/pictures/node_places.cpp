// Graphviz proposes several layouts; the clearest is turned to read from left to right, and its nodes are moved apart.

#include "stdlib/formats/pictures/node_places.hpp"

#include <fmt/core.h>

#include <complex>
#include <numbers>

#include "stdlib/formats/pictures/graphviz.hpp"

namespace flowrel::formats {
namespace {

using Places = std::vector<Point>;
using Link = std::pair<NodeId, NodeId>;

/// Up to this size, a network is drawn along the line from its source to its sink, as in a paper.
constexpr std::size_t kMostNodesOfFigure = 12;
constexpr std::size_t kMostNodesOfSeveralTries = 120;

/// One for each pair of different nodes that arcs join.
std::vector<Link> links_of(const Network& network) {
  std::set<Link> seen;
  std::vector<Link> links;
  for (const Component& arc : network.components()) {
    if (arc.from != arc.to && seen.insert(std::minmax(arc.from, arc.to)).second) links.emplace_back(arc.from, arc.to);
  }
  return links;
}

std::vector<LayoutJob> layout_jobs(const Network& network, const std::vector<Link>& links, const std::string& layout) {
  const std::size_t nodes = network.nodes().size();
  std::string body = "node [shape=point, width=0.4, label=\"\"]\n";
  for (std::size_t node = 0; node < nodes; ++node) body += fmt::format("{};", node);
  for (const auto& [from, to] : links) body += fmt::format("{}->{};", from, to);
  const auto job = [&](const std::string& engine, int seed) {
    return LayoutJob{
        engine, fmt::format("digraph {{ splines=none; rankdir=LR; ranksep=1; nodesep=0.6; pack=true; start={};\n{}}}",
                            seed, body)};
  };
  const bool is_auto = layout == "auto";
  if (is_auto ? nodes > 3 * kMostNodesOfSeveralTries : layout != "neato") return {job(is_auto ? "sfdp" : layout, 1)};
  std::vector<LayoutJob> jobs;
  const int tries = nodes <= kMostNodesOfSeveralTries ? 12 : 1;
  for (int seed = 1; seed <= tries; ++seed) jobs.push_back(job(is_auto && seed > 8 ? "sfdp" : "neato", seed));
  const auto& components = network.components();
  const auto undirected =
      std::count_if(components.begin(), components.end(), [](const Component& c) { return c.is_undirected(); });
  if (is_auto && undirected == 0 && links.size() <= 2 * kMostNodesOfSeveralTries) jobs.push_back(job("dot", 1));
  return jobs;
}

template <class Items, class Node>
Point centre_of(const Places& places, const Items& items, Node node) {
  Point sum;
  for (const auto& item : items) sum = sum + places[node(item)];
  return items.empty() ? sum : sum * (1.0 / static_cast<double>(items.size()));
}

Point flow_direction(const Network& network, const Places& places) {
  return centre_of(places, network.sinks(), [](const Sink& sink) { return sink.node; }) -
         centre_of(places, network.sources(), [](NodeId source) { return source; });
}

/// A grid stands square, a small network lies along its flow, and a large one along its longest axis.
void turn_to_read(const Network& network, const std::vector<Link>& links, Places& places) {
  using Complex = std::complex<double>;
  const auto complex = [](Point point) { return Complex(point.x, point.y); };
  Complex lattice;
  for (const auto& [from, to] : links) lattice += std::pow(complex((places[to] - places[from]).unit()), 4);
  Point middle;
  for (const Point place : places) middle = middle + place * (1.0 / static_cast<double>(places.size()));
  Complex spread;
  for (const Point place : places) spread += complex(place - middle) * complex(place - middle);

  double angle =
      places.size() <= kMostNodesOfFigure ? std::arg(complex(flow_direction(network, places))) : std::arg(spread) / 2;
  if (places.size() > 4 && std::abs(lattice) > 0.85 * static_cast<double>(links.size())) {
    constexpr double kQuarter = std::numbers::pi / 2;
    angle = std::arg(lattice) / 4 + kQuarter * std::round((angle - std::arg(lattice) / 4) / kQuarter);
  }
  for (Point& place : places) place = place.rotated(-angle);
  // The first arc of a figure is the upper one, and elsewhere the source is the upper terminal.
  const Point flow = flow_direction(network, places);
  const bool is_level = std::abs(flow.y) < 0.01 * std::abs(flow.x) && !links.empty();
  const double descent = is_level ? places[links[0].first].y - places[links[0].second].y : flow.y;
  for (Point& place : places) place = {flow.x < 0 ? -place.x : place.x, descent < 0 ? -place.y : place.y};
}

/// A spring layout leaves a chain slightly crooked.
void straighten_chain(const std::vector<Link>& links, Places& places) {
  std::vector<int> degrees(places.size());
  for (const auto& [from, to] : links) {
    if (++degrees[from] > 2 || ++degrees[to] > 2) return;
  }
  Box all;
  for (const Point place : places) all.include({place, place});
  if (links.size() + 1 != places.size() || all.size().y > all.size().x / 4) return;
  for (Point& place : places) place.y = 0;
}

void scale_to_arc_length(const std::vector<Link>& links, double arc_length, Places& places) {
  std::vector<double> lengths;
  for (const auto& [from, to] : links) {
    if (const double length = (places[to] - places[from]).length(); length > 0) lengths.push_back(length);
  }
  Box all;
  for (const Point place : places) all.include({place, place});
  if (lengths.empty()) lengths.push_back(all.size().length() > 0 ? all.size().length() : 1);
  std::nth_element(lengths.begin(), lengths.begin() + std::ssize(lengths) / 2, lengths.end());
  // One far node among given positions must not make the picture endless.
  const double usual = std::max(lengths[lengths.size() / 2], all.size().length() / static_cast<double>(places.size()));
  for (Point& place : places) place = (place - all.low) * (arc_length / usual);
}

/// Counts crossings, nodes that lie on arcs, and nodes that stand before the source or beyond the sink.
double clutter(const Network& network, const std::vector<Link>& links, const Places& places, double arc_length,
               const Control& control) {
  double faults = 0;
  for (std::size_t i = 0; i < links.size(); ++i) {
    control.check();
    const auto [from, to] = links[i];
    for (std::size_t j = 0; j < i; ++j) {
      if (segments_cross(places[from], places[to], places[links[j].first], places[links[j].second])) faults += 1;
    }
    for (NodeId node = 0; node < std::ssize(places); ++node) {
      if (node != from && node != to && distance_to_segment(places[node], places[from], places[to]) < arc_length / 4)
        faults += 1.5;
    }
  }
  if (places.size() > kMostNodesOfFigure || network.sources().size() != 1 || network.sinks().size() != 1) return faults;
  for (const Point place : places) {
    if (place.x < places[network.sources()[0]].x || place.x > places[network.sinks()[0].node].x) faults += 0.3;
  }
  return faults;
}

Places clearest_layout(const Network& network, const std::vector<Link>& links, const std::string& layout,
                       double arc_length, const Control& control) {
  const std::vector<LayoutJob> jobs = layout_jobs(network, links, layout);
  std::vector<Places> layouts = run_graphviz(jobs, network.nodes().size(), control);
  std::size_t best = 0;
  double least = Box::kFar;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    Places& places = layouts[i];
    const bool is_layered = jobs[i].engine == "dot";
    if (!is_layered) turn_to_read(network, links, places);
    straighten_chain(links, places);
    scale_to_arc_length(links, arc_length, places);
    if (jobs.size() == 1) break;
    double faults = clutter(network, links, places, arc_length, control);
    // Crossings between layers are easy to follow, as long as every arc points forward.
    const auto points_forward = [&](const Link& link) { return places[link.first].x < places[link.second].x; };
    if (is_layered && std::all_of(links.begin(), links.end(), points_forward)) faults /= 3;
    // neato's layouts are the most regular, so another must be clearly better.
    if (jobs[i].engine != "neato") faults = 1.2 * faults + 0.5;
    if (faults < least) std::tie(best, least) = std::pair(i, faults);
  }
  return std::move(layouts[best]);
}

/// The factor by which the places must grow so that no two nodes come closer than `gap`.
double growth_needed(const Places& places, const std::vector<Point>& sizes, double gap) {
  double growth = 1;
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Point apart = places[i] - places[j];
      const Point room = (sizes[i] + sizes[j]) * 0.5 + Point{gap, gap};
      growth = std::max(growth, 1 / std::max({std::abs(apart.x) / room.x, std::abs(apart.y) / room.y, 1e-3}));
    }
  }
  return growth;
}

void move_apart(const std::vector<Point>& sizes, Places& places, const Control& control) {
  constexpr double kGap = 10;
  if (growth_needed(places, sizes, kGap) > 1.25) {
    std::string dot =
        "graph { overlap=prism; overlap_scaling=1; sep=\"+9\"; splines=none;\n"
        "node [shape=box, fixedsize=true, label=\"\"]\n";
    for (std::size_t i = 0; i < places.size(); ++i) {
      // A nudge parts nodes that were given one position.
      const Point place = places[i] + Point{0.5, 0}.rotated(static_cast<double>(i));
      dot += fmt::format("{} [pos=\"{:.2f},{:.2f}\", width={:.3f}, height={:.3f}]\n", i, place.x, -place.y,
                         sizes[i].x / 72, sizes[i].y / 72);
    }
    places = run_graphviz({{"nop", dot + '}'}}, places.size(), control).front();
  }
  const double growth = growth_needed(places, sizes, kGap);
  for (Point& place : places) place = place * growth;
}

}  // namespace

std::vector<Point> place_nodes(const Network& network, const Drawing& drawing, const std::vector<Point>& sizes,
                               double arc_length, const Control& control) {
  const std::vector<Link> links = links_of(network);
  Places places = drawing.positions;
  if (places.empty()) {
    places = clearest_layout(network, links, drawing.layout, arc_length, control);
  } else {
    for (Point& place : places) place.y = -place.y;
    scale_to_arc_length(links, arc_length, places);
  }
  move_apart(sizes, places, control);
  return places;
}

}  // namespace flowrel::formats
