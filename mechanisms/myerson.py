"""Myerson's payment for any allocation rule: value times share, less the area under the share."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from typing import Any

from bidproof.exact import Real, between, real
from bidproof.exact.curves import formula, inside, trace_curve
from bidproof.exact.escapes import Untraceable
from bidproof.exact.integrals import Divergent, integral
from bidproof.exact.polynomials import Polynomial
from bidproof.exact.surds import is_algebraic

from .bids import IllDefined

MOST_PIECES = 5_000
# Where the rule cannot be traced, its area is bounded from this many runs.
SAMPLES = 160


class Area:
    """The integral of one bidder's share over their own value, with the other bids fixed."""

    def __init__(self, share_at: Callable[[Any], Any], start: Real, supply: Real) -> None:
        self._share_at, self._supply = share_at, supply
        self._start = self._reach = start
        self._pieces: list[tuple[Real, Real, Polynomial, Polynomial]] = []
        self._gaps: list[tuple[Real, Real]] = []
        self._whole_pieces: dict[int, Real] = {}
        self._traceable = True
        self.meets_an_open_order = False  # Whoever supplies `share_at` sets it.

    def is_exact_up_to(self, value: Real) -> bool:
        """After `up_to`. Otherwise its bounds hold only if the rule is monotone and feasible."""
        is_cut_off = len(self._pieces) >= MOST_PIECES
        return self._traceable and is_algebraic(value) and not is_cut_off

    def up_to(self, value: Real) -> Real:
        if self._traceable and is_algebraic(value) and value > self._reach:
            self._extend(value)
        if not (self._traceable and is_algebraic(value)):
            return self._bounded(self._start, value)
        total = real(0)
        for k, (low, high, top, bottom) in enumerate(self._pieces):
            try:
                if high <= value:
                    if k not in self._whole_pieces:
                        self._whole_pieces[k] = integral(top, bottom, low, high)
                    total += self._whole_pieces[k]
                elif low < value:
                    total += integral(top, bottom, low, value)
            except Divergent:
                raise IllDefined("gives a share whose Myerson integral is infinite") from None
        for low, high in self._gaps:
            if low < value:
                total += between(real(0), (min(high, value) - low) * self._supply)
        return total

    def follows(self, share_at: Callable[[Real], Real], value: Real) -> bool:
        """After `up_to`: whether another run of the rule gives the same share on each piece."""
        points = [inside(low, min(high, value)) for low, high, _, _ in self._pieces if low < value]
        try:
            return all(
                math.isclose(share_at(x).approximate(), self._share_at(x).approximate())
                for x in points
            )
        except IllDefined:
            return False

    def _extend(self, value: Real) -> None:
        try:
            curve = trace_curve(self._share_at, self._reach, value, MOST_PIECES)
        except (Untraceable, IllDefined):
            self._traceable = False
            return
        self._pieces += [(p.low, p.high or value, *formula(p.result)) for p in curve.pieces]
        self._gaps += [(low, high or value) for low, high in curve.gaps]
        self._reach = value

    def _bounded(self, start: Real, end: Real) -> Real:
        """Halves the least certain stretch again and again. Valid if the rule is monotone."""

        def stretch(low: Real, high: Real, left: Real, right: Real) -> tuple[Any, ...]:
            return -((high - low) * abs(right - left)).approximate(), low, high, left, right

        stretches = [stretch(start, end, self._share_at(start), self._share_at(end))]
        for _ in range(SAMPLES):
            if not stretches[0][0]:
                break
            _, low, high, left, right = heapq.heappop(stretches)
            middle = (low + high) / 2
            share = self._share_at(middle)
            heapq.heappush(stretches, stretch(low, middle, left, share))
            heapq.heappush(stretches, stretch(middle, high, share, right))
        least, most = (
            sum(((high - low) * pick(a, b) for _, low, high, a, b in stretches), real(0))
            for pick in (min, max)
        )
        return between(least, most)
