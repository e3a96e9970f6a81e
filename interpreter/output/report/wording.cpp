// The findings in words.

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/traffic.hpp>

#include "interpreter/eval/describe.hpp"
#include "interpreter/output/report/report.hpp"

namespace flowrel::report {
namespace {

constexpr std::size_t kMostRows = 10;
constexpr std::size_t kMostNamedTerminals = 3;

/// Such as "a, b and c".
std::string joined_words(const std::vector<std::string>& words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i)
    text += (i == 0 ? "" : i + 1 == words.size() ? " and " : ", ") + words[i];
  return text;
}

/// A user's name keeps its spelling, even at the start of a sentence.
std::string opening(std::string words) {
  if (words.starts_with("the ")) words[0] = 'T';
  return words;
}

class Writer {
 public:
  Writer(const Findings& findings, const Wording& wording)
      : findings_(findings), network_(findings.network), wording_(wording), is_over_time_(findings.is_over_time()) {}

  [[nodiscard]] Document document() const {
    Document document{.title = wording_.title.empty() ? default_title() : wording_.title,
                      .answer = answer(),
                      .details = details(),
                      .precision = precision(),
                      .map_caption = findings_.ranking.empty()
                                         ? ""
                                         : "The darker a part, the more is gained by keeping it from failing.",
                      .assumptions = assumptions()};
    if (!findings_.ranking.empty()) document.sections.push_back(ranking());
    if (!findings_.failures.empty() && !findings_.most_flow) document.sections.push_back(failures());
    if (!findings_.customers.empty()) document.sections.push_back(customers());
    return document;
  }

 private:
  [[nodiscard]] bool is_of_connection() const { return findings_.is_of_connection && wording_.unit.empty(); }

  [[nodiscard]] std::string terminals(const std::vector<NodeId>& nodes, const char* kind) const {
    if (nodes.size() > kMostNamedTerminals) return counted(nodes.size(), kind);
    const DisplayNames names(network_);
    std::vector<std::string> words(nodes.size());
    std::transform(nodes.begin(), nodes.end(), words.begin(), [&names](NodeId node) { return names.node(node); });
    return joined_words(words);
  }

  [[nodiscard]] std::string route() const {
    std::vector<NodeId> sinks;
    for (const Sink& sink : network_.sinks()) sinks.push_back(sink.node);
    return fmt::format("from {} to {}", terminals(network_.sources(), "source"), terminals(sinks, "customer"));
  }

  [[nodiscard]] std::string default_title() const {
    return network_.traffic() ? "Reliability of the network for its traffic" : "Reliability of supply " + route();
  }

  /// What the network is to do, after "can".
  [[nodiscard]] std::string task() const {
    const std::optional<Rational>& demand = findings_.demand;
    if (is_of_connection()) return "keep up a connection " + route();
    if (!network_.traffic())
      return fmt::format("deliver {} {}", demand ? given_amount_text(*demand, wording_.unit) : "the demand", route());
    return !demand || *demand == 1 ? "carry all its traffic"
                                   : fmt::format("carry {} times its traffic", given_amount_text(*demand, {}));
  }

  /// A probability as time in a year, where it is that.
  [[nodiscard]] std::string exposure(const Figure& probability) const {
    return is_over_time_ ? duration_text(probability.times(kHoursInYear)) : share_text(probability);
  }
  [[nodiscard]] std::string column(const char* over_time, const char* otherwise) const {
    return is_over_time_ ? over_time : otherwise;
  }

  [[nodiscard]] std::string answer() const {
    const Figure& reliability = findings_.reliability;
    if (method_of("reliability") == "none")
      return fmt::format("It was not found in time how often the network can {}.", task());
    if (reliability.is(1)) return fmt::format("The network can always {}.", task());
    if (reliability.is(0)) return fmt::format("The network can never {}.", task());
    const std::string share = reliability_text(reliability);
    if (!is_over_time_) {
      return fmt::format("The network can {} with a probability of {}. The probability that it falls short is {}.",
                         task(), share, exposure(reliability.complement()));
    }
    return fmt::format("The network can {} for {} of the time. It falls short for {} a year.", task(), share,
                       exposure(reliability.complement()));
  }

  [[nodiscard]] std::vector<std::string> details() const {
    std::vector<std::string> sentences;
    if (findings_.most_flow && !is_of_connection()) {
      sentences.push_back(fmt::format("With nothing failed, it delivers at most {}.",
                                      given_amount_text(*findings_.most_flow, wording_.unit)));
    }
    if (findings_.reliability.is(1)) {
      sentences.emplace_back(fallible_components() == 0 && network_.risks().empty() && !network_.cases()
                                 ? "Nothing in this model can fail, so this says only that the capacities suffice."
                                 : "No failure that the model allows would stop it.");
      return sentences;
    }
    if (const auto& outages = findings_.outages; outages && !findings_.reliability.is(0)) {
      const Figure yearly = outages->frequency.times(kHoursInYear);
      sentences.push_back(fmt::format("Outages happen {} times a year, and last {} on average.", quantity_text(yearly),
                                      duration_text(outages->duration)));
    }
    if (!findings_.shortfall.is_unbounded && !is_of_connection()) {
      const Rational asked = findings_.demand.value_or(0) * (network_.traffic() ? network_.traffic()->total() : 1);
      sentences.push_back(fmt::format(
          "On average{}, the shortfall is {}{}.", is_over_time_ ? " over the year" : "",
          quantity_text(findings_.shortfall, wording_.unit),
          asked.is_zero() ? "" : ", or " + share_text(findings_.shortfall.times(1 / asked)) + " of the demand"));
    }
    return sentences;
  }

  [[nodiscard]] std::string method_of(const std::string& part) const {
    const auto found = findings_.methods.find(part);
    return found == findings_.methods.end() ? "" : found->second;
  }

  [[nodiscard]] std::string parts_by(const std::string& method) const {
    std::vector<std::string> words;
    for (const auto& [part, name] : {std::pair{"reliability", "the reliability"},
                                     {"shortfall", "the shortfall"},
                                     {"outages", "the outages"},
                                     {"ranking", "what to fix first"},
                                     {"failures", "the likeliest failures"},
                                     {"service", "each customer's service"}}) {
      if (method_of(part) == method) words.emplace_back(name);
    }
    return joined_words(words);
  }

  [[nodiscard]] std::string precision() const {
    const std::string bounded = parts_by("bounds");
    const std::string sampled = parts_by("estimate");
    const std::string missing = parts_by("none");
    std::vector<std::string> sentences;
    if (bounded.empty() && sampled.empty()) {
      if (!parts_by("exact").empty())
        sentences.emplace_back("The figures were computed exactly, and are shown rounded.");
    } else if (const std::string exact = parts_by("exact"); !exact.empty()) {
      sentences.push_back(fmt::format("Computed exactly, and shown rounded: {}.", exact));
    }
    if (!bounded.empty())
      sentences.push_back(
          fmt::format("Known within guaranteed bounds, which are shown where they differ: {}.", bounded));
    if (!sampled.empty()) sentences.push_back(fmt::format("Estimated by sampling: {}.", sampled));
    if (Figure interval = findings_.reliability; std::exchange(interval.is_estimate, false))
      sentences.push_back(fmt::format("With 95% confidence, the reliability is {}.", reliability_text(interval)));
    if (!missing.empty())
      sentences.push_back(fmt::format("Not found in the time allowed, or not defined for this network: {}.", missing));
    if (findings_.is_approximate) sentences.emplace_back("Some of the model's own numbers are approximate.");
    std::string text;
    for (const std::string& sentence : sentences) text += (text.empty() ? "" : " ") + sentence;
    return text;
  }

  static std::string others(std::size_t count, const char* what) {
    return count > kMostRows ? fmt::format(" These are the first {} of {} {}.", kMostRows, count, what) : "";
  }

  /// Amounts mean nothing where only connection counts.
  [[nodiscard]] Section without_amounts(Section section, std::ptrdiff_t column) const {
    if (!is_of_connection()) return section;
    section.columns.erase(section.columns.begin() + column);
    for (Section::Row& row : section.rows) row.cells.erase(row.cells.begin() + column);
    return section;
  }

  [[nodiscard]] Section ranking() const {
    Section section{"What to fix first",
                    "What would be gained if one part never failed, and all else stayed as it is.",
                    {"Part", column("Time saved a year", "Probability gained"),
                     column("Share of outage time", "Share of failures")}};
    for (const Findings::Weakness& each : findings_.ranking) {
      if (section.rows.size() == kMostRows) break;
      section.rows.push_back({{opening(each.name), exposure(each.improvement), share_text(each.criticality)},
                              std::clamp(each.criticality.middle.to_double(), 0.0, 1.0)});
    }
    section.note = "The gains overlap, so they do not add up.";
    if (method_of("ranking") == "exact") section.note += others(findings_.ranking.size(), "parts that matter");
    return section;
  }

  [[nodiscard]] std::string failure_words(const Findings::Failure& failure) const {
    std::vector<std::string> clauses;
    std::vector<std::string> out;
    clauses.reserve(failure.risks.size());
    for (const std::string& risk : failure.risks) clauses.push_back(fmt::format("the risk {} strikes", risk));
    for (const auto& [name, level] : failure.levels) {
      if (level.is_zero()) out.push_back(name);
    }
    if (!out.empty()) clauses.push_back(joined_words(out) + (out.size() == 1 ? " is out" : " are out"));
    for (const auto& [name, level] : failure.levels) {
      if (!level.is_zero())
        clauses.push_back(fmt::format("{} is down to {} or less", name, given_amount_text(level, wording_.unit)));
    }
    const std::string words =
        clauses.empty() ? "Nothing fails, and the demand is too high" : opening(joined_words(clauses));
    return failure.in_case.empty() ? words : fmt::format("{}, in case {}", words, failure.in_case);
  }

  [[nodiscard]] Section failures() const {
    Section section{"The likeliest failures",
                    "Each of these is enough to miss the demand.",
                    {"What happens", "Still delivered", column("Time a year", "Probability")}};
    for (const Findings::Failure& each : findings_.failures) {
      section.rows.push_back({{failure_words(each), each.flow ? given_amount_text(*each.flow, wording_.unit) : "",
                               exposure(each.probability)}});
    }
    section.note = "Failures can coincide, so they do not add up to the whole.";
    return without_amounts(std::move(section), 1);
  }

  [[nodiscard]] Section customers() const {
    Section section{"Who is served worst",
                    "When there is not enough for all, it is shared as evenly as the network allows.",
                    {network_.traffic() ? "Traffic" : "Customer", "Served in full",
                     column("Time short a year", "Short"), column("Of that, cut off", "Cut off"), "Average shortfall"}};
    for (const Findings::Customer& each : findings_.customers) {
      if (section.rows.size() == kMostRows) break;
      section.rows.push_back({{each.name, reliability_text(each.served), exposure(each.served.complement()),
                               exposure(each.connected.complement()), quantity_text(each.shortfall, wording_.unit)}});
    }
    section.note = "Cut off means that no working route is left." +
                   others(findings_.customers.size(), network_.traffic() ? "lines of traffic" : "customers");
    return without_amounts(std::move(section), 4);
  }

  [[nodiscard]] std::size_t fallible_components() const {
    return std::count_if(network_.components().begin(), network_.components().end(),
                         [](const Component& each) { return !each.capacity.is_certain(); });
  }

  [[nodiscard]] std::vector<std::string> assumptions() const {
    std::vector<std::string> sentences = wording_.assumptions;
    const std::size_t risks = network_.risks().size();
    sentences.push_back(fmt::format("The network has {} and {} with a capacity, of which {} can fail by {}.",
                                    counted(network_.nodes().size(), "node"),
                                    counted(network_.components().size(), "part"), fallible_components(),
                                    fallible_components() == 1 ? "itself" : "themselves"));
    if (network_.cases()) {
      sentences.push_back(fmt::format("It is in one of {}, and the figures are averages over those.",
                                      counted(network_.cases()->all().size(), "case")));
    }
    sentences.push_back(fmt::format("{} fail independently of one another{}.",
                                    network_.cases() ? "Within a case, parts" : "Parts",
                                    risks == 0 ? "" : ", except through " + counted(risks, "shared risk")));
    sentences.emplace_back(network_.traffic() && network_.traffic()->routing == Routing::kShortest
                               ? "Traffic follows the shortest routes that are working."
                               : "Flow is rerouted at once and in the best way. Only the capacities limit it, and not "
                                 "pressure, voltage or delay.");
    if (is_over_time_) sentences.emplace_back("Probabilities are long-run shares of time, and a year has 8,760 hours.");
    if (findings_.outages)
      sentences.emplace_back("Repair times are in hours, and each repair restores a part in full.");
    return sentences;
  }

  const Findings& findings_;
  const Network& network_;
  const Wording& wording_;
  bool is_over_time_;
};

}  // namespace

void Document::add_warning(std::string message) {
  if (message.empty()) return;
  // A report is sent to others, so it names a file but not its folder.
  const std::string_view start = std::string_view(message).substr(0, message.find(':'));
  const std::size_t slash = start.rfind('/');
  const bool is_path = slash != std::string_view::npos && start.size() < message.size() &&
                       start.find('.', slash) != std::string_view::npos;
  message = opening(message.substr(is_path ? slash + 1 : 0)) + '.';
  if (std::find(warnings.begin(), warnings.end(), message) == warnings.end()) warnings.push_back(std::move(message));
}

Document document_of(const Findings& findings, const Wording& wording) { return Writer(findings, wording).document(); }

Shading shading_of(const Findings& findings) {
  Shading shading{.legend = fmt::format("% of {} avoided if it never failed",
                                        findings.is_over_time() ? "outage time" : "failures")};
  const bool is_exact = findings.methods.contains("ranking") && findings.methods.at("ranking") == "exact";
  if (!is_exact) shading.legend += " (approximate)";
  for (const Findings::Weakness& each : findings.ranking)
    shading.shades.add(each.key, (100 * each.criticality.middle).rounded(1, Rounding::kNearest));
  return shading;
}

}  // namespace flowrel::report
