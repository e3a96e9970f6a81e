#include "interpreter/mpi/value_messages.hpp"

#include <algorithm>
#include <set>

#include "grammar/parser.hpp"
#include "interpreter/builtins/library.hpp"
#include "interpreter/eval/stack.hpp"

namespace flowrel::mpi {
namespace {

enum class Form {
  kNothing,
  kBoolean,
  kNumber,
  kInfinity,
  kString,
  kOfLibrary,
  kRepeated,
  kName,
  kCell,  // the value follows
  // These are objects, which are numbered in the order in which they begin.
  kList,
  kVectors,
  kMap,
  kFunction,
  kNetwork,
};

[[noreturn]] void refuse_to_send() { throw InputError("this value cannot be sent to another process"); }

/// A range, a state vector or a list of lists of names, as it arrives.
class SettledList final : public List {
 public:
  SettledList(Value items, std::vector<std::string> names) : items_(std::move(items)), names_(std::move(names)) {}
  [[nodiscard]] std::size_t size() const override { return items_.list().size(); }
  [[nodiscard]] Value at(std::size_t place) const override { return items_.list().at(place); }
  [[nodiscard]] Extent extent() const override { return items_.extent(); }
  [[nodiscard]] bool is_settled() const override { return true; }
  [[nodiscard]] const std::vector<std::string>* item_names() const override {
    return names_.empty() ? nullptr : &names_;
  }

 private:
  Value items_;
  std::vector<std::string> names_;
};

/// Whether rounding elsewhere leaves the number exact, or for an estimate, whether its ends meet.
bool is_settled_number(const Value& number) {
  return number.is_estimate() ? !number.is_doubtful() : !number.as_approximate().is_approximate();
}

Value marked_number(const Rational& number, bool is_estimate, bool is_approximate, bool is_settled) {
  Value value = is_settled ? Value::settled(number) : Value(number);
  if (is_estimate) value = value.as_estimate();
  if (is_estimate && is_settled) {
    Map certain(Map::Style::kEstimate);
    for (const char* end : {"lower", "upper"}) certain.add(end, value);
    value = Value(Value(std::move(certain)).map().at("lower"));
  }
  return is_approximate ? value.as_approximate() : value;
}

/// All that could be a variable. A name too many costs only its bytes.
void collect_names(const ast::Node& node, std::set<std::string_view>& names) {
  if (node.kind == ast::Kind::kName) names.insert(node.text());
  if (node.kind == ast::Kind::kField) return;
  const bool starts_with_label = node.kind == ast::Kind::kNamedArgument || node.kind == ast::Kind::kParameter;
  for (std::size_t place = starts_with_label ? 1 : 0; place < node.size(); ++place) collect_names(node[place], names);
}

std::set<std::string_view> outer_names(const Function& function) {
  std::set<std::string_view> names;
  collect_names(*function.definition, names);
  for (const Parameter& parameter : function.parameters) names.erase(parameter.name);
  for (const Parameter& parameter : function.parameters) {
    if (parameter.fallback != nullptr) collect_names(*parameter.fallback, names);
  }
  return names;
}

const ast::Node* find_definition(const ast::Node& node, ast::Kind kind, Span span) {
  if (node.kind == kind && node.span == span) return &node;
  for (const ast::Node& child : node.children) {
    if (const ast::Node* found = find_definition(child, kind, span)) return found;
  }
  return nullptr;
}

bool is_of_library(const Value& value) {
  const Value* known = value.is_function() ? Library::standard().globals().find(value.function().name) : nullptr;
  return known != nullptr && *known == value;
}

void write_name(MessageWriter& write, const Name& name) {
  write(name.text, name.shown, name.of, name.has_namesake, name.is_two_way, name.ends.size());
  for (const Name& end : name.ends) write_name(write, end);
}

Name read_name(MessageReader& read) {
  Name name;
  read(name.text, name.shown, name.of, name.has_namesake, name.is_two_way);
  for (auto left = read.next<std::size_t>(); left > 0; --left) name.ends.push_back(read_name(read));
  return name;
}

const void* address_of(const Value& object) {
  if (object.is_list()) return &object.list();
  if (object.is_map()) return &object.map();
  if (object.is_function()) return &object.function();
  return &object.network();
}

}  // namespace

void ValueWriter::put(Span span) {
  const auto known = std::find(sources_.begin(), sources_.end(), span.source);
  write_(span.source != nullptr);
  if (span.source == nullptr) return;
  write_(known - sources_.begin(), span.begin, span.end);
  if (known != sources_.end()) return;
  if (writes_ == Writes::kAnswers) refuse_to_send();
  sources_.push_back(span.source);
  write_(span.source->name, span.source->text, span.source->folder, span.source->kind);
}

Span ValueReader::span() {
  if (!read_.next<bool>()) return {};
  const auto number = read_.next<std::size_t>();
  Span span;
  read_(span.begin, span.end);
  if (number == sources_.size()) {
    Program& program = programs_.emplace_back();
    read_(program.source.name, program.source.text, program.source.folder, program.source.kind);
    program.tree = parse(program.source).program;
    sources_.push_back(&program.source);
  }
  span.source = sources_.at(number);
  return span;
}

void ValueWriter::put(const Value& value) {
  if (value.kind() == Value::Kind::kUnsolved || !stack_has_room()) refuse_to_send();
  if (value.is_cell()) write_(Form::kCell);
  if (value.is_nothing()) {
    write_(Form::kNothing);
  } else if (value.is_boolean()) {
    write_(Form::kBoolean, value.truth());
  } else if (value.is_number()) {
    write_(Form::kNumber, value.number(), value.is_estimate(), value.is_approximate(), is_settled_number(value));
  } else if (value.is_infinity()) {
    write_(Form::kInfinity, value.number().sign());
  } else if (const Name* name = value.as_name()) {
    write_(Form::kName);
    write_name(write_, *name);
  } else if (value.is_string()) {
    write_(Form::kString, value.string());
  } else if (is_of_library(value)) {
    write_(Form::kOfLibrary, value.function().name);
  } else if (const auto [known, is_new] = numbers_.try_emplace(address_of(value), written_.size()); !is_new) {
    write_(Form::kRepeated, known->second);
  } else {
    written_.push_back(value);
    if (value.is_list()) put_list(value);
    if (value.is_function()) put_function(value.function());
    if (value.is_network()) write_(Form::kNetwork, value.network());
    if (value.is_map()) {
      write_(Form::kMap, value.map().style(), value.map().size());
      for (const auto& [key, entry] : value.map()) {
        put(key);
        put(entry);
      }
    }
  }
  // One network may be held both with the mark and without.
  if (value.is_network()) write_(value.is_approximate());
}

Value ValueReader::value() {
  const auto form = read_.next<Form>();
  if (form == Form::kNothing) return {};
  if (form == Form::kBoolean) return Value::boolean(read_.next<bool>());
  if (form == Form::kInfinity) return Value::infinity(read_.next<int>());
  if (form == Form::kOfLibrary) return *Library::standard().globals().find(read_.next<std::string>());
  if (form == Form::kNumber) {
    const auto number = read_.next<Rational>();
    const auto is_estimate = read_.next<bool>();
    const auto is_approximate = read_.next<bool>();
    return marked_number(number, is_estimate, is_approximate, read_.next<bool>());
  }
  if (form == Form::kString) return read_.next<std::string>();
  if (form == Form::kName) return Value::name(read_name(read_));
  if (form == Form::kCell) return value().as_cell();
  const std::size_t number = form == Form::kRepeated ? read_.next<std::size_t>() : objects_.size();
  if (form != Form::kRepeated) {
    objects_.emplace_back();
    Value made = form == Form::kList       ? list()
                 : form == Form::kVectors  ? vectors()
                 : form == Form::kMap      ? map()
                 : form == Form::kFunction ? function(number)
                                           : Value(read_.next<Network>());
    objects_[number] = std::move(made);
  }
  const Value& object = objects_.at(number);
  // A list or a map that holds a function which names it is not whole yet.
  if (object.is_nothing()) refuse_to_send();
  return object.is_network() && read_.next<bool>() ? object.as_approximate() : object;
}

void ValueWriter::put_list(const Value& value) {
  if (const VectorList* vectors = VectorList::of(value)) {
    // A list that holds more may be only the start of one that takes hours to produce.
    constexpr std::size_t kMostLevels = 1'000'000;
    if (vectors->held() * vectors->width() >= kMostLevels) refuse_to_send();
    write_(Form::kVectors, vectors->names(), vectors->size());
    vectors->for_each_vector([&](VectorList::Vector levels) { write_(State(levels.begin(), levels.end())); });
    return;
  }
  const List& list = value.list();
  const std::vector<Value> items = list.items();
  write_(Form::kList, list.is_settled(), list.item_names() != nullptr ? *list.item_names() : std::vector<std::string>(),
         items.size());
  for (const Value& item : items) put(item);
}

Value ValueReader::list() {
  const auto is_settled = read_.next<bool>();
  auto names = read_.next<std::vector<std::string>>();
  std::vector<Value> items(read_.next<std::size_t>());
  for (Value& item : items) item = value();
  if (!is_settled) return items;
  return std::shared_ptr<const List>(std::make_shared<SettledList>(std::move(items), std::move(names)));
}

Value ValueReader::vectors() {
  auto names = read_.next<std::vector<std::string>>();
  return VectorList::packed(std::move(names), read_.next<std::vector<State>>());
}

Value ValueReader::map() {
  Map map(read_.next<Map::Style>());
  for (auto left = read_.next<std::size_t>(); left > 0; --left) {
    Value key = value();
    map.add(std::move(key), value());
  }
  return map;
}

void ValueWriter::put_function(const Function& function) {
  if (writes_ == Writes::kAnswers || function.native) refuse_to_send();
  const ast::Node& definition = *function.definition;
  write_(Form::kFunction, definition.kind);
  put(definition.span);
  for (const std::string_view name : outer_names(function)) {
    const Value* value = function.scope.find(name, definition.span.source);
    met_last_result_ = met_last_result_ || name == "_";
    if (value == nullptr) continue;
    write_(true, name);
    put(*value);
  }
  write_(false);
}

// The function is numbered before its names are read, since they may lead back to it.
Value ValueReader::function(std::size_t number) {
  const auto kind = read_.next<ast::Kind>();
  const Span place = span();
  const auto holds_place = [&](const Program& program) { return &program.source == place.source; };
  const auto program = std::find_if(programs_.begin(), programs_.end(), holds_place);
  const ast::Node* definition = program == programs_.end() ? nullptr : find_definition(program->tree, kind, place);
  if (definition == nullptr) refuse_to_send();
  const auto function = std::make_shared<Function>(*definition, Scope());
  objects_[number] = std::shared_ptr<const Function>(function);
  Globals& surroundings = surroundings_.emplace_back();
  while (read_.next<bool>()) {
    const std::string& name = names_.emplace_back(read_.next<std::string>());
    surroundings.define(name, value(), place);
  }
  function->scope = Scope(surroundings);
  return objects_[number];
}

}  // namespace flowrel::mpi
