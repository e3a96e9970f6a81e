#pragma once

#include <flowrel/control.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/formats/data/graph_data.hpp"

namespace flowrel::formats {

/// What a caller can settle where a table leaves it open.
struct TableOptions {
  std::optional<char> decimal_mark{};
  std::optional<bool> has_header{};
  std::vector<std::string> text_columns{};  // of plain data; never read as numbers
};

/// The decoded text of a file being read, and the way to report on it.
class Source {
 public:
  /// `text` and `control` must outlive this object.
  Source(std::string name, std::string_view text, const Control& control, TableOptions options = {})
      : name_(std::move(name)), text_(text), options_(std::move(options)), control_(&control), pulse_(control, 64) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] const TableOptions& options() const { return options_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// Call it once an item, so that Ctrl-C and the limits are noticed.
  void pulse() { pulse_(); }
  [[nodiscard]] GraphData new_graph() const;
  /// For a piece of the file that is in another format.
  [[nodiscard]] Source part(std::string_view text) const { return {name_, text, *control_}; }

  /// Throws InputError. Line 0 stands for the whole file.
  [[noreturn]] void fail(std::size_t line, std::string_view cause, std::string hint = {}) const;
  void warn(std::size_t line, std::string_view text);
  /// Throws LimitError past kMaxDataDepth.
  void check_depth(int depth, std::size_t line) const;

  /// For formats that declare their nodes: a second declaration is an error, and so is an edge to none.
  NodeData& declare_node(GraphData& graph, const std::string& id, std::size_t line) const;
  [[nodiscard]] std::size_t declared_node(const GraphData& graph, const std::string& id, std::size_t line) const;

 private:
  std::string name_;
  std::string_view text_;
  TableOptions options_;
  const Control* control_;
  Pulse pulse_;
  std::vector<std::string> warnings_;
};

}  // namespace flowrel::formats
