"""Follows where floats would round, in a run that is to be compared with one on real floats.

Rounding changes only the last digits, unless a rounded number is all but tied in a comparison.
So that is the only excuse for a larger difference between the two runs.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from typing import Any

from bidproof.exact import Real
from bidproof.exact.real import Rational

from ..run import Run, current

LAST_DIGITS = 1e-9


def fits_a_float(value: Any) -> bool:
    """Whether a float holds it with no rounding."""
    if not isinstance(value, Rational):
        return isinstance(value, float | int)
    nearest = value.approximate()
    return math.isfinite(nearest) and nearest.as_integer_ratio() == value.as_integer_ratio()


def _is_rounded(run: Run, value: Any) -> bool:
    return isinstance(value, Real) and (id(value) in run.rounded_values or not fits_a_float(value))


def _size(value: Any) -> float:
    return value.approximate() if isinstance(value, Real) else float(value)


def measure_rounding(result: Any, *operands: Any) -> None:
    """For an operation on floats. With no operands, it is one on a whole array."""
    run = current()
    if not run.choices.measures_rounding:
        return
    values = [x for x in (result, *operands) if isinstance(x, Real)]
    may_have_rounded_parts = not operands and run.record.floats_would_round
    if may_have_rounded_parts or any(_is_rounded(run, value) for value in values):
        run.record.floats_would_round = True
        run.rounded_values[id(result)] = result
        run.record.largest_rounded = max(
            [run.record.largest_rounded, *map(abs, map(_size, values))]
        )


def measure_ties(values: Iterable[Any]) -> None:
    """For values that are compared with each other."""
    run = current()
    if not run.choices.measures_rounding:
        return
    numbers = [x for x in values if isinstance(x, Real | int)]
    for a, b in itertools.combinations(numbers, 2):
        if a is not b and (_is_rounded(run, a) or _is_rounded(run, b)):
            scale = max(abs(_size(a)), run.record.largest_rounded)
            run.record.may_tip |= not abs(_size(a) - _size(b)) > LAST_DIGITS * scale


def measure_floor(value: Any) -> None:
    """For a value that is rounded to a whole number, in any of the ways."""
    if current().choices.measures_rounding and isinstance(value, Real):
        measure_ties([value, Rational(round(2 * value)) / 2])
