"""Each kind of market proves a right rule and refutes a faulty one."""

import market_rules as rules
import pytest
from support import result

import bidproof

SLOTS = {"slots": "5,3,1"}
SEATS = {"supply": 2, "bidders": 3}
PURSE = {"for_all": "purse"}
UINT = {"whole": True, "for_all": f"supply=1..{2**256}", "for_each": f"quantities=1..{2**256}"}

PROVED = [
    (rules.second_price, "truthful", {"for_all": "reserve"}),
    (rules.second_price, "truthful", {"for_all": "reserve=-5..5", "min_value": -5}),
    (rules.weighted_second_price, "truthful", {"for_each": "quality"}),
    (rules.two_seats, "ratio", {**SEATS, "ratio": 1, "unit_demand": True}),
    (rules.fill_in_order, "feasible", {"for_all": "supply"}),
    (rules.fill_in_order, "ratio", {"supply": 10, "ratio": 1}),
    (rules.rationing, "truthful", {"supply": 2}),
    (rules.slot_vcg, "truthful", SLOTS),
    (rules.slot_vcg, "ratio", {**SLOTS, "ratio": 1}),
    (rules.slots_by_value, "truthful", {**SLOTS, "payments": "myerson"}),
    (rules.cheapest_wins, "truthful", {}),
    (rules.cheapest_wins, "monotone", {}),
    (rules.cheapest_wins, "individually-rational", {"min_value": -3, "whole": True}),
    (rules.proportional_share, "budget-feasible", PURSE),
    (rules.mcafee, "truthful", {}),
    (rules.mcafee, "budget-balanced", {"sellers": 1}),
    (rules.bilateral_vcg, "ratio", {"bidders": 1, "ratio": 1, "unit_demand": True}),
    (rules.good_by_good, "truthful", {"goods": 2}),
    (rules.good_by_good, "monotone", {"goods": 2}),
    (rules.good_by_good, "ratio", {"goods": 2, "ratio": 1}),
]
REFUTED = [
    (rules.charges_the_reserve_to_all_at_seven, "individually-rational", {"for_all": "reserve"}),
    (rules.weighted_but_charging_the_bid, "truthful", {"for_each": "quality=1..2"}),
    (rules.two_seats, "ratio", {**SEATS, "ratio": 1}),
    (rules.fills_small_tied_orders_whole, "feasible", {"supply": 10}),
    (rules.rationing, "truthful", {"supply": 2, "quantities": "private"}),
    (rules.rounded_up, "feasible", UINT),
    (rules.next_price, "truthful", SLOTS),
    (rules.best_slot_twice, "feasible", {"slots": "5,2,2"}),
    (rules.dearest_wins, "monotone", {}),
    (rules.ignores_capacity, "feasible", {}),
    (rules.ignores_capacity, "individually-rational", {}),
    (rules.ignores_capacity, "truthful", {}),
    (rules.pays_each_the_purse, "budget-feasible", {"parameters": {"purse": 10}}),
    (rules.proportional_share, "ratio", {**PURSE, "ratio": 1}),
    (rules.bilateral_vcg, "budget-balanced", {"bidders": 1}),
    (rules.mcafee, "ratio", {"ratio": 2, "unit_demand": True}),
    (rules.sells_what_nobody_delivers, "feasible", {}),
    (rules.favourite_good_for_all, "feasible", {"goods": 2}),
    (rules.good_by_good, "truthful", {"goods": 2, "unit_demand": True}),
    (rules.to_the_lowest_for_the_second_good, "monotone", {"goods": 2}),
    (rules.always_sells, "individually-rational", {"min_value": -5}),
]


def named(given):
    return getattr(given, "__name__", given if isinstance(given, str) else "")


@pytest.mark.parametrize(("rule", "prop", "settings"), PROVED, ids=named)
def test_a_right_rule_is_proved(rule, prop, settings):
    assert result(rule, prop, **settings, engine="smt").verdict == "proved"


@pytest.mark.parametrize("engine", ["search", "smt"])
@pytest.mark.parametrize(("rule", "prop", "settings"), REFUTED, ids=named)
def test_each_engine_refutes_a_faulty_rule_and_the_evidence_fails_again(
    rule, prop, settings, engine
):
    found = result(rule, prop, **settings, engine=engine, counterexamples="saved")
    assert found.verdict == "refuted"
    if engine == "search":
        assert bidproof.replay(found.saved, rule) is not None
        namespace = {"bidproof": bidproof}
        exec(found.test, namespace)
        with pytest.raises(AssertionError, match=f"fails {prop}"):
            namespace.popitem()[1]()
