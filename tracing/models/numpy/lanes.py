"""Applies a function of a list to each row, column or other lane of an array."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from ...values.arithmetic import Value
from ...values.rounding import measure_ties
from .arrays import Array, as_index, cells_of, unwrapped
from .dtypes import DType


def is_nan(value: Value) -> bool:
    return type(value) is float and math.isnan(value)


def _lanes(array: Array, axes: tuple[int, ...]) -> tuple[list[list[Value]], tuple[int, ...]]:
    """The lanes, and the shape of what is left without these axes."""
    kept = array.ndim - len(axes)
    cells = np.moveaxis(array.cells, axes, range(kept, array.ndim))
    rest = cells.shape[:kept]
    lanes = cells.reshape(math.prod(rest), math.prod(cells.shape[kept:])).tolist()
    for lane in lanes:
        measure_ties(lane)
    return lanes, rest


def along(
    array: Array,
    axis: Any,
    reduce: Callable[[list[Value]], Value],
    dtype: DType,
    keepdims: bool = False,
) -> Any:
    """One value for each lane. With no axis, the whole array is one lane."""
    every = range(array.ndim)
    axes = normalize_axis_tuple(every if axis is None else as_index(axis), array.ndim)
    lanes, shape = _lanes(array, tuple(axes))
    if keepdims:
        shape = tuple(1 if k in axes else size for k, size in enumerate(array.shape))
    return unwrapped(Array(cells_of(list(map(reduce, lanes)), shape), dtype))


def across(
    array: Array, axis: Any, change: Callable[[list[Value]], list[Value]], dtype: DType
) -> Array:
    """A new lane for each lane. With no axis, the array is flattened first."""
    if axis is None:
        array, axis = Array(array.cells.flatten(), array.dtype), 0
    [axis] = normalize_axis_tuple(as_index(axis), array.ndim)
    lanes, shape = _lanes(array, (axis,))
    values = [value for lane in lanes for value in change(lane)]
    return Array(np.moveaxis(cells_of(values, (*shape, array.shape[axis])), -1, axis).copy(), dtype)
