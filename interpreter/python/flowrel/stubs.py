"""Writes the package's type stub, for the build: python -m flowrel.stubs FILE."""

import inspect
import sys
import textwrap
from pathlib import Path

import flowrel

from . import library

# The stub defines `str`, `range` and others of Python's own names, so it reaches those through `builtins`.
_HEAD = '''"""Generated from the entries of the language's functions."""

import builtins
import os
from typing import Any, Literal

'''
_TYPES_BY_NAME = {"g": "Network", "path": "builtins.str | os.PathLike[builtins.str]"}


def _parameter(parameter: inspect.Parameter, entry: library.Entry) -> str:
    takes_results_too = (entry.name, parameter.name) == ("save", "g")
    kind = "Any" if takes_results_too else _TYPES_BY_NAME.get(parameter.name, "Any")
    if parameter.name == "method" and entry.methods:
        kind = f"Literal[{', '.join(map(repr, entry.methods))}]"
    if parameter.default is None and kind != "Any":
        kind += " | None"
    stars = "*" * (parameter.kind == parameter.VAR_POSITIONAL) + "**" * (parameter.kind == parameter.VAR_KEYWORD)
    return f"{stars}{parameter.name}: {kind}{'' if parameter.default is parameter.empty else ' = ...'}"


def _declaration(entry: library.Entry) -> str:
    name = library.python_name(entry.name)
    if not entry.handle.is_function():
        return f"{name}: {'builtins.float' if isinstance(library.MEMBERS[name], float) else 'Any'}\n"
    parameters = ", ".join(_parameter(each, entry) for each in library.signature_of(entry).parameters.values())
    docstring = library.docstring_of(entry).replace("\\", "\\\\").replace('"""', '\\"\\"\\"')
    return f'def {name}({parameters}) -> Any:\n    """{textwrap.indent(docstring, "    ").lstrip()}\n    """\n'


def stub() -> str:
    """The package's own imports, as exports, and then a declaration for each entry."""
    imports = []
    for line in inspect.getsource(flowrel).splitlines():
        if line.startswith("from .") and not line.startswith("from . "):
            start, _, names = line.partition(" import ")
            imports += [f"{start} import {name} as {name}\n" for name in names.split(", ")]
    return _HEAD + "".join(imports) + "\n__version__: builtins.str\n\n" + "\n".join(map(_declaration, library.ENTRIES))


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(stub(), encoding="utf-8")
