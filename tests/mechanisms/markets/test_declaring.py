"""How a market is declared, what does not fit, and that older programs mean what they did."""

import shutil
from pathlib import Path

import hypothesis
import market_rules as rules
import pytest
from support import ROOT, cli_json, result, verdict

import bidproof
from bidproof.loading.targets import mechanism_of


@pytest.mark.parametrize(
    ("rule", "settings", "message"),
    [
        (rules.second_price, {"for_all": "floor"}, "floor does not fit.*choose from: reserve"),
        (rules.second_price, {"for_each": "values"}, "a parameter that is no bid"),
        (rules.second_price, {"for_all": "reserve=5..1"}, "is empty.*write reserve=1..5"),
        (rules.second_price, {"for_all": "reserve=5"}, "must be LOW..HIGH"),
        (rules.second_price, {"for_all": "reserve=0.2..0.8", "whole": True}, "no whole number"),
        (rules.second_price, {"for_all": "reserve", "parameters": {"reserve": 1}}, "given twice"),
        (rules.second_price, {"quantities": "private"}, "give it a parameter `quantities`"),
        (rules.second_price, {"sellers": 2}, "needs `values` and `costs`"),
        (rules.second_price, {"slots": "5,3", "goods": 2}, "--slots does not fit"),
        (rules.second_price, {"slots": "5,-3"}, "a slot must be at least 0"),
        (rules.second_price, {"slots": "5,3", "supply": 2}, "--supply does not fit"),
        (rules.second_price, {"goods": 0}, "goods must be a whole number from 1"),
        (rules.second_price, {"min_value": -1, "payments": "myerson"}, "values below 0"),
        (rules.fill_in_order, {"for_all": "supply=-1..1"}, "supply must be above 0"),
        (rules.fill_in_order, {"unit_demand": True}, "leave out --unit-demand"),
        (rules.weighted_second_price, {}, "--for-each quality for a list"),
        (rules.slot_vcg, {}, "Pass --slots 5,3,1"),
        (rules.proportional_share, {}, "--set purse=10 or --for-all purse"),
        (rules.proportional_share, {"for_all": "purse=-1.."}, "purse must be at least 0"),
        ("random-sampling-tuned", {"for_all": "beta=0..2"}, "beta"),
        (rules.proportional_share, {}, r"def adapter\(costs\)"),
        (rules.proportional_share, {"for_each": "purse"}, "use --for-all"),
        (rules.second_price, {"for_all": ["reserve=1..2", "reserve=3..4"]}, "given twice"),
        (rules.rationing, {"for_all": "quantities"}, "--for-each quantities=1..5"),
        (rules.cheapest_wins, {"budgets": "private"}, "has a `purse`"),
        (rules.cheapest_wins, {"slots": "5,3"}, "--slots does not fit.*purchase from sellers"),
        (rules.cheapest_wins, {"ranked": True}, "`ranked` does not fit"),
        (rules.cheapest_wins, {"ratio": 2}, "has no `purse`"),
        (rules.cheapest_wins, {"properties": ["budget-balanced"]}, "no buyers"),
        (rules.cheapest_wins, {"properties": ["budget-feasible"]}, "takes no purse"),
        (lambda values, capacities: values, {}, "take `costs` too"),
        (rules.lists_only_buyers, {}, "must hold 6, the buyers and then the sellers"),
        (lambda values: [0] * len(values), {"goods": 3}, r"allocation\[i\] is a list of 3"),
    ],
)
def test_what_does_not_fit_is_named_with_what_would(rule, settings, message):
    with pytest.raises(bidproof.InputError, match=message):
        bidproof.check(rule, **settings)


def frozen(values, quantities=(2, 2), costs=None, purse=0, supply=5):
    assert (costs, purse, supply) == (None, 0, 5)
    return [q / 4 for q in quantities], [1, 0]


def test_a_parameter_keeps_its_default_until_a_flag_names_it():
    assert result(frozen, "feasible").domain == "values >= 0"
    assert verdict(frozen, "feasible") == "proved"
    assert verdict(frozen, "feasible", quantities="public") == "refuted"
    assert verdict(frozen, "feasible", quantities="public", for_each="quantities=2..2") == "proved"
    sellers = mechanism_of(lambda costs, capacities=(2, 2): capacities).domain
    assert "capacities of 1" in str(sellers)


def test_a_flag_overrides_how_the_decorator_gives_a_parameter():
    rule = bidproof.mechanism(for_all={"purse": (1, 9)})(lambda costs, purse: costs)
    assert str(mechanism_of(rule).domain) == "costs >= 0, purse >= 1 and <= 9"
    assert str(mechanism_of(rule, parameters={"purse": 4}).domain) == "costs >= 0, purse 4"


def test_a_purse_lifts_the_limit_on_units_unless_a_supply_is_given():
    settings = {"parameters": {"purse": 10}, "engine": "smt", "counterexamples": "saved"}
    assert verdict(rules.proportional_share, "feasible", **settings) == "proved"
    limited = result(rules.proportional_share, "feasible", **settings, supply=1)
    assert bidproof.replay(limited.saved, rules.proportional_share) is not None


def test_a_condition_sees_the_numbers_of_the_market():
    def is_roomy(capacities):
        return min(capacities) >= 1

    assert verdict(rules.ignores_capacity, "feasible", condition=is_roomy) == "proved"


def test_a_property_of_the_users_sees_them_too():
    @bidproof.define_property("above-reserve")
    def above_reserve(trial):
        for share, payment in zip(trial.allocation, trial.payments, strict=True):
            yield bidproof.at_most(share * trial.parameters["reserve"], payment)

    @bidproof.define_property("all-sold")
    def all_sold(trial):
        return all(sum(share[j] for share in trial.allocation) == 1 for j in (0, 1))

    assert verdict(rules.second_price, above_reserve, for_all="reserve") == "proved"
    assert verdict(rules.good_by_good, all_sold, goods=2) == "proved"
    assert verdict(rules.to_the_lowest_for_the_second_good, all_sold, goods=2) == "refuted"


def test_a_users_property_may_have_the_name_of_a_later_built_in():
    @bidproof.define_property("budget-balanced")
    def own(trial):
        return sum(trial.payments) == 0

    assert verdict(rules.second_price, own) == "refuted"
    assert verdict(rules.second_price, "budget-balanced") == "proved"


@pytest.mark.parametrize(
    ("rule", "settings", "left_out"),
    [
        (rules.second_price, {}, {"budget-balanced"}),
        (rules.second_price, {"min_value": -1}, {"budget-balanced", "no-subsidy"}),
        (rules.cheapest_wins, {}, {"budget-balanced"}),
        (rules.mcafee, {}, set()),
    ],
)
def test_what_a_check_takes_by_default(rule, settings, left_out):
    report = bidproof.check(rule, bidders=2, engine="smt", jobs=1, **settings)
    always = {"well-defined", "feasible", "monotone", "truthful", "individually-rational"}
    assert {r.property for r in report} == (always | {"budget-balanced", "no-subsidy"}) - left_out


def test_myerson_payments_are_truthful_only_while_shares_stay_within_demand():
    def seats(values):
        return rules.two_seats(values)[0]

    def both_to_the_first(values):
        return rules.only(values.index(max(values)), 2, len(values))

    settings = {"unit_demand": True, "supply": 2, "payments": "myerson", "bidders": 3}
    assert verdict(seats, "truthful", **settings) == "proved"
    assert verdict(both_to_the_first, "truthful", **settings, engine="smt") == "refuted"
    assert verdict(both_to_the_first, "individually-rational", **settings, engine="smt") != "proved"


def test_flags_and_pyproject_declare_a_market():
    shutil.copy(ROOT / "tests" / "market_rules.py", "rules.py")
    Path("pyproject.toml").write_text(
        '[tool.bidproof]\ntargets = ["rules.py:next_price"]\nslots = [5, 3]\nbidders = 2\n'
        'properties = ["truthful"]\n'
    )
    code, data = cli_json("check", "--slots", "4,3", "--min-value", "-1/2")
    assert (code, data["results"][0]["domain"]) == (1, "values >= -1/2, slots 4/3")


def test_a_counterexample_names_the_parameter():
    rule = rules.charges_the_reserve_to_all_at_seven
    found = result(rule, "individually-rational", for_all="reserve=1..9").counterexample
    assert found.to_json()["for_all"]["reserve"]["exact"] == "7"
    assert found.profile.parameters == {"reserve": 7} and "With reserve = 7" in found.story


@hypothesis.settings(max_examples=10, database=None, derandomize=True, deadline=None)
@hypothesis.given(bidproof.strategies.profiles_for(rules.mcafee, 3, sellers=2, min_value=-2))
def test_the_public_strategy_draws_from_any_market(profile):
    assert (len(profile.values), len(profile.costs)) == (3, 2)
    bidproof.assert_holds(rules.mcafee, "budget-balanced", profile, settings={"min_value": -2})


def test_the_search_draws_next_to_multiples_of_the_constants_in_the_code():
    def slips_below_a_lot(values):
        return [2 if int(str(v)[-30:]) % 7_654_321 == 7_654_321 - 1 else 0 for v in values]

    assert verdict(slips_below_a_lot, "feasible", whole=True, engine="search") == "refuted"
