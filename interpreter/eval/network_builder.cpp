#include "interpreter/eval/network_builder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/traffic_values.hpp"

namespace flowrel {
namespace {

/// More warnings than this would bury the results, and the rest show once these are mended.
constexpr std::size_t kMostNameWarnings = 3;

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
  if (kind == ast::Kind::kArc) return {"an arc", "capacity, cost, lead, duplex"};
  if (kind == ast::Kind::kTraffic) return {"traffic", "demand, paths"};
  if (kind == ast::Kind::kSink) return {"a sink", "demand, label"};
  if (kind == ast::Kind::kNode) return {"a node", "capacity, cost, lead, label, zone"};
  return {"a source", "capacity, cost, lead, label"};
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
  if (node == std::ssize(uses_)) {
    uses_.push_back(NameUse::kOnce);
    first_mentions_.push_back(written.span);
  } else if (uses_[node] == NameUse::kOnce) {
    uses_[node] = NameUse::kRepeated;
  }
  if (!is_spelt_out(written)) uses_[node] = NameUse::kMeant;
  return node;
}

Argument NetworkBuilder::attribute_value(const ast::Node& attribute, const Scope& scope) {
  const std::string_view word = attribute[0].text();
  const Value value = evaluator_.evaluate(attribute[1], scope);
  is_approximate_ = is_approximate_ || value.is_approximate();
  return evaluator_.argument(value, word == "leaves" ? "the share" : "the " + std::string(word), attribute[1].span);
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
    if (attribute.size() == 1) {
      (word == "duplex" ? found.is_duplex : found.is_zone) = true;
      continue;
    }
    const Argument given = attribute_value(attribute, scope);
    const auto set = [&](auto& slot, auto value) {
      if (slot) evaluator_.fail(attribute[0].span, fmt::format("the {} is given twice", word));
      slot = std::move(value);
    };
    if (word == "capacity") {
      set(found.capacity, read_capacity(given));
    } else if (word == "paths") {
      set(found.paths, given);
    } else if (statement.kind == ast::Kind::kTraffic) {
      set(found.amount, read_traffic_amount(given));
    } else if (word == "demand") {
      set(found.demand, read_amount(given));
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
  if (statement.kind == ast::Kind::kRisk) return add_risk(statement, scope);
  if (statement.kind == ast::Kind::kTraffic) return add_traffic(statement, scope);
  if (statement.kind == ast::Kind::kRouting) return set_routing(statement, scope);
  if (statement.kind == ast::Kind::kStore) return add_store(statement, scope);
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
  network_.add_arc({std::move(title), from, to, admit(network_, *given.capacity),
                    statement[arrow].text() == "->" ? Direction::kDirected : Direction::kUndirected,
                    given.cost.value_or(0), given.lead.value_or(0), given.is_duplex});
}

void NetworkBuilder::add_node(const ast::Node& statement, const Scope& scope) {
  const NodeId node = mention(statement[0], scope);
  const Attributes given = attributes(statement, scope);
  if (!given.capacity && (given.cost || given.lead)) {
    evaluator_.fail(statement.span, "a cost or a lead needs a capacity", "add one, as in: capacity 3");
  }
  evaluator_.set_place(statement[0].span);
  if (given.is_zone) traffic_.zones.push_back(node);
  if (given.label) network_.set_label(node, *given.label);
  const Rational cost = given.cost.value_or(0);
  const Rational lead = given.lead.value_or(0);
  if (statement.kind == ast::Kind::kSink) {
    network_.add_sink(node, given.demand ? std::optional(admit(network_, *given.demand)) : std::nullopt);
  } else if (statement.kind == ast::Kind::kNode) {
    if (given.capacity) network_.add_node_capacity(node, admit(network_, *given.capacity), cost, lead);
  } else if (given.capacity) {
    network_.add_source(node, admit(network_, *given.capacity), cost, lead);
  } else {
    network_.add_source(node);
  }
  // A node that is declared only to exist, or to carry a label, is meant as written.
  if (statement.kind != ast::Kind::kNode || !given.capacity) uses_[node] = NameUse::kMeant;
}

void NetworkBuilder::add_hits(const ast::Node& hits, const Scope& scope, PendingRisk& pending) {
  for (const ast::Node& written : hits.children) {
    const Value value = written.kind == ast::Kind::kGroup ? evaluator_.evaluate(written, scope) : name(written, scope);
    const Argument given = evaluator_.argument(value, "what the risk hits", written.span);
    for (const Argument& hit : value.is_list() ? given.items() : std::vector{given}) pending.hits.push_back(hit);
  }
}

void NetworkBuilder::add_risk(const ast::Node& statement, const Scope& scope) {
  PendingRisk pending{{name(statement[0], scope), 0}, statement[0].span};
  std::vector<std::string_view> said;
  const auto was_said = [&](std::string_view word) { return std::find(said.begin(), said.end(), word) != said.end(); };
  for (std::size_t place = 1; place < statement.size(); ++place) {
    const ast::Node& part = statement[place];
    const std::string_view word = part.kind == ast::Kind::kHits ? "hits" : part[0].text();
    if (was_said(word)) evaluator_.fail(part.span, fmt::format("`{}` is given twice", word));
    said.push_back(word);
    if (part.kind == ast::Kind::kHits) {
      add_hits(part, scope, pending);
    } else if (word == "probability") {
      pending.risk.probability = attribute_value(part, scope).unsampled().probability();
    } else {
      pending.risk.leaves = attribute_value(part, scope).unsampled().share();
    }
  }
  if (!was_said("probability")) {
    evaluator_.fail(statement.span, "the risk has no probability", "add one, as in: probability 0.01");
  }
  if (!was_said("hits")) {
    evaluator_.fail(statement.span, "the risk does not say what it hits", "name components, as in: hits north, south");
  }
  risks_.push_back(std::move(pending));
}

void NetworkBuilder::warn_of_doubtful_names() {
  std::vector<std::string_view> names;
  names.reserve(uses_.size());
  for (const Node& node : network_.nodes()) names.emplace_back(node.name);
  for (const DoubtfulName& doubt : doubtful_names(names, uses_, kMostNameWarnings)) {
    evaluator_.warn(first_mentions_[doubt.name], doubt.reason,
                    fmt::format("did you mean '{}'? If not, declare it with `node NAME`", names[doubt.like]));
  }
}

Value NetworkBuilder::finish(Span title) {
  for (PendingRisk& pending : risks_) {
    for (const Argument& hit : pending.hits) pending.risk.hits.push_back(hit.component(network_));
    evaluator_.set_place(pending.place);
    network_.add_risk(std::move(pending.risk));
  }
  finish_traffic(title);
  finish_stores();
  evaluator_.set_place(title);
  settle_unit(network_);
  if (!network_.traffic()) network_.check_terminals();
  if (!title.in_library()) warn_of_doubtful_names();
  const Value built = std::move(network_);
  return is_approximate_ ? built.as_approximate() : built;
}

}  // namespace flowrel
