"""What Python's own shapes of a traffic matrix mean."""

import os
from collections.abc import Mapping
from typing import Any

from . import frames
from .errors import model_error

_ENDS = (("from", "to"), ("source", "target"), ("origin", "destination"), ("source", "destination"), ("src", "dst"))
_AMOUNTS = ("demand", "demand_value", "amount", "traffic", "trips", "volume", "flow", "value", "weight")


def _name(node: Any) -> str:
    """A column of ids turns into floats once it has held a gap."""
    is_whole_float = isinstance(node, float) and node.is_integer()
    return frames.node_name(int(node) if is_whole_float else node)


def _of_pairs(amounts: Mapping[Any, Any]) -> dict[str, dict[str, Any]]:
    matrix: dict[str, dict[str, Any]] = {}
    for (start, end), amount in amounts.items():
        if not frames.is_missing(amount):
            matrix.setdefault(_name(start), {})[_name(end)] = amount
    return matrix


def _of_rows(table: Any, columns: Mapping[str, Any], start: str, end: str) -> list[dict[str, Any]]:
    others = [name for name in columns if name not in (start, end, "name", "paths")]
    amounts = [name for name in _AMOUNTS if name in columns][:1] or others
    if len(amounts) != 1:
        raise model_error(f"it is not clear which column holds the amounts of the traffic; it has {', '.join(columns)}",
                          'name one of them "demand"')
    fields = {"from": start, "to": end, "demand": amounts[0], "name": "name", "paths": "paths"}
    records = []
    for row in frames.records_of(table):
        cells = {field: row[columns[name]] for field, name in fields.items() if name in columns}
        records.append({field: _name(cell) if field in ("from", "to", "name") else cell
                        for field, cell in cells.items() if not frames.is_missing(cell)})
    return records


def _of_table(table: Any) -> Any:
    flat = table.reset_index() if table.index.nlevels > 1 else table
    columns = {str(column).strip().lower(): column for column in flat.columns}
    for start, end in _ENDS:
        if start in columns and end in columns:
            return _of_rows(flat, columns, start, end)
    if not (table.index.is_unique and table.columns.is_unique):
        raise model_error("a label repeats in the traffic matrix", "add them up with groupby(level=0).sum()")
    rows = zip(table.index, frames.records_of(table))
    return _of_pairs({(origin, to): amount for origin, row in rows for to, amount in row.items()})


def as_traffic(value: Any) -> Any:
    """Records or a dict of dicts, from a DataFrame of lines or a square one, or from amounts by pair of nodes."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "itertuples"):
        return _of_table(value)
    if frames.is_series(value):
        value = frames.entries_of(value)
    if not isinstance(value, Mapping):
        return value
    if all(isinstance(row, Mapping) for row in value.values()):
        return _of_pairs({(start, end): amount for start, row in value.items() for end, amount in row.items()})
    return _of_pairs(value) if all(isinstance(key, tuple) and len(key) == 2 for key in value) else value
