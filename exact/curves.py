"""Traces a function of one number into the pieces on which it follows a single formula."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from .escapes import Watch
from .number import ZERO, sign_bit
from .polynomials import Polynomial, Root
from .real import PRECISIONS, Real, real
from .ring import Outgrown, Poly, Ring, ring_of
from .simplest import simplest_between
from .surds import is_algebraic
from .symbolic import Symbolic, variable

T = TypeVar("T")


@dataclass(frozen=True)
class Piece(Generic[T]):
    """What the function returns on an open interval. `high` is None where it has no end."""

    low: Real
    high: Real | None
    result: T


@dataclass
class Curve(Generic[T]):
    """Pieces in rising order, the points between them, and the stretches left untraced.

    A gap is the tiny bracket of a root that has no closed form, or what the limit cut off.
    """

    pieces: list[Piece[T]] = field(default_factory=list)
    breaks: list[Real] = field(default_factory=list)
    gaps: list[tuple[Real, Real | None]] = field(default_factory=list)


def formula(number: Any) -> tuple[Polynomial, Polynomial]:
    """The top and bottom of a number in a piece's result."""
    if not isinstance(number, Symbolic):
        return Polynomial.of(number), Polynomial.of(1)
    ring = number._tracer.ring
    return Polynomial.from_ring(ring, number._top), Polynomial.from_ring(ring, number._bottom)


def inside(low: Real, high: Real | None) -> Real:
    """The simplest fraction strictly between two numbers."""
    for bits in PRECISIONS:
        start = low.bounds(bits)[1]
        end = start + 2 if high is None else high.bounds(bits)[0]
        if start < end:
            break
    return real(simplest_between(start, end))


def trace_curve(
    function: Callable[[Any], T], low: Real, high: Real | None, most_pieces: int
) -> Curve[T]:
    """Covers the open interval from `low` to `high`. Raises Untraceable if the number escapes."""
    curve: Curve[T] = Curve()
    ring = ring_of(("t",))
    pending = deque([(low, high)] if high is None or low < high else [])
    while pending and len(curve.pieces) < most_pieces:
        start, end = pending.popleft()
        line = _Line(ring, start, end)
        try:
            with Watch():
                result = function(variable(line, "t"))
        except Outgrown as larger:
            ring = larger.ring
            pending.appendleft((start, end))
            continue
        if line.on_root is not None:
            line.left = line.right = line.on_root
        else:
            ends = line.left.high if line.left else start, line.right.low if line.right else end
            curve.pieces.append(Piece(*ends, result))
        for root in {id(root): root for root in (line.left, line.right) if root}.values():
            if root.low is root.high:
                curve.breaks.append(root.low)
            else:
                curve.gaps.append(root)
        if line.left and start < line.left.low:
            pending.append((start, line.left.low))
        if line.right and (end is None or line.right.high < end):
            pending.append((line.right.high, end))
    curve.gaps.extend(pending)
    curve.pieces.sort(key=lambda piece: piece.low)
    curve.breaks.sort()
    return curve


class _Line:
    """Follows the path of one sample point, and keeps the nearest root on either side of it."""

    def __init__(self, ring: Ring, start: Real, end: Real | None) -> None:
        self.ring, self.start, self.end = ring, start, end
        # An odd spot, because the simplest one is often a tie and would waste the run.
        width = start + 1 if end is None else end - start
        self.sample = inside(start + width * 0.4142, start + width * 0.4143)
        self.left: Root | None = None
        self.right: Root | None = None
        self.on_root: Root | None = None

    def decide(self, top: Poly, bottom: Poly, signs: int) -> bool:
        polynomial = Polynomial.from_ring(self.ring, top)
        for root in polynomial.roots():
            self._narrow(root if is_algebraic(root.low) else Root(*map(real, root.low.bounds())))
        sign = polynomial(self.sample)._sign()
        if not sign:
            return bool(signs & ZERO)
        if not bottom.is_one():
            sign *= Polynomial.from_ring(self.ring, bottom)(self.sample)._sign()
        return bool(sign_bit(sign) & signs)

    def _narrow(self, root: Root) -> None:
        if root.high < self.sample:
            if root.high > (self.left.high if self.left else self.start):
                self.left = root
        elif root.low > self.sample:
            nearest = self.right.low if self.right else self.end
            if nearest is None or root.low < nearest:
                self.right = root
        else:
            self.on_root = root

    def value_of(self, number: Any) -> Real:
        top, bottom = formula(number)
        return top(self.sample) / bottom(self.sample)

    def is_bounded(self, number: Symbolic, limit: int) -> bool:
        return True  # The limit on pieces ends the trace instead.

    def unknown(self, kind: str, number: Symbolic) -> None:
        return None  # A piece is a formula in the one variable alone.
