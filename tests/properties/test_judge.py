"""A refutation shows on the untouched function, and says how."""

import math
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from support import result, verdict

import bidproof

ENGINES = ["search", "smt"]


def one_winner(count, winner, price=0):
    return [int(i == winner) for i in range(count)], [price * (i == winner) for i in range(count)]


def prints_a_whole_price(values):
    print(f"{min(values):d}")
    return [1, 0]


def divides_a_boundless_cap(values, cap=math.inf):
    return [min(cap // (values[0] + 1), 1), 0]


def shares_out_nothing(values):
    margins = np.array(values)
    try:
        return margins / margins.sum()
    except ZeroDivisionError:
        return [0.5, 0.5]


def splits_a_tie_in_an_int_array(values):
    bids = np.array(values)
    shares, top = np.zeros_like(bids), bids == bids.max()
    shares[top] = 1 / top.sum()
    return shares, top * bids.min() / top.sum()


def scores_in_nanos(values):
    winner = np.argmax(np.array(values) * 10**9)
    return one_winner(2, winner, values[1 - winner])


def pops_twice(values):
    waiting = {0, 1}
    waiting.add(waiting.pop())
    return one_winner(2, waiting.pop(), values[0])


def halves_a_float_as_a_fraction(values):
    return one_winner(2, 0, Fraction(values[1], 2))


def chooses_from_a_count(values):
    return one_winner(2, random.choice(2))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("function", "prop", "options", "story"),
    [
        (prints_a_whole_price, "well-defined", {}, "passed as floats"),
        (divides_a_boundless_cap, "well-defined", {}, "returns nan"),
        (shares_out_nothing, "well-defined", {}, "returns nan"),
        (halves_a_float_as_a_fraction, "well-defined", {}, "TypeError"),
        (chooses_from_a_count, "well-defined", {}, "TypeError"),
        (splits_a_tie_in_an_int_array, "individually-rational", {}, "passed as ints"),
        (scores_in_nanos, "individually-rational", {"whole": True}, "pays"),
        (pops_twice, "individually-rational", {}, "the order of a set"),
    ],
)
def test_what_python_really_does_is_refuted(function, prop, options, story, engine):
    found = result(function, prop, engine=engine, **options)
    assert found.verdict == "refuted", found.reason
    assert story in found.counterexample.story


def test_the_same_code_is_proved_where_bids_are_ints_or_small():
    assert verdict(prints_a_whole_price, "well-defined", whole=True) == "proved"
    assert verdict(scores_in_nanos, "truthful", whole=True, max_value=10**9) == "proved"
    assert verdict(lambda values: [1 % math.inf, values[0] // math.inf], "feasible") == "proved"


@pytest.mark.parametrize("names", [("ann", "bob"), ("bob", "ann")])
def test_an_order_that_another_hash_seed_gives_is_refuted_under_this_one_too(names):
    Path("by_name.py").write_text(
        "def auction(values):\n"
        f"    bids = dict(zip({names}, values))\n"
        "    winner, payer = max(set(bids), key=bids.get), max(bids, key=bids.get)\n"
        "    return [int(k == winner) for k in bids], [min(values) * (k == payer) for k in bids]\n"
    )
    assert verdict("by_name.py:auction", "individually-rational", engine="smt") == "refuted"


def test_the_wrong_place_of_a_partition_is_never_proved():
    def auction(values):
        lowest, second, _ = np.partition([values[0], 1.5, 2.5], -1)
        return [1], [second - lowest]

    # Whether the breach shows depends on the processor.
    found = result(auction, "no-subsidy", 1, engine="smt")
    assert found.verdict == "refuted" or "partition" in found.reason


def test_a_place_of_a_partition_that_is_read_late_is_blamed_on_its_line():
    def auction(values):
        return [0], [np.partition([0.5, 1.5, 2.5], -1)[0] - np.partition([0.5, 1.5, 2.5], -1)[0]]

    found = result(auction, "no-subsidy", 1, engine="smt")
    assert found.verdict == "unknown"
    assert found.reason.endswith(f"test_judge.py:{auction.__code__.co_firstlineno + 1}")


def test_a_long_decimal_means_what_was_written():
    assert verdict(lambda values: [0.6180339887, 0.3819660113], "feasible") == "proved"
    assert verdict(lambda values: [0.6180339887, 0.3819660114], "feasible") == "refuted"
    assert verdict(lambda values, third=1 / 3: [third, third * 2], "feasible") == "proved"


def test_a_breach_that_no_float_reaches_says_so():
    found = result(lambda values: [1 + (0.1 * values[0] == 0.3)], "feasible", 1)
    assert "rests on exact numbers alone" in found.counterexample.story


def by_rank(values):
    return sorted(range(len(values)), key=lambda i: -values[i])


@pytest.mark.parametrize(
    "pick",
    [
        lambda values, rng: rng.choice([{"who": i} for i in by_rank(values)])["who"],
        lambda values, rng: by_rank(values)[rng.randrange(2)],
        lambda values, rng: by_rank(values)[rng.random() < 0.5],
    ],
)
@pytest.mark.parametrize("prop", ["truthful", "monotone"])
def test_a_gain_from_the_pairing_of_coins_alone_is_no_refutation(pick, prop):
    found = result(lambda values, rng: one_winner(2, pick(values, rng)), prop, profiles=2)
    assert found.verdict == "tested" and "paired" in found.reason


def test_nor_is_a_myerson_payment_that_it_makes_negative():
    def rule(values, rng):
        return one_winner(3, rng.choice(by_rank(values)[:2]))[0]

    assert verdict(rule, "no-subsidy", 3, payments="myerson", profiles=1) == "tested"


def test_a_gain_beside_a_continuous_coin_is_refuted():
    def first_price_above_a_reserve(values, rng):
        sells = max(values) >= (reserve := rng.uniform(0, 1))
        return one_winner(2, by_rank(values)[0] if sells else None, max(values) + reserve / 100)

    assert verdict(first_price_above_a_reserve, "truthful") == "refuted"


def test_an_estimated_integral_refutes_nothing():
    def dips(values, budgets):
        return [0.5 * (0 <= math.log(v + 1e-9) < 0.7 or v >= 7) for v in values]

    options = {"payments": "myerson", "min_budget": 3, "profiles": 2}
    assert verdict(dips, "budget-feasible", 1, **options) != "refuted"


@pytest.mark.parametrize(
    "auction",
    [
        lambda values, rng=None: one_winner(2, np.random.default_rng(rng).choice([0, 1])),
        lambda values, rng=np.random: one_winner(2, rng.randint(0, 2)),
        lambda values, rng: one_winner(2, rng.integers(2)),
    ],
)
def test_rng_can_be_used_in_numpys_way(auction):
    assert verdict(auction, "ratio", ratio=2) == "proved"


def test_a_generator_that_is_only_a_default_hides_no_expectation():
    def first_price(values, rng=np.random.default_rng()):  # noqa: B008
        rng.random()
        return one_winner(2, by_rank(values)[0], max(values))

    assert (
        verdict(lambda values, rng: first_price(values, rng), "truthful-in-expectation")
        == "refuted"
    )


def test_a_property_sees_lists_and_compares_floats_as_the_mechanism_does():
    @bidproof.define_property("even")
    def even(trial):
        return all(x in {0, 1 / 3, 1 / 2, 1} for x in trial.allocation)

    @bidproof.define_property("free")
    def free(trial):
        return trial.payments == [0, 0, 0]

    assert verdict(lambda values: [1 / len(values)] * 3, even, 3) == "proved"
    assert verdict(lambda values: [0.25] * 3, free, 3, payments="myerson", profiles=2) == "tested"


def fills_from_the_top(values, sizes=(0.1, 0.7, 0.5)):
    shares, sold, price = [0] * len(values), 0, 0
    for i in by_rank(values):
        if sold < 0.8:
            shares[i], price = min(sizes[i], 0.8 - sold), values[i]
            sold += shares[i]
    return shares, [x * price for x in shares]


@pytest.mark.parametrize("parameters", [{}, {"sizes": "0.7,0.1,0.5"}])
def test_floats_are_also_tried_for_constants_and_parameters(parameters):
    options = {"bidders": 3, "supply": 0.8, "whole": True, "parameters": parameters}
    report = bidproof.check(fills_from_the_top, properties="feasible", floats=True, **options)
    assert [found.verdict for found in report] == ["proved", "refuted"]


class Book:
    rows = []


def remembers_old_bids(values):
    Book.rows.extend(values)
    return one_winner(len(values), 0, max(Book.rows) - max(values))


def charges_the_top_bid(values):
    return one_winner(len(values), 0, max(values))


def test_a_story_warns_where_earlier_calls_may_be_needed():
    warning = "It may show only after other calls: `Book` keeps state between calls."
    assert warning in result(remembers_old_bids, "individually-rational").counterexample.story
    plain = result(charges_the_top_bid, "individually-rational").counterexample
    assert "other calls" not in plain.story
