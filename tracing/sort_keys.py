"""Compares keys such as `(bid, index)` with one question about the bids, where Python asks two."""

from __future__ import annotations

from typing import Any

from bidproof.exact import Real
from bidproof.exact.symbolic import Symbolic

from .values.scalar import Scalar


def is_open(part: Any) -> bool:
    """A finite number that depends on the bids."""
    return type(part.value if type(part) is Scalar else part) is Symbolic


def is_known(part: Any) -> bool:
    value = part.value if type(part) is Scalar else part
    return type(value) in (int, bool) or isinstance(value, Real)


def _has_known_tie_break(key: Any) -> bool:
    return type(key) is tuple and len(key) > 0 and is_open(key[0]) and all(map(is_known, key[1:]))


class Key:
    __slots__ = ("_key",)

    def __init__(self, key: Any) -> None:
        self._key = key

    def __lt__(self, other: Key) -> Any:
        ours, theirs = self._key, other._key
        if _has_known_tie_break(ours) and _has_known_tie_break(theirs):
            return ours[0] <= theirs[0] if ours[1:] < theirs[1:] else ours[0] < theirs[0]
        return ours < theirs

    def __gt__(self, other: Key) -> Any:
        if _has_known_tie_break(self._key) and _has_known_tie_break(other._key):
            return other < self
        return self._key > other._key
