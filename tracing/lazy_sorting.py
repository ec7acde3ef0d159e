"""A `sorted` that decides only the places that code reads, so that a trace has far fewer cells.

It returns a real list, with a stand-in at each undecided place. Any use of a stand-in stops the
run, which then starts again with that place decided. So a run that ends has seen only true items.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NoReturn

from bidproof.exact.escapes import interrupt

from .sort_keys import Key, is_known, is_open
from .values.scalar import Scalar

SHORTEST = 5  # A shorter list has too few orders to be worth a second run.
MOST_PLACES = 4  # Code that reads more of them probably reads them all.


class ReadFurther(BaseException):
    """The run has to start again, with the same `Reading`."""


@dataclass
class Reading:
    """How many places to decide at the front and at the back, for each sort of a run in turn."""

    ends: list[list[int]] = field(default_factory=list)
    sorts: int = 0  # So far in this run.
    swaps_ties: bool = False  # Equal numbers may have changed places.


_reading: ContextVar[Reading | None] = ContextVar("reading", default=None)


@contextmanager
def sorting_lazily(reading: Reading) -> Iterator[None]:
    reading.sorts, reading.swaps_ties = 0, False
    token = _reading.set(reading)
    try:
        yield
    finally:
        _reading.reset(token)


def lazily_sorted(iterable: Any, /, *rest: Any, **options: Any) -> list[Any]:
    reading, key, reverse = _reading.get(), options.get("key"), options.get("reverse", False)
    if reading is None or rest or options.keys() - {"key", "reverse"} or type(reverse) is not bool:
        return sorted(iterable, *rest, **options)
    items = list(iterable)
    keys = items if key is None else [key(item) for item in items]
    can_wait = len(items) >= SHORTEST and _can_wait(items, keys)
    keys = list(map(Key, keys))
    if not can_wait:
        return [items[k] for k in sorted(range(len(items)), key=keys.__getitem__, reverse=reverse)]
    if reading.sorts == len(reading.ends):
        reading.ends.append([0, 0])
    ends = reading.ends[reading.sorts]
    reading.sorts += 1
    if key is None and not reverse and _are_alike(items):
        # From the top down, a sorted profile needs no word on which of its values are tied.
        reading.swaps_ties = True
        copies = [+item for item in items]
        return _partly_sorted(copies, copies, True, ends)[::-1]
    return _partly_sorted(items, keys, reverse, ends)


def comparing_keys(extreme: Callable[..., Any]) -> Callable[..., Any]:
    """`max`, `min` or a list's `sort`, asking one question of each pair."""

    def call(*arguments: Any, **options: Any) -> Any:
        if _reading.get() is not None:
            key = options.get("key")
            options["key"] = Key if key is None else lambda item: Key(key(item))
        return extreme(*arguments, **options)

    return call


def _can_wait(items: list[Any], keys: list[Any]) -> bool:
    """The keys hold bids and have a total order, so comparing them does nothing but answer."""
    if any(item is None or isinstance(item, bool | Mapping) for item in items):
        return False  # `is` and `match` can tell these from a stand-in without touching it.
    are_tuples = all(type(key) is tuple for key in keys)
    parts = [part for key in keys for part in key] if are_tuples else keys
    return any(map(is_open, parts)) and all(is_open(x) or is_known(x) for x in parts)


def _are_alike(items: list[Any]) -> bool:
    """Nothing tells two equal ones apart, but for questions that the run keeps a record of."""
    if any(type(item) is not Scalar for item in items):
        return False
    return len({(x.kind.type, bool(x.kind.bids), x.from_bid) for x in items}) == 1


def _partly_sorted(items: list[Any], keys: list[Any], reverse: bool, ends: list[int]) -> list[Any]:
    left = list(range(len(items)))
    if sum(ends) > MOST_PLACES or sum(ends) >= len(items) - 1:
        return [items[k] for k in sorted(left, key=keys.__getitem__, reverse=reverse)]

    def is_ahead(later: int, earlier: int) -> bool:
        return bool(keys[earlier] < keys[later] if reverse else keys[later] < keys[earlier])

    def take(takes_over: Callable[[int, int], bool]) -> Any:
        best = left[0]
        for k in left[1:]:
            if takes_over(k, best):
                best = k
        left.remove(best)
        return items[best]

    front = [take(is_ahead) for _ in range(ends[0])]
    back = [take(lambda later, earlier: not is_ahead(later, earlier)) for _ in range(ends[1])]
    places = range(len(front), len(items) - len(back))
    return [*front, *(_Undecided(ends, k, len(items)) for k in places), *reversed(back)]


class _Undecided:
    """Even `isinstance` is a use of it, since that asks for its `__class__`."""

    __slots__ = ("_place",)

    def __init__(self, ends: list[int], place: int, length: int) -> None:
        object.__setattr__(self, "_place", (ends, place, length))


def _read_further(stand_in: _Undecided, *_: Any, **__: Any) -> NoReturn:
    ends, place, length = object.__getattribute__(stand_in, "_place")
    if place < length / 2:
        ends[0] = max(ends[0], place + 1)
    else:
        ends[1] = max(ends[1], length - place)
    interrupt(ReadFurther())


_OPERATORS = "add sub mul truediv floordiv mod divmod pow and or xor lshift rshift matmul"
_OTHER_USES = (
    "getattribute setattr delattr eq ne lt le gt ge hash bool repr str format index int float neg "
    "pos abs invert round floor ceil trunc len iter reversed contains getitem setitem delitem call"
)
for _name in _OTHER_USES.split():
    setattr(_Undecided, f"__{_name}__", _read_further)
for _name in _OPERATORS.split():
    setattr(_Undecided, f"__{_name}__", _read_further)
    setattr(_Undecided, f"__r{_name}__", _read_further)
Sequence.register(_Undecided)  # A pattern for a sequence then asks for its length.
