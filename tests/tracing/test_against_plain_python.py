"""Holds the prover against the untouched function, on programs from the whole language.

For a longer run, name the seeds: PROGRAM_SEEDS=100-599 pytest <this file>
"""

import itertools
import math
import os
import runpy
import warnings
from fractions import Fraction

import pytest
from random_programs import generate

import bidproof

FIRST, LAST = map(int, os.environ.get("PROGRAM_SEEDS", "0-19").split("-"))
BATCH = 20
GRID = [0, 1, 2, 5, 12, 0.0, 1.0, 1.5, 5.0]
PROPERTIES = ["well-defined", "feasible", "individually-rational", "truthful"]


def outcome(function, bids):
    try:
        with warnings.catch_warnings(action="ignore"):
            shares, payments = function(list(bids))
        deals = [(float(shares[i]), float(payments[i])) for i in range(len(bids))]
    except Exception:
        return None
    return deals if all(math.isfinite(x) for deal in deals for x in deal) else None


def breaks(prop, run, bids, lies):
    """`lies` are pairs of a bidder and a report."""
    deals = run(bids)
    if deals is None or prop == "well-defined":
        return deals is None

    def utility(deals, i):
        return float(bids[i]) * deals[i][0] - deals[i][1]

    if prop == "feasible":
        return sum(share for share, _ in deals) > 1 or min(share for share, _ in deals) < 0
    if prop == "individually-rational":
        return any(utility(deals, i) < -1e-12 for i in range(len(bids)))
    after = ((i, run((*bids[:i], report, *bids[i + 1 :]))) for i, report in lies)
    return any(lie and utility(lie, i) > utility(deals, i) + 1e-12 for i, lie in after)


def is_confirmed(function, prop, found):
    def handed(number, kind):
        exact = Fraction(number.exact)
        return float(exact) if kind is int and exact.denominator != 1 else kind(exact)

    for kind in (int, float, Fraction):
        bids = tuple(handed(value, kind) for value in found.profile.values)
        lies = [(found.bidder, handed(found.report.value, kind))] if found.report else []
        if breaks(prop, lambda bids: outcome(function, bids), bids, lies):
            return True
    return "Python that is started with" in found.story or "varies between runs" in found.story


def checked_verdicts(seed, folder):
    source, bidders = generate(seed)
    file = folder / f"program_{seed}.py"
    file.write_text(source)
    how = {"engine": "smt", "jobs": 1, "cache": False, "time_limit": 20}
    report = bidproof.check(f"{file}:auction", bidders=bidders, properties=PROPERTIES, **how)
    function, known = runpy.run_path(file)["auction"], {}

    def run(bids):
        if repr(bids) not in known:
            known[repr(bids)] = outcome(function, bids)
        return known[repr(bids)]

    lies = list(itertools.product(range(bidders), GRID))
    for result in report:
        context = f"seed {seed}: {result.title}\n{source.partition('def auction')[2]}"
        assert result.fault is None, f"{result.fault}\n{context}"
        if result.verdict == "proved":
            for bids in itertools.product(GRID, repeat=bidders):
                assert not breaks(result.property, run, bids, lies), f"false at {bids}, {context}"
        if result.verdict == "refuted":
            found = result.counterexample
            assert is_confirmed(function, result.property, found), f"{found}\n{context}"
    return [result.verdict for result in report]


@pytest.mark.parametrize("start", range(FIRST, LAST + 1, BATCH))
def test_no_proof_is_refuted_and_every_counterexample_shows_on_plain_numbers(start, tmp_path):
    seeds = range(start, start + BATCH)
    verdicts = [verdict for seed in seeds for verdict in checked_verdicts(seed, tmp_path)]
    # A prover that never answers would agree with plain Python too.
    assert verdicts.count("proved") > 0.45 * len(verdicts)
    assert "refuted" in verdicts
