"""`decimal`. Its 28 digits are read as real numbers, as floats are."""

from decimal import Decimal
from typing import Any

from ..values.base import class_model, lifted
from ..values.scalar import DECIMAL
from .builtins import converted, number_in


def _decimal(value: Any = "0") -> Any:
    number = number_in(value)
    if number is None:
        return lifted(Decimal(value))
    if not number._has_type(lambda kind: kind in (int, float, Decimal)):
        raise TypeError("conversion from Fraction to Decimal is not supported")
    return converted(number, DECIMAL)


class_model("decimal.Decimal", _decimal)
