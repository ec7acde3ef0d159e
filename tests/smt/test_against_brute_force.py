"""Holds the prover against brute force on random mechanisms.

For a longer run, name the seeds:
BRUTE_FORCE_SEEDS=100-600 pytest tests/smt/test_against_brute_force.py
"""

import os
from fractions import Fraction

import pytest
from brute_force import COINS, BruteForce
from random_mechanisms import Generated, generate

import bidproof
from bidproof.exact import to_json

FIRST, LAST = map(int, os.environ.get("BRUTE_FORCE_SEEDS", "0-29").split("-"))
BATCH = 30


def plain(number):
    """An irrational number is cut to 24 digits, at which the breach must still show."""
    try:
        return Fraction(number.exact)
    except ValueError:
        return Fraction(to_json(number)["decimal"])


def plain_bid(bid):
    return plain(bid.value), None if bid.budget is None else plain(bid.budget)


def is_confirmed(brute, prop, found):
    profile, report = tuple(map(plain_bid, found.profile.bids)), found.report
    report = report and plain_bid(report)
    drawn = found.case.coins.numbers if found.case.coins else ()
    coin = plain(drawn[0]) if drawn else COINS[0]
    return (
        len(profile) == brute.generated.bidders
        and all(map(brute.allows, profile))
        and (report is None or brute.may_report(profile[found.bidder], report))
        and brute.violates(prop, profile, coin, found.bidder, report)
    )


def checked_verdicts(seed, generated, folder):
    file = folder / f"generated_{seed}.py"
    file.write_text(generated.source)
    how = {"engine": "smt", "jobs": 1, "cache": False, "time_limit": 10}
    report = bidproof.check(
        f"{file}:auction", bidders=generated.bidders, **generated.settings, **how
    )
    brute = BruteForce(generated)
    for result in report:
        context = f"seed {seed}: {result.title}, {generated.settings}\n{generated.source}"
        if result.verdict == "proved":
            assert brute.counterexample(result.property) is None, f"false proof, {context}"
        if result.verdict == "refuted":
            for found in (result.counterexample, result.worst):
                assert is_confirmed(brute, result.property, found), f"{found}\n{context}"
    return [result.verdict for result in report]


@pytest.mark.parametrize("start", range(FIRST, LAST + 1, BATCH))
def test_no_proof_is_refuted_and_every_counterexample_is_confirmed(start, tmp_path):
    seeds = range(start, start + BATCH)
    verdicts = [
        verdict for seed in seeds for verdict in checked_verdicts(seed, generate(seed), tmp_path)
    ]
    # A prover that never answers would agree with brute force too.
    assert verdicts.count("proved") > 0.5 * len(verdicts)
    assert verdicts.count("refuted") > 0.05 * len(verdicts)


def test_a_myerson_payment_for_the_lowest_value_can_break_the_budget(tmp_path):
    source = "def auction(values, budgets):\n    return [1]\n"
    settings = {"supply": 1, "payments": "myerson", "min_value": 1}
    generated = Generated(
        source, 1, settings, (), has_budgets=True, has_payments=True, has_rng=False
    )
    assert BruteForce(generated).counterexample("budget-feasible")
    assert "proved" in checked_verdicts(0, generated, tmp_path)


@pytest.mark.parametrize(
    "prop",
    [
        *("well-defined", "feasible", "monotone", "truthful", "truthful-in-expectation"),
        *("budget-feasible", "individually-rational", "no-subsidy", "ratio"),
    ],
)
def test_brute_force_can_refute_each_property(prop):
    def applies(generated):
        return (
            generated.has_payments
            and (generated.has_budgets or prop != "budget-feasible")
            and ("ratio" in generated.settings or prop != "ratio")
        )

    candidates = filter(applies, map(generate, range(400)))
    assert any(BruteForce(generated).counterexample(prop) for generated in candidates)
