#pragma once

#include "interpreter/python/core/home.hpp"

/// Values to and from Python objects. The classes that stand for them are in values.py and numbers.py.
namespace flowrel::python {

py::object to_python(const Value& value, Visit& visit);
/// Raises TypeError for an object that has no counterpart in the language.
Value from_python(py::handle object, Visit& visit);

/// Bytes that are not UTF-8, as in a file's name, pass both ways as Python's own file names do.
py::str text_to_python(std::string_view text);
std::string text_from_python(py::handle text);

py::object rational_to_python(const Rational& number);
/// Takes an int or a Fraction.
Rational rational_from_python(py::handle number);

/// The classes of the package that conversions make and recognise.
struct PythonTypes {
  py::object fraction, long_fraction, inexact, estimate, approximate;
  py::object record, table, lazy_list, network, function, name, simplify, truth, cell;
};
const PythonTypes& python_types();

/// Takes over a new reference, which is null if Python has raised an exception.
inline py::object owned(PyObject* object) {
  if (object == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(object);
}

}  // namespace flowrel::python
