"""The ufuncs, and the other functions that work cell by cell. They give NaN and never raise."""

from __future__ import annotations

import contextlib
import functools
import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from bidproof.exact import real
from bidproof.exact.escapes import escape, note_rounding
from bidproof.exact.number import Number

from ...run import Unspecified, current
from ...values.arithmetic import (
    OPERATIONS,
    Deferred,
    Value,
    beyond_the_solver,
    is_concrete,
    lazily,
    power,
)
from ...values.base import Model, lifted, not_modelled, on_constants
from ...values.rounding import measure_rounding, measure_ties
from ...values.scalar import Scalar, as_scalar
from .arrays import (
    FUNCTIONS,
    Array,
    Numeric,
    as_array,
    as_index,
    cells_of,
    each,
    function,
    truths,
    unwrapped,
)
from .dtypes import FLOAT64, OBJECT, DType, dtype_of, fits, settled_in
from .lanes import across, along, is_nan

Operation = Callable[..., Value]
LARGEST_EXPONENT = math.log(np.finfo(float).max)


def _undefined(result: float) -> float:
    if "raise" in np.geterr().values():
        escape("numpy is set to raise on a division by zero or NaN", "test the divisor first")
    return result


def _by_zero(top: Value) -> float:
    if is_nan(top) or top == 0:
        return _undefined(math.nan)
    return _undefined((math.inf, -math.inf)[(top < 0) != current().pick(2, Unspecified.ZERO_SIGN)])


def _dividing(operation: Operation, by_zero: Callable[[Value], Value]) -> Operation:
    def divide(a: Value, b: Value) -> Value:
        measure_ties([b, 0])
        return by_zero(a) if b == 0 else OPERATIONS[operation](a, b)

    return divide


def _power(base: Value, exponent: Value) -> Value:
    if type(base) is float and base < 0:
        not_modelled("a power of minus infinity")
    if is_concrete(exponent) and type(exponent) is not float and type(base) is not float:
        if not exponent.is_integer() and base < 0:
            return _undefined(math.nan)
        if exponent < 0 and base == 0:
            return _by_zero(1)
    return power(base, exponent)


def _power_of_ints(base: Value, exponent: Value) -> Value:
    if exponent < 0:
        raise ValueError("Integers to negative integer powers are not allowed.")
    return power(base, exponent)


def _rounding(rounded: Callable[[Any], int]) -> Operation:
    return lambda x: x if type(x) is float else lazily(rounded, x)


def _transcendental(name: str, lowest: int | None = None) -> Operation:
    """Below `lowest` it gives NaN, and at it a root is 0 and a logarithm minus infinity."""

    def operation(x: Value) -> Value:
        if lowest is not None and type(x) is not float and x <= lowest:
            if x == lowest and name == "sqrt":
                return real(0)
            return _undefined(-math.inf if x == lowest else math.nan)
        if name in ("exp", "expm1") and type(x) is not float and x > LARGEST_EXPONENT:
            return _undefined(math.inf)
        if name == "sqrt" and type(x) is not float:
            return power(x, real(0.5))
        if not is_concrete(x):
            return beyond_the_solver(f"`{name}`")
        note_rounding()
        with np.errstate(all="ignore"):
            return float(getattr(np, name)(float(x)))

    return operation


def _keeping_nan(test: Callable[[Any, Any], Any]) -> Operation:
    return lambda a, b: a if is_nan(a) or test(a, b) else b


def _dropping_nan(test: Callable[[Any, Any], Any]) -> Operation:
    return lambda a, b: a if is_nan(b) or test(a, b) else b


def _settled(value: Value) -> Value:
    """An unwritten cell, or `exp` of a bid, may well be infinite in floats."""
    return value._settled() if isinstance(value, Deferred) else value


def _on_bits(operation: Operation) -> Operation:
    return lambda *values: operation(*(int(x) for x in values))


_divide = _dividing(operator.truediv, _by_zero)
_OPERATIONS: dict[str, Operation] = {
    "add": operator.add,
    "subtract": OPERATIONS[operator.sub],
    "multiply": operator.mul,
    "divide true_divide": _divide,
    "floor_divide": _dividing(operator.floordiv, _by_zero),
    "remainder mod": _dividing(operator.mod, lambda top: _undefined(math.nan)),
    "power pow": _power,
    "negative": operator.neg,
    "positive": operator.pos,
    "absolute abs": abs,
    "fabs": abs,
    "square": lambda x: x * x,
    "sign": lambda x: x if is_nan(x) else (x > 0) - (x < 0),
    "floor": _rounding(math.floor),
    "ceil": _rounding(math.ceil),
    "trunc": _rounding(math.trunc),
    "rint": _rounding(round),
    "maximum": _keeping_nan(operator.ge),
    "minimum": _keeping_nan(operator.le),
    "fmax": _dropping_nan(operator.ge),
    "fmin": _dropping_nan(operator.le),
    "equal": operator.eq,
    "not_equal": operator.ne,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "logical_and": lambda a, b: bool(a) and bool(b),
    "logical_or": lambda a, b: bool(a) or bool(b),
    "logical_xor": lambda a, b: bool(a) != bool(b),
    "logical_not": operator.not_,
    "bitwise_and": _on_bits(operator.and_),
    "bitwise_or": _on_bits(operator.or_),
    "bitwise_xor": _on_bits(operator.xor),
    "invert bitwise_not": _on_bits(operator.invert),
    "isnan": lambda x: is_nan(_settled(x)),
    "isinf": lambda x: type(_settled(x)) is float and math.isinf(x),
    "isfinite": lambda x: type(_settled(x)) is not float,
    **{name: _transcendental(name, 0) for name in ("sqrt", "log", "log2", "log10")},
    **{name: _transcendental(name) for name in ("exp", "expm1", "tanh")},
    "log1p": _transcendental("log1p", -1),
}
_ON_INTEGERS: dict[str, Operation] = {
    "floor_divide": _dividing(operator.floordiv, lambda top: _undefined(0)),
    "remainder": _dividing(operator.mod, lambda top: _undefined(0)),
    "power": _power_of_ints,
}


def _result_dtype(call: Callable[..., Any], operands: list[Any]) -> DType:
    """A Python number takes an array's dtype, so its own type often does not matter."""
    samples = [x.sample() if isinstance(x, Array) else x for x in operands]
    for k, operand in enumerate(operands):
        if isinstance(operand, Scalar):
            is_absorbed = any(isinstance(x, Array) and x.dtype == FLOAT64 for x in operands)
            samples[k] = 1.0 if is_absorbed and operand.kind.bids else operand._real_type()(1)
    return dtype_of(np.asarray(call(*samples)).dtype)


def operand_of(given: Any) -> Any:
    """A Scalar for a Python int or float, and an Array for anything else."""
    number = None if isinstance(given, bool) else as_scalar(given)
    is_weak = number is not None and number.kind.type in (int, float)
    return number if is_weak else as_array(given)


def _cells(operand: Any, dtype: DType) -> Any:
    if isinstance(operand, Array):
        return operand.cells
    if dtype.kind in "iu" and not fits(operand.value, dtype):
        raise OverflowError(f"Python integer out of bounds for {dtype}")
    return cells_of([operand.value], ())


class Ufunc(Model):
    _real = np.ufunc

    def __init__(self, name: str, operation: Operation) -> None:
        self._ufunc, self._operation = getattr(np, name), operation

    def on_values(self, dtype: DType) -> Operation:
        """The operation on single values, for a result of this dtype."""
        name, operation = self._ufunc.__name__, self._operation
        if dtype == OBJECT:
            return lambda *objects: lifted(self._ufunc(*(cells_of([x], (1,)) for x in objects))[0])
        if dtype.kind in "iu":
            operation = _ON_INTEGERS.get(name, operation)
        elif name == "invert":
            operation = operator.not_

        def apply(*values: Value) -> Value:
            numbers = [Number._coerce(x) for x in values]
            if dtype != FLOAT64:
                measure_ties([*numbers, 0] if name.startswith("logical") else numbers)
                return settled_in(operation(*numbers), dtype)
            result = Number._coerce(operation(*numbers))
            measure_rounding(result, *numbers)
            return result

        return apply

    def __call__(self, *args: Any, out: Any = None, where: Any = True, dtype: Any = None) -> Any:
        count = self._ufunc.nin
        out = args[count] if len(args) == count + 1 else out
        operands = [operand_of(arg) for arg in args[:count]]
        if dtype is not None:
            _result_dtype(functools.partial(self._ufunc, dtype=dtype_of(dtype)), operands)
            operands = [as_array(operand, dtype) for operand in operands]
        mask = truths(where)
        if out is None and where is not True:
            escape("`where` without `out` leaves cells uninitialised", "pass out=np.zeros(n)")
        result = self._applied(operands, mask)
        if out is None:
            return unwrapped(result)
        _result_dtype(functools.partial(self._ufunc, out=out.sample()), operands)
        np.copyto(out.cells, result.converted(out.dtype).cells, where=mask)
        return out

    def _applied(self, operands: list[Any], mask: Any) -> Array:
        kinds = {x.dtype.kind for x in operands if isinstance(x, Array)}
        if "O" in kinds:  # numpy itself applies Python's operators.
            if not mask.all():
                not_modelled("`where=` on an array of objects")
            cells = self._ufunc(*(as_array(x, object).cells[None] for x in operands))
            found = lifted(cells) if cells.dtype != OBJECT else Array(each(lifted, cells), OBJECT)
            shape = np.broadcast_shapes(*(as_array(x, object).shape for x in operands))
            return Array(found.cells.reshape(shape), found.dtype)
        if "U" in kinds:
            return as_array(on_constants(self._ufunc)(*operands))
        dtype = _result_dtype(self._ufunc, operands)
        apply = self.on_values(dtype)
        cells = each(
            lambda is_wanted, *values: apply(*values) if is_wanted else 0,
            mask,
            *(_cells(x, dtype) for x in operands),
        )
        return Array(cells, dtype)

    def reduce(self, array: Any, axis: Any = 0, keepdims: bool = False, **start: Any) -> Any:
        array, initial = as_array(array), [start.pop("initial")] if "initial" in start else []
        if start:
            not_modelled(f"`{next(iter(start))}=` in this reduction")
        options = {"initial": 1} if initial else {}
        found = self._ufunc.reduce(array.sample(), as_index(axis), keepdims=True, **options)
        dtype = dtype_of(found.dtype)
        first = as_array(initial, dtype).values()

        def reduced(values: list[Value]) -> Value:
            values = first + values or [settled_in(self._ufunc.identity, dtype)]
            return functools.reduce(self.on_values(dtype), values)

        return along(array.converted(dtype), axis, reduced, dtype, keepdims)

    def accumulate(self, array: Any, axis: Any = 0) -> Any:
        array = as_array(array)
        dtype = dtype_of(self._ufunc.accumulate(array.sample(), as_index(axis)).dtype)
        step = self.on_values(dtype)
        return across(
            array.converted(dtype), axis, lambda xs: [*itertools.accumulate(xs, step)], dtype
        )

    def reduceat(self, array: Any, indices: Any) -> Array:
        array, starts = as_array(array), list(as_array(indices)._plain())
        dtype = self._ufunc.reduceat(array.sample(), starts).dtype
        parts = zip(starts, [*starts[1:], len(array)], strict=True)
        return as_array([self.reduce(array[i : max(j, i + 1)]) for i, j in parts], dtype)

    def outer(self, first: Any, second: Any) -> Any:
        first, second = as_array(first), as_array(second)
        return self(first[(..., *[None] * second.ndim)], second)

    def at(self, array: Array, indices: Any, operand: Any) -> None:
        positions = np.arange(array.size).reshape(array.shape)[as_index(indices)]
        operands = FUNCTIONS["broadcast_to"](operand, np.shape(positions)).ravel()
        for position, value in zip(np.ravel(positions), operands, strict=True):
            index = np.unravel_index(position, array.shape)
            array[index] = self(array[index], value)


for _names, _operation in _OPERATIONS.items():
    function(_names)(Ufunc(_names.split()[0], _operation))
function("divmod")(lambda a, b: (FUNCTIONS["floor_divide"](a, b), FUNCTIONS["remainder"](a, b)))


@function("where")
def where(condition: Any, *sides: Any) -> Any:
    if not sides:
        return lifted(np.where(truths(condition)))
    operands = [operand_of(side) for side in sides]
    dtype = _result_dtype(lambda *samples: np.where(True, *samples), operands)
    chosen = np.where(truths(condition), *(as_array(x, dtype).cells for x in operands))
    return Array(chosen, dtype)


@function("select")
def select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    masks = [as_array(condition).sample() for condition in condlist]
    operands = [operand_of(choice) for choice in (*choicelist, default)]
    dtype = _result_dtype(lambda *samples: np.select(masks, samples[:-1], samples[-1]), operands)
    default = as_array(default, dtype)
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = where(condition, choice, default)
    return default


@function("clip", methods="clip")
def clip(
    a: Any,
    a_min: Any = None,
    a_max: Any = None,
    *,
    min: Any = None,
    max: Any = None,
    out: Any = None,
) -> Any:
    result = as_array(a)
    for name, bounds in (("maximum", (a_min, min)), ("minimum", (a_max, max))):
        for bound in bounds:
            result = result if bound is None else FUNCTIONS[name](result, bound)
    return FUNCTIONS["add"](result, False, out=out)


@function("round around", methods="round")
def _round(a: Any, decimals: Any = 0) -> Any:
    array, places = as_array(a), operator.index(decimals)
    if array.dtype == OBJECT:
        return unwrapped(Array(np.round(array.cells, places), OBJECT))
    dtype = dtype_of(np.round(array.sample(), places).dtype)
    current().record.floats_would_round |= places != 0
    current().record.may_tip |= places != 0
    rounded = _rounding(lambda x: round(x, places))
    return unwrapped(array.mapped(lambda x: settled_in(rounded(Number._coerce(x)), dtype), dtype))


@function("nan_to_num")
def nan_to_num(x: Any, *, nan: Any = 0, posinf: Any = None, neginf: Any = None) -> Any:
    array, largest = as_array(x), float(np.finfo(float).max)
    if array.dtype != FLOAT64:
        return unwrapped(array.__copy__())

    def finite(value: Value) -> Value:
        if type(value) is not float:
            return value
        if value > 0:
            return Number._coerce(largest if posinf is None else posinf)
        return Number._coerce(nan if is_nan(value) else -largest if neginf is None else neginf)

    return unwrapped(array.mapped(finite, FLOAT64))


@function("isclose")
def isclose(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8, equal_nan: bool = False) -> Any:
    a, b = (as_array(x, None if isinstance(x, Numeric) else float) for x in (a, b))
    np.isclose(a.sample(), b.sample())
    a, b = a.converted(FLOAT64), b.converted(FLOAT64)
    isnan, isfinite = FUNCTIONS["isnan"], FUNCTIONS["isfinite"]
    is_near = (abs(a - b) <= atol + rtol * abs(b)) & isfinite(b) | (a == b)
    return is_near | isnan(a) & isnan(b) & equal_nan


@function("errstate")
def errstate(**handling: str) -> Any:
    if not set(handling.values()) <= {"ignore", "warn"}:
        not_modelled("`errstate` with anything but 'ignore' and 'warn'")
    return contextlib.nullcontext()
