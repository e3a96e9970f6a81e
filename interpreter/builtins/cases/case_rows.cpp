#include "interpreter/builtins/cases/case_rows.hpp"

#include <fmt/format.h>

#include "interpreter/builtins/files/file_values.hpp"
#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "stdlib/formats/network/doubts.hpp"

namespace flowrel {
namespace {

bool is_blank_cell(const Value& value) { return value.is_nothing() || (value.is_string() && value.string().empty()); }

const Value* cell_that_means(const CaseRows::Cells& cells, CaseColumn::Meaning meaning) {
  for (const auto& [column, value] : cells) {
    if (column->meaning == meaning && !column->place && !is_blank_cell(value)) return &value;
  }
  return nullptr;
}

/// A table may have a distribution as text, such as `{0: 0.1, 2: 0.9}`.
Value capacity_in_cell(const Value& cell) {
  const auto levels = cell.is_string() ? formats::levels_of(cell.string()) : std::nullopt;
  if (!levels) return cell;
  const Control control;
  PeriodicCheck checkpoint(control);
  return value_of_data(*levels, checkpoint);
}

bool has_change_of(const Changes<Rational>& changes, std::size_t place) {
  return std::any_of(changes.begin(), changes.end(), [place](const auto& change) { return change.first == place; });
}

}  // namespace

bool CaseRows::is_long(const Cells& first) {
  const auto has = [&](Meaning meaning) {
    return std::any_of(first.begin(), first.end(), [=](const auto& cell) { return cell.first->meaning == meaning; });
  };
  // A record may have tags of these names, but its changes are maps from names.
  const auto is_by_name = [](const auto& cell) {
    return cell.second.is_map() && (cell.first->meaning != Meaning::kCapacity || cell.second.map().empty() ||
                                    !cell.second.map().begin()->first.is_numeric());
  };
  return has(Meaning::kCase) && has(Meaning::kSubject) && std::none_of(first.begin(), first.end(), is_by_name) &&
         (has(Meaning::kCapacity) || has(Meaning::kFails) || has(Meaning::kDemand));
}

void CaseRows::add(const Cells& cells, const std::function<std::string()>& where) {
  if (rows_++ == 0) is_long_ = is_long(cells);
  const auto in_place = [&](const Error& error) {
    const Value* name = cell_that_means(cells, Meaning::kCase);
    const std::string row = where ? where() : is_long_ || name != nullptr ? fmt::format("row {}", rows_) : "";
    if (is_long_ && name == nullptr) return fmt::format("{}: {}", row, error.what());
    return fmt::format("case {}{}: {}", name != nullptr ? brief_text(*name) : std::to_string(rows_),
                       row.empty() ? "" : ", in " + row, error.what());
  };
  try {
    const std::size_t index = is_long_ ? case_of_long_row(cells) : cases_.size();
    const bool is_first_row = index == cases_.size();
    if (is_first_row) {
      cases_.add();
      has_probability_.push_back(false);
    }
    read_cells(cells, index, is_first_row);
    if (!is_long_ && has_probability_.back() != has_probability_.front()) {
      given_.fail(
          has_probability_.back() ? "it has a probability, but the first case has none" : "it has no probability",
          "give one for all cases, or for none to make them equally likely");
    }
  } catch (const InputError& error) {
    given_.fail(in_place(error), error.hint());
  } catch (const LimitError& error) {
    throw LimitError(error.limit(), in_place(error), error.hint());
  }
}

std::size_t CaseRows::case_of_long_row(const Cells& cells) {
  const Value* name = cell_that_means(cells, Meaning::kCase);
  if (name == nullptr) given_.fail("it does not say which case it belongs to", "fill in the column of the case");
  if (name->is_string() && case_by_name_.find(*name) == nullptr) {
    const auto [earlier, is_new] = name_by_outline_.try_emplace(formats::outline_of(name->string()), *name);
    if (!is_new) {
      given_.fail(fmt::format("its name looks like {}, but is spelt differently", brief_text(earlier->second)),
                  "spell them alike if they are one case, and otherwise rename one");
    }
  }
  case_by_name_.add(*name, cases_.size());
  return case_by_name_.at(*name).number().to_int64().value_or(0);
}

void CaseRows::read_cells(const Cells& cells, std::size_t index, bool is_first_row) {
  Case& into = cases_[index];
  const Value* subject = is_long_ ? cell_that_means(cells, Meaning::kSubject) : nullptr;
  for (const auto& [column, value] : cells) {
    if (is_blank_cell(value)) continue;
    const Meaning meaning = column->meaning;
    if (column->place) {
      read_change(meaning, *column->place, value, index);
    } else if (meaning == Meaning::kProbability) {
      const Rational probability = given_.part(value, "its probability").unsampled().probability();
      if (has_probability_[index] && probability != into.probability)
        given_.fail("an earlier row gave it another probability", "that column is the probability of the case");
      into.probability = probability;
      has_probability_[index] = true;
    } else if (meaning == Meaning::kTag || meaning == Meaning::kCase || meaning == Meaning::kSubject) {
      if (meaning != Meaning::kSubject || !is_long_) read_tag(column->heading, value, into, is_first_row);
    } else if (subject == nullptr) {
      read_changes(*column, value, index);
    } else {
      const bool is_risk = meaning == Meaning::kFails && subject->is_string() && network_.find_risk(subject->string());
      const Meaning own = is_risk ? Meaning::kRisks : meaning;
      const std::size_t place = place_of(own, *subject);
      if (own == Meaning::kCapacity ? cases_.sets_capacity(index, place)
                                    : has_change_of(own == Meaning::kFails    ? into.fails
                                                    : own == Meaning::kDemand ? into.demands
                                                                              : into.risks,
                                                    place)) {
        given_.fail(fmt::format("an earlier row gave {} already", name_of(own, place)), "keep one of the two");
      }
      read_change(own, place, value, index);
    }
  }
}

// In a long table, a column that varies within a case describes the row, and so is no tag of that case.
void CaseRows::read_tag(const std::string& name, const Value& value, Case& into, bool is_first_row) const {
  if (!value.is_number() && !value.is_string() && !value.is_boolean()) {
    given_.part(value, fmt::format("the tag '{}'", abbreviate(name)))
        .expected("a number, a string, true or false",
                  did_you_mean(name, {"probability", "capacity", "fails", "demand", "risks"},
                               "any field but probability, capacity, fails, demand and risks is a tag"));
  }
  Tag tag = value.is_number() ? Tag(value.number()) : value.is_string() ? Tag(value.string()) : Tag(value.truth());
  if (is_first_row) {
    into.tags.emplace_back(name, std::move(tag));
  } else {
    std::erase_if(into.tags, [&](const auto& old) { return old.first == name && old.second != tag; });
  }
}

void CaseRows::read_changes(const CaseColumn& column, const Value& value, std::size_t index) {
  if (value.is_map()) {
    for (const auto& [name, change] : value.map())
      read_change(column.meaning, place_of(column.meaning, name), change, index);
    return;
  }
  const Argument given = given_.part(value, fmt::format("its '{}'", column.heading));
  if (column.meaning != Meaning::kDemand) {
    given.expected("a map from names", fmt::format("in a table, name the column as in '{} main', or have the columns "
                                                   "'case' and 'component'",
                                                   column.meaning == Meaning::kRisks ? "risk" : column.heading));
  }
  if (network_.traffic()) {
    cases_[index].factor = read_amount(given.unsampled());
  } else if (network_.sinks().size() == 1) {
    read_change(Meaning::kDemand, 0, value, index);
  } else {
    given.expected("a map from sinks to amounts", "one number does not say what each sink should get");
  }
}

// Names for errors are put together only for a value that is not plainly right, since a year has millions.
void CaseRows::read_change(Meaning meaning, std::size_t place, const Value& value, std::size_t index) {
  const bool is_plain = value.is_number() && !value.is_estimate() && value.number().sign() >= 0;
  const auto named = [&] { return given_.part(value, name_of(meaning, place)).unsampled(); };
  Case& into = cases_[index];
  if (meaning == Meaning::kCapacity && is_plain) {
    cases_.set_capacity(index, place, value.number());
  } else if (meaning == Meaning::kCapacity) {
    cases_.set_capacity(index, place,
                        read_capacity(given_.part(capacity_in_cell(value), name_of(meaning, place)).unsampled()));
  } else if (meaning == Meaning::kDemand) {
    into.demands.emplace_back(place, is_plain ? value.number() : read_amount(named()));
  } else {
    (meaning == Meaning::kFails ? into.fails : into.risks)
        .emplace_back(place, is_plain && value.number() <= 1 ? value.number() : named().probability());
  }
}

std::size_t CaseRows::place_of(Meaning meaning, const Value& name) const {
  if (name.is_string() && (meaning == Meaning::kCapacity || meaning == Meaning::kFails)) {
    if (const auto found = network_.find_component(name.string())) return *found;
  }
  return columns_.place_of(meaning, given_.part(name, "a name"));
}

std::string CaseRows::name_of(Meaning meaning, std::size_t place) const {
  if (meaning == Meaning::kDemand) return fmt::format("the demand of '{}'", customer_name(network_, place));
  if (meaning == Meaning::kRisks) return fmt::format("the probability of '{}'", network_.risks()[place].name);
  const std::string& name = network_.components()[place].name;
  return meaning == Meaning::kFails ? fmt::format("`fails` of '{}'", name) : fmt::format("the capacity of '{}'", name);
}

Network CaseRows::network_with_cases() && {
  if (cases_.size() == 0) return network_;
  const auto odd = std::find(has_probability_.begin(), has_probability_.end(), !has_probability_.front());
  if (odd != has_probability_.end()) {
    const auto without = has_probability_.front() ? odd - has_probability_.begin() : 0;
    given_.fail(fmt::format("case {} has no probability", brief_text((case_by_name_.begin() + without)->first)),
                "give one for all cases, or for none to make them equally likely");
  }
  const auto probabilities = has_probability_.front() ? Cases::Probabilities::kGiven : Cases::Probabilities::kEqual;
  return given_.blamed([&] { return std::move(cases_).put_on(network_, probabilities); });
}

}  // namespace flowrel
