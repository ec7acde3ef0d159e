"""Hypothesis strategies for exact numbers, valuations and profiles."""

from __future__ import annotations

import itertools
import math
from typing import Any

from hypothesis import strategies as st

from bidproof.exact import Real, real
from bidproof.exact.real import rational
from bidproof.mechanisms.domain import Domain, Range
from bidproof.mechanisms.model import Bid, Profile
from bidproof.mechanisms.settings import VALUATION_CLASSES, Settings, one_of
from bidproof.mechanisms.valuations import Linear, PiecewiseLinear, Steps, Units, Valuation

_SCALES = st.sampled_from([real(1)] * 18 + [real(10) ** k for k in (-9, 9, *range(-9, 10)) if k])
_DENOMINATORS = (1, 2, 1, 10, 1, 3, 100, 7)
# One integer gives the whole fraction, which is ten times faster than st.fractions.
_PLAIN = st.one_of(
    st.integers(0, 6).map(real),
    st.integers(0, 8 * 200).map(lambda k: rational(k // 8, _DENOMINATORS[k % 8])),
)
_MOVES = st.sampled_from(["fresh"] * 7 + ["tie"] * 3 + ["scale", "sum", "near"])
_IS_TWIN = st.sampled_from([False] * 7 + [True])
_SHARES = st.lists(st.integers(1, 12), min_size=1, max_size=3, unique=True).map(
    lambda twelfths: [rational(k, 12) for k in sorted(twelfths)]
)


def numbers() -> st.SearchStrategy[Real]:
    """Exact numbers of at least 0, at scales from 1e-9 to 1e9."""
    return st.builds(lambda number, scale: number * scale, _PLAIN, _SCALES)


def valuations(kind: str = "arbitrary") -> st.SearchStrategy[Valuation]:
    """Valuations that are linear, concave, subadditive, arbitrary, non-monotone, or over units."""
    one_of(kind, VALUATION_CLASSES, "class of valuations")
    return st.composite(lambda draw: _Drawing(draw, _ANY, kind).valuation())()


def profiles(
    bidders: int = 3, *, budgets: bool = True, valuations: str = "linear"
) -> st.SearchStrategy[Profile]:
    """Profiles rich in ties, zeros, sums of other bids and extreme scales."""
    one_of(valuations, VALUATION_CLASSES, "class of valuations")
    domain = Domain.of(Settings(), budgets, None)
    return bids_in(domain, bidders, valuations).map(Profile)


def bids_in(domain: Domain, count: int, kind: str) -> st.SearchStrategy[tuple[Bid, ...]]:
    def bids(draw: Any) -> tuple[Bid, ...]:
        drawing = _Drawing(draw, domain, kind)
        return tuple(drawing.bid() for _ in range(count))

    return st.composite(bids)()


_ANY = Domain.of(Settings(), False, None)


class _Drawing:
    """Draws numbers that lean on the ones before, since faults live where bids meet."""

    def __init__(self, draw: Any, domain: Domain, kind: str) -> None:
        self.draw, self.domain, self.kind = draw, domain, kind
        self.scale = draw(_SCALES)
        self.units = draw(st.integers(1, 4)) if kind == "units" else 0
        self.earlier: list[Real] = []
        self.bids: list[Bid] = []

    def number(self, allowed: Range) -> Real:
        move = self.draw(_MOVES)
        if move == "fresh" or not self.earlier or move == "scale":
            number = self.draw(_PLAIN) * (self.draw(_SCALES) if move == "scale" else self.scale)
        elif move == "sum":
            budgets = [bid.budget for bid in self.bids if bid.budget is not None]
            number = sum(budgets or self.earlier, real(0))
        else:
            number = self.earlier[self.draw(st.integers(0, len(self.earlier) - 1))]
            if move == "near":
                number *= 1 + self.draw(st.sampled_from([1e-2, -1e-2, 1e-9, -1e-9]))
        self.earlier.append(_folded_into(allowed, number, self.scale))
        return self.earlier[-1]

    def bid(self) -> Bid:
        if self.bids and self.draw(_IS_TWIN):
            self.bids.append(self.bids[-1])
        else:
            valuation, budgets = self.valuation(), self.domain.budgets
            self.bids.append(Bid(valuation, None if budgets is None else self.number(budgets)))
        return self.bids[-1]

    def valuation(self) -> Valuation:
        if self.kind == "linear":
            return Linear(self.number(self.domain.values))
        shares = [real(1)] * self.units or self.draw(_SHARES)
        heights = [self.number(self.domain.values) for _ in shares]
        if self.kind == "units":
            return Units([0, *sorted(heights)])
        if self.kind == "concave":
            widths = [b - a for a, b in itertools.pairwise([0, *shares])]
            rises = (w * slope for w, slope in zip(widths, sorted(heights)[::-1], strict=True))
            return PiecewiseLinear(zip(shares, itertools.accumulate(rises), strict=True))
        if self.kind == "subadditive":
            return _star_shaped(shares, heights)
        shape = self.draw(st.sampled_from([PiecewiseLinear, Steps]))
        ordered = sorted(heights) if self.kind == "arbitrary" else heights
        valuation: Valuation = shape(zip(shares, ordered, strict=True))
        return valuation


def _star_shaped(shares: list[Real], heights: list[Real]) -> Valuation:
    """Rising, with v(x)/x never rising: subadditive, and often not concave."""
    points = [(shares[0], heights[0])]
    for share, height in zip(shares[1:], heights[1:], strict=True):
        x, y = points[-1]
        points.append((share, min(max(y, height), y * share / x)))
    return PiecewiseLinear(points)


def _folded_into(allowed: Range, number: Real, scale: Real) -> Real:
    if number < allowed.low:
        number += allowed.low
    if allowed.high is not None and number > allowed.high:
        width = allowed.high - allowed.low
        number = allowed.high - number % width if width else allowed.high
    if allowed.open_below and number == allowed.low:
        number = number + scale if allowed.high is None else allowed.high
    if allowed.whole:
        number = real(math.ceil(number))
        number -= allowed.high is not None and number > allowed.high
    return number
