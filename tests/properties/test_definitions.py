"""A function, a property, and the verdict that it must get."""

import functools
import math
import os
import random
from fractions import Fraction

import pytest
from support import result, verdict

import bidproof
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.bids import Bid
from bidproof.mechanisms.valuations import Linear
from bidproof.properties.definitions.individually_rational import individually_rational
from bidproof.properties.search import engine as search
from bidproof.properties.search.effort import Limits

ENGINES = ["search", "smt"]


def second_price(values):
    order = sorted(range(len(values)), key=lambda i: values[i], reverse=True)
    allocation = [1 if i == order[0] else 0 for i in range(len(values))]
    return allocation, [x * values[order[1]] for x in allocation]


def charging(price):
    """Second price, with the winner's payment changed."""

    def auction(values):
        allocation, payments = second_price(values)
        winner = allocation.index(1)
        payments[winner] = price(values, winner, payments[winner])
        return allocation, payments

    return auction


def in_window(values):
    return values[1] * 1.37 + 11 < values[0] < values[1] * 1.37 + 11 + 1e-6


def ignores_budgets(values, budgets):
    return second_price(values)


def posted_to_richest(values, budgets):
    winner = budgets.index(max(budgets))
    return [int(i == winner) for i in range(len(values))], [0] * len(values)


FAULTY = {
    "oversells": (lambda values: [0.5, 0.5 + (values[0] > 3) * 1e-12], "feasible", {}),
    "negative share": (lambda values: [1, -values[1] / (1 + values[1])], "feasible", {}),
    "lowest wins": (lambda values: [values[0] < values[1], 0], "monotone", {}),
    "first price": (charging(lambda v, w, p: v[w]), "truthful", {}),
    "gain of 1e-15": (charging(lambda v, w, p: p - 1e-15 * (v[w] > p + 1)), "truthful", {}),
    "discount in a window": (
        charging(lambda v, w, p: p / 2 if in_window(v) else p),
        "truthful",
        {},
    ),
    "surcharge in a window": (charging(lambda v, w, p: p + in_window(v)), "truthful", {}),
    "oversells in a window": (lambda values: [1, in_window(values)], "feasible", {}),
    "only on a tie": (charging(lambda v, w, p: 0 if v[0] == v[1] else p), "truthful", {}),
    "only at root two": (lambda values: [1, values[0] ** 2 == 2], "feasible", {}),
    "only the last": (charging(lambda v, w, p: v[w] if w == 3 else p), "truthful", {"bidders": 4}),
    "over budget": (ignores_budgets, "budget-feasible", {}),
    "over budget is irrational": (ignores_budgets, "individually-rational", {}),
    "over budget is worth a lie": (ignores_budgets, "truthful", {}),
    "budget lie": (posted_to_richest, "truthful", {"budgets": "private"}),
    "entry fee": (charging(lambda v, w, p: p + 1), "individually-rational", {}),
    "rebate": (charging(lambda v, w, p: p - 1), "no-subsidy", {}),
    "wasteful": (lambda values: [0.5, 0.5], "ratio", {"ratio": 1.999}),
    "divides by a tie": (
        lambda values: [0 / (values[0] - values[1] * 3 - 7), 0],
        "well-defined",
        {},
    ),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", FAULTY)
def test_each_engine_alone_refutes(name, engine):
    function, prop, options = FAULTY[name]
    assert verdict(function, prop, engine=engine, **options) == "refuted"


def test_second_price_is_proved_and_first_price_told_in_small_numbers():
    report = bidproof.check(second_price, properties=["truthful"], bidders="2-4")
    assert [found.verdict for found in report] == ["proved"] * 3
    found = result("first-price", "truthful")
    assert sorted(found.counterexample.profile.values) == [0, 1]
    assert found.counterexample.story.endswith("gains 1")
    assert found.worst.size >= found.counterexample.size


def test_public_budgets_cannot_be_lied_about():
    assert verdict(posted_to_richest, "truthful") == "proved"


def test_the_gain_is_exact():
    assert result(*FAULTY["gain of 1e-15"][:2]).worst.size == Fraction(1, 10**15)


def test_a_bare_check_picks_what_applies():
    def names(function, **options):
        return [r.property for r in bidproof.check(function, bidders=2, engine="smt", **options)]

    assert names(lambda values: [0, 0]) == ["well-defined", "feasible", "monotone"]
    assert "budget-feasible" not in names(second_price)
    assert {"budget-feasible", "ratio"} < set(names(posted_to_richest, ratio=2))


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


def spins(values):
    while True:
        try:
            pass
        except BaseException:
            continue


def test_an_endless_loop_ends_in_a_result_that_names_its_line():
    report = bidproof.check(spins, bidders=2, time_limit=2)
    assert {found.verdict for found in report} == {"unknown"}
    assert "test_definitions.py:" in report[-1].reason
    assert report.exit_code == 3


def test_a_loop_inside_c_and_a_dying_process_end_in_a_result():
    assert verdict(lambda values: [sum(range(10**12))], "feasible", 1, time_limit=1) == "unknown"
    died = result(lambda values: os._exit(7), "feasible", 1, engine="search")
    assert (died.verdict, died.reason) == ("unknown", "a worker process died (exit code 7)")


def test_a_solver_without_an_answer_leaves_the_cell_open(monkeypatch):
    from bidproof.smt import backend

    solve = backend.solve

    def never_unsat(*arguments):
        answer = solve(*arguments)
        return answer if isinstance(answer, dict) else backend.NoModel.UNKNOWN

    monkeypatch.setattr(backend, "solve", never_unsat)
    found = result(second_price, "truthful", 3)
    assert (found.verdict, found.reason) == ("tested", "a cell is open: z3 gave no answer in time")


def test_a_fault_at_a_point_with_no_closed_form_is_not_proved():
    assert verdict(lambda values: [1 + (values[0] ** 3 == 2)], "feasible", 1) == "tested"


def test_an_own_property_is_proved_and_refuted():
    @bidproof.define_property("envy-free")
    def envy_free(trial):
        deals = list(zip(trial.allocation, trial.payments, strict=True))
        for value, (share, payment) in zip(trial.values, deals, strict=True):
            for other_share, other_payment in deals:
                yield bidproof.at_most(value * other_share - other_payment, value * share - payment)

    assert verdict(second_price, envy_free, 3) == "proved"
    for engine in ENGINES:
        assert verdict(charging(lambda v, w, p: p / 2), envy_free, engine=engine) == "refuted"


def test_an_own_property_may_be_about_misreports():
    @bidproof.define_property("no-cheaper-higher", misreport="raise")
    def rising_payment(trial):
        return trial.lie.payment >= trial.truth.payment

    assert verdict(second_price, rising_payment) == "proved"
    assert verdict(charging(lambda v, w, p: 1 / (1 + v[w])), rising_payment) == "refuted"


def test_ranked_rules_assume_no_symmetry_for_own_properties_or_conditions():
    ranked = bidproof.mechanism(ranked=True)(lambda values: [1, 0])
    first_wins = bidproof.define_property("first-wins")(lambda trial: trial.allocation[0] == 1)
    assert verdict(ranked, first_wins, engine="smt") == "refuted"
    unfair = bidproof.mechanism(ranked=True)(lambda values: [1, values[0] > values[1]])
    rising = {"condition": lambda values: values[0] <= values[1], "engine": "smt"}
    assert verdict(unfair, "feasible", **rising) == "refuted"


RANKED_FAULTS = {
    "falls on passing": (lambda values: [0.25, 0.5], "monotone"),
    "falls within a rank": (lambda values: [1 / (1 + values[0]), 0], "monotone"),
    "pays own bid": (lambda values: ([1, 0], [values[0], 0]), "truthful"),
}


@pytest.mark.parametrize("name", RANKED_FAULTS)
def test_ranked_faults_are_refuted(name):
    assert verdict(*RANKED_FAULTS[name], ranked=True, engine="smt") == "refuted"


def test_a_failed_shortcut_refutes_nothing():
    # Passing the tie lowers the share of a rank, yet no bidder's own share ever falls.
    def odd_ties(values):
        return [0, 1] if values[0] == values[1] else [1, 0]

    assert verdict(odd_ties, "monotone", ranked=True, engine="smt") == "proved"


def free(payment):
    return bidproof.at_most(payment, 0)


def returns_false_late(trial):
    yield free(0)
    return not any(trial.payments)


@pytest.mark.parametrize(
    "definition",
    [
        lambda trial: all(map(free, trial.payments)),
        lambda trial: free(trial.payments[0]) and free(0),
        lambda trial: [[free(payment) for payment in trial.payments]],
        returns_false_late,
    ],
)
def test_no_part_of_an_own_property_is_passed_over(definition):
    assert (
        verdict(second_price, bidproof.define_property("free")(definition), engine="smt")
        == "refuted"
    )


@pytest.mark.parametrize(
    ("name", "stated"),
    [("own", {0: False}), ("own", None), ("own", "no"), ("shares-not-negative", True)],
)
def test_an_own_property_that_could_mislead_is_refused(name, stated):
    with pytest.raises(bidproof.InputError, match=name):
        verdict(second_price, bidproof.define_property(name)(lambda trial: stated))


def test_wrappers_and_partials_keep_the_signature_and_the_settings():
    @bidproof.mechanism(budgets="private")
    def auction(values, budgets, fees=(0, 0)):
        return posted_to_richest(values, budgets)[0], fees

    wrapper = functools.wraps(auction)(lambda *given: auction(*given))
    for variant in (wrapper, functools.partial(auction, fees=[0, 0])):
        assert verdict(variant, "truthful") == "refuted"
        assert verdict(variant, "well-defined") == "proved"
    assert verdict(auction, "no-subsidy", parameters={"fees": "1, -1/2"}) == "refuted"
    with pytest.raises(bidproof.InputError, match="bound by the partial"):
        verdict(functools.partial(auction, budgets=[1, 1]), "feasible")


def test_a_breach_found_as_the_search_ends_is_still_simplified(monkeypatch):
    bids = tuple(Bid(Linear(Fraction(n, 977))) for n in (35_111, 8_209, 1, 2))
    monkeypatch.setattr(
        search, "draw_profiles", lambda *_: [(bidproof.Profile(bids[:2]), bids[2:])]
    )
    overcharging = mechanism_of(charging(lambda values, winner, price: values[winner] + 1))

    def values_told(limits):
        found = search.search(overcharging, individually_rational, 2, 1, 0, limits)
        return list(found.simplest.profile.values)

    assert values_told(Limits(until=0, simplifying_until=0)) == [bid.value for bid in bids[:2]]
    assert values_told(Limits(until=0)) == [0, 0]


def test_a_parameter_set_later_is_surveyed_for_its_own_code():
    def auction(values, pick=min):
        return [i == pick(range(len(values))) for i in range(len(values))]

    plain = mechanism_of(auction)
    drawing = plain.with_settings(parameters={"pick": lambda among: random.choice(among)})
    assert (plain.is_randomised, drawing.is_randomised) == (False, True)
