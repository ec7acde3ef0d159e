"""A stand-in for `set(bids)` that finds equal members by comparing, since bids cannot be hashed."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Iterable, Iterator, MutableSet
from typing import Any

from bidproof.exact.escapes import escape

# Picks one of so many options. The prover tries them all.
Arbitrary = Callable[[int], int]


class BidSet(MutableSet[Any]):
    """A real set's order depends on hashes, so this one yields its members in every order."""

    def __init__(self, items: Iterable[Any], arbitrary: Arbitrary) -> None:
        self._arbitrary = arbitrary
        self._members: list[Any] = []
        for item in items:
            self.add(item)

    def _from_iterable(self, items: Iterable[Any]) -> BidSet:  # type: ignore[override]
        return BidSet(items, self._arbitrary)

    def __contains__(self, item: object) -> bool:
        return item in self._members

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[Any]:
        left = list(self._members)
        while left:
            yield left.pop(self._arbitrary(len(left)))

    def add(self, value: Any) -> None:
        if value not in self._members:
            self._members.append(value)

    def discard(self, value: Any) -> None:
        self._members = [member for member in self._members if member != value]

    def __repr__(self) -> str:
        return repr(self._members)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        escape(f"`{name}` on a set of bids cannot be followed", "use |, & and -, or a list")


def ignoring_order(name: str) -> Callable[..., Any]:
    """`sorted`, `min`, `max` or `sum`, which without a key need not try every order."""
    original = getattr(builtins, name)

    def shim(first: Any, /, *rest: Any, **options: Any) -> Any:
        if isinstance(first, BidSet) and not rest and options.get("key") is None:
            first = first._members
        return original(first, *rest, **options)

    return shim
