"""The one list of what traced code may use from outside itself. All else ends a proof.

A name is on it in one of two ways. It has a *model*, which takes its place. Or it runs *as it is*,
because it only iterates, calls, compares or adds what it is given, and so cannot look inside a bid.
"""

from __future__ import annotations

import pkgutil
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")

ADVICE = "use what docs/reference.md lists under 'The traced language'"

NAMES: dict[str, Any] = {}  # Each dotted name, and what traced code gets for it.
_BY_IDENTITY: dict[int, tuple[Any, Any]] = {}
# For a library's type: how to turn one of its values into what traced code holds.
CONVERSIONS: dict[type, Callable[[Any], Any]] = {}
# For a type that wraps a user's function: how to rebuild one, given a way to copy its parts.
WRAPPERS: dict[type, Callable[[Any, Callable[[Any], Any]], Any]] = {}
# Types whose values traced code holds as they are, and the attributes that they must not show.
PLAIN_TYPES: dict[type, frozenset[str]] = {}
# Types whose values never change, and so need no copy.
CONSTANT_TYPES: set[type] = set()
# bidproof's own modules that are written for exact and symbolic numbers.
TRUSTED_MODULES = {"bidproof.exact", "bidproof.tracing.rng", "bidproof.tracing.numpy_draws"}
# The classes whose methods are traced code.
USERS_CLASSES: weakref.WeakSet[type] = weakref.WeakSet()
# The models that draw the run's coins, seed them or wrap them. Plain runs have these too.
DRAWS: list[Any] = []
SEEDS: list[Any] = []
GENERATORS: list[Any] = []


def original_of(name: str) -> Any:
    """None if this version of the library has no such name."""
    try:
        return pkgutil.resolve_name(name)
    except AttributeError:
        return None


def register(name: str, replacement: T) -> T:
    NAMES[name] = replacement
    if (original := original_of(name)) is not None:
        _BY_IDENTITY[id(original)] = original, replacement
    return replacement


def model(*names: str) -> Callable[[T], T]:
    """Puts a function in the place of these."""

    def decorator(replacement: T) -> T:
        for name in names:
            register(name, replacement)
        return replacement

    return decorator


def model_each(module: str, names: str, make: Callable[[Any], Any]) -> None:
    """Puts `make(original)` in the place of each of a module's names."""
    for name in names.split():
        register(f"{module}.{name}", make(original_of(f"{module}.{name}")))


def as_it_is(module: str, names: str) -> None:
    model_each(module, names, lambda original: original)


def plain_type(*types: type, without: str = "") -> None:
    PLAIN_TYPES.update(dict.fromkeys(types, frozenset(without.split())))


def replacement_for(original: object) -> Any:
    """None for what is not on the list."""
    return _BY_IDENTITY.get(id(original), (None, None))[1]


def is_trusted(item: object) -> bool:
    """Whether a function or a class is one of those, or a class of bidproof's is built on one."""
    for place, each in enumerate(getattr(item, "__mro__", [item])):
        module = str(getattr(each, "__module__", ""))
        if place == 0 and not module.startswith("bidproof."):
            return False
        if module in TRUSTED_MODULES or module.rpartition(".")[0] in TRUSTED_MODULES:
            return True
    return False
