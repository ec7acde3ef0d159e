"""Sorting a column. Nothing is compared until a place in the result is read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bidproof.exact import real

from ..cell import is_zero
from ..endings import Open, Unsupported
from ..line import Crowd, Lineup, Place
from .columns import Along, Column, Order, WrongLineup, backwards, everybody, given_order
from .numbers import is_less, number


@dataclass(frozen=True)
class ByKey(Order):
    source: Column  # Its order settles ties.
    key: Callable[[Place], Any]
    is_falling: bool
    is_stable: bool = True

    def precedes(self, crowd: Crowd, first: Place, second: Place) -> bool:
        if not self.is_stable:
            raise Unsupported('stopping early in a sort that leaves ties open (use kind="stable")')
        self.source.precedes(first, second)  # Nor may the order that settles its ties.
        return self.must_precede(crowd, first, second)

    def must_precede(self, crowd: Crowd, first: Place, second: Place) -> bool:
        low, high = self.key(first), self.key(second)
        if self.is_falling:
            low, high = high, low
        if not self.is_stable:
            crowd.cell.memory["ties are open"] = True
        elif self.source.order.must_precede(crowd, first, second):
            return not is_less(crowd.cell, high, low)
        return is_less(crowd.cell, low, high)

    def refusal(self) -> BaseException:
        crowd = self.source.crowd
        found = self.as_a_lineup() if crowd.lineup is Lineup.AS_GIVEN else None
        return WrongLineup(found[0]) if found else super().refusal()

    def as_a_lineup(self) -> tuple[Lineup, bool] | None:
        """If it sorts by value alone: the lineup that it follows, and whether backwards."""
        crowd = self.source.crowd
        if not self.is_stable or self.source.order != given_order(crowd):
            return None
        ways = {way for way in crowd.survey(self._directions) if way is not None}
        if len(ways) != 1 or not all(way := ways.pop()):
            return None
        by_value, by_index = way
        lineup = Lineup.LOW_INDEX_FIRST if by_value != by_index else Lineup.HIGH_INDEX_FIRST
        return lineup, by_value > 0

    def _directions(self, place: Place) -> tuple[int, int] | None:
        """Whether values rise (1) or fall (-1) along it, and so for the indices in a tie."""
        if not self.source.has(place):
            return None
        crowd, key = self.source.crowd, self.key(place)
        keys = key if isinstance(key, tuple) and key else (key,)

        def direction(part: Any, of: Any) -> int:
            sign = next((s for s in (1, -1) if is_zero(number(part).value - s * of)), 0)
            return -sign if self.is_falling else sign

        by_index = direction(keys[1], crowd.index(place)) if len(keys) > 1 else 1
        return direction(keys[0], crowd.value(place)), by_index


def shape_of(key: Any) -> int | None:
    """Keys of one shape can always be compared."""
    for part in key if isinstance(key, tuple) else (key,):
        number(part)
    return len(key) if isinstance(key, tuple) else None


def check_keys(column: Column, key: Callable[[Place], Any]) -> None:
    memory = column.crowd.cell.memory
    if ("keys", column, key) in memory:
        return
    memory["keys", column, key] = True
    try:
        shapes = column.crowd.survey(lambda p: [shape_of(key(p))] if column.has(p) else [])
        if len({shape for found in shapes for shape in found}) > 1:
            raise Unsupported("ordering keys of different shapes")
    except Open:
        del memory["keys", column, key]  # Finding a loop's steps goes on past a refusal.
        raise


def in_order(order: ByKey, may_be_the_line: bool = True) -> Column:
    column, crowd = order.source, order.source.crowd
    span = (real(0), crowd.size) if column.has is everybody else None
    result: Order = order
    if may_be_the_line and crowd.lineup is not Lineup.AS_GIVEN:
        own = Lineup.LOW_INDEX_FIRST if crowd.lineup is Lineup.RANKED else crowd.lineup
        if ("lineup", order) not in crowd.cell.memory:
            lineup = order.as_a_lineup()
            crowd.cell.memory["lineup", order] = lineup
        found = crowd.cell.memory["lineup", order]
        if found and found[0] is own:
            result = backwards(Along()) if found[1] else Along()
    return Column(crowd, result, column.item, column.has, span)
