"""Numbers with no closed form here, known through intervals at rising precision."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .real import PRECISIONS, Rational, Real, intervals, real


class Computed(Real):
    """The result of `operation(interval_context, *operands)`, evaluated when it is needed."""

    __slots__ = ("operation", "operands", "known")
    _rank = 3
    _has_closed_form = False

    def __init__(self, operation: Callable[..., Any], *operands: Real) -> None:
        self.operation, self.operands = operation, operands
        self.known: dict[int, Any] = {}

    @property
    def exact(self) -> None:
        return None

    def _enclose(self, bits: int) -> Any:
        # A loop, because a long sum would overflow the stack.
        pending = [self]
        while pending:
            node = pending[-1]
            missing = [x for x in node.operands if isinstance(x, Computed) and bits not in x.known]
            if missing:
                pending.extend(missing)
                continue
            if bits not in node.known:
                operands = (x._enclose(bits) for x in node.operands)
                node.known[bits] = node.operation(intervals(bits), *operands)
            pending.pop()
        return self.known[bits]

    def _add(self, other: Real) -> Real:
        if isinstance(other, Rational) and not other:
            return self
        return Computed(lambda context, a, b: a + b, self, other)

    def _multiply(self, other: Real) -> Real:
        if isinstance(other, Rational) and not other:
            return other
        return Computed(lambda context, a, b: a * b, self, other)

    def _inverse(self) -> Real:
        if not self:
            raise ZeroDivisionError("division by zero")
        return Computed(lambda context, x: 1 / x, self)

    def __sub__(self, other: object) -> Any:
        return real(0) if other is self else super().__sub__(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return between, self.bounds(PRECISIONS[1])


def between(low: Real | Fraction, high: Real | Fraction) -> Real:
    """A number of which only these bounds are known."""
    return Computed(lambda context, a, b: context.mpf([a.a, b.b]), real(low), real(high))
