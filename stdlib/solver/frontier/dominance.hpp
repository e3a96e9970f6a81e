#pragma once

#include "stdlib/solver/frontier/outlook.hpp"

namespace flowrel::frontier {

/// Whatever the future does, in one of these groups every pattern has a cut at most `extra` above its cut at `pattern`.
/// So a state's entry at `pattern` may be lowered to the greatest of the groups' least entries, plus `extra`: that
/// invents no cheaper cut, and it erases a difference between states that no future could show.
struct Dominance {
  Pattern pattern = 0;
  boost::container::small_vector<Islands, 1> groups;
  Capacity extra = 0;
};

struct Dominances {
  /// In an order in which one pass settles every chain of them.
  std::vector<Dominance> rules;
  /// The patterns that the rules make equal to a smaller one, with the same future. They need not be stored.
  std::vector<bool> is_copy;
};

Dominances find_dominances(const Outlook& outlook, Capacity cap);

}  // namespace flowrel::frontier
