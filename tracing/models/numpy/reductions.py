"""Maxima, means and the like."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ...values.arithmetic import Value
from ...values.base import not_modelled
from .arrays import FUNCTIONS, Array, as_array, as_index, function
from .dtypes import FLOAT64, INT64, OBJECT, dtype_of
from .lanes import along, is_nan


def _reducing(ufunc: str) -> Callable[..., Any]:
    def reduce(a: Any, axis: Any = None, **options: Any) -> Any:
        return FUNCTIONS[ufunc].reduce(a, axis, **options)  # type: ignore[attr-defined]

    return reduce


function("max amax", methods="max")(_reducing("maximum"))
function("min amin", methods="min")(_reducing("minimum"))
function("nanmax")(_reducing("fmax"))
function("nanmin")(_reducing("fmin"))


def _position(beats: Callable[[Any, Any], Any], skips_nan: bool = False) -> Callable[..., Any]:
    def first_best(values: list[Value]) -> int:
        if not skips_nan and any(map(is_nan, values)):
            return list(map(is_nan, values)).index(True)
        if skips_nan and any(type(value) is float and math.isinf(value) for value in values):
            not_modelled("`nanargmax` or `nanargmin` of an infinity")
        candidates = [k for k, value in enumerate(values) if not is_nan(value)]
        if not candidates:
            raise ValueError("attempt to get the position of an extreme among no numbers")
        best = candidates[0]
        for k in candidates[1:]:
            best = k if beats(values[k], values[best]) else best
        return best

    def position(a: Any, axis: Any = None, *, keepdims: bool = False) -> Any:
        array = as_array(a)
        np.argmax(array.sample(), as_index(axis))
        return along(array, axis, first_best, INT64, keepdims)

    return position


function("argmax", methods="argmax")(_position(operator.gt))
function("argmin", methods="argmin")(_position(operator.lt))
function("nanargmax")(_position(operator.gt, skips_nan=True))
function("nanargmin")(_position(operator.lt, skips_nan=True))


def _in_floats(given: Any) -> Any:
    array = as_array(given)
    return array if array.dtype == OBJECT else array.converted(FLOAT64)


def _count(array: Array, axis: Any) -> Any:
    total = np.ones(array.shape, int).sum(as_index(axis))
    return int(np.ravel(total)[0]) if np.size(total) else 0


@function("mean", methods="mean")
def mean(a: Any, axis: Any = None, dtype: Any = None, *, keepdims: bool = False) -> Any:
    if dtype is not None and dtype_of(dtype) != FLOAT64:
        not_modelled("a mean in another dtype than float")
    array = _in_floats(a)
    return FUNCTIONS["divide"](array.sum(axis, keepdims=keepdims), _count(array, axis))


@function("average")
def average(a: Any, axis: Any = None, weights: Any = None) -> Any:
    if weights is None:
        return mean(a, axis)
    array, sizes = _in_floats(a), _in_floats(weights)
    if array.shape != sizes.shape:
        not_modelled("`average` with weights of another shape")
    if FUNCTIONS["any"](sizes.sum(axis) == 0):
        raise ZeroDivisionError("Weights sum to zero, can't be normalized")
    return (array * sizes).sum(axis) / sizes.sum(axis)


@function("var", methods="var")
def var(a: Any, axis: Any = None, *, ddof: int = 0) -> Any:
    array = _in_floats(a)
    gaps = array - mean(array, axis, keepdims=True)
    return FUNCTIONS["divide"]((gaps * gaps).sum(axis), max(_count(array, axis) - ddof, 0))


function("std", methods="std")(lambda *args, **options: FUNCTIONS["sqrt"](var(*args, **options)))
function("ptp")(lambda a, axis=None: FUNCTIONS["max"](a, axis) - FUNCTIONS["min"](a, axis))


@function("nansum")
def nansum(a: Any, axis: Any = None) -> Any:
    array = as_array(a)
    if array.dtype == OBJECT:
        not_modelled("`nansum` of objects")
    return array.mapped(lambda value: 0 if is_nan(value) else value, array.dtype).sum(axis)


@function("quantile")
def quantile(a: Any, q: Any, axis: Any = None) -> Any:
    array, level = _in_floats(a), as_array(q, float)
    if level.ndim or array.dtype == OBJECT or not array.size:
        not_modelled("a quantile of objects or of nothing, or several at once,")
    if as_array(q).dtype != FLOAT64 and as_array(a).dtype != FLOAT64:
        not_modelled("a quantile of integers at a level that is an int")
    [fraction] = level.values()
    if not 0 <= fraction <= 1:
        raise ValueError("Quantiles must be in the range [0, 1]")

    def interpolated(values: list[Value]) -> Value:
        if any(type(value) is float for value in values):
            not_modelled("a quantile of an infinity or NaN")
        values, position = sorted(values), fraction * (len(values) - 1)
        low, high = values[math.floor(position)], values[math.ceil(position)]
        return low + (high - low) * (position - math.floor(position))

    return along(array, axis, interpolated, FLOAT64)


function("percentile")(lambda a, q, axis=None: quantile(a, _in_floats(q) / 100, axis))
function("median")(lambda a, axis=None: quantile(a, 0.5, axis))
function("allclose")(lambda *args, **options: bool(FUNCTIONS["isclose"](*args, **options).all()))


@function("array_equal")
def array_equal(a1: Any, a2: Any) -> bool:
    first, second = as_array(a1), as_array(a2)
    return first.shape == second.shape and bool(FUNCTIONS["all"](first == second))


@function("bincount")
def bincount(x: Any, weights: Any = None, minlength: Any = 0) -> Any:
    bins = as_array(x)._plain()
    counts = as_array(np.bincount(bins, minlength=as_index(minlength)).tolist(), INT64)
    if weights is None:
        return counts
    np.bincount(bins, as_array(weights).sample())
    totals = counts.mapped(lambda count: 0, FLOAT64)
    FUNCTIONS["add"].at(totals, bins.tolist(), as_array(weights, float))  # type: ignore[attr-defined]
    return totals
