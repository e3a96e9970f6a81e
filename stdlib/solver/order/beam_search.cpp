#include "stdlib/solver/order/beam_search.hpp"

#include <tuple>
#include <unordered_set>

namespace flowrel::frontier {
namespace {

/// The first sites of an order. A piece counts as processed once all its sites are placed.
struct Prefix {
  struct Open {
    int site;
    int unplaced;  // neighbours
  };
  std::vector<bool> placed;
  std::vector<Open> boundary;
  Extent extent;
  double cost = 0;
  std::uint64_t signature = 0;  // of the set of sites, whatever their order
  int last_choice = kNone;
  int first_unplaced = 0;
};

struct Extension {
  double rank;
  double cost;
  std::uint64_t signature;
  Extent extent;
  int prefix;
  int site;
};

class BeamSearch {
 public:
  BeamSearch(const Skeleton& skeleton, const CostModel& model, unsigned start, std::uint64_t seed)
      : skeleton_(skeleton),
        model_(model),
        seed_(seed),
        unplaced_(skeleton.sites.size(), 0),
        seen_in_(skeleton.sites.size(), 0) {
    for (int site = 0; site < std::ssize(skeleton.sites); ++site) {
      if (start == 0 || (skeleton.sites[site].ends & start) != 0) starts_.push_back(site);
    }
    // Where an end touches few sites they stay on offer: placing one later widens nothing that it could not now.
    starts_stay_ = start != 0 && starts_.size() <= 16;
  }

  std::vector<int> sites_in_order(std::size_t beam_width, const Control& control) {
    std::vector<Prefix> beam(1);
    beam[0].placed.assign(skeleton_.sites.size(), false);
    Pulse pulse(control, 64);
    for (std::size_t count = 0; count < skeleton_.sites.size(); ++count) {
      extensions_.clear();
      for (int i = 0; i < std::ssize(beam); ++i) {
        pulse();
        offer_extensions(beam[i], i);
      }
      beam = best_extended(beam, beam_width);
    }
    std::vector<int> order;
    for (int at = beam[0].last_choice; at != kNone; at = choices_[at].first) order.push_back(choices_[at].second);
    std::reverse(order.begin(), order.end());
    return order;
  }

 private:
  void offer_extensions(Prefix& prefix, int index) {
    // Past this width no sweep is possible, and looking around the oldest sites alone keeps the search linear.
    constexpr std::size_t kWidestSearched = 32;
    const std::size_t before = extensions_.size();
    ++visit_;
    for (const auto& [site, unplaced] : prefix.boundary) unplaced_[site] = unplaced;
    for (std::size_t i = 0; i < std::min(prefix.boundary.size(), kWidestSearched); ++i) {
      std::size_t offered = 0;
      for (const int next : skeleton_.sites[prefix.boundary[i].site].neighbours) {
        if (offer(prefix, index, next) && ++offered == kWidestSearched) break;
      }
    }
    if (starts_stay_ || prefix.last_choice == kNone) {
      for (const int site : starts_) offer(prefix, index, site);
    }
    while (prefix.placed[prefix.first_unplaced]) ++prefix.first_unplaced;
    if (extensions_.size() == before) offer(prefix, index, prefix.first_unplaced);
  }

  bool offer(const Prefix& prefix, int index, int site) {
    if (prefix.placed[site] || seen_in_[site] == visit_) return false;
    seen_in_[site] = visit_;
    const Skeleton::Site& added = skeleton_.sites[site];
    Extent extent = prefix.extent;
    extent.ends |= added.ends;
    int pieces = 0;
    for (const int i : added.pieces) {
      const Skeleton::Piece& piece = skeleton_.pieces[i];
      if (piece.second != kNone && !prefix.placed[piece.other_site(site)]) continue;
      extent.richness += piece.richness;
      ++pieces;
    }
    int unplaced = 0;
    for (const int next : added.neighbours) {
      if (!prefix.placed[next]) {
        ++unplaced;
      } else if (unplaced_[next] == 1) {
        --extent.width;
        extent.failing -= skeleton_.sites[next].fails ? 1 : 0;
      }
    }
    if (unplaced > 0) {
      ++extent.width;
      extent.failing += added.fails ? 1 : 0;
    }
    const double states = model_.states(extent);
    const double cost = prefix.cost + states * (0.5 + 0.5 * pieces);
    // A boundary stays for some steps, and more pieces done behind it are fewer to do.
    const double rank = (cost + 3 * states) * std::exp(-0.1 * std::min(extent.richness - least_richness_, 100.0));
    extensions_.push_back({rank, cost, prefix.signature ^ scramble(seed_ + scramble(site)), extent, index, site});
    return true;
  }

  std::vector<Prefix> best_extended(std::vector<Prefix>& beam, std::size_t beam_width) {
    std::sort(extensions_.begin(), extensions_.end(), [](const Extension& a, const Extension& b) {
      return std::tie(a.rank, a.signature, a.prefix) < std::tie(b.rank, b.signature, b.prefix);
    });
    std::vector<Prefix> next;
    std::unordered_set<std::uint64_t> taken;
    for (const Extension& extension : extensions_) {
      if (next.size() == beam_width) break;
      if (!taken.insert(extension.signature).second) continue;
      next.push_back(beam_width == 1 ? std::move(beam[extension.prefix]) : beam[extension.prefix]);
      extend(next.back(), extension);
    }
    least_richness_ = next.front().extent.richness;
    return next;
  }

  void extend(Prefix& prefix, const Extension& extension) {
    const std::vector<int>& neighbours = skeleton_.sites[extension.site].neighbours;
    prefix.placed[extension.site] = true;
    for (Prefix::Open& open : prefix.boundary) {
      if (std::binary_search(neighbours.begin(), neighbours.end(), open.site)) --open.unplaced;
    }
    const auto unplaced = std::count_if(neighbours.begin(), neighbours.end(), [&](int s) { return !prefix.placed[s]; });
    prefix.boundary.push_back({extension.site, static_cast<int>(unplaced)});
    std::erase_if(prefix.boundary, [](const Prefix::Open& open) { return open.unplaced == 0; });
    prefix.extent = extension.extent;
    prefix.cost = extension.cost;
    prefix.signature = extension.signature;
    choices_.emplace_back(prefix.last_choice, extension.site);
    prefix.last_choice = static_cast<int>(choices_.size() - 1);
  }

  const Skeleton& skeleton_;
  const CostModel& model_;
  std::uint64_t seed_;
  std::vector<int> starts_;
  bool starts_stay_;
  double least_richness_ = 0;
  std::vector<int> unplaced_;  // for the boundary of the prefix in hand
  std::vector<std::size_t> seen_in_;
  std::size_t visit_ = 0;
  std::vector<Extension> extensions_;
  std::vector<std::pair<int, int>> choices_;  // the choice before, and the site
};

/// Each site brings its pieces towards earlier sites, first those that finish an earlier site.
std::vector<int> pieces_in_order(const Skeleton& skeleton, const std::vector<int>& sites) {
  std::vector<int> position(sites.size());
  for (int i = 0; i < std::ssize(sites); ++i) position[sites[i]] = i;
  std::vector<int> finished_at = position;
  for (const int site : sites) {
    for (const int next : skeleton.sites[site].neighbours) {
      finished_at[site] = std::max(finished_at[site], position[next]);
    }
  }
  const auto rank = [&](int index) {
    const Skeleton::Piece& piece = skeleton.pieces[index];
    if (piece.first == kNone) return std::tuple(static_cast<int>(sites.size()), 0, index);
    if (piece.second == kNone) return std::tuple(position[piece.first], piece.is_node ? 0 : 2, index);
    const int early = position[piece.first] < position[piece.second] ? piece.first : piece.second;
    const int at = position[piece.other_site(early)];
    return std::tuple(at, finished_at[early] == at ? 1 : 3, index);
  };
  std::vector<int> order(skeleton.pieces.size());
  for (int i = 0; i < std::ssize(order); ++i) order[i] = i;
  std::sort(order.begin(), order.end(), [&](int a, int b) { return rank(a) < rank(b); });
  return order;
}

}  // namespace

std::vector<int> search_line(const Skeleton& skeleton, const CostModel& model, unsigned start, std::size_t beam_width,
                             std::uint64_t seed, const Control& control) {
  return pieces_in_order(skeleton, BeamSearch(skeleton, model, start, seed).sites_in_order(beam_width, control));
}

}  // namespace flowrel::frontier
