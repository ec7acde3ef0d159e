"""`functools`. A cache lasts for one run, which is the same thing if the function is pure."""

from __future__ import annotations

import dataclasses
import functools
import sys
from collections.abc import Callable
from typing import Any

from bidproof.exact.escapes import Escape, escape
from bidproof.exact.number import Boxed, Number

from .. import language
from ..classes import contents
from ..language import as_it_is, model, plain_type
from ..places import place_of_frame
from ..run import current
from ..state import is_unchanged
from ..values.base import Model
from ..values.dicts import Dict
from ..values.sets import FrozenSet, unordered

as_it_is(
    "functools", "cached_property cmp_to_key partial reduce total_ordering update_wrapper wraps"
)
plain_type(functools.partial)
_ADVICE = "cache only a pure function of numbers, text and tuples"


def _is_wholly_compared(key: Any) -> bool:
    """Otherwise an equal key from an earlier call could stand for other bids."""
    kind: Any = type(key)
    if isinstance(key, tuple | FrozenSet):
        is_ordinary = kind.__eq__ in (tuple.__eq__, FrozenSet.__eq__)
        return is_ordinary and all(map(_is_wholly_compared, unordered(key)))
    if kind not in language.USERS_CLASSES or kind.__eq__ in (object.__eq__, str.__eq__, int.__eq__):
        return True
    return dataclasses.is_dataclass(key) and all(
        field.compare and _is_wholly_compared(getattr(key, field.name))
        for field in dataclasses.fields(key)
    )


def _parts(result: Any, seen: dict[int, Any]) -> list[Any]:
    """Everything in a result that a caller could change."""
    if id(result) in seen or isinstance(result, int | str | Number | Boxed | None):
        return [] if not hasattr(result, "_contents") else list(result._contents())
    seen[id(result)] = result
    is_data = isinstance(result, tuple | list | Model) or type(result) in language.USERS_CLASSES
    if not is_data and hasattr(result, "__next__") or callable(result) and not is_data:
        escape("a cached function returns an iterator or a function", _ADVICE)
    inside = [*result, *contents(result)] if isinstance(result, tuple) else contents(result)
    return inside + [part for item in inside for part in _parts(item, seen)]


def _cached(function: Callable[..., Any], forgets: bool) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*args: Any, **options: Any) -> Any:
        run, key = current(), (args, tuple(options.items()))
        known = run.caches.setdefault(call, Dict())
        if key in known:
            return known[key]
        if not _is_wholly_compared(key):
            escape("a cached function takes an object with its own `==`", _ADVICE)
        if run.state.change({}) is not None:
            escape("a cached function is called while shared data is changed", _ADVICE)
        rng, run.rng = run.rng, None  # A draw would be remembered too.
        try:
            result = function(*args, **options)
        finally:
            run.rng = rng
        if run.state.change({}) is not None:
            escape("a cached function changes shared data", _ADVICE)
        before, where = _parts(result, {}), place_of_frame(sys._getframe())

        def was_changed() -> Escape | None:
            if is_unchanged(before, _parts(result, {})):
                return None
            return Escape(
                "the result of a cached function is changed, which keeps state", where, _ADVICE
            )

        run.final_checks.append(was_changed)
        if not forgets:
            known[key] = result
        return result

    vars(call)["cache_clear"] = lambda: current().caches.pop(call, None) and None
    return call


@model("functools.cache")
def cache(function: Callable[..., Any]) -> Callable[..., Any]:
    return _cached(function, forgets=False)


@model("functools.lru_cache")
def lru_cache(maxsize: Any = 128, typed: bool = False) -> Any:
    """With `typed`, equal keys may differ, so nothing is remembered."""
    return cache(maxsize) if callable(maxsize) else functools.partial(_cached, forgets=typed)
