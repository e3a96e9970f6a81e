"""Stores and simulations from Python."""

import pickle
from fractions import Fraction

import pytest

import flowrel as fr

TANK = {"tank": {"at": "v[1]", "energy": 1, "efficiency": Fraction(9, 10)}}


def town():
    return fr.with_(fr.series(1, fr.updown(3, 0.9)), cases=[{"demand": 1}, {"demand": 1}], stores=TANK)


def test_stores_survive_pickles_and_networkx():
    g = town()
    assert fr.stores(g)["tank"]["efficiency"] == Fraction(9, 10)
    assert pickle.loads(pickle.dumps(g)) == g
    assert fr.stores(fr.from_networkx(fr.to_networkx(g))) == fr.stores(g)


def test_simulate():
    found = fr.simulate(town(), repair=5)
    # Down in the first step, and then perhaps in the second with nothing stored.
    assert float(found["short_steps"]["value"]) == pytest.approx(0.1 + 0.1 * 0.8, rel=0.03)
    assert list(found["sinks"]) == ["v[1]"]
    with pytest.raises(fr.ModelError, match="has stores"):
        fr.reliability(town())
