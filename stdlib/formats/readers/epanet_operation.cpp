#include "stdlib/formats/readers/epanet_operation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <span>

#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

/// EPANET knows a keyword by its first letters.
bool is_keyword(std::string_view word, std::string_view start) { return lowercase(word).starts_with(start); }

/// A valve's setting is a pressure or a flow, and leaves it active even at 0. For other links it is a speed.
bool closes(std::string_view setting, std::string_view kind) {
  return is_keyword(setting, "closed") || (kind != "valve" && parse_number(setting) == Rational(0));
}

/// The range is one of numbers if both its ends start with one, and otherwise alphabetical.
bool is_in_id_range(std::string_view id, std::string_view first, std::string_view last) {
  const auto number = [](std::string_view text) {
    std::int64_t leading = 0;
    std::from_chars(text.data(), text.data() + text.size(), leading);
    return leading;
  };
  if (number(first) > 0 && number(last) > 0) return number(first) <= number(id) && number(id) <= number(last);
  return first <= id && id <= last;
}

/// The word after a keyword in a pump's line; empty if it has none.
std::string_view pump_parameter(const EpanetLine& pump, std::string_view keyword) {
  for (std::size_t i = 3; i + 1 < pump.words.size(); i += 2) {
    if (is_keyword(pump.words[i], keyword)) return pump.words[i + 1];
  }
  return "";
}

}  // namespace

EpanetOperation::EpanetOperation(Source& source, EpanetSections& sections) {
  read_statuses(source, sections);
  for (const EpanetLine& line : sections["patterns"]) {
    std::vector<std::string_view>& factors = factors_[line.words[0]];
    factors.insert(factors.end(), line.words.begin() + 1, line.words.end());
  }
  for (const EpanetLine& line : sections["controls"]) {
    if (line.words.size() > 2 && !is_keyword(line.words.back(), "disabled"))
      switches_[line.words[1]].push_back(line.words[2]);
  }
  read_rules(sections["rules"]);
}

void EpanetOperation::read_statuses(Source& source, EpanetSections& sections) {
  std::set<std::string_view> links;
  for (const char* section : {"pipes", "pumps", "valves"}) {
    for (const EpanetLine& line : sections[section]) links.insert(line.words[0]);
  }
  for (const auto& [number, text, words] : sections["status"]) {
    if (words.size() < 2 || words.size() > 3)
      source.fail(number, "expected a link, or a range of two, and its status or setting");
    if (words.size() == 3) {
      for (const std::string_view link : links) {
        source.checkpoint();
        if (is_in_id_range(link, words[0], words[1])) statuses_[link].push_back(words[2]);
      }
    } else if (links.contains(words[0])) {
      statuses_[words[0]].push_back(words[1]);
    } else {
      source.fail(number, fmt::format("no link has the id {}", in_quotes(words[0])),
                  "correct the id, or remove the line");
    }
  }
}

/// An action is such as "THEN PUMP 9 STATUS IS OPEN". A line DISABLED comes after the actions of its rule.
void EpanetOperation::read_rules(const std::vector<EpanetLine>& lines) {
  const auto starts_with = [](const char* keyword) {
    return [keyword](const EpanetLine& line) { return is_keyword(line.words[0], keyword); };
  };
  for (auto rule = lines.begin(); rule != lines.end();) {
    const auto end = std::find_if(std::next(rule), lines.end(), starts_with("rule"));
    const bool is_enabled = std::none_of(rule, end, starts_with("disabled"));
    for (auto action = std::find_if(rule, end, starts_with("then")); is_enabled && action != end; ++action) {
      const std::vector<std::string_view>& words = action->words;
      if (words.size() > 3 && !is_keyword(words.back(), "active")) switches_[words[2]].push_back(words.back());
    }
    rule = end;
  }
}

LinkOperation EpanetOperation::of_link(std::string_view kind, const EpanetLine& line,
                                       std::string_view own_status) const {
  const auto listed_for = [](const Settings& settings, std::string_view id) {
    const auto found = settings.find(id);
    return found == settings.end() ? std::span<const std::string_view>() : std::span(found->second);
  };
  const auto any_opens = [kind](std::span<const std::string_view> settings) {
    return std::any_of(settings.begin(), settings.end(), [kind](std::string_view each) { return !closes(each, kind); });
  };
  std::string_view status = kind == "pump" ? pump_parameter(line, "spee") : own_status;
  for (const std::string_view stated : listed_for(statuses_, line.words[0])) {
    if (kind != "pipe" || !parse_number(stated)) status = stated;
  }
  LinkOperation link{closes(status, kind), any_opens(listed_for(switches_, line.words[0])), is_keyword(status, "open")};
  // A pump's pattern sets its speed in every period, whatever its status.
  if (const auto speeds = listed_for(factors_, kind == "pump" ? pump_parameter(line, "patt") : ""); !speeds.empty()) {
    link.starts_closed = closes(speeds.front(), kind);
    link.can_open = link.can_open || any_opens(speeds);
  }
  return link;
}

}  // namespace flowrel::formats
