"""Results as pandas objects. pandas is imported only when one is asked for."""

import importlib
import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from .errors import model_error
from .numbers import Inexact

_INTERVAL_PARTS = ("value", "lower", "upper")


def label_of(value: Any) -> Any:
    return getattr(value, "label", value) if isinstance(value, str) else value


def with_labels(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {with_labels(key): with_labels(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return (tuple if isinstance(value, tuple) else list)(map(with_labels, value))
    return label_of(value)


def is_series(value: Any) -> bool:
    # No Series can exist before pandas is imported.
    return isinstance(value, getattr(sys.modules.get("pandas"), "Series", ()))


def items_of(series: Any) -> list[Any]:
    """In their own type. A loop over a Series, or `to_numpy`, would turn float32s and nullable integers into floats."""
    return list(series.array)


def entries_of(series: Any) -> dict[Any, Any]:
    if not series.index.is_unique:
        raise model_error("the Series has an index in which a key repeats", "add them up with groupby(level=0).sum()")
    return dict(zip(series.index if series.index.nlevels > 1 else series.index.array, items_of(series)))


def records_of(table: Any) -> list[dict[Any, Any]]:
    columns = (items_of(table.iloc[:, place]) for place in range(table.shape[1]))
    return [dict(zip(table.columns, row)) for row in zip(*columns)]


def has_keys(series: Any) -> bool:
    """Whether its index says what the values belong to. Part of a column keeps its rows' numbers, which do not."""
    index = series.index
    if index.dtype.kind not in "iu" or index.name is not None:
        return True
    return series.name is None and list(index) != list(range(len(index)))


def holds_probabilities(series: Any) -> bool:
    """Its type must not be whole, so that a column of demands that sum to 1 is still a list."""
    is_share = series.dtype.kind == "f" or all(isinstance(item, Fraction) for item in series)
    return series.index.dtype.kind in "iuf" and is_share and math.isclose(series.sum(), 1, rel_tol=1e-6)


def is_distribution(series: Any) -> bool:
    """Whether these are probabilities by amount, as `value_counts(normalize=True)` gives, wherever they are passed."""
    # pandas 3 gives a RangeIndex to any amounts that are evenly spaced.
    is_range = isinstance(series.index, importlib.import_module("pandas").RangeIndex)
    return holds_probabilities(series) and (not is_range or has_keys(series))


def node_name(node: Any) -> str:
    """`str(node)`, but the same for NumPy's scalars inside a tuple as for Python's, and under every NumPy."""
    def plain(part: Any) -> Any:
        if type(part) is tuple:
            return tuple(map(plain, part))
        return part.item() if type(part).__module__ == "numpy" else part

    return str(plain(node) if type(node) is tuple else node)


def is_missing(value: Any) -> bool:
    if isinstance(value, numbers.Real):
        return bool(value != value)
    return value is None or any(value is getattr(sys.modules.get("pandas"), name, None) for name in ("NA", "NaT"))


def _cell(value: Any, exact: bool) -> Any:
    return float(value) if not exact and isinstance(value, (Fraction, Inexact)) else value


def _row(record: Mapping[Any, Any], exact: bool) -> dict[Any, Any]:
    row = {}
    for key, value in record.items():
        if isinstance(value, Mapping) and "lower" in value and "upper" in value:
            row.update({f"{key}.{part}": _cell(value[part], exact) for part in _INTERVAL_PARTS if part in value})
        else:
            row[key] = _cell(value, exact)
    return row


def of_rows(rows: Iterable[Any], columns: Sequence[str], exact: bool) -> Any:
    cells = [_row(row, exact) if isinstance(row, Mapping) else
             [_cell(cell, exact) for cell in row] if isinstance(row, list) else [_cell(row, exact)] for row in rows]
    return importlib.import_module("pandas").DataFrame(cells, columns=list(columns) or None)


def of_map(entries: Mapping[Any, Any], exact: bool) -> Any:
    pandas = importlib.import_module("pandas")
    index = pandas.Index([_cell(key, exact) for key in entries])
    if entries and all(isinstance(value, Mapping) for value in entries.values()):
        return pandas.DataFrame([_row(value, exact) for value in entries.values()], index=index)
    return pandas.Series([_cell(value, exact) for value in entries.values()], index=index,
                         dtype=None if entries else object)
