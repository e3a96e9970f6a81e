#pragma once

#include <string>

#include "stdlib/formats/network/build_network.hpp"
#include "stdlib/formats/readers/readers.hpp"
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
  TestFile(const std::string& name, const std::string& bytes, TableOptions options = {})
      : text_(decode_text(bytes, name)), source_(name, text_, test_control(), std::move(options)) {}

  Data data() { return read_data(source_, detect_format(source_)); }
  GraphData graph() { return read_graph(source_, detect_format(source_)); }
  Network network(const LoadOptions& options = {}) {
    return build_network(graph(), options, test_control(), warnings_);
  }
  [[nodiscard]] std::string warnings() const {
    std::string all;
    for (const std::string& warning : source_.warnings()) all += warning + '\n';
    for (const std::string& warning : warnings_) all += warning + '\n';
    return all;
  }

 private:
  std::string text_;
  Source source_;
  std::vector<std::string> warnings_;
};

inline LoadOptions between(const std::string& source, const std::string& sink, std::optional<bool> directed = true) {
  return {.sources = {{source}}, .sinks = {{sink}}, .directed = directed};
}

}  // namespace flowrel::formats
