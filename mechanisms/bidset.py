"""A stand-in for `set(...)` while tracing. Bids cannot be hashed, so it compares its members."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Iterable, Iterator, MutableSet
from numbers import Integral
from typing import Any

from bidproof.exact import Real
from bidproof.exact.number import Number

# Picks one of so many options. The prover tries them all.
Arbitrary = Callable[[int], int]


class BidSet(MutableSet[Any]):
    """A real set's order depends on hashes, so this one yields its members in every order."""

    def __init__(self, items: Iterable[Any], arbitrary: Arbitrary) -> None:
        self._arbitrary = arbitrary
        self._members: list[Any] = []
        self.update(items)

    def _from_iterable(self, items: Iterable[Any]) -> BidSet:  # type: ignore[override]
        return BidSet(items, self._arbitrary)

    def __contains__(self, item: object) -> bool:
        return item in self._members

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[Any]:
        left = list(self._members)
        if has_fixed_order(left):
            yield from set(left)
            return
        while left:
            yield left.pop(self._arbitrary(len(left)))

    def add(self, value: Any) -> None:
        if not holds_symbols(value):
            hash(value)  # A real set would refuse what has no hash.
        if value not in self._members:
            self._members.append(value)

    def discard(self, value: Any) -> None:
        self._members = [m for m in self._members if m is not value and m != value]

    def update(self, *others: Iterable[Any]) -> None:
        for other in others:
            for item in unordered(other):
                self.add(item)

    def union(self, *others: Iterable[Any]) -> BidSet:
        result = self.copy()
        result.update(*others)
        return result

    def difference(self, *others: Iterable[Any]) -> BidSet:
        excluded = self._from_iterable(()).union(*others)
        return self._from_iterable(member for member in self._members if member not in excluded)

    def intersection(self, other: Iterable[Any]) -> BidSet:
        return self.difference(self.difference(other))

    def difference_update(self, *others: Iterable[Any]) -> None:
        self._members = self.difference(*others)._members

    def issubset(self, other: Iterable[Any]) -> bool:
        return not self.difference(other)

    def copy(self) -> BidSet:
        return self._from_iterable(self)

    def __repr__(self) -> str:
        return repr(self._members)


def holds_symbols(item: object) -> bool:
    if isinstance(item, tuple):
        return any(map(holds_symbols, item))
    return isinstance(item, Number) and not isinstance(item, Real)


def has_fixed_order(members: Iterable[Any]) -> bool:
    """Ints hash alike in every run. Text does not, and most objects hash by their address."""
    return all(
        has_fixed_order(member) if isinstance(member, tuple) else isinstance(member, Integral)
        for member in members
    )


def unordered(items: Any) -> Any:
    """For a use in which the order cannot matter, and so need not be tried in every way."""
    return items._members if isinstance(items, BidSet) else items


def ignoring_order(name: str) -> Callable[..., Any]:
    """`sorted`, `min`, `max` or `sum`, to which the order matters only with a key."""
    original = getattr(builtins, name)

    def shim(first: Any, /, *rest: Any, **options: Any) -> Any:
        has_key = options.get("key") is not None
        return original(first if rest or has_key else unordered(first), *rest, **options)

    return shim
