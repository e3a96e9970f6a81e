// TNTP's trips: metadata, then for each zone a line "Origin 1" and entries such as "2 : 100.0;".

#include <fmt/format.h>

#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {

bool is_tntp_trips(const Source& source) {
  for (std::string_view rest = source.text(); !rest.empty();) {
    const std::string line = lowercase(trimmed(take_line(rest)));
    if (line.starts_with("<total od flow>") || line.starts_with("origin")) return true;
    if (!line.empty() && line[0] != '<' && line[0] != '~') break;
  }
  return false;
}

Data read_tntp_trips(Source& source) {
  constexpr std::string_view kTotal = "<total od flow>";
  constexpr std::string_view kOrigin = "origin";
  List trips;
  Rational sum;
  std::optional<Rational> stated_sum;
  std::optional<std::size_t> origin;
  std::string_view rest = source.text();
  for (std::size_t line = 1; !rest.empty(); ++line) {
    const std::string lower = lowercase(take_line(rest));
    const std::string_view text = trimmed(std::string_view(lower).substr(0, lower.find('~')));
    if (text.starts_with(kTotal)) stated_sum = parse_number(trimmed(text.substr(kTotal.size())));
    if (text.starts_with('<')) continue;
    if (text.starts_with(kOrigin)) {
      origin = source.whole_word(trimmed(text.substr(kOrigin.size())), "an origin", line);
      continue;
    }
    const std::string spaced = replace_all(replace_all(text, ";", " "), ":", " : ");
    const std::vector<std::string_view> words = split_words(spaced);
    for (std::size_t i = 0; i < words.size(); i += 3) {
      source.checkpoint();
      const auto amount = i + 2 < words.size() && words[i + 1] == ":" ? parse_number(words[i + 2]) : std::nullopt;
      if (!origin || !amount)
        source.fail(line, "expected a line such as 'Origin 1', then entries such as '2 : 100.0;'");
      const std::size_t destination = source.whole_word(words[i], "a destination", line);
      if (amount->is_zero()) continue;
      sum += *amount;
      trips.emplace_back(
          Record{{"from", number_data(*origin)}, {"to", number_data(destination)}, {"demand", number_data(*amount)}});
    }
  }
  // Published totals are rounded.
  if (stated_sum && 1000 * (sum - *stated_sum).abs() > *stated_sum) {
    source.warn(0, fmt::format("the trips add up to {}, but <TOTAL OD FLOW> is {}; is the file cut short?",
                               sum.to_string(), stated_sum->to_string()));
  }
  return trips;
}

}  // namespace flowrel::formats
