#include "stdlib/formats/study/study_model.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <flowrel/errors.hpp>

#include "stdlib/formats/network/arcs.hpp"
#include "stdlib/formats/network/failure_columns.hpp"
#include "stdlib/formats/network/headings.hpp"
#include "stdlib/formats/study/study_directions.hpp"
#include "stdlib/formats/study/study_terminals.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel::formats {
namespace {

/// The items between commas, on as many lines as they need.
std::string wrapped_items(std::string start, const std::vector<std::string>& items, std::string_view end) {
  constexpr std::size_t kWidth = 100;
  for (const std::string& item : items) {
    const std::size_t column = start.size() - (start.rfind('\n') + 1);
    if (&item != items.data()) start += column + item.size() > kWidth ? ",\n  " : ", ";
    start += item;
  }
  return start.append(end);
}

/// What a heading has in brackets, such as l/s.
std::string bracketed_unit(std::string_view written) {
  // Only the brackets are respelt, since a unit such as m³/h must stay as it is.
  const std::string heading = replace_all(replace_all(written, "\uFF08", "("), "\uFF09", ")");
  const std::size_t open = heading.find_first_of("([", 1);
  if (open == std::string::npos) return "";
  return std::string(trimmed(heading.substr(open + 1, heading.find_first_of(")]", open) - open - 1)));
}

/// Such as "day"; nothing if the heading names no unit of time.
std::optional<std::string_view> time_unit_of(const std::string& heading) {
  const std::vector<TimeUnit> units = Heading(heading).time_units();
  return units.empty() ? std::nullopt : std::optional(units.front().name);
}

std::string time_unit_in_words(const std::string& heading) {
  const auto unit = time_unit_of(heading);
  return unit ? fmt::format("in {}s", *unit) : "taken to be in hours";
}

/// Such as "'FOR (%)' is the share of the time that an arc is out, in percent."
std::string share_in_words(const std::string& heading, std::string_view state) {
  const std::vector<TimeUnit> units = Heading(heading).time_units();
  const bool is_percent = Heading(heading).is_percent();
  const std::string what =
      units.size() == 2 && !is_percent ? fmt::format("{}s a {}", units[0].name, units[1].name) : "share of the time";
  return fmt::format("{} is the {} that an arc {}{}.", in_quotes(heading), what, state,
                     is_percent ? ", in percent" : "");
}

class StudyWriter {
 public:
  StudyWriter(const StudyRequest& request, const Control& control)
      : request_(request), file_(request, control), edges_(file_.graph.edges) {}

  StudyModel write() {
    tell_names();
    if (file_.format != Format::kModel) {
      choose_capacities();
      choose_failures();
    }
    const StudyDirections directions = study_directions(request_, file_, heading_of("directed"));
    if (!directions.argument.empty()) overrides_.push_back("directed: " + directions.argument);
    if (!directions.reading.empty()) readings_.push_back(directions.reading);
    if (!directions.heading.empty()) std::erase(file_.spare_headings, directions.heading);
    choose_costs();
    if (request_.passed_on.contains("merge_opposite")) tell("Two opposite arcs that agree are one two-way arc.");
    const StudyTerminals terminals(request_, file_.graph, is_connection_);
    readings_.insert(readings_.end(), terminals.readings.begin(), terminals.readings.end());
    if (request_.traffic && directions.has_two_way_arcs) {
      request_.duplex ? tell("Each direction of a two-way arc has all of its capacity.")
                      : tell("The two directions of a two-way arc share its capacity.");
    }
    if (const auto unused = unused_headings(); !unused.empty())
      tell("{} {} not used.", listed(unused), unused.size() == 1 ? "is" : "are");
    return {readings_, load_statement(terminals) + study_statement(terminals) + output_statements(terminals)};
  }

 private:
  template <class... Parts>
  void tell(fmt::format_string<Parts...> sentence, Parts&&... parts) {
    readings_.push_back(fmt::format(sentence, std::forward<Parts>(parts)...));
  }

  /// The heading that has this meaning; empty if none has.
  [[nodiscard]] std::string heading_of(const char* meaning) const {
    if (file_.of_table.contains(meaning)) return file_.of_table.at(meaning);
    return file_.columns.contains(meaning) ? attribute_headed(file_.graph, file_.columns.at(meaning)) : "";
  }
  [[nodiscard]] std::string quoted(const char* meaning) const { return in_quotes(heading_of(meaning)); }
  [[nodiscard]] bool has(const char* meaning) const { return !heading_of(meaning).empty(); }

  void tell_names() {
    if (!has("from")) return;
    const std::vector<std::string> names = arc_names(file_.graph);
    const auto is_in_column = [this](const std::string& name, const EdgeData& edge) {
      const Data* cell = find_field(edge.attributes, heading_of("name"));
      return cell == nullptr || text_of(*cell) == name;
    };
    const bool is_named = has("name") && std::ranges::equal(names, edges_, is_in_column);
    tell("Each arc joins its {} and its {}{}.", quoted("from"), quoted("to"),
         is_named ? ", and is named by its " + quoted("name") : "");
    if (has("name") && !is_named)
      tell("{} does not name the arcs, since two of its cells are the same.", quoted("name"));
  }

  void choose_capacities() {
    const auto has_capacity = [](const EdgeData& edge) {
      return edge.levels || find_field(edge.attributes, attribute::kCapacity);
    };
    if (const auto same = request_.capacity ? parse_capacity(*request_.capacity) : std::nullopt) {
      capacity_ = capacity_text(*same);
      tell("Every arc has the capacity {}.", capacity_);
    } else if (has("levels")) {
      tell("The columns from {} on are the probabilities of an arc's capacities.", quoted("levels"));
    } else if (has("capacity")) {
      tell("{} is an arc's capacity.", quoted("capacity"));
    } else if (std::any_of(edges_.begin(), edges_.end(), has_capacity)) {
      tell("The capacities are the file's own.");
    } else {
      capacity_ = std::to_string(count_of_sinks(request_, file_.graph));  // enough for one unit to each
      is_connection_ = true;
      tell("No capacities are given, so the question is only whether there is a connection.");
    }
    if (capacity_.empty()) check_own_capacities();
    if (has("in_service")) tell("An arc whose {} is false or 0 carries nothing.", quoted("in_service"));
  }

  void check_own_capacities() {
    const auto is_zero = [](const EdgeData& edge) {
      const Data* given = find_field(edge.attributes, attribute::kCapacity);
      return !edge.levels && given != nullptr && number_of(*given) == Rational(0);
    };
    if (std::all_of(edges_.begin(), edges_.end(), is_zero)) {
      throw InputError(fmt::format("{}: every arc has the capacity 0", file_.graph.file),
                       "pass --capacity with another heading, or with one number for every arc");
    }
    if (const auto places = file_.places_of_capacities()) {
      own_capacity_ = fmt::format("round(e.capacity, {})", *places);
      tell("The capacities are rounded to {} decimal places.", *places);
    }
  }

  /// Only shortest routes depend on costs, so a column of prices or delivery dates must not stop a study.
  void choose_costs() {
    const auto routing = request_.passed_on.find("routing");
    const bool is_by_cost = routing != request_.passed_on.end() && routing->second == "shortest";
    for (const char* meaning : {attribute::kCost, attribute::kLead}) {
      if (!has(meaning) || !file_.of_table.contains(meaning)) continue;
      if (is_by_cost && meaning == std::string_view(attribute::kCost)) {
        tell("{} is an arc's length, for the shortest routes.", quoted(meaning));
      } else if (!file_.has_amounts(meaning)) {
        overrides_.push_back(fmt::format("{}: 0", meaning));
        file_.spare_headings.push_back(heading_of(meaning));
      }
    }
  }

  /// Whether the file gives some arc or node several levels, or has risks.
  [[nodiscard]] bool has_own_failures() const {
    const auto has_levels = [](const Record& attributes, const char* name) {
      const Data* given = find_field(attributes, name);
      return given != nullptr && levels_of(*given).value_or(Levels()).size() > 1;
    };
    const auto edge_fails = [&](const EdgeData& edge) {
      return capacity_.empty() &&
             (edge.levels ? edge.levels->size() > 1 : has_levels(edge.attributes, attribute::kCapacity));
    };
    const auto node_fails = [&](const NodeData& node) {
      return has_levels(node.attributes, attribute::kNodeLimit.capacity) ||
             has_levels(node.attributes, attribute::kSupply.capacity);
    };
    return std::any_of(edges_.begin(), edges_.end(), edge_fails) ||
           std::any_of(file_.graph.nodes.begin(), file_.graph.nodes.end(), node_fails) ||
           find_field(file_.graph.attributes, attribute::kRisks) != nullptr;
  }

  void choose_failures() {
    const bool is_told = AvailabilityColumns(file_.graph, file_.columns).says_how_edges_fail();
    if (request_.availability && parse_capacity(*request_.availability)) {
      if (is_told || has_own_failures())
        throw InputError(fmt::format("{} says already how its arcs fail", file_.graph.file),
                         "leave out --availability");
      return give_all_one_availability(*parse_capacity(*request_.availability));
    }
    if (!is_told && has_own_failures()) {
      if (has("probability"))
        tell("Each row is one level of an arc, and {} is its probability.", quoted("probability"));
      if (file_.of_table.empty()) tell("The probabilities of the capacities are the file's own.");
      return;
    }
    if (!is_told) find_columns_of_failures();
    const char* repair = has("mttr") ? "mttr" : "repair";
    if (has("availability")) readings_.push_back(share_in_words(heading_of("availability"), "works"));
    if (has("unavailability")) readings_.push_back(share_in_words(heading_of("unavailability"), "is out"));
    if (has("mttf"))
      tell("{} is the mean time that an arc works between failures, {}.", quoted("mttf"),
           time_unit_in_words(heading_of("mttf")));
    if (has("failures"))
      tell("{} is how often an arc fails each {}.", quoted("failures"),
           time_unit_of(heading_of("failures")).value_or("year"));
    if (has(repair))
      tell("{} is the mean time to repair it, {}.", quoted(repair), time_unit_in_words(heading_of(repair)));
  }

  void give_all_one_availability(const Rational& share) {
    if (share.sign() < 0 || share > 1) {
      throw InputError(fmt::format("--availability must be between 0 and 1, but it is {}", *request_.availability),
                       "a percentage is written with its sign: 99.9%");
    }
    capacity_ = capacity_.empty()
                    ? fmt::format("fn(e) = updown({}, {})", own_capacity_.value_or("e.capacity"), share.to_string())
                    : fmt::format("updown({}, {})", capacity_, share.to_string());
    tell("Every arc works {}% of the time.", (100 * share).to_string());
  }

  void find_columns_of_failures() {
    const FailureColumns found = find_failure_columns(file_.graph);
    constexpr const char* kOneForAll = "pass --availability with one figure for every arc, such as 99.9%";
    if (found.is_clear())
      return file_.columns.insert(found.readings[0].columns.begin(), found.readings[0].columns.end());
    if (found.headings.empty() || !found.is_named) {
      const std::vector<std::string> spare = unused_headings();
      throw InputError(
          fmt::format("{}: nothing says how the arcs fail", file_.graph.file),
          kOneForAll + (spare.empty()
                            ? ""
                            : fmt::format("; or say what {} means, with --column MEANING=HEADING for availability, "
                                          "unavailability, mttf and mttr, or failures and repair",
                                          listed(spare, 12, "or"))));
    }
    std::vector<std::string> headings;
    std::transform(found.headings.begin(), found.headings.end(), std::back_inserter(headings), in_quotes);
    const char* cause = found.readings.empty() ? "is not enough to tell how much of the time an arc is out"
                        : !found.readings[0].condition.empty() ? "could mean more than one thing"
                                                               : "say in more than one way how the arcs fail";
    throw InputError(fmt::format("{}: {} {}", file_.graph.file, listed(headings), cause),
                     found.readings.empty() ? fmt::format("{}, or {}", found.advice(), kOneForAll) : found.advice());
  }

  /// Each in quotes.
  [[nodiscard]] std::vector<std::string> unused_headings() const {
    std::vector<std::string> unused;
    for (const std::string& heading : file_.spare_headings) {
      const auto is_meant = [&](const auto& entry) { return heading_of(entry.first.c_str()) == heading; };
      if (std::none_of(file_.columns.begin(), file_.columns.end(), is_meant)) unused.push_back(in_quotes(heading));
    }
    return unused;
  }

  [[nodiscard]] std::string load_statement(const StudyTerminals& terminals) const {
    std::vector<std::string> arguments = {sfn_string(request_.path)};
    arguments.insert(arguments.end(), terminals.arguments.begin(), terminals.arguments.end());
    arguments.insert(arguments.end(), overrides_.begin(), overrides_.end());
    if (!capacity_.empty() || own_capacity_)
      arguments.push_back("capacity: " + (capacity_.empty() ? "fn(e) = " + *own_capacity_ : capacity_));
    if (!file_.columns.empty()) arguments.push_back("columns: " + columns_text(file_.columns));
    for (const auto& [name, value] : request_.passed_on) {
      const bool is_bare = name == "sheet" ? all_digits(value) : value == "true" || value == "false";
      arguments.push_back(fmt::format("{}: {}", name, is_bare ? value : sfn_string(value)));
    }
    return wrapped_items("let g = load(", arguments, ")\n");
  }

  /// One number, or a map by the arcs' names. Empty if the file has no times of repair, or if one is missing or 0.
  [[nodiscard]] std::string repair_times() const {
    if (!has("mttr") && !has("repair")) return "";
    const AvailabilityColumns columns(file_.graph, file_.columns);
    std::vector<Rational> times;
    times.reserve(edges_.size());
    for (const EdgeData& edge : edges_) times.push_back(columns.repair_hours(edge).value_or(0));
    if (std::count(times.begin(), times.end(), 0) > 0) return "";
    if (std::count(times.begin(), times.end(), times[0]) == std::ssize(times)) return times[0].to_string();
    // Merged arcs are not the file's edges one for one.
    if (request_.passed_on.contains("merge_opposite")) return "";
    const std::vector<std::string> names = arc_names(file_.graph);
    std::vector<std::string> entries;
    for (std::size_t i = 0; i < times.size(); ++i)
      entries.push_back(fmt::format("{}: {}", sfn_string(names[i].empty() ? fmt::format("a{}", i + 1) : names[i]),
                                    times[i].to_string()));
    return wrapped_items("{", entries, "}");
  }

  [[nodiscard]] std::string study_statement(const StudyTerminals& terminals) const {
    std::vector<std::string> arguments = {"g"};
    if (!terminals.demand.empty()) arguments.push_back(terminals.demand);
    if (request_.seconds) {
      const std::optional<Rational> seconds = typed_amount(*request_.seconds);
      if (!seconds || seconds->is_zero())
        throw InputError(
            fmt::format("--seconds must be a positive number, but it is {}", in_quotes(*request_.seconds)));
      arguments.push_back("seconds: " + seconds->to_string());
    }
    if (const std::string repair = repair_times(); !repair.empty()) arguments.push_back("repair: " + repair);
    return wrapped_items("let s = study(", arguments, ")\n");
  }

  /// Whether `read` gives coordinates for most of the nodes.
  [[nodiscard]] bool has_positions() const {
    const auto is_placed = [](const NodeData& node) {
      const auto has_number = [&node](const char* name) {
        const Data* given = find_field(node.attributes, name);
        return given != nullptr && given->as<Number>() != nullptr;
      };
      return (has_number("x") && has_number("y")) || (has_number("longitude") && has_number("latitude"));
    };
    return file_.format != Format::kJson && !request_.passed_on.contains("encoding") &&
           2 * std::count_if(file_.graph.nodes.begin(), file_.graph.nodes.end(), is_placed) >
               std::ssize(file_.graph.nodes);
  }

  [[nodiscard]] std::string output_statements(const StudyTerminals& terminals) const {
    std::vector<std::string> wording = {"study: s", "title: " + sfn_string(request_.title.value_or(terminals.title))};
    if (const std::string unit = bracketed_unit(heading_of("capacity")); !unit.empty())
      wording.push_back("unit: " + sfn_string(unit));
    std::string text = request_.gives_record ? "query \"study\": s\n"
                                             : wrapped_items("query \"findings\": report(g, ", wording, ")\n");
    if (request_.report) {
      if (has_positions()) wording.push_back(fmt::format("positions: read({})", sfn_string(request_.path)));
      std::vector<std::string> sentences;
      std::transform(readings_.begin(), readings_.end(), std::back_inserter(sentences), sfn_string);
      wording.push_back(fmt::format("assumptions: [\n    {}]", fmt::join(sentences, ",\n    ")));
      text += wrapped_items(fmt::format("report(g, {}, ", sfn_string(*request_.report)), wording, ")\n");
    }
    if (request_.save)
      text += fmt::format("save({}, {})\n", file_ending(*request_.save) == ".xlsx" ? "s" : "s.ranking",
                          sfn_string(*request_.save));
    return text;
  }

  const StudyRequest& request_;
  StudiedFile file_;
  const std::vector<EdgeData>& edges_;
  std::vector<std::string> readings_;
  std::string capacity_;                     // the argument of `load`, if it needs one
  std::optional<std::string> own_capacity_;  // in place of `e.capacity`
  std::vector<std::string> overrides_;       // its other arguments that differ from the file
  bool is_connection_ = false;
};

}  // namespace

StudyModel study_model(const StudyRequest& request, const Control& control) {
  return StudyWriter(request, control).write();
}

}  // namespace flowrel::formats
