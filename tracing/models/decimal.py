"""`decimal`. Its 28 digits are read as real numbers, as floats are."""

from decimal import Decimal
from typing import Any

from ..values.base import class_model, is_instance, lifted
from ..values.scalar import DECIMAL
from .builtins import converted, number_in


def _decimal(value: Any = "0") -> Any:
    number = number_in(value)
    if number is None:
        return lifted(Decimal(value))
    if not is_instance(value, (int, float, Decimal, str)):
        raise TypeError("conversion from this type to Decimal is not supported")
    return converted(number, DECIMAL)


class_model("decimal.Decimal", _decimal)
