"""Follows the liar's share and utility along one number of the report. It runs users' code."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from bidproof.exact import Real, Undecided, real
from bidproof.exact.curves import inside, trace_curve
from bidproof.exact.escapes import Untraceable
from bidproof.mechanisms.bids import SINGULAR, Bid, IllDefined, amounts
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.optimum import TooHard
from bidproof.properties.case import Case
from bidproof.properties.concrete_trial import Crash
from bidproof.properties.definitions.monotone import monotone
from bidproof.properties.definitions.truthful import truthful
from bidproof.properties.judge import Judge
from bidproof.properties.search.sweep import Axis, Owner
from bidproof.tracing.coins import NotEnumerable

MOST_PIECES = 80
MOST_JUMPS = 24  # Of those that are sought by halving.
GRID_HALVINGS = 6
DIGITS = 120
# A limit at a cut is read this part of the way to the next cut.
BESIDE = real(1) / 10**9
# What is narrower than this part of the plot gets a close-up.
NARROW = real(1) / 20
MINUS_INFINITY = Decimal("-Infinity")
_COMPARED = ("values", "costs"), ("quantities", "capacities")
_NO_OUTCOME = (Crash, IllDefined, Undecided, TooHard, Untraceable)


@dataclass(frozen=True)
class Point:
    """Decimals, since a float holds neither 1e-400 nor a window that narrow."""

    report: Decimal
    share: Decimal | None = None  # None outside the domain, or where the function fails.
    utility: Decimal | None = None
    is_cut: bool = False  # The curve may jump here. The points on either side are its limits.

    @property
    def kind(self) -> tuple[bool, bool]:
        return self.share is None, self.utility == MINUS_INFINITY


@dataclass(frozen=True)
class Slice:
    part: str  # Of the bid, as the domain names it.
    sells: bool
    points: list[Point]
    truth: Point
    lie: Point
    is_traced: bool
    is_whole: bool
    has_jumps: bool
    is_close_up: bool


def noun_of(part: str) -> str:
    good = good_of(part)
    return SINGULAR[part] if good is None else f"value (good {good + 1})"


def good_of(part: str) -> int | None:
    """The good, from 0, that a part such as "values[1]" is about."""
    index = part.partition("[")[2]
    return int(index[:-1]) if index else None


def slices(
    mechanism: Mechanism, case: Case, part: str, scale: Real, trace: bool, seconds: float
) -> list[Slice]:
    """The whole view, and a close-up if the lie needs one. Detail is given up after `seconds`."""
    liar = _Liar(mechanism, case, part, scale)
    window = liar.window()
    wide = _Survey(liar, *window, trace, seconds)
    close = wide.close_up()
    views = [wide, *([_Survey(liar, *close, trace, seconds / 2)] if close else [])]
    return [view.slice(is_close_up=view is not wide) for view in views]


def _decimal(number: Real) -> Decimal:
    return Decimal(number.decimal(DIGITS))


class _Liar:
    def __init__(self, mechanism: Mechanism, case: Case, part: str, scale: Real) -> None:
        assert case.bidder is not None and case.report is not None
        self.mechanism, self.case, self.part = mechanism, case, part
        self.scale = scale  # Points are in a table's own units.
        self.axis = Axis(case, Owner.REPORT, part)
        self.allowed, self.sells = mechanism.domain.parts[part].allowed, case.report.sells
        [self.truth], [self.lie] = map(self._numbers, (case.profile.bids[case.bidder], case.report))
        self.bids = [x for bid in case.profile.bids for x in self._numbers(bid)]
        self._good = good_of(part) or 0
        self.judge = Judge(mechanism, truthful)

    def _numbers(self, bid: Bid) -> list[Real]:
        """Values meet costs, and quantities meet capacities."""
        alike = next((pair for pair in _COMPARED if self.part in pair), (self.part,))
        return [number for name, number in bid.numbers.items() if name in alike]

    def window(self) -> tuple[Real, Real]:
        """From the lowest report to beyond the truth, the lie, and the rivals near them."""
        low, limit = self.allowed.low, self.allowed.high
        reach = max(self.truth, self.lie) - low
        high = low + max(reach, *(x - low for x in self.bids if x - low <= 3 * reach)) * 1.5
        high = real(math.ceil(high)) if self.allowed.whole else high
        return low, high if limit is None else min(high, limit)

    def _admits(self, case: Case) -> bool:
        condition = self.mechanism.domain.condition
        return condition is None or bool(condition(case.reported))

    def point(self, report: Real, lying: bool = True) -> Point:
        case = self.axis.at(report)
        shown = _decimal(report / self.scale if self.part == "values" else report)
        try:
            if report not in self.allowed or lying and not self._admits(case):
                return Point(shown)
            trial = self.judge.trial(case)
            deals = trial.deals(lying)
            shares = (deal.probability * amounts([deal.share])[self._good] for deal in deals)
            share = _decimal(self.scale * sum(shares))
            if any(deal.outcome.payments is None for deal in deals):
                return Point(shown, share)
            utility = trial.utility(lying)
            return Point(shown, share, MINUS_INFINITY if utility is None else _decimal(utility))
        except _NO_OUTCOME:
            return Point(shown)

    def branch(self, report: Any) -> None:
        """Makes every comparison that `point` makes, short of Myerson's integral."""
        case = self.axis.at(report)
        try:
            if self._admits(case):
                trial = Judge(self.mechanism, monotone).trial(case)
                paid = all(deal.outcome.payments is not None for deal in trial.deals(lying=True))
                if paid and not self.mechanism.myerson:
                    trial.utility(lying=True)
        except Crash:
            pass


class _Survey:
    """Tracing only says where to look: every point drawn is a run of the function."""

    def __init__(self, liar: _Liar, low: Real, high: Real, trace: bool, seconds: float) -> None:
        self.liar, self.low, self.high = liar, low, high
        self.points: dict[Real, Point] = {}
        self.cuts: set[Real] = set()
        self._start, self._seconds = time.time(), seconds
        self.is_traced = False
        own = [x for x in (liar.truth, liar.lie) if low <= x <= high]
        if liar.allowed.whole:
            self._look(*own)
        else:
            breaks = self._breaks() if trace else None
            self.is_traced = breaks is not None
            self._cut([*own, *(self._rivals() if breaks is None else breaks)])
        self._fill()
        if not liar.allowed.whole:
            self._find_jumps()

    def _is_past(self, part: float) -> bool:
        return time.time() > self._start + part * self._seconds

    def _look(self, *reports: Real) -> None:
        self.points |= {x: self.liar.point(x) for x in reports if x not in self.points}

    def _breaks(self) -> list[Real] | None:
        def branch(report: Any) -> None:
            if self._is_past(1 / 3):
                raise TimeoutError
            self.liar.branch(report)

        try:
            curve = trace_curve(branch, self.low, self.high, MOST_PIECES)
        except (*_NO_OUTCOME, NotEnumerable, TimeoutError):
            return None
        if len(curve.pieces) >= MOST_PIECES:
            return None
        return [*curve.breaks, *(low for low, _ in curve.gaps)]

    def _rivals(self) -> list[Real]:
        """Where ties are likely, nearest the lie first."""
        within = {x for x in self.liar.bids if self.low < x < self.high}
        return sorted(within, key=lambda x: abs(x - self.liar.lie))[:8]

    def _cut(self, reports: list[Real]) -> None:
        self.cuts |= {self.low, self.high, *reports}
        for start, end in pairwise(sorted(self.cuts)):
            step = (end - start) * BESIDE
            beside = inside(start + step, start + 2 * step), inside(end - 2 * step, end - step)
            self._look(start, *beside, end)

    def _fill(self) -> None:
        """An even grid, finer and finer while there is time."""
        for halvings in range(GRID_HALVINGS + 1):
            parts = 2**halvings
            grid = [self.low + (self.high - self.low) * k / parts for k in range(parts + 1)]
            self._look(*(real(math.floor(x)) if self.liar.allowed.whole else x for x in grid))
            if halvings >= 3 and self._is_past(2 / 3):
                break

    def _change(self, start: Real, end: Real) -> float:
        """How far two points differ, as a part of the plot's height."""
        a, b = self.points[start], self.points[end]
        if a.kind != b.kind:
            return math.inf
        pairs = zip((a.share, a.utility), (b.share, b.utility), self._heights, strict=True)
        return max(
            float(abs(p - q) / height) if p is not None and q is not None and p != q else 0
            for p, q, height in pairs
        )

    def _find_jumps(self) -> None:
        """Halves each steep step. One that stays as steep is a jump."""
        seen = self.points.values()
        self._heights = _height([p.share for p in seen]), _height([p.utility for p in seen])
        steps = [step for step in pairwise(sorted(self.points)) if not self.cuts & {*step}]
        steps.sort(key=lambda step: -self._change(*step))
        for start, end in steps[:MOST_JUMPS]:
            if self._change(start, end) < (math.inf if self.is_traced else 0.03):
                break
            narrow = (end - start) * BESIDE
            while end - start > narrow and self._change(start, end) > 0.01 and not self._is_past(1):
                middle = inside(start + (end - start) * 0.45, start + (end - start) * 0.55)
                self._look(middle)
                halves = (start, middle), (middle, end)
                start, end = max(halves, key=lambda half: self._change(*half))
            if end - start <= narrow:
                # The simplest of three: if the jump is at a plain number, this is that number.
                cut = min(start, inside(start, end), end, key=lambda x: len(x.exact or ""))
                self._look(cut - narrow, cut, cut + narrow)
                self.cuts.add(cut)

    def _jumps(self) -> set[Real]:
        steps = (step for step in pairwise(sorted(self.points)) if self.cuts & {*step})
        return self.cuts & {x for step in steps if self._change(*step) > 0.01 for x in step}

    def close_up(self) -> tuple[Real, Real] | None:
        """A window on the lie's stretch between jumps, or on the lie and the truth, if narrow."""
        lie, truth = self.liar.lie, self.liar.truth
        spans = [(min(lie, truth), max(lie, truth))]
        if not self.liar.allowed.whole:
            ends = pairwise(sorted({self.low, *self._jumps(), self.high}))
            spans += [(start, end) for start, end in ends if start <= lie <= end]
        start, end = min(spans, key=lambda span: span[1] - span[0])
        width = end - start
        if width >= (self.high - self.low) * NARROW:
            return None
        return max(self.low, start - width), min(self.high, end + width)

    def slice(self, is_close_up: bool) -> Slice:
        liar = self.liar
        points = [
            Point(point.report, point.share, point.utility, x in self.cuts)
            for x, point in sorted(self.points.items())
        ]
        truth, lie = liar.point(liar.truth, lying=False), self.points[liar.lie]
        traits = self.is_traced, liar.allowed.whole, bool(self._jumps()), is_close_up
        return Slice(liar.part, liar.sells, points, truth, lie, *traits)


def _height(numbers: list[Decimal | None]) -> Decimal:
    finite = [x for x in numbers if x is not None and x.is_finite()] or [Decimal(0)]
    return max(Decimal(0), *finite) - min(Decimal(0), *finite) or Decimal(1)
