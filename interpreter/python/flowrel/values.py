"""The classes that stand for the language's maps, lists, networks, functions and pictures."""

import contextvars
import decimal
import itertools
import math
import numbers
import os
import queue
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from . import _core, frames
from .calls import Listener, visit
from .errors import Error, Report, failure
from .settings import configured

# One more than the language allows, so that an endless iterator gets that error.
_MOST_ITEMS = 10_000_001
_MOST_DIGITS = 1_000_000  # the language's limit
_STATUS_OF_LIMIT = 3
_TAKE_NODES = {"source", "sink", "terminals", "priority", "add", "remove", "capacity", "positions", "highlight"}
HANDLES = {entry[0]: entry[-1] for entry in _core.entries()}


class _Shown:
    """Shows as a table in a notebook."""

    def _repr_html_(self) -> str | None:
        try:
            return visit(_core.render, self, "", True)
        except (Error, TypeError):
            return None  # something that the language has no value for was put in it


class Name(str):
    """The name of a node or a component that readers know by a `label`, such as "UK" or "a29 (UK -- IE)".

    It equals the name alone. Tables and pictures show the label.
    """

    __module__ = "flowrel"
    label: str
    _is_node = False
    _ends: tuple["Name", ...] = ()  # of an arc
    _is_two_way = False

    def __new__(cls, name: str, label: str = "") -> "Name":
        self = super().__new__(cls, name)
        self.label = label or name
        return self

    def _is_meant_by(self, key: Any) -> bool:
        if not isinstance(key, tuple) or len(key) != 2:
            return str(key) in (self, self.label)
        if not self._ends:  # as in a pickle from an earlier release
            start, end = map(frames.label_of, key)
            shown = (f"{start} -> {end}", f"{start} -- {end}", f"{end} -- {start}")
            return self.label in {f"{self} ({ends})" for ends in shown}
        orders = (self._ends, self._ends[::-1]) if self._is_two_way else (self._ends,)
        return any(all(end._is_meant_by(given) for end, given in zip(ends, key)) for ends in orders)


class Truth(str):
    """A cell of a table that says true or false. It equals its text, and it equals and acts as that truth value."""

    __module__ = "flowrel"

    def __bool__(self) -> bool:
        return self.lower() == "true"

    def __eq__(self, other: object) -> bool:
        return bool(self) == other if isinstance(other, bool) else str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def cell(text: str) -> str:
    """Only true and false are taken as truth values here: `if row.country` must hold for "NO"."""
    return Truth(text) if text.lower() in ("true", "false") else text


class Record(dict[Any, Any], _Shown):
    """A map of the language: a dict whose string keys are attributes too, as in `bounds(g, 3).lower`."""

    __module__ = "flowrel"
    _style = 0  # what kind of map the interpreter made it as
    _is_unlabelled = False  # a long map that is known to have no Name as a key need not be searched for one

    def __getattr__(self, name: str) -> Any:
        if super().__contains__(name):
            return self[name]
        raise AttributeError(f"there is no field {name!r}; the keys are {list(itertools.islice(self, 30))}")

    def _keys_meant_by(self, key: Any) -> list[Any]:
        """As in the language: a number finds the name that spells it, and a label or two ends find a Name."""
        alias = frames.node_name(key) if isinstance(key, (numbers.Integral, tuple)) else frames.label_of(key)
        if super().__contains__(alias):
            return [alias]
        return [] if self._is_unlabelled else [
            name for name in self if isinstance(name, Name) and name._is_meant_by(key)]

    def __missing__(self, key: Any) -> Any:
        meant = self._keys_meant_by(key)
        if len(meant) != 1:
            raise KeyError(key)
        return self[meant[0]]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or bool(self._keys_meant_by(key))

    def get(self, key: Any, default: Any = None, /) -> Any:
        return self[key] if key in self else default

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(key for key in self if isinstance(key, str) and key.isidentifier())]

    def to_pandas(self, exact: bool = False, labels: bool = False) -> Any:
        """A DataFrame with a row for each key, or a Series if the values are no records.

        Fractions become floats unless `exact` is true. An interval becomes columns, such as `birnbaum.lower`. With
        `labels`, nodes and components go by their labels.
        """
        return frames.of_map(frames.with_labels(self) if labels else self, exact)


class Table(list[Any], _Shown):
    """A list of records or of lists. For state vectors, `columns` has the names of the components."""

    __module__ = "flowrel"
    columns: tuple[str, ...] = ()

    def to_pandas(self, exact: bool = False, labels: bool = False) -> Any:
        """A DataFrame with a row for each item. `exact` and `labels` are as for a Record."""
        return frames.of_rows(frames.with_labels(self) if labels else self, self.columns, exact)


class _Abandoned(Exception):
    """The loop over a lazy list has been left."""


class LazyList(Sequence[Any], _Shown):
    """A long list of state vectors, cuts or paths, whose items are produced as a loop asks for them."""

    __module__ = "flowrel"

    def __init__(self, handle: _core.Handle, columns: tuple[str, ...]) -> None:
        self._handle = handle
        self.columns = columns

    def __len__(self) -> int:
        return int(visit(_core.call, HANDLES["len"], (self,), {}))

    def __bool__(self) -> bool:
        return True

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return self._part(place)
        index = range(len(self))[place] if place < 0 else place
        item = visit(_core.item, self, min(index, sys.maxsize))
        if item is None:
            raise IndexError("list index out of range")
        return item

    def _part(self, places: slice) -> Table:
        if not places.start and places.step is None and places.stop is not None and places.stop >= 0:
            part = Table(visit(_core.call, HANDLES["take"], (self, places.stop), {}))
        elif rising := sorted(wanted := range(len(self))[places]):
            items = list(itertools.islice(self, rising[0], rising[-1] + 1, abs(wanted.step)))
            part = Table(items if wanted.step > 0 else reversed(items))
        else:
            part = Table()
        part.columns = self.columns
        return part

    def __iter__(self) -> Iterator[Any]:
        # The core pushes items and a loop pulls them, so the core runs on a thread of its own, one batch ahead.
        batches: queue.SimpleQueue[list[Any] | BaseException | None] = queue.SimpleQueue()
        wanted: queue.SimpleQueue[bool] = queue.SimpleQueue()

        def take(batch: list[Any]) -> None:
            batches.put(batch)
            while threading.main_thread().is_alive() or consumer.is_alive():
                try:
                    if wanted.get(timeout=0.1):
                        return
                    break
                except queue.Empty:
                    continue
            raise _Abandoned

        def produce() -> None:
            try:
                # The time and memory that the loop's body takes are not the list's.
                with configured(time_limit=None, memory_limit=sys.maxsize, progress=None):
                    visit(_core.each_batch, self, take)
                batches.put(None)
            except BaseException as error:
                batches.put(error)

        consumer = threading.current_thread()
        threading.Thread(target=contextvars.copy_context().run, args=(produce,), daemon=True).start()
        try:
            while (batch := batches.get()) is not None:
                if isinstance(batch, BaseException):
                    raise batch
                wanted.put(True)
                yield from batch
        finally:
            wanted.put(False)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (list, LazyList)):
            return NotImplemented
        return len(self) == len(other) and all(mine == theirs for mine, theirs in zip(self, other))

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (), {"columns": self.columns}, iter(self)

    def __repr__(self) -> str:
        return f"<LazyList of {', '.join(self.columns) or 'lists'}>" if len(self.columns) < 9 else (
            f"<LazyList of vectors over {len(self.columns)} components>")

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each item."""
        return frames.of_rows(self, self.columns, True)


class Network(_Shown):
    """A stochastic-flow network. It never changes: `with_` makes a changed copy."""

    __module__ = "flowrel"

    def __init__(self, handle: _core.Handle) -> None:
        if not isinstance(handle, _core.Handle):
            raise TypeError("networks are made by from_networkx, from_pandas, load, run, or a function such as grid")
        self._handle = handle
        self._origin: Any = None  # what from_networkx keeps for to_networkx

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        return self._handle.same_as(other._handle)

    def __hash__(self) -> int:
        return hash(self._handle.summary())

    def __repr__(self) -> str:
        return f"<Network of {self._handle.summary()}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuilt_network, (dict(visit(_core.describe, self)),), {"_origin": self._origin}


def rebuilt_network(graph: dict[str, Any]) -> Network:
    """The network that `_core.describe` described. Pickles name this function."""
    network: Network = visit(_core.build, {**graph, "quiet": True})
    return network


class Picture:
    """What `draw` and `plot` give. A notebook shows it, and `svg` is its text."""

    __module__ = "flowrel"

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def save(self, path: str | os.PathLike[str]) -> None:
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg[self.svg.index("<svg"):]

    def __repr__(self) -> str:
        return f"<Picture of {len(self.svg)} characters of SVG>"


def _with_node_names(value: Any, nodes: Mapping[str, Any]) -> Any:
    """Names the tuples that are nodes of a NetworkX graph, since any other tuple is a list."""
    if isinstance(value, tuple) and frames.node_name(value) in nodes:
        return frames.node_name(value)
    if isinstance(value, Mapping):
        return {_with_node_names(key, nodes): _with_node_names(item, nodes) if key in ("from", "to") else item
                for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(_with_node_names(item, nodes) for item in value)
    return value


def call(handle: _core.Handle, positional: tuple[Any, ...], named: dict[str, Any], out_dir: str | None = None) -> Any:
    if positional and type(positional[0]) is Network and positional[0]._origin is not None:
        nodes = positional[0]._origin.nodes
        named = {key: _with_node_names(value, nodes) if key in _TAKE_NODES else value for key, value in named.items()}
    listener = Listener()
    result = visit(_core.call, handle, positional, named, listener=listener, out_dir=out_dir)
    if result is None and listener.svg is not None:
        return Picture(listener.svg)
    if type(result) is Network and positional and type(positional[0]) is Network:
        result._origin = positional[0]._origin
    return result


class Function:
    """A function that a model defines, or a network with parameters."""

    __module__ = "flowrel"

    def __init__(self, handle: _core.Handle) -> None:
        self._handle = handle

    def __call__(self, /, *positional: Any, **named: Any) -> Any:
        return call(self._handle, positional, named)

    def __repr__(self) -> str:
        return f"<Function {self._handle.summary()}>"


def simplify(value: Any) -> Any:
    """A step towards a type that the core converts. A function is given back as it is."""
    kind = type(value)
    package = kind.__module__.partition(".")[0]
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        # As for a float, the shortest decimal is meant: numpy.float32(0.1) is 1/10.
        digits = decimal.Decimal(str(value))
        if digits.is_zero():
            return 0
        if digits.is_finite() and abs(digits.adjusted()) > _MOST_DIGITS:
            raise failure(_STATUS_OF_LIMIT, Report(f"the number passes the limit of {_MOST_DIGITS} digits", ""))
        return Fraction(digits) if digits.is_finite() else float(digits)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if package == "numpy" and getattr(value, "ndim", None) == 0 and value.dtype.kind in "biuf":
        return bool(value) if value.dtype.kind == "b" else value[()]
    if isinstance(value, Mapping) and package != "networkx":
        return dict(value)
    if package == "pandas" and hasattr(value, "columns"):
        return frames.records_of(value)
    if frames.is_series(value):
        return frames.entries_of(value) if frames.is_distribution(value) else frames.items_of(value)
    if frames.is_missing(value):
        return math.nan
    if package == "networkx" and hasattr(value, "is_multigraph"):
        raise TypeError("a NetworkX graph is not a network yet; convert it with from_networkx(G, source=, sink=)")
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=lambda item: (isinstance(item, str), item))
    if callable(value) and not isinstance(value, Iterable):
        return value
    if isinstance(value, Iterable) and not isinstance(value, (bytes, bytearray)):
        return list(itertools.islice(value, _MOST_ITEMS))
    raise TypeError(f"flowrel has no value for an object of the type {kind.__qualname__}")
