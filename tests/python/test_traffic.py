"""Traffic matrices from Python's own shapes."""

import pickle
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pandas
import pytest

import flowrel as fr

PAIRS = {(0, 2): 6, (1, 3): 4, (2, 0): 2}
LINES = pandas.DataFrame([(*pair, amount) for pair, amount in PAIRS.items()], columns=["Source", "Target", "Gbps"])


def square(traffic, **more):
    return fr.from_networkx(nx.cycle_graph(4), capacity=fr.updown(10, 0.9), traffic=traffic, **more)


def test_every_shape_gives_one_network(tmp_path: Path) -> None:
    g = square(PAIRS)
    assert fr.reliability(g) == Fraction("0.6561") and fr.max_scale(g) == Fraction(5, 3)
    LINES.to_csv(tmp_path / "lines.csv", index=False)
    indexed = LINES.set_index(["Source", "Target"])
    shapes = [LINES, indexed, indexed["Gbps"], LINES.pivot(index="Source", columns="Target", values="Gbps"),
              {0: {2: 6}, 1: {3: 4}, 2: {0: 2}}, fr.traffic(g), tmp_path / "lines.csv"]
    for shape in shapes:
        assert square(shape) == g
        assert fr.with_(square({(0, 1): 1}), traffic=shape) == g
    links = pandas.DataFrame(list(nx.cycle_graph(4).edges), columns=["from", "to"])
    assert fr.from_pandas(links, capacity=fr.updown(10, 0.9), directed=False, traffic=LINES) == g


def test_traffic_survives_pickles_and_networkx() -> None:
    lines = [{"name": "voice", "from": 0, "to": 1, "demand": Fraction(1, 3), "paths": [["a1"]]}]
    g = square(lines, duplex=True, routing="shortest", zones=[3])
    assert g != square(lines, duplex=True, routing="shortest")
    assert pickle.loads(pickle.dumps(g)) == g
    assert fr.from_networkx(fr.to_networkx(g)) == g
    assert fr.from_networkx(fr.to_networkx(fr.with_(g, duplex=False))) == fr.with_(g, duplex=False)


def test_a_bad_row_is_named() -> None:
    with pytest.raises(fr.ModelError, match="row 2 of the traffic.*negative"):
        square(LINES.assign(Gbps=[1, -1, 1]))
