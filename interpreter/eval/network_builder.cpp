#include "interpreter/eval/network_builder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

/// A real topology has many leaves; past this many, they share one warning.
constexpr std::size_t kMostLoneNameWarnings = 3;

bool is_spelt_out(const ast::Node& name) {
  using enum ast::Kind;
  if (name.kind == kGroup) return false;
  const std::size_t first = name.kind == kIndexedName ? 1 : 0;
  return std::all_of(name.children.begin() + first, name.children.end(), [&](const ast::Node& part) {
    return name.kind == kString ? part.kind == kText || part.kind == kEscape : part.kind == kNumber;
  });
}

/// The attributes that a statement takes, and how to speak of it.
struct StatementForm {
  std::string_view subject;
  std::string_view attributes;
};

StatementForm form_of(ast::Kind kind) {
  if (kind == ast::Kind::kArc) return {"an arc", "capacity, cost, lead"};
  if (kind == ast::Kind::kSink) return {"a sink", "demand, label"};
  return {kind == ast::Kind::kNode ? "a node" : "a source", "capacity, cost, lead, label"};
}

}  // namespace

std::string NetworkBuilder::name(const ast::Node& written, const Scope& scope) {
  const auto computed = [&](const ast::Node& node, const char* what) {
    return evaluator_.argument(evaluator_.evaluate(node, scope), what, node.span).name();
  };
  if (written.kind == ast::Kind::kName) return std::string(written.text());
  if (written.kind != ast::Kind::kIndexedName) {
    std::string text = computed(written, "what is in the parentheses");
    if (text.empty()) evaluator_.fail(written.span, "a name cannot be empty");
    return text;
  }
  std::string text(written[0].text());
  for (std::size_t place = 1; place < written.size(); ++place) {
    text += place == 1 ? '[' : ',';
    text += computed(written[place], "a subscript");
  }
  return text + ']';
}

NodeId NetworkBuilder::mention(const ast::Node& written, const Scope& scope) {
  const NodeId node = network_.node(name(written, scope));
  if (node < std::ssize(lone_mentions_)) {
    lone_mentions_[node] = {};
  } else {
    lone_mentions_.push_back(is_spelt_out(written) ? written.span : Span());
  }
  return node;
}

NetworkBuilder::Attributes NetworkBuilder::attributes(const ast::Node& statement, const Scope& scope) {
  Attributes found;
  for (const ast::Node& attribute : statement.children) {
    if (attribute.kind != ast::Kind::kAttribute) continue;
    const std::string_view word = attribute[0].text();
    if (const StatementForm form = form_of(statement.kind); form.attributes.find(word) == std::string_view::npos) {
      evaluator_.fail(attribute[0].span, fmt::format("{} takes no {}", form.subject, word),
                      statement.kind == ast::Kind::kSink && word == "capacity"
                          ? "limit it on a line of its own: node NAME capacity ..."
                          : fmt::format("it takes {}", form.attributes));
    }
    const Argument given =
        evaluator_.argument(evaluator_.evaluate(attribute[1], scope), "the " + std::string(word), attribute[1].span);
    const auto set = [&](auto& slot, auto value) {
      if (slot) evaluator_.fail(attribute[0].span, fmt::format("the {} is given twice", word));
      slot = std::move(value);
    };
    if (word == "capacity") {
      set(found.capacity, given.distribution());
    } else if (word == "demand") {
      set(found.demand, given.capacity());
    } else if (word == "label") {
      set(found.label, given.name());
    } else {
      if (given.number().sign() < 0) {
        given.fail(fmt::format("the {} is negative: {}", word, brief_text(given.value())), "use 0 or more");
      }
      set(word == "cost" ? found.cost : found.lead, given.number());
    }
  }
  return found;
}

void NetworkBuilder::add(const ast::Node& statement, const Scope& scope) {
  return statement.kind == ast::Kind::kArc ? add_arc(statement, scope) : add_node(statement, scope);
}

void NetworkBuilder::add_arc(const ast::Node& statement, const Scope& scope) {
  const bool is_named = statement[1].kind != ast::Kind::kOperator;
  const std::size_t arrow = is_named ? 2 : 1;
  std::string title = is_named ? name(statement[0], scope) : "";
  const NodeId from = mention(statement[arrow - 1], scope);
  const NodeId to = mention(statement[arrow + 1], scope);
  const Attributes given = attributes(statement, scope);
  if (!given.capacity) {
    evaluator_.fail(statement.span, "the arc has no capacity",
                    "add one, as in: capacity 3, or capacity updown(3, 0.99)");
  }
  evaluator_.set_place(is_named ? statement[0].span : statement.span);
  network_.add_arc({std::move(title), from, to, *given.capacity,
                    statement[arrow].text() == "->" ? Direction::kDirected : Direction::kUndirected,
                    given.cost.value_or(0), given.lead.value_or(0)});
}

void NetworkBuilder::add_node(const ast::Node& statement, const Scope& scope) {
  const NodeId node = mention(statement[0], scope);
  const Attributes given = attributes(statement, scope);
  if (!given.capacity && (given.cost || given.lead)) {
    evaluator_.fail(statement.span, "a cost or a lead needs a capacity", "add one, as in: capacity 3");
  }
  evaluator_.set_place(statement[0].span);
  if (given.label) network_.set_label(node, *given.label);
  const Rational cost = given.cost.value_or(0);
  const Rational lead = given.lead.value_or(0);
  if (statement.kind == ast::Kind::kSink) {
    network_.add_sink(node, given.demand);
  } else if (statement.kind == ast::Kind::kNode) {
    if (given.capacity) network_.add_node_capacity(node, *given.capacity, cost, lead);
  } else if (given.capacity) {
    network_.add_source(node, *given.capacity, cost, lead);
  } else {
    network_.add_source(node);
  }
  // A node that is declared only to exist, or to carry a label, is meant as written.
  if (statement.kind != ast::Kind::kNode || !given.capacity) lone_mentions_[node] = {};
}

void NetworkBuilder::warn_of_lone_names(Span title) {
  std::vector<std::string> lone;
  std::vector<std::string> others;
  for (std::size_t node = 0; node < lone_mentions_.size(); ++node) {
    (lone_mentions_[node].source != nullptr ? lone : others).push_back(network_.nodes()[node].name);
  }
  const std::string meant = "if it is meant as a dead end, declare it with `node NAME`";
  for (std::size_t i = 0; i < std::min(lone.size(), kMostLoneNameWarnings); ++i) {
    const bool is_number = lone[i].find_first_not_of("0123456789") == std::string::npos;
    evaluator_.warn(
        lone_mentions_[*network_.find_node(lone[i])],
        fmt::format("the node '{}' occurs only once in this network, so it may be a typo", abbreviate(lone[i])),
        is_number ? meant : did_you_mean(lone[i], others, meant));
  }
  if (lone.size() <= kMostLoneNameWarnings) return;
  lone.erase(lone.begin(), lone.begin() + kMostLoneNameWarnings);
  evaluator_.warn(title, "more nodes occur only once in this network: " + name_list(lone), {});
}

Network NetworkBuilder::finish(Span title) {
  evaluator_.set_place(title);
  network_.check_complete();
  if (!title.in_library()) warn_of_lone_names(title);
  return std::move(network_);
}

}  // namespace flowrel
