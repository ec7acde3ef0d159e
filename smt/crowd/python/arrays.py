"""The numpy twins of the library's models. Importing this imports numpy.

An array that may hold ints can be compared, sorted and divided. Any other arithmetic on it could
overflow with enough bidders, and ends the proof.
"""

from __future__ import annotations

import ast
from dataclasses import replace
from typing import Any

import numpy as np

from bidproof.exact import real

from ..endings import Crash, Unsupported
from ..line import Place
from . import library, lists
from .columns import Column, in_range
from .library import ABSENT, method, model
from .machine import Builtin, Machine
from .numbers import Num, integer, is_less, number
from .sorting import ByKey, in_order
from .store import ARRAY, Box


def _dtype(given: Any, default: type | None) -> type | None:
    if given is None:
        return default
    if isinstance(given, Builtin) and any(given.original is x for x in (float, np.float64)):
        return float
    raise Unsupported("a dtype other than float")


def _is_array(value: Any) -> bool:
    return lists.kind_of(value) == ARRAY


@model(np.array)
def _array(machine: Machine, source: Any, /, dtype: Any = None) -> Any:
    kind = _dtype(dtype, source.dtype if _is_array(source) else None)
    column = machine.sequence(source)
    if not isinstance(column, Column):
        raise Unsupported("an array that has no place for each bidder")

    def item(place: Place) -> Any:
        value = column.item(place)
        if kind is None and not (isinstance(value, Num) and value.is_bid):
            raise Unsupported("an array of what may be large ints (give it dtype=float)")
        return lists.in_array(value, kind)

    return machine.box(column.with_items(machine.put_off(item, column)), ARRAY, dtype=kind)


@method("astype", ARRAY)
def _astype(machine: Machine, source: Any, /, dtype: Any) -> Any:
    return _array(machine, source, Builtin(float) if dtype is None else dtype)


@model(np.asarray)
def _asarray(machine: Machine, source: Any, /, dtype: Any = None) -> Any:
    if not _is_array(source):
        return _array(machine, source, dtype)
    if _dtype(dtype, source.dtype) is source.dtype:
        return source
    # It may be a copy or the same array, so neither may change from here on.
    column = machine.column(_array(machine, source, dtype))
    return machine.box(column, ARRAY, dtype=float, reads=machine.reads_of(source))


@model(np.copy)
@method("copy", ARRAY)
def _copy(machine: Machine, source: Any, /) -> Any:
    return _array(machine, source)


@method("tolist", ARRAY)
def _tolist(machine: Machine, source: Box, /) -> Any:
    def item(place: Place) -> Any:
        x = column.item(place)
        return Num(x.value, x.kind, is_bid=x.is_bid) if isinstance(x, Num) else x

    column = machine.column(source)
    return machine.box(column.with_items(item))


@model(np.full)
def _full(machine: Machine, count: Any, value: Any, /, dtype: Any = None) -> Any:
    if _dtype(dtype, number(value).kind) is not float:
        raise Unsupported("an array that may hold ints (give it dtype=float)")
    size = integer(count[0] if isinstance(count, tuple) and len(count) == 1 else count)
    if size < 0:
        raise Crash("make an array of negative size")
    items = lists.repeated(machine, (Num(number(value).value, float),), size)
    return machine.box(items, ARRAY, dtype=float)


@model(np.zeros)
def _zeros(machine: Machine, count: Any, /, dtype: Any = None) -> Any:
    return _full(machine, count, Num(real(0), float), dtype)


@model(np.ones)
def _ones(machine: Machine, count: Any, /, dtype: Any = None) -> Any:
    return _full(machine, count, Num(real(1), float), dtype)


@model(np.zeros_like)
def _zeros_like(machine: Machine, source: Any, /, dtype: Any = None) -> Any:
    zero = Num(real(0), _asarray(machine, source).dtype)
    return _full(machine, lists.length(machine, source), zero, dtype)


@model(np.arange)
def _arange(machine: Machine, count: Any, /) -> Any:
    column = machine.column(lists.range_of(machine, count))
    indices = column.with_items(lambda place: Num(column.item(place).value, int, is_fixed=True))
    return machine.box(indices, ARRAY, dtype=int)


@model(np.sum)
@method("sum", ARRAY)
def _sum(machine: Machine, source: Any, /) -> Num:
    array = _asarray(machine, source)
    found = library.total(machine, array)
    kind = found.kind if array.dtype else None  # An array made of an empty list holds floats.
    return Num(found.value, float) if array.dtype is float else replace(found, kind=kind)


@model(np.count_nonzero)
def _count_nonzero(machine: Machine, source: Any, /) -> Num:
    column = machine.column(_asarray(machine, source))
    return Num(column.total(lambda p: machine.truth(column.item(p))).value, int, is_fixed=True)


@model(np.mean)
@method("mean", ARRAY)
def _mean(machine: Machine, source: Any, /) -> Any:
    floats = _array(machine, source, Builtin(float))
    return lists.binary(machine, ast.Div, _sum(machine, floats), lists.length(machine, floats))


@model(np.cumsum)
@method("cumsum", ARRAY)
def _cumsum(machine: Machine, source: Any, /) -> Any:
    array = _asarray(machine, source)
    if array.dtype is bool:
        raise Unsupported("running totals of anything but numbers")
    totals = library.running_totals(machine, machine.column(array))
    return machine.box(totals, ARRAY, dtype=array.dtype)


def _extreme(machine: Machine, source: Any, is_max: bool, initial: Any) -> Any:
    array = _asarray(machine, source)
    if initial is ABSENT:
        return library.extreme(machine, is_max, array)
    if array.dtype is not float and number(initial).constant not in (0, 1):
        raise Unsupported("this `initial`, on an array that may hold ints,")
    start = lists.in_array(initial, array.dtype)
    best = library.extreme(machine, is_max, array, default=start)
    return library.extreme(machine, is_max, best, start)


@model(np.max, np.amax)
@method("max", ARRAY)
def _max(machine: Machine, source: Any, /, *, initial: Any = ABSENT) -> Any:
    return _extreme(machine, source, True, initial)


@model(np.min, np.amin)
@method("min", ARRAY)
def _min(machine: Machine, source: Any, /, *, initial: Any = ABSENT) -> Any:
    return _extreme(machine, source, False, initial)


def _position_of_best(machine: Machine, source: Any, is_max: bool) -> Num:
    column = machine.column(_asarray(machine, source))
    best = library.best_of(machine, column, is_max)
    if best is None:
        raise Crash("take the min or max of nothing")
    return Num(column.position(best), int, is_fixed=True)


@model(np.argmax)
@method("argmax", ARRAY)
def _argmax(machine: Machine, source: Any, /) -> Num:
    return _position_of_best(machine, source, True)


@model(np.argmin)
@method("argmin", ARRAY)
def _argmin(machine: Machine, source: Any, /) -> Num:
    return _position_of_best(machine, source, False)


@model(np.sort)
def _sort(machine: Machine, source: Any, /) -> Any:
    array = _asarray(machine, source)
    column = machine.column(array)
    return machine.box(in_order(ByKey(column, column.item, False)), ARRAY, dtype=array.dtype)


@model(np.argsort)
@method("argsort", ARRAY)
def _argsort(machine: Machine, source: Any, /, *, kind: Any = None) -> Any:
    if kind not in (None, "stable", "mergesort"):
        raise Unsupported("this kind of sort")
    column = machine.column(_asarray(machine, source))
    positions = column.with_items(lambda p: Num(column.position(p), int, is_fixed=True))
    order = ByKey(positions, column.item, is_falling=False, is_stable=kind is not None)
    return machine.box(in_order(order), ARRAY, dtype=int)


@model(np.flatnonzero)
def _flatnonzero(machine: Machine, source: Any, /) -> Any:
    column = machine.column(_asarray(machine, source))
    positions = column.with_items(lambda p: Num(column.position(p), int, is_fixed=True))
    return machine.box(positions.where(lambda p: machine.truth(column.item(p))), ARRAY, dtype=int)


@model(np.delete)
def _delete(machine: Machine, source: Any, index: Any, /) -> Any:
    array = _asarray(machine, source)
    column = machine.column(array)
    position = in_range(machine.crowd, integer(index), column.length())
    return machine.box(column.without([column.member_at(position)]), ARRAY, dtype=array.dtype)


@model(np.any)
@method("any", ARRAY)
def _any(machine: Machine, source: Any, /) -> bool:
    return library.has_any(machine, _asarray(machine, source))


@model(np.all)
@method("all", ARRAY)
def _all(machine: Machine, source: Any, /) -> bool:
    return library.has_all(machine, _asarray(machine, source))


def _pairwise(machine: Machine, first: Any, second: Any, is_max: bool) -> Any:
    def choose(a: Any, b: Any) -> Any:
        return b if is_less(machine.cell, a, b) == is_max else a

    operands = [x if lists.kind_of(x) is None else _asarray(machine, x) for x in (first, second)]
    if not any(map(_is_array, operands)):
        machine.meet(numpy=True)
        dtype = lists.common_dtype(first, second)
        lists.check_types(choose, first, second, dtype=dtype)
        return lists.in_array(choose(first, second), dtype)
    return machine.each(choose, *operands)


@model(np.maximum)
def _maximum(machine: Machine, first: Any, second: Any, /) -> Any:
    return _pairwise(machine, first, second, True)


@model(np.minimum)
def _minimum(machine: Machine, first: Any, second: Any, /) -> Any:
    return _pairwise(machine, first, second, False)


@model(np.where)
def _where(machine: Machine, mask: Any, first: Any, second: Any, /) -> Any:
    if not _is_array(mask):
        raise Unsupported("np.where on anything but an array")

    def choose(test: Any, a: Any, b: Any) -> Any:
        return a if machine.truth(test) else b

    dtype = lists.common_dtype(first, second)
    return lists.each(machine, choose, mask, first, second, dtype=dtype)
