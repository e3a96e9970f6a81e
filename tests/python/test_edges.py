"""What pandas, NumPy, NetworkX and IPython hand over, in their old versions and their new."""

import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import flowrel as fr
from support import run_python

TOWNS = fr.run("""network g { source 1; sink 2 demand 1 label "Bergen"; sink 3 demand 1 label "Oslo"; node 4
  arc 1 -> 2 capacity updown(2, 0.9); arc 1 -> 3 capacity updown(2, 0.5); arc 1 -> 4 capacity updown(2, 0.1) }""")["g"]


@pytest.mark.parametrize("kind", [bool, "boolean", str])
@pytest.mark.parametrize("is_live", [
    lambda cell: cell, lambda cell: cell == True, lambda cell: cell != False,  # noqa: E712
    lambda cell: cell == "True", lambda cell: cell not in ("False",), lambda cell: fr.all([cell])])
def test_a_column_of_truth_values(kind, is_live):
    lines = pd.DataFrame({"from": [0, 1, 0], "to": [1, 2, 2], "mw": [100, 100, 80]})
    lines["in_service"] = pd.Series([True, True, False]).astype(kind)
    g = fr.from_pandas(lines, 0, 2, directed=False, capacity=lambda e: e.mw if is_live(e.in_service) else 0)
    assert fr.max_flow(g) == 100


def test_norway_is_no_truth_value(tmp_path):
    (tmp_path / "sites.csv").write_text("country,open\nNO,FALSE\n")
    [row] = pickle.loads(pickle.dumps(fr.read(tmp_path / "sites.csv")))
    assert row.country and type(row.country) is str and not row.open


@pytest.mark.parametrize("demands", [
    pd.Series({"Oslo": 2, "Bergen": 0}), pd.Series({3: 2, 2: 0}), pd.Series({"3": 2, "Bergen": 0}), pd.Series([0, 2]),
    pd.DataFrame({"bus": [3, 2], "mw": [2, 0]}).set_index("bus").mw, pd.DataFrame({"mw": [0, 7, 2]}).mw[::2]])
def test_a_series_of_demands_goes_by_its_index(demands):
    assert fr.reliability(TOWNS, demands) == fr.reliability(fr.with_(TOWNS, demand=demands)) == Fraction(1, 2)


@pytest.mark.parametrize("demands, cause", [
    (pd.Series({"Oslo": 2, "Bergn": 0}), "must name each"), (pd.Series({"Oslo": 2, 3: 0}), "must name each"),
    (pd.Series([2, 0], index=[3, 2], name="mw"), "another order"), (pd.Series([0.25, 0.75]), "may be the prob")])
def test_a_series_that_is_in_doubt_is_refused(demands, cause):
    with pytest.raises(fr.ModelError, match=cause):
        fr.reliability(TOWNS, demands)


def test_a_series_gives_terminals_and_states_by_name():
    assert fr.with_(TOWNS, sink=pd.Series({"3": 2})) == fr.with_(TOWNS, sink=pd.Series({3: 2})) == fr.with_(
        TOWNS, sink={"3": 2})
    assert fr.sinks(fr.with_(TOWNS, sink=pd.DataFrame({"bus": [1, 4, 3]}).bus[1:])) == ["4", "3"]
    assert fr.sink_flows(TOWNS, pd.Series({"a3": 2, "a2": 2, "a1": 0})) == [0, 1]
    assert fr.sum(pd.Series({"a": 1, "b": 2})) == 3


@pytest.mark.parametrize("step", [1, 50])
def test_evenly_spaced_amounts_are_a_distribution(step):
    chances = {0: 0.1, step: 0.2, 2 * step: 0.7}
    table = pd.DataFrame({"mw": list(chances), "p": list(chances.values())})
    spaced = pd.Series(list(chances.values()), index=pd.RangeIndex(0, 3 * step, step))
    for given in (pd.Series(chances), table.set_index("mw").p, spaced, spaced.astype("float32")):
        assert fr.series(2, given) == fr.series(2, chances)
        assert fr.reliability(fr.series(2, fr.updown(step, 0.9)), given) == Fraction("0.262")


def test_narrow_and_nullable_types_keep_their_values():
    for kind in ("float32", "Float32"):
        column = pd.Series([0.1, 0.2], dtype=kind)
        assert fr.sum(column) == fr.sum(fr.values(fr.take(pd.DataFrame({"x": column, "y": [0.2, 0]}), 1)[0])) == (
            Fraction(3, 10))
    with pytest.raises(fr.ModelError, match="nan is not a number"):
        fr.sum(pd.Series([1, None], dtype="Int64"))
    table = pd.DataFrame({"from": ["s", "a"], "to": ["a", "t"], "capacity": [3, 2], "cost": [1, None]}).convert_dtypes()
    with pytest.warns(fr.ModelWarning, match="has no cost"):
        assert fr.max_flow(fr.from_networkx(nx.from_pandas_edgelist(table, "from", "to", True), "s", "t")) == 2
    a, b, c = range(617700169958293503, 617700169958293506)
    long = pd.DataFrame({"from": pd.array([a, None, b, None], "Int64"), "to": pd.array([b, None, c, None], "Int64"),
                         "capacity": [0, 1, 0, 1], "probability": [0.1, 0.9, 0.1, 0.9]})
    assert len(fr.nodes(fr.from_pandas(long, a, c, directed=True))) == 3


def test_nodes_that_are_equal_but_print_differently():
    graph = nx.DiGraph()
    graph.add_nodes_from([1, 2, 3])
    graph.add_edges_from([(1.0, 2.0), (2.0, 3.0)], capacity=1)
    assert fr.max_flow(fr.from_networkx(graph, 1.0, np.int64(3))) == 1
    first, middle, last = (tuple(row) for row in np.array([[0, 0], [0, 1], [1, 1]]))
    g = fr.from_networkx(nx.path_graph([first, middle, last]), (0, 0), {last: 1}, capacity=1)
    assert fr.nodes(g) == ["(0, 0)", "(0, 1)", "(1, 1)"] and fr.sinks(fr.with_(g, sink=middle)) == ["(0, 1)"]
    assert fr.sink_shortfalls(g)[1, 1] == 0


def test_get_and_in_agree_with_indexing():
    short, ranked = fr.sink_shortfalls(TOWNS), fr.importance(TOWNS)
    for record, keys in ((short, ["Oslo", 3, "3"]), (ranked, ["a2", (1, "Oslo"), ("1", "3"), (1, 3)])):
        assert all(key in record and record.get(key) == record[key] == record[keys[0]] for key in keys)
    assert "Rome" not in short and short.get("Rome", 7) == 7 and ("Oslo", 1) not in ranked


def test_a_node_stays_a_node_on_its_way_through_python():
    g = fr.run("network g { source s; sink 1 demand 1; arc 1: s -> 1 capacity updown(1, 0.75) }")["g"]
    assert "sink, demand 1: 0.25" in fr.draw(g, shade=pickle.loads(pickle.dumps(fr.sink_shortfalls(g)))).svg


def test_fractional_capacities_cross_every_border():
    graph = nx.Graph([("s", "m", {"capacity": {0: 0.1, 12.5: 0.9}}), ("m", "t", {"capacity": Fraction(40, 3)})])
    g = fr.from_networkx(graph, "s", {"t": 0.75})
    assert fr.max_flow(g) == Fraction(25, 2) and fr.expected_shortfall(g) == Fraction(3, 40)
    assert pickle.loads(pickle.dumps(g)) == g == fr.from_networkx(fr.to_networkx(g))
    assert fr.to_networkx(g).edges["m", "t"]["capacity"] == Fraction(40, 3) and "demand 0.75" in repr(g)


def test_long_numbers_format_and_huge_ones_are_refused():
    x = fr.product([Fraction(3**9000 + 1, 3**9000), Fraction(1, 8), Fraction(7**4000 + 1, 7**4000)])
    assert f"{x}" == str(x) and (f"{x:.2f}", f"{x:.1%}", f"{x:9.2e}") == ("0.13", "12.5%", "  1.25e-1")
    for text in ("1E999999999", "1E-999999999"):
        with pytest.raises(fr.LimitError):
            fr.abs(Decimal(text))
    assert fr.abs(Decimal("0E999999999")) == 0


def test_ipython_leaves_the_braces_of_a_line_alone():
    shown = run_python("""
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config
shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
for cell in ["import flowrel", "i = 7", '%flowrel ["n{i}" for i in 1..3]']:
    shell.run_cell(cell)""")
    assert '= ["n1", "n2", "n3"]' in shown


def test_a_study_becomes_a_report(tmp_path):
    g = fr.bridge(fr.updown(2.5, 0.9))
    study = fr.study(g, 2.5, repair=24)
    assert study.reliability == Fraction("0.97848") and study.ranking.to_pandas().shape == (5, 3)
    fr.report(g, tmp_path / "bridge.html", study, title="A <b>ridge", unit="MW")
    page = (tmp_path / "bridge.html").read_text()
    assert "<h1>A &lt;b&gt;ridge</h1>" in page and "2.5 MW from s to t for 97.85% of the time" in page
