#include "interpreter/builtins/stores/step_groups.hpp"

#include <fmt/format.h>

#include <flowrel/cases.hpp>
#include <numeric>

#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

Value step_key(const Tag& tag) {
  if (const auto* truth = std::get_if<bool>(&tag)) return Value::boolean(*truth);
  const auto* number = std::get_if<Rational>(&tag);
  return number != nullptr ? Value(*number) : Value(std::get<std::string>(tag));
}

std::vector<Value> keys_of_steps(const Argument& tag, std::span<const Case> cases, std::size_t period) {
  const std::string name = tag.string();
  const bool is_tag = std::ranges::any_of(cases, [&](const Case& each) { return each.find_tag(name) != nullptr; });
  if (!is_tag && name != "hour" && name != "step") {
    std::vector<std::string> known;
    for (const auto& entry : cases.front().tags) known.push_back(entry.first);
    for (const char* always : {"hour", "step"}) {
      if (cases.front().find_tag(always) == nullptr) known.emplace_back(always);
    }
    tag.fail(fmt::format("no case has the tag '{}'", abbreviate(name)),
             did_you_mean(name, known, "steps can be grouped by " + name_list(known)));
  }
  std::vector<Value> keys;
  for (std::size_t step = 0; step < cases.size(); ++step) {
    const Tag* own = cases[step].find_tag(name);
    if (is_tag && own == nullptr)
      tag.fail(fmt::format("case {} has no tag '{}'", step + 1, abbreviate(name)), "give it to every case");
    keys.push_back(is_tag ? step_key(*own) : Value(1 + (name == "hour" ? step % period : step)));
  }
  return keys;
}

}  // namespace

StepGroups::StepGroups(const Argument& by, const Network& network, std::size_t period) {
  if (!by.given()) return;
  const std::span<const Case> cases = network.cases()->listed();
  std::vector<std::vector<Value>> keys(cases.size());
  for (const Argument& tag : by.value().is_list() ? by.items() : std::vector{by}) {
    const std::vector<Value> own = keys_of_steps(tag, cases, period);
    for (std::size_t step = 0; step < cases.size(); ++step) keys[step].push_back(own[step]);
  }
  if (keys.front().empty()) by.expected("a tag or a list of tags", R"(such as ["month", "hour"])");
  Map places;
  for (const std::vector<Value>& key : keys) {
    if (places.add(key, keys_.size())) keys_.push_back(key);
    of_steps_.push_back(places.at(key).number().to_int64().value_or(0));
  }
}

Value StepGroups::nested(const std::vector<Value>& of_groups) const {
  std::vector<std::size_t> all(keys_.size());
  std::iota(all.begin(), all.end(), 0);
  return nested(all, 0, of_groups);
}

Value StepGroups::nested(const std::vector<std::size_t>& groups, std::size_t tag,
                         const std::vector<Value>& of_groups) const {
  if (tag == keys_.front().size()) return of_groups[groups.front()];
  Map places;
  std::vector<std::vector<std::size_t>> parts;
  for (const std::size_t group : groups) {
    if (places.add(keys_[group][tag], parts.size())) parts.emplace_back();
    parts[places.at(keys_[group][tag]).number().to_int64().value_or(0)].push_back(group);
  }
  Map map;
  for (const std::vector<std::size_t>& part : parts)
    map.add(keys_[part.front()][tag], nested(part, tag + 1, of_groups));
  return map;
}

}  // namespace flowrel
