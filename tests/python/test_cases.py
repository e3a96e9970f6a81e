"""Cases from DataFrames, in pickles and in NetworkX graphs."""

import pickle
from fractions import Fraction

import pandas

import flowrel as fr

CHAIN = fr.with_(fr.series(2, 2), demand=1)


def test_a_wide_and_a_long_frame_give_the_same_cases() -> None:
    wide = pandas.DataFrame({"case": ["calm", "storm"], "fails a1": [0.1, 0.5], "capacity a2": [None, 0.5]})
    long = pandas.DataFrame({"case": ["calm", "storm", "storm"], "pipe": ["a1", "a1", "a2"],
                             "fails": [0.1, 0.5, None], "capacity": [None, None, 0.5]})
    shaken = fr.with_(CHAIN, cases=wide)
    assert fr.load_cases(CHAIN, long, columns={"component": "pipe"}) == shaken
    assert fr.reliability(shaken) == Fraction(9, 20)
    assert fr.expected_shortfall(fr.group_cases(shaken, "case")["storm"]) == Fraction(3, 4)


def test_cases_survive_a_pickle_and_a_graph() -> None:
    shaken = fr.with_(CHAIN, cases=[{"probability": Fraction(1, 3), "peak": True, "hour": Fraction(1, 3), "demand": 1.5,
                                     "capacity": {"a1": {0: 0.5, 3: 0.5}}, "fails": {"a2": 0.25}}])
    assert pickle.loads(pickle.dumps(shaken)) == shaken != CHAIN
    assert fr.cases(fr.from_networkx(fr.to_networkx(shaken))) == fr.cases(shaken)
