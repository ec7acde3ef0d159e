"""The variables and lists of a run, and work that is put off until a bidder is named.

Work that is put off sees the store as it was, and may change nothing but what it made itself.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any, TypeVar

from bidproof.mechanisms.valuations import Linear

from ..endings import Unsupported
from ..line import Crowd, Place
from .columns import Chain, Column, Items
from .numbers import Num

T = TypeVar("T")
LIST, TUPLE, RANGE, ITERATOR, ARRAY = "list", "tuple", "range", "iterator", "array"


@dataclass(frozen=True, eq=False)
class Frame:
    function: FunctionType  # The outermost one, which has the globals.
    names: frozenset[str]
    parent: Frame | None
    owner: object


@dataclass(frozen=True, eq=False)
class Box:
    """A list or the like. Its items are in the store."""

    kind: str
    owner: object
    dtype: type | None = None  # Of an array. None: int or float, as the bids are.
    # An iterator or a view is read late, so it is only good while these entries stay as they are.
    reads: dict[Any, Any] = field(default_factory=dict)
    runs_code: bool = False  # It computes as it goes, as a generator does.


@dataclass(frozen=True, eq=False)
class Later:
    """A variable's value that is worked out if it is read."""

    value: Callable[[], Any]


def plain(value: Any) -> Any:
    """A value that nothing can change."""
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    if not isinstance(value, Num | bool | str | Linear | None):
        raise Unsupported("a list or an object for each bidder")
    return value


class Store:
    def __init__(self, crowd: Crowd, is_careful: bool, is_whole: bool = False) -> None:
        """A careful run also tries, on every bidder, the work that nobody reads."""
        self.crowd, self.cell, self.is_careful = crowd, crowd.cell, is_careful
        self.entries: dict[Any, Any] = {}
        self.owner = self.outermost = object()
        self.lent: Frame | None = None  # The frame of the loop whose body is being tried.
        self._is_whole = is_whole
        self._number = self.cell.memory["runs"] = self.cell.memory.get("runs", 0) + 1

    @property
    def has_numpy(self) -> bool:
        """If so, a truth value may be numpy's."""
        return (self._number, "numpy") in self.cell.marks

    def meet(self, numpy: bool = False, fractions: bool = False) -> None:
        """It outlasts a look at one bidder, as what was made there may be in a sum."""
        if numpy and self._is_whole:
            raise Unsupported("numpy on whole bids, which can overflow,")
        if numpy:
            self.cell.mark((self._number, "numpy"))
        if fractions:
            self.cell.mark((self._number, "fractions"))
        if self.has_numpy and (self._number, "fractions") in self.cell.marks:
            raise Unsupported("numpy beside Fractions or exact numbers (use floats)")

    @contextmanager
    def apart(self, entries: dict[Any, Any], lent: Frame | None = None) -> Iterator[None]:
        before = self.entries, self.owner, self.lent
        self.entries, self.owner, self.lent = entries, object(), lent
        try:
            yield
        finally:
            self.entries, self.owner, self.lent = before

    def once(self, compute: Callable[..., T]) -> Callable[..., T]:
        """Remembers each answer for as long as the branch lasts."""

        def remembered(*arguments: Any) -> T:
            key = compute, arguments
            if key not in self.cell.memory:
                answer = compute(*arguments)
                self.cell.memory[key] = answer
            return self.cell.memory[key]  # type: ignore[no-any-return]

        return remembered

    def put_off(self, compute: Callable[[Place], Any], column: Column) -> Callable[[Place], Any]:
        """What Python works out now for each member, worked out when it is needed."""
        entries = dict(self.entries)

        def apart(place: Place) -> Any:
            with self.apart(dict(entries)):
                return plain(compute(place))

        work = self.once(apart)
        self.try_on_all(work, column)
        return work

    def try_on_all(self, work: Callable[[Place], Any], column: Column) -> None:
        def attempt(place: Place) -> None:
            if column.has(place):
                work(place)

        if self.is_careful:
            self.crowd.survey(attempt)

    def assign(self, frame: Frame, name: str, value: Any) -> None:
        assert frame.owner is self.owner or frame is self.lent
        self.entries[frame, name] = value

    def box(self, items: Items, kind: str = LIST, **traits: Any) -> Any:
        if kind == TUPLE and isinstance(items, tuple):
            return items
        if kind == ARRAY:
            self.meet(numpy=True)
        box = Box(kind, self.owner, **traits)
        self.entries[box] = items
        return box

    def items(self, value: Any) -> Items:
        """Going through an iterator uses it up."""
        if isinstance(value, tuple | str):
            return tuple(value)
        if not isinstance(value, Box):
            raise Unsupported("going through something other than a list")
        items = self.entries.get(value)
        if self.have_changed(value.reads) or not isinstance(items, tuple | Column | Chain):
            raise Unsupported("reading a list while it changes, or an iterator for a second time,")
        if value.kind == ITERATOR:
            if value.owner is not self.owner:
                raise Unsupported("sharing an iterator between bidders")
            self.entries[value] = None
        return items

    def have_changed(self, reads: dict[Any, Any]) -> bool:
        return any(
            self.entries.get(key) is not read and getattr(key, "kind", None) != ITERATOR
            for key, read in reads.items()
        )

    def sequence(self, value: Any) -> Items:
        if isinstance(value, Box) and value.kind == ITERATOR:
            raise Unsupported("an iterator in the place of a list")
        return self.items(value)

    def column(self, value: Any) -> Column:
        items = self.items(value)
        if not isinstance(items, Column):
            raise Unsupported("this, on anything but a list with a place for each bidder,")
        return items

    def replace(self, box: Box, items: Any) -> None:
        if box.owner is not self.owner or box.reads or box.kind not in (LIST, ARRAY):
            raise Unsupported("this change to a list")
        self.entries[box] = items

    def reads_of(self, *sources: Any) -> dict[Any, Any]:
        """What an iterator over these, or a view of them, depends on."""
        reads: dict[Any, Any] = {}
        for source in sources:
            if isinstance(source, Box):
                reads |= source.reads
                if source.kind != ITERATOR:
                    reads[source] = self.entries.get(source)
        return reads
