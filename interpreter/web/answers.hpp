#pragma once

// The page's workers get their answers as JSON, whose types are in src/protocol.ts.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <vector>

namespace flowrel {

/// It lasts until the next answer.
inline const char* answer_to_page(std::string json) {
  static std::string kept;
  return (kept = std::move(json)).c_str();
}

template <class Items, class ToJson>
std::string json_list(const Items& items, const ToJson& to_json) {
  std::vector<std::string> parts;
  parts.reserve(std::size(items));
  for (const auto& item : items) parts.push_back(to_json(item));
  return fmt::format("[{}]", fmt::join(parts, ","));
}

}  // namespace flowrel
