"""What a pandas Series means as an argument: a list, a distribution, or amounts by name."""

from typing import Any

from . import _core, frames
from .calls import visit
from .errors import model_error
from .traffic import as_traffic
from .values import HANDLES, Network, Record

# The parameters that take a list with an item for each sink or component, and the functions that list those.
_LISTED_BY = {"demand": "sinks", "d": "sinks", "state": "components"}
_TAKE_MAPS = {"capacity", "distribution", "m", "repair", "shade", "positions"}


def _in_order(series: Any, names: list[str]) -> list[Any] | None:
    """The values in the order of the names, if the index has each of them once, in any spelling, and nothing else."""
    places = Record(zip(names, range(len(names))))
    found = [places.get(key) for key in series.index]
    if len(found) != len(names) or set(found) != set(places.values()):
        return None
    return [item for _, item in sorted(zip(found, frames.items_of(series)))]


def _for_each_name(series: Any, parameter: str, network: Network) -> Any:
    listed = _LISTED_BY[parameter]
    names = visit(_core.call, HANDLES[listed], (network,), {})
    by_name, by_place = _in_order(series, names), frames.items_of(series)
    if listed == "sinks" and frames.holds_probabilities(series):
        if by_name is None and (frames.is_distribution(series) or len(series) != len(names)):
            return frames.entries_of(series)
        raise model_error("the Series may be the probabilities of demands, or a demand for each sink",
                          "pass .to_dict() for the first, and a list for the second")
    if frames.has_keys(series):
        if by_name is None:
            raise model_error(f"the index of the Series must name each of the {listed} once: {', '.join(names[:12])}",
                              "to take its values by position, pass .tolist()")
        return by_name
    if by_name is not None and by_name != by_place:
        raise model_error(f"the index of the Series names the {listed}, but in another order than the network has them",
                          "give the index a name to take the values by it, or pass .tolist() to take them by position")
    return by_place


def as_argument(value: Any, parameter: str, first: Any = None) -> Any:
    """`first` is the call's first argument. Whatever is no Series, traffic or frame of cases stays as it is."""
    if parameter == "traffic":
        return as_traffic(value)
    if parameter in ("cases", "table") and hasattr(value, "notna") and hasattr(value, "columns"):
        return value.astype(object).where(value.notna(), None)  # an empty cell changes nothing
    if not frames.is_series(value):
        return value
    if parameter in _LISTED_BY and isinstance(first, Network):
        return _for_each_name(value, parameter, first)
    are_amounts = parameter in ("source", "sink") and not any(isinstance(item, (str, tuple)) for item in value)
    return frames.entries_of(value) if parameter in _TAKE_MAPS or (are_amounts and frames.has_keys(value)) else value
