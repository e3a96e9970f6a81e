#include "interpreter/builtins/files/file_values.hpp"

#include <fmt/format.h>

#include <flowrel/errors.hpp>

namespace flowrel {
namespace {

/// Outside a row, only text that says a truth value is taken for a cell: formats such as DOT have no other.
Value value_of_part(const formats::Data& data, PeriodicCheck& checkpoint, Map::Style style) {
  const Value value = value_of_data(data, checkpoint, style);
  const Value cell = value.as_cell();
  return style == Map::Style::kRow || (cell.is_string() && cell.said_truth()) ? cell : value;
}

}  // namespace

Value value_of_record(const formats::Record& record, PeriodicCheck& checkpoint, Map map) {
  for (const formats::Field& field : record) map.add(field.name, value_of_part(field.data, checkpoint, map.style()));
  return map;
}

Value value_of_data(const formats::Data& data, PeriodicCheck& checkpoint, Map::Style style) {
  checkpoint();
  if (const auto* number = data.as<formats::Number>()) {
    return number->is_infinite() ? Value::infinity(number->value.sign()) : Value(number->value);
  }
  if (const auto* text = data.as<std::string>()) return *text;
  if (const auto* truth = data.as<bool>()) return Value::boolean(*truth);
  if (const auto* record = data.as<formats::Record>()) return value_of_record(*record, checkpoint, Map(style));
  if (const auto* levels = data.as<formats::Levels>()) {
    Map map;
    for (const auto& [capacity, probability] : *levels) {
      if (!map.add(value_of_data(formats::capacity_data(capacity), checkpoint), probability))
        throw InputError(fmt::format("the capacity {} is listed twice", formats::capacity_text(capacity)));
    }
    return map;
  }
  const auto* list = data.as<formats::List>();
  if (list == nullptr) return {};
  std::vector<Value> items;
  items.reserve(list->size());
  for (const formats::Data& item : *list) items.push_back(value_of_part(item, checkpoint, style));
  return items;
}

Rational exact_number(const Argument& given) {
  if (given.value().is_estimate())
    given.fail("an estimate cannot be part of a network: what follows would be shown as exact");
  const auto spelt = given.value().is_string() ? formats::number_of(given.value().string()) : std::nullopt;
  return spelt ? *spelt : given.number();
}

namespace {

Rational level_of_value(const Argument& given) {
  return given.value() == Value::infinity() ? formats::unlimited_level() : exact_number(given);
}

}  // namespace

formats::Levels levels_of_value(const Argument& given) {
  if (given.value().is_string()) {
    if (auto levels = formats::levels_of(given.value().string())) return std::move(*levels);
  }
  if (given.value().is_numeric()) return {{level_of_value(given), 1}};
  if (!given.value().is_map()) given.expected("a number or a map from capacities to probabilities");
  formats::Levels levels;
  for (const auto& [capacity, probability] : given.map()) {
    levels.push_back(
        {level_of_value(given.part(capacity, "a capacity")), exact_number(given.part(probability, "a probability"))});
  }
  return levels;
}

}  // namespace flowrel
