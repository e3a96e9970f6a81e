#pragma once

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// A record that a user wrote, with no keys but the known ones.
class Fields {
 public:
  /// `subject` is such as "an arc", and `shape` says how to write one.
  Fields(const Argument& record, std::string subject, const std::vector<std::string>& known, std::string shape);

  [[nodiscard]] bool has(const char* key) const { return record_.map().find(key) != nullptr; }
  /// Fails if the record has no such key.
  [[nodiscard]] Argument operator[](const char* key) const;

 private:
  Argument record_;
  std::string subject_;
  std::string shape_;
};

/// The risk of that name.
std::size_t read_risk(const Argument& name, const Network& network);
/// As `read_risk`, but nothing for what may still name a component.
std::optional<std::size_t> find_risk(const Argument& name, const Network& network);

/// Reads a record such as `arcs(g)` gives, for Network::add_arc. An end that is no node's name or label becomes a new
/// node of `network`. An arc without a name gets the first of a1, a2... past the last component that is still free.
Arc read_arc(const Argument& record, Network& network);

/// Warns if an edit changes whether a risk's share is rounded down.
void warn_if_shares_change(const Call& call, const Network& before, const Network& after);

}  // namespace flowrel
