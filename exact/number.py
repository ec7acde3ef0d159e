"""Python's numeric operators, defined once for exact and symbolic numbers alike."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from typing import Any, ClassVar, Self

# A set of signs is a bit mask: `a <= b` asks whether the sign of a - b is in NEGATIVE | ZERO.
NEGATIVE, ZERO, POSITIVE = 1, 2, 4
ANY_SIGN = NEGATIVE | ZERO | POSITIVE


def sign_bit(sign: float) -> int:
    return POSITIVE if sign > 0 else NEGATIVE if sign < 0 else ZERO


def mirrored(signs: int) -> int:
    """The signs of -x, given those of x."""
    return signs & ZERO | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2


class Number:
    """A real number. A subclass supplies a sum, a product, an inverse and a sign test."""

    __slots__ = ()

    # Of two operands, the one of higher rank does the arithmetic.
    _rank: ClassVar[int]
    # Gives a Number, a float for an infinity or NaN, or None for what is no number.
    _coerce: ClassVar[Callable[[object], Any]]

    def _add(self, other: Any) -> Any:
        raise NotImplementedError

    def _multiply(self, other: Any) -> Any:
        raise NotImplementedError

    def _inverse(self) -> Any:
        raise NotImplementedError

    def _has_sign(self, signs: int) -> bool:
        raise NotImplementedError

    def _floor(self) -> int:
        """Found by comparisons alone, so that a tracer can follow it."""
        low, high = 0, 1
        while self < low:
            low, high = 2 * low - 1, low
        while self >= high:
            low, high = high, 2 * high or 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self < middle else (middle, high)
        return low

    def _settled(self) -> Number:
        """The number itself, for one that has put off being worked out."""
        return self

    def _real_power(self, base: Any, exponent: Any) -> Any:
        raise NotImplementedError

    def _compare(self, other: object, signs: int) -> Any:
        operand = Number._coerce(other)
        if operand is None:
            return NotImplemented
        if type(operand) is float:
            if math.isnan(operand):
                return signs == NEGATIVE | POSITIVE
            return bool(sign_bit(-operand) & signs)
        if operand is self:
            return bool(signs & ZERO)
        return (self - operand)._has_sign(signs)

    def __add__(self, other: object) -> Self:
        operand = Number._coerce(other)
        result: Self
        if operand is None:
            return NotImplemented
        if type(operand) is float:
            return operand  # type: ignore[return-value]
        result = self._add(operand) if self._rank >= operand._rank else operand._add(self)
        return result

    def __mul__(self, other: object) -> Self:
        operand = Number._coerce(other)
        result: Self
        if operand is None:
            return NotImplemented
        if type(operand) is float:
            return operand * (1 if self > 0 else -1 if self < 0 else 0)  # type: ignore[return-value]
        result = self._multiply(operand) if self._rank >= operand._rank else operand._multiply(self)
        return result

    def __truediv__(self, other: object) -> Self:
        operand = Number._coerce(other)
        if operand is None:
            return NotImplemented
        return self * (1 / operand if type(operand) is float else operand._inverse())

    def __rtruediv__(self, other: object) -> Self:
        operand = Number._coerce(other)
        result: Self = NotImplemented if operand is None else self._inverse() * operand
        return result

    def __sub__(self, other: object) -> Self:
        operand = Number._coerce(other)
        return NotImplemented if operand is None else self + -operand

    def __rsub__(self, other: object) -> Self:
        return (-self).__add__(other)

    def __radd__(self, other: object) -> Self:
        return self.__add__(other)

    def __rmul__(self, other: object) -> Self:
        return self.__mul__(other)

    def __neg__(self) -> Self:
        return self * -1

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> Self:
        return -self if self < 0 else self

    def __pow__(self, other: object) -> Any:
        exponent = Number._coerce(other)
        if not isinstance(exponent, Number):
            return NotImplemented
        if not (isinstance(exponent, numbers.Rational) and exponent.denominator == 1):
            return (self if self._rank >= exponent._rank else exponent)._real_power(self, exponent)
        count = exponent.numerator
        base, result = self._inverse() if count < 0 else self, Number._coerce(1)
        for bit in f"{abs(count):b}":
            result = result * result * (base if bit == "1" else 1)
        return result

    def __rpow__(self, other: object) -> Any:
        base = Number._coerce(other)
        return base**self if isinstance(base, Number) else NotImplemented

    def __lt__(self, other: object) -> bool:
        return self._compare(other, NEGATIVE)  # type: ignore[no-any-return]

    def __le__(self, other: object) -> bool:
        return self._compare(other, NEGATIVE | ZERO)  # type: ignore[no-any-return]

    def __gt__(self, other: object) -> bool:
        return self._compare(other, POSITIVE)  # type: ignore[no-any-return]

    def __ge__(self, other: object) -> bool:
        return self._compare(other, POSITIVE | ZERO)  # type: ignore[no-any-return]

    def __eq__(self, other: object) -> bool:
        return self._compare(other, ZERO)  # type: ignore[no-any-return]

    def __ne__(self, other: object) -> bool:
        return self._compare(other, NEGATIVE | POSITIVE)  # type: ignore[no-any-return]

    def __bool__(self) -> bool:
        return self._has_sign(NEGATIVE | POSITIVE)

    # A symbolic number may answer these with another one. Only `int` always gives an int.
    def __floor__(self) -> int:
        return self._floor()

    def __ceil__(self) -> int:
        return -(-self)._floor()

    def __trunc__(self) -> int:
        return math.ceil(self) if self < 0 else math.floor(self)

    def __int__(self) -> int:
        return -(-self)._floor() if self < 0 else self._floor()

    def __round__(self, digits: int | None = None) -> Any:
        if digits is not None:
            scale = Number._coerce(10) ** digits
            return round(self * scale) / scale
        return self._nearest()

    def _nearest(self) -> Any:
        nearest = (self + 0.5)._floor()
        return nearest - (nearest % 2 == 1 and self + 0.5 == nearest)

    def __floordiv__(self, other: object) -> Any:
        return _whole_quotient(self, Number._coerce(other))

    def __rfloordiv__(self, other: object) -> Any:
        return _whole_quotient(Number._coerce(other), self)

    def __mod__(self, other: object) -> Any:
        return _remainder(self, Number._coerce(other))

    def __rmod__(self, other: object) -> Any:
        return _remainder(Number._coerce(other), self)

    def __divmod__(self, other: object) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def is_integer(self) -> bool:
        return bool(self == math.floor(self))

    def conjugate(self) -> Self:
        return self

    def item(self) -> Self:
        """Lets code unwrap what it takes for a numpy scalar."""
        return self

    def sqrt(self) -> Any:
        """What `numpy.sqrt` calls on an array of objects."""
        return self**0.5

    def rint(self) -> Any:
        """What `numpy.round` calls on an array of objects."""
        return Number._coerce(round(self))

    @property
    def real(self) -> Self:
        return self

    @property
    def imag(self) -> int:
        return 0


class Boxed:
    """Holds a number, and counts as it wherever an exact one is wanted."""

    __slots__ = ()

    def _unboxed(self) -> Any:
        """A Number, a float for an infinity or NaN, or None if it holds no number."""
        raise NotImplementedError


def _whole_quotient(top: Any, bottom: Any) -> Any:
    """Stays a Number, so that dividing it again makes no float."""
    if top is None or bottom is None:
        return NotImplemented
    if type(top) is float or type(bottom) is float:
        return Number._coerce(_float_of_its_sign(top) // _float_of_its_sign(bottom))
    return Number._coerce(math.floor(top / bottom))


def _remainder(top: Any, bottom: Any) -> Any:
    if top is None or bottom is None:
        return NotImplemented
    if type(top) is float or type(bottom) is float:
        remainder = _float_of_its_sign(top) % _float_of_its_sign(bottom)
        return top if math.isfinite(remainder) else remainder
    return top - (top // bottom) * bottom


def _float_of_its_sign(number: Any) -> float:
    """Beside an infinity or NaN, nothing else about a finite number matters."""
    if type(number) is float:
        return number
    return 1.0 if number > 0 else -1.0 if number < 0 else 0.0


numbers.Real.register(Number)
