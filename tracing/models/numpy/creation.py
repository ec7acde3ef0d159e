"""Making arrays, changing their dtype, and turning them back into Python's values."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from bidproof.exact.escapes import escape

from ... import language
from ...values.arithmetic import Deferred
from ...values.base import class_models, is_instance, lifted, not_modelled
from .arrays import FUNCTIONS, Array, Element, as_array, as_index, each, function, unwrapped
from .dtypes import OBJECT, as_python, dtype_of


def _number_of_type(kind: type) -> Callable[..., Any]:
    return lambda value=0: unwrapped(as_array(value, kind))


class_models("numpy", "ndarray generic number integer signedinteger floating inexact")
class_models(
    "numpy", "bool int8 int16 int32 int64 uint8 uint16 uint32 uint64 float64", _number_of_type
)
function("asarray asanyarray")(lambda a, dtype=None: as_array(a, dtype))
function("isscalar")(lambda item: is_instance(item, (int, float, str, np.generic)))


@function("array")
def array(object: Any, dtype: Any = None, *, copy: Any = True, ndmin: int = 0) -> Array:
    made = as_array(object, dtype)
    made = made.__copy__() if copy else made
    return (
        Array(made.cells[(None,) * (ndmin - made.ndim)], made.dtype) if ndmin > made.ndim else made
    )


@function("fromiter")
def fromiter(iter: Any, dtype: Any, count: int = -1) -> Array:
    items = list(iter)
    if count not in (-1, len(items)):
        not_modelled("`fromiter` with a count that is not the length")
    return as_array(items, dtype)


@function("", methods="astype")
def astype(given: Any, dtype: Any, *, copy: bool = True) -> Any:
    if isinstance(given, Element):
        return unwrapped(as_array(given).converted(dtype_of(dtype)))
    return array(given, dtype, copy=copy)


@function("", methods="tolist")
def tolist(given: Any) -> Any:
    array = as_array(given)
    return each(lambda value: as_python(value, array.dtype), array.cells).tolist()


@function("", methods="item")
def item(given: Any, *index: Any) -> Any:
    array = as_array(given)
    return as_python(array.cells.item(*as_index(index)), array.dtype)


@function("full")
def full(shape: Any, fill_value: Any, dtype: Any = None) -> Array:
    filling = as_array(fill_value, dtype)
    cells = np.empty(as_index(shape), object)
    cells[...] = filling.cells
    return Array(cells, filling.dtype)


def _unwritten() -> Any:
    escape("a cell of `numpy.empty` is read before it is written", "use numpy.zeros")


@function("empty")
def empty(shape: Any, dtype: Any = float) -> Array:
    kind = dtype_of(dtype)
    if kind.kind in "bU":
        not_modelled(f"`empty` of {kind}")
    return Array(np.full(as_index(shape), None if kind == OBJECT else Deferred(_unwritten)), kind)


function("zeros")(lambda shape, dtype=float: lifted(np.zeros(as_index(shape), dtype_of(dtype))))
function("ones")(lambda shape, dtype=float: lifted(np.ones(as_index(shape), dtype_of(dtype))))


def _like(name: str) -> Callable[..., Array]:
    def make(a: Any, *args: Any, dtype: Any = None, shape: Any = None, **fill: Any) -> Array:
        filling = [*args[: name == "full"], *fill.values()]
        [dtype] = args[name == "full" :] or [dtype]
        if dtype is None:
            dtype = as_array(a).dtype
        shape = FUNCTIONS["shape"](a) if shape is None else shape
        made: Array = FUNCTIONS[name](shape, *filling, dtype)
        return made

    return make


for _name in ("empty", "full", "ones", "zeros"):
    function(f"{_name}_like")(_like(_name))


@function("apply_along_axis")
def apply_along_axis(func1d: Any, axis: Any, arr: Any) -> Array:
    rows = as_array(arr)
    if rows.ndim != 2 or not rows.size:
        not_modelled("`apply_along_axis` on anything but a table")
    results = [func1d(lane) for lane in FUNCTIONS["moveaxis"](rows, axis, -1)]
    found = as_array(results, as_array(results[0]).dtype)
    return FUNCTIONS["moveaxis"](found, -1, axis) if found.ndim == 2 else found


@function("vectorize")
def vectorize(pyfunc: Any, otypes: Any = None) -> Callable[..., Array]:
    """Without `otypes` the first result sets the dtype, which can truncate the others."""

    def call(*args: Any) -> Array:
        arrays = [as_array(arg) for arg in args]
        if otypes is None and not all(array.size for array in arrays):
            raise ValueError("cannot call `vectorize` on size 0 inputs unless `otypes` is set")
        firsts = (array.ravel()[0] for array in arrays)
        dtype = as_array(pyfunc(*firsts)).dtype if otypes is None else dtype_of(otypes[0])
        results = each(pyfunc, *(array.converted(OBJECT).cells for array in arrays))
        return Array(results, OBJECT).converted(dtype)

    return functools.partial(call)


language.WRAPPERS[np.vectorize] = lambda wrapper, copy: vectorize(
    copy(wrapper.pyfunc), wrapper.otypes
)


@function("ndenumerate")
def ndenumerate(arr: Any) -> Iterator[tuple[Any, Any]]:
    cells = as_array(arr)
    return ((index, cells[index]) for index in np.ndindex(cells.shape))
