#include <fmt/core.h>

#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kNodeLinkHint =
    "load takes NetworkX's node-link JSON, or a list of edges with 'from' and 'to'; for other JSON, use read(...) and "
    "build the network in the model";

/// The records in a list, or in an object, whose keys then become the field `key_name`.
std::vector<Record> take_records(const Source& source, Data& container, const char* what, const char* key_name) {
  std::vector<Record> records;
  const auto take = [&](Data& item) {
    auto* record = item.as<Record>();
    if (record == nullptr) {
      source.fail(0, fmt::format("{} {} is {}, not an object", what, records.size() + 1, in_quotes(text_of(item))),
                  kNodeLinkHint);
    }
    records.push_back(std::move(*record));
  };
  if (auto* list = container.as<List>()) {
    for (Data& item : *list) take(item);
  } else if (auto* object = container.as<Record>()) {
    for (Field& field : *object) {
      take(field.data);
      if (find_field(records.back(), key_name) == nullptr) records.back().push_back({key_name, field.name});
    }
  } else {
    source.fail(0, fmt::format("expected a list of {}s", what), kNodeLinkHint);
  }
  return records;
}

Data* member(Data& document, std::string_view name) {
  if (auto* record = document.as<Record>()) {
    for (Field& field : *record) {
      if (field.name == name) return &field.data;
    }
  }
  return nullptr;
}

std::optional<bool> stated_direction(const Source& source, const Data* given, std::optional<bool> otherwise) {
  if (given == nullptr || given->as<Missing>() != nullptr) return otherwise;
  if (const auto truth = truth_of(*given)) return truth;
  source.fail(0, fmt::format("'directed' is {}", in_quotes(text_of(*given))), "write true or false");
}

/// Python writes a whole number as 1.0 once it has passed through a table.
std::string json_id(const Data& data) {
  const auto* number = data.as<Number>();
  return number != nullptr ? number->value.to_string() : text_of(data);
}

}  // namespace

GraphData read_node_link(Source& source) {
  Data document = read_json(source);
  GraphData graph = source.new_graph();
  Data* links = nullptr;
  for (const char* name : {"links", "edges", "arcs"}) {
    Data* found = member(document, name);
    if (found != nullptr && links != nullptr) source.fail(0, "the file has two lists of edges", "keep one of the two");
    if (found != nullptr) links = found;
  }
  if (links == nullptr && member(document, "nodes") != nullptr) {
    source.fail(0, "the file has 'nodes' but no 'links' or 'edges'", kNodeLinkHint);
  }
  const std::optional<bool> directed = stated_direction(source, member(document, "directed"), std::nullopt);
  if (Data* own = links != nullptr ? member(document, "graph") : nullptr; own != nullptr && own->as<Record>()) {
    graph.attributes = std::move(*own->as<Record>());
  }
  if (Data* nodes = member(document, "nodes")) {
    for (Record& fields : take_records(source, *nodes, "node", "id")) {
      source.pulse();
      // D3's files give no ids, and their links count the nodes from 0.
      const Data* id = find_field(fields, "id");
      NodeData& node = source.declare_node(graph, id != nullptr ? json_id(*id) : std::to_string(graph.nodes.size()), 0);
      node.attributes = std::move(fields);
    }
  }
  const bool declares_nodes = !graph.nodes.empty();
  for (Record& fields : take_records(source, links != nullptr ? *links : document, "edge", attribute::kName)) {
    source.pulse();
    const bool by_target = find_field(fields, "source") != nullptr && find_field(fields, "target") != nullptr;
    const auto end = [&](const char* name) {
      const Data* id = find_field(fields, name);
      if (id == nullptr) {
        source.fail(0, fmt::format("edge {} lacks 'source' and 'target', or 'from' and 'to'", graph.edges.size() + 1),
                    kNodeLinkHint);
      }
      return declares_nodes ? source.declared_node(graph, json_id(*id), 0) : graph.node(json_id(*id));
    };
    EdgeData edge{.from = end(by_target ? "source" : "from"),
                  .to = end(by_target ? "target" : "to"),
                  .directed = stated_direction(source, find_field(fields, "directed"), directed)};
    edge.attributes = std::move(fields);
    graph.add_edge(std::move(edge));
  }
  return graph;
}

}  // namespace flowrel::formats
