"""Which attributes traced code may read and write."""

from __future__ import annotations

import functools
import sys
import types
from typing import Any

from bidproof.exact.escapes import escape
from bidproof.exact.number import Number

from . import language
from .lazy_sorting import comparing_keys
from .places import place_of_frame
from .rewriting import is_twin
from .run import current
from .values.base import OPEN_SPECIAL_NAMES, ClassModel, Model, not_modelled, on_constants, type_of
from .values.dicts import Dict
from .values.scalar import as_scalar
from .values.text import joined, written

_CHANGING = {
    *("append", "extend", "insert", "pop", "remove", "clear", "sort", "reverse", "add", "discard"),
    *("update", "setdefault", "popitem", "appendleft", "popleft", "rotate", "fill"),
}
_OF_GENERATORS = {"send", "throw", "close"}


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _is_users(owner: object) -> bool:
    kind = owner if isinstance(owner, type) else type(owner)
    return kind in language.USERS_CLASSES or kind is super


def attribute(owner: Any, name: str) -> Any:
    """`owner.name`."""
    if name in _CHANGING:
        changing(owner)
    if type(owner) is list and name == "sort":
        return comparing_keys(owner.sort)
    if type(owner) is list and not _is_special(name):
        return getattr(owner, name)
    if name == "__class__":
        return type_of(owner)
    if _is_users(owner):
        return _of_users(owner, name)
    if isinstance(owner, Model):
        return owner._attribute(name)
    if isinstance(owner, ClassModel):
        return _of_class_model(owner, name)
    if type(owner) is str and name in ("format", "format_map"):
        return functools.partial(written, getattr(owner, name))
    if type(owner) is str and name == "join":
        return functools.partial(joined, owner)
    if type(owner) is dict and name in ("keys", "items"):
        return getattr(Dict(owner), name)
    if type(owner) not in language.PLAIN_TYPES and (number := as_scalar(owner)) is not None:
        return number._attribute(name)
    found = getattr(owner, name)
    if not _may_show(owner, name):
        kind = owner if isinstance(owner, type) else type(owner)
        not_modelled(f"`{kind.__name__}.{name}`")
    return found


def _of_users(owner: Any, name: str) -> Any:
    if name == "__dict__" and not isinstance(owner, type):
        return vars(owner)
    found = getattr(owner, name)
    is_written_in_python = isinstance(found, types.FunctionType | types.MethodType)
    if _is_special(name) and name not in OPEN_SPECIAL_NAMES and not is_written_in_python:
        is_constant = isinstance(found, str | tuple) or name in ("__new__", "__eq__", "__hash__")
        return found if is_constant else not_modelled(f"`{name}`")
    return found


def _may_show(owner: Any, name: str) -> bool:
    if _is_special(name):
        return name in OPEN_SPECIAL_NAMES or owner is object and name in ("__new__", "__hash__")
    kind = owner if isinstance(owner, type) else type(owner)
    if kind is types.GeneratorType:
        return name in _OF_GENERATORS
    if kind in language.PLAIN_TYPES:
        return name not in language.PLAIN_TYPES[kind]
    is_ours = issubclass(kind, Number) or language.is_trusted(kind)
    return issubclass(kind, BaseException) or is_ours and not name.startswith("_")


def _of_class_model(kind: ClassModel, name: str) -> Any:
    original, base = kind._original, kind._base
    found = getattr(original, name)
    if name in ("__name__", "__qualname__"):
        return found
    if base is not original and (name in OPEN_SPECIAL_NAMES or not name.startswith("_")):
        return getattr(base, name, None) or not_modelled(f"`{kind.__name__}.{name}`")
    if isinstance(found, types.MethodDescriptorType | types.FunctionType):
        return lambda this, *args, **options: attribute(this, name)(*args, **options)
    if not name.startswith("_") and name not in language.PLAIN_TYPES.get(base, ()):
        if isinstance(found, types.MethodType | types.BuiltinMethodType):
            return on_constants(found)
        if type(found) in language.CONSTANT_TYPES:
            return found
    return not_modelled(f"`{kind.__name__}.{name}`")


def has_attribute(owner: Any, name: str) -> bool:
    if isinstance(owner, Model) and not _is_users(owner):
        return owner._has(name)
    if isinstance(owner, ClassModel):
        return hasattr(owner._original, name)
    return hasattr(owner, name)


def changing(owner: Any) -> Any:
    """Notes the line that writes to something shared, in case that turns out to be state."""
    run = current()
    if id(owner) in run.state.ids and id(owner) not in run.changed_at:
        run.changed_at[id(owner)] = place_of_frame(sys._getframe())
    return owner


def owner_to_change(owner: Any) -> Any:
    """The owner, if code may assign to its attributes."""
    is_plain = isinstance(owner, types.SimpleNamespace | BaseException)
    if not (is_plain or _is_users(owner) or is_twin(owner)):
        escape(
            "an attribute of a module or of a library's object is assigned",
            "keep the value in a local variable",
        )
    return changing(owner)
