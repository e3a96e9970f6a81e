#include "interpreter/python/core/convert.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grammar/parser.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/limits.hpp"

namespace flowrel::python {
namespace {

/// A list of levels or names that holds more than this stays in the core. Converting so many takes about 10 ms.
constexpr std::size_t kMostConvertedItems = 100'000;
/// Values converted between two looks for Ctrl-C: about a millisecond's worth.
constexpr unsigned kValuesPerSignalCheck = 4096;

bool stays_lazy(const Value& value) {
  if (const VectorList* vectors = VectorList::of(value))
    return vectors->held() * vectors->width() > kMostConvertedItems;
  const Extent extent = value.list().extent();
  return value.list().is_settled() && extent.depth >= 2 && extent.weight > kMostConvertedItems;
}

py::tuple names_to_python(const std::vector<std::string>* names) {
  py::list texts;
  if (names == nullptr) return texts;
  for (const std::string& name : *names) texts.append(text_to_python(name));
  return texts;
}

/// What a Python function looks like to the evaluator: it takes any number of arguments.
const ast::Node& callback_definition() {
  static const Program& program = *[] {
    auto* parsed = new Program{{"<python>", "fn callback(arguments = []) = 0", {}, Source::Kind::kLibrary}};
    parsed->tree = parse(parsed->source).program;
    return parsed;
  }();
  return program.tree[0];
}

/// A Python function inside a value, which may be freed on a thread that does not hold the GIL.
struct Callback {
  explicit Callback(py::handle callable)
      : function(py::reinterpret_borrow<py::object>(callable)),
        name(text_from_python(py::str(py::getattr(callable, "__name__", py::str("callback"))))) {}
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;
  ~Callback() {
    const PyGILState_STATE state = PyGILState_Ensure();
    function = py::object();
    PyGILState_Release(state);
  }

  Value call(const Evaluator& evaluator, const Value& arguments) const {
    Visit* visit = nullptr;
    {
      const py::gil_scoped_acquire gil;
      visit = Home::of(evaluator).visit;
    }
    Value result;
    visit->locked([&] {
      py::list converted;
      for (const Value& argument : arguments.list().items()) converted.append(to_python(argument, *visit));
      result = from_python(function(*converted), *visit);
    });
    return result;
  }

  py::object function;
  std::string name;
};

Value function_from_python(py::handle callable) {
  const auto callback = std::make_shared<const Callback>(callable);
  auto function = std::make_shared<Function>(callback_definition(), Scope());
  function->name = callback->name;
  function->parameters[0].kind = Parameter::Kind::kGathering;
  function->native = [callback](Evaluator& evaluator, const Function&, const std::vector<Passed>& arguments) {
    return callback->call(evaluator, arguments[0].value);
  };
  return std::shared_ptr<const Function>(std::move(function));
}

Value float_from_python(double number) {
  if (std::isnan(number)) throw InputError("nan is not a number", "drop or fill in the missing values");
  if (std::isinf(number)) return Value::infinity(number > 0 ? 1 : -1);
  return *Rational::parse(fmt::format("{}", number));  // the shortest decimal that reads back as it
}

class Converter {
 public:
  explicit Converter(Visit& visit) : visit_(visit), types_(python_types()) {}

  py::object out(const Value& value) {
    checkpoint();
    switch (value.kind()) {
      case Value::Kind::kBoolean:
        return py::bool_(value.truth());
      case Value::Kind::kNumber:
        if (!value.is_inexact()) return rational_to_python(value.number());
        return (value.is_estimate() ? types_.estimate : types_.approximate)(rational_to_python(value.number()));
      case Value::Kind::kInfinity:
        return py::float_(value.number().sign() * HUGE_VAL);
      case Value::Kind::kString:
        return string_out(value);
      case Value::Kind::kList:
        return list_out(value);
      case Value::Kind::kMap:
        return map_out(value.map());
      case Value::Kind::kFunction:
        return types_.function(Handle{value, visit_.home().shared_from_this()});
      case Value::Kind::kNetwork:
        return types_.network(Handle{value});
      default:
        return py::none();
    }
  }

  Value in(py::handle object, std::size_t depth) {
    checkpoint();
    Extent().include({depth, 0});  // a list that holds itself passes the limit of nesting
    PyObject* const raw = object.ptr();
    if (object.is_none()) return {};
    if (PyBool_Check(raw)) return Value::boolean(raw == Py_True);
    if (PyLong_Check(raw)) return rational_from_python(object);
    if (is(object, types_.name)) return Value::name(name_in(object));
    if (is(object, types_.truth)) return Value(text_from_python(object)).as_cell();
    if (PyUnicode_Check(raw)) return text_from_python(object);
    if (PyFloat_Check(raw)) {
      if (!is(object, types_.inexact)) return float_from_python(PyFloat_AsDouble(raw));
      const Value number = rational_from_python(object.attr("rational"));
      return is(object, types_.estimate) ? number.as_estimate() : number.as_approximate();
    }
    if (PyList_Check(raw) || PyTuple_Check(raw)) return list_in(object, depth);
    if (PyDict_Check(raw)) return map_in(object, depth);
    if (is(object, types_.fraction)) return rational_from_python(object);
    if (const py::object held = py::getattr(object, "_handle", py::none()); py::isinstance<Handle>(held)) {
      const Handle& handle = held.cast<const Handle&>();
      visit_.take_in(handle);
      return handle.value;
    }
    const py::object simpler = types_.simplify(object);
    return simpler.is(object) ? function_from_python(object) : in(simpler, depth + 1);
  }

 private:
  static bool is(py::handle object, const py::object& type) {
    return PyObject_TypeCheck(object.ptr(), reinterpret_cast<PyTypeObject*>(type.ptr())) != 0;
  }

  void checkpoint() {
    if (++converted_ % kValuesPerSignalCheck == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
  }

  /// Other libraries refuse subclasses of str, so text stays plain unless that would lose something.
  py::object string_out(const Value& value) {
    const Name* name = value.as_name();
    if (name != nullptr && (!name->shown.empty() || name->has_namesake)) return name_out(*name);
    const py::str text = text_to_python(value.string());
    return value.said_truth() ? types_.cell(text) : py::object(text);
  }

  py::object name_out(const Name& name) {
    py::object made = types_.name(text_to_python(name.text), text_to_python(name.shown));
    if (name.of == Name::Of::kNode) made.attr("_is_node") = true;
    if (name.ends.empty()) return made;
    made.attr("_ends") = py::make_tuple(name_out(name.ends[0]), name_out(name.ends[1]));
    made.attr("_is_two_way") = name.is_two_way;
    return made;
  }

  static Name name_in(py::handle object) {
    Name name{text_from_python(object), text_from_python(object.attr("label"))};
    for (const py::handle end : object.attr("_ends")) name.ends.push_back(name_in(end));
    name.is_two_way = object.attr("_is_two_way").cast<bool>();
    name.has_namesake = object.attr("_is_node").cast<bool>();  // perhaps, and this keeps it a Name
    if (name.has_namesake) name.of = Name::Of::kNode;
    if (!name.ends.empty()) name.of = Name::Of::kArc;
    return name;
  }

  py::object list_out(const Value& value) {
    const List& list = value.list();
    const VectorList* vectors = VectorList::of(value);
    if (stays_lazy(value)) {
      return types_.lazy_list(Handle{value, visit_.home().shared_from_this()},
                              names_to_python(vectors != nullptr ? &vectors->names() : nullptr));
    }
    const bool is_table = list.extent().depth >= 2 || list.size() == 0;
    py::object items = is_table ? types_.table() : py::list();
    const std::vector<std::string>* columns = vectors != nullptr ? &vectors->names() : nullptr;
    for (std::size_t place = 0, count = list.size(); place < count; ++place) {
      const Value item = list.at(place);
      if (PyList_Append(items.ptr(), out(item).ptr()) != 0) throw py::error_already_set();
      const std::vector<std::string>* own = item.is_list() ? item.list().item_names() : nullptr;
      columns = place == 0 || own == columns ? own : nullptr;
    }
    if (columns != nullptr) items.attr("columns") = names_to_python(columns);
    return items;
  }

  /// A key must be hashable, so lists and maps become tuples.
  py::object key_out(const Value& key) {
    if (!key.is_list() && !key.is_map()) return out(key);
    py::list items;
    if (key.is_list()) {
      for (const Value& item : key.list().items()) items.append(key_out(item));
    } else {
      for (const auto& [inner, value] : key.map()) items.append(py::make_tuple(key_out(inner), key_out(value)));
    }
    return py::tuple(items);
  }

  py::object map_out(const Map& map) {
    constexpr std::size_t kMostSearchedKeys = 100;
    py::object record = types_.record();
    bool has_names = false;
    for (const auto& [key, value] : map) {
      const py::object own = key_out(key);
      has_names = has_names || is(own, types_.name);
      if (PyDict_SetItem(record.ptr(), own.ptr(), out(value).ptr()) != 0) throw py::error_already_set();
    }
    if (!has_names && map.size() > kMostSearchedKeys) record.attr("_is_unlabelled") = true;
    if (py::len(record) != map.size()) {
      throw InputError("two keys of the map are one key to Python, as true and 1 are", "pass items(map) instead");
    }
    if (map.style() != Map::Style::kPlain) record.attr("_style") = static_cast<int>(map.style());
    return record;
  }

  Value list_in(py::handle object, std::size_t depth) {
    std::vector<Value> items;
    check_list_length(py::len(object));
    for (const py::handle item : object) items.push_back(in(item, depth + 1));
    if (is(object, types_.table) && py::len(object.attr("columns")) > 0) {
      if (std::optional<Value> vectors = vectors_in(items, object.attr("columns"))) return std::move(*vectors);
    }
    return items;
  }

  /// The rows as state vectors under their names, unless they have been changed into something else.
  static std::optional<Value> vectors_in(const std::vector<Value>& rows, py::handle columns) {
    std::vector<std::string> names;
    for (const py::handle name : columns) names.push_back(text_from_python(py::str(name)));
    std::vector<std::vector<Capacity>> vectors;
    for (const Value& row : rows) {
      if (!row.is_list() || row.list().size() != names.size() || row.is_inexact()) return std::nullopt;
      std::vector<Capacity>& levels = vectors.emplace_back();
      for (const Value& level : row.list().items()) {
        const Capacity whole = level.is_number() ? level.number().to_int64().value_or(-1) : -1;
        if (level != Value::infinity() && (whole < 0 || whole > kMaxCapacity)) return std::nullopt;
        levels.push_back(level.is_infinity() ? kUnlimited : whole);
      }
    }
    return VectorList::packed(std::move(names), vectors);
  }

  Value map_in(py::handle object, std::size_t depth) {
    Map map(is(object, types_.record) ? static_cast<Map::Style>(object.attr("_style").cast<int>())
                                      : Map::Style::kPlain);
    for (const py::handle entry : py::list(object.attr("items")())) {
      const Value key = in(entry[py::int_(0)], depth + 1);
      if (!map.add(key, in(entry[py::int_(1)], depth + 1))) {
        throw InputError(fmt::format("the key {} is in the dict twice", brief_text(key)),
                         "a float means its shortest decimal, so 0.1 and Fraction(1, 10) are the same");
      }
    }
    return map;
  }

  Visit& visit_;
  const PythonTypes& types_;
  unsigned converted_ = 0;
};

}  // namespace

const PythonTypes& python_types() {
  // No function-local static: importing may release the GIL, and its guard would then deadlock.
  static const PythonTypes* types = nullptr;
  if (types == nullptr) {
    const py::object numbers = py::module_::import("flowrel.numbers");
    const py::object values = py::module_::import("flowrel.values");
    types = new PythonTypes{numbers.attr("Fraction"), numbers.attr("LongFraction"), numbers.attr("Inexact"),
                            numbers.attr("Estimate"), numbers.attr("Approximate"),  values.attr("Record"),
                            values.attr("Table"),     values.attr("LazyList"),      values.attr("Network"),
                            values.attr("Function"),  values.attr("Name"),          values.attr("simplify"),
                            values.attr("Truth"),     values.attr("cell")};
  }
  return *types;
}

py::object to_python(const Value& value, Visit& visit) { return Converter(visit).out(value); }

Value from_python(py::handle object, Visit& visit) { return Converter(visit).in(object, 0); }

py::str text_to_python(std::string_view text) {
  return owned(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "surrogateescape"));
}

std::string text_from_python(py::handle text) {
  return py::bytes(owned(PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape")));
}

}  // namespace flowrel::python
