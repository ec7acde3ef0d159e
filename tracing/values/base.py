"""What all models of values and of classes share."""

from __future__ import annotations

import numbers
import types
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, NoReturn

from bidproof.exact import Real, real
from bidproof.exact.escapes import escape
from bidproof.exact.number import Number

from .. import language

# The special names that code may read. None of them leads to a frame, a module or an address.
OPEN_SPECIAL_NAMES = {
    *("__name__", "__qualname__", "__doc__", "__init__", "__post_init__", "__call__", "__len__"),
    *("__getitem__", "__setitem__", "__delitem__", "__contains__", "__iter__", "__next__"),
    *("__setattr__", "__members__", "__wrapped__"),
}


def not_modelled(what: str) -> NoReturn:
    escape(f"{what} is not modelled", language.ADVICE)


class Model:
    """Takes the place of a value of the type `_real`, and shows no attribute that that lacks."""

    __slots__ = ()
    _real: ClassVar[type]

    def _real_type(self) -> type:
        return self._real

    def _has_type(self, test: Callable[[type], bool]) -> bool:
        return test(self._real_type())

    def _has(self, name: str) -> bool:
        return self._has_type(lambda kind: hasattr(kind, name))

    def _attribute(self, name: str) -> Any:
        if not self._has(name):
            kind = self._real_type().__name__
            raise AttributeError(f"{kind!r} object has no attribute {name!r}")
        is_hidden = name.startswith("_") and name not in OPEN_SPECIAL_NAMES
        if is_hidden or not hasattr(type(self), name):
            not_modelled(f"`{self._real_type().__name__}.{name}`")
        return getattr(self, name)

    def _plain(self) -> Any:
        """The real value. Raises Untraceable if it depends on a symbolic bid."""
        not_modelled(f"this use of a {self._real_type().__name__}")

    def _contents(self) -> list[Any]:
        """All that could change in it."""
        return []


class ClassModel(type):
    """Takes the place of a library's class: in calls, in tests of type, and as a base."""

    _original: type
    _make: Any
    _base: type

    def __call__(cls, /, *args: Any, **options: Any) -> Any:
        if cls._make is None:
            not_modelled(f"making a `{cls.__name__}`")
        return cls._make(*args, **options)

    def __instancecheck__(cls, item: object) -> bool:
        return is_instance(item, cls)

    def __getitem__(cls, parameters: object) -> ClassModel:
        return cls


def class_model(name: str, make: Any = None, base: type | None = None) -> ClassModel:
    """`make` answers a call. A user's subclass is built on `base`, which has the methods."""
    original = language.original_of(name)
    # These three bases let `case float(x)` bind the subject itself.
    bases = (original,) if original in (int, float, str) else ()
    found = ClassModel(original.__name__, bases, {})
    found._original, found._base = original, base or original
    found._make = None if make is None else staticmethod(make)
    return language.register(name, found)


def class_models(module: str, names: str, make: Any = lambda original: None) -> None:
    """Several at once. Without `make`, they serve only in tests of type."""
    for name in names.split():
        class_model(f"{module}.{name}", make(language.original_of(f"{module}.{name}")))


def real_classes(given: Any) -> Iterator[Any]:
    if isinstance(given, tuple):
        for part in given:
            yield from real_classes(part)
    elif isinstance(given, types.UnionType):
        yield from real_classes(given.__args__)
    elif isinstance(given, ClassModel):
        yield given._original
    else:
        yield given._plain() if isinstance(given, Model) else given


def is_instance(item: object, classes: Any) -> bool:
    wanted = tuple(real_classes(classes))
    if isinstance(item, Number) and not isinstance(item, Real):
        item = real(1)
    if not isinstance(item, Model):
        return isinstance(item, wanted)
    if type(item) in language.USERS_CLASSES and isinstance(item, wanted):
        return True
    return item._has_type(lambda kind: issubclass(kind, wanted))


def type_of(item: object) -> Any:
    kind = type(item)
    if kind in language.USERS_CLASSES or isinstance(item, BaseException):
        return kind
    if isinstance(item, Model):
        kind = item._real_type()
    if kind is types.NoneType or language.is_trusted(kind) and not isinstance(item, Number):
        return kind
    return language.replacement_for(kind) or not_modelled(f"the type `{kind.__name__}`")


def lifted(value: Any) -> Any:
    """What traced code holds in place of a library's result."""
    kind = type(value)
    if kind is list or kind is tuple:
        return kind(map(lifted, value))
    if convert := language.CONVERSIONS.get(kind):
        return convert(value)
    if kind.__module__ == "numpy" and isinstance(value, numbers.Number):
        not_modelled(f"`numpy.{kind.__name__}`")  # It would pass for one of Python's numbers.
    return value


def plain(value: Any) -> Any:
    """What a library has to be given in place of a value of traced code."""
    kind = type(value)
    if kind is list or kind is tuple:
        return kind(map(plain, value))
    if kind is slice:
        return slice(*plain((value.start, value.stop, value.step)))
    if isinstance(value, ClassModel):
        return value._original
    if isinstance(value, Number):
        return float(value)  # type: ignore[arg-type]
    return value._plain() if isinstance(value, Model) else value


def on_constants(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a pure function with no model of its own: a symbolic bid among its arguments ends it."""

    def call(*args: Any, **options: Any) -> Any:
        return lifted(function(*plain(args), **{k: plain(v) for k, v in options.items()}))

    return call
