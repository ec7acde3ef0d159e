"""Python's arithmetic on the values inside traced numbers, whatever their types.

A value is an exact or symbolic Number, or a float for an infinity or NaN.
"""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable
from typing import Any, NoReturn

from bidproof.exact import Real, real
from bidproof.exact.escapes import escape
from bidproof.exact.number import Number
from bidproof.exact.real import Rational

from ..places import place_of_frame
from ..run import current
from .rounding import measure_floor, measure_rounding, measure_ties

Value = Any


class Deferred(Number):
    """A number that is worked out only if it reaches a decision or the outcome."""

    __slots__ = ("_compute", "_known")
    _rank = 9

    def __init__(self, compute: Callable[[], Value]) -> None:
        self._compute = compute
        self._known: Number | None = None

    def _settled(self) -> Any:
        if self._known is None:
            value = Number._coerce(self._compute())
            if not isinstance(value, Number):
                escape("a rounded bid meets a division by zero", "test the divisor first")
            self._known = value._settled()
        return self._known

    def _add(self, other: Number) -> Deferred:
        return Deferred(lambda: self._settled() + other._settled())

    def _multiply(self, other: Number) -> Deferred:
        return Deferred(lambda: self._settled() * other._settled())

    def _inverse(self) -> Any:
        return self._settled()._inverse()

    def _has_sign(self, signs: int) -> bool:
        return bool(self._settled()._has_sign(signs))

    def _floor(self) -> int:
        return int(self._settled()._floor())

    def __floor__(self) -> Any:
        return math.floor(self._settled())

    def __ceil__(self) -> Any:
        return math.ceil(self._settled())

    def _nearest(self) -> Any:
        return round(self._settled())

    def _real_power(self, base: Any, exponent: Any) -> Any:
        return base._settled() ** exponent._settled()

    def __float__(self) -> float:
        return float(self._settled())

    def __repr__(self) -> str:
        return repr(self._settled())

    def __hash__(self) -> int:
        return hash(self._settled())


def beyond_the_solver(function: str) -> Deferred:
    """The result of `log` or the like. It is harmless for as long as nothing depends on it."""
    made_at = place_of_frame(sys._getframe())

    def refuse() -> NoReturn:
        escape(
            f"the outcome depends on {function} of a bid, from {made_at}",
            "the solver takes only + - * /, rounding, square roots and whole powers",
        )

    return Deferred(refuse)


def is_concrete(value: Value) -> bool:
    return isinstance(value, Real | float | int)


def lazily(function: Callable[[Any], Any], value: Value) -> Value:
    if is_concrete(value):
        measure_floor(value)
        return Number._coerce(function(value))
    return Deferred(lambda: function(value._settled()))


def _subtract(a: Value, b: Value) -> Value:
    return a + -b


def _divide(a: Value, b: Value) -> Value:
    if type(b) is float:
        return math.nan if math.isnan(b) or type(a) is float else real(0)
    measure_ties([b, 0])
    return a / b


def _floor_divide(a: Value, b: Value) -> Value:
    if type(a) is float or type(b) is float:
        return a // b
    quotient = a / b
    if current().record.floats_would_round:
        measure_rounding(quotient, a, b)
    return lazily(math.floor, quotient)


def _modulo(a: Value, b: Value) -> Value:
    if type(a) is float or type(b) is float:
        return a % b
    return a - b * _floor_divide(a, b)


def power(base: Value, exponent: Value) -> Value:
    if not is_concrete(exponent):
        escape(
            "a bid is used as an exponent",
            "the solver takes only + - * /, rounding, square roots and whole powers",
        )
    if isinstance(base, Deferred):
        base = base._settled()  # A power can raise OverflowError even if nothing uses it.
    if type(base) is float or type(exponent) is float:
        return Number._coerce(float(base) ** float(exponent))
    if isinstance(exponent, Rational) and exponent.is_integer():
        return base**exponent
    if base < 0:
        escape("a root of a negative number is complex", "test the sign first")
    if exponent < 0 and not base:
        raise ZeroDivisionError("0.0 cannot be raised to a negative power")
    if is_concrete(base) or isinstance(exponent, Rational) and exponent.denominator == 2:
        return lazily(lambda value: value**exponent, base)
    return beyond_the_solver("a root or power")


OPERATIONS: dict[Callable[[Any, Any], Any], Callable[[Value, Value], Value]] = {
    operator.add: operator.add,
    operator.sub: _subtract,
    operator.mul: operator.mul,
    operator.truediv: _divide,
    operator.floordiv: _floor_divide,
    operator.mod: _modulo,
    operator.pow: power,
}
