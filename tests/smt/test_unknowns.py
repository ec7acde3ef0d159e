"""Proofs about code that rounds bids or takes their roots."""

import math
import os
from fractions import Fraction

import numpy as np
import pytest
import z3
from brute_force import BruteForce
from random_rounding import generate
from support import ROOT, cli_json, result

import bidproof
from bidproof.exact import real
from bidproof.exact.unknowns import named
from bidproof.smt import smtlib

FIRST, LAST = map(int, os.environ.get("ROUNDING_SEEDS", "6-11").split("-"))
TOKENS = 10**24
AT_CONTRACT_SIZE = {"whole": True, "min_value": 1, "max_value": 2**256}


def proof(function, prop, bidders=2, **options):
    return result(function, prop, bidders, **{"engine": "smt", "cache": False, **options})


def sold_at(values, price):
    won = [int(i == values.index(max(values))) for i in range(len(values))]
    return won, [price * share for share in won]


def rounded_down(values):
    return [value * TOKENS // sum(values) for value in values]


def rounded_up(values):
    return [-(-value * TOKENS // sum(values)) for value in values]


def rounded_to_nearest(values):
    return [round(Fraction(TOKENS) * value / sum(values)) for value in values]


def through_a_float(values):
    return [int(value * TOKENS / sum(values)) for value in values]


@pytest.mark.parametrize(
    ("function", "prop", "engine", "expected"),
    [
        (rounded_down, "feasible", "smt", "proved"),
        (rounded_down, "monotone", "smt", "proved"),
        (rounded_up, "feasible", "smt", "refuted"),
        (rounded_up, "feasible", "search", "refuted"),
        (rounded_to_nearest, "feasible", "smt", "refuted"),
    ],
)
def test_pro_rata_shares_at_contract_size(function, prop, engine, expected):
    found = proof(function, prop, 4, engine=engine, supply=TOKENS, **AT_CONTRACT_SIZE)
    assert found.verdict == expected
    if expected == "refuted":
        values = [int(value) for value in found.counterexample.profile.values]
        assert sum(function(values)) > TOKENS


def test_a_proof_says_that_it_read_a_rounded_float_as_a_real_number():
    options = {"supply": TOKENS, **AT_CONTRACT_SIZE}
    assert "int(a / b)" in " ".join(proof(through_a_float, "feasible", **options).notes)
    assert not proof(rounded_down, "feasible", **options).notes


# Each price is at most the highest bid, and its faulty twin is not.
PRICES = {
    "ticks": (lambda v: max(v) // 100 * 100, lambda v: (max(v) + 1) // 100 * 100),
    "remainder": (lambda v: max(v) - max(v) % 97, lambda v: max(v) - max(v) % -97),
    "shifts": (lambda v: max(v) >> 96 << 96, lambda v: max(v) + 1 >> 96 << 96),
    "fee": (
        lambda v: -(-max(v) * 10_000 // 9_970) * 9_970 // 10_000,
        lambda v: -(max(v) * -10_000 // 9_970 * 9_970 // 10_000),
    ),
    "ties": (
        lambda v: 2 * round(Fraction(1, 2) * max(v)) - (max(v) % 4 == 3),
        lambda v: 2 * round(Fraction(1, 2) * max(v)) - (max(v) % 4 == 1),
    ),
    "towards zero": (
        lambda v: -7 * int(Fraction(-1, 7) * max(v)),
        lambda v: -7 * math.floor(Fraction(-1, 7) * max(v)),
    ),
    "numpy": (
        lambda v: np.floor(np.array(v, dtype=float) / 8).max() * 8,
        lambda v: np.ceil(np.array(v, dtype=float) / 8).max() * 8,
    ),
    "isqrt": (lambda v: math.isqrt(v[0] * v[1]), lambda v: math.isqrt(v[0] * v[1] + 3)),
}


@pytest.mark.parametrize("name", PRICES)
def test_a_rounded_price_is_proved_and_its_faulty_twin_refuted(name):
    def verdict(price):
        def auction(values):
            return sold_at(values, price(values))

        return proof(auction, "individually-rational", **AT_CONTRACT_SIZE).verdict

    assert [verdict(price) for price in PRICES[name]] == ["proved", "refuted"]


@pytest.mark.parametrize("root", [math.sqrt, np.sqrt, bidproof.sqrt, lambda x: x**0.5])
def test_the_geometric_mean_is_at_most_the_highest_bid_and_above_the_lowest(root):
    def auction(values):
        return sold_at(values, root(values[0] * values[1]))

    assert proof(auction, "individually-rational").verdict == "proved"
    assert proof(auction, "truthful").verdict == "refuted"


@pytest.mark.parametrize("ranked", [False, True])
def test_a_lie_changes_the_rounding_of_the_liars_bid_and_no_other(ranked):
    """If the truth and the lie shared `own // 7`, the first would be proved."""

    def by_remainder(values):
        return [7 * (value // 7) - 14 * (value // 14) for value in values]

    def at_the_others_price(values):
        prices = [other // 7 for other in reversed(values)]
        won = [int(value >= price) for value, price in zip(values, prices, strict=True)]
        return won, [price * share for price, share in zip(prices, won, strict=True)]

    assert proof(by_remainder, "monotone", supply=14, ranked=ranked).verdict == "refuted"
    assert proof(at_the_others_price, "truthful", supply=2, ranked=ranked).verdict == "proved"


def test_two_roundings_of_a_real_bid_with_no_bound_are_compared():
    def auction(values):
        ticks = [math.ceil(value / 2) for value in values]
        won = [int(own > other) for own, other in zip(ticks, reversed(ticks), strict=True)]
        return won, [2 * round(values[1 - i] / 2) * won[i] for i in range(2)]

    assert proof(auction, "individually-rational").verdict == "proved"


def test_variables_are_replaced_only_where_unknowns_are_taken_into_account():
    files = {path.name for path in ROOT.glob("smt/**/*.py") if ".compose(" in path.read_text()}
    assert files == {"renaming.py", "relaxation.py", "bounding.py"}


def test_a_rounded_bid_can_still_be_an_index():
    def auction(values):
        return sold_at(values, list(range(13))[int(max(values))])

    assert proof(auction, "individually-rational", max_value=12).verdict == "proved"


def test_euclids_algorithm_is_followed_on_small_bids():
    def auction(values):
        a, b = values
        while b:
            a, b = b, a % b
        return sold_at(values, a)

    found = proof(auction, "individually-rational", whole=True, min_value=1, max_value=6)
    assert found.verdict == "proved"


def test_the_cache_tells_two_roundings_apart():
    def verdict(rounding):
        def auction(values):
            return sold_at(values, rounding(max(values)))

        return proof(auction, "individually-rational", cache=True).verdict

    assert [verdict(f) for f in (math.floor, math.ceil, math.floor)] == [
        *("proved", "refuted", "proved")
    ]


def test_a_certificate_defines_its_unknowns_and_is_derived_again(tmp_path):
    pytest.importorskip("cvc5")
    (tmp_path / "lots.py").write_text("def lots(values):\n    return [v // 100 for v in values]\n")
    options = {"properties": ["monotone"], "bidders": 2, "engine": "smt", "jobs": 1}
    bidproof.check("lots.py:lots", certificate="proofs", **options)
    texts = [file.read_text() for file in tmp_path.glob("proofs/*/*cell.smt2")]
    assert texts and all("(declare-const whole_floor<value0/100> Int)" in text for text in texts)
    code, _ = cli_json("recheck", "proofs", "--jobs", 1)
    assert code == 0


@pytest.mark.parametrize("kind", ["floor", "ceil", "round", "root"])
def test_a_definition_allows_the_true_value_and_no_other(kind):
    name = f"{kind}<<value1-value2>/<-3+value2>>"
    for first, second in [(9, 5), (6, 5), (8, 5), (10, 5), (5, 5), (4, 5), (7, 3), (9, 1), (1, 2)]:
        value = named(name).value(real(first - second), real(second - 3))
        square = smtlib._constant((value * value).q)
        point = [f"(= value1 {first}.0)", f"(= value2 {second}.0)"]
        for relation, expected in (("=", z3.sat), ("distinct", z3.unsat)):
            solver = z3.Solver()
            claim = f"({relation} (* {name} {name}) {square})"
            solver.from_string(smtlib.script([*point, claim], whole=False))
            assert solver.check() == expected, (first, second)


@pytest.mark.parametrize(
    "name",
    [
        "floor<",
        "floor<>",
        "log<value1>",
        "floor<2*value1/4>",
        "floor<value1/2/3>",
        "root<x1^9999999>",
    ],
)
def test_a_name_that_is_not_in_standard_form_is_refused(name):
    with pytest.raises(ValueError, match="standard form"):
        named(name)


def test_no_proof_of_a_random_program_is_refuted_by_brute_force(tmp_path):
    """For a longer run: ROUNDING_SEEDS=0-200 pytest tests/smt/test_unknowns.py -k random"""
    verdicts = []
    for seed in range(FIRST, LAST + 1):
        generated = generate(seed)
        file = tmp_path / f"rounding_{seed}.py"
        file.write_text(generated.source)
        how = {"engine": "smt", "jobs": 1, "cache": False, "time_limit": 10}
        brute = BruteForce(generated)
        for found in bidproof.check(f"{file}:auction", bidders=2, **generated.settings, **how):
            context = f"seed {seed}: {found.title}, {generated.settings}\n{generated.source}"
            if found.verdict == "proved":
                assert brute.counterexample(found.property) is None, f"false proof, {context}"
            if found.verdict == "refuted":
                assert shows(brute, found.property, found.counterexample), context
            verdicts.append(found.verdict)
    assert verdicts.count("proved") > 0.5 * len(verdicts)
    assert verdicts.count("refuted") > 0.1 * len(verdicts)


def shows(brute, prop, found):
    def plain(bid):
        return bid.value.bounds()[0], None

    profile = tuple(map(plain, found.profile.bids))
    return brute.violates(prop, profile, 0, found.bidder, found.report and plain(found.report))


def test_a_higher_whole_bid_is_higher_by_at_least_one():
    def with_an_increment(values):
        return sold_at(values, min(values) + (values[1] > values[0]))

    assert proof(with_an_increment, "truthful", whole=True, time_limit=10).verdict == "proved"
