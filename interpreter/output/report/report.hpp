#pragma once

// A study for a reader who is no specialist. Its record is read into Findings, those are put into words as a Document,
// and that is written as a page or as text.

#include <flowrel/control.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "interpreter/output/report/figure.hpp"

namespace flowrel::report {

struct Findings {
  /// A component or a risk.
  struct Weakness {
    Value key;
    std::string name;
    Figure improvement;
    Figure criticality;
  };
  struct Failure {
    std::vector<std::pair<std::string, Rational>> levels;
    std::vector<std::string> risks;
    std::string in_case;  // empty for the unchanged network
    std::optional<Rational> flow;
    Figure probability;
  };
  struct Customer {
    std::string name;
    Figure connected;
    Figure served;
    Figure shortfall;
  };
  struct Outages {
    Figure frequency;
    Figure duration;
  };

  const Network& network;
  std::optional<Rational> demand{};     // in all, or for traffic the factor; nothing if it varies
  std::optional<Rational> most_flow{};  // known only if the demand is never met
  Figure reliability{};
  Figure shortfall{};
  std::optional<Outages> outages{};
  std::vector<Weakness> ranking{};  // those that matter, the worst first
  std::vector<Failure> failures{};
  std::vector<Customer> customers{};  // the worst served first
  std::map<std::string, std::string> methods{};
  bool is_approximate = false;
  bool is_of_connection = false;  // no capacity limits, so the demand is met just if each sink is reached

  /// Cases with probabilities of their own are events, such as earthquakes, and no shares of a year.
  [[nodiscard]] bool is_over_time() const;
};

/// Fails at `study` if that is no study of this network.
Findings findings_of(const Network& network, const Argument& study, const Control& control);

/// What the author adds.
struct Wording {
  std::string title{};
  std::string unit{};
  std::vector<std::string> assumptions{};
};

struct Section {
  struct Row {
    std::vector<std::string> cells;  // the first is words, and the others are figures
    std::optional<double> bar{};     // from 0 to 1, beside the last cell
  };

  std::string heading;
  std::string introduction{};
  std::vector<std::string> columns{};
  std::vector<Row> rows{};
  std::string note{};
};

struct Document {
  std::string title{};
  std::string answer{};
  std::vector<std::string> details{};
  std::string precision{};
  std::string map{};  // SVG, or empty
  std::string map_caption{};
  std::vector<Section> sections{};
  std::vector<std::string> assumptions{};
  std::vector<std::string> warnings{};

  /// As a sentence, once.
  void add_warning(std::string message);
};

Document document_of(const Findings& findings, const Wording& wording);

/// The arguments `shade` and `legend` of `draw`, for the map.
struct Shading {
  Map shades{};
  std::string legend{};
};
Shading shading_of(const Findings& findings);

/// One page that needs no other file. All that a user wrote is escaped.
std::string html_of(const Document& document);
/// For a terminal: the findings, without the map, the assumptions and the warnings.
std::string text_of(const Document& document);

}  // namespace flowrel::report
