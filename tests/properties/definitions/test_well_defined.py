import math

import pytest
from small_auctions import ENGINES

import bidproof

ILL_DEFINED = {
    "raises": (lambda values: [1, 0] if values[0] != 77 else [][0], "IndexError at"),
    "exits": (lambda values: [1, 0] if values[0] != 77 else exit_now(), "SystemExit"),
    "None": (lambda values: [1, 0] if values[0] != 77 else None, "returns None"),
    "None share": (lambda values: [1, 0 if values[0] != 77 else None], "share of bidder 2"),
    "NaN": (lambda values: ([1, 0], [0 if values[0] != 77 else math.nan, 0]), "nan as the payment"),
    "infinity": (lambda values: [0 if values[0] != 77 else math.inf, 0], "inf as the share"),
    "too short": (lambda values: [1, 0] if values[0] != 77 else [1], "1 shares for 2 bidders"),
    "winners only": (
        lambda values: [1, 0] if values[0] != 77 else ({1: 1}, {1: 0}),
        "keys are not",
    ),
    "text": (lambda values: [1, 0] if values[0] != 77 else ["1", "0"], "'1'"),
    "loses payments": (
        lambda values: ([1, 0], [0, 0]) if values[0] != 77 else [1, 0],
        "no payments",
    ),
}


def exit_now():
    raise SystemExit


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", ILL_DEFINED)
def test_nothing_is_proved_over_an_ill_defined_function(name, engine):
    function, complaint = ILL_DEFINED[name]
    report = bidproof.check(function, properties="feasible", bidders=2, engine=engine, profiles=2)
    failure = report.result("well-defined").counterexample
    assert complaint in failure.story
    assert failure.profile.values[0] == 77
    assert report.result("feasible").verdict in ("tested", "unknown")
    assert report.exit_code == 1
