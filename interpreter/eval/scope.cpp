#include "interpreter/eval/scope.hpp"

#include <algorithm>

namespace flowrel {

void Globals::define(std::string_view name, Value value, Span statement) {
  definitions_.push_back({name, std::move(value), statement});
  places_[name].push_back(definitions_.size() - 1);
}

void Globals::forget_from(std::size_t count) {
  for (; definitions_.size() > count; definitions_.pop_back()) {
    const auto places = places_.find(definitions_.back().name);
    places->second.pop_back();
    if (places->second.empty()) places_.erase(places);
  }
}

std::vector<const Globals::Definition*> Globals::current() const {
  std::vector<const Definition*> newest;
  for (std::size_t place = 0; place < size(); ++place) {
    if (places_.at(definitions_[place].name).back() == place) newest.push_back(&definitions_[place]);
  }
  return newest;
}

const Value* Globals::find(std::string_view name, std::size_t visible, const Source* from) const {
  const auto found = places_.find(name);
  if (found == places_.end()) return outer_ != nullptr ? outer_->find(name) : nullptr;
  const std::vector<std::size_t>& places = found->second;
  const auto later = std::lower_bound(places.begin(), places.end(), visible);
  if (later != places.begin()) return &definitions_[*(later - 1)].value;

  const Definition& next = definitions_[*later];
  const bool is_own_function = next.value.is_function() && next.statement.source == from;
  const Value* standard = is_own_function || outer_ == nullptr ? nullptr : outer_->find(name);
  return standard != nullptr ? standard : &next.value;
}

struct Scope::Binding {
  std::string_view name;
  Value value;
  std::shared_ptr<Binding> outer;
  std::size_t depth;

  /// Unlinks the chain in a loop: a block may bind more names than the stack has room to recurse over.
  ~Binding() {
    while (outer.use_count() == 1) outer = std::shared_ptr<Binding>(std::move(outer->outer));
  }
};

void Scope::bind(std::string_view name, Value value) {
  Extent extent;
  extent.include({value.extent().depth, 1, false});
  auto binding = std::make_shared<Binding>();
  binding->name = name;
  binding->value = std::move(value);
  binding->depth = std::max(depth(), extent.depth - 1);
  binding->outer = std::move(locals_);
  locals_ = std::move(binding);
}

std::size_t Scope::depth() const { return locals_ ? locals_->depth : 0; }

const Value* Scope::find(std::string_view name, const Source* from) const {
  for (const Binding* binding = locals_.get(); binding != nullptr; binding = binding->outer.get()) {
    if (binding->name == name) return &binding->value;
  }
  return globals_->find(name, visible_, from);
}

void Scope::publish(Globals& globals, Span statement) const {
  std::vector<const Binding*> newest_first;
  for (const Binding* binding = locals_.get(); binding != nullptr; binding = binding->outer.get()) {
    newest_first.push_back(binding);
  }
  std::for_each(newest_first.rbegin(), newest_first.rend(),
                [&](const Binding* binding) { globals.define(binding->name, binding->value, statement); });
}

std::vector<std::string> Scope::names() const {
  std::vector<std::string> names;
  for (const Binding* binding = locals_.get(); binding != nullptr; binding = binding->outer.get()) {
    names.emplace_back(binding->name);
  }
  for (const Globals* globals = globals_; globals != nullptr; globals = globals->outer()) {
    for (const Globals::Definition* definition : globals->current()) {
      if (globals == globals_ || !definition->name.starts_with('_')) names.emplace_back(definition->name);
    }
  }
  return names;
}

}  // namespace flowrel
