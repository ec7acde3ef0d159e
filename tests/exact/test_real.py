"""Exact numbers, held against Fraction and float."""

import math
import operator
import random
from fractions import Fraction

import pytest

from bidproof.exact import (
    PHI,
    real,
)


@pytest.mark.parametrize(
    "operation",
    [
        getattr(operator, name)
        for name in [
            "add",
            "sub",
            "mul",
            "truediv",
            "floordiv",
            "mod",
            "lt",
            "le",
            "eq",
            "ne",
            "ge",
            "gt",
        ]
    ],
)
def test_rationals_behave_like_fractions(operation):
    chance = random.Random(1)
    for _ in range(200):
        a, b = (Fraction(chance.randint(-9, 9) or 1, chance.randint(1, 4)) for _ in "ab")
        assert operation(real(a), real(b)) == operation(real(a), b) == operation(a, b)
        assert operation(a, real(b)) == operation(float(a), real(b)) == operation(a, b)
        assert operation(real(a), b.numerator) == operation(a, b.numerator)
        assert operation(a.numerator, real(b)) == operation(a.numerator, b)


@pytest.mark.parametrize("zero", [0, 0.0, Fraction(0), real(0)])
def test_division_by_any_zero_raises_as_python_does(zero):
    with pytest.raises(ZeroDivisionError, match="^division by zero$"):
        real(1) / zero


@pytest.mark.parametrize(
    "function", [round, math.floor, math.ceil, int, abs, hash, lambda x: x**-3]
)
def test_rounding_and_hashing_match_fractions(function):
    for top in (-7, -6, -2, -1, 2, 3, 6, 10):
        assert function(real(top) / 4) == function(Fraction(top, 4))


def test_infinity_and_nan_mix_as_they_do_with_floats():
    assert -math.inf < PHI < math.inf
    assert (PHI + math.inf, -PHI * math.inf, PHI / math.inf) == (math.inf, -math.inf, 0)
    assert math.nan != PHI and not math.nan >= PHI
