"""Python's built-in functions and types."""

from __future__ import annotations

import math
import sys
import types
from collections.abc import Callable
from typing import Any

from bidproof.exact.number import Boxed, Number

from .. import language
from ..attributes import attribute, has_attribute, owner_to_change
from ..language import as_it_is, model, model_each, plain_type
from ..lazy_sorting import comparing_keys, lazily_sorted
from ..run import current
from ..syntax import before_handling, formatted, power
from ..values.arithmetic import is_concrete, lazily
from ..values.base import (
    Model,
    class_model,
    is_instance,
    lifted,
    not_modelled,
    real_classes,
    type_of,
)
from ..values.dicts import Dict
from ..values.foreign import Foreign
from ..values.scalar import FLOAT, INT, READS_FLOATS, Kind, Scalar, as_scalar
from ..values.sets import FrozenSet, Set, unordered
from ..values.text import Text

as_it_is(
    "builtins",
    "abs bin bool bytearray bytes chr classmethod divmod enumerate filter hex iter len list map "
    "next object oct ord property range reversed round slice staticmethod super tuple zip",
)
plain_type(list, tuple, range, slice, str, bytes, bytearray, int, bool, dict, object, property)
plain_type(types.NoneType, types.FunctionType, types.MethodType, types.MappingProxyType)
class_model("builtins.dict", Dict, Dict)
class_model("builtins.set", Set, Set)
class_model("builtins.frozenset", FrozenSet, FrozenSet)
class_model("builtins.complex")


def number_in(item: Any) -> Scalar | None:
    """The number that `float(item)` would read, for anything that is a number or spells a bid."""
    if isinstance(item, Text):
        return item._refuse() if item.number is None else item.number
    if (scalar := as_scalar(item)) is not None:
        return scalar
    if isinstance(item, Number | Boxed) and (value := Number._coerce(item)) is not None:
        return Scalar(value, FLOAT, from_bid=True)
    return None


def converted(number: Scalar, kind: Kind) -> Scalar:
    if kind is FLOAT and number.from_bid:
        current().note(READS_FLOATS)
    return number._with(number.value, kind)


def _float(item: Any = 0) -> Any:
    if type(item) in language.USERS_CLASSES and not isinstance(item, int | float | str):
        return item.__float__() if hasattr(item, "__float__") else lifted(float(item))
    number = number_in(item)
    if number is None:
        return lifted(float(item))
    return converted(number, FLOAT)


def _int(item: Any = 0, *base: Any, **options: Any) -> Any:
    if isinstance(item, Scalar) and not base and not options:
        return math.trunc(item)
    if isinstance(item, Number | Boxed) and not base and not options:
        value = Number._coerce(item)
        if value is None or is_concrete(value):
            return int(item)  # type: ignore[arg-type]
        return Scalar(lazily(math.trunc, value), INT, from_bid=True)
    if type(item) in language.USERS_CLASSES and hasattr(item, "__int__"):
        return item.__int__()
    return int(item, *base, **options)


def _str(item: Any = "", *encoding: Any) -> Any:
    return str(item, *encoding) if encoding else formatted(item, ord("s"), "")


def _type(item: Any, *definition: Any) -> Any:
    return not_modelled("making a class with `type`") if definition else type_of(item)


class_model("builtins.float", _float)
class_model("builtins.int", _int)
class_model("builtins.str", _str)
class_model("builtins.type", _type)
model("builtins.isinstance")(is_instance)
model("builtins.hasattr")(has_attribute)
model("builtins.repr")(lambda item: formatted(item, ord("r"), ""))
model("builtins.ascii")(lambda item: formatted(item, ord("a"), ""))
model("builtins.format")(lambda item, spec="": formatted(item, -1, spec))
model("builtins.pow")(
    lambda base, exp, mod=None: power(base, exp) if mod is None else pow(base, exp, mod)
)


@model("builtins.issubclass")
def _issubclass(kind: Any, classes: Any) -> bool:
    [original] = real_classes(kind)
    if isinstance(original, type) and issubclass(original, Model):
        return issubclass(original, classes) or issubclass(
            original._real, (*real_classes(classes),)
        )
    return issubclass(original, (*real_classes(classes),))


@model("builtins.callable")
def _callable(item: Any) -> bool:
    return callable(item._original if isinstance(item, Foreign) else item)


@model("builtins.getattr")
def _getattr(owner: Any, name: str, *default: Any) -> Any:
    if default and type(owner) not in language.USERS_CLASSES and not has_attribute(owner, name):
        return default[0]
    if default and not hasattr(type(owner), name) and not hasattr(type(owner), "__getattr__"):
        return attribute(owner, name) if has_attribute(owner, name) else default[0]
    try:
        return attribute(owner, name)
    except AttributeError:
        if not default:
            raise
        before_handling()
        return default[0]


@model("builtins.setattr")
def _setattr(owner: Any, name: str, value: Any) -> None:
    setattr(owner_to_change(owner), name, value)


@model("builtins.delattr")
def _delattr(owner: Any, name: str) -> None:
    delattr(owner_to_change(owner), name)


@model("builtins.vars")
def _vars(*owners: Any) -> Any:
    if not owners:
        not_modelled("`vars()` without an argument")
    (owner,) = owners
    return vars(owner) if type(owner) is types.SimpleNamespace else attribute(owner, "__dict__")


@model("builtins.hash")
def _hash(item: Any) -> int:
    ingredients = current().hashing
    if ingredients is None:
        not_modelled("`hash` outside a `__hash__` method")
    ingredients.append(item)
    return hash(item)


class Stream(Model):
    """Standard output or error. Text that holds a symbolic bid is left out of it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def _real_type(self) -> type:
        return type(getattr(sys, self._name))

    def write(self, text: Any) -> Any:
        if isinstance(text, Text):
            return Foreign(len, "the length of text that holds a bid")
        return getattr(sys, self._name).write(text)

    def flush(self) -> None:
        getattr(sys, self._name).flush()


@model("builtins.print")
def _print(
    *items: Any, sep: Any = None, end: Any = None, file: Any = None, flush: bool = False
) -> None:
    parts = [_str(item) for item in items]
    line = attribute(" " if sep is None else sep, "join")(parts) + ("\n" if end is None else end)
    attribute(Stream("stdout") if file is None else file, "write")(line)


def _is_plain_data(item: Any) -> bool:
    """Distinct members of this kind never tie, so the order in which they come cannot matter."""
    if type(item) is tuple:
        return all(map(_is_plain_data, item))
    value = item if isinstance(item, int | str) else Number._coerce(item)
    return type(value) in (int, bool, str) or isinstance(value, Number)


def in_any_order(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(items: Any, /, *rest: Any, **options: Any) -> Any:
        if isinstance(items, FrozenSet) and not rest and options.get("key") is None:
            items = unordered(items) if all(map(_is_plain_data, unordered(items))) else items
        return function(items, *rest, **options)

    return call


model_each("builtins", "all any sum", in_any_order)
model_each("builtins", "max min", lambda extreme: in_any_order(comparing_keys(extreme)))
model("builtins.sorted")(in_any_order(lazily_sorted))
