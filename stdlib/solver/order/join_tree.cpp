#include "stdlib/solver/order/join_tree.hpp"

#include <queue>

namespace flowrel::frontier {

JoinTree::JoinTree(const Skeleton& skeleton, const CostModel& model) : skeleton_(&skeleton), model_(&model) {
  nodes_.reserve(2 * skeleton.pieces.size());
  for (const Skeleton::Piece& piece : skeleton.pieces) {
    Subtree& leaf = nodes_.emplace_back();
    for (const int site : {piece.second, piece.first}) {
      if (site == kNone || skeleton.sites[site].pieces.size() == 1) continue;
      leaf.boundary.push_back({site, 1});
      ++leaf.extent.width;
      leaf.extent.failing += skeleton.sites[site].fails ? 1 : 0;
    }
    leaf.extent.ends = piece.ends;
    leaf.extent.richness = piece.richness;
    leaf.states = std::exp(piece.richness);
  }
}

double JoinTree::join_seconds(const Subtree& a, const Subtree& b) const {
  int joint = a.extent.width + a.extent.failing;
  const auto* shared = a.boundary.data();
  const auto* const end = shared + a.boundary.size();
  for (const Touch& touch : b.boundary) {
    while (shared != end && shared->site < touch.site) ++shared;
    if (shared == end || shared->site != touch.site) joint += skeleton_->sites[touch.site].fails ? 2 : 1;
  }
  return model_->join_seconds(a.states, a.extent, b.states, b.extent, joint);
}

JoinTree::Subtree JoinTree::joined(int left, const Subtree& a, int right, const Subtree& b) const {
  Subtree result;
  result.left = left;
  result.right = right;
  for (std::size_t i = 0, j = 0; i < a.boundary.size() || j < b.boundary.size();) {
    const bool from_a = j == b.boundary.size() || (i < a.boundary.size() && a.boundary[i].site <= b.boundary[j].site);
    Touch touch = from_a ? a.boundary[i++] : b.boundary[j++];
    if (from_a && j < b.boundary.size() && b.boundary[j].site == touch.site) touch.pieces += b.boundary[j++].pieces;
    const Skeleton::Site& site = skeleton_->sites[touch.site];
    if (touch.pieces == std::ssize(site.pieces)) continue;
    result.boundary.push_back(touch);
    result.extent.failing += site.fails ? 1 : 0;
  }
  result.extent.width = static_cast<int>(result.boundary.size());
  result.extent.ends = a.extent.ends | b.extent.ends;
  result.extent.richness = a.extent.richness + b.extent.richness;
  result.states = model_->states(result.extent);
  result.seconds = join_seconds(a, b);
  return result;
}

int JoinTree::add_join(int left, int right) {
  nodes_.push_back(joined(left, nodes_[left], right, nodes_[right]));
  for (const int child : {left, right}) {
    if (nodes_[child].extent.width <= kWidestUseful) continue;
    nodes_[child].boundary.clear();
    nodes_[child].boundary.shrink_to_fit();
  }
  return static_cast<int>(nodes_.size() - 1);
}

JoinTree JoinTree::line(const Skeleton& skeleton, const CostModel& model, const std::vector<int>& pieces) {
  JoinTree tree(skeleton, model);
  int done = pieces.front();
  for (std::size_t i = 1; i < pieces.size(); ++i) done = tree.add_join(done, pieces[i]);
  return tree;
}

std::optional<JoinTree> JoinTree::by_elimination(const Skeleton& skeleton, const CostModel& model, std::uint64_t seed) {
  JoinTree tree(skeleton, model);
  std::vector<std::vector<int>> around;  // the unjoined subtrees at each site
  around.reserve(skeleton.sites.size());
  for (const Skeleton::Site& site : skeleton.sites) around.push_back(site.pieces);
  std::vector<bool> is_joined(2 * skeleton.pieces.size(), false);

  const auto span = [&](int site) {
    std::erase_if(around[site], [&](int node) { return is_joined[node]; });
    std::vector<int> sites;
    for (const int node : around[site]) {
      for (const Touch& touch : tree.nodes_[node].boundary) sites.push_back(touch.site);
    }
    std::sort(sites.begin(), sites.end());
    const auto count = std::unique(sites.begin(), sites.end()) - sites.begin();
    return static_cast<double>(count) + static_cast<double>(scramble(seed + scramble(site)) % 1024) / 700;
  };
  const auto join_all = [&](std::vector<int> nodes) {
    std::stable_sort(nodes.begin(), nodes.end(),
                     [&](int a, int b) { return tree.nodes_[a].states > tree.nodes_[b].states; });
    int done = nodes.front();
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      is_joined[done] = is_joined[nodes[i]] = true;
      done = tree.add_join(done, nodes[i]);
    }
    return done;
  };

  using Waiting = std::pair<double, int>;
  std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> waiting;
  for (int site = 0; site < std::ssize(around); ++site) waiting.emplace(span(site), site);
  while (!waiting.empty()) {
    const auto [known, site] = waiting.top();
    waiting.pop();
    const double now = span(site);
    if (around[site].size() < 2) continue;
    if (now > known) {
      waiting.emplace(now, site);
      continue;
    }
    const int node = join_all(around[site]);
    if (tree.nodes_[node].extent.width > kWidestUseful) return std::nullopt;
    for (const Touch& touch : tree.nodes_[node].boundary) {
      around[touch.site].push_back(node);
      if (around[touch.site].size() <= kWidestUseful) waiting.emplace(span(touch.site), touch.site);
    }
  }
  std::vector<int> roots;
  for (int node = 0; node < std::ssize(tree.nodes_); ++node) {
    if (!is_joined[node]) roots.push_back(node);
  }
  join_all(roots);
  return tree;
}

// ((kept, moved), other) becomes ((kept, other), moved). Only the inner join's boundary changes.
void JoinTree::try_rotation(int top, std::uint64_t dice, double heat, double floor_seconds) {
  Subtree& outer = nodes_[top];
  const bool left_is_inner =
      nodes_[outer.right].left == kNone || (nodes_[outer.left].left != kNone && (dice & 1U) != 0);
  const int inner = left_is_inner ? outer.left : outer.right;
  const int other = left_is_inner ? outer.right : outer.left;
  if (nodes_[inner].left == kNone) return;
  const int kept = (dice & 2U) != 0 ? nodes_[inner].left : nodes_[inner].right;
  const int moved = (dice & 2U) != 0 ? nodes_[inner].right : nodes_[inner].left;

  Subtree changed = joined(kept, nodes_[kept], other, nodes_[other]);
  if (changed.extent.width > kWidestUseful) return;
  const double outer_seconds = join_seconds(changed, nodes_[moved]);
  const double worse =
      (changed.seconds + outer_seconds + floor_seconds) / (nodes_[inner].seconds + outer.seconds + floor_seconds);
  const double chance = static_cast<double>(dice >> 11U) * 0x1p-53;
  if (worse > 1 && std::log(worse) > -heat * std::log(chance)) return;
  nodes_[inner] = std::move(changed);
  outer.left = inner;
  outer.right = moved;
  outer.seconds = outer_seconds;
}

void JoinTree::anneal(int rounds, double heat, std::uint64_t seed, const Control& control) {
  if (width() > kWidestUseful) return;
  Pulse pulse(control, 8192);
  std::uint64_t draws = scramble(seed);
  for (int round = 0; round < rounds; ++round) {
    // Joins far cheaper than the average may change freely, which makes room for the dear ones to improve.
    const double floor_seconds = seconds() / static_cast<double>(nodes_.size());
    const double heat_now = heat * std::max(0.0, 1 - 1.1 * round / rounds);
    for (auto top = std::ssize(skeleton_->pieces); top < std::ssize(nodes_); ++top) {
      pulse();
      try_rotation(static_cast<int>(top), scramble(++draws), heat_now, floor_seconds);
    }
  }
}

double JoinTree::seconds() const {
  double total = 0;
  for (const Subtree& node : nodes_) total += node.seconds;
  return total;
}

int JoinTree::width() const {
  int widest = 0;
  for (const Subtree& node : nodes_) widest = std::max(widest, node.extent.width);
  return widest;
}

Plan JoinTree::plan(bool keep_line) const {
  Plan plan{{}, width(), seconds()};
  const auto is_leaf = [&](int node) { return nodes_[node].left == kNone; };
  // The side with more states carries on, and the other is added to it.
  const auto sides = [&](int node) {
    const int left = nodes_[node].left;
    const int right = nodes_[node].right;
    const bool swap = is_leaf(left) != is_leaf(right) ? is_leaf(left) : nodes_[right].states > nodes_[left].states;
    return swap && !keep_line ? std::pair(right, left) : std::pair(left, right);
  };
  std::vector<int> parents_first{static_cast<int>(nodes_.size() - 1)};
  std::vector<int> order;
  while (!parents_first.empty()) {
    const int node = parents_first.back();
    parents_first.pop_back();
    order.push_back(node);
    if (is_leaf(node)) continue;
    const auto [main, added] = sides(node);
    parents_first.push_back(main);
    if (!is_leaf(added)) parents_first.push_back(added);
  }
  std::vector<int> step_of(nodes_.size(), kNone);
  for (auto node = order.rbegin(); node != order.rend(); ++node) {
    step_of[*node] = static_cast<int>(plan.steps.size());
    const auto [main, added] = is_leaf(*node) ? std::pair(kNone, *node) : sides(*node);
    plan.steps.push_back({main == kNone ? kNone : step_of[main], is_leaf(added) ? skeleton_->pieces[added].part : kNone,
                          is_leaf(added) ? kNone : step_of[added]});
  }
  return plan;
}

}  // namespace flowrel::frontier
