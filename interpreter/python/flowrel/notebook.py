"""`%%flowrel` cells, and progress in a notebook."""

import importlib
import re
import sys
import types
from typing import Any

from . import _core, library
from .calls import visit
from .errors import Error
from .frames import label_of
from .model import Collector, Model
from .settings import configure
from .values import Picture


def _display(*arguments: Any, **options: Any) -> Any:
    return importlib.import_module("IPython.display").display(*arguments, **options)


class _ProgressLine:
    """One line of a cell's output, which is rewritten while work goes on and emptied when it ends."""

    def __init__(self) -> None:
        self.shown: Any = None

    def __call__(self, line: str | None) -> None:
        if self.shown is not None:
            self.shown.update({"text/plain": line or ""}, raw=True)
        elif line is not None:
            self.shown = _display({"text/plain": line}, raw=True, display_id=True)
        if line is None:
            self.shown = None


class _CellOutput(Collector):
    """Shows each result as it comes."""

    def result(self, label: str, value: Any) -> None:
        super().result(label, value)
        self.end_progress()
        label = label_of(label)
        text = visit(_core.render, value, label, False).replace("; type :all to see everything", "")
        _display({"text/plain": text.rstrip("\n"), "text/html": visit(_core.render, value, label, True)}, raw=True)

    def picture(self, svg: str) -> None:
        super().picture(svg)
        self.end_progress()
        _display(Picture(svg))


class _Cells:
    """The one model that a notebook's cells build, kept in step with the notebook's Python variables."""

    def __init__(self, variables: dict[str, Any]) -> None:
        self.variables = variables
        self.model = Model()
        self.given_to_python: dict[str, Any] = {}
        self.hidden_functions: set[str] = set()

    def is_unchanged(self, name: str) -> bool:
        """Of a variable that came from a cell: Python may have changed a list or a dict in place."""
        value = self.variables[name]
        try:
            return not isinstance(value, (list, dict)) or bool(value == self.model[name])
        except (TypeError, ValueError):
            return False

    def forget(self, name: str) -> None:
        self.given_to_python.pop(name, None)
        if name in self.model:
            del self.model[name]

    def take_variables(self, text: str) -> None:
        """Defines each Python variable that the text mentions, if the language has a value for it.

        Where Python's variable is gone or has no such value, the cell must not find an older one.
        """
        for name in set(re.findall(r"(?<![\w])[^\W\d_]\w*", text)):
            function = library.MEMBERS.get(library.python_name(name))
            if name not in self.variables:
                self.forget(name)
                continue
            value = self.variables[name]
            is_from_a_cell = name in self.given_to_python and value is self.given_to_python[name]
            if is_from_a_cell and self.is_unchanged(name):
                continue
            # Python's `load = 300` or `from numpy import sum` must not break a cell that calls those functions.
            if callable(function) and not is_from_a_cell:
                if callable(value) or re.search(rf"\b{name}\(", text):
                    if name in self.hidden_functions:
                        self.model[name] = function
                    continue
                self.hidden_functions.add(name)
            # Converting an iterator would use it up.
            if isinstance(value, (types.ModuleType, type)) or hasattr(value, "__next__"):
                self.forget(name)
                continue
            try:
                self.model[name] = value
            except (TypeError, Error) as error:
                self.refusals[name] = error
                self.forget(name)

    def run(self, line: str, cell: str | None = None) -> None:
        """Runs a cell, or the rest of the line, in the flowrel language.

        Its definitions become Python variables, and it can use Python's variables.
        """
        # The first line counts, so that errors have the line numbers that the notebook shows.
        text = line if cell is None else f"{line}\n{cell}"
        self.refusals: dict[str, Exception] = {}
        self.take_variables(text)
        try:
            defined = self.model._run("<cell>", text, {}, _CellOutput())
        except Error as error:
            # The place in the cell is what matters, and not the frames of this package.
            lines = str(error).split("\n")
            lines += [f"  note: Python's {name} cannot be used here: {why}"
                      for name, why in self.refusals.items() if f"'{name}'" in error.message]
            error.__dict__["_render_traceback_"] = lambda: lines
            raise
        for name in defined:
            self.variables[name] = self.given_to_python[name] = self.model[name]


def load_ipython_extension(shell: Any) -> None:
    """Adds `%%flowrel` and `%flowrel`. Importing flowrel in IPython does this, and so does `%load_ext flowrel`."""
    if shell.find_cell_magic("flowrel") is not None:
        return
    cells = _Cells(shell.user_ns)
    # Or IPython would put Python's variables in place of the language's own {i}.
    importlib.import_module("IPython.core.magic").no_var_expand(_Cells.run)
    shell.register_magic_function(cells.run, "line_cell", "flowrel")
    # A terminal cannot rewrite what it has shown.
    if hasattr(shell, "kernel"):
        configure(progress=_ProgressLine())


def load_if_in_ipython() -> None:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if shell is not None:
        load_ipython_extension(shell)
