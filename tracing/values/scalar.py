"""Python's own numbers in traced code: a value, and the type that Python would give it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from decimal import ROUND_HALF_EVEN, Decimal, Inexact, getcontext
from fractions import Fraction
from typing import Any, NamedTuple

from bidproof.exact import real
from bidproof.exact.escapes import escape, note_rounding
from bidproof.exact.number import Boxed, Number
from bidproof.exact.real import Rational

from .. import language
from ..run import Unspecified, current
from .arithmetic import OPERATIONS, Value, is_concrete, lazily
from .base import Model, not_modelled, on_constants
from .rounding import fits_a_float, measure_floor, measure_rounding, measure_ties

READS_FLOATS = "the code makes floats of bids, and the proof reads floats as real numbers"
ROUNDS_FLOATS = (
    "the code rounds a float made of whole bids, as in int(a / b), and the proof reads floats as "
    "real numbers; Python's result can differ, above all beyond 2**53, where a // b is exact"
)
READS_DECIMALS = "the code works in Decimal, and the proof reads those as real numbers"
_OF_EXACT_NUMBERS = {"exact", "decimal", "bounds", "numerator", "denominator"}


class Kind(NamedTuple):
    """The number has this type if all these bids arrived as ints. Otherwise it is a float."""

    type: type
    bids: frozenset[int] = frozenset()


INT, FLOAT, FRACTION, DECIMAL = Kind(int), Kind(float), Kind(Fraction), Kind(Decimal)


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def method(self: Scalar, other: object) -> Any:
        operand = other if type(other) is Scalar else as_scalar(other)
        if operand is None:
            return NotImplemented
        a, b = (operand, self) if reflected else (self, operand)
        return calculate(operation, a, b)

    return method


def _comparison(operation: Callable[[Any, Any], Any]) -> Any:
    def method(self: Scalar, other: object) -> Any:
        if type(other) is int:
            value: Value = other
        elif (operand := other if type(other) is Scalar else as_scalar(other)) is not None:
            value = operand.value
        else:
            return NotImplemented
        measure_ties((self.value, value))
        return operation(self.value, value)

    return method


def _zero_of_either_sign() -> float:
    """`(a - b) * 0` is 0.0 or -0.0 within one cell, which text and `copysign` tell apart."""
    run = current()
    if run.writing is not None:
        run.on_text()
        return 0.0
    return (0.0, -0.0)[run.pick(2, Unspecified.ZERO_SIGN)]


class Scalar(Model, Boxed):
    """Every operation makes a new one, so that one Scalar is always one object for Python too."""

    __slots__ = ("value", "kind", "from_bid")

    def __init__(self, value: Value, kind: Kind, from_bid: bool = False) -> None:
        self.value, self.kind, self.from_bid = value, kind, from_bid

    def _unboxed(self) -> Value:
        return self.value

    def _with(self, value: Value, kind: Kind | None = None) -> Scalar:
        return Scalar(value, kind or self.kind, self.from_bid)

    def _changed_to(self, value: Value) -> Scalar:
        if self.kind is not INT:
            measure_rounding(value, self.value)
        return self._with(value)

    def _real_type(self) -> type:
        kind = self.kind
        return kind.type if not kind.bids or current().are_ints(kind.bids) else float

    def _has_type(self, test: Callable[[type], bool]) -> bool:
        """Asks how the bids arrived only if the answer depends on it."""
        answer = test(self.kind.type)
        return answer if answer == test(float) else test(self._real_type())

    def _plain(self) -> Any:
        value = self.value
        if not is_concrete(value):
            escape(
                "a bid goes into a function that a proof follows only on constants",
                "write that step with comparisons and arithmetic",
            )
        kind = self._real_type()
        if type(value) is float:
            return kind(value)
        if kind is int:
            return int(value)
        if self.from_bid and kind is not Fraction and current().choices.covers_a_cell and not value:
            return kind(_zero_of_either_sign())
        if kind is not float and isinstance(value, Rational):
            top, bottom = value.as_integer_ratio()
            return kind(top) / bottom
        if self.from_bid and not fits_a_float(value):
            note_rounding()
        return value.approximate()

    def _attribute(self, name: str) -> Any:
        if name in _OF_EXACT_NUMBERS and self._has_type(lambda kind: kind is float):
            not_modelled(f"`{name}` of a bid that is a float")
        if name.startswith("_") or hasattr(Scalar, name) or not self._has(name):
            return super()._attribute(name)
        if name in ("numerator", "denominator") and self._real_type() is int:
            return +self if name == "numerator" else 1
        if not is_concrete(self.value):
            not_modelled(f"`{name}` of a bid")
        found = getattr(self._plain(), name)
        return on_constants(found) if callable(found) else found

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __mod__, __rmod__ = _arithmetic(operator.mod), _arithmetic(operator.mod, True)
    __pow__, __rpow__ = _arithmetic(operator.pow), _arithmetic(operator.pow, True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, True)
    __floordiv__ = _arithmetic(operator.floordiv)
    __rfloordiv__ = _arithmetic(operator.floordiv, True)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    def _shifted(self, operation: Callable[[Any, Any], Any], places: Any) -> Any:
        other = as_scalar(places)
        if other is None or self._real_type() is not int or other._real_type() is not int:
            return NotImplemented
        count = operator.index(other)
        if count < 0:
            raise ValueError("negative shift count")
        return calculate(operation, self, other._with(real(1 << count)))

    def __lshift__(self, places: Any) -> Any:
        return self._shifted(operator.mul, places)

    def __rshift__(self, places: Any) -> Any:
        return self._shifted(operator.floordiv, places)

    def __neg__(self) -> Scalar:
        return self._changed_to(-self.value)

    def __pos__(self) -> Scalar:
        return self._with(self.value)

    def __abs__(self) -> Scalar:
        return self._changed_to(abs(self.value))

    def __bool__(self) -> bool:
        return self != 0  # type: ignore[no-any-return]

    def _whole(self, rounding: Callable[[Any], int]) -> Any:
        if self.kind == INT:
            return +self
        if not self.from_bid and is_concrete(self.value):
            measure_floor(self.value)
            return rounding(self.value)
        if self.kind == FLOAT:
            note_rounded_float(self.value)
        return self._with(lazily(rounding, self.value), INT)

    def __floor__(self) -> Any:
        return self._whole(math.floor)

    def __ceil__(self) -> Any:
        return self._whole(math.ceil)

    def __trunc__(self) -> Any:
        return self._whole(math.trunc)

    def __round__(self, digits: Any = None) -> Any:
        if digits is None:
            return self._whole(round)
        places = operator.index(digits)
        if self.kind == DECIMAL:
            _require_default_context()
        if self.kind == INT and places >= 0:
            return +self
        if self.kind.type is Decimal:
            _require_few_digits(self.value * real(10) ** places)
        if self.from_bid:
            current().record.floats_would_round = True  # A float is rarely the tie that it shows.
            current().record.may_tip = True
        return self._with(lazily(lambda value: round(value, places), self.value))

    def __index__(self) -> int:
        kind = self._real_type()
        if kind is not int:
            raise TypeError(f"{kind.__name__!r} object cannot be interpreted as an integer")
        return int(self.value)

    # Traced code has models of `int` and `float`, so only a library calls these two.
    def __int__(self) -> int:
        return 1 if self._is_only_written() else int(self.value)

    def __float__(self) -> float:
        return 1.0 if self._is_only_written() else float(self.value)

    def _is_only_written(self) -> bool:
        run = current()
        if run.writing is None or is_concrete(self.value):
            return False
        run.on_text()
        return True

    def __format__(self, spec: str) -> str:
        if is_concrete(self.value):
            return format(self._plain(), spec)
        current().on_text()
        if spec.endswith("c"):
            not_modelled("the format code `c`")
        is_valid = self._has_type(lambda kind: _takes_format(kind, spec))
        return format(self.kind.type(1) if is_valid else self._real_type()(1), spec)

    def __str__(self) -> str:
        return self.__format__("")

    def __repr__(self) -> str:
        return repr(self._plain()) if is_concrete(self.value) else str(self)

    def __hash__(self) -> int:
        return hash_of(self.value)

    def __copy__(self) -> Scalar:
        return self

    def __deepcopy__(self, memo: object) -> Scalar:
        return self

    def is_integer(self) -> bool:
        return self.kind == INT or bool(self.value.is_integer())

    def conjugate(self) -> Scalar:
        return +self

    real = property(conjugate)
    imag = property(lambda self: self._with(real(0)))


def hash_of(value: Value) -> int:
    if is_concrete(value):
        return hash(value)
    current().on_hash()
    return 0


def _takes_format(kind: type, spec: str) -> bool:
    try:
        format(kind(1), spec)
    except (ValueError, TypeError):
        return False
    return True


def as_scalar(item: object) -> Scalar | None:
    """None for what is not one of Python's own numbers."""
    if isinstance(item, Scalar):
        return item
    for kind in (INT, FLOAT, FRACTION, DECIMAL):
        if isinstance(item, kind.type):
            return Scalar(Number._coerce(item), kind)
    return None


def bid(value: Number, is_whole: bool) -> Scalar:
    """A bid as the function gets it. Unless it is declared whole, it may be an int or a float."""
    if is_whole:
        current().has_whole_bids = True
        return Scalar(value, INT, True)
    bids = current().bids
    bids.append(value)
    return Scalar(value, Kind(int, frozenset([len(bids) - 1])), True)


def calculate(operation: Callable[[Any, Any], Any], a: Scalar, b: Scalar) -> Any:
    kind, from_bid = _result_kind(operation, a, b), a.from_bid or b.from_bid
    if operation is operator.pow and not from_bid and not _is_whole(b.value):
        return on_constants(pow)(a, b)  # `5 ** 0.5` is a float constant like any other.
    value = OPERATIONS[operation](a.value, b.value)
    if kind == FLOAT and operation in (operator.floordiv, operator.mod):
        note_rounded_float(value)
    if kind is not INT:
        measure_rounding(value, a.value, b.value)
    return Scalar(value, kind, from_bid)


def note_rounded_float(value: Value) -> None:
    """Whole bids are exact in Python at any size, so their user does not expect a float's error."""
    run = current()
    if not is_concrete(value) and run.has_whole_bids:
        run.note(ROUNDS_FLOATS)


def _is_whole(value: Value) -> bool:
    return isinstance(value, Rational) and value.is_integer()


def _require_default_context() -> None:
    context = getcontext()
    if context.prec < 28 or context.rounding != ROUND_HALF_EVEN or context.traps[Inexact]:
        not_modelled("a Decimal context that rounds sooner or otherwise than the default")


def _require_few_digits(quotient: Value) -> None:
    """Decimal raises InvalidOperation for a whole part that is longer than its precision."""
    limit = 10 ** getcontext().prec - 1
    if not -limit < quotient < limit:
        escape("a rounded Decimal can have more digits than its precision", "declare a max_value")


def _result_kind(operation: Callable[[Any, Any], Any], a: Scalar, b: Scalar) -> Kind:
    types = a.kind.type, b.kind.type
    if Decimal in types:
        operation(a._real_type()(1), b._real_type()(1))  # It mixes with ints only.
        if operation in (operator.floordiv, operator.mod):
            if not (a >= 0 and b > 0):
                not_modelled("`//` or `%` of a negative Decimal, or by 0")
            _require_few_digits(a.value / b.value)
        divides_by_zero = operation is operator.truediv and not b
        if divides_by_zero or operation is operator.pow and not a and b <= 0:
            not_modelled("dividing a Decimal by 0")
        _require_default_context()
        current().note(READS_DECIMALS)
        return DECIMAL
    if float in types:
        return FLOAT
    bids = a.kind.bids | b.kind.bids
    if operation is operator.pow:
        if not _is_whole(b.value) or a.kind.type is int and b.value < 0:
            return FLOAT
        return Kind(a.kind.type, bids)
    if Fraction in types:
        return Kind(int if operation is operator.floordiv else Fraction, bids)
    if operation is operator.truediv:
        return FLOAT
    return Kind(int, bids) if bids else INT


language.CONVERSIONS.update(dict.fromkeys((float, Fraction, Decimal), as_scalar))
