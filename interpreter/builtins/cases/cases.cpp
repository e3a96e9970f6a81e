// Cases into a network and out of it.

#include "interpreter/builtins/cases/cases.hpp"

#include <fmt/format.h>

#include <set>

#include "interpreter/builtins/cases/case_rows.hpp"
#include "interpreter/builtins/files/file_values.hpp"
#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "stdlib/formats/readers/opened_file.hpp"
#include "stdlib/formats/tables/cell_reader.hpp"
#include "stdlib/formats/tables/tables.hpp"
#include "stdlib/formats/text/input_file.hpp"

namespace flowrel {
namespace {

void read_listed_cases(const Call& call, const Argument& given, const List& list, CaseColumns& columns,
                       CaseRows& rows) {
  PeriodicCheck checkpoint(call.control(), 64);
  CaseRows::Cells cells;
  std::size_t number = 0;
  list.for_each([&](const Value& row) {
    checkpoint();
    ++number;
    if (!row.is_map()) {
      given.part(row, fmt::format("case {}", number))
          .expected("a record", R"(such as {"probability": 0.01, "fails": {"main": 0.5}})");
    }
    // Rows mostly have the same fields in the same order, which saves looking them up.
    cells.resize(row.map().size());
    auto cell = cells.begin();
    for (const auto& [key, value] : row.map()) {
      if (cell->first == nullptr || !key.is_string() || cell->first->heading != key.string())
        cell->first = &columns.column(given.part(key, fmt::format("a field's name in case {}", number)).name());
      cell++->second = value;
    }
    rows.add(cells, nullptr);
  });
}

bool describes_only(CaseColumn::Meaning meaning) {
  using enum CaseColumn::Meaning;
  return meaning == kTag || meaning == kCase || meaning == kSubject || meaning == kProbability;
}

void read_cases_of_file(const Call& call, const Argument& given, const formats::ReadOptions& options,
                        CaseColumns& columns, CaseRows& rows) {
  const std::string path = call.input_path(given.string());
  formats::OpenedFile file = given.blamed([&] {
    return formats::OpenedFile(path, formats::read_file_bytes(path), options, formats::Purpose::kData, call.control());
  });
  formats::Source& source = file.source();
  PeriodicCheck checkpoint(call.control());
  if (file.format() != formats::Format::kTable) {
    const Value data = value_of_data(formats::read_data(source, file.format()), checkpoint);
    if (!data.is_list()) given.fail(fmt::format("{} holds no table or list of cases", path));
    return read_listed_cases(call, given, data.list(), columns, rows);
  }
  const formats::Table table = formats::plain_table(source);
  if (table.rows.empty()) given.fail(fmt::format("{} has no rows below its header", path), "give at least one case");
  CaseRows::Cells cells;
  std::set<std::size_t> columns_of_names;
  for (const std::string& heading : table.header.cells) {
    const CaseColumn& column = columns.column(heading);
    if (column.meaning == CaseColumn::Meaning::kSubject) columns_of_names.insert(cells.size());
    cells.emplace_back(&column, Value());
  }
  columns.check_all_used();
  const formats::CellReader reader(source, table, std::move(columns_of_names));
  for (const formats::Row& row : table.rows) {
    // It would pass for one more case, and change the weight of all.
    if (row.width == 1 && cells.size() > 1) {
      given.fail(fmt::format("row {} of {} has one cell, but the header has {}", row.number, path, cells.size()),
                 "remove it if it is a note");
    }
    for (std::size_t i = 0; i < cells.size(); ++i)
      cells[i].second = row.cell(i).empty() ? Value() : value_of_data(reader.read(row, i), checkpoint);
    rows.add(cells, [&] { return fmt::format("row {} of {}", row.number, path); });
  }
  for (const std::string& warning : source.warnings()) call.warn(warning);
  if (std::ranges::all_of(cells, [](const auto& cell) { return describes_only(cell.first->meaning); })) {
    call.warn(fmt::format("no column of {} changes anything, so every case is the unchanged network", path),
              "name a column as in 'demand north' or 'fails main', or say what it means with load_cases and `columns`");
  }
}

/// `given` is a list of records or the path of a table.
Network with_cases_read(const Call& call, const Network& network, const Argument& given, const Argument& meanings,
                        const formats::ReadOptions& options) {
  if (!given.value().is_list() && !given.value().is_string()) given.expected("a list of cases, or the path of a table");
  CaseColumns columns(call, network, meanings);
  CaseRows rows(given, columns, network);
  if (given.value().is_list()) {
    read_listed_cases(call, given, given.list(), columns, rows);
  } else {
    read_cases_of_file(call, given, options, columns, rows);
  }
  columns.check_all_used();
  return std::move(rows).network_with_cases();
}

/// A change that every case overrides would otherwise be lost without a word.
void warn_of_overridden_changes(const Call& call, const Network& network) {
  const std::span<const Case> cases = network.cases()->all();
  const auto warn = [&](const std::string& what) {
    call.warn(fmt::format("every case sets {}, so the new one has no effect on probabilities and means", what),
              "change it in the cases: cases(g) lists them");
  };
  const auto all_set = [&](const auto Case::*changes, std::size_t place) {
    return std::all_of(cases.begin(), cases.end(), [&](const Case& in) { return find_change(in.*changes, place); });
  };
  if (const Argument capacities = call["capacity"]; capacities.given()) {
    for (const auto& [name, capacity] : capacities.map()) {
      const std::optional<std::size_t> component = capacities.part(name, "a name").find_component(network);
      if (component && all_set(&Case::capacities, *component)) return warn("the capacity of " + brief_text(name));
    }
  }
  for (std::size_t sink = 0; call["demand"].given() && sink < network.sinks().size(); ++sink) {
    if (all_set(&Case::demands, sink)) return warn(fmt::format("the demand of '{}'", customer_name(network, sink)));
  }
}

Value call_load_cases(Call& call) {
  formats::ReadOptions options;
  if (call["decimal"].given()) options.decimal_mark = call["decimal"].choice({".", ","})[0];
  if (call["encoding"].given()) options.encoding = call["encoding"].string();
  if (const Argument sheet = call["sheet"]; sheet.value().is_string()) {
    options.sheet = sheet.string();
  } else if (sheet.given()) {
    options.sheet = static_cast<std::size_t>(sheet.whole(1));
  }
  Network network =
      with_cases_read(call, call["g"].network().with_cases(nullptr), call["table"], call["columns"], options);
  settle_unit(network);
  return network;
}

Value tag_value(const Tag& tag) {
  if (const auto* number = std::get_if<Rational>(&tag)) return Value::settled(*number);
  if (const auto* text = std::get_if<std::string>(&tag)) return *text;
  return Value::boolean(std::get<bool>(tag));
}

Value call_cases(Call& call) {
  const Network& network = call["g"].network();
  std::vector<Value> records;
  if (!network.cases()) return records;
  const std::vector<Value> components = NameValues(network).listed_components();
  std::vector<Value> customers;
  for (std::size_t i = 0; i < customer_count(network); ++i) customers.push_back(Value::name(customer_name(network, i)));
  std::vector<Value> risks;
  for (const Risk& risk : network.risks()) risks.push_back(Value::name(risk.name));
  PeriodicCheck checkpoint(call.control(), 64);
  for (const Case& each : network.cases()->listed()) {
    checkpoint();
    Map record;
    const auto add = [&](const char* field, const auto& changes, const std::vector<Value>& names,
                         const auto& value_of) {
      Map by_name;
      for (const auto& [place, change] : changes) by_name.add(names[place], value_of(change));
      if (!by_name.empty()) record.add(field, std::move(by_name));
    };
    const auto as_it_is = [](const Rational& number) { return Value(number); };
    if (network.cases()->probabilities() == Cases::Probabilities::kGiven) record.add("probability", each.probability);
    for (const auto& [name, tag] : each.tags) record.add(name, tag_value(tag));
    add("capacity", each.capacities, components, [&](const Distribution& capacity) {
      return capacity.is_certain() ? amount_value(network, capacity.max()) : capacity_value(network, capacity);
    });
    add("fails", each.fails, components, as_it_is);
    if (each.factor) record.add("demand", *each.factor);
    add("demand", each.demands, customers,
        [&](const Rational& amount) { return Value(network.traffic() ? amount : amount * network.unit()); });
    add("risks", each.risks, risks, as_it_is);
    records.emplace_back(std::move(record));
  }
  return records;
}

Value call_group_cases(Call& call) {
  const Network& network = call["g"].network();
  const std::string tag = call["tag"].name();
  if (!network.cases()) call["g"].fail("the network has no cases", "with(g, cases: ...) gives it some");
  Map groups;
  for (auto& [value, given] : group_cases(network, tag)) groups.add(tag_value(value), std::move(given));
  if (!groups.empty()) return groups;
  std::vector<std::string> known;
  for (const auto& [name, value] : network.cases()->listed().front().tags) known.push_back(name);
  call["tag"].fail(fmt::format("no possible case has the tag '{}'", abbreviate(tag)),
                   did_you_mean(tag, known,
                                known.empty() ? R"(a tag is a field such as "month": 7)"
                                              : "the first case has " + name_list(known)));
}

}  // namespace

Network with_cases_of(const Call& call, const Network& original, Network changed) {
  if (const Argument given = call["cases"]; given.given())
    return with_cases_read(call, changed, given, given.part({}, "the columns"), {});
  if (!original.cases()) return changed;
  changed = changed.with_cases(carried_cases(original, changed));
  warn_of_overridden_changes(call, changed);
  return changed;
}

BuiltinGroup case_builtins() {
  return {
      "Cases",
      {{"load_cases(g, table, columns?, decimal?, sheet?, encoding?)",
        "The network with the cases of a table, which is a path or a list of rows. A wide table has a row for each "
        "case, "
        "and columns such as `demand north`, `capacity wind`, `fails main` and `risk flood`. A long one has the "
        "columns "
        "`case` and `component` (or `sink`, `traffic`, `risk`), and any of `capacity`, `fails` and `demand`. Both may "
        "have `probability`, and any other column is a tag. An empty cell changes nothing. `columns` maps such "
        "meanings "
        "to the headings that have them, and a `*` stands for the same text in both. The other arguments are as for "
        "`read`.",
        R"(let g = load_cases(series(2, 1), [{"p1": 0.1}, {"p1": 0.3}], columns: {"fails a*": "p*"}); )"
        R"(cases(g)[2] == {"fails": {"a1": 0.3}})",
        call_load_cases},
       {"cases(g)", "The list of the network's cases, as `with` takes them.",
        R"(cases(with(series(2, 1), cases: [{"month": 7, "demand": 2}]))[1].month == 7)", call_cases},
       {"group_cases(g, tag)",
        "The map from each value of a tag, in order of appearance, to the network given that its case has that value.",
        R"(keys(group_cases(with(series(2, 1), cases: [{"month": m} for m in [7, 7, 8]]), "month")) == [7, 8])",
        call_group_cases}}};
}

}  // namespace flowrel
