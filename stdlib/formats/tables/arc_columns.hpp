#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "stdlib/formats/tables/table.hpp"

namespace flowrel::formats {

/// What the columns of an arc table mean, by their names in any case and their usual synonyms.
struct ArcColumns {
  using Column = std::optional<std::size_t>;
  struct LevelColumn {
    std::size_t column;
    Rational capacity;
  };
  /// Such as from_label: an attribute of the node at one end.
  struct NodeColumn {
    std::size_t column;
    bool is_of_from;
    const char* attribute;
  };

  /// The table's header must name the two ends. Throws InputError if two columns have one meaning.
  ArcColumns(Source& source, const Table& table);

  /// The columns that hold names.
  [[nodiscard]] std::set<std::size_t> text_columns() const;
  /// See `arc_table_meanings`.
  [[nodiscard]] std::pair<std::map<std::string, std::string>, std::vector<std::string>> described(
      const Row& header) const;

  std::size_t from = 0;
  std::size_t to = 0;
  Column name;
  bool name_is_certain = false;  // not a synonym, which might mean something else and so may repeat
  Column id;                     // names the arcs where `name` repeats
  Column directed;
  Column cost;
  Column lead;
  Column capacity;
  Column probability;
  std::vector<LevelColumn> levels;
  std::vector<NodeColumn> of_nodes;
};

/// In lower case, without spaces, signs or a unit in brackets: "Lead time (h)" is "leadtime".
std::string folded_heading(std::string_view heading);

/// Whether the row can be the header of an arc table, with the meanings that the options give to its columns.
bool names_both_ends(const Row& row, const ReadOptions& options = {});

}  // namespace flowrel::formats
