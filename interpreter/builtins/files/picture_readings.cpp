#include "interpreter/builtins/files/picture_readings.hpp"

#include <fmt/format.h>

namespace flowrel {
namespace {

formats::Reading reading_of(const Argument& given) {
  if (!is_interval_record(given.value())) return {.value = given.number(), .is_estimate = given.value().is_doubtful()};
  const Rational lower = given.map().at("lower").number();
  const Rational upper = given.map().at("upper").number();
  if (lower > upper) given.fail("the interval's `lower` is above its `upper`");
  const Value* estimate = given.map().find("value");
  const Rational value =
      estimate == nullptr ? (lower + upper) / 2 : given.part(*estimate, "the field 'value'").number();
  return {value, value - lower, upper - value, estimate != nullptr};
}

}  // namespace

bool is_interval_record(const Value& value) {
  const auto has_number = [&](const char* key) {
    const Value* found = value.map().find(key);
    return found != nullptr && found->is_number();
  };
  return value.is_map() && has_number("lower") && has_number("upper");
}

std::string FieldReader::field_in(const Value& record) const {
  if (!field_.empty()) return record.map().find(field_) != nullptr ? field_ : "";
  if (record.map().find("birnbaum") != nullptr) return "birnbaum";
  if (record.map().find("load") != nullptr && record.map().find("share") != nullptr) return "share";
  if (record.map().find("served") != nullptr && record.map().find("shortfall") != nullptr) return "shortfall";
  return record.map().find("value") != nullptr && !is_interval_record(record) ? "value" : "";
}

bool FieldReader::fits(const Value& value) const {
  return value.is_map() ? is_interval_record(value) || !field_in(value).empty() : !value.is_list();
}

formats::Reading FieldReader::of(const Argument& given) {
  if (!given.value().is_map()) return reading_of(given);
  if (field_.empty() && is_interval_record(given.value())) {
    formats::Reading reading = reading_of(given);
    title_ = reading.is_estimate ? "estimate" : "bounds";
    return reading;
  }
  const std::string field = field_.empty() ? field_in(given.value()) : field_;
  if (field.empty()) given.expected("a number", "pass by: with the name of the field to show");
  title_ = field == "birnbaum"                                       ? "Birnbaum importance"
           : field == "share" && given.map().find("load") != nullptr ? "load over capacity"
           : field == "value" && given.value().is_estimate()         ? "estimate"
                                                                     : field;
  return reading_of(given.part(given.map().at(field), fmt::format("the field '{}'", field)));
}

}  // namespace flowrel
