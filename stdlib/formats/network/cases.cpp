#include "stdlib/formats/network/cases.hpp"

#include <fmt/format.h>

#include "stdlib/formats/network/amounts.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/solver/model/stated_cases.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kCasesAttribute = "cases";
constexpr const char* kCaseHint = R"(write a case as {"probability": 0.01, "fails": {"main": 0.5}})";

/// The formats write a fraction or a truth value as text, so a record says that it is none.
Data tag_data(const Tag& tag) {
  if (const auto* text = std::get_if<std::string>(&tag)) return *text;
  if (const auto* truth = std::get_if<bool>(&tag)) return Record{{"truth", std::string(*truth ? "true" : "false")}};
  const Rational& number = std::get<Rational>(tag);
  return number.to_int64() ? number_data(number) : Record{{"number", number_data(number)}};
}

Rational stated_case_number(const Data& data) {
  if (const auto number = number_of(data)) return *number;
  throw InputError(fmt::format("{} is not a number", in_quotes(text_of(data))), kCaseHint);
}

Tag stated_tag(const Data& data) {
  if (const auto* text = data.as<std::string>()) return *text;
  if (const auto* truth = data.as<bool>()) return *truth;
  const auto* record = data.as<Record>();
  if (record == nullptr || record->size() != 1) return stated_case_number(data);
  if (record->front().name == "truth") return truth_of(record->front().data) == true;
  return stated_case_number(record->front().data);
}

/// All but the tags.
Record changes_data(const Network& network, const Case& in) {
  Record record;
  if (network.cases()->probabilities() == Cases::Probabilities::kGiven)
    record.push_back({"probability", number_data(in.probability)});
  const auto add = [&](const char* field, const auto& changes, const auto& name_of, const auto& data_of) {
    Record by_name;
    for (const auto& [place, change] : changes) by_name.push_back({name_of(place), data_of(change)});
    if (!by_name.empty()) record.push_back({field, std::move(by_name)});
  };
  const auto component = [&](std::size_t place) { return network.components()[place].name; };
  const auto amount = [&](Capacity level) { return level == kUnlimited ? unlimited_level() : level * network.unit(); };
  add("capacity", in.capacities, component, [&](const Distribution& capacity) -> Data {
    if (capacity.is_certain()) return capacity_data(amount(capacity.max()));
    Levels levels;
    for (const auto& [level, probability] : capacity) levels.push_back({amount(level), probability});
    return levels;
  });
  add("fails", in.fails, component, number_data);
  if (in.factor) record.push_back({"factor", number_data(*in.factor)});
  add(
      "demand", in.demands, [&](std::size_t place) { return customer_name(network, place); },
      [&](const Rational& demand) { return number_data(network.traffic() ? demand : demand * network.unit()); });
  add(
      "risks", in.risks, [&](std::size_t place) { return network.risks()[place].name; }, number_data);
  return record;
}

class CaseDataReader {
 public:
  explicit CaseDataReader(const Network& network) : network_(network) {
    for (std::size_t i = 0; i < customer_count(network); ++i) customers_.emplace(customer_name(network, i), i);
  }

  void read(const Record& record) {
    Case& into = cases.add();
    for (const auto& [field, data] : record) {
      if (field == "probability") {
        into.probability = stated_case_number(data);
      } else if (field == "factor") {
        if (network_.traffic()) into.factor = stated_case_number(data);
      } else if (data.as<Record>() == nullptr) {
        throw InputError(fmt::format("its {} is no map by name", in_quotes(field)), kCaseHint);
      } else {
        for (const Field& change : *data.as<Record>()) read_change(field, change, into);
      }
    }
  }

  StatedCases cases;

 private:
  // A node is no sink or component any more when the model chooses other terminals.
  void read_change(const std::string& field, const Field& change, Case& into) {
    if (field == "tags") return void(into.tags.emplace_back(change.name, stated_tag(change.data)));
    if (field != "capacity" && field != "fails" && field != "demand" && field != "risks")
      throw InputError(fmt::format("a case has no field {}", in_quotes(field)), kCaseHint);
    const auto customer = field == "demand" ? customers_.find(change.name) : customers_.end();
    const std::optional<std::size_t> place = customer != customers_.end() ? customer->second
                                             : field == "demand"          ? std::optional<std::size_t>()
                                             : field == "risks"           ? network_.find_risk(change.name)
                                                                          : network_.find_component(change.name);
    if (!place && field != "risks" && network_.find_node(change.name)) return;
    if (!place)
      throw InputError(
          fmt::format("its {} names {}, which the network does not have", in_quotes(field), in_quotes(change.name)));
    const auto* number = change.data.as<Number>();
    if (field != "capacity") {
      (field == "fails"    ? into.fails
       : field == "demand" ? into.demands
                           : into.risks)
          .emplace_back(*place, stated_case_number(change.data));
    } else if (number != nullptr && !number->is_infinite() && number->value.sign() >= 0) {
      cases.set_capacity(cases.size() - 1, *place, number->value);
    } else {
      cases.set_capacity(cases.size() - 1, *place, distribution_of(stated_levels(change.data, "capacity"), false));
    }
  }

  const Network& network_;
  std::unordered_map<std::string, std::size_t> customers_;
};

}  // namespace

void describe_cases(const Network& network, GraphData& graph) {
  if (!network.cases()) return;
  List cases;
  for (const Case& in : network.cases()->listed()) {
    Record record = changes_data(network, in);
    Record tags;
    for (const auto& [name, tag] : in.tags) tags.push_back({name, tag_data(tag)});
    if (!tags.empty()) record.push_back({"tags", std::move(tags)});
    cases.emplace_back(std::move(record));
  }
  graph.attributes.push_back({kCasesAttribute, std::move(cases)});
}

const List* stated_records(const GraphData& graph, const char* attribute, Data& parsed, const Control& control) {
  const Data* given = find_field(graph.attributes, attribute);
  if (const auto* text = given != nullptr ? given->as<std::string>() : nullptr;
      text != nullptr && trimmed(*text).starts_with("[{")) {
    Source source(fmt::format("{}, in its attribute '{}'", graph.file, attribute), *text, control);
    given = &(parsed = read_json(source));
  }
  // Another program's attribute of that name, such as a count, is none of ours.
  const List* records = given != nullptr ? given->as<List>() : nullptr;
  return records == nullptr || records->empty() || records->front().as<Record>() == nullptr ? nullptr : records;
}

void add_stated_cases(const GraphData& graph, Network& network, const Control& control) {
  Data parsed;
  const List* cases = stated_records(graph, kCasesAttribute, parsed, control);
  if (cases == nullptr) return;
  const auto has_probability = [](const Data& data) {
    return find_field(*data.as<Record>(), "probability") != nullptr;
  };
  CaseDataReader reader(network);
  PeriodicCheck checkpoint(control, 64);
  for (const Data& data : *cases) {
    checkpoint();
    at_place([&] { return fmt::format("{}: case {}", graph.file, &data - cases->data() + 1); },
             [&] {
               if (data.as<Record>() == nullptr) throw InputError("it is no record", kCaseHint);
               if (has_probability(data) != has_probability(cases->front()))
                 throw InputError("only some of the cases have a probability", "give one for all cases, or for none");
               reader.read(*data.as<Record>());
             });
  }
  const auto probabilities =
      has_probability(cases->front()) ? Cases::Probabilities::kGiven : Cases::Probabilities::kEqual;
  at_place([&] { return graph.file; }, [&] { network = std::move(reader.cases).put_on(network, probabilities); });
}

std::string sfn_cases(const Network& network, std::string (*quoted)(std::string_view)) {
  const auto add = [](std::string& entries, const std::string& key, const std::string& value) {
    entries += fmt::format("{}{}: {}", entries.empty() ? "" : ", ", key, value);
  };
  const std::function<std::string(const Data&)> spelt = [&](const Data& data) {
    std::string entries;
    if (const auto* record = data.as<Record>()) {
      for (const auto& [name, part] : *record) add(entries, quoted(name), spelt(part));
    } else if (const auto* levels = data.as<Levels>()) {
      for (const auto& [capacity, probability] : *levels)
        add(entries, capacity_text(capacity), probability.to_string());
    } else {
      return text_of(data);
    }
    return '{' + entries + '}';
  };
  std::string text;
  for (const Case& in : network.cases()->listed()) {
    std::string entries;
    for (const auto& [name, tag] : in.tags) {
      const auto* number = std::get_if<Rational>(&tag);
      const auto* truth = std::get_if<bool>(&tag);
      add(entries, quoted(name),
          number != nullptr  ? number->to_string()
          : truth != nullptr ? fmt::format("{}", *truth)
                             : quoted(std::get<std::string>(tag)));
    }
    for (const auto& [field, data] : changes_data(network, in))
      add(entries, quoted(field == "factor" ? "demand" : field), spelt(data));
    text += fmt::format("{}\n  {{{}}}", text.empty() ? "" : ",", entries);
  }
  return '[' + text + ']';
}

}  // namespace flowrel::formats
