"""The built-ins for slots, quantities and sellers: outcomes worked out on paper, and verdicts."""

import pytest

import bidproof
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.given import profile_from

ORDERS = {"values": [3, 5, 2], "quantities": [4, 4, 4], "supply": 6}
OUTCOMES = [
    ("generalised-second-price", {"values": [4, 10, 2, 1]}, [3, 5, 1, 0], [6, 20, 1, 0]),
    ("slot-vcg", {"values": [4, 10, 2, 1]}, [3, 5, 1, 0], [5, 13, 1, 0]),
    ("slot-vcg", {"values": [4, 4]}, [5, 3], [8, 0]),
    ("multi-unit-uniform-price", ORDERS, [2, 4, 0], [6, 12, 0]),
    ("multi-unit-uniform-price", ORDERS | {"supply": 8}, [4, 4, 0], [8, 8, 0]),
    ("multi-unit-uniform-price", ORDERS | {"supply": 12}, [4, 4, 4], [0, 0, 0]),
    ("multi-unit-vcg", ORDERS, [2, 4, 0], [4, 10, 0]),
    ("reverse-vickrey", {"costs": [5, 2, 3]}, [0, 1, 0], [0, 3, 0]),
    ("reverse-vickrey", {"costs": [5]}, [0], [0]),
    ("proportional-share", {"costs": [1, 4, 2], "purse": 10}, [1, 0, 1], [4, 0, 4]),
    ("proportional-share", {"costs": [1, 7, 2], "purse": 10}, [1, 0, 1], [5, 0, 5]),
    ("proportional-share", {"costs": [11, 12], "purse": 10}, [0, 0], [0, 0]),
    ("mcafee", {"values": [9, 4], "costs": [6, 1]}, [1, 0, 0, 1], [5, 0, 0, 5]),
    ("mcafee", {"values": [9, 7], "costs": [2, 1]}, [1, 0, 0, 1], [7, 0, 0, 2]),
    ("mcafee", {"values": [9, 4], "costs": [20, 1]}, [0, 0, 0, 0], [0, 0, 0, 0]),
    ("pro-rata-sale", ORDERS | {"values": [1, 0, 2], "supply": 7}, [3, 0, 3], [3, 0, 3]),
]
# For each, the properties that are refuted. All others are proved.
REFUTED = {
    "generalised-second-price": {"truthful"},
    "slot-vcg": set(),
    "multi-unit-uniform-price": {"truthful"},
    "multi-unit-vcg": set(),
    "reverse-vickrey": set(),
    "proportional-share": set(),
    "mcafee": set(),
    "pro-rata-sale": {"truthful"},
}


@pytest.mark.parametrize(("name", "bids", "shares", "payments"), OUTCOMES)
def test_known_outcomes(name, bids, shares, payments):
    mechanism = mechanism_of(name)
    outcome = mechanism.run(profile_from(mechanism.domain, bids))
    assert (list(outcome.allocation), list(outcome.payments)) == (shares, payments)


@pytest.mark.parametrize("name", REFUTED)
def test_the_declared_verdicts_are_reached(name):
    report = bidproof.check(name, bidders=2, engine="smt", jobs=1)
    unproved = {result.property: result.verdict for result in report if result.verdict != "proved"}
    assert unproved == dict.fromkeys(REFUTED[name], "refuted")
    assert report.exit_code == 0
