#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "stdlib/formats/data/source.hpp"

namespace flowrel::formats {

struct EpanetLine {
  std::size_t number;
  std::string_view text;
  std::vector<std::string_view> words;  // at least one
};
/// By their names in lower case.
using EpanetSections = std::map<std::string, std::vector<EpanetLine>>;

struct LinkOperation {
  bool starts_closed = false;
  bool can_open = false;      // by a control, a rule or a pump's pattern
  bool is_held_open = false;  // so that a valve regulates nothing
};

/// What an EPANET file's statuses, patterns, controls and rules do to its links, as in EPANET 2.3.
class EpanetOperation {
 public:
  /// Refers to the text of the sections' lines.
  EpanetOperation(Source& source, EpanetSections& sections);

  /// `kind` is "pipe", "pump" or "valve", and `own_status` the one in the link's line, in lower case.
  [[nodiscard]] LinkOperation of_link(std::string_view kind, const EpanetLine& line, std::string_view own_status) const;

 private:
  void read_statuses(Source& source, EpanetSections& sections);
  void read_rules(const std::vector<EpanetLine>& lines);

  /// Each of these is Open, Closed or a number, by link and in the file's order.
  using Settings = std::unordered_map<std::string_view, std::vector<std::string_view>>;
  Settings statuses_;
  Settings switches_;  // of the controls and rules that are enabled
  Settings factors_;   // by pattern
};

}  // namespace flowrel::formats
