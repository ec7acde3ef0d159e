"""Sorting and searching. Where numpy promises no order, a proof covers every one."""

from __future__ import annotations

import bisect
import functools
import itertools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from ...places import place_of_frame
from ...run import Unspecified, current
from ...values.arithmetic import Deferred, Value
from ...values.base import not_modelled
from .arrays import FUNCTIONS, Array, as_array, as_index, cells_of, function, unwrapped
from .dtypes import BOOL, INT64
from .lanes import across, is_nan


def _key(value: Value) -> tuple[Any, ...]:
    """NaN comes last, and ties with itself."""
    return (True,) if is_nan(value) else (False, value)


def _stable_order(values: list[Value]) -> list[int]:
    numbers = [k for k, value in enumerate(values) if not is_nan(value)]
    return sorted(numbers, key=values.__getitem__) + [k for k, x in enumerate(values) if is_nan(x)]


def _take_any(options: list[Any], where: str | None = None) -> Any:
    return options.pop(current().pick(len(options), Unspecified.PROCESSOR, where))


def _any_order(values: list[Value]) -> list[int]:
    ties = itertools.groupby(_stable_order(values), lambda k: _key(values[k]))
    groups = [list(group) for _, group in ties]
    return [_take_any(group) for group in groups for _ in range(len(group))]


@function("argsort", methods="argsort")
def argsort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Array:
    array = as_array(a)
    np.argsort(array.sample(), as_index(axis), kind, stable=stable)
    is_stable = stable or kind in ("stable", "mergesort")
    return across(array, axis, _stable_order if is_stable else _any_order, INT64)


@function("sort")
def sort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Array:
    array = as_array(a)
    np.sort(array.sample(), as_index(axis), kind, stable=stable)
    is_stable = stable or kind in ("stable", "mergesort")
    # Equal numbers cannot be told apart, but equal objects can.
    order = _stable_order if is_stable or array.dtype.kind != "O" else _any_order
    return across(array, axis, lambda values: [values[k] for k in order(values)], array.dtype)


@function("lexsort")
def lexsort(keys: Any) -> Array:
    columns = [as_array(key) for key in keys]
    if np.lexsort([column.sample() for column in columns]).ndim != 1:
        not_modelled("`lexsort` in more than one dimension")
    rows = list(zip(*(map(_key, column.values()) for column in reversed(columns)), strict=True))
    return as_array(sorted(range(len(rows)), key=rows.__getitem__), INT64)


def _partitioned(values: list[Value], kth: Any, gives_indices: bool) -> list[Value]:
    """Between the places that are asked for, a cell is chosen only when code reads it."""
    order = (_any_order if gives_indices else _stable_order)(values)
    ranked = order if gives_indices else [values[k] for k in order]
    fixed = {int(k) % len(values) for k in np.ravel(kth)}
    cuts = sorted({0, len(values), *fixed, *(k + 1 for k in fixed)})
    result: list[Value] = []
    made_at = place_of_frame(sys._getframe())  # A cell may be read after the function has returned.
    for start, end in itertools.pairwise(cuts):
        part = ranked[start:end]
        can_wait = len(part) > 1 and not any(type(x) is float or type(x) is str for x in part)
        take = functools.partial(_take_any, part, made_at)
        result += [Deferred(take) if can_wait else take() for _ in range(end - start)]
    return result


def _partition(gives_indices: bool) -> Callable[..., Array]:
    def partition(a: Any, kth: Any, axis: Any = -1) -> Array:
        array, places = as_array(a), as_index(kth)
        np.partition(array.sample(), places, as_index(axis))
        if array.dtype.kind in "Ob":
            not_modelled("a partition of objects or booleans")
        dtype = INT64 if gives_indices else array.dtype
        return across(array, axis, lambda xs: _partitioned(xs, places, gives_indices), dtype)

    return partition


def _in_place(name: str) -> Callable[..., None]:
    def method(array: Array, *args: Any, **options: Any) -> None:
        array.cells[...] = FUNCTIONS[name](array, *args, **options).cells

    return method


function("partition")(_partition(gives_indices=False))
function("argpartition", methods="argpartition")(_partition(gives_indices=True))
function("", methods="sort")(_in_place("sort"))
function("", methods="partition")(_in_place("partition"))


@function("searchsorted", methods="searchsorted")
def searchsorted(a: Any, v: Any, side: str = "left") -> Any:
    array, wanted = as_array(a), as_array(v, None if isinstance(v, Array) else object)
    np.searchsorted(array.sample(), 1, side)  # type: ignore[call-overload]
    keys = list(map(_key, array.values()))
    if any(later < earlier for earlier, later in itertools.pairwise(keys)):
        not_modelled("`searchsorted` in an array that is not sorted")
    search = bisect.bisect_left if side == "left" else bisect.bisect_right
    wanted = wanted if isinstance(v, Array) or array.dtype.kind in "OU" else as_array(v, float)
    return unwrapped(wanted.mapped(lambda value: search(keys, _key(value)), INT64))


@function("digitize")
def digitize(x: Any, bins: Any, right: bool = False) -> Any:
    return searchsorted(bins, x, "left" if right else "right")


@function("unique")
def unique(
    ar: Any, return_index: bool = False, return_inverse: bool = False, return_counts: bool = False
) -> Any:
    array = as_array(ar)
    values = array.values()
    ties = itertools.groupby(_stable_order(values), lambda k: _key(values[k]))
    groups = [list(group) for _, group in ties]
    distinct = Array(cells_of([values[group[0]] for group in groups], (len(groups),)), array.dtype)
    rank = {k: place for place, group in enumerate(groups) for k in group}
    extras = [
        (return_index, as_array([group[0] for group in groups], INT64)),
        (return_inverse, Array(cells_of([rank[k] for k in sorted(rank)], array.shape), INT64)),
        (return_counts, as_array(list(map(len, groups)), INT64)),
    ]
    wanted = [extra for is_wanted, extra in extras if is_wanted]
    return (distinct, *wanted) if wanted else distinct


@function("isin")
def isin(element: Any, test_elements: Any, *, invert: bool = False) -> Array:
    known = as_array(test_elements).values()
    return as_array(element).mapped(lambda x: any(x == y for y in known) != invert, BOOL)


@function("setdiff1d")
def setdiff1d(ar1: Any, ar2: Any) -> Any:
    distinct = unique(ar1)
    return distinct[isin(distinct, ar2, invert=True)]


function("union1d")(lambda a, b: unique(FUNCTIONS["append"](a, b)))
