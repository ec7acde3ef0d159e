"""Symbolic numbers: quotients of polynomials that ask a tracer about every comparison."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NoReturn, Protocol

from .escapes import current_watch, escape
from .number import NEGATIVE, POSITIVE, Number
from .real import Rational, Real, real
from .ring import Poly, Ring
from .unknowns import CEIL, FLOOR, ROOT, ROUND, is_rounded

# An index or a count is followed one whole number at a time, up to this size.
LARGEST_FLOOR = 4096
_MIRRORED = {FLOOR: CEIL, CEIL: FLOOR, ROUND: ROUND}


class Tracer(Protocol):
    ring: Ring

    def decide(self, top: Poly, bottom: Poly, signs: int) -> bool:
        """Whether top/bottom has one of these signs, on the path that is being followed."""

    def value_of(self, number: Any) -> Real:
        """The number at the point that is being followed."""

    def is_bounded(self, number: Symbolic, limit: int) -> bool:
        """False if following this number's whole part could go beyond the limit."""

    def unknown(self, kind: str, number: Symbolic) -> Any:
        """A variable for the rounding or root of a number that is not negative, or None."""


class Symbolic(Number):
    """`top/bottom`, where `bottom` is not zero anywhere on the tracer's path."""

    __slots__ = ("_tracer", "_top", "_bottom")
    _rank = 4

    def __init__(self, tracer: Tracer, top: Poly, bottom: Poly) -> None:
        self._tracer, self._top, self._bottom = tracer, top, bottom

    def _parts(self, other: Any) -> tuple[Poly, Poly]:
        if isinstance(other, Symbolic) and other._tracer is not self._tracer:
            escape("a number from an earlier call is used again", "keep no state between calls")
        return parts(self._tracer.ring, other)

    def _add(self, other: Any) -> Any:
        top, bottom = self._parts(other)
        if bottom == self._bottom:
            return quotient(self._tracer, self._top + top, bottom)
        reduce = self._tracer.ring.reduce
        return quotient(
            self._tracer,
            reduce(self._top * bottom + top * self._bottom),
            reduce(self._bottom * bottom),
        )

    def _multiply(self, other: Any) -> Any:
        if isinstance(other, Rational):
            return Symbolic(self._tracer, self._top * other.q, self._bottom) if other else other
        top, bottom = self._parts(other)
        reduce = self._tracer.ring.reduce
        return quotient(self._tracer, reduce(self._top * top), reduce(self._bottom * bottom))

    def _inverse(self) -> Any:
        if not self._tracer.decide(self._top, self._tracer.ring.one, NEGATIVE | POSITIVE):
            raise ZeroDivisionError("division by zero")
        ring = self._tracer.ring
        scale = ring.leading(self._top)
        return quotient(
            self._tracer, ring.divided(self._bottom, scale), ring.divided(self._top, scale)
        )

    def __neg__(self) -> Symbolic:
        return Symbolic(self._tracer, -self._top, self._bottom)

    def _has_sign(self, signs: int) -> bool:
        return self._tracer.decide(self._top, self._bottom, signs)

    def _floor(self) -> int:
        if not self._tracer.is_bounded(self, LARGEST_FLOOR):
            escape(
                f"a number that can exceed {LARGEST_FLOOR} is used as an index or a count",
                "declare bounds, as in @bidproof.mechanism(max_value=10, max_budget=10)",
            )
        return super()._floor()

    def __floor__(self) -> Any:
        return self._rounded(FLOOR)

    def __ceil__(self) -> Any:
        return self._rounded(CEIL)

    def _nearest(self) -> Any:
        return self._rounded(ROUND)

    def _rounded(self, kind: str) -> Any:
        """An unknown, or else a plain int that is found by comparisons."""
        if self._is_plainly_whole():
            return self
        # Where the terms say that it is never positive, 0 needs no cell of its own.
        if self <= 0 if all(c < 0 for c in self._top.coeffs()) else self < 0:
            return -(-self)._rounded_size(_MIRRORED[kind])
        return self._rounded_size(kind)

    def _rounded_size(self, kind: str) -> Any:
        unknown = self._tracer.unknown(kind, self)
        if unknown is not None:
            return unknown
        if kind == ROUND:
            return Number._nearest(self)
        return self._floor() if kind == FLOOR else -(-self)._floor()

    def _is_plainly_whole(self) -> bool:
        return self._bottom.is_one() and all(
            coefficient.denominator == 1 and all(is_rounded(symbol) for symbol, _ in factors)
            for factors, coefficient in self._tracer.ring.terms(self._top)
        )

    def _real_power(self, base: Any, exponent: Any) -> Any:
        if isinstance(exponent, Rational) and exponent.denominator == 2:
            if self < 0:
                raise ValueError("sqrt of a negative number")
            if (root := self._tracer.unknown(ROOT, self)) is not None:
                return root**exponent.numerator
        escape("this root or power of a bid is beyond the solver", "use only whole powers")

    def __index__(self) -> int:
        if not self.is_integer():
            raise TypeError("a bid that is not whole is used as an integer")
        return self._floor()

    def __float__(self) -> NoReturn:
        escape("a bid is turned into a float inside a library", "use + - * / and comparisons")

    def __format__(self, spec: str) -> str:
        current_watch().on_text()
        return format(1.0, spec)

    def __repr__(self) -> str:
        return self.__format__("")

    def __hash__(self) -> int:
        current_watch().on_hash()
        return 0

    def __reduce_ex__(self, protocol: object) -> NoReturn:
        escape("a bid is serialised")

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("__") or not any(
            hasattr(x, name) for x in (1, 1.0, Fraction(1), real(1))
        ):
            raise AttributeError(name)
        escape(f"`{name}` of a bid cannot be followed", "use only + - * / and comparisons")


def quotient(tracer: Tracer, top: Poly, bottom: Poly) -> Any:
    """top/bottom in lowest terms; a plain exact number if no variable is left."""
    if not bottom.is_one():
        common = top.gcd(bottom)
        if not common.is_one():
            top, bottom = top / common, bottom / common
        scale = bottom.leading_coefficient()
        top, bottom = top / scale, bottom / scale
    if top.is_constant() and bottom.is_one():
        return Rational(top.leading_coefficient()) if top else real(0)
    return Symbolic(tracer, top, bottom)


def variable(tracer: Tracer, name: str) -> Any:
    ring = tracer.ring
    return Symbolic(tracer, ring.gens[ring.variables.index(name)], ring.one)


def parts(ring: Ring, number: Any) -> tuple[Poly, Poly]:
    """The top and bottom of a symbolic or exact number."""
    if isinstance(number, Symbolic):
        return number._top, number._bottom
    return ring.constant(real(number)), ring.one
