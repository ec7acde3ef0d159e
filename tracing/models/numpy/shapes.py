"""Functions that only move, add or multiply cells. The real one is run on the cells themselves."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from bidproof.exact.escapes import escape

from ... import language
from ...run import current
from ...values.base import Model, lifted, not_modelled
from .arrays import (
    FUNCTIONS,
    METHODS,
    OTHER_LAYOUT,
    Array,
    as_array,
    as_index,
    element,
    function,
    truths,
    unwrapped,
)
from .dtypes import FLOAT64, INT64, OBJECT, dtype_of, settled_in


def on_cells(
    original: Callable[..., Any],
    data: tuple[int | str, ...] = (0,),
    in_a_list: bool = False,
    computes: bool = False,
) -> Callable[..., Any]:
    """`data` has the positions and names of the arguments that are arrays, or lists of them."""

    def call(*args: Any, **options: Any) -> Any:
        given: dict[Any, Any] = {**dict(enumerate(args)), **options}
        if given.get("out") is not None:
            not_modelled(f"`out=` in `{original.__name__}`")
        arrays = {
            key: [as_array(part) for part in (value if in_a_list else [value])]
            for key, value in given.items()
            if key in data
        }
        _require_known_views(original.__name__, arrays, given)
        others = {key: as_index(value) for key, value in given.items() if key not in data}

        def run(content: Callable[[Array], Any], **changes: Any) -> Any:
            named = {**others, **changes}
            for key, parts in arrays.items():
                named[key] = list(map(content, parts)) if in_a_list else content(parts[0])
            positional = [named.pop(k) for k in range(len(args))]
            return original(*positional, **named)

        sample = run(Array.sample)
        is_narrow = any(
            x.dtype.kind in "iu" and x.dtype != INT64 for p in arrays.values() for x in p
        )
        if is_narrow and any(x.ndim == 0 for parts in arrays.values() for x in parts):
            # Some functions let a Python number take the array's dtype, and some do not.
            not_modelled(f"`{original.__name__}` of a number and an array of narrow integers")
        first = sample[0] if isinstance(sample, list | tuple) else sample
        holds_objects = any(part.dtype == OBJECT for parts in arrays.values() for part in parts)
        dtype = OBJECT if holds_objects else dtype_of(np.asarray(first).dtype)
        if "dtype" in others:
            dtype = dtype_of(np.asarray(first).dtype)
        others.pop("dtype", None)
        try:
            found = run(lambda array: array.converted(dtype).cells)
        except (ValueError, TypeError):
            not_modelled(f"this use of `{original.__name__}`")

        def result(cells: Any) -> Any:
            if not isinstance(cells, np.ndarray):
                cells = cells.item() if isinstance(cells, np.generic) else cells
                return element(settled_in(cells, dtype) if computes else cells, dtype)
            if cells.dtype != OBJECT:
                not_modelled(f"this use of `{original.__name__}`")
            array = Array(cells, dtype)
            if not computes:
                return array
            array = array.mapped(lambda value: settled_in(value, dtype), dtype)
            return array if isinstance(first, np.ndarray) else unwrapped(array)

        return (
            type(found)(map(result, found)) if isinstance(sample, list | tuple) else result(found)
        )

    return call


def _require_known_views(name: str, arrays: dict[Any, list[Array]], given: dict[Any, Any]) -> None:
    """Whether some functions copy or share cells depends on more than the models follow."""
    is_table = any(part.ndim > 1 for parts in arrays.values() for part in parts)
    if name in ("ravel", "reshape") and is_table and OTHER_LAYOUT in current().caches:
        escape(f"`{name}` after a transpose may or may not copy", "call flatten() first")
    if name == "einsum" and len(arrays) < 2 or {"order", "n"} & given.keys():
        not_modelled(f"this use of `{name}`")


def _list(names: str, *data: int | str, **how: bool) -> None:
    for name in names.split():
        function(name)(on_cells(language.original_of(f"numpy.{name}"), data, **how))


_list(
    "array_split atleast_1d atleast_2d broadcast_to copy delete diag diagonal expand_dims flip "
    "fliplr flipud moveaxis ravel repeat reshape resize roll split squeeze swapaxes take "
    "take_along_axis tile transpose tril triu",
    0,
)
_list("append", 0, 1, "values")
_list("insert", 0, 2, "values")
_list("compress extract", 1)
_list("choose", 1, in_a_list=True)
_list("block column_stack concatenate hstack stack vstack", 0, in_a_list=True)
_list("cumprod cumsum cumulative_prod cumulative_sum prod sum trace", 0, "initial", computes=True)
_list("diff", 0, "prepend", "append", computes=True)
_list("ediff1d", 0, "to_begin", "to_end", computes=True)
_list("convolve dot inner kron matmul outer polyval tensordot vdot", 0, 1, computes=True)
_list("einsum", 1, 2, 3, computes=True)


@function("pad")
def pad(array: Any, pad_width: Any, mode: str = "constant", constant_values: Any = 0) -> Array:
    if mode != "constant":
        not_modelled("this mode of `pad`")
    source = as_array(array)
    filling = as_array(constant_values, source.dtype).cells
    return Array(np.pad(source.cells, as_index(pad_width), constant_values=filling), source.dtype)


class _Joiner(Model):
    """`numpy.r_` or `numpy.c_`, for arrays and numbers."""

    _real = type(np.r_)

    def __init__(self, join: str) -> None:
        self._join = join

    def __getitem__(self, parts: Any) -> Any:
        parts = parts if isinstance(parts, tuple) else (parts,)
        if any(isinstance(part, str | slice) for part in parts):
            not_modelled("a slice or a directive in `r_` or `c_`")
        arrays = [FUNCTIONS["atleast_1d"](part) for part in parts]
        if not {array.dtype for array in arrays} <= {INT64, FLOAT64}:
            not_modelled("`r_` or `c_` of other dtypes than int64 and float64")
        return FUNCTIONS[self._join](arrays)


function("r_")(_Joiner("concatenate"))
function("c_")(_Joiner("column_stack"))


def _list_methods(names: str) -> None:
    METHODS.update({name: on_cells(getattr(np.ndarray, name)) for name in names.split()})


_list_methods("copy diagonal flatten ravel repeat reshape squeeze swapaxes take transpose")
for _name in ("cumprod", "cumsum", "dot", "prod", "sum", "trace"):
    METHODS[_name] = on_cells(
        getattr(np, _name), (0, 1) if _name == "dot" else (0, "initial"), computes=True
    )


def _of_truths(original: Callable[..., Any]) -> Callable[..., Any]:
    return lambda a, *args, **options: lifted(
        original(truths(a), *as_index(args), **{k: as_index(v) for k, v in options.items()})
    )


for _name in ("all", "any", "nonzero"):
    function(_name, methods=_name)(_of_truths(getattr(np, _name)))
for _name in ("argwhere", "count_nonzero", "flatnonzero"):
    function(_name)(_of_truths(getattr(np, _name)))
for _name in ("ndim", "shape", "size"):
    function(_name)(lambda a, name=_name: getattr(np, name)(_shaped_like(a)))


def _shaped_like(given: Any) -> Any:
    return as_array(given, None if isinstance(given, Array) else object).cells


@function("", methods="fill")
def fill(array: Array, value: Any) -> None:
    array[...] = value


@function("put", methods="put")
def put(array: Array, indices: Any, values: Any) -> None:
    np.put(array.cells, as_index(indices), as_array(values, array.dtype).cells)


@function("put_along_axis")
def put_along_axis(arr: Array, indices: Any, values: Any, axis: Any) -> None:
    np.put_along_axis(arr.cells, as_index(indices), as_array(values, arr.dtype).cells, axis)


@function("fill_diagonal")
def fill_diagonal(array: Array, values: Any) -> None:
    np.fill_diagonal(array.cells, as_array(values, array.dtype).cells)


@function("copyto")
def copyto(dst: Array, src: Any, *, where: Any = True) -> None:
    source = as_array(src)
    np.copyto(dst.sample(), source.sample(), where=truths(where))
    np.copyto(dst.cells, as_array(src, dst.dtype).cells, where=truths(where))


@function("putmask")
def putmask(array: Array, mask: Any, values: Any) -> None:
    np.putmask(array.sample(), truths(mask), as_array(values).sample())
    np.putmask(array.cells, truths(mask), as_array(values, array.dtype).cells)
