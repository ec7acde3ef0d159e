"""Derived payments, and the lemmas about them."""

import math
from fractions import Fraction

import pytest
from support import result, verdict

import bidproof
from bidproof import Profile, log
from bidproof.loading.targets import mechanism_of

MYERSON = {"payments": "myerson"}


def payments(rule, values, budgets=None, **settings):
    return mechanism_of(rule, **MYERSON, **settings).run(Profile.of(values, budgets)).payments


def test_payments_are_derived_from_any_piecewise_rule():
    assert list(payments(lambda values: [v == max(values) for v in values], [5, 3])) == [3, 0]
    assert payments(lambda values: [values[0] / (values[0] + 1)], [1])[0] == log(2) - Fraction(1, 2)
    assert payments(lambda values: [values[0] ** 2 >= 2], [9])[0] == bidproof.sqrt(2)


@pytest.mark.parametrize(
    ("rule", "payment", "width"),
    [
        (lambda values: [values[0] ** 3 >= 2], 2 ** (1 / 3), 1e-40),
        (lambda values: [1 - 1 / (1 + values[0] ** 2)], math.atan(3) - 0.3, 1e-40),
        (lambda values: [1 - math.exp(-values[0])], 1 - 4 * math.exp(-3), 0.05),
    ],
)
def test_without_a_closed_form_a_payment_comes_as_bounds(rule, payment, width):
    [found] = payments(rule, [3])
    low, high = found.bounds()
    assert found.exact is None
    assert low - 1e-15 <= payment <= high + 1e-15 and high - low < width


def test_an_infinite_payment_is_ill_defined_and_nothing_is_proved_over_it():
    def rule(values):
        return [-1 / values[0] if values[0] else 0]

    report = bidproof.check(rule, bidders=1, profiles=2, **MYERSON)
    assert report.result("well-defined").verdict == "refuted"
    assert "proved" not in {found.verdict for found in report}


@pytest.mark.parametrize("engine", ["search", "smt"])
def test_derived_payments_inherit_the_faults_of_their_rule(engine):
    def dips(values):
        return [0.25 if 2 < values[0] < 2.001 else 0.5]

    def highest(values, budgets):
        return [values[0] >= values[1], values[0] < values[1]]

    for prop in ("truthful", "no-subsidy"):
        assert verdict(dips, prop, 1, engine=engine, **MYERSON) == "refuted"
    for prop in ("budget-feasible", "individually-rational", "truthful"):
        assert verdict(highest, prop, engine=engine, **MYERSON) == "refuted"


def test_the_lowest_value_of_the_domain_is_part_of_the_payment():
    options = {"min_value": 1, "engine": "smt", **MYERSON}
    assert verdict(lambda values, budgets: [1], "budget-feasible", 1, **options) == "refuted"
    assert (
        verdict(lambda values, budgets: [1], "budget-feasible", 1, min_budget=1, **options)
        == "proved"
    )


def test_a_failed_sufficient_condition_refutes_nothing():
    def slow_riser(values, budgets):  # It pays less than half of the budget.
        return [values[0] / (values[0] + budgets[0] / 100) if values[0] < 9 * budgets[0] else 1]

    found = result(slow_riser, "budget-feasible", 1, **MYERSON)
    assert found.verdict == "tested"
    assert "sufficient condition" in found.reason


def test_a_wide_goal_that_fails_is_not_bounded_away():
    def overfull(values, budgets):
        top = values[0] + 1
        return [b * v / (top * sum(budgets)) * 1.001 for v, b in zip(values, budgets, strict=True)]

    assert verdict(overfull, "feasible", 4, ranked=True, engine="smt") == "refuted"


def test_an_own_property_of_derived_payments_is_searched():
    cheap = bidproof.define_property("cheap")(lambda trial: trial.payments[0] <= trial.values[0])
    assert verdict("golden-ratio", cheap, 1, profiles=2) == "tested"


@pytest.mark.parametrize("names", [(9, 8), (8, 9)])
def test_the_area_is_of_the_order_that_python_takes(names):
    def first_at_the_price(values):
        keen = {name: 2 <= value < 7 for name, value in zip(names, values, strict=True)}
        winner = max(set(keen), key=keen.get)
        return [int(name == winner) for name in names]

    def holds(values):
        settings = {"payments": "myerson"}
        bidproof.assert_holds(first_at_the_price, "no-subsidy", values, settings=settings)

    holds([1, 0]), holds([0, 1]), holds([3, 3])
    with pytest.raises(AssertionError):
        holds([8, 3] if names[0] == 8 else [3, 8])
