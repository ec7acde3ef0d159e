"""The models of an array and of one of numpy's own numbers."""

from __future__ import annotations

import functools
import math
import operator
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from bidproof.exact.number import Boxed, Number

from ... import language
from ...run import current
from ...values.arithmetic import Value, is_concrete
from ...values.base import Model, lifted, not_modelled, plain
from ...values.dicts import Dict
from ...values.rounding import measure_ties
from ...values.scalar import Scalar, as_scalar, hash_of
from .dtypes import (
    BOOL,
    FLOAT64,
    INT64,
    OBJECT,
    UINT64,
    DType,
    as_python,
    cast,
    dtype_of,
    fits,
    lifted_value,
    surely_fits,
)

Cells = np.ndarray[Any, Any]  # Of dtype object.
# The other files of this folder fill these, by numpy's names.
FUNCTIONS: dict[str, Callable[..., Any]] = {}
METHODS: dict[str, Callable[..., Any]] = {}
# Marks a run in which some table does not lie in memory row by row.
OTHER_LAYOUT = "other layout"
_SEQUENCES = (list, tuple, range, deque)


def function(names: str, methods: str = "") -> Callable[[Any], Any]:
    """Lists a model under numpy's names for it, and as these methods of an array."""

    def decorator(model: Any) -> Any:
        listed: Any = (
            model if isinstance(model, Model) else _in_known_forms(model, names or methods)
        )
        for name in names.split():
            FUNCTIONS[name] = language.register(f"numpy.{name}", listed)
        METHODS.update(dict.fromkeys(methods.split(), listed))
        return model

    return decorator


def _in_known_forms(model: Callable[..., Any], names: str) -> Callable[..., Any]:
    """An argument that the model lacks is no error of the caller's."""

    def call(*args: Any, **options: Any) -> Any:
        try:
            return model(*args, **options)
        except TypeError as error:
            if error.__traceback__ is not None and error.__traceback__.tb_next is None:
                not_modelled(f"`{names.split()[0]}` with these arguments")
            raise

    return call


class TracedDType(Model):
    """numpy would not know the model of `float` for `float`, in `dtype == float`."""

    def __init__(self, dtype: DType) -> None:
        self._dtype = dtype

    def _real_type(self) -> type:
        return type(self._dtype)

    def _plain(self) -> DType:
        return self._dtype

    def __eq__(self, other: object) -> bool:
        return bool(self._dtype == plain(other))

    def __hash__(self) -> int:
        return hash(self._dtype)

    def __str__(self) -> str:
        return str(self._dtype)

    def __repr__(self) -> str:
        return repr(self._dtype)

    kind = property(lambda self: self._dtype.kind)
    name = property(lambda self: self._dtype.name)
    itemsize = property(lambda self: self._dtype.itemsize)


class Numeric(Model):
    """What arrays and numpy's numbers share. Their operators are the ufuncs."""

    __slots__ = ()
    dtype: DType

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or not self._has(name):
            raise AttributeError(f"{self._real_type().__name__!r} has no attribute {name!r}")
        if name not in METHODS:
            not_modelled(f"`{self._real_type().__name__}.{name}`")
        return functools.partial(METHODS[name], self)

    def _attribute(self, name: str) -> Any:
        if name == "dtype":
            return TracedDType(self.dtype)
        return getattr(self, name) if name in METHODS else super()._attribute(name)

    shape = property(lambda self: as_array(self).cells.shape)
    ndim = property(lambda self: len(self.shape))
    size = property(lambda self: math.prod(self.shape))
    T = property(lambda self: self.transpose())
    real = property(lambda self: self)


def _operator(name: str, reflected: bool = False) -> Callable[..., Any]:
    def method(self: Numeric, *other: Any) -> Any:
        if name == "multiply" and isinstance(self, Element) and isinstance(other[0], list | tuple):
            return NotImplemented  # It repeats the list.
        if other and type(other[0]) in language.USERS_CLASSES and not isinstance(other[0], tuple):
            not_modelled("an operator between numpy and an object of your own")
        return FUNCTIONS[name](*other, self) if reflected else FUNCTIONS[name](self, *other)

    return method


def _in_place(name: str) -> Callable[..., Any]:
    return lambda self, other: FUNCTIONS[name](self, other, out=self)


class Array(Numeric):
    __slots__ = ("cells", "dtype")
    _real = np.ndarray
    cells: Cells
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, cells: Cells, dtype: DType) -> None:
        self.cells, self.dtype = cells, dtype
        if cells.ndim > 1 and not cells.flags.c_contiguous:
            current().caches[OTHER_LAYOUT] = True

    def values(self) -> list[Value]:
        return list(self.cells.flat)

    def sample(self) -> Any:
        return np.ones(self.cells.shape, self.dtype)

    def mapped(self, change: Callable[[Value], Value], dtype: DType) -> Array:
        return Array(each(change, self.cells), dtype)

    def converted(self, dtype: DType) -> Array:
        """Itself, if it has that dtype already."""
        if dtype == self.dtype:
            return self
        if dtype.kind == "U" and not dtype.itemsize:
            return from_real(self._plain().astype(dtype))
        return self.mapped(lambda value: cast(value, self.dtype, dtype), dtype)

    def _contents(self) -> list[Any]:
        return self.values()

    def _plain(self) -> Any:
        if self.dtype.kind in "iu":
            return each(_index, self.cells).astype(self.dtype)
        real_cells = each(lambda value: plain(as_python(value, self.dtype)), self.cells)
        return real_cells.astype(self.dtype)

    def __len__(self) -> int:
        return len(self.cells)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        found = self.cells[as_index(index)]
        if isinstance(found, np.ndarray):
            return Array(found, self.dtype)
        return element(found, self.dtype)

    def __setitem__(self, index: Any, given: Any) -> None:
        index = as_index(index)
        if self.dtype == OBJECT and not isinstance(given, (Array, *_SEQUENCES)):
            self.cells[index] = given
            return
        source = as_array(given, self.dtype)
        self.sample()[index] = source.sample()
        self.cells[index] = source.cells if source.ndim else source.cells[()]

    def __contains__(self, item: Any) -> bool:
        return bool(FUNCTIONS["any"](self == item))

    def __bool__(self) -> bool:
        bool(self.sample())
        return self.size == 1 and bool(self.values()[0])

    def __index__(self) -> int:
        operator.index(self.sample())
        return _index(self.values()[0])

    def __copy__(self) -> Array:
        return Array(self.cells.copy("K"), self.dtype)

    def __deepcopy__(self, memo: Any) -> Array:
        if self.dtype == OBJECT:
            return Array(self.cells.__deepcopy__(memo), OBJECT)
        return self.__copy__()

    def _written(self, write: Callable[[Any], str]) -> str:
        if self.dtype != OBJECT and all(is_concrete(x) or type(x) is str for x in self.values()):
            return write(self._plain())
        current().on_text()
        return write(self.sample())

    def __format__(self, spec: str) -> str:
        return self._written(lambda array: format(array, spec))

    def __str__(self) -> str:
        return self._written(str)

    def __repr__(self) -> str:
        return self._written(repr)

    flat = property(lambda self: _Flat(self))


class _Flat(Model):
    _real = np.flatiter

    def __init__(self, array: Array) -> None:
        self._array, self._cells = array, array.cells.flat

    def __iter__(self) -> Iterator[Any]:
        return (element(value, self._array.dtype) for value in self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def __getitem__(self, index: Any) -> Any:
        return element(self._cells[operator.index(index)], self._array.dtype)


class Element(Numeric, Boxed):
    """A `numpy.float64`, a `numpy.int64`, a `numpy.bool` or the like."""

    __slots__ = ("value", "dtype")

    def __init__(self, value: Value, dtype: DType) -> None:
        self.value, self.dtype = value, dtype

    def _real_type(self) -> type:
        return self.dtype.type

    def _unboxed(self) -> Value:
        return Number._coerce(self.value)

    def _python(self) -> Any:
        return as_python(self.value, self.dtype)

    def _plain(self) -> Any:
        return as_array(self)._plain()[()]

    def __bool__(self) -> bool:
        measure_ties([self.value, 0])
        return bool(self.value)

    def __index__(self) -> int:
        operator.index(self.dtype.type(1))
        return _index(self.value)

    def __int__(self) -> int:
        return int(self._python())

    def __float__(self) -> float:
        return float(self._python())

    def __round__(self, digits: Any = None) -> Any:
        round(self.dtype.type(1))
        return round(self._python()) if digits is None else FUNCTIONS["round"](self, digits)

    def __hash__(self) -> int:
        return hash_of(self.value)

    def __format__(self, spec: str) -> str:
        return format(self._python(), spec)

    def __str__(self) -> str:
        return str(self._python())

    def __repr__(self) -> str:
        return repr(self._plain()) if is_concrete(self.value) else str(self)

    def __deepcopy__(self, memo: object = None) -> Element:
        return self

    __copy__ = __deepcopy__

    def is_integer(self) -> bool:
        return bool(self._unboxed().is_integer())


for _method, _name in {
    "add": "add",
    "sub": "subtract",
    "mul": "multiply",
    "truediv": "divide",
    "pow": "power",
    "floordiv": "floor_divide",
    "mod": "remainder",
    "matmul": "matmul",
    "divmod": "divmod",
    "and": "bitwise_and",
    "or": "bitwise_or",
    "xor": "bitwise_xor",
}.items():
    setattr(Numeric, f"__{_method}__", _operator(_name))
    setattr(Numeric, f"__r{_method}__", _operator(_name, reflected=True))
    setattr(Array, f"__i{_method}__", _in_place(_name))
for _method, _name in {
    "eq": "equal",
    "ne": "not_equal",
    "lt": "less",
    "le": "less_equal",
    "gt": "greater",
    "ge": "greater_equal",
    "neg": "negative",
    "pos": "positive",
    "abs": "absolute",
    "invert": "invert",
}.items():
    setattr(Numeric, f"__{_method}__", _operator(_name))


def _index(value: Value) -> int:
    return int(value)


def as_index(index: Any) -> Any:
    """An index, an axis or a size, as numpy has to be given it."""
    if isinstance(index, list | tuple):
        return (list if isinstance(index, list) else tuple)(map(as_index, index))
    if isinstance(index, slice):
        return slice(*as_index((index.start, index.stop, index.step)))
    if isinstance(index, Scalar) and not is_concrete(index.value) and index._real_type() is int:
        return operator.index(index)
    return plain(index)


def each(change: Callable[..., Any], *cells: Any) -> Cells:
    """`change` on each cell, with broadcasting. It keeps the order in memory, as a ufunc does."""
    if all(np.ndim(part) == 0 for part in cells):
        return cells_of([change(*(part[()] for part in cells))], ())
    with np.errstate(all="ignore"):
        found: Cells = np.frompyfunc(change, len(cells), 1)(*cells)
    return found


def cells_of(values: list[Any], shape: tuple[int, ...]) -> Cells:
    return np.fromiter(values, object, len(values)).reshape(shape)


def element(value: Value, dtype: DType) -> Any:
    if dtype.kind in "OU":
        return lifted(value)
    return Element(Number._coerce(value) if dtype.kind == "f" else value, dtype)


def unwrapped(array: Array) -> Any:
    """A result with no dimension is a number."""
    return array if array.cells.ndim else element(array.cells[()], array.dtype)


def _flattened(given: Any) -> tuple[list[Any], tuple[int, ...]]:
    if isinstance(given, Array):
        return [element(value, given.dtype) for value in given.values()], given.cells.shape
    if not isinstance(given, _SEQUENCES):
        is_sequence = hasattr(type(given), "__getitem__") and hasattr(type(given), "__len__")
        is_opaque = is_sequence and not isinstance(given, str | Dict)
        if is_opaque or hasattr(type(given), "__array__"):
            not_modelled("an array made from this kind of object")
        return [given], ()
    parts = [_flattened(part) for part in given]
    shapes = {shape for _, shape in parts} or {()}
    if len(shapes) > 1:
        not_modelled("an array whose rows differ in length")
    return [leaf for leaves, _ in parts for leaf in leaves], (len(parts), *shapes.pop())


def _dtype_for(leaf: Any) -> DType:
    if isinstance(leaf, Element):
        return leaf.dtype
    if isinstance(leaf, bool | str):
        return np.array(leaf).dtype
    number = as_scalar(leaf)
    kind = None if number is None else number._real_type()
    if number is None or kind is not int:
        return FLOAT64 if kind is float else OBJECT
    return next((dtype for dtype in (INT64, UINT64) if fits(number.value, dtype)), OBJECT)


def _common_dtype(leaves: list[Any]) -> DType:
    """One float makes an array of floats, so it is enough to ask whether all bids are ints."""
    open_kinds = [x for x in leaves if isinstance(x, Scalar) and x.kind.bids]
    others = {_dtype_for(x) for x in leaves if not (isinstance(x, Scalar) and x.kind.bids)}
    if all(x.kind.type is int and _is_small(x.value) for x in open_kinds) and open_kinds:
        bids = frozenset().union(*(x.kind.bids for x in open_kinds))
        if OBJECT not in others and (FLOAT64 in others or not current().are_ints(bids)):
            open_kinds, others = [], others | {FLOAT64}
    dtypes = others | set(map(_dtype_for, open_kinds))
    if len({dtype.kind == "U" for dtype in dtypes}) > 1 and OBJECT not in dtypes:
        not_modelled("an array of both text and numbers")
    return np.result_type(*dtypes) if dtypes else FLOAT64


def _is_small(value: Value) -> bool:
    return bool(abs(value) < 2**63) if is_concrete(value) else surely_fits(value, INT64)


def _stored(leaf: Any, dtype: DType) -> Any:
    if isinstance(leaf, Element):
        if dtype.kind in "iu" and leaf.dtype != dtype and not fits(leaf.value, dtype):
            not_modelled(f"a number beyond the range of {dtype}")
        return leaf if dtype == OBJECT else cast(leaf.value, leaf.dtype, dtype)
    if dtype == OBJECT:
        return leaf
    if dtype.kind == "U" or isinstance(leaf, str):
        return lifted_value(np.array(plain(leaf), dtype).item())
    number = as_scalar(leaf)
    if number is not None and dtype.kind in "iu" and number._has_type(lambda kind: kind is int):
        if not fits(number.value, dtype):
            raise OverflowError(f"Python integer out of bounds for {dtype}")
        return int(number.value) if is_concrete(number.value) else number.value
    return cast(leaf, OBJECT, dtype)


def as_array(given: Any, dtype: Any = None) -> Array:
    """Like `numpy.asarray`: an array of the right dtype is not copied."""
    wanted = None if dtype is None else dtype_of(dtype)
    if isinstance(given, Element) and wanted in (None, given.dtype):
        return Array(cells_of([given.value], ()), given.dtype)
    if isinstance(given, Array):
        return given if wanted is None else given.converted(wanted)
    leaves, shape = _flattened(given)
    if wanted is not None and wanted.kind == "U":
        return from_real(np.array(plain(given), wanted))
    found = _common_dtype(leaves) if wanted is None else wanted
    return Array(cells_of([_stored(leaf, found) for leaf in leaves], shape), found)


def from_real(array: Any) -> Array:
    dtype = dtype_of(array.dtype)
    cells = np.asarray(array).astype(object)
    if dtype == OBJECT and not all(isinstance(x, int | float | str | None) for x in cells.flat):
        not_modelled("a constant array of objects")
    return Array(each(lifted if dtype == OBJECT else lifted_value, cells), dtype)


def truths(given: Any) -> Any:
    """A real array that says which cells are not zero."""
    array = as_array(given)
    for value in array.cells.flat:
        measure_ties([value, 0])
    return each(bool, array.cells).astype(BOOL)


language.CONVERSIONS[np.ndarray] = from_real
language.CONVERSIONS[np.str_] = str
for _code in "?bBhHiIlLqQd":
    language.CONVERSIONS[np.dtype(_code).type] = lambda number: unwrapped(from_real(number))
for _code in "?bBhHiIlLqQdOU":
    language.CONVERSIONS[type(np.dtype(_code))] = TracedDType
