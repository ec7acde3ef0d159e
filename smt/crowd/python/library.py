"""Models of Python's own functions, and of bidproof's, for lists of unknown length."""

from __future__ import annotations

import ast
import itertools
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

from bidproof import exact
from bidproof.exact import Real, real
from bidproof.mechanisms.valuations import Linear

from ..endings import Crash, Unsupported
from ..line import Place
from . import columns, lists
from .columns import Column, Items
from .loops import name_the_last_passed
from .machine import Builtin, Machine
from .numbers import OVERFLOW, Num, are_equal, arithmetic, integer, is_less, negated, number, whole
from .sorting import ByKey, check_keys, in_order
from .store import ARRAY, ITERATOR, LIST, RANGE, TUPLE, Box

F = TypeVar("F", bound=Callable[..., Any])
MODELS: dict[int, Callable[..., Any]] = {}  # By the id of the original, which lives on.
METHODS: dict[tuple[Any, str], Callable[..., Any]] = {}
ABSENT: Any = object()


def model(*originals: Any) -> Callable[[F], F]:
    def register(function: F) -> F:
        MODELS.update(dict.fromkeys(map(id, originals), function))
        return function

    return register


def method(name: str, *kinds: Any) -> Callable[[F], F]:
    def register(function: F) -> F:
        METHODS.update({(kind, name): function for kind in kinds})
        return function

    return register


@model(len)
def _len(machine: Machine, value: Any, /) -> Num:
    return lists.length(machine, value)


@model(range)
def _range(machine: Machine, /, *ends: Any) -> Any:
    return lists.range_of(machine, *ends)


@model(list)
@method("copy", LIST)
def _list(machine: Machine, value: Any = (), /) -> Any:
    return machine.box(machine.items(value))


@model(tuple)
def _tuple(machine: Machine, value: Any = (), /) -> Any:
    return machine.box(machine.items(value), TUPLE)


def _iterator(machine: Machine, items: Items, *sources: Any, runs_code: bool = False) -> Any:
    runs_code |= any(isinstance(source, Box) and source.runs_code for source in sources)
    return machine.box(items, ITERATOR, reads=machine.reads_of(*sources), runs_code=runs_code)


@model(zip)
def _zip(machine: Machine, /, *sources: Any, strict: Any = False) -> Any:
    parts, is_strict = [machine.items(source) for source in sources], machine.truth(strict)
    if parts and all(isinstance(part, Column) for part in parts):
        rows = columns.side_by_side(parts, is_strict)  # type: ignore[arg-type]
        # If a list was shifted to fit, a loop that changes it would read what it wrote before.
        is_shifted = not all(rows.is_level_with(part) for part in parts)
        return _iterator(machine, rows, *sources, runs_code=is_shifted)
    fixed = [len(part) for part in parts if isinstance(part, tuple)]
    if not fixed or is_strict and any(columns.length_of(part) != fixed[0] for part in parts):
        raise Unsupported("pairing these lists")
    heads = [_first_few(machine, part, min(fixed)) for part in parts]
    return _iterator(machine, tuple(zip(*heads, strict=False)), *sources)


def _first_few(machine: Machine, items: Items, count: int) -> tuple[Any, ...]:
    if isinstance(items, columns.Chain):
        raise Unsupported("pairing joined lists")
    return items[:count] if isinstance(items, tuple) else tuple(map(items.item, items.heads(count)))


@model(enumerate)
def _enumerate(machine: Machine, source: Any, /, start: Any = ABSENT) -> Any:
    items, offset = machine.items(source), real(0) if start is ABSENT else integer(start)
    if isinstance(items, tuple):
        rows = tuple((whole(offset + k), item) for k, item in enumerate(items))
        return _iterator(machine, rows, source)
    if not isinstance(items, Column):
        raise Unsupported("numbering joined lists")
    counted = whole if start is ABSENT else lambda position: whole(offset + position)
    numbered = items.with_items(lambda p: (counted(items.position(p)), items.item(p)))
    return _iterator(machine, numbered, source)


@model(reversed)
def _reversed(machine: Machine, source: Any, /) -> Any:
    return _iterator(machine, lists.backwards(machine.sequence(source)), source)


@model(map)
def _map(machine: Machine, function: Any, source: Any, /) -> Any:
    column = machine.column(source)
    item = machine.put_off(lambda place: machine.call(function, column.item(place)), column)
    reads = dict(machine.entries)
    return machine.box(column.with_items(item), ITERATOR, reads=reads, runs_code=True)


def running_totals(machine: Machine, column: Column) -> Column:
    def total(place: Place) -> Any:
        if not isinstance(own := column.item(place), Num):
            raise Unsupported("running totals of anything but numbers")
        return arithmetic(ast.Add, column.total(column.item, place), own)

    return column.with_items(machine.put_off(total, column))


@model(itertools.accumulate)
def _accumulate(machine: Machine, source: Any, /) -> Any:
    totals = running_totals(machine, machine.column(source))
    return _iterator(machine, totals, source, runs_code=True)


@model(sum)
def total(machine: Machine, source: Any, /, start: Any = ABSENT) -> Num:
    if isinstance(start, bool):  # Two of numpy's add up to one.
        raise Unsupported("a sum that starts from a truth value")
    items, start = machine.items(source), whole(0) if start is ABSENT else start
    found = columns.total_of(items, start)
    if lists.kind_of(source) == ARRAY and source.dtype is float:
        return found  # Not always a float: the sum of no items is the int 0.
    if machine.has_numpy and machine.is_careful:
        _check_count(machine, items, start)
    # A count of numpy's truth values is one of numpy's integers.
    return Num(found.value, found.kind, is_fixed=machine.has_numpy and found.kind is not float)


def _check_count(machine: Machine, items: Items, start: Any) -> None:
    """From the first of numpy's truth values on, a sum is kept in 64 bits."""
    terms = [start]
    for part in columns.parts_of(items):
        terms += part if isinstance(part, tuple) else _possible_items(part)
    is_large = (isinstance(x, Num) and (x.is_bid or not x.fits) for x in terms)
    if any(isinstance(x, bool) for x in terms) and any(is_large):
        raise Unsupported(OVERFLOW)


def _possible_items(column: Column) -> list[Any]:
    return column.crowd.survey(lambda place: column.item(place) if column.has(place) else None)


@model(math.fsum)
def _fsum(machine: Machine, source: Any, /) -> Num:
    return Num(total(machine, source).value, float)


def _keys(machine: Machine, column: Column, key: Any) -> Callable[[Place], Any]:
    keys = column.item
    if key is not None:
        keys = machine.put_off(lambda place: machine.call(key, column.item(place)), column)
    if machine.is_careful:
        check_keys(column, keys)
    return keys


def _key_of(machine: Machine, key: Any, item: Any) -> Any:
    with machine.apart(dict(machine.entries)):  # So that it changes nothing, however often it runs.
        return item if key is None else machine.call(key, item)


def best_of(machine: Machine, column: Column, is_max: bool, key: Any = None) -> Place | None:
    order = ByKey(column, _keys(machine, column, key), is_falling=is_max)
    return next(iter(in_order(order, may_be_the_line=is_max).heads(1)), None)


def extreme(
    machine: Machine, is_max: bool, /, *args: Any, key: Any = None, default: Any = ABSENT
) -> Any:
    if not args or len(args) > 1 and default is not ABSENT:
        raise Crash("call min or max with the wrong arguments")
    candidates: list[Any] = []
    for part in columns.parts_of(machine.items(args[0]) if len(args) == 1 else args):
        if isinstance(part, tuple):
            candidates += part
        elif (best := best_of(machine, part, is_max, key)) is not None:
            candidates.append(part.item(best))
    if not candidates and default is ABSENT:
        raise Crash("take the min or max of nothing")
    if not candidates:
        return default
    keyed = [(_key_of(machine, key, item), item) for item in candidates]
    top, result = keyed[0]
    for other, item in keyed[1:]:
        if is_less(machine.cell, top, other) if is_max else is_less(machine.cell, other, top):
            top, result = other, item
    return result


@model(max)
def _max(machine: Machine, /, *args: Any, **options: Any) -> Any:
    return _extreme_with(machine, True, args, options)


@model(min)
def _min(machine: Machine, /, *args: Any, **options: Any) -> Any:
    if len(args) == 2 and not options and all(isinstance(x, Num) and not x.is_fixed for x in args):
        lower = machine.crowd.capped(args[0].value, args[1].value)
        if lower is not None:
            return Num(lower, is_bid=args[0].is_bid and args[1].is_bid)
    return _extreme_with(machine, False, args, options)


def _extreme_with(machine: Machine, is_max: bool, args: Any, options: dict[str, Any]) -> Any:
    if options.keys() - {"key", "default"}:
        raise Crash("call min or max with the wrong arguments")
    return extreme(machine, is_max, *args, **options)


def _in_order(machine: Machine, items: Items, key: Any, reverse: Any) -> Items:
    if not isinstance(reverse, bool):
        raise Unsupported("this `reverse`")
    if isinstance(items, Column):
        return in_order(ByKey(items, _keys(machine, items, key), is_falling=reverse))
    if not isinstance(items, tuple):
        raise Unsupported("sorting joined lists")
    ordered: list[tuple[Any, Any]] = []
    for item in items:
        own, k = _key_of(machine, key, item), len(ordered)
        while k and is_less(machine.cell, *(own, ordered[k - 1][0])[:: -1 if reverse else 1]):
            k -= 1
        ordered.insert(k, (own, item))
    return tuple(item for _, item in ordered)


@model(sorted)
def _sorted(machine: Machine, source: Any, /, *, key: Any = None, reverse: Any = False) -> Any:
    return machine.box(_in_order(machine, machine.items(source), key, reverse))


@method("sort", LIST)
def _sort(machine: Machine, target: Box, /, *, key: Any = None, reverse: Any = False) -> None:
    items = machine.items(target)
    machine.replace(target, None)  # While a list is being sorted, a key cannot read it.
    machine.replace(target, _in_order(machine, items, key, reverse))


def some(machine: Machine, source: Any, wanted: bool) -> bool:
    """Whether an item has this truth value."""
    for part in columns.parts_of(machine.items(source)):
        if isinstance(part, tuple):
            if any(machine.truth(item) == wanted for item in part):
                return True
        elif part.first(lambda p, part=part: machine.truth(part.item(p)) == wanted):  # type: ignore[misc]
            return True
    return False


@model(any)
def has_any(machine: Machine, source: Any, /) -> bool:
    return some(machine, source, True)


@model(all)
def has_all(machine: Machine, source: Any, /) -> bool:
    return not some(machine, source, False)


@model(next)
def _next(machine: Machine, source: Any, default: Any = ABSENT, /) -> Any:
    if lists.kind_of(source) != ITERATOR:
        raise Crash("take the next of something that is no iterator")
    items = machine.items(source)
    heads = _first_few(machine, items, 1)
    if isinstance(items, Column):
        name_the_last_passed(items, next(iter(items.heads(1)), None))
    if not heads and default is ABSENT:
        raise Crash("take the next of nothing")
    return heads[0] if heads else default


@method("index", LIST, TUPLE, RANGE)
def _index(machine: Machine, source: Any, wanted: Any, /) -> Num:
    items = machine.items(source)
    if isinstance(items, tuple):
        for k, item in enumerate(items):
            if are_equal(item, wanted):
                return whole(k)
    else:
        column = machine.column(source)
        if found := column.first(lambda place: are_equal(column.item(place), wanted)):
            return whole(column.position(found))
    raise Crash("look for something that is not in a list")


@method("count", LIST, TUPLE)
def _count(machine: Machine, source: Any, wanted: Any, /) -> Num:
    column = machine.column(source)
    return column.total(lambda place: are_equal(column.item(place), wanted))


@method("append", LIST)
def _append(machine: Machine, target: Box, value: Any, /) -> None:
    lists.append(machine, target, value)


@method("extend", LIST)
def _extend(machine: Machine, target: Box, source: Any, /) -> None:
    more = machine.sequence(source)
    machine.replace(target, columns.joined(machine.items(target), more))


@method("__getitem__", LIST, TUPLE)
def _getitem(machine: Machine, source: Any, index: Any, /) -> Any:
    return lists.read(machine, source, index)


@model(operator.itemgetter)
def _itemgetter(machine: Machine, index: Any, /) -> Any:
    return Builtin(Getter(integer(index)))


class Getter:
    def __init__(self, index: Any) -> None:
        self.index = index

    def __call__(self, machine: Machine, source: Any, /) -> Any:
        return lists.read(machine, source, whole(self.index))


@model(abs)
def absolute(machine: Machine, value: Any, /) -> Any:
    def size(x: Any) -> Num:
        opposite = negated(x)
        return opposite if x.value < 0 else number(x)

    return machine.each(size, value)


@model(float)
def _float(machine: Machine, value: Any, /) -> Num:
    return Num(number(value).value, float)


@model(int)
def _int(machine: Machine, value: Any, /) -> Num:
    if number(value).kind is not int:
        raise Unsupported("rounding")
    return whole(number(value).value)


@model(bool)
def _bool(machine: Machine, value: Any, /) -> bool:
    return machine.truth(value)


@model(real)
def _real(machine: Machine, value: Any, /) -> Num:
    if not isinstance(value, Num):
        raise Unsupported("something else in the place of a number")
    machine.meet(fractions=True)
    return Num(value.value)


@model(Fraction)
def _fraction(machine: Machine, top: Any, bottom: Any = None, /) -> Num:
    """Of ints alone: a Fraction of a float shows the float's rounding."""
    divisor = whole(1 if bottom is None else integer(bottom))
    if number(top).is_fixed or bottom is not None and bottom.is_fixed:
        raise Unsupported("a Fraction of numpy's integers")
    machine.meet(fractions=True)
    return Num(arithmetic(ast.Div, whole(integer(top)), divisor).value)


@model(math.sqrt)
def root(machine: Machine, value: Any, /) -> Num:
    radicand = number(value).value
    if not isinstance(radicand, Real) or radicand < 0:
        raise Unsupported("a root of a bid")
    return Num(exact.sqrt(radicand))


@model(exact.sqrt)
def _exact_root(machine: Machine, value: Any, /) -> Num:
    return _real(machine, root(machine, value))


@method("value", Linear)
def _value(machine: Machine, valuation: Linear, share: Any, /) -> Num:
    return Num(valuation.value(_real(machine, share).value))


@method("demand", Linear)
def _demand(
    machine: Machine, valuation: Linear, /, price: Any, most: Any = ABSENT, budget: Any = None
) -> Num:
    cost = _real(machine, price).value
    if budget is not None and cost == 0 and number(budget).value < 0:
        raise Crash("divide by zero")
    offered = 1 if most is ABSENT else _real(machine, most).value
    limit = None if budget is None else _real(machine, budget).value
    return Num(valuation.demand(cost, offered, limit))
