#pragma once

#include <cstdint>
#include <vector>

#include "stdlib/solver/order/plan.hpp"

namespace flowrel::frontier {

/// A mesh as ordering sees it: sites (inner nodes) and pieces (parts) in an order that its shape decides.
struct Skeleton {
  static constexpr unsigned kTouchesSource = 1;
  static constexpr unsigned kTouchesSink = 2;

  struct Piece {
    int part = 0;
    int first = kNone;   // a site, unless the piece joins the source to the sink
    int second = kNone;  // another site, if it has two
    unsigned ends = 0;   // which of the source and the sink it touches
    bool is_node = false;
    double richness = 0;  // the logarithm of its number of levels

    [[nodiscard]] int other_site(int site) const { return site == first ? second : first; }
  };
  struct Site {
    std::vector<int> pieces;
    std::vector<int> neighbours;
    bool fails = false;
    unsigned ends = 0;
  };

  Skeleton(const Mesh& mesh, const std::vector<std::size_t>& level_counts);

  std::vector<Piece> pieces;
  std::vector<Site> sites;
};

/// Scrambles a number. Searches draw their choices from it, so that they are the same everywhere.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15ULL;
  x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  x = (x ^ (x >> 27U)) * 0x94D049BB133111EBULL;
  return x ^ (x >> 31U);
}

}  // namespace flowrel::frontier
