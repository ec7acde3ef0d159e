"""Holds the prover against brute force on random mechanisms for every market.

For a longer run, name the seeds:
BRUTE_FORCE_SEEDS=100-600 pytest tests/smt/test_markets_against_brute_force.py
"""

import os
from fractions import Fraction

import pytest
from brute_force_markets import COINS, Bid, BruteForce, Case, maximum
from random_markets import MARKETS, WITH_A_SECOND_BID, generate

import bidproof
from bidproof.exact import to_json

FIRST, LAST = map(int, os.environ.get("BRUTE_FORCE_SEEDS", "0-9").split("-"))
BATCH = 10


def plain(number):
    """An irrational number is cut to its decimal, at which the breach must still show."""
    if number is None:
        return None
    try:
        return Fraction(number.exact)
    except ValueError:
        return Fraction(to_json(number)["decimal"])


def plain_bid(bid):
    if bid is None:
        return None
    others = bid.quantity or bid.capacity, bid.budget, bid.numbers.get("weights")
    return Bid(bid.sells, tuple(map(plain, bid.prices)), *map(plain, others))


def plain_case(case):
    drawn = case.coins.numbers if case.coins else ()
    return Case(
        tuple(map(plain_bid, case.profile.bids)),
        tuple((name, plain(number)) for name, number in case.profile.public),
        plain(drawn[0]) if drawn else COINS[0],
        case.bidder,
        plain_bid(case.report),
        case.partner,
        plain_bid(case.second),
    )


def checked_verdicts(seed, folder):
    generated, file = generate(seed), folder / f"market_{seed}.py"
    file.write_text(generated.source)
    report = bidproof.check(
        f"{file}:auction",
        bidders=generated.sides.count(False) or len(generated.sides),
        properties=generated.properties,
        **generated.settings,
        engine="smt",
        jobs=1,
        cache=False,
        time_limit=10,
    )
    brute = BruteForce(generated)
    for result in report:
        context = f"seed {seed}: {result.title}, {generated.settings}\n{generated.source}"
        if result.verdict == "proved":
            assert brute.counterexample(result.property) is None, f"false proof, {context}"
        if result.verdict == "refuted":
            for found in (result.counterexample, result.worst):
                case = plain_case(found.case)
                is_confirmed = brute.allows(case) and brute.violates(result.property, case)
                assert is_confirmed, f"{found}\n{context}"
    return [result.verdict for result in report]


@pytest.mark.parametrize("start", range(FIRST, LAST + 1, BATCH))
def test_no_proof_is_refuted_and_every_counterexample_is_confirmed(start, tmp_path):
    seeds = range(start, start + BATCH)
    verdicts = [verdict for seed in seeds for verdict in checked_verdicts(seed, tmp_path)]
    # A prover that never answers would agree with brute force too.
    assert verdicts.count("proved") > 0.25 * len(verdicts)
    assert verdicts.count("refuted") > 0.1 * len(verdicts)


def can_refute(prop, markets):
    fitting = (g for g in map(generate, range(300)) if g.market in markets and prop in g.properties)
    return any(BruteForce(generated).counterexample(prop) for generated in fitting)


@pytest.mark.parametrize("market", MARKETS)
def test_brute_force_can_refute_in_each_market(market):
    properties = "feasible", "truthful", "ratio", *WITH_A_SECOND_BID
    assert [prop for prop in properties if not can_refute(prop, [market])] == []


@pytest.mark.parametrize(
    "prop", ["monotone", "budget-feasible", "budget-balanced", "individually-rational"]
)
def test_brute_force_can_refute_for_sellers(prop):
    assert can_refute(prop, ["procurement", "two-sided"])


def test_the_simplex_method_finds_the_best_vertex():
    assert maximum([3, 5], [([1, 0], 4), ([0, 2], 12), ([3, 2], 18)]) == 36
    assert maximum([5, -2], [([1, -1], 0), ([0, 1], Fraction(1, 2))]) == Fraction(3, 2)
