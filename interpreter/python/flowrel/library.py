"""The functions of the language as Python functions, made from the entries that the REPL's help is made from."""

import ast
import inspect
import keyword
import math
import os
import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

from . import _core
from .calls import visit
from .frames import is_series
from .series import as_argument
from .values import call

_Parameter = inspect.Parameter


class Entry(NamedTuple):
    name: str
    signature: str
    help: str
    example: str
    methods: list[str]
    handle: _core.Handle


class Written(str):
    """A default that has no Python literal, shown as the language writes it."""

    def __repr__(self) -> str:
        return str(self)


def python_name(name: str) -> str:
    return name + "_" if keyword.iskeyword(name) else name


def _default(text: str) -> Any:
    try:
        return {"": None, "true": True, "false": False, "inf": math.inf}[text]
    except KeyError:
        try:
            return ast.literal_eval(text)
        except (ValueError, SyntaxError):
            return Written(text)


def signature_of(entry: Entry) -> inspect.Signature:
    parameters: list[_Parameter] = []
    kind: Any = _Parameter.POSITIONAL_OR_KEYWORD
    for name, role, default in entry.handle.parameters():
        if role == "gathering":
            parameters.append(_Parameter(python_name(name), _Parameter.VAR_KEYWORD if parameters else
                                         _Parameter.VAR_POSITIONAL))
            kind = _Parameter.KEYWORD_ONLY
        elif role == "optional" or default:
            parameters.append(_Parameter(python_name(name), kind, default=_default(default)))
        elif any(earlier.default is not _Parameter.empty for earlier in parameters):
            # The language lets a needed argument follow an optional one, and Python does not.
            parameters.append(_Parameter(python_name(name), kind, default=Written("...")))
        else:
            parameters.append(_Parameter(python_name(name), kind))
    return inspect.Signature(parameters)


def docstring_of(entry: Entry) -> str:
    methods = " Methods: " + ", ".join(f'"{method}"' for method in entry.methods) + "." if entry.methods else ""
    return f"{textwrap.fill(entry.help + methods, 100)}\n\nIn the language:\n\n    {entry.example}"


def _function(entry: Entry) -> Callable[..., Any]:
    handle = entry.handle
    names = [name for name, _, _ in handle.parameters()]
    renamed = {python_name(name): name for name in names if python_name(name) != name}
    path_place = names.index("path") if "path" in names else None

    def function(*positional: Any, **named: Any) -> Any:
        if renamed:
            named = {renamed.get(name, name): value for name, value in named.items()}
        may_have_frame = "table" in names or "traffic" in named or "cases" in named
        if may_have_frame or any(map(is_series, positional)) or any(map(is_series, named.values())):
            first = positional[0] if positional else named.get("g")
            positional = (*(as_argument(*pair, first) for pair in zip(positional, names)), *positional[len(names):])
            named = {name: as_argument(value, name, first) for name, value in named.items()}
        if path_place is None:
            return call(handle, positional, named)
        # A model's text may write only in one folder, but Python code may name any file.
        if path_place < len(positional):
            positional = (*positional[:path_place], _whole_path(positional[path_place]), *positional[path_place + 1:])
        elif "path" in named:
            named["path"] = _whole_path(named["path"])
        return call(handle, positional, named, out_dir=os.sep)

    function.__name__ = function.__qualname__ = python_name(entry.name)
    function.__module__ = "flowrel"
    function.__doc__ = docstring_of(entry)
    function.__dict__.update(__signature__=signature_of(entry), _handle=handle)
    return function


def _whole_path(path: Any) -> Any:
    if not isinstance(path, (str, os.PathLike)) or not os.fspath(path):
        return path
    folder, name = os.path.split(os.fsdecode(path))
    return os.path.join(os.path.realpath(os.path.expanduser(folder)), name)


ENTRIES = [Entry(*fields) for fields in _core.entries()]
MEMBERS: dict[str, Any] = {
    python_name(entry.name): _function(entry) if entry.handle.is_function() else visit(_core.unwrap, entry.handle)
    for entry in ENTRIES
}
