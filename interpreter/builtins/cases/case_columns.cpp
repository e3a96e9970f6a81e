#include "interpreter/builtins/cases/case_columns.hpp"

#include <fmt/format.h>

#include <flowrel/cases.hpp>

#include "interpreter/builtins/queries/edits.hpp"
#include "interpreter/eval/describe.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel {
namespace {

using Meaning = CaseColumn::Meaning;

const std::vector<std::pair<std::string, Meaning>> kWholeHeadings{{"probability", Meaning::kProbability},
                                                                  {"capacity", Meaning::kCapacity},
                                                                  {"fails", Meaning::kFails},
                                                                  {"demand", Meaning::kDemand},
                                                                  {"risks", Meaning::kRisks},
                                                                  {"case", Meaning::kCase},
                                                                  {"component", Meaning::kSubject},
                                                                  {"sink", Meaning::kSubject},
                                                                  {"traffic", Meaning::kSubject},
                                                                  {"risk", Meaning::kSubject}};
const std::vector<std::pair<std::string, Meaning>> kFirstWords{{"capacity", Meaning::kCapacity},
                                                               {"fails", Meaning::kFails},
                                                               {"demand", Meaning::kDemand},
                                                               {"risk", Meaning::kRisks}};

/// A heading such as `demand north` or `fails_main`, as its meaning and the name.
std::optional<std::pair<Meaning, std::string>> split_wide_heading(const std::string& heading) {
  for (const auto& [word, meaning] : kFirstWords) {
    if (heading.size() > word.size() + 1 && formats::lowercase(heading.substr(0, word.size())) == word &&
        std::string_view(" _.:").find(heading[word.size()]) != std::string_view::npos) {
      return std::pair(meaning, std::string(formats::trimmed(std::string_view(heading).substr(word.size() + 1))));
    }
  }
  return std::nullopt;
}

/// `meaning` with its `*` replaced by what that of `pattern` stands for in `heading`. Nothing if it does not fit.
std::optional<std::string> renamed_heading(const std::string& heading, std::string_view pattern, std::string meaning) {
  if (pattern == heading) return meaning;
  const std::size_t star = pattern.find('*');
  const std::size_t own_star = meaning.find('*');
  if (star == std::string::npos || own_star == std::string::npos || heading.size() < pattern.size() ||
      !heading.starts_with(pattern.substr(0, star)) || !heading.ends_with(pattern.substr(star + 1))) {
    return std::nullopt;
  }
  return meaning.replace(own_star, 1, heading.substr(star, heading.size() - pattern.size() + 1));
}

}  // namespace

CaseColumns::CaseColumns(const Call& call, const Network& network, const Argument& columns)
    : call_(call), network_(network), columns_(columns) {
  for (std::size_t i = 0; i < customer_count(network); ++i) customers_.emplace(customer_name(network, i), i);
  if (!columns.given()) return;
  for (const auto& [meaning, heading] : columns.map()) {
    renamings_.push_back(
        {columns.part(meaning, "a key of columns").string(), columns.part(heading, "a column's heading").name()});
  }
}

std::optional<std::size_t> CaseColumns::find_place(Meaning meaning, const Argument& name) const {
  if (meaning == Meaning::kRisks) return find_risk(name, network_);
  if (meaning != Meaning::kDemand) return name.find_component(network_);
  auto found = customers_.find(name.name());
  if (found == customers_.end() && !network_.traffic()) {
    if (const auto node = name.find_node(network_)) found = customers_.find(network_.nodes()[*node].name);
  }
  return found == customers_.end() ? std::nullopt : std::optional(found->second);
}

std::size_t CaseColumns::place_of(Meaning meaning, const Argument& name) const {
  if (meaning == Meaning::kRisks) return read_risk(name, network_);
  if (meaning != Meaning::kDemand) return name.component(network_);
  if (const auto found = find_place(meaning, name)) return *found;
  std::vector<std::string> known;
  for (std::size_t i = 0; i < customers_.size(); ++i) known.push_back(customer_name(network_, i));
  name.fail(fmt::format("the network has no {} '{}'", network_.traffic() ? "traffic" : "sink", abbreviate(name.name())),
            did_you_mean(name.name(), known, "it has " + name_list(known)));
}

std::optional<CaseColumn> CaseColumns::read_meaning(const std::string& heading, const std::string& text) const {
  for (const auto& [word, meaning] : kWholeHeadings) {
    if (formats::lowercase(text) == word) return CaseColumn{heading, meaning};
  }
  const auto wide = split_wide_heading(text);
  if (!wide) return std::nullopt;
  const auto place = find_place(wide->first, columns_.part(wide->second, "a name"));
  return place ? std::optional(CaseColumn{heading, wide->first, place}) : std::nullopt;
}

CaseColumn CaseColumns::read_heading(const std::string& heading) {
  for (Renaming& renaming : renamings_) {
    const std::optional<std::string> text = renamed_heading(heading, renaming.heading, renaming.meaning);
    if (!text) continue;
    if (const std::optional<CaseColumn> column = read_meaning(heading, *text)) {
      renaming.is_used = true;
      return *column;
    }
    if (renaming.heading == "*") continue;  // it fits the tags too
    if (const auto wide = split_wide_heading(*text))
      static_cast<void>(place_of(wide->first, columns_.part(wide->second, "a name")));
    columns_.fail(fmt::format("'{}' is no meaning of a column", abbreviate(*text)),
                  "the meanings are probability, case, component, sink, traffic, risk, capacity, fails and demand, "
                  "and the last four with a name, as in \"demand north\"");
  }
  if (const std::optional<CaseColumn> column = read_meaning(heading, heading)) return *column;
  warn_if_meant_otherwise(heading);
  return {heading};
}

void CaseColumns::warn_if_meant_otherwise(const std::string& heading) {
  const bool is_name = network_.find_component(heading) || customers_.contains(heading) || network_.find_risk(heading);
  const auto wide = split_wide_heading(heading);
  if ((!is_name && !wide) || std::exchange(has_warned_, true)) return;
  const std::string start = fmt::format("'{}' is only a tag of the cases, and changes nothing", abbreviate(heading));
  if (is_name) {
    call_.warn(start, R"(say what such columns hold, as in load_cases(g, table, columns: {"fails *": "*"}))");
  } else {
    const char* kind = wide->first == Meaning::kRisks    ? "risk"
                       : wide->first == Meaning::kDemand ? "sink or traffic"
                                                         : "component";
    call_.warn(start, fmt::format("the network has no {} '{}'", kind, abbreviate(wide->second)));
  }
}

const CaseColumn& CaseColumns::column(const std::string& heading) {
  const auto found = known_.find(heading);
  return found != known_.end() ? found->second : known_.emplace(heading, read_heading(heading)).first->second;
}

void CaseColumns::check_all_used() const {
  for (const Renaming& renaming : renamings_) {
    if (renaming.is_used) continue;
    std::vector<std::string> headings;
    headings.reserve(known_.size());
    for (const auto& [heading, column] : known_) headings.push_back(heading);
    std::sort(headings.begin(), headings.end());
    columns_.fail(fmt::format("the table has no column '{}' for \"{}\"", abbreviate(renaming.heading),
                              abbreviate(renaming.meaning)),
                  did_you_mean(renaming.heading, headings, "its columns are " + name_list(headings)));
  }
}

}  // namespace flowrel
