from fractions import Fraction

import pytest
from support import result, verdict

import bidproof
from bidproof import InputError, Oracle, Profile, Steps, Units
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.lottery import lottery_of
from bidproof.mechanisms.settings import VALUATION_CLASSES


def test_random_sampling_is_proved_for_linear_valuations_and_says_so():
    report = bidproof.check("random-sampling", bidders=2, engine="smt")
    assert [found.verdict for found in report] == ["proved"] * 9
    assert {found.valuations for found in report} == {("linear",)}


@pytest.mark.parametrize("kind", VALUATION_CLASSES[1:])
def test_random_sampling_survives_search_in_every_class(kind):
    for prop in ("truthful", "ratio"):
        found = result("random-sampling", prop, valuations=kind, profiles=2)
        assert (found.verdict, found.valuations) == ("tested", (kind,)), found.counterexample


def test_random_sampling_does_worse_than_4():
    assert verdict("random-sampling", "ratio", 3, ratio=4, profiles=100) == "refuted"


@pytest.mark.parametrize(
    ("target", "options"), [("capped-vickrey", {}), ("random-sampling", {"zero_budgets": True})]
)
def test_a_budget_lie_wins_a_tie(target, options):
    lie = result(target, "truthful", **options).counterexample
    assert lie.report.budget > lie.profile.budgets[lie.bidder]
    assert lie.report.valuation == lie.profile.valuations[lie.bidder]
    assert len({min(bid.valuation(1), bid.budget) for bid in lie.profile.bids}) == 1


@pytest.mark.parametrize(
    ("name", "value"), [("beta", "1/2"), ("gamma", 1), ("mu", 1.5), ("optimum", "x")]
)
def test_a_parameter_outside_the_papers_range_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"{name} must be"):
        bidproof.check("random-sampling", parameters={name: value})


def shares_sold(valuations, budgets, **parameters):
    mechanism = mechanism_of("random-sampling", parameters=parameters)
    lottery = lottery_of(mechanism, Profile.of(valuations, budgets))
    return {share for _, outcome in lottery.branches for share in outcome.allocation}


def test_the_auction_respects_units_falling_values_and_oracles():
    units = [Units([0, 2, 3, 7]), Units([0, 5, 5, 6])]
    assert shares_sold(units, [9, 9]) == {0, Fraction(1, 3), 1}
    assert shares_sold([Steps([(0.25, 8), (0.375, 0)]), 0], [9, 9], mu=1) == {0, Fraction(3, 8)}
    oracles = [Oracle(v.value, v.demand) for v in units]
    assert shares_sold(oracles, [9, 9], optimum="approximate") == {0, Fraction(1, 3), 1}
    approximate = {"parameters": {"optimum": "approximate"}, "engine": "smt"}
    assert verdict("random-sampling", "truthful", **approximate) == "proved"
