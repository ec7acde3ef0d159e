"""Finds a point on the other side of a condition by moving one variable, which spares z3 a query.

Floats only suggest the point. It counts once every condition holds at it exactly.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from bidproof.exact import real
from bidproof.exact.number import NEGATIVE, POSITIVE, ZERO, mirrored

from .atoms import Atom, Literal, Point

FINEST_STEP = 2.0**-24

Terms = list[tuple[float, list[int]]]  # A coefficient, and the variables that it multiplies.


def nudged(signs: Mapping[Atom, int], newest: Atom, near: Point) -> Point | None:
    """A point with all these signs. `near` has all but that of `newest`."""
    if near.fractions is None or newest.ring.unknowns:
        return None
    for k in (k for k in range(len(near)) if newest.variables >> k & 1):
        affected = [literal for literal in signs.items() if literal[0].variables >> k & 1]
        try:
            # python-flint 0.8 has no `float` of a fraction.
            value = _value_for(k, affected, [int(x.p) / int(x.q) for x in near.fractions])
        except OverflowError:
            return None
        if value is not None:
            point = Point((*near[:k], real(Fraction(value)), *near[k + 1 :]))
            point.signs.update((a, s) for a, s in near.signs.items() if not a.variables >> k & 1)
            if all(atom.sign_at(point) & allowed for atom, allowed in signs.items()):
                return point
    return None


def _value_for(k: int, literals: list[Literal], floats: list[float]) -> float | None:
    low, high = -math.inf, math.inf
    for atom, allowed in reversed(literals):
        line = _line(atom, k)
        if line is None or allowed == NEGATIVE | POSITIVE:
            continue
        slope, height = (sum(c * math.prod([floats[j] for j in js]) for c, js in x) for x in line)
        if slope:
            rising = allowed if slope > 0 else mirrored(allowed)
            if not rising & NEGATIVE:
                low = max(low, -height / slope)
            if not rising & POSITIVE:
                high = min(high, -height / slope)
            if low > high or low == high and not allowed & ZERO:
                return None
    return _roundest(low, high)


def _roundest(low: float, high: float) -> float | None:
    """A number between them that floats can work with exactly, so that a cross-check is strict."""
    if not math.isfinite(low):
        return math.ceil(high) - 1 if math.isfinite(high) else None
    step = 1.0
    while step >= FINEST_STEP and abs(low) < 1 / FINEST_STEP:
        value = low if low == high and low % step == 0 else (low // step + 1) * step
        if value < high or value == low:
            return value
        step /= 2
    return None


@lru_cache(maxsize=50_000)
def _line(atom: Atom, k: int) -> tuple[Terms, Terms] | None:
    """The slope and the height of an atom as a line in one variable, if it is one."""
    if any(powers[k] > 1 for powers in atom.terms):
        return None
    slope: Terms = []
    height: Terms = []
    for powers, coefficient in atom.terms.items():
        others = [j for j, power in enumerate(powers) if j != k for _ in range(power)]
        (slope if powers[k] else height).append((coefficient.approximate(), others))
    return slope, height
