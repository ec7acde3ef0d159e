"""An `rng` does what the library's generator does. No untouched run can show where it does not."""

import copy
import math
import random
import warnings
from decimal import Decimal

import numpy as np
import pytest
from support import result, verdict

from bidproof.tracing.coins import FixedCoins
from bidproof.tracing.numpy_draws import styled
from bidproof.tracing.rng import Rng

NAMES = {"np": np, "math": math, "Decimal": Decimal, "copy": copy, "random": random}
OF_PYTHON = """
    rng.choice(3); rng.choice([0, 1], 2); rng.random(2); rng.integers(2); rng.randbytes(1)[0] < 999
    rng.uniform(Decimal(0), Decimal(1)); rng.uniform("0", "1"); rng.uniform(0, math.inf)
    rng.randrange(2.0); rng.randrange(2.5); rng.randint(0, 1.0); rng.randrange(4, step=2)
    rng.choices("ab", [1, math.inf]); rng.choices("ab", "12"); rng.choices("ab", np.ones(2, bool))
    rng.sample(np.arange(2), 1); rng.sample("ab", 1, counts=[2, -1]); rng.sample("ab", 2)
    (rng.seed(7), rng.random()); (rng.seed(), rng.randrange(2)); isinstance(rng, random.Random)
    copy.copy(rng).random() == rng.random(); copy.deepcopy(rng).random() == rng.random()
    (s := rng.getstate(), rng.random(), rng.setstate(s))[1] == rng.random()
"""
OF_NUMPY = """
    rng.choice(np.eye(2)); rng.choice(2, -1); rng.choice(2, 0, p=[1]); rng.choice([], 0)
    rng.choice(2, 2, replace=False); rng.choice(2, np.array([1, 1])); rng.choice([True, False])
    rng.uniform([0, 0], 1, size=1); rng.uniform(0, math.inf); rng.random(-1); rng.random(1.0)
    rng.permutation(np.eye(2), axis=1); rng.shuffle((0, 1)); rng.choice(2, 1, shuffle=False)
    whole(2, size=2, dtype=bool); whole(2, dtype=bool); whole(2, size=1, dtype=np.uint8)
    whole(2, size=1, dtype=float); whole(999, size=1, dtype=np.uint8); whole(2.5); whole(2)
    whole(2**63) >= 0; whole(0, [1, 2]); rng.binomial(1, 0.5); (rng.seed(7), rng.random())
    isinstance(rng, np.random.Generator); copy.deepcopy(rng).random() == rng.random()
"""
LIBRARIES = {
    "random.Random": (random.Random, OF_PYTHON),
    "Generator": (np.random.default_rng, OF_NUMPY),
    "RandomState": (np.random.RandomState, OF_NUMPY),
}


def outcomes(call, generators):
    seen = set()
    for rng in generators:
        whole = getattr(rng, "integers", None) or rng.randint
        try:
            with warnings.catch_warnings(action="ignore"):
                seen.add(repr(eval(call, {**NAMES, "rng": rng, "whole": whole})))
        except Exception as error:
            seen.add(type(error))
    return seen


@pytest.mark.parametrize("style", LIBRARIES)
def test_each_call_has_the_outcomes_that_it_has_in_the_library(style):
    make, calls = LIBRARIES[style]
    for call in filter(None, map(str.strip, calls.replace("\n", ";").split(";"))):
        ours = (styled(Rng(FixedCoins(seed=seed), plain), style) for seed in range(24))
        assert outcomes(call, ours) == outcomes(call, map(make, range(24))), call


def plain(number, kind):
    return kind(number)


def sells_to_a_mask(values):
    shares = np.zeros(len(values))
    shares[np.random.randint(2, size=len(values), dtype=bool)] = 0.5
    return shares


def sells_to_a_row(values, rng: np.random.Generator):
    assert isinstance(rng, np.random.Generator)
    return rng.choice(np.eye(len(values)))


def draws_in_bulk(values, rng):
    return (rng.random(len(values)) < 0.5) / len(values)


def draws_too_few(values, rng: np.random.Generator):
    return rng.random(sum(value > 1 for value in values) - 1).sum() * np.zeros(len(values))


def chooses_from_a_count(values, rng: random.Random):
    return [0 * rng.choice(2)] * len(values)


@pytest.mark.parametrize(
    ("function", "prop", "bidders", "expected"),
    [
        (sells_to_a_mask, "feasible", 3, "refuted"),
        (sells_to_a_row, "feasible", 2, "proved"),
        (draws_in_bulk, "feasible", 2, "proved"),
        (draws_too_few, "well-defined", 1, "refuted"),
        (chooses_from_a_count, "well-defined", 1, "refuted"),
    ],
)
def test_the_verdict_is_about_the_library(function, prop, bidders, expected):
    assert verdict(function, prop, bidders, engine="smt") == expected


def seeds(values, rng):
    rng.seed(7)
    return [2 * (rng.random() > 0.9)]


def shuffles_columns(values, rng: np.random.Generator):
    return rng.permutation(np.eye(1), axis=1)[0]


@pytest.mark.parametrize("function", [seeds, shuffles_columns])
def test_a_call_without_a_model_ends_the_proof_at_its_line(function):
    found = result(function, "feasible", 1, profiles=2)
    assert found.verdict == "tested"
    assert f":{function.__code__.co_firstlineno + 1}: " in found.reason
