"""`fractions`."""

from fractions import Fraction
from numbers import Rational
from typing import Any

from bidproof.exact.number import Number

from ..values.base import class_model, is_instance, lifted, on_constants
from ..values.scalar import FRACTION, Scalar
from .builtins import converted, number_in


def _fraction(numerator: Any = 0, denominator: Any = None) -> Any:
    top = number_in(numerator)
    if top is None:
        return lifted(Fraction(numerator, denominator))
    if type(top.value) is float:
        return on_constants(Fraction)(top, denominator)
    if denominator is None:
        return converted(top, FRACTION)
    for part in (numerator, denominator):
        if not isinstance(part, Number) and not is_instance(part, Rational):
            raise TypeError("both arguments should be Rational instances")
    bottom: Scalar = _fraction(denominator)
    return converted(top, FRACTION) / bottom


class_model("fractions.Fraction", _fraction)
