"""A verdict is about what the code does on the user's own numbers."""

import math
import random

import numpy as np
import pytest
from support import cli_json, result, verdict


def sale(values, winner, price):
    shares = [int(i == winner) for i in range(len(values))]
    return shares, [x * price for x in shares]


def uninitialised(values):
    payments = np.empty(len(values))
    payments[0] = 0
    return [1, 0], payments


def catches_what_numpy_never_raises(values):
    try:
        return np.array(values) / np.array(values).sum()
    except ZeroDivisionError:
        return [0, 0]


def tells_equal_bids_apart(values):
    top = max(values)
    return sale(values, values.index(top), max(v for v in values if v is not top))


def tells_equal_budgets_apart(valuations, budgets):
    top = max(budgets)
    return [0 * max(b for b in budgets if b is not top) if top >= 7 else 0, 0]


def tells_a_value_from_an_equal_budget(values, budgets):
    cap = min(values[0], budgets[0])
    return [(cap is values[0]) + (cap is budgets[0]) if cap >= 7 else 0, 0]


def chooses_among_tuples(values):
    tied = [(i, 0) for i, v in enumerate(values) if v == max(values)]
    return sale(values, (np.random.choice(tied) if len(tied) > 1 else tied[0])[0], 0)


def truncates_shares(values):
    bids = np.array(values)
    shares = np.zeros_like(bids)
    shares[bids == bids.max()] = 1 / (bids == bids.max()).sum()
    return shares


def trusts_the_order_of_ties(values):
    bids = np.array(values)
    return sale(values, np.argsort(-bids)[0], 0)[0], sale(values, np.argmax(bids), min(values))[1]


def trusts_the_order_of_tied_scores(values):
    scores = np.array(values) * np.array([3, 4])
    return sale(values, (-scores).argsort()[0], 0)[0], sale(values, scores.argmax(), min(values))[1]


def sorts_stably_only_once(values):
    bids = np.array(values)
    price = np.sort(bids, kind="stable")[0]
    return sale(values, (-bids).argsort()[0], 0)[0], sale(values, bids.argmax(), price)[1]


def stores_argsort(values, order=np.argsort):
    bids = np.array(values)
    return sale(values, order(-bids)[0], 0)[0], sale(values, bids.argmax(), min(values))[1]


def trusts_the_order_of_names(values):
    bids = dict(zip("ab", values, strict=True))
    winner = "ab".index(max(set(bids), key=bids.get))
    return sale(values, winner, 0)[0], sale(values, values.index(max(values)), min(values))[1]


def shrinks_a_set_it_loops_over(values):
    active = set(range(2))
    for i in active:
        if values[i] > 7919:
            active.discard(i)
    return [0, 0]


def overcharges_past_a_negated_bool(values):
    bids = np.array(values)
    return ([0, 0], [0, 0]) if ~(bids[0] >= bids[1]) else ([0, 0], [bids[0], 0])


def pays_the_sign_of_a_zero(values):
    zero = (float(values[0]) + 3 - values[1]) * 0
    return [0, 0], [math.copysign(1, zero), 0]


def reads_the_sign_of_a_zero(values):
    zero = (float(values[0]) + 3 - values[1]) * 0
    return [0, 0], [-1 if str(zero).startswith("-") else 0, 0]


def takes_a_float32_for_a_float(values):
    nudged = values[0] + np.finfo(np.float32).eps
    return [1 if isinstance(nudged, float) or not 7 <= values[0] <= 7.5 else 2, 0], [0, 0]


@pytest.mark.parametrize(
    ("function", "prop", "options"),
    [
        (takes_a_float32_for_a_float, "feasible", {}),
        (pays_the_sign_of_a_zero, "no-subsidy", {}),
        (reads_the_sign_of_a_zero, "no-subsidy", {}),
        (shrinks_a_set_it_loops_over, "well-defined", {}),
        (overcharges_past_a_negated_bool, "individually-rational", {}),
        (uninitialised, "individually-rational", {}),
        (catches_what_numpy_never_raises, "well-defined", {}),
        (tells_equal_bids_apart, "well-defined", {}),
        (tells_equal_budgets_apart, "well-defined", {}),
        (tells_a_value_from_an_equal_budget, "feasible", {}),
        (chooses_among_tuples, "well-defined", {}),
        (truncates_shares, "ratio", {"ratio": 1, "whole": True}),
        (trusts_the_order_of_ties, "individually-rational", {}),
        (trusts_the_order_of_tied_scores, "individually-rational", {}),
        (sorts_stably_only_once, "individually-rational", {}),
        (stores_argsort, "individually-rational", {}),
        (trusts_the_order_of_names, "individually-rational", {}),
    ],
)
def test_what_fails_on_plain_numbers_is_not_proved(function, prop, options):
    assert verdict(function, prop, engine="smt", **options) != "proved"


def highest(values):
    return sale(values, values.index(max(values)), 0)


def negates_a_numpy_bool(values):
    return ([0, 0], [0, 0]) if ~(np.array(values).max() >= 0) else highest(values)


def adds_jitter(values):
    bids = np.array(values, dtype=float)
    bids += np.random.rand(2) * 1e-12 + np.random.uniform([0, 0], [1e-12, 1e-13])
    return sale(values, bids.argmax().item(), 0)


def draws_in_odd_ways(values, rng):
    rng.gauss(0, 1), random.getrandbits(64), random.sample(range(10**9), 2)
    np.random.choice([], size=0, replace=False), np.random.randint(0, [2, 3])
    return sale(values, np.random.choice([0, 1]).item(), 0)


def clears_nan(values):
    return [1, 0], np.nan_to_num(np.full(2, np.nan))


def compares_with_a_float(values):
    top = float(max(values))
    return [int(v == top and v not in values[:i]) for i, v in enumerate(values)]


def filters_by_type(values):
    return highest([v if type(v) in (int, float) else 0 for v in values])


def in_single_precision(values):
    bids = np.array(values, dtype=np.float32) + 1
    return bids / bids.sum()


def scores_and_unscores(values):
    scores = [float(v) * 0.1 for v in values]
    return [0, 0] if min(scores) / 0.1 > max(map(float, values)) else highest(values)[0]


def position_auction(values):
    rates = [0.5, 0.3, 0.1]
    low, high = sorted(range(2), key=values.__getitem__)
    shares, payments = {high: rates[0], low: rates[1]}, {low: 0}
    return shares, payments | {high: (rates[0] - rates[1] - 0.1 + 0.1) * values[low]}


@pytest.mark.parametrize(
    ("function", "prop"),
    [
        (negates_a_numpy_bool, "ratio"),
        (adds_jitter, "well-defined"),
        (draws_in_odd_ways, "well-defined"),
        (clears_nan, "well-defined"),
        (compares_with_a_float, "ratio"),
        (filters_by_type, "ratio"),
        (scores_and_unscores, "ratio"),
        (in_single_precision, "feasible"),
        (position_auction, "truthful"),
    ],
)
def test_what_works_on_plain_numbers_is_not_refuted(function, prop):
    found = result(function, prop, ratio=1, profiles=4)
    assert found.verdict in ("tested", "proved"), found.counterexample or found.reason


def test_the_rounding_of_a_constant_is_named_and_a_real_excess_beside_it_refuted():
    assert verdict(lambda values: [0.7, 1 - 0.7], "feasible") == "proved"
    found = result(lambda values, rest=1 - 0.7: [0.7, rest], "feasible")
    assert found.verdict == "tested" and "0.30000000000000004" in found.reason
    assert verdict(lambda values: [0.7, 1 - 0.7 + 1e-14], "feasible") == "refuted"
    assert verdict(lambda values: [1 + 1e-15], "feasible", 1) == "refuted"


def test_finfo_is_modelled_in_a_process_that_has_traced_nothing_else(tmp_path):
    file = tmp_path / "sale.py"
    file.write_text("import numpy as np\ndef sale(values): return [1 - np.finfo(float).eps, 0]\n")
    options = "--bidders", 2, "--property", "feasible", "--engine", "smt", "--no-cache"
    _, report = cli_json("check", f"{file}:sale", *options)
    assert [found["verdict"] for found in report["results"]] == ["proved"]
