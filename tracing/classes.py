"""Copies a user's classes and their instances into a world."""

from __future__ import annotations

import abc
import collections
import dataclasses
import enum
import functools
import sys
import types
import typing
from collections.abc import Iterator
from typing import Any, Protocol

from . import language, syntax
from .places import is_generated, is_library_file
from .state import Origin, SharedState
from .values.base import ClassModel, Model, not_modelled
from .values.foreign import Foreign

# What `class`, `abc` and `copy` write into a class for themselves.
_MADE_WITH_THE_CLASS = {"__dict__", "__weakref__", "_abc_impl", "__slotnames__"}
_NEEDED_AT_CREATION = ("__module__", "__slots__", "__orig_bases__", "__doc__")
# Descriptions that only libraries read.
_RECORDS = {
    *("__annotations__", "__dataclass_params__", "__dataclass_fields__", "__parameters__"),
    *("__abstractmethods__", "__protocol_attrs__", "__non_callable_proto_members__"),
    *("__type_params__", "__subclasshook__", "__bidproof__", *_NEEDED_AT_CREATION),
}
# Methods that these write for a class only read and compare its fields.
_METHOD_WRITERS = {"collections", "dataclasses", "functools", "reprlib", "typing", "enum"}
_FIELD_OF_A_TUPLE = type(vars(collections.namedtuple("_", "field"))["field"])
_IMMUTABLE_BASES: tuple[Any, ...] = (tuple, str, int, float)
_IS_WRITTEN_IN_PYTHON = 1 << 9  # A flag of classes.


class Copier(Protocol):
    is_plain: bool
    state: SharedState

    def copy(self, value: Any, origin: Origin) -> Any: ...
    def has_copied(self, value: Any) -> bool: ...
    def remember(self, original: Any, copy: Any) -> Any: ...
    def foreign(self, value: Any, name: str = "") -> Any: ...
    def copy_defaults(self, function: Any, twin: Any) -> None: ...


def is_users_class(kind: type) -> bool:
    module = sys.modules.get(kind.__module__)
    if module is None or kind.__module__ == "__main__":
        return bool(kind.__flags__ & _IS_WRITTEN_IN_PYTHON)
    file = vars(module).get("__file__")
    if isinstance(file, str) and file.endswith(".py") and not is_library_file(file):
        return True
    # `exec` and `make_dataclass` leave a library's name on a class that the library lacks.
    is_stray = kind.__module__ in ("builtins", "types") and not hasattr(module, kind.__name__)
    return is_stray and bool(kind.__flags__ & _IS_WRITTEN_IN_PYTHON)


def contents(item: Any) -> list[Any]:
    """All that could change in an object, one level deep."""
    if isinstance(item, types.CellType):
        return [] if item == types.CellType() else [item.cell_contents]
    found = list(item) if isinstance(item, list | collections.deque) else []
    if isinstance(item, Model):
        found += item._contents()
    for name, value in (*getattr(item, "__dict__", {}).items(), *_slots(item)):
        if name not in _MADE_WITH_THE_CLASS:
            found += name, value
    return found


def _slots(item: Any) -> Iterator[tuple[str, Any]]:
    for base in type(item).__mro__:
        if "__slots__" in vars(base) and not issubclass(Model, base) and is_users_class(base):
            for name, slot in vars(base).items():
                if isinstance(slot, types.MemberDescriptorType) and hasattr(item, name):
                    yield name, slot.__get__(item)


def copy_class(world: Copier, kind: type, origin: Origin) -> Any:
    if typing.is_typeddict(kind):
        return world.copy(dict, origin)
    if not is_users_class(kind):
        is_harmless = issubclass(kind, BaseException) or language.is_trusted(kind)
        return kind if is_harmless else world.foreign(kind)
    bases = [world.copy(base, origin) for base in kind.__bases__]
    maker = type if type(kind) is type else world.copy(type(kind), origin)
    if type(kind) is type(typing.Protocol):
        maker = type(kind)
    if isinstance(maker, Foreign) or not all(map(_can_be_extended, bases)):
        return world.foreign(kind)
    if world.has_copied(kind):  # A base led back to it.
        return world.copy(kind, origin)
    bases = [syntax.base_class(base) for base in bases]
    if issubclass(kind, enum.Enum):
        twin = _copy_enum(world, kind, bases, origin)
    else:
        twin = _copy_ordinary_class(world, kind, maker, bases, origin)
    watched = Origin(kind.__name__, origin.code)
    syntax.adopt(twin)
    world.state.watch(twin, functools.partial(contents, twin), watched)
    return twin


def _can_be_extended(base: Any) -> bool:
    if isinstance(base, ClassModel):
        return syntax.can_be_extended(base)
    return isinstance(base, type)


def _copy_ordinary_class(
    world: Copier, kind: type, maker: Any, bases: list[type], origin: Origin
) -> Any:
    """The class is made empty and filled afterwards, since its members may refer to it."""
    namespace = {name: vars(kind)[name] for name in _NEEDED_AT_CREATION if name in vars(kind)}
    namespace |= {"__qualname__": kind.__qualname__, "__is_a_copy__": True}
    is_abstract = any(isinstance(each, abc.ABCMeta) for each in (kind, *bases))
    if is_abstract and not issubclass(maker, abc.ABCMeta):
        maker = abc.ABCMeta
    make: Any = abc.ABCMeta.__new__ if is_abstract else type.__new__
    twin = world.remember(kind, make(maker, kind.__name__, tuple(bases), namespace))
    for name, member in vars(kind).items():
        if name == "__init_subclass__":
            type.__setattr__(twin, name, classmethod(_on_subclassing))
        elif name in _RECORDS or isinstance(member, _FIELD_OF_A_TUPLE):
            type.__setattr__(twin, name, member)
        elif name not in _MADE_WITH_THE_CLASS and not isinstance(
            member, types.MemberDescriptorType
        ):
            type.__setattr__(twin, name, copy_member(world, kind, member, origin))
    return twin


def _on_subclassing(kind: type, /, **options: Any) -> None:
    """The user's hook has run already for a class that is only being copied."""
    if "__is_a_copy__" not in vars(kind):
        not_modelled("`__init_subclass__` for a class that is defined during a call")


def copy_member(world: Copier, kind: type, member: Any, origin: Origin) -> Any:
    if isinstance(member, staticmethod | classmethod):
        return type(member)(copy_member(world, kind, member.__func__, origin))
    if not isinstance(member, types.FunctionType):
        return world.copy(member, origin)
    if is_generated(member.__code__):
        return _copy_generated(world, kind, member, origin)
    wrapped = vars(member).get("__wrapped__")
    wraps_users_code = wrapped is not None and not is_generated(wrapped.__code__)
    if member.__globals__.get("__name__") in _METHOD_WRITERS and not wraps_users_code:
        return member
    return world.copy(member, origin)


def _copy_generated(world: Copier, kind: type, method: types.FunctionType, origin: Origin) -> Any:
    """A method of a dataclass or a named tuple. Only its class and its defaults are the user's."""
    fields = getattr(kind, "__dataclass_fields__", {}).values()
    own = [kind, *(part for field in fields for part in (field.default, field.default_factory))]

    def copied(cell: types.CellType) -> types.CellType:
        value = cell.cell_contents
        is_own = value is not dataclasses.MISSING and any(value is part for part in own)
        return types.CellType(world.copy(value, origin)) if is_own else cell

    closure = tuple(map(copied, method.__closure__ or ()))
    twin = types.FunctionType(method.__code__, method.__globals__, method.__name__, None, closure)
    world.copy_defaults(method, twin)
    return twin


def _copy_enum(world: Copier, kind: Any, bases: list[type], origin: Origin) -> Any:
    methods = {
        name: member
        for name, member in vars(kind).items()
        if isinstance(member, types.FunctionType | property | staticmethod | classmethod)
        and getattr(member, "__module__", None) != "enum"
        and not (name.startswith("_") and name.endswith("_") and not name.startswith("__"))
        and name not in ("__new__", "__new_member__", "__init__")
    }
    is_mixed = any(issubclass(kind, base) for base in _IMMUTABLE_BASES)

    def fill(namespace: dict[str, Any]) -> None:
        namespace["__module__"] = kind.__module__
        for name, member in kind.__members__.items():
            namespace[name] = member._value_ if is_mixed else world.copy(member._value_, origin)

    twin: Any = world.remember(kind, types.new_class(kind.__name__, tuple(bases), {}, fill))
    for name, member in kind.__members__.items():
        world.remember(member, twin[name])
    for name, method in methods.items():
        type.__setattr__(twin, name, copy_member(world, kind, method, origin))
    if "_missing_" in vars(kind):
        type.__setattr__(twin, "_missing_", world.copy(vars(kind)["_missing_"], origin))
    for name, member in kind.__members__.items():
        for key, value in vars(member).items():
            if key not in vars(twin[name]):
                vars(twin[name])[key] = world.copy(value, origin)
        world.state.watch(twin[name], functools.partial(contents, twin[name]), origin)
    return twin


def copy_instance(world: Copier, item: Any, origin: Origin) -> Any:
    kind = type(item)
    twin_class: Any = kind if kind is types.SimpleNamespace else world.copy(kind, origin)
    if isinstance(twin_class, Foreign) or isinstance(item, set | frozenset | BaseException):
        return world.foreign(item)
    if isinstance(item, enum.Enum):
        return twin_class(item._value_) if item._name_ is None else twin_class[item._name_]
    if world.has_copied(item):  # Its class led back to it.
        return world.copy(item, origin)
    twin = world.remember(item, _empty_like(world, item, twin_class, origin))
    if isinstance(item, list | collections.deque):
        base: Any = list if isinstance(item, list) else collections.deque
        base.extend(twin, [world.copy(part, origin) for part in base.__iter__(item)])
    elif isinstance(item, dict):
        store = _library_base(twin_class).__setitem__
        for key, value in dict.items(item):
            store(twin, world.copy(key, origin), world.copy(value, origin))
        if isinstance(item, collections.defaultdict):
            twin.default_factory = world.copy(item.default_factory, origin)
    for name, value in getattr(item, "__dict__", {}).items():
        vars(twin)[name] = value if name == "__bidproof__" else world.copy(value, origin)
    for name, value in _slots(item):
        object.__setattr__(twin, name, world.copy(value, origin))
    if twin_class is not kind or kind is types.SimpleNamespace:  # Ours cache what they derive.
        world.state.watch(twin, functools.partial(contents, twin), origin)
    return twin


def _empty_like(world: Copier, item: Any, twin_class: Any, origin: Origin) -> Any:
    if isinstance(item, tuple):
        return tuple.__new__(twin_class, [world.copy(x, origin) for x in tuple.__iter__(item)])
    for base in _IMMUTABLE_BASES[1:]:
        if isinstance(item, base):
            return base.__new__(twin_class, base.__getnewargs__(item)[0])
    return _library_base(twin_class).__new__(twin_class)


def _library_base(kind: type) -> Any:
    return next(base for base in kind.__mro__ if base not in language.USERS_CLASSES)
