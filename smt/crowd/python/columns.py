"""Lists of unknown length. A column has one item for each of some bidders, in some order."""

from __future__ import annotations

import ast
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from bidproof.exact import Real, real
from bidproof.exact.number import ZERO

from ..cell import is_zero
from ..endings import Crash, Impossible, Unsupported
from ..line import ANYBODY, END, Crowd, Lineup, Place
from ..sums import exact_sum
from .numbers import OVERFLOW, Num, arithmetic, is_below, number

MOST_HEADS = 8  # So many places at either end of a sorted list can be read.
Test = Callable[[Place], bool]


class WrongLineup(BaseException):
    """The code keeps totals in order of value. Start again with the line in that order."""

    def __init__(self, lineup: Lineup) -> None:
        super().__init__(lineup)
        self.lineup = lineup


class Order:
    """A strict total order on the bidders."""

    def precedes(self, crowd: Crowd, first: Place, second: Place) -> bool:
        raise NotImplementedError

    def must_precede(self, crowd: Crowd, first: Place, second: Place) -> bool:
        """However the ties fall, where they are open."""
        return self.precedes(crowd, first, second)

    def rank(self, crowd: Crowd, place: Place) -> Any:
        raise self.refusal()

    def refusal(self) -> BaseException:
        return Unsupported("a count or a running total in this order")


@dataclass(frozen=True)
class Along(Order):
    def precedes(self, crowd: Crowd, first: Place, second: Place) -> bool:
        return crowd.is_ahead(first, second)

    def rank(self, crowd: Crowd, place: Place) -> Any:
        return crowd.rank(place)


@dataclass(frozen=True)
class ByIndex(Order):
    """The bidders' own order, while the line is in order of value."""

    def precedes(self, crowd: Crowd, first: Place, second: Place) -> bool:
        return is_below(crowd.cell, crowd.index(first), crowd.index(second))

    def rank(self, crowd: Crowd, place: Place) -> Any:
        return crowd.index(place)


@dataclass(frozen=True)
class Backwards(Order):
    forwards: Order

    def precedes(self, crowd: Crowd, first: Place, second: Place) -> bool:
        return self.forwards.precedes(crowd, second, first)

    def must_precede(self, crowd: Crowd, first: Place, second: Place) -> bool:
        return self.forwards.must_precede(crowd, second, first)

    def rank(self, crowd: Crowd, place: Place) -> Any:
        return crowd.size - 1 - self.forwards.rank(crowd, place)

    def refusal(self) -> BaseException:
        return self.forwards.refusal()


def backwards(order: Order) -> Order:
    return order.forwards if isinstance(order, Backwards) else Backwards(order)


def has_ranks(order: Order) -> bool:
    return isinstance(order.forwards if isinstance(order, Backwards) else order, Along | ByIndex)


def given_order(crowd: Crowd) -> Order:
    return ByIndex() if crowd.has_own_indices else Along()


def _less(rank: Any, start: Any) -> Any:
    return rank if is_zero(start) else rank - start


def everybody(place: Place) -> bool:
    return True


@dataclass(frozen=True)
class _Term:
    """What a bidder adds to a sum, with its type. Equal ones are looked into only once."""

    has: Test
    item: Callable[[Place], Any]

    def __call__(self, place: Place) -> tuple[Any, Any]:
        if not self.has(place):
            return real(0), ()
        added = number(self.item(place))
        if added.is_fixed:
            raise Unsupported(OVERFLOW)
        return added.value, (added.kind,)


@dataclass(frozen=True, eq=False)
class Column:
    crowd: Crowd
    order: Order
    item: Callable[[Place], Any]
    has: Test = everybody
    span: tuple[Any, Any] | None = None  # If set, just the ranks from one up to the other.
    by_position: Callable[[Any], Any] | None = None  # If the items need no bidder at all.

    @staticmethod
    def of_all(crowd: Crowd, item: Callable[[Place], Any]) -> Column:
        return Column(crowd, given_order(crowd), item, span=(real(0), crowd.size))

    @staticmethod
    def counted(
        crowd: Crowd, start: Any, stop: Any, item: Callable[[Any], Any], order: Order | None = None
    ) -> Column:
        """The items for the ranks from `start` up to `stop`, made from their positions."""
        order = order or given_order(crowd)
        if start < 0 or is_below(crowd.cell, crowd.size, stop):
            raise Unsupported("a list with more places than there are bidders")
        everyone = Column(crowd, order, lambda place: item(_less(order.rank(crowd, place), start)))
        return replace(everyone.between(start, stop), by_position=item)

    def between(self, start: Any, stop: Any) -> Column:
        """Those of these ranks, all of whom must be members."""
        crowd, cell = self.crowd, self.crowd.cell
        is_open_below, is_open_above = is_zero(start), is_zero(stop - crowd.size)

        def has(place: Place) -> bool:
            if not is_open_below and is_below(cell, self.order.rank(crowd, place), start):
                return False
            return is_open_above or is_below(cell, self.order.rank(crowd, place), stop)

        is_all = is_open_below and is_open_above
        return Column(crowd, self.order, self.item, everybody if is_all else has, (start, stop))

    @property
    def is_by_index(self) -> bool:
        return self.has is everybody and self.order == given_order(self.crowd)

    def is_level_with(self, other: Items) -> bool:
        """Whether the same position is the same bidder in both."""
        if not isinstance(other, Column) or other.order != self.order:
            return False
        spans = self.span and other.span and is_zero(self.span[0] - other.span[0])
        return self.has is other.has or bool(spans)

    def with_items(self, item: Callable[[Place], Any]) -> Column:
        return replace(self, item=item, by_position=None)

    def with_constant(self, item: Any) -> Column:
        return replace(self, item=lambda place: item, by_position=lambda position: item)

    def where(self, test: Test) -> Column:
        return Column(self.crowd, self.order, self.item, lambda p: self.has(p) and test(p))

    def reversed(self) -> Column:
        size = self.crowd.size
        span = (size - self.span[1], size - self.span[0]) if self.span else None
        return Column(self.crowd, backwards(self.order), self.item, self.has, span)

    def precedes(self, first: Place, second: Place) -> bool:
        return first != second and self.order.precedes(self.crowd, first, second)

    def first(self, passes: Test = everybody) -> Place | None:
        return self.crowd.first(self.has, partial(self.order.must_precede, self.crowd), passes)

    def heads(self, count: int) -> list[Place]:
        """The first few members, or all if there are fewer."""
        if count > MOST_HEADS:
            raise Unsupported(f"reading beyond the first or last {MOST_HEADS} places of this list")
        memory, key = self.crowd.cell.memory, ("heads", self.order, self.has, self.crowd.run)
        while len(found := memory.get(key, ())) < count and None not in found:
            memory[key] = (*found, self.without(found).first())
        return [place for place in found[:count] if place is not None]

    def without(self, places: Any) -> Column:
        def is_another(place: Place) -> bool:
            self.crowd.line  # noqa: B018  (ANYBODY could be one of them.)
            return place not in places

        return self.where(is_another)

    def total(self, term: Callable[[Place], Any], before: Place | None = None) -> Num:
        """The sum over the members, or over those that come before one."""

        noted = _Term(self.has, term)
        if before is None or self.order == Along():
            value, kinds = exact_sum(self.crowd, noted, before or END)
        elif self.order == Backwards(Along()):
            value, kinds = exact_sum(self.crowd, noted)
            value -= exact_sum(self.crowd, noted, before)[0] + noted(before)[0]
        else:
            raise self.order.refusal()
        return Num(value, int if kinds <= {(), (int,)} else None)

    def length(self) -> Any:
        return self.span[1] - self.span[0] if self.span else self.total(everybody).value

    def position(self, place: Place) -> Any:
        if self.span:
            return _less(self.order.rank(self.crowd, place), self.span[0])
        return self.total(everybody, place).value

    def member_at(self, position: Any) -> Place:
        """The position is known to be in range."""
        crowd = self.crowd
        if self.span and has_ranks(self.order):
            is_anybody = crowd.cell.memory.get("anybody")
            for place in [ANYBODY] if is_anybody else crowd.named:
                if is_zero(self.position(place) - position):
                    return place

        def attempt() -> Place:
            place = crowd.somebody()
            if not self.has(place):
                raise Impossible
            crowd.cell.assume((self.position(place) - position, ZERO))
            return place

        return crowd.cell.narrowed(attempt)


@dataclass(frozen=True, eq=False)
class Chain:
    """Lists laid end to end."""

    parts: tuple[tuple[Any, ...] | Column, ...]


Items = tuple[Any, ...] | Column | Chain


def parts_of(items: Items) -> tuple[tuple[Any, ...] | Column, ...]:
    return items.parts if isinstance(items, Chain) else (items,)


def length_of(items: Items) -> Any:
    sizes = (real(len(p)) if isinstance(p, tuple) else p.length() for p in parts_of(items))
    return sum(sizes, real(0))


def total_of(items: Items, start: Any) -> Num:
    total = number(start)
    for part in parts_of(items):
        for term in part if isinstance(part, tuple) else [part.total(part.item)]:
            total = arithmetic(ast.Add, total, number(term))
    return total


def in_range(crowd: Crowd, index: Any, length: Any) -> Any:
    """An index as a position from the front."""
    position = index + length if is_below(crowd.cell, index, 0) else index
    if position < 0 or not is_below(crowd.cell, position, length):
        raise Crash("read or write beyond the end of a list")
    return position


def item_at(crowd: Crowd, items: Items, index: Any) -> Any:
    if isinstance(items, Column) and items.is_by_index and (owner := crowd.owner_of(index)):
        return items.item(owner)
    if isinstance(items, Column) and isinstance(index, Real):
        count = int(index) + 1 if index >= 0 else -int(index)
        if not (items.span and has_ranks(items.order)):
            heads = (items if index >= 0 else items.reversed()).heads(count)
            if len(heads) < count:
                raise Crash("read beyond the end of a list")
            return items.item(heads[-1])
    position = in_range(crowd, index, length_of(items))
    for part in parts_of(items):
        if isinstance(part, tuple):
            for k, item in enumerate(part):
                if not is_below(crowd.cell, k, position):
                    return item
        elif is_below(crowd.cell, position, part.length()):
            if part.by_position:
                return part.by_position(position)
            return part.item(part.member_at(position))
        position -= length_of(part)
    raise Impossible


def bounds_of(crowd: Crowd, length: Any, start: Any, stop: Any) -> tuple[Any, Any]:
    """A slice's ends, as Python clips them."""

    def clipped(end: Any, default: Any) -> Any:
        if end is None:
            return default
        if is_below(crowd.cell, end, 0):
            return real(0) if is_below(crowd.cell, end + length, 0) else end + length
        return length if is_below(crowd.cell, length, end) else end

    low, high = clipped(start, real(0)), clipped(stop, length)
    return low, low if is_below(crowd.cell, high, low) else high


def sliced(crowd: Crowd, items: Items, start: Any, stop: Any) -> Items:
    if start is None and stop is None:
        return items
    skipped = 0 if start is None else int(start) if isinstance(start, Real) else None
    if isinstance(items, tuple) and skipped is not None and isinstance(stop, Real | None):
        return items[skipped : None if stop is None else int(stop)]
    if not isinstance(items, Column):
        raise Unsupported("this slice")
    if skipped is not None and not (items.span and has_ranks(items.order)):
        if skipped >= 0 and isinstance(stop, Real) and stop >= 0:
            return tuple(map(items.item, items.heads(int(stop))[skipped:]))
        if stop is None and skipped < 0:
            return tuple(map(items.item, items.reversed().heads(-skipped)[::-1]))
        if stop is None:
            return items.without(items.heads(skipped))
    low, high = bounds_of(crowd, items.length(), start, stop)
    if items.span:
        return items.between(items.span[0] + low, items.span[0] + high)
    return items.where(lambda place: bool(low <= items.position(place) < high))


def joined(first: Items, second: Items) -> Items:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return first + second
    if first == () or second == ():
        return second if first == () else first
    if isinstance(first, Column) and isinstance(second, Column):
        spans = first.span and second.span and first.order == second.order
        if spans and first.crowd.cell.is_certain(lambda: _ends_before(first, second)):
            return _united(first, second)
    return _as_a_column(Chain(parts_of(first) + parts_of(second)))


def _as_a_column(chain: Chain) -> Items:
    """If it has just one place for each bidder, as `[1] + [0] * (n - 1)` has."""
    long = [part for part in chain.parts if isinstance(part, Column)]
    fixed = [item for part in chain.parts if isinstance(part, tuple) for item in part]
    crowd = long[0].crowd
    is_aligned = all(part.span and part.order == given_order(crowd) for part in long)
    if not is_aligned or not all(isinstance(item, Num) for item in fixed):
        return chain
    if not is_zero(length_of(chain) - crowd.size):
        return chain
    return Column.of_all(crowd, lambda place: item_at(crowd, chain, crowd.index(place)))


def _ends_before(first: Column, second: Column) -> bool:
    return bool(first.span and second.span and first.span[1] <= second.span[0])


def _united(first: Column, second: Column) -> Column:
    def item(place: Place) -> Any:
        return (first if first.has(place) else second).item(place)

    assert first.span and second.span
    both = Column(first.crowd, first.order, item, lambda p: first.has(p) or second.has(p))
    touch = is_zero(first.span[1] - second.span[0])
    return both.between(first.span[0], second.span[1]) if touch else both


def placed(column: Column, order: Order, start: Any) -> Column:
    """The same items, with the first of them at this rank in this order."""
    if column.span and column.order == order and column.span[0] == start:
        return column
    if column.by_position is None:
        raise Unsupported("pairing lists that are in different orders, or shifted,")
    return Column.counted(column.crowd, start, start + column.length(), column.by_position, order)


def side_by_side(columns: list[Column], is_strict: bool) -> Column:
    """As `zip` pairs them."""
    lead = next((column for column in columns if not column.by_position), columns[0])
    if not all(column.has is lead.has and column.order == lead.order for column in columns):
        if lead.span is None:
            raise Unsupported("pairing a filtered list with another")
        lengths = [column.length() for column in columns]
        if is_strict and any(length != lengths[0] for length in lengths):
            raise Crash("pair lists of different lengths")
        start, shortest = lead.span[0], min(lengths)
        columns = [placed(column, lead.order, start) for column in columns]
        lead = lead.between(start, start + shortest)
    return lead.with_items(lambda place: tuple(column.item(place) for column in columns))
