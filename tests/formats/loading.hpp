#pragma once

#include <string>

#include "stdlib/formats/network/build_network.hpp"
#include "stdlib/formats/readers/opened_file.hpp"
#include "stdlib/formats/text/encoding.hpp"
#include "stdlib/formats/text/input_file.hpp"
#include "tests/formats/checks.hpp"

namespace flowrel::formats {

inline const Control& test_control() {
  static const Control control;
  return control;
}

inline std::string fixture(const std::string& name) {
  return read_text_file(FLOWREL_SOURCE_DIR "/tests/formats/fixtures/" + name);
}

/// A file's bytes, taken through the same steps as by `load` and `read`.
class TestFile {
 public:
  TestFile(std::string name, std::string bytes, ReadOptions options = {})
      : name_(std::move(name)), bytes_(std::move(bytes)), options_(std::move(options)) {}

  Data data() { return read(Purpose::kData, read_data); }
  GraphData graph() { return read(Purpose::kNetwork, read_graph); }
  Network network(LoadOptions options = {}) {
    options.columns = options_.columns;
    return build_network(graph(), options, test_control(), warnings_);
  }
  [[nodiscard]] std::string warnings() const {
    std::string all;
    for (const std::string& warning : warnings_) all += warning + '\n';
    return all;
  }

 private:
  template <class Result>
  Result read(Purpose purpose, Result (*reader)(Source&, Format)) {
    OpenedFile file(name_, bytes_, options_, purpose, test_control());
    Result result = reader(file.source(), file.format());
    warnings_ = file.source().warnings();
    return result;
  }

  std::string name_;
  std::string bytes_;
  ReadOptions options_;
  std::vector<std::string> warnings_;
};

inline LoadOptions between(const std::string& source, const std::string& sink, std::optional<bool> directed = true) {
  LoadOptions options{.sources = {{source}}, .sinks = {{sink}}};
  if (directed) options.directed = [same = *directed](const EdgeData& /*edge*/) { return same; };
  return options;
}

/// Each edge as from>to or from-to, or from?to where the file does not say.
inline std::string edges_of(const std::string& name, const std::string& text, ReadOptions options = {}) {
  const GraphData graph = TestFile(name, text, std::move(options)).graph();
  std::string all;
  for (const EdgeData& edge : graph.edges) {
    const char* arrow = !edge.directed ? "?" : *edge.directed ? ">" : "-";
    all += (all.empty() ? "" : " ") + graph.nodes[edge.from].id + arrow + graph.nodes[edge.to].id;
  }
  return all;
}

/// Each arc as from>to or from-to, with its largest capacity after a colon.
inline std::string arcs_of(const Network& network) {
  std::string all;
  for (const Component& arc : network.components()) {
    all += (all.empty() ? "" : " ") + network.nodes()[arc.from].name + (arc.is_undirected() ? "-" : ">") +
           network.nodes()[arc.to].name + ':' + level_text(arc.capacity.max());
  }
  return all;
}

/// The options, with every capacity 1.
inline LoadOptions with_unit_capacities(LoadOptions options) {
  options.capacity = [](const EdgeData& /*edge*/) { return Levels{{1, 1}}; };
  return options;
}

struct Case {
  const char* name;
  std::string text;
  const char* expected;
};

}  // namespace flowrel::formats
