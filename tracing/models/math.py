"""`math`. What the solver cannot take gives a number that is harmless until it is used."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

from bidproof.exact import real, sqrt
from bidproof.exact.escapes import note_rounding
from bidproof.exact.number import Number

from ..language import as_it_is, model, model_each
from ..values.arithmetic import beyond_the_solver, is_concrete, lazily
from ..values.base import lifted, on_constants
from ..values.scalar import FLOAT, INT, Scalar
from ..values.text import Text
from .builtins import converted, in_any_order, number_in

# Above this, `exp` gives more than a float holds.
_LARGEST_EXPONENT = 709.782712893384

as_it_is("math", "comb factorial gcd lcm perm sumprod")
model("math.prod")(in_any_order(math.prod))
model_each(
    "math",
    "acos acosh asin asinh atan2 atanh copysign cosh degrees dist exp2 fmod frexp gamma ldexp "
    "lgamma modf nextafter radians remainder sinh tan ulp",
    on_constants,
)


def as_float(item: Any) -> Scalar:
    number = None if isinstance(item, str | Text) else number_in(item)
    if number is None:
        raise TypeError(f"must be real number, not {type(item).__name__}")
    return number._with(number.value, FLOAT)


def _rounding(function: Callable[[Any], int]) -> Callable[[Any], Any]:
    def rounded(item: Any) -> Any:
        value = None if isinstance(item, Scalar) else Number._coerce(item)
        if value is None or is_concrete(value):
            return function(item if value is None else value)
        return Scalar(lazily(function, value), INT, from_bid=True)

    return rounded


def _finiteness_test(test: Callable[[float], bool]) -> Callable[[Any], bool]:
    def answer(item: Any) -> bool:
        value = as_float(item).value
        if isinstance(value, Number):
            value._settled()  # What is beyond the solver may have overflowed.
        return test(value if type(value) is float else 0.0)

    return answer


model_each("math", "ceil floor trunc", _rounding)
model_each("math", "isfinite isinf isnan", _finiteness_test)
model("math.fabs")(lambda x: abs(converted(as_float(x), FLOAT)))


@model("math.fsum")
@in_any_order
def fsum(numbers: Iterable[Any]) -> Any:
    terms = [converted(as_float(number), FLOAT) for number in numbers]
    if infinite := [term.value for term in terms if type(term.value) is float]:
        return lifted(math.fsum(infinite))
    return sum(terms, as_float(0))


@model("math.isclose")
def isclose(a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0) -> bool:
    a, b, relative, absolute = map(as_float, (a, b, rel_tol, abs_tol))
    if relative < 0 or absolute < 0:
        raise ValueError("tolerances must be non-negative")
    if type(a.value) is float or type(b.value) is float:
        return bool(a == b)
    gap = abs(a - b)
    return bool(gap <= absolute or gap <= relative * max(abs(a), abs(b)))


@model("math.pow")
def _pow(base: Any, exponent: Any) -> Any:
    base, exponent = as_float(base), as_float(exponent)
    is_finite = type(base.value) is not float and type(exponent.value) is not float
    if is_finite and (exponent < 0 and not base or not exponent.is_integer() and base < 0):
        raise ValueError("math domain error")
    return base**exponent


@model("math.sqrt")
def _sqrt(item: Any) -> Any:
    return _pow(item, 0.5) if _is_finite_bid(as_float(item)) else on_constants(math.sqrt)(item)


def _is_finite_bid(number: Scalar) -> bool:
    return number.from_bid and type(number.value) is not float


@model("math.isqrt")
def _isqrt(item: Any) -> Any:
    if not isinstance(item, Scalar) or not item.from_bid or item._real_type() is not int:
        return math.isqrt(item)
    if item < 0:
        raise ValueError("isqrt() argument must be nonnegative")
    if is_concrete(item.value):
        return item._with(real(math.isqrt(item)), INT)
    return item._with(lazily(lambda value: math.floor(sqrt(value)), item.value), INT)


def _transcendental(
    function: Callable[..., float], is_in_domain: Callable[..., Any]
) -> Callable[..., Any]:
    def call(*args: Any) -> Any:
        numbers = [as_float(arg) for arg in args]
        from_bid = any(number.from_bid for number in numbers)
        if all(is_concrete(number.value) for number in numbers):
            result = lifted(function(*(number._plain() for number in numbers)))
            if from_bid:
                note_rounding()
            result.from_bid = from_bid
            return result
        if any(type(number.value) is float for number in numbers):
            return on_constants(function)(*numbers)
        if not is_in_domain(*numbers):
            if function in (math.exp, math.expm1):
                raise OverflowError("math range error")
            raise ValueError("math domain error")
        return Scalar(beyond_the_solver(f"`{function.__name__}`"), FLOAT, from_bid=True)

    return call


def _takes_log(number: Scalar, base: Any = 2) -> bool:
    if number > 0 and base == 1:
        raise ZeroDivisionError("float division by zero")
    return bool(number > 0 and base > 0)


for _names, _domain in (
    ("log log2 log10", _takes_log),
    ("log1p", lambda x: x > -1),
    ("exp expm1", lambda x: x <= _LARGEST_EXPONENT),
    ("atan cbrt cos erf erfc hypot sin tanh", lambda *xs: True),
):
    model_each("math", _names, lambda f, domain=_domain: _transcendental(f, domain))  # type: ignore[misc]
