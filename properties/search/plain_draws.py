"""Random cases at every scale of a domain. They need no Hypothesis, and cost next to nothing."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from bidproof.exact import Real, real
from bidproof.exact.real import rational
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.domain import Range
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.valuations import PiecewiseLinear, Steps, Units, Valuation
from bidproof.tracing.coins import FixedCoins

from ..case import Case
from ..definition import Property
from ..misreports import RAISE, WITH_A_SECOND_BID, schemes

# Powers of ten. Whole amounts go further, since tokens are counted in parts of 1e-18.
SPAN, WHOLE_SPAN = 9, 27
# Cases take these in turn. "small" makes ties, "even" is uniform over a bounded range, "scaled" has
# one scale for all of its numbers, and "mixed" one for each. "round" is on or just beside a small
# multiple of one scale, where rounding turns over.
STYLES = ("small", "even", "scaled", "round", "even", "small", "mixed", "round")


def classes_for(mechanism: Mechanism, prop: Property) -> Sequence[str]:
    """A property about raising a value, or about floats, speaks of linear valuations only."""
    if prop.misreport == RAISE or prop.on_floats:
        return ("linear",)
    return mechanism.valuation_classes


def scales_of(allowed: Range, largest_constant: int = 1) -> list[Real]:
    """The powers of ten at which the numbers of a range differ."""
    if allowed.high is None:
        top = _digits(max(abs(allowed.low), real(1))) + (WHOLE_SPAN if allowed.whole else SPAN)
        top = max(top, _digits(real(largest_constant)) + 2)
    else:
        top = _digits(allowed.high - allowed.low)
    bottom = 0 if allowed.whole else min(top, 0) - SPAN
    return [real(10) ** power for power in range(bottom, max(bottom, top) + 1)]


def _digits(number: Real) -> int:
    return math.floor(math.log10(min(max(number.approximate(), 1e-300), 1e300)))


def _steps_in(mechanism: Mechanism) -> list[int]:
    """The whole constants of its code, next to whose multiples a rounding turns over.

    They are known as floats, which hold 2**256 to the bit and 10**24 only as it is written.
    """
    whole = (x for x in mechanism.constants if 1 < x < math.inf and float(x).is_integer())
    return sorted({step for x in whole for step in (int(x), int(real(x)))})


class PlainDraws:
    def __init__(self, mechanism: Mechanism, prop: Property, bidders: int, seed: str) -> None:
        self._mechanism, self._prop = mechanism, prop
        self._chance, self._styles = random.Random(seed), itertools.cycle(STYLES)
        self._domain = mechanism.domain
        self._values, self._sides = self._domain.values, self._domain.sides(bidders)
        self._steps = _steps_in(mechanism) if self._values.whole else []
        ranges = (part.allowed for part in self._domain.parts.values())
        self._scales = {each: scales_of(each, max(self._steps, default=1)) for each in ranges}
        self._style, self._scale, self._units = STYLES[0], real(1), 1
        self._step: int | None = None

    def case(self, kind: str) -> Case:
        """One with valuations of this class. It may miss the domain's condition."""
        mechanism, prop, chance, domain = self._mechanism, self._prop, self._chance, self._domain
        self._style, self._scale = next(self._styles), chance.choice(self._scales[self._values])
        self._units = chance.randint(1, 4)
        self._step = chance.choice(self._steps) if self._steps and chance.random() < 0.25 else None
        bids = tuple(self._bid(kind, sells) for sells in self._sides)
        profile = Profile(bids, domain.for_all(lambda part: self._number(part.allowed)))
        coins = None
        if mechanism.is_randomised and not prop.in_expectation:
            coins = FixedCoins(seed=chance.getrandbits(32))
        if prop.misreport is None:
            return Case(profile, coins=coins)
        if prop.misreport in WITH_A_SECOND_BID:
            if not (every := schemes(prop.misreport, self._sides)):
                return Case(profile)
            return chance.choice(every).case(domain, profile, lambda _, side: self._bid(kind, side))
        bidder = chance.randrange(len(bids))
        bid, report = bids[bidder], self._bid(kind, self._sides[bidder])
        if prop.misreport == RAISE:
            prices = list(bid.numbers)[: len(bid.prices)]
            part = chance.choice(prices) if len(prices) > 1 else prices[0]
            low, high = (
                bid.with_number(part, x) for x in sorted(b.numbers[part] for b in (bid, report))
            )
            return Case(profile.with_bid(bidder, low), bidder, high, coins)
        return Case(profile, bidder, self._partly(bid, domain.as_report(bid, report)), coins)

    def _partly(self, bid: Bid, report: Bid) -> Bid:
        """A lie about the price alone, about the rest alone, or about everything private."""
        if not any(p.is_private and not p.is_price for p in self._domain.parts_of(bid.sells)):
            return report
        if self._chance.random() < 1 / 3:
            return replace(bid, valuation=report.valuation)
        return replace(report, valuation=bid.valuation) if self._chance.random() < 1 / 2 else report

    def _bid(self, kind: str, sells: bool) -> Bid:
        parts = reversed(self._domain.parts_of(sells))
        numbers = {p: self._number(p.allowed) for p in parts if kind == "linear" or not p.is_price}
        bid = self._domain.bid(sells, lambda part: numbers.get(part, 0))
        if kind == "linear":
            return bid
        twelfths = sorted(self._chance.sample(range(1, 13), self._chance.randint(1, 3)))
        shares = [real(1)] * self._units if kind == "units" else [rational(k, 12) for k in twelfths]
        heights = [self._number(self._values) for _ in shares]
        return replace(bid, valuation=shaped(kind, shares, heights, self._chance.choice))

    def _number(self, allowed: Range) -> Real:
        """Where it may be negative, one in three is mirrored."""
        number = self._from_low_end(allowed)
        if allowed.low < 0 and self._chance.random() < 1 / 3 and -number in allowed:
            return -number
        return number

    def _from_low_end(self, allowed: Range) -> Real:
        chance = self._chance
        if self._step is not None:
            times = chance.choice((1, 2, 3, chance.randint(1, 10**6)))
            return folded_into(allowed, real(times * self._step + chance.randint(-1, 1)), real(1))
        if self._style == "small":
            return folded_into(allowed, real(chance.randint(0, 4)), real(1))
        if self._style == "round":
            beside = chance.choice((-1, 0, 0, 1)) if allowed.whole else 0
            number = max(real(0), chance.randint(1, 3) * self._scale + beside)
            return folded_into(allowed, number, self._scale)
        if self._style == "mixed":
            width = 10 * chance.choice(self._scales[allowed])
        elif self._style == "scaled":
            width = 10 * self._scale
        elif allowed.high is None:
            width = max(abs(allowed.low), real(1)) * chance.choice((10, 100))
        else:
            width = allowed.high - allowed.low
        # Every digit of a whole amount is drawn, since rounding depends on the last ones.
        parts = max(1, math.floor(width)) if allowed.whole else 1000
        return folded_into(allowed, allowed.low + width * chance.randint(0, parts) / parts, width)


def folded_into(allowed: Range, number: Real, scale: Real) -> Real:
    if number < allowed.low:
        number = allowed.low + abs(number) if allowed.low >= 0 else 2 * allowed.low - number
    if allowed.high is not None and number > allowed.high:
        width = allowed.high - allowed.low
        number = allowed.high - number % width if width else allowed.high
    if allowed.open_below and number == allowed.low:
        number = number + scale if allowed.high is None else allowed.high
    if allowed.whole:
        number = real(math.ceil(number))
        number -= allowed.high is not None and number > allowed.high
    return number


def shaped(
    kind: str, shares: list[Real], heights: list[Real], pick: Callable[[Sequence[Any]], Any]
) -> Valuation:
    """A valuation of a class other than linear, from a number for each of some rising shares."""
    if kind == "units":
        return Units([0, *sorted(heights)])
    if kind == "concave":
        widths = [b - a for a, b in itertools.pairwise([real(0), *shares])]
        rises = (w * slope for w, slope in zip(widths, sorted(heights)[::-1], strict=True))
        return PiecewiseLinear(zip(shares, itertools.accumulate(rises), strict=True))
    if kind == "subadditive":
        return _star_shaped(shares, heights)
    ordered = sorted(heights) if kind == "arbitrary" else heights
    valuation: Valuation = pick([PiecewiseLinear, Steps])(zip(shares, ordered, strict=True))
    return valuation


def _star_shaped(shares: list[Real], heights: list[Real]) -> Valuation:
    """Rising, with v(x)/x never rising: subadditive, and often not concave."""
    points = [(shares[0], heights[0])]
    for share, height in zip(shares[1:], heights[1:], strict=True):
        x, y = points[-1]
        points.append((share, min(max(y, height), y * share / x)))
    return PiecewiseLinear(points)
