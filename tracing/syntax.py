"""What rewritten code calls in place of its syntax."""

from __future__ import annotations

import operator
import sys
from typing import Any

from bidproof.exact.escapes import Escape, Untraceable, interrupt
from bidproof.exact.number import Boxed, Number

from . import language
from .attributes import attribute, changing, owner_to_change
from .places import place_of_error
from .rewriting import is_twin
from .run import Unspecified, current
from .values.base import ClassModel, lifted, not_modelled
from .values.dicts import Dict, pairs_of
from .values.scalar import FLOAT, Scalar, as_scalar
from .values.sets import Set
from .values.text import Text, describing, joined, written

__all__ = ["Dict", "Set", "attribute", "changing", "joined", "not_modelled", "owner_to_change"]

# A library that is handed a model in place of a number or of text raises one of these.
REFUSALS = (TypeError, AttributeError, RecursionError)
_CONVERSIONS = {ord("s"): str, ord("r"): repr, ord("a"): ascii}


def literal(number: float) -> Scalar:
    return Scalar(Number._coerce(number), FLOAT)


def divisor(number: Any) -> Any:
    """Keeps the quotient of two ints exact."""
    return as_scalar(number) if isinstance(number, int) else number


def divide(top: Any, bottom: Any) -> Any:
    return lifted(top / (divisor(bottom) if isinstance(top, int | float) else bottom))


def power(base: Any, exponent: Any) -> Any:
    if isinstance(base, int) and isinstance(exponent, int) and exponent < 0:
        return divisor(base) ** exponent
    return base**exponent


def modulo(left: Any, right: Any) -> Any:
    return written(operator.mod, left, right) if type(left) is str else left % right


def formatted(value: Any, conversion: int, spec: str) -> Any:
    convert = _CONVERSIONS.get(conversion, lambda same: same)
    text = written(lambda: format(convert(value), spec))
    if (
        isinstance(text, Text)
        and not spec
        and isinstance(value, Scalar)
        and value.kind.type in (int, float)
    ):
        text.number = value
    return text


def unpacked(mapping: Any) -> list[tuple[Any, Any]]:
    if not hasattr(type(mapping), "keys"):
        raise TypeError("only a mapping can follow **")
    return pairs_of(mapping)


def _is_number(item: object) -> bool:
    is_number = isinstance(item, int | float | Number | Boxed) and not isinstance(item, bool)
    return is_number and type(item) not in language.USERS_CLASSES


def is_same(first: Any, second: Any) -> bool:
    """Python may or may not keep two equal numbers in one object."""
    if first is second:
        return True
    if isinstance(first, Text) or isinstance(second, Text):
        return bool(first == second)
    if not (_is_number(first) and _is_number(second)):
        return False
    may_be_same = first == second or first != first and second != second
    return bool(may_be_same and current().pick(2, Unspecified.IDENTITY))


def is_other(first: Any, second: Any) -> bool:
    return not is_same(first, second)


def deliberate(error: Any) -> Any:
    """What the user's own `raise` raises is no refusal."""
    if isinstance(error, type) and issubclass(error, BaseException):
        error = error()
    current().raised.append(error)
    return error


def before_handling() -> None:
    """An exception that Python might not have raised must not steer the run."""
    error = sys.exception()
    if isinstance(error, REFUSALS) and not any(error is own for own in current().raised):
        what = f"{type(error).__name__} is raised and may be caught"
        advice = "test for the case with `if`"
        interrupt(Untraceable(Escape(what, place_of_error(error), advice)))


def can_be_extended(kind: ClassModel) -> bool:
    is_abstract = kind._original.__module__ in ("collections.abc", "numbers")
    return is_abstract or kind._base is not kind._original or kind._base in (int, float, str, type)


def base_class(given: Any) -> Any:
    """The class to build a user's subclass on."""
    if not isinstance(given, ClassModel):
        return given
    if not can_be_extended(given):
        not_modelled(f"a subclass of `{given.__name__}`")
    return given._base


def adopt(kind: Any) -> Any:
    """Accepts a class whose methods are traced code."""
    if isinstance(kind, type) and kind not in language.USERS_CLASSES:
        language.USERS_CLASSES.add(kind)
        for name in {"__repr__", "__str__", "__format__"} & vars(kind).keys():
            if is_twin(vars(kind)[name]):
                type.__setattr__(kind, name, describing(vars(kind)[name]))
    return kind
