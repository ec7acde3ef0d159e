"""Exact numbers, held against Fraction and against mpmath at high precision."""

import math
import operator
import pickle
import random
import statistics
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from bidproof.exact import (
    PHI,
    InputError,
    Undecided,
    between,
    brief,
    exp,
    log,
    parse,
    real,
    sqrt,
    to_json,
)
from bidproof.exact.curves import formula, trace_curve
from bidproof.exact.integrals import integral
from bidproof.exact.simplest import simplest_between

COMPARISONS = ("lt", "le", "eq", "ne", "ge", "gt")
HIGH = mpmath.mp.clone()
HIGH.dps = 80


def agrees(number, reference, digits=28):
    return abs(HIGH.mpf(number.decimal()) - reference) <= abs(reference) * HIGH.mpf(10) ** -digits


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


@pytest.mark.parametrize(
    "function", [round, math.floor, math.ceil, int, abs, hash, lambda x: x**-3]
)
def test_rounding_and_hashing_match_fractions(function):
    for top in (-7, -6, -2, -1, 2, 3, 6, 10):
        assert function(real(top) / 4) == function(Fraction(top, 4))


def test_a_float_is_the_simplest_fraction_that_rounds_to_it():
    floats = [0.1, 1 / 3, 1e-15, -2.5, 1e23, np.float64(0.7)]
    wanted = [Fraction(1, 10), Fraction(1, 3), Fraction(1, 10**15), -2.5, 10**23, Fraction(7, 10)]
    assert [real(x).bounds()[0] for x in floats] == wanted
    assert simplest_between(Fraction(1, 3), Fraction(1, 2)) == Fraction(2, 5)
    chance = random.Random(2)
    for x in (chance.random() * 10 ** chance.randint(-30, 30) for _ in range(300)):
        assert float(real(x)) == x


def test_infinity_and_nan_mix_as_they_do_with_floats():
    assert -math.inf < PHI < math.inf
    assert (PHI + math.inf, -PHI * math.inf, PHI / math.inf) == (math.inf, -math.inf, 0)
    assert math.nan != PHI and not math.nan >= PHI


def test_mixed_roots_are_a_field():
    assert PHI * PHI == PHI + 1
    assert sqrt(5) * sqrt(10) == 5 * sqrt(2)
    assert sqrt(PHI * PHI) == PHI
    chance = random.Random(3)
    for _ in range(50):
        weights = [chance.randint(-4, 4) or 1 for _ in range(4)]
        number = sum(w * sqrt(d) for w, d in zip(weights, (1, 5, 10, 6), strict=True))
        reference = sum(w * HIGH.sqrt(d) for w, d in zip(weights, (1, 5, 10, 6), strict=True))
        assert number * (1 / number) == 1
        assert agrees(1 / number, 1 / reference)
        assert (number > 0) == (reference > 0)
        assert parse(number.exact) == pickle.loads(pickle.dumps(number)) == number


def test_no_tolerance_decides_a_comparison():
    tiny = Fraction(1, 10**300)
    assert sqrt(2) + sqrt(3) + tiny > sqrt(3) + sqrt(2)
    assert log(2 + tiny) > log(2)
    assert log(6) == log(2) + log(3)
    assert PHI * log(4) == 2 * PHI * log(2)
    with pytest.raises(Undecided):
        assert exp(log(3)) == 3


def test_numbers_format_like_numbers():
    assert (
        f"{PHI:.3f} {real(1234.5):,.1f} {real(0.25):.0%} {PHI:.2e}" == "1.618 1,234.5 25% 1.62e+00"
    )
    assert f"{real(7):03d} {real(1 / 3):>5} {real(2):f}" == "007   1/3 2.000000"
    assert f"{real(0.5):+} {real(1234.5):_} {real(0.5):05}" == "+0.5 1_234.5 000.5"
    assert statistics.mean([real(1), real(2)]) - real(1) == 0.5
    assert f"{PHI:.30f}" == "1.618033988749894848204586834366"
    assert to_json(1 / PHI / 2)["exact"] == "(-1 + sqrt(5))/4"
    assert [brief(x) for x in (real(1e-15), PHI, log(PHI) / 7)] == [
        "1e-15",
        "(1 + sqrt(5))/2",
        "~0.06874454644",
    ]


def test_digits_survive_cancellation_and_are_not_invented():
    assert agrees(log(1 + real(10) ** -40) * 10**40, HIGH.mpf(1))
    assert agrees(log(1 + real(10) ** -4000) * 10**4000, HIGH.mpf(1))
    assert between(Fraction(12345, 10**4), Fraction(12346, 10**4)).decimal() in ("1.235", "1.234")
    low, high = map(Fraction, to_json(exp(1))["bounds"])
    assert low < exp(1) < high


@pytest.mark.parametrize(
    "text",
    ["", "x", "1/0", "sqrt(-1)", "9**9**9", "1e999999999", "__import__('os')", "nan", "(" * 999],
)
def test_bad_text_is_refused_without_being_run(text):
    with pytest.raises(InputError, match="ratio"):
        parse(text, "ratio")


@pytest.mark.parametrize(
    "text",
    [
        "*".join(["9e3999"] * 300),
        "/".join(["9e3999"] * 300),
        "log(2)*log(3)*" + "*".join(["9e3999"] * 300),
        "+".join(f"1/({k}e3999+1)" for k in range(1, 300)),
        "*".join(f"(1+sqrt({k}))" for k in range(2, 200)),
    ],
    ids=["product", "quotient", "no closed form", "sum of fractions", "product of sums"],
)
def test_a_number_that_grows_huge_step_by_step_is_refused(text):
    with pytest.raises(InputError, match="ratio cannot be .* it comes to more than"):
        parse(text, "ratio")


def test_a_curve_finds_a_narrow_window_and_a_single_point():
    curve = trace_curve(lambda t: 7 < t < real(7) + 1e-9 or t == PHI, real(0), None, 50)
    assert curve.breaks == [PHI, 7, 7 + real(1e-9)]
    assert [piece.result for piece in curve.pieces] == [False, False, True, False]


@pytest.mark.parametrize(
    ("function", "is_closed"),
    [
        (lambda t: t**3 / 2, True),
        (lambda t: 1 / (t + 1), True),
        (lambda t: (t * t + 3) / ((t + 2) ** 3 * (t + 5)), True),
        (lambda t: 1 / (t * t + 4 * t + 2), True),
        (lambda t: 1 / (t * t + 1), False),
    ],
)
def test_integrals_match_quadrature(function, is_closed):
    [piece] = trace_curve(function, real(0), real(3), 5).pieces
    area = integral(*formula(piece.result), real(0), real(3))
    assert agrees(area, HIGH.quad(function, [0, 3]))
    assert (area.exact is not None) == is_closed
