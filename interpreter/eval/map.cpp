#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <flowrel/errors.hpp>

#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/matching.hpp"
#include "interpreter/eval/value.hpp"

namespace flowrel {
namespace {

/// Up to this size, looking at every key is quicker than hashing one.
constexpr std::size_t kUnindexedSize = 8;

std::mutex known_distributions_mutex;

}  // namespace

std::optional<Distribution> KnownDistribution::get() const {
  const std::scoped_lock lock(known_distributions_mutex);
  return known_;
}

void KnownDistribution::set(const Distribution& distribution) const {
  const std::scoped_lock lock(known_distributions_mutex);
  known_ = distribution;
}

std::size_t Map::slot_of(const Value& key) const {
  const std::size_t mask = slots_.size() - 1;
  // The product's top bits depend on all of the hash, which for a whole number is only the number.
  std::size_t slot = key.hash() * 0x9E3779B97F4A7C15ULL >> std::countl_zero(std::uint64_t{mask});
  while (slots_[slot] != 0 && entries_[slots_[slot] - 1].first != key) slot = (slot + 1) & mask;
  return slot;
}

std::size_t Map::place_of(const Value& key) const {
  if (!slots_.empty()) {
    const std::uint32_t found = slots_[slot_of(key)];
    return found == 0 ? size() : found - 1;
  }
  std::size_t place = 0;
  while (place < size() && entries_[place].first != key) ++place;
  return place;
}

bool Map::add(Value key, Value value) {
  if (place_of(key) < size()) return false;
  check_list_length(size() + 1);
  if (style_ == Style::kEstimate && key != Value("samples")) value = value.as_estimate();
  extent_.include(key.extent());
  has_keys_with_aliases_ = has_keys_with_aliases_ || key.extent().has_aliases;
  extent_.include(value.extent());
  entries_.emplace_back(std::move(key), std::move(value));
  distribution_.reset();
  if (size() <= kUnindexedSize) return true;

  const bool is_crowded = 2 * size() > slots_.size();
  if (is_crowded) slots_.assign(std::bit_ceil(3 * size()), 0);
  for (std::size_t place = is_crowded ? 0 : size() - 1; place < size(); ++place) {
    slots_[slot_of(entries_[place].first)] = place + 1;
  }
  return true;
}

void Map::set(const Value& key, Value value) {
  if (add(key, value)) return;
  extent_.include(value.extent());
  entries_[place_of(key)].second = std::move(value);
  distribution_.reset();
}

bool Map::is_interval() const {
  if (style_ != Style::kBounds && style_ != Style::kEstimate) return false;
  const Value* lower = find("lower");
  const Value* upper = find("upper");
  return lower != nullptr && upper != nullptr && lower->is_numeric() && upper->is_numeric();
}

Map Map::with_values(Value (*change)(const Value&)) const {
  Map marked = *this;
  for (Entry& entry : marked.entries_) {
    entry.second = change(entry.second);
    marked.extent_.has_approximation = marked.extent_.has_approximation || entry.second.is_approximate();
    marked.extent_.has_estimate = marked.extent_.has_estimate || entry.second.is_estimate();
  }
  return marked;
}

void Map::settle_if_certain() {
  if (style_ != Style::kEstimate || !is_interval() || at("lower") != at("upper")) return;
  for (Entry& entry : entries_) entry.second.settled_ = true;
}

const Value* Map::find(const Value& key) const {
  const std::size_t place = place_of(key);
  return place < size() ? &entries_[place].second : nullptr;
}

std::vector<const Map::Entry*> Map::entries_meant(const Value& key) const {
  if (const std::size_t place = place_of(key); place < size()) return {&entries_[place]};
  std::vector<const Entry*> meant;
  if (!has_keys_with_aliases_ && !key.extent().has_aliases) return meant;
  const auto consider = [&](const Entry& entry) {
    if (is_meant_by(entry.first, key)) meant.push_back(&entry);
  };
  if (size() <= kUnindexedSize) {
    std::for_each(begin(), end(), consider);
  } else {
    for (const std::size_t place : aliases_.candidates(*this, key)) consider(entries_[place]);
  }
  return meant;
}

const Map::Entry* Map::entry_meant(const Value& key) const {
  const std::vector<const Entry*> meant = entries_meant(key);
  if (meant.size() < 2) return meant.empty() ? nullptr : meant.front();
  throw InputError(fmt::format("{} matches more than one key: {} and {}", spelt_out(key), spelt_out(meant[0]->first),
                               spelt_out(meant[1]->first)),
                   "give each node or arc one key, and find it by its name");
}

const Value* Map::look_up(const Value& key) const {
  if (const Value* found = find(key)) return found;
  if (const Entry* meant = entry_meant(key)) return &meant->second;
  if (style_ != Style::kRow || !key.is_string()) return nullptr;
  const auto same_letter = [](unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); };
  for (const auto& [name, value] : entries_) {
    if (name.is_string() && std::ranges::equal(name.string(), key.string(), same_letter)) return &value;
  }
  return nullptr;
}

const Value& Map::at(const Value& key) const {
  if (const Value* value = look_up(key)) return *value;
  std::vector<std::string> names;
  std::vector<std::string> shown;
  for (const auto& entry : entries_) {
    if (entry.first.is_string()) names.insert(names.end(), {entry.first.string(), entry.first.shown()});
    shown.push_back(brief_text(entry.first));
  }
  std::string hint = key.is_string() ? did_you_mean(key.string(), names) : "";
  if (!hint.empty()) hint += ' ';
  hint += empty() ? "it is empty" : "it has " + name_list(shown, 30);
  throw InputError(fmt::format("{} has no {}", origin_.empty() ? "the map" : origin_,
                               origin_.empty() ? "key " + brief_text(key) : brief_text(key)),
                   hint + "; get(map, key, default) supplies a default");
}

}  // namespace flowrel
