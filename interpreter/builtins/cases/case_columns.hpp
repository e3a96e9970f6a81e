#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

/// What a field of a case's record, or a column of a table of cases, stands for.
struct CaseColumn {
  enum class Meaning {
    kTag,
    kProbability,
    kCapacity,
    kFails,
    kDemand,
    kRisks,
    kCase,     // in a long table, which case the row belongs to
    kSubject,  // and the component, customer or risk that it is about
  };

  std::string heading;
  Meaning meaning = Meaning::kTag;
  std::optional<std::size_t> place{};  // of what a wide column, such as `demand north`, is about
};

/// Finds what headings and names mean in one network. The call and the network must outlive it.
class CaseColumns {
 public:
  /// `columns` maps meanings to the headings that have them, and may be left out. A `*` stands for the same text in
  /// both.
  CaseColumns(const Call& call, const Network& network, const Argument& columns);

  /// The reference lives as long as this object.
  const CaseColumn& column(const std::string& heading);
  /// Throws InputError for an entry of `columns` that fitted none of the headings so far.
  void check_all_used() const;

  /// The place of the component, customer or risk that a column of that meaning takes. Fails if there is none.
  [[nodiscard]] std::size_t place_of(CaseColumn::Meaning meaning, const Argument& name) const;

 private:
  struct Renaming {
    std::string meaning;
    std::string heading;
    bool is_used = false;
  };

  [[nodiscard]] std::optional<std::size_t> find_place(CaseColumn::Meaning meaning, const Argument& name) const;
  [[nodiscard]] std::optional<CaseColumn> read_meaning(const std::string& heading, const std::string& text) const;
  CaseColumn read_heading(const std::string& heading);
  void warn_if_meant_otherwise(const std::string& heading);

  const Call& call_;
  const Network& network_;
  Argument columns_;
  std::vector<Renaming> renamings_;
  std::unordered_map<std::string, std::size_t> customers_;
  std::unordered_map<std::string, CaseColumn> known_;
  bool has_warned_ = false;
};

}  // namespace flowrel
