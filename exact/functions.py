"""Roots, logarithms and powers that stay exact."""

from typing import Any

from .computed import Computed
from .escapes import escape
from .logarithms import log_of_algebraic
from .real import Rational, Real, real
from .surds import Surd, is_algebraic, root_of_rational


def _concrete(value: object, function: str) -> Real:
    number: object = real(value, f"the argument of {function}")
    if not isinstance(number, Real):
        escape(f"{function} of a bid is beyond the solver", "use only + - * / and whole powers")
    return number


def sqrt(value: object) -> Real:
    """The exact square root: `sqrt(5)` squared is 5."""
    number: Any = real(value, "the argument of sqrt")
    if not isinstance(number, Real):
        return number**0.5  # type: ignore[no-any-return]
    if number < 0:
        raise ValueError(f"sqrt of the negative number {number}")
    root = root_of_rational(number.q) if isinstance(number, Rational) else _denested(number)
    return Computed(lambda context, x: context.sqrt(abs(x)), number) if root is None else root


def _denested(number: Real) -> Real | None:
    """sqrt(a + b sqrt(d)) as a sum of two roots, possible when a^2 - b^2 d is a square."""
    if not isinstance(number, Surd) or len(number.terms) != 2 or 1 not in number.terms:
        return None
    a, radicand = number.terms[1], max(number.terms)
    norm = a * a - number.terms[radicand] ** 2 * radicand
    if a < 0 or norm < 0 or not isinstance(gap := sqrt(norm), Rational):
        return None
    larger, smaller = sqrt((gap + a) / 2), sqrt((a - gap.q) / 2)
    return larger + smaller if number.terms[radicand] > 0 else larger - smaller


def log(value: object) -> Real:
    """The natural logarithm."""
    number = _concrete(value, "log")
    if number <= 0:
        raise ValueError(f"log of {number}, which is not positive")
    if is_algebraic(number):
        return log_of_algebraic(number)
    return Computed(lambda context, x: context.log(abs(x)), number)


def exp(value: object) -> Real:
    number = _concrete(value, "exp")
    if is_algebraic(number) and not number:
        return real(1)
    return Computed(lambda context, x: context.exp(x), number)


def power(base: Real, exponent: Real) -> Any:
    if isinstance(exponent, Rational) and exponent.denominator == 2:
        return sqrt(base) ** exponent.numerator
    if not base:
        return base if exponent > 0 else 1 / base
    return exp(exponent * log(base))


def maximum(first: object, second: object) -> Real:
    """The larger of two numbers, even where they are too close to say which one that is."""
    a, b = real(first), real(second)
    if all(is_algebraic(x) or not isinstance(x, Real) for x in (a, b)):
        return max(a, b)
    return Computed(lambda context, x, y: context.mpf([max(x.a, y.a), max(x.b, y.b)]), a, b)


def minimum(first: object, second: object) -> Real:
    """The smaller of two numbers, even where they are too close to say which one that is."""
    return -maximum(-real(first), -real(second))


Real._power = staticmethod(power)
PHI = (1 + sqrt(5)) / 2
