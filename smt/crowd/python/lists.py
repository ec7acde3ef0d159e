"""Indexing, assignment and operators on lists and arrays."""

from __future__ import annotations

import ast
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from bidproof.exact import Real, real

from ..cell import is_zero
from ..endings import Crash, Unsupported
from ..line import Place
from . import columns
from .columns import Column, Items
from .numbers import SMALL, Num, arithmetic, integer, is_below, number, whole
from .store import ARRAY, LIST, RANGE, TUPLE, Box, Store, plain

LONGEST_FIXED = 64


@dataclass(frozen=True)
class Slot:
    """A list in one turn of a loop, which may touch only its own bidder's place in it."""

    place: Place
    column: Column | None  # None: the loop appends to it.
    owner: object = None
    written: tuple[Any, ...] = ()

    def with_item(self, store: Store, item: Any) -> Slot:
        if self.owner is not store.owner:
            raise Unsupported("this change to a list")
        return replace(self, written=(plain(item),))

    def own(self, index: Any) -> Column:
        column = self.column
        is_member = column is not None and column.has(self.place)
        if not column or not is_member or column.position(self.place) != integer(index):
            raise Unsupported("a loop that touches another bidder's place in a list")
        return column


def kind_of(value: Any) -> str | None:
    return TUPLE if isinstance(value, tuple) else value.kind if isinstance(value, Box) else None


def slot_of(store: Store, value: Any) -> Slot | None:
    found = store.entries.get(value) if isinstance(value, Box) else None
    return found if isinstance(found, Slot) else None


def length(store: Store, value: Any) -> Num:
    slot = slot_of(store, value)
    return whole(columns.length_of(slot.column if slot and slot.column else store.sequence(value)))


def as_stored(target: Box, value: Any) -> Any:
    if target.kind != ARRAY:
        return value
    if target.dtype is not float:
        raise Unsupported("writing to an array that may hold ints (give it dtype=float)")
    return Num(number(value).value, float)


def read(store: Store, value: Any, index: Any) -> Any:
    if slot := slot_of(store, value):
        column = slot.own(index)
        return slot.written[0] if slot.written else column.item(slot.place)
    items, crowd, kind = store.sequence(value), store.crowd, kind_of(value)
    if kind == ARRAY and isinstance(index, Box):
        return store.box(_picked(store, store.column(value), index), ARRAY, dtype=value.dtype)
    if not isinstance(index, slice):
        return columns.item_at(crowd, items, integer(index))
    if kind is None:
        raise Unsupported("a slice of text")
    if index.step is None:
        items = columns.sliced(crowd, items, *_ends(index))
    elif number(index.step).constant == -1 and _ends(index) == (None, None):
        items = backwards(items)
    else:
        raise Unsupported("a slice with a step")
    if kind == ARRAY:
        return store.box(items, ARRAY, dtype=value.dtype, reads=store.reads_of(value))
    return store.box(items, kind)


def backwards(items: Items) -> Items:
    if isinstance(items, columns.Chain):
        raise Unsupported("reversing joined lists")
    return items[::-1] if isinstance(items, tuple) else items.reversed()


def _ends(index: slice) -> tuple[Any, Any]:
    start, stop = (None if end is None else integer(end) for end in (index.start, index.stop))
    return start, stop


def _picked(store: Store, column: Column, index: Box) -> Column:
    """By a mask, or by an array of indices."""
    if index.kind != ARRAY or index.dtype not in (bool, int):
        raise Unsupported("this index")
    chosen = store.column(index)
    if index.dtype is bool:
        pairs = columns.side_by_side([column, chosen], is_strict=True)
        return pairs.where(lambda p: pairs.item(p)[1]).with_items(lambda p: pairs.item(p)[0])

    def item(place: Place) -> Any:
        return columns.item_at(store.crowd, column, integer(chosen.item(place)))

    return chosen.with_items(store.put_off(item, chosen))


def write(store: Store, target: Any, index: Any, value: Any) -> None:
    if not isinstance(target, Box):
        raise Unsupported("this assignment")
    if slot := slot_of(store, target):
        slot.own(index)
        store.entries[target] = slot.with_item(store, as_stored(target, value))
        return
    items, crowd = store.sequence(target), store.crowd
    few = store.entries.get(index) if target.kind == kind_of(index) == ARRAY else None
    if isinstance(few, tuple) and index.dtype is int:
        for position in unpacked(store, index, len(few)):
            write(store, target, position, number(value))
        return
    if isinstance(items, tuple) and not isinstance(index, slice | Box):
        position = columns.in_range(crowd, integer(index), real(len(items)))
        k = next(k for k in range(len(items)) if not is_below(store.cell, k, position))
        store.replace(target, (*items[:k], as_stored(target, value), *items[k + 1 :]))
        return
    if not isinstance(items, Column) or not items.span:
        raise Unsupported("assignment to a filtered or joined list")
    column, offset = items, items.span[0]
    if isinstance(index, slice) and index.step is None:
        low, high = columns.bounds_of(crowd, column.length(), *_ends(index))
        changed = _filled(store, target, column.between(offset + low, offset + high), value)
    elif isinstance(index, Box) and target.kind == index.kind == ARRAY:
        changed = _scattered(store, target, column, index, value)
    else:
        position = columns.in_range(crowd, integer(index), column.length())
        owner, new = column.member_at(position), plain(as_stored(target, value))
        others = column.without([owner])
        changed = column.where(lambda place: not others.has(place)).with_items(lambda _: new)
    store.replace(
        target, column.with_items(lambda p: (changed if changed.has(p) else column).item(p))
    )


def _filled(store: Store, target: Box, part: Column, value: Any) -> Column:
    if target.kind == ARRAY and not isinstance(value, Box):
        new = as_stored(target, value)
        return part.with_items(lambda _: new)
    items = store.sequence(value)
    if part.length() != columns.length_of(items):
        raise Unsupported("a slice that is given more or fewer items than it has")
    if isinstance(items, Column):
        pairs = columns.side_by_side([part, items], is_strict=True)
        return part.with_items(store.put_off(lambda p: as_stored(target, pairs.item(p)[1]), part))

    def item(place: Place) -> Any:
        return as_stored(target, columns.item_at(store.crowd, items, part.position(place)))

    return part.with_items(store.put_off(item, part))


def _scattered(store: Store, target: Box, column: Column, index: Box, value: Any) -> Column:
    """`x[mask] = number`, and `x[order] = array` where each index is its own bidder's."""
    if index.dtype is bool:
        new = as_stored(target, value)
        # The target keeps its bidders, though it be all zeros, so the mask has to fit it.
        return _picked(store, column.with_items(column.item), index).with_items(lambda _: new)
    if index.dtype is not int:
        raise Unsupported("this index")
    chosen = store.column(index)
    store.try_on_all(lambda place: Slot(place, column).own(chosen.item(place)), chosen)
    return _filled(store, target, chosen, value)


def append(store: Store, target: Box, value: Any) -> None:
    if slot := slot_of(store, target):
        if slot.column or slot.written:
            raise Unsupported("appending twice for one bidder")
        store.entries[target] = slot.with_item(store, value)
    else:
        store.replace(target, columns.joined(store.sequence(target), (value,)))


def each(store: Store, operation: Callable[..., Any], *operands: Any, dtype: Any) -> Any:
    """numpy's way: the operation on each place of the arrays, with the same single numbers."""
    arrays = [operand for operand in operands if kind_of(operand) is not None]
    if any(kind_of(array) != ARRAY for array in arrays):
        raise Unsupported("a list in the place of an array (use np.array with dtype=float)")
    check_types(operation, *operands, dtype=dtype)
    rows = columns.side_by_side([store.column(array) for array in arrays], is_strict=True)

    def item(place: Place) -> Any:
        row = iter(rows.item(place))
        result = operation(*(x if kind_of(x) is None else next(row) for x in operands))
        return in_array(result, dtype)

    return store.box(rows.with_items(store.put_off(item, rows)), ARRAY, dtype=dtype)


def check_types(operation: Callable[..., Any], *operands: Any, dtype: type | None) -> None:
    """numpy goes by types, so it also fails on an empty array, or on a number not picked."""
    kinds = {operand.dtype for operand in operands if isinstance(operand, Box)}
    if dtype in (int, None) or kinds == {bool} and dtype is bool:
        for operand in operands:
            if isinstance(operand, Num):
                in_array(operand, None)
    with suppress(Crash):  # Dividing nothing by zero does no harm.
        operation(*map(_stand_in, operands))


def _stand_in(operand: Any) -> Any:
    """Of the same type, and the same on every crowd, so that it splits no cell."""
    if isinstance(operand, Box):
        one = True if operand.dtype is bool else Num(real(1), is_bid=operand.dtype is None)
        return in_array(one, operand.dtype)
    is_unknown = isinstance(operand, Num) and not isinstance(operand.value, Real)
    return replace(operand, value=real(1)) if is_unknown else operand


def in_array(value: Any, dtype: type | None) -> Any:
    if dtype is bool and isinstance(value, bool):
        return value
    if dtype is float:
        return Num(number(value).value, float)
    if dtype is bool or not isinstance(value, Num):
        raise Unsupported("an array of such things (give it dtype=float)")
    if not value.fits:
        raise Unsupported("an array of what may be large ints (make them floats)")
    return Num(value.value, dtype, is_fixed=True, is_bid=value.is_bid)


def common_dtype(*operands: Any) -> type | None:
    kinds = [
        x.dtype if isinstance(x, Box) else bool if isinstance(x, bool) else number(x).kind
        for x in operands
    ]
    return float if float in kinds else kinds[0] if len(set(kinds)) == 1 else None


def binary(store: Store, op: type[ast.operator], left: Any, right: Any) -> Any:
    kinds = kind_of(left), kind_of(right)
    if ARRAY in kinds:
        dtype = float if op is ast.Div else common_dtype(left, right)
        return each(store, lambda a, b: binary(store, op, a, b), left, right, dtype=dtype)
    if kinds == (None, None):
        if store.has_numpy and isinstance(left, bool) != isinstance(right, bool):
            left, right = (_as_numpys(x) if isinstance(x, bool) else x for x in (left, right))
        return arithmetic(op, left, right)
    kind = kinds[0] or kinds[1]
    if kind in (LIST, TUPLE) and op is ast.Add and kinds[0] == kinds[1]:
        return store.box(columns.joined(store.items(left), store.items(right)), kind)
    if kind in (LIST, TUPLE) and op is ast.Mult and None in kinds:
        items, count = (left, right) if kinds[0] else (right, left)
        return store.box(repeated(store, store.items(items), integer(count)), kind)
    raise Unsupported("this operator on a list")


def _as_numpys(truth: bool) -> Num:
    return Num(real(int(truth)), int, is_fixed=True)


def repeated(store: Store, items: Items, count: Any) -> Items:
    if count < -SMALL * store.crowd.size:  # Python wants it to fit in 64 bits.
        raise Unsupported("repeating a list so far below 0 times")
    if isinstance(items, tuple) and isinstance(count, Real) and count <= LONGEST_FIXED:
        return items * int(count)
    if not isinstance(items, tuple) or len(items) != 1:
        raise Unsupported("repeating a list of several items")
    if is_below(store.cell, count, 0):
        return ()
    item = plain(items[0])
    return Column.counted(store.crowd, real(0), count, lambda _: item).with_constant(item)


def range_of(store: Store, *ends: Any) -> Any:
    if len(ends) == 3 and [number(end).constant for end in ends[1:]] == [-1, -1]:
        return store.box(backwards(_counting(store, real(0), integer(ends[0]) + 1)), RANGE)
    if len(ends) not in (1, 2):
        raise Unsupported("a range with a step")
    start = integer(ends[0]) if len(ends) == 2 else real(0)
    return store.box(_counting(store, start, integer(ends[-1])), RANGE)


def _counting(store: Store, start: Any, stop: Any) -> Items:
    if isinstance(start, Real) and isinstance(stop, Real) and stop - start <= LONGEST_FIXED:
        return tuple(whole(k) for k in range(int(start), int(stop)))
    if is_zero(stop - start) or is_below(store.cell, stop, start):
        return ()
    item = whole if is_zero(start) else lambda position: whole(start + position)
    return Column.counted(store.crowd, start, stop, item)


def unpacked_with_rest(store: Store, value: Any, count: int) -> tuple[Any, ...]:
    """`first, second, *rest`."""
    items = store.items(value)
    first = [columns.item_at(store.crowd, items, real(k)) for k in range(count)]
    return *first, store.box(columns.sliced(store.crowd, items, real(count), None))


def unpacked(store: Store, value: Any, count: int) -> tuple[Any, ...]:
    items = store.items(value)
    if columns.length_of(items) != count:
        raise Crash("unpack too many or too few values")
    if isinstance(items, tuple):
        return items
    return tuple(columns.item_at(store.crowd, items, real(k)) for k in range(count))
