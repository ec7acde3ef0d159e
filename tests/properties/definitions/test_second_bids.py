"""Collusion, false names and shills: the properties that are about a second false bid."""

import market_rules as rules
import pytest
from support import result, verdict

import bidproof


def first_come(values):
    return rules.only(0, 1, len(values)), [0] * len(values)


def last_come(values):
    return rules.only(len(values) - 1, 1, len(values)), [0] * len(values)


@pytest.mark.parametrize(
    ("rule", "prop", "settings"),
    [
        (rules.second_price, "false-name-proof", {"for_all": "reserve"}),
        (rules.cheapest_wins, "false-name-proof", {}),
        (rules.posted_price_each, "collusion-proof", {}),
        (rules.posted_price_each, "shill-proof", {}),
        (rules.raffle, "collusion-proof", {}),
        (first_come, "false-name-proof", {}),
    ],
)
def test_it_is_proved(rule, prop, settings):
    assert verdict(rule, prop, engine="smt", **settings) == "proved"


@pytest.mark.parametrize("engine", ["search", "smt"])
@pytest.mark.parametrize(
    ("rule", "prop", "settings"),
    [
        (rules.second_price, "collusion-proof", {}),
        (rules.second_price, "shill-proof", {}),
        (rules.raffle, "false-name-proof", {}),
        (last_come, "false-name-proof", {}),
        (rules.cheapest_wins, "shill-proof", {}),
        (rules.mcafee, "false-name-proof", {"unit_demand": True}),
        (rules.mcafee, "collusion-proof", {}),
        (rules.good_by_good, "shill-proof", {"goods": 2}),
        (rules.rationing, "false-name-proof", {"supply": 2}),
        (rules.weighted_second_price, "shill-proof", {"for_each": "quality"}),
    ],
)
def test_it_is_refuted_and_the_evidence_fails_again(rule, prop, settings, engine):
    found = result(rule, prop, engine=engine, counterexamples="saved", **settings)
    assert found.verdict == "refuted"
    assert bidproof.replay(found.saved, rule).size == found.counterexample.size
    namespace = {"bidproof": bidproof, rule.__name__: rule}
    exec(found.test, namespace)
    with pytest.raises(AssertionError, match=f"fails {prop}"):
        namespace.popitem()[1]()


def test_on_one_profile_the_false_bids_are_searched():
    with pytest.raises(AssertionError, match="Together they gain 3"):
        bidproof.assert_holds(rules.second_price, "collusion-proof", [5, 4, 1])
    with pytest.raises(AssertionError, match="costs the real bidders 1"):
        bidproof.assert_holds(rules.second_price, "shill-proof", [5, 4, 1])
    bidproof.assert_holds(rules.second_price, "false-name-proof", [5, 4, 1])


def test_a_function_that_cannot_take_one_more_bid_gets_no_verdict():
    def pair(values):
        first, second = values
        return [int(first >= second), int(first < second)], [0, 0]

    report = bidproof.check(pair, properties=["shill-proof"], bidders=2, profiles=4, jobs=1)
    [found] = report
    assert found.verdict == "unknown" and "with one more bid the function raises" in found.reason


def test_a_lone_bidder_has_nobody_to_collude_with():
    assert verdict(rules.second_price, "collusion-proof", 1) == "proved"
