"""The simplest fraction in an interval, and the one that a float stands for."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

# A fraction this many digits shorter than a float is no coincidence.
SPARE_DIGITS = 4


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator strictly between two others."""
    if low < 0 < high:
        return Fraction(0)
    if high <= 0:
        return -simplest_between(-high, -low)
    # Follow the continued fraction that both ends share.
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    top, bottom, previous_top, previous_bottom = 1, 0, 0, 1
    while True:
        whole = a // b
        if (whole + 1) * d < c:
            return Fraction(
                (whole + 1) * top + previous_top, (whole + 1) * bottom + previous_bottom
            )
        top, previous_top = whole * top + previous_top, top
        bottom, previous_bottom = whole * bottom + previous_bottom, bottom
        a, b, c, d = d, c - whole * d, b, a - whole * b


@lru_cache(maxsize=4096)
def fraction_of(number: float) -> Fraction:
    """The decimal that a finite float shows, unless a much shorter fraction rounds to it."""
    shown = Decimal(repr(number))
    if number.is_integer():
        return Fraction(shown)
    exact = Fraction(number)
    below = (exact + Fraction(math.nextafter(number, -math.inf))) / 2
    above = (exact + Fraction(math.nextafter(number, math.inf))) / 2
    simplest = simplest_between(below, above)
    digits = len(shown.as_tuple().digits)
    is_simple = abs(simplest.numerator) * simplest.denominator < 10 ** (digits - SPARE_DIGITS)
    return simplest if is_simple else Fraction(shown)


@lru_cache(maxsize=4096)
def is_noisy(number: float) -> bool:
    """Whether it is neither a short decimal nor a simple fraction, as 1 - 0.7 is not."""
    return float(f"{number:.15g}") != number and fraction_of(number).denominator > 10**6
