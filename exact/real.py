"""Concrete real numbers: what they share, and the rationals."""

from __future__ import annotations

import decimal
import math
import numbers
import operator
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar

from flint import fmpq, fmpz
from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import to_rational

from .errors import InputError, Undecided
from .escapes import interrupt, note_noisy_float, note_rounding
from .number import Boxed, Number, sign_bit
from .simplest import fraction_of, is_noisy

PRECISIONS = (160, 640, 2560)
# Terms of thousands of digits may all but cancel, and a closed form still owes its digits.
FOR_CANCELLATION = (10_240, 40_960, 163_840)
DIGITS = 30


@cache
def intervals(bits: int) -> Any:
    context = MPIntervalContext()
    context.prec = bits
    return context


class Real(Number):
    """An exact real number. It mixes with ints, Fractions and floats, and formats like them."""

    __slots__ = ()
    _has_closed_form = True
    _power: ClassVar[Callable[[Real, Real], Any]]  # Set by functions.py, which has the roots.

    @property
    def exact(self) -> str | None:
        """The closed form, such as `(1 + sqrt(5))/2`, or None where only bounds are known."""
        raise NotImplementedError

    def _enclose(self, bits: int) -> Any:
        """An mpmath interval that holds the number."""
        raise NotImplementedError

    def bounds(self, bits: int = PRECISIONS[0]) -> tuple[Fraction, Fraction]:
        """Two fractions that the number certainly lies between."""
        interval = self._enclose(bits)
        if not math.isfinite(interval.delta) and interval.delta == intervals(bits).inf:
            interrupt(Undecided("a number has no finite bounds"))
        low, high = (Fraction(*map(int, to_rational(end))) for end in interval._mpi_)
        return low, high

    def decimal(self, digits: int = DIGITS) -> str:
        """`digits` significant digits, or as many as the number's bounds settle."""
        number = self._to_decimal(digits)
        text = f"{number:f}" if -7 < number.adjusted() < max(digits, 16) else f"{number:e}"
        mantissa, e, exponent = text.partition("e")
        if "." in mantissa and self._equals_decimal(number):
            mantissa = mantissa.rstrip("0").rstrip(".")
        return mantissa + e + exponent

    def _equals_decimal(self, number: Decimal) -> bool:
        return False

    def _to_decimal(self, digits: int) -> Decimal:
        for bits in PRECISIONS + FOR_CANCELLATION * self._has_closed_form:
            low, high = self.bounds(bits)
            if (high - low) * 10 ** (digits + 2) <= abs(low):
                break
            if low <= 0 <= high and self._is_certainly_zero():
                return Decimal(0)
        else:
            if low <= 0 <= high:
                return Decimal(0)
            settled = abs(low) / (high - low)
            digits = min(digits, max(1, len(str(int(settled))) - 1))
        middle = (low + high) / 2
        return rounded_quotient(middle.numerator, middle.denominator, digits)

    def _has_sign(self, signs: int) -> bool:
        return bool(sign_bit(self._sign()) & signs)

    def _sign(self) -> int:
        for bits in PRECISIONS:
            interval = self._enclose(bits)
            if interval.a > 0 or interval.b < 0:
                return 1 if interval.a > 0 else -1
            if interval.a == interval.b or self._is_certainly_zero():
                return 0
        interrupt(Undecided("two numbers are too close to tell apart"))

    def _is_certainly_zero(self) -> bool:
        return False

    def _floor(self) -> int:
        for bits in PRECISIONS:
            low, high = self.bounds(bits)
            if high - low < 1:
                return math.floor(high) - (self < math.floor(high))
        interrupt(Undecided("a number's bounds are too wide to round it"))

    def _real_power(self, base: Any, exponent: Any) -> Any:
        return Real._power(base, exponent)

    def __float__(self) -> float:
        note_rounding()
        return self.approximate()

    def approximate(self) -> float:
        """The nearest float."""
        return float(self._to_decimal(20))

    def __format__(self, spec: str) -> str:
        note_rounding()
        if re.fullmatch(r"(.?[<>^])?([1-9]\d*)?", spec):  # Nothing but a width.
            return format(str(self), spec if set(spec) & set("<>^") else ">" + spec)
        if spec[-1] in "fF%" and "_" not in spec and "#" not in spec:
            return format(
                self._to_decimal(120), spec if "." in spec else f"{spec[:-1]}.6{spec[-1]}"
            )
        return format(self.approximate(), spec)

    def __repr__(self) -> str:
        note_rounding()
        return self.exact or f"~{self.decimal(17)}"

    def __hash__(self) -> int:
        return hash(self.exact)


def rounded_quotient(top: int, bottom: int, digits: int) -> Decimal:
    context = decimal.Context(prec=digits, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
    return context.divide(Decimal(top), Decimal(bottom))


def _direct_test(test: Callable[[Any, Any], bool], general: Callable[..., Any]) -> Any:
    def method(self: Rational, other: object) -> Any:
        if type(other) is Rational:
            return test(self.q, other.q)
        return test(self.q, other) if type(other) is int else general(self, other)

    return method


def _direct_operation(operation: Callable[[Any, Any], Any], general: Callable[..., Any]) -> Any:
    def method(self: Rational, other: object) -> Any:
        if type(other) is Rational:
            return Rational(operation(self.q, other.q))
        return Rational(operation(self.q, other)) if type(other) is int else general(self, other)

    return method


def _quotient(top: Any, bottom: Any) -> Any:
    if not bottom:
        raise ZeroDivisionError("division by zero")
    return top / bottom


class Rational(Real):
    """A fraction. Nearly all arithmetic is between two of these, hence the short cuts."""

    __slots__ = ("q",)
    _rank = 0

    def __init__(self, q: Any) -> None:
        # `statistics` makes its result by calling the class of its input with a Fraction.
        self.q = q if type(q) is fmpq else _coerce(q).q

    @property
    def numerator(self) -> int:
        return int(self.q.p)

    @property
    def denominator(self) -> int:
        return int(self.q.q)

    @property
    def exact(self) -> str:
        return str(self.q)

    def as_integer_ratio(self) -> tuple[int, int]:
        return self.numerator, self.denominator

    def bounds(self, bits: int = 0) -> tuple[Fraction, Fraction]:
        fraction = Fraction(*self.as_integer_ratio())
        return fraction, fraction

    def approximate(self) -> float:
        try:
            return self.numerator / self.denominator
        except OverflowError:
            return math.inf if self.q > 0 else -math.inf

    def _equals_decimal(self, number: Decimal) -> bool:
        return number.as_integer_ratio() == self.as_integer_ratio()

    def _enclose(self, bits: int) -> Any:
        return intervals(bits).mpf(self.numerator) / self.denominator

    def _add(self, other: Rational) -> Rational:
        return Rational(self.q + other.q)

    def _multiply(self, other: Rational) -> Rational:
        return Rational(self.q * other.q)

    def _inverse(self) -> Rational:
        return Rational(_quotient(1, self.q))

    def _sign(self) -> int:
        return 1 if self.q > 0 else -1 if self.q else 0

    def _floor(self) -> int:
        return int(self.q.floor())

    __lt__ = _direct_test(operator.lt, Real.__lt__)
    __le__ = _direct_test(operator.le, Real.__le__)
    __gt__ = _direct_test(operator.gt, Real.__gt__)
    __ge__ = _direct_test(operator.ge, Real.__ge__)
    __eq__ = _direct_test(operator.eq, Real.__eq__)
    __ne__ = _direct_test(operator.ne, Real.__ne__)
    __add__ = __radd__ = _direct_operation(operator.add, Real.__add__)
    __mul__ = __rmul__ = _direct_operation(operator.mul, Real.__mul__)
    __sub__ = _direct_operation(operator.sub, Real.__sub__)
    __truediv__ = _direct_operation(_quotient, Real.__truediv__)

    def __bool__(self) -> bool:
        return bool(self.q)

    def __index__(self) -> int:
        if self.q.q != 1:
            raise TypeError(f"{self.q} is not whole, so it cannot be used as an integer")
        return self.numerator

    def __neg__(self) -> Rational:
        return Rational(-self.q)

    def __hash__(self) -> int:
        if self.q.q == 1:
            return hash(self.numerator)
        return hash(self.bounds()[0])

    def __format__(self, spec: str) -> str:
        if self.q.q == 1 and spec and spec[-1] not in "eEfFgG%" and "." not in spec:
            note_rounding()
            return format(self.numerator, spec)
        return super().__format__(spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return rational, self.as_integer_ratio()


def rational(top: int, bottom: int = 1) -> Real:
    return Rational(fmpq(top, bottom))


def _coerce(value: Any) -> Any:
    if isinstance(value, Number):
        return value
    if isinstance(value, int):
        return Rational(fmpq(int(value)))
    if isinstance(value, Boxed):
        return value._unboxed()
    if isinstance(value, fmpq | fmpz):
        return Rational(fmpq(value))
    if isinstance(value, numbers.Rational):
        return rational(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return rational(*value.as_integer_ratio()) if value.is_finite() else float(value)
    if isinstance(value, numbers.Real):
        number = float(value)
        if not math.isfinite(number):
            return number
        if is_noisy(number):
            note_noisy_float(number)
        return _coerce(fraction_of(number))
    if getattr(value, "shape", None) == ():  # numpy's booleans and arrays of no dimension
        return _coerce(value.item())
    return None


def as_number(value: object) -> Number | None:
    """A finite number of any kind as a Number; None for anything else."""
    if type(value) is Rational:
        return value
    number = _coerce(value)
    return number._settled() if isinstance(number, Number) else None


def real(value: object, name: str = "a number") -> Real:
    """A finite int, Fraction, Decimal or float as an exact number. Symbolic numbers pass as is."""
    if type(value) is Rational:
        return value
    if type(value) is int:
        return Rational(fmpq(value))
    number = as_number(value)
    if number is None:
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return number  # type: ignore[return-value]


Number._coerce = staticmethod(_coerce)
numbers.Rational.register(Rational)
