"""The table under dicts and sets. A key that holds a symbolic bid is found by comparison."""

from __future__ import annotations

import dataclasses
from typing import Any

from bidproof.exact.escapes import escape

from ..language import USERS_CLASSES
from ..rewriting import is_twin
from ..run import current
from .base import lifted

MISSING: Any = object()


class _Unhashed:
    """Takes the place of such a key in the real dict."""

    def __init__(self, key: Any) -> None:
        self._hashed_parts = _hashed_parts(key)

    def require_unchanged(self, key: Any) -> None:
        if _hashed_parts(key) != self._hashed_parts:
            escape("a key has changed since it was hashed", "key by index or name")


def _hashed_parts(key: Any) -> list[Any]:
    if isinstance(key, tuple):
        return [part for member in key for part in _hashed_parts(member)]
    if type(key) not in USERS_CLASSES:
        return [key]
    if dataclasses.is_dataclass(key) and not is_twin(type(key).__hash__):
        fields = [f for f in dataclasses.fields(key) if f.compare or f.hash]
        return _hashed_parts(tuple(getattr(key, field.name) for field in fields))
    return _hashed_parts(tuple(_hashed(key)[1]))


def _hashed(key: Any) -> tuple[bool, list[Any]]:
    """Whether its hash needs a symbolic bid, and what a user's `__hash__` made the hash from."""
    if type(key) is int or type(key) is str:
        return False, []
    run = current()
    outer = run.hashing, run.hashed_a_bid
    ingredients: list[Any] = []
    run.hashing, run.hashed_a_bid = ingredients, False
    try:
        hash(key)
        return run.hashed_a_bid, ingredients
    finally:
        run.hashing, run.hashed_a_bid = outer


class Keyed:
    def __init__(self) -> None:
        self.pairs: dict[Any, tuple[Any, Any]] = {}
        self._has_unhashed = False

    def _slot(self, key: Any) -> Any:
        """Where the key is in `pairs`, or where it would go."""
        key = lifted(key) if type(key) is float else key
        holds_bid, ingredients = _hashed(key)
        if not holds_bid and (not self._has_unhashed or key in self.pairs):
            return key
        for slot, (other, _) in list(self.pairs.items()):
            if type(slot) is _Unhashed:
                slot.require_unchanged(other)
            if other is key:
                return slot
            if holds_bid or type(slot) is _Unhashed:
                # Keys that are equal but hash differently stay apart, as they do in Python.
                theirs = _hashed(other)[1]
                if (not ingredients or not theirs or ingredients == theirs) and other == key:
                    return slot
        return _Unhashed(key) if holds_bid else key

    def get(self, key: Any) -> Any:
        return self.pairs.get(self._slot(key), (None, MISSING))[1]

    def put(self, key: Any, value: Any) -> None:
        slot = self._slot(key)
        self._has_unhashed |= type(slot) is _Unhashed
        self.pairs[slot] = self.pairs.get(slot, (key,))[0], value

    def remove(self, key: Any) -> Any:
        return self.pairs.pop(self._slot(key), (None, MISSING))[1]
