#include "stdlib/solver/model/message.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <flowrel/cases.hpp>
#include <flowrel/stores.hpp>
#include <flowrel/traffic.hpp>
#include <stdexcept>

#include "stdlib/solver/number/limbs.hpp"

namespace flowrel {
namespace {

std::size_t words_for_text(std::size_t bytes) { return (bytes + sizeof(Word) - 1) / sizeof(Word); }

void write_traffic(MessageWriter& write, const Traffic& traffic) {
  write(traffic.routing, traffic.zones);
  for (const TrafficLine& line : write.sized(traffic.lines)) {
    write(line.name, line.from, line.to, line.demand, line.paths.has_value());
    if (line.paths) write(*line.paths);
  }
}

std::shared_ptr<const Traffic> read_traffic(MessageReader& read) {
  auto traffic = std::make_shared<Traffic>();
  read(traffic->routing, traffic->zones);
  for (TrafficLine& line : read.sized(traffic->lines)) {
    read(line.name, line.from, line.to, line.demand);
    if (read.next<bool>()) read(line.paths.emplace());
  }
  return traffic;
}

/// For a writer and a reader alike.
template <class Carrier, class OneCase>
void carry_changes(Carrier& carry, OneCase& each) {
  carry(each.probability);
  for (auto& [component, capacity] : carry.sized(each.capacities)) carry(component, capacity);
  for (auto* numbers : {&each.fails, &each.demands, &each.risks}) {
    for (auto& [place, number] : carry.sized(*numbers)) carry(place, number);
  }
}

void write_cases(MessageWriter& write, const Cases& cases) {
  write(cases.probabilities(), cases.listed().size());
  for (const Case& each : cases.listed()) {
    carry_changes(write, each);
    write(each.factor.has_value(), each.factor.value_or(0));
    for (const auto& [name, tag] : write.sized(each.tags)) {
      write(name, tag.index());
      std::visit([&](const auto& value) { write(value); }, tag);
    }
  }
}

std::shared_ptr<const Cases> read_cases(MessageReader& read) {
  const auto probabilities = read.next<Cases::Probabilities>();
  std::vector<Case> cases;
  for (Case& each : read.sized(cases)) {
    carry_changes(read, each);
    const bool has_factor = read.next<bool>();
    if (auto factor = read.next<Rational>(); has_factor) each.factor = std::move(factor);
    for (auto& [name, tag] : read.sized(each.tags)) {
      read(name);
      tag = std::array<Tag, 3>{false, Rational(), std::string()}.at(read.next<std::size_t>());
      std::visit([&](auto& value) { read(value); }, tag);
    }
  }
  return std::make_shared<const Cases>(std::move(cases), probabilities);
}

void write_stores(MessageWriter& write, const Stores& stores) {
  for (const Store& store : write.sized(stores.listed)) {
    write(store.name, store.at, store.energy, store.efficiency, store.start, store.power.has_value());
    if (store.power) write(*store.power);
  }
}

std::shared_ptr<const Stores> read_stores(MessageReader& read) {
  auto stores = std::make_shared<Stores>();
  for (Store& store : read.sized(stores->listed)) {
    read(store.name, store.at, store.energy, store.efficiency, store.start);
    if (read.next<bool>()) read(store.power.emplace());
  }
  return stores;
}

}  // namespace

std::span<const std::uint64_t> MessageReader::take(std::size_t words) {
  if (words > rest_.size()) throw std::logic_error("a message between processes ends early");
  return std::exchange(rest_, rest_.subspan(words)).first(words);
}

void MessageWriter::put(double number) { put(std::bit_cast<std::uint64_t>(number)); }
void MessageReader::get(double& number) { number = std::bit_cast<double>(next<std::uint64_t>()); }

void MessageWriter::put(std::string_view text) {
  put(text.size());
  const std::size_t start = words_.size();
  words_.resize(start + words_for_text(text.size()));
  if (!text.empty()) std::memcpy(&words_[start], text.data(), text.size());
}

void MessageReader::get(std::string& text) {
  const auto bytes = next<std::size_t>();
  text.assign(reinterpret_cast<const char*>(take(words_for_text(bytes)).data()), bytes);
}

void MessageWriter::put(const BigInt& number) {
  const BigInt size = abs(number);
  const std::size_t limbs = size == 0 ? 0 : limbs_in(size);
  (*this)(number < 0, limbs);
  words_.resize(words_.size() + limbs);
  if (limbs > 0) copy_limbs(size, &words_[words_.size() - limbs]);
}

void MessageReader::get(BigInt& number) {
  const auto is_negative = next<bool>();
  const auto limbs = take(next<std::size_t>());
  number = limbs.empty() ? BigInt(0) : from_limbs(limbs.data(), limbs.size());
  if (is_negative) number = -number;
}

void MessageWriter::put(const Rational& number) {
  const std::optional<std::int64_t> small = number.to_int64();
  small ? (*this)(true, *small) : (*this)(false, BigInt(numerator_of(number)), BigInt(denominator_of(number)));
}

void MessageReader::get(Rational& number) {
  if (next<bool>()) {
    number = next<std::int64_t>();
    return;
  }
  const auto numerator = next<BigInt>();
  number = ratio(numerator, next<BigInt>());
}

void MessageWriter::put(const RandomLevel& level) { (*this)(level.levels, level.weights, level.denominator); }
void MessageReader::get(RandomLevel& level) { (*this)(level.levels, level.weights, level.denominator); }

void MessageWriter::put(const Distribution& distribution) {
  put(distribution.size());
  for (const Outcome& outcome : distribution) (*this)(outcome.level, outcome.probability);
}

void MessageReader::get(Distribution& distribution) {
  std::vector<Outcome> outcomes(next<std::size_t>());
  for (Outcome& outcome : outcomes) (*this)(outcome.level, outcome.probability);
  distribution = Distribution(std::move(outcomes));
}

void MessageWriter::put(const Network& network) {
  put(network.unit());
  put(network.nodes().size());
  for (const Node& node : network.nodes()) (*this)(node.name, node.label);
  (*this)(network.sources(), network.components().size());
  for (const Component& part : network.components())
    (*this)(part.kind, part.name, part.from, part.to, part.direction, part.capacity, part.cost, part.lead,
            part.is_duplex);
  put(network.sinks().size());
  for (const Sink& sink : network.sinks()) (*this)(sink.node, sink.demand.has_value(), sink.demand.value_or(0));
  put(network.risks().size());
  for (const Risk& risk : network.risks()) (*this)(risk.name, risk.probability, risk.leaves, risk.hits);
  put(network.traffic() != nullptr);
  if (network.traffic()) write_traffic(*this, *network.traffic());
  put(network.cases() != nullptr);
  if (network.cases()) write_cases(*this, *network.cases());
  put(network.stores() != nullptr);
  if (network.stores()) write_stores(*this, *network.stores());
}

void MessageReader::get(Network& network) {
  network = Network();
  network.set_unit(next<Rational>());
  for (auto left = next<std::size_t>(); left > 0; --left) {
    const NodeId node = network.node(next<std::string>());
    network.set_label(node, next<std::string>());
  }
  for (const NodeId source : next<std::vector<NodeId>>()) network.add_source(source);
  for (auto left = next<std::size_t>(); left > 0; --left) {
    Component part;
    (*this)(part.kind, part.name, part.from, part.to, part.direction, part.capacity, part.cost, part.lead,
            part.is_duplex);
    if (part.kind == Component::Kind::kArc) {
      network.add_arc(
          {part.name, part.from, part.to, part.capacity, part.direction, part.cost, part.lead, part.is_duplex});
    } else if (part.kind == Component::Kind::kNode) {
      network.add_node_capacity(part.from, part.capacity, part.cost, part.lead);
    } else {
      network.add_supply(part.from, part.capacity, part.cost, part.lead);
    }
    if (network.components().back() != part) throw std::logic_error("a component changed between processes");
  }
  for (auto left = next<std::size_t>(); left > 0; --left) {
    const auto node = next<NodeId>();
    const auto has_demand = next<bool>();
    const auto demand = next<Capacity>();
    network.add_sink(node, has_demand ? std::optional(demand) : std::nullopt);
  }
  for (auto left = next<std::size_t>(); left > 0; --left) {
    Risk risk;
    (*this)(risk.name, risk.probability, risk.leaves, risk.hits);
    network.add_risk(std::move(risk));
  }
  if (next<bool>()) network = network.with_traffic(read_traffic(*this));
  if (next<bool>()) network = network.with_cases(read_cases(*this));
  if (next<bool>()) network = network.with_stores(read_stores(*this));
}

}  // namespace flowrel
