"""Copies lists, dicts, sets, bound methods and the like into a world, with what they hold."""

from __future__ import annotations

import collections
import functools
import types
from typing import Any

from . import classes, language, syntax
from .classes import Copier
from .state import Origin
from .values.foreign import Foreign

_SEQUENCES = (list, collections.deque)
_MAPPINGS = (dict, collections.OrderedDict, collections.Counter, collections.defaultdict)
_CACHED = type(functools.cache(len))


def copy_container(world: Copier, value: Any, origin: Origin, name: str) -> Any:
    """None if it is no container."""
    kind = type(value)

    def copies(items: Any) -> list[Any]:
        return [world.copy(item, origin) for item in items]

    def counterpart(original: type) -> Any:
        return original if world.is_plain else language.replacement_for(original)

    if kind is tuple:
        return tuple(copies(value))
    if kind is slice:
        return slice(*copies((value.start, value.stop, value.step)))
    if kind not in (*_SEQUENCES, *_MAPPINGS, set, frozenset, types.MappingProxyType):
        return None
    if name:  # A library's own list or dict, such as `sys.argv`, can change at any time.
        return world.foreign(value, name)
    if kind not in _SEQUENCES and any(isinstance(key, Foreign) for key in copies(value)):
        return world.foreign(value)  # Its keys cannot be hashed here.
    if kind is types.MappingProxyType:
        return kind(world.copy(dict(value), origin))
    if world.has_copied(value):  # A key led back to it.
        return world.copy(value, origin)
    if kind in _SEQUENCES:
        copy = world.remember(value, [] if kind is list else collections.deque(maxlen=value.maxlen))
        copy.extend(copies(value))
    elif kind in _MAPPINGS:
        factory = copies([value.default_factory]) if kind is collections.defaultdict else []
        copy = world.remember(value, counterpart(kind)(*factory))
        for key, item in zip(copies(value), copies(value.values()), strict=True):
            copy[key] = item
    else:
        members = copies(value)
        if world.is_plain and all(a is b for a, b in zip(members, value, strict=True)):
            return value
        copy = counterpart(kind)(members)
        if not world.is_plain and list(value) != sorted(value, key=repr):
            copy._only_small_ints = False
    world.state.watch(copy, functools.partial(classes.contents, copy), origin)
    return copy


def copy_wrapper(world: Copier, value: Any, origin: Origin) -> Any:
    """For an object that only holds functions and their arguments. None for any other."""
    kind, copy = type(value), functools.partial(world.copy, origin=origin)
    if kind is types.MethodType and classes.is_users_class(_class_of(value.__self__)):
        return types.MethodType(_method(world, value, origin), copy(value.__self__))
    if kind in (types.MethodType, types.BuiltinMethodType, types.MethodWrapperType):
        owner = value.__self__
        if world.is_plain or isinstance(owner, types.ModuleType | None):
            return None
        owner = copy(owner)
        if isinstance(owner, Foreign):
            return None
        return lambda *args, **named: syntax.attribute(owner, value.__name__)(*args, **named)
    if kind in (types.MethodDescriptorType, types.WrapperDescriptorType) and not world.is_plain:
        owner = copy(value.__objclass__)
        return lambda *args, **named: syntax.attribute(owner, value.__name__)(*args, **named)
    if kind in language.WRAPPERS and not world.is_plain:
        return language.WRAPPERS[kind](value, copy)
    if kind is functools.partialmethod:
        return kind(copy(value.func), *copy(value.args), **_keywords(world, value, origin))
    if kind is functools.partial:
        return kind(copy(value.func), *copy(value.args), **_keywords(world, value, origin))
    if kind in (staticmethod, classmethod):
        return kind(copy(value.__func__))
    if kind is property:
        return kind(copy(value.fget), copy(value.fset), copy(value.fdel))
    if kind is functools.cached_property:
        cached = kind(copy(value.func))
        cached.attrname = value.attrname
        return cached
    if kind is types.SimpleNamespace:
        return classes.copy_instance(world, value, origin)
    if kind is _CACHED:
        decorator = copy(functools.lru_cache)(**value.cache_parameters())
        return decorator(copy(value.__wrapped__))
    if kind.__module__ == "operator" and not world.is_plain:  # itemgetter and its kin
        make, args = value.__reduce__()
        return copy(make)(*copy(args))
    return None


def _keywords(world: Copier, partial: Any, origin: Origin) -> dict[str, Any]:
    return {key: world.copy(item, origin) for key, item in partial.keywords.items()}


def _method(world: Copier, method: types.MethodType, origin: Origin) -> Any:
    return classes.copy_member(world, _class_of(method.__self__), method.__func__, origin)


def _class_of(owner: Any) -> type:
    return owner if isinstance(owner, type) else type(owner)
