#include "interpreter/eval/matching.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cctype>
#include <flowrel/errors.hpp>
#include <unordered_map>

#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

bool is_name_of(const Value& value, Name::Of of) { return value.is_name() && value.as_name()->of == of; }

/// A file's ids are read as numbers, so 7 and 2.50 are; but a code such as 007 is not.
std::optional<Rational> number_spelt_by(const std::string& name) {
  if (name.find_first_not_of("-.0123456789") != std::string::npos) return std::nullopt;
  std::optional<Rational> number = Rational::parse(name);
  const bool is_decimal = name.find('.') != std::string::npos;
  return number && (is_decimal || number->to_fraction() == name) ? number : std::nullopt;
}

/// A node is shown by its bare label only if that means no other node, so what is shown is a safe alias.
bool name_matches(const Value& name, const Value& other) {
  assert(name.is_name());
  if (other.is_number()) return number_spelt_by(name.string()) == other.number();
  const bool is_other_part = is_name_of(name, Name::Of::kNode) && is_name_of(other, Name::Of::kArc);
  return other.is_string() && !is_other_part && name.shown() == other.string();
}

/// A boolean from a file also matches the text that a table would have for it.
bool cell_matches(const Value& cell, const Value& other) {
  assert(cell.is_cell() && cell.said_truth());
  if (other.is_boolean()) return cell.said_truth() == other.truth();
  return cell.is_boolean() && other.is_string() && truth_spelt_by(other) == cell.truth();
}

bool has_alias_for(const Value& value, const Value& other) {
  if (value.is_name()) return name_matches(value, other);
  return value.is_cell() && value.said_truth() && cell_matches(value, other);
}

bool lists_match(const List& a, const List& b) {
  if (a.size() != b.size()) return false;
  for (std::size_t place = 0; place < a.size(); ++place) {
    if (!matches(a.at(place), b.at(place))) return false;
  }
  return true;
}

bool has_entries_of(const Map& map, const Map& other) {
  return std::all_of(other.begin(), other.end(), [&map](const Map::Entry& entry) {
    const std::vector<const Map::Entry*> meant = map.entries_meant(entry.first);
    return meant.size() == 1 && matches(meant.front()->first, entry.first) &&
           matches(meant.front()->second, entry.second);
  });
}

bool maps_match(const Map& a, const Map& b) {
  // Two keys of one may be aliases of a single key of the other, so the keys are looked up both ways.
  const auto is_key_of_b = [&b](const Map::Entry& entry) { return !b.entries_meant(entry.first).empty(); };
  return a.size() == b.size() && has_entries_of(a, b) && std::all_of(a.begin(), a.end(), is_key_of_b);
}

/// The pairs of ends that find an arc.
std::vector<Value> pairs_of_ends(const Value& value) {
  if (!value.is_name() || value.as_name()->ends.empty()) return {};
  const Name& arc = *value.as_name();
  assert(arc.of == Name::Of::kArc && arc.ends.size() == 2);
  const Value from = Value::name(arc.ends[0]);
  const Value to = Value::name(arc.ends[1]);
  std::vector<Value> pairs{Value(std::vector{from, to})};
  if (arc.is_two_way) pairs.emplace_back(std::vector{to, from});
  return pairs;
}

/// The hashes of a value that is no list or map: first its own, and then its aliases'. Two such values that match have
/// one in common.
std::vector<std::size_t> spellings_of(const Value& value) {
  std::vector<std::size_t> hashes{value.hash()};
  if (value.is_name()) {
    hashes.push_back(Value(value.shown()).hash());
    if (const auto number = number_spelt_by(value.string())) hashes.push_back(Value(*number).hash());
  } else if (const auto truth = truth_spelt_by(value)) {
    hashes.push_back(Value::boolean(*truth).hash());
  }
  return hashes;
}

}  // namespace

bool matches(const Value& a, const Value& b) {
  if (!a.extent().has_aliases && !b.extent().has_aliases) return a == b;
  if (a.is_list() && b.is_list()) return lists_match(a.list(), b.list());
  if (a.is_map() && b.is_map()) return a == b || maps_match(a.map(), b.map());
  return a == b || has_alias_for(a, b) || has_alias_for(b, a);
}

bool is_meant_by(const Value& item, const Value& key) {
  if (!key.is_list() || !item.is_name()) return matches(item, key);
  const std::vector<Value> pairs = pairs_of_ends(item);
  return std::any_of(pairs.begin(), pairs.end(), [&key](const Value& pair) { return matches(pair, key); });
}

bool are_equal(const Value& a, const Value& b) {
  if (a.is_name() && b.is_name() && (is_name_of(a, Name::Of::kLabel) || is_name_of(b, Name::Of::kLabel))) return a == b;
  const Value& other = a.is_boolean() ? b : a;
  if ((a.is_boolean() || b.is_boolean()) && other.is_cell() && other.is_string() && !other.said_truth()) {
    throw InputError(fmt::format("a cell that says {} is compared with a truth value", brief_text(other)),
                     "a cell says one as true or false, yes or no, or 1 or 0; compare any other with its text");
  }
  return matches(a, b);
}

std::optional<bool> truth_spelt_by(const Value& value) {
  if (value.is_boolean()) return value.truth();
  if (value.is_number() && (value.number().is_zero() || value.number() == 1)) return !value.number().is_zero();
  if (!value.is_string()) return std::nullopt;
  const auto says = [&value](std::string_view word) {
    return std::ranges::equal(value.string(), word, [](unsigned char a, char b) { return std::tolower(a) == b; });
  };
  if (says("true") || says("yes")) return true;
  return says("false") || says("no") ? std::optional(false) : std::nullopt;
}

bool is_node(const Value& value) { return is_name_of(value, Name::Of::kNode); }

std::string spelt_out(const Value& value) {
  if (!is_node(value) || value.shown() == value.string()) return brief_text(value);
  return fmt::format("{} (labelled {})", brief_text(value.string()), brief_text(value));
}

/// Spellings that one value has are joined in a class. A key is filed under its hash with each spelling replaced by its
/// class, which is then the same for all the values that match it.
class AliasIndex::Table {
 public:
  std::vector<std::size_t> candidates(const Map& map, const Value& key) {
    const std::scoped_lock lock(mutex_);
    std::size_t hash = 0;
    do {
      if (std::exchange(is_stale_, false)) {
        places_.clear();
        filed_ = 0;
      }
      for (; filed_ < map.size(); ++filed_) file((map.begin() + static_cast<std::ptrdiff_t>(filed_))->first);
      hash = class_hash(key);
    } while (is_stale_);
    std::vector<std::size_t> found;
    for (auto [at, end] = places_.equal_range(hash); at != end; ++at) found.push_back(at->second);
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

 private:
  static constexpr auto kStep = static_cast<std::size_t>(0x9E3779B97F4A7C15ULL);

  void file(const Value& key) {
    places_.emplace(class_hash(key), filed_);
    for (const Value& pair : pairs_of_ends(key)) places_.emplace(class_hash(pair), filed_);
  }

  std::size_t class_hash(const Value& value) {
    std::size_t hash = 0;
    if (value.is_list()) {
      value.list().for_each([&](const Value& item) { hash = (hash ^ hash >> 29U) * kStep + class_hash(item) + 1; });
    } else if (value.is_map()) {
      for (const auto& [key, entry] : value.map()) hash += (class_hash(key) * kStep + 1) * (class_hash(entry) * 2 + 1);
    } else {
      hash = join(spellings_of(value));
    }
    return hash;
  }

  /// Returns the class. Joining two that were both in use changes the hashes of what was filed.
  std::size_t join(const std::vector<std::size_t>& spellings) {
    std::optional<std::size_t> joined;
    for (const std::size_t spelling : spellings) {
      if (!parents_.contains(spelling)) continue;
      const std::size_t own = class_of(spelling);
      if (joined && own != *joined) is_stale_ = true;
      parents_[own] = *(joined = joined.value_or(own));
    }
    for (const std::size_t spelling : spellings) parents_.try_emplace(spelling, joined.value_or(spellings.front()));
    return joined.value_or(spellings.front());
  }

  std::size_t class_of(std::size_t spelling) const {
    while (parents_.at(spelling) != spelling) spelling = parents_.at(spelling);
    return spelling;
  }

  std::mutex mutex_;
  std::unordered_map<std::size_t, std::size_t> parents_;  // of spellings; one that names its class is its own
  std::unordered_multimap<std::size_t, std::size_t> places_;
  std::size_t filed_ = 0;
  bool is_stale_ = false;
};

std::vector<std::size_t> AliasIndex::candidates(const Map& map, const Value& key) const {
  static std::mutex making;
  std::unique_lock lock(making);
  if (!table_) table_ = std::make_shared<Table>();
  lock.unlock();
  return table_->candidates(map, key);
}

}  // namespace flowrel
