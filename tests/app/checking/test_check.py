"""What a gate relies on: the same results on any machine, and no pass that means nothing."""

import math
import random
import re
import time
from fractions import Fraction

import pytest
from support import result

import bidproof
from bidproof.checking import check as checking
from bidproof.properties.search.effort import SearchJudge
from bidproof.smt import tree_walk


def highest_wins(values):
    winner = values.index(max(values))
    return [int(i == winner) for i in range(len(values))]


def vickrey(values):
    shares = highest_wins(values)
    return shares, [share * sorted(values)[-2] for share in shares]


def pay_as_bid(values):
    shares = highest_wins(values)
    return shares, [share * value for share, value in zip(shares, values, strict=True)]


def oversells_in_corners(values):
    """In several cells, none of which a single number reaches from a drawn profile."""
    a, b, c = sorted(values)
    in_corner = 700 < a < 701 and 5 * a < b < 5 * a + 1 and b + 90 < c < b + 91
    return [share * (1 + in_corner) for share in highest_wins(values)]


def on_floats(values):
    return [
        float(share * value > 0)
        for share, value in zip(highest_wins(values), map(math.atan, values), strict=True)
    ]


def essence(report):
    return [
        (r.property, r.verdict, r.cases, r.cells, str(r.counterexample), str(r.worst))
        for r in report
    ]


@pytest.mark.parametrize(
    ("function", "prop", "verdict"),
    [
        (oversells_in_corners, "feasible", "refuted"),
        (pay_as_bid, "truthful", "refuted"),
        (vickrey, "truthful", "proved"),
        (on_floats, "monotone", "tested"),
    ],
)
def test_results_do_not_depend_on_workers_slices_or_the_cache(function, prop, verdict, monkeypatch):
    monkeypatch.setattr(checking, "CELLS_BEFORE_A_PAUSE", 2)
    options = {"properties": [prop], "bidders": 3 if prop == "feasible" else 2, "profiles": 2}
    alone = bidproof.check(function, jobs=1, cache=False, **options)
    assert alone[0].verdict == verdict
    monkeypatch.setattr(tree_walk, "FIRST_SLICE", 0)  # One cell at a time, as on a crowded machine.
    for _ in ("cold cache", "warm cache"):
        assert essence(bidproof.check(function, jobs=3, **options)) == essence(alone)


def test_the_provers_counterexample_does_not_depend_on_what_it_solved_before():
    options = {"bidders": 3, "engine": "smt"}
    alone = bidproof.check(pay_as_bid, properties=["truthful"], jobs=1, cache=False, **options)
    later = bidproof.check(pay_as_bid, properties=["monotone", "truthful"], jobs=2, **options)
    assert essence(later)[1:] == essence(alone)


@pytest.mark.parametrize(("cases_in_time", "verdict"), [(5, "unknown"), (60, "tested")])
def test_a_search_that_the_limit_cuts_short_says_so(cases_in_time, verdict, monkeypatch):
    breach = SearchJudge.breach

    def running_out_of_time(judge, case):
        if judge.cases >= cases_in_time:
            judge.until = 0
        return breach(judge, case)

    monkeypatch.setattr(SearchJudge, "breach", running_out_of_time)
    found = result(vickrey, "truthful", engine="search")
    assert (found.verdict, found.cut_short) == (verdict, True)
    assert "the search was cut short: the time limit was reached" in found.notes


TOKEN = 10**18


def floor_priced_sale(values):
    price = max(1, sum(values) // 7)
    return [value * TOKEN // price for value in values]


@bidproof.define_property("fees-add-up")
def fees_add_up(trial):
    yield bidproof.at_most(sum(trial.values) * 300 // 10**6, sum(trial.payments))


@pytest.mark.parametrize(
    ("function", "prop", "domain"),
    [
        (floor_priced_sale, "feasible", {"max_value": 10**27, "supply": 7 * TOKEN}),
        (lambda values: ([0, 0], [v * 300 // 10**6 for v in values]), fees_add_up, {}),
        (lambda values: [1, values[0] > 6 * 10**25], "feasible", {"max_value": 10**26}),
        (lambda values: [1, values[0] > TOKEN and values[1] % 2], "feasible", {}),
        (lambda values: [1, values[0] > 10**9 and values[0] % 10**9 == 0], "feasible", {}),
        (
            lambda values: [1, 0 < values[0] < 1e-13],
            "feasible",
            {"max_value": 1e-12, "whole": False},
        ),
    ],
)
def test_the_first_pass_alone_finds_a_common_fault_at_any_scale(
    function, prop, domain, monkeypatch
):
    monkeypatch.setattr(checking._Check, "_search_tasks", lambda *_: checking.no_tasks)
    monkeypatch.setattr(checking._Check, "_prove", lambda *_: None)
    for seed in range(3):
        assert result(function, prop, seed=seed, **{"whole": True, **domain}).verdict == "refuted"


def test_a_common_fault_is_told_before_any_other_property_is_proved():
    told = []
    options, settings = checking.Options.split({"bidders": 2, "profiles": 2, "jobs": 1})
    checking.check_all(checking.mechanisms_of(pay_as_bid, **settings), options, told.append)
    assert told[0] == "pay_as_bid: truthful, 2 bidders: refuted"


def test_ties_broken_by_a_random_key_are_proved():
    def auction(values):
        winner = max(range(len(values)), key=lambda i: (values[i], random.random()))
        shares = [int(i == winner) for i in range(len(values))]
        return shares, [share * min(values) for share in shares]

    assert {found.verdict for found in bidproof.check(auction, bidders=2)} == {"proved"}


def test_coins_that_change_nothing_hide_no_gain_in_expectation():
    def auction(values, rng):
        rng.random() * rng.random() < rng.random()  # noqa: B015
        return pay_as_bid(values)

    assert result(auction, "truthful-in-expectation").counterexample.size == 1


def test_coins_that_change_the_outcome_however_rarely_leave_it_unknown():
    def auction(values, rng):
        shares, payments = pay_as_bid(values)
        return shares, [p + (rng.random() * rng.random() < 1e-9) for p in payments]

    report = bidproof.check(auction, properties="truthful-in-expectation", bidders=2, profiles=1)
    assert (report[0].verdict, report.exit_code) == ("unknown", 3)
    assert "could not have refuted" in str(report) and "No breach" not in str(report)


@pytest.mark.parametrize(
    ("prop", "domain", "why"),
    [
        ("budget-feasible", {}, "vickrey takes no budgets"),
        ("truthful", {"min_value": 2, "max_value": 2}, "allows no misreport"),
        ("monotone", {"min_value": 0.5, "max_value": 1.5, "whole": True}, "allows no misreport"),
    ],
)
def test_a_property_with_nothing_to_bite_on_says_so(prop, domain, why):
    if domain:
        assert result(vickrey, prop, **domain).vacuous
    else:
        with pytest.raises(bidproof.InputError, match=why):
            result(vickrey, prop)
    report = bidproof.check(vickrey, properties=["feasible", prop], bidders=2, **domain)
    assert report.ok and [found.vacuous for found in report] == [False, True]
    assert "proved (vacuous)" in str(report) and why in str(report)


def test_a_condition_that_allows_no_lie_and_a_property_that_states_nothing_say_so():
    assert result(vickrey, "monotone", condition=lambda values: values[0] == values[1]).vacuous

    @bidproof.define_property("half-the-budget")
    def half(trial):
        for payment, budget in zip(trial.payments, trial.budgets or (), strict=False):
            yield bidproof.at_most(payment, budget / 2)

    assert "may have nothing to bite on" in result(vickrey, half).notes[0]


def doubles_up_to_one(values):
    for value in values:
        while value < 1:
            value += value
    return [0, 0]


def waits_in_a_window(values):
    while 77 < values[1] < 77.001:
        pass
    return [0, 0]


@pytest.mark.parametrize(
    ("function", "engine", "hangs_on"),
    [
        (doubles_up_to_one, "both", lambda values: 0 in values),
        (waits_in_a_window, "search", lambda values: 77 < values[1] < 77.001),
        (waits_in_a_window, "smt", lambda values: 77 < values[1] < 77.001),
    ],
)
def test_a_hang_is_reported_with_its_bids(function, engine, hangs_on):
    found = result(function, "feasible", engine=engine, time_limit=2 if engine == "smt" else 6)
    assert found.verdict == "unknown"
    assert "did not end on the bids" in found.reason and "test_check.py:" in found.reason
    assert hangs_on([bidproof.to_real(x) for x in re.findall(r"value ~?([\d./]+)", found.reason)])


def test_a_function_that_is_only_slow_on_huge_bids_is_tested_on_the_others():
    def auction(values):
        while float(values[0]) > 10**6:
            time.sleep(0.05)
        return [0, 0]

    found = result(auction, "feasible", time_limit=6, profiles=2)
    assert found.verdict == "tested" and "so the search kept to numbers" in found.notes[0]


@pytest.mark.parametrize(
    ("function", "prop", "settings", "told"),
    [
        (lambda values: [10**21, 1], "feasible", {"supply": 10**21}, f"{10**21 + 1}, but"),
        (lambda values: [10**21, 1], "feasible", {"supply": 10**21}, "The excess is 1."),
        (
            lambda values: ([1, 0], [values[0] + Fraction(1, 10**21), 0]),
            "individually-rational",
            {"min_value": 1},
            "excess is 1e-21",
        ),
        (lambda values: [0.5, 0.5], "ratio", {"ratio": "2 - 1e-21"}, "excess is 1e-21"),
    ],
)
def test_a_slight_breach_shows_its_excess(function, prop, settings, told):
    assert told in result(function, prop, **settings).counterexample.story


def test_a_fault_in_writing_one_result_loses_no_other(monkeypatch):
    keep = checking.keep_evidence

    def fails_once(options, mechanism, prop, found, proof):
        return [][0] if prop.name == "feasible" else keep(options, mechanism, prop, found, proof)

    monkeypatch.setattr(checking, "keep_evidence", fails_once)
    report = bidproof.check(highest_wins, bidders=2, engine="smt")
    assert [found.verdict for found in report] == ["proved", "unknown", "proved"]
    assert report.exit_code == 4 and "IndexError" in report[1].fault


def test_a_notebook_shows_a_report_as_its_table():
    report = bidproof.check(highest_wins, name="<b>", bidders=2, engine="smt")
    assert report._repr_html_().startswith("<pre>&lt;b&gt;")
    assert "  feasible       proved\n" in report._repr_html_()
