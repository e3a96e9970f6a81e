"""Networks from and to NetworkX and pandas. Neither is imported until it is used."""

import csv
import importlib
import os
import tempfile
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from . import _core, frames, library
from .calls import Listener, visit
from .errors import Report, model_error
from .numbers import Approximate, Estimate, Inexact
from .series import as_argument
from .values import Network, Record, rebuilt_network

# The attributes that mean something to flowrel, as in the files that `save` writes.
_OF_EDGES = {"name", "id", "capacity", "cost", "lead", "duplex"}
_OF_NODES = {"label", "name", "role", "role_order", "demand", "node_capacity", "node_cost", "node_lead", "node_order",
             "supply", "supply_cost", "supply_lead", "supply_order"}
_OF_GRAPH = {"risks", "cases", "stores"}
_OF_TRAFFIC = {"traffic", "traffic_routing", "traffic_zones"}
_NAMES = {"name", "id", "label"}


class Origin(NamedTuple):
    """What a NetworkX graph held besides the network."""

    is_directed: bool
    is_multigraph: bool
    attributes: dict[Any, Any]
    nodes: dict[str, tuple[Hashable, dict[Any, Any]]]  # by name: the node and its attributes
    edges: dict[tuple[str, str, str], tuple[Hashable, dict[Any, Any]]]  # by an arc's name and ends: key and attributes


def _meaningful(attributes: Mapping[Any, Any], known: set[str]) -> dict[str, Any]:
    """As in a file, the case of a name does not count, but the lower-case one comes first."""
    found: dict[str, Any] = {}
    for key, value in attributes.items():
        name = str(key).lower()
        if name in known and not frames.is_missing(value) and (key == name or name not in found):
            found[name] = str(value) if name in _NAMES else value
    return found


def _terminals(graph: Any, given: Any, name_of: Mapping[Any, str]) -> dict[str, Any]:
    def name(node: Any) -> str:
        return name_of[node] if node in graph else frames.node_name(node)

    given = as_argument(given, "sink")
    if isinstance(given, Mapping):
        return {name(node): amount for node, amount in given.items()}
    # A tuple may be one node, as in a grid.
    is_one = given in graph or isinstance(given, str) or not hasattr(given, "__iter__")
    names = [name(node) for node in ([given] if is_one else given)]
    if len(set(names)) < len(names):
        raise model_error(f"a node is given twice among {names}", "name each once")
    return dict.fromkeys(names)


def _of_edge(rule: Any, what: str, edge: Record) -> Any:
    if callable(rule):
        try:
            return rule(edge)
        except Exception as error:
            if hasattr(error, "add_note"):
                error.add_note(f"in {what}, for the edge from {edge['from']!r} to {edge['to']!r}")
            raise
    if not isinstance(rule, str):
        return rule
    if rule not in edge:
        raise model_error(f"the edge from {edge['from']!r} to {edge['to']!r} has no attribute {rule!r} for its {what}",
                          f"it has {', '.join(map(repr, edge))}")
    return edge[rule]


def from_networkx(
    graph: Any, /, source: Any = None, sink: Any = None, capacity: Any = None, directed: Any = None, cost: Any = None,
    lead: Any = None, normalize: bool = False, merge_opposite: bool = False, traffic: Any = None, duplex: Any = None,
    routing: Any = None, zones: Any = None,
) -> Network:
    """The network of a Graph, DiGraph, MultiGraph or MultiDiGraph, with an arc for each edge, in the graph's order.

    `source` and `sink` are a node, a list of nodes, or a dict from nodes to supplies or demands. `capacity`,
    `directed`, `cost` and `lead` are a value for every edge, the name of an attribute, or a function of the edge's
    attributes, among which are "from" and "to". Left out, each is the attribute of that name. `normalize` and
    `merge_opposite` are as for `load`. In place of `source` and `sink`, `traffic` is a DataFrame, a dict by pair of
    nodes, a dict of dicts or a list of records; `duplex`, `routing` and `zones` are as for `with_`.
    A node's name in the network is `str(node)`.
    """
    if not hasattr(graph, "is_multigraph"):
        raise TypeError(f"from_networkx takes a NetworkX graph, not a {type(graph).__qualname__}")
    nodes: dict[str, tuple[Hashable, dict[Any, Any]]] = {}
    # An edge may spell its end otherwise than the node is spelt, as 1.0 for 1.
    name_of = {node: frames.node_name(node) for node in graph}
    for node, attributes in graph.nodes(data=True):
        if name_of[node] in nodes:
            raise model_error(f"the nodes {nodes[name_of[node]][0]!r} and {node!r} would have the same name",
                              "rename one with networkx.relabel_nodes")
        nodes[name_of[node]] = node, dict(attributes)
    places = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(keys=True, data=True)) if graph.is_multigraph() else [
        (start, end, None, attributes) for start, end, attributes in graph.edges(data=True)]
    rules = {"capacity": as_argument(capacity, "capacity"), "cost": cost, "lead": lead, "directed": directed}
    described = []
    for start, end, key, attributes in edges:
        edge = Record({**({} if key is None else {"key": key}), **attributes, "from": start, "to": end})
        amounts = _meaningful(attributes, _OF_EDGES | {"directed"})
        amounts.update((what, _of_edge(rule, what, edge)) for what, rule in rules.items() if rule is not None)
        if "capacity" not in amounts:
            raise model_error(
                f"the edge from {start!r} to {end!r} has no capacity; it has {', '.join(map(repr, edge))}",
                'pass capacity= with a distribution, or with a function such as lambda e: updown(e["mw"], 0.99)')
        described.append([places[start], places[end], amounts.pop("directed", graph.is_directed()), amounts])
    of_graph = _meaningful(graph.graph, _OF_GRAPH)
    description = {
        "nodes": [[name, _meaningful(attributes, _OF_NODES)] for name, (_, attributes) in nodes.items()],
        "edges": described,
        "attributes": of_graph,
        "approximate": graph.graph.get("approximate") is True,
        "normalize": normalize,
        "merge_opposite": merge_opposite,
    }
    for role, given in (("sources", source), ("sinks", sink)):
        if given is not None:
            description[role] = _terminals(graph, given, name_of)
    if traffic is not None and (source is not None or sink is not None):
        raise model_error("a network has traffic, or sources and sinks, but not both", "leave out source and sink")
    if source is None and sink is None:
        description["attributes"] = {**_meaningful(graph.graph, _OF_TRAFFIC), **of_graph}
    is_own = traffic is True and "traffic" in graph.graph
    if traffic is True and not is_own:
        traffic = graph.graph.get("demands", True)
    description["awaits_traffic"] = traffic is not None and not is_own
    network: Network = visit(_core.build, description)
    changes = {"traffic": None if is_own else traffic, "duplex": duplex, "routing": routing,
               "zones": None if zones is None else [frames.node_name(zone) for zone in zones]}
    if changes := {name: value for name, value in changes.items() if value is not None}:
        network = library.MEMBERS["with_"](network, **changes)

    # The arcs are the edges in order, but for those that were merged into an earlier one.
    remaining = iter(edges)
    of_arcs = {}
    for arc in library.MEMBERS["arcs"](network):
        ends = arc["from"], arc["to"]
        key, attributes = next(edge[2:] for edge in remaining if (name_of[edge[0]], name_of[edge[1]]) == ends)
        of_arcs[arc["name"], ends[0], ends[1]] = key, dict(attributes)
    network._origin = Origin(graph.is_directed(), graph.is_multigraph(), dict(graph.graph), nodes, of_arcs)
    return network


def _plain(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {name: dict(value) if isinstance(value, Record) else value for name, value in attributes.items()}


def to_networkx(g: Network, create_using: Any = None) -> Any:
    """A NetworkX graph with an edge for each arc, from which `from_networkx` makes the network again.

    Edges have `name` and `capacity`, and `cost` and `lead` unless 0. A network that came from NetworkX also gets back
    its nodes, keys and other attributes. The class is `create_using`, or else the simplest that holds the arcs. In a
    directed graph, an undirected arc is one edge with `directed=False`.
    """
    networkx = importlib.import_module("networkx")
    description = visit(_core.describe, g)
    origin = g._origin or Origin(False, False, {}, {}, {})
    arcs = description["edges"]
    has_directed = any(arc[2] for arc in arcs)
    if create_using is None:
        graph = (networkx.MultiDiGraph if has_directed or origin.is_directed else networkx.MultiGraph)()
    else:
        graph = networkx.empty_graph(0, create_using)
    if has_directed and not graph.is_directed():
        raise model_error("the network has directed arcs, but the graph is undirected", "use DiGraph or MultiDiGraph")
    has_parallel = len({(a, b) if graph.is_directed() else frozenset((a, b)) for a, b, _, _ in arcs}) < len(arcs)
    if create_using is None and not has_parallel and not origin.is_multigraph:
        graph = networkx.DiGraph() if graph.is_directed() else networkx.Graph()
    if has_parallel and not graph.is_multigraph():
        raise model_error("this class would lose the parallel arcs", "use MultiGraph or MultiDiGraph")

    graph.graph.update({name: value for name, value in origin.attributes.items() if name not in _OF_GRAPH})
    for name in _OF_TRAFFIC & set(graph.graph) if "traffic" in description["attributes"] else ():
        del graph.graph[name]
    graph.graph.update(description["attributes"], **({"approximate": True} if description["approximate"] else {}))
    names = [name for name, _ in description["nodes"]]
    nodes = []
    for name, stated in description["nodes"]:
        node, kept = origin.nodes.get(name, (name, {}))
        # `with_` may have taken its role away.
        was_terminal = str(kept.get("role")).lower() in ("source", "sink")
        if was_terminal:
            kept = {key: value for key, value in kept.items() if key not in ("role", "demand", "supply")}
        graph.add_nodes_from([(node, {**kept, **_plain(stated)})])
        nodes.append(node)
    for start, end, is_directed, stated in arcs:
        key, kept = origin.edges.get((stated["name"], names[start], names[end]), (None, {}))
        attributes = {**kept, **dict.fromkeys({"cost", "lead"} & set(kept), 0), **_plain(stated)}
        if "duplex" in kept and "duplex" not in stated:
            attributes["duplex"] = False
        attributes["name"] = kept.get("name", stated["name"])
        if is_directed != graph.is_directed() or "directed" in kept:
            attributes["directed"] = is_directed
        if graph.is_multigraph():
            is_taken = key is not None and graph.has_edge(nodes[start], nodes[end], key)
            graph.add_edges_from([(nodes[start], nodes[end], None if is_taken else key, attributes)])
        else:
            graph.add_edges_from([(nodes[start], nodes[end], attributes)])
    return graph


class _TableListener(Listener):
    """Keeps the temporary file's name out of messages."""

    def __init__(self, path: str) -> None:
        self.path = path

    def report(self, parts: tuple[Any, ...]) -> Report:
        return Report(*(part.replace(self.path, "the table") if isinstance(part, str) else part for part in parts))


def from_pandas(table: Any, /, source: Any = None, sink: Any = None, **options: Any) -> Network:
    """The network of a DataFrame of arcs, in any layout that `load` reads from a CSV file, and with its keywords.

    `capacity`, `cost` and `lead` may name a column, and a capacity's cell may be a dict. Messages count the headings as
    row 1, as a spreadsheet does.
    """
    if not hasattr(table, "itertuples"):
        raise TypeError(f"from_pandas takes a DataFrame, not a {type(table).__qualname__}")
    pandas = importlib.import_module("pandas")
    marks: set[type] = set()

    def text(cell: Any) -> str:
        if isinstance(cell, Mapping):
            return "{" + ", ".join(f"{text(level)}: {text(chance)}" for level, chance in cell.items()) + "}"
        if isinstance(cell, Inexact):
            marks.add(type(cell))
            return str(cell.rational)
        return "" if pandas.isna(cell) is True else frames.node_name(cell)

    for what in ("capacity", "cost", "lead"):
        if isinstance(options.get(what), str):
            options["columns"] = {**options.get("columns", {}), what: options.pop(what)}
    is_matrix = options.get("layout") == "matrix"
    if is_matrix or any(name is not None for name in table.index.names):
        table = table.rename_axis("") if is_matrix else table
        table = table.reset_index()
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "table.csv")
        with open(path, "w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)  # or a cell such as #1 would start a comment
            writer.writerow(map(text, table.columns))
            # Column by column, since a row would turn ints and float32s into floats.
            columns = (frames.items_of(table.iloc[:, place]) for place in range(table.shape[1]))
            writer.writerows(zip(*(map(text, column) for column in columns)))
        if Estimate in marks:
            raise model_error("an estimate cannot be part of a network: what follows would be shown as exact",
                              "to take its value as exact, pass float(x)")
        named = {"decimal": ".", "header": True, "encoding": "utf-8", **options, "source": source, "sink": sink}
        named = {name: as_argument(value, name) for name, value in named.items()}
        network: Network = visit(
            _core.call, library.MEMBERS["load"]._handle, (path,), named, listener=_TableListener(path))
    if Approximate in marks:
        return rebuilt_network({**visit(_core.describe, network), "approximate": True})
    return network
