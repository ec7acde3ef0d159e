"""Hypothesis strategies for exact numbers, valuations and profiles."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from hypothesis import strategies as st

from bidproof.exact import Real, real
from bidproof.exact.real import rational
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.domain import Domain, Part, Range
from bidproof.mechanisms.markets import market_of
from bidproof.mechanisms.settings import VALUATION_CLASSES, Settings, one_of
from bidproof.mechanisms.valuations import Linear, Valuation

from .plain_draws import folded_into, scales_of, shaped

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
    return st.composite(lambda draw: _Drawing(draw, _plain(False), kind).valuation())()


def profiles(
    bidders: int = 3, *, budgets: bool = True, valuations: str = "linear"
) -> st.SearchStrategy[Profile]:
    """Profiles rich in ties, zeros, sums of other bids and extreme scales."""
    one_of(valuations, VALUATION_CLASSES, "class of valuations")
    return profiles_in(_plain(budgets), bidders, valuations).map(lambda drawn: drawn.profile)


class Drawn(NamedTuple):
    profile: Profile
    spare: tuple[Bid, ...]  # Further bids for each side, to misreport with.


def profiles_in(
    domain: Domain, bidders: int, kind: str, spare: int = 0
) -> st.SearchStrategy[Drawn]:
    sides = domain.sides(bidders)

    def drawn(draw: Any) -> Drawn:
        drawing = _Drawing(draw, domain, kind)
        bids = tuple(map(drawing.bid, sides))
        others = tuple(drawing.bid(sells) for sells in dict.fromkeys(sides) for _ in range(spare))
        return Drawn(Profile(bids, domain.for_all(drawing.part)), others)

    return st.composite(drawn)()


def _plain(has_budgets: bool) -> Domain:
    inputs = ["values", "budgets"] if has_budgets else ["values"]
    return market_of("", inputs, Settings(), {}).domain


def _scales_in(allowed: Range) -> st.SearchStrategy[Real]:
    if allowed.high is None and not allowed.whole:
        return _SCALES
    scales = scales_of(allowed)
    return st.sampled_from([real(1)] * len(scales) + scales)


class _Drawing:
    """Draws numbers that lean on the ones before, since faults live where bids meet."""

    def __init__(self, draw: Any, domain: Domain, kind: str) -> None:
        self.draw, self.domain, self.kind = draw, domain, kind
        self.scales = _scales_in(domain.values)
        self.scale = draw(self.scales)
        self.units = draw(st.integers(1, 4)) if kind == "units" else 0
        self.earlier: list[Real] = []
        self.bids: list[Bid] = []

    def number(self, allowed: Range) -> Real:
        move = self.draw(_MOVES)
        if move == "fresh" or not self.earlier or move == "scale":
            number = self.draw(_PLAIN) * (self.draw(self.scales) if move == "scale" else self.scale)
        elif move == "sum":
            budgets = [bid.budget for bid in self.bids if bid.budget is not None]
            number = sum(budgets or self.earlier, real(0))
        else:
            number = self.earlier[self.draw(st.integers(0, len(self.earlier) - 1))]
            if move == "near":
                number *= 1 + self.draw(st.sampled_from([1e-2, -1e-2, 1e-9, -1e-9]))
        if allowed.low < 0 and self.draw(st.booleans()):
            number = -number
        self.earlier.append(folded_into(allowed, number, self.scale))
        return self.earlier[-1]

    def part(self, part: Part) -> Real:
        return self.number(part.allowed)

    def bid(self, sells: bool) -> Bid:
        if self.bids and self.bids[-1].sells == sells and self.draw(_IS_TWIN):
            bid = self.bids[-1]
        elif self.kind == "linear":
            bid = self.domain.bid(sells, self.part)
        else:
            valuation = self.valuation()
            bid = self.domain.bid(sells, lambda part: 0 if part.is_price else self.part(part))
            bid = replace(bid, valuation=valuation)
        self.bids.append(bid)
        return bid

    def valuation(self) -> Valuation:
        if self.kind == "linear":
            return Linear(self.number(self.domain.values))
        shares = [real(1)] * self.units if self.units else self.draw(_SHARES)
        heights = [self.number(self.domain.values) for _ in shares]
        return shaped(self.kind, shares, heights, lambda shapes: self.draw(st.sampled_from(shapes)))
