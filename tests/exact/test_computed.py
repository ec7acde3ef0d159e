from fractions import Fraction

import pytest
from high_precision import HIGH, agrees

from bidproof.exact import (
    PHI,
    Undecided,
    between,
    exp,
    log,
    real,
    sqrt,
    to_json,
)


def test_no_tolerance_decides_a_comparison():
    tiny = Fraction(1, 10**300)
    assert sqrt(2) + sqrt(3) + tiny > sqrt(3) + sqrt(2)
    assert log(2 + tiny) > log(2)
    assert log(6) == log(2) + log(3)
    assert PHI * log(4) == 2 * PHI * log(2)
    with pytest.raises(Undecided):
        assert exp(log(3)) == 3


def test_digits_survive_cancellation_and_are_not_invented():
    assert agrees(log(1 + real(10) ** -40) * 10**40, HIGH.mpf(1))
    assert agrees(log(1 + real(10) ** -4000) * 10**4000, HIGH.mpf(1))
    assert between(Fraction(12345, 10**4), Fraction(12346, 10**4)).decimal() in ("1.235", "1.234")
    low, high = map(Fraction, to_json(exp(1))["bounds"])
    assert low < exp(1) < high
