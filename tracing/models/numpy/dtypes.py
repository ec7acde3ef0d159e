"""What a dtype does to a value: it truncates, wraps round, or leaves it alone."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from bidproof.exact.escapes import escape
from bidproof.exact.number import Number
from bidproof.exact.symbolic import Symbolic

from ...run import LARGEST_INT_BID, current
from ...values.arithmetic import Deferred, Value, is_concrete
from ...values.base import lifted, not_modelled, plain
from ...values.rounding import measure_rounding
from ...values.scalar import FLOAT, INT, READS_FLOATS, Scalar

DType = np.dtype[Any]
BOOL, INT64, UINT64, FLOAT64, OBJECT = map(np.dtype, (bool, np.int64, np.uint64, float, object))
SMALL_INTS = (
    "a bid that arrives as an int goes into a numpy array, and is taken to be at most 2**53; "
    "with --whole, ints of any size are covered"
)


def dtype_of(given: Any) -> DType:
    dtype: DType = np.dtype(plain(given))
    if dtype.kind not in "biuOU" and dtype != FLOAT64:
        escape(f"the dtype {dtype} is not modelled", "use float64, an integer type or object")
    return dtype


def _ends(dtype: DType) -> tuple[int, int]:
    bits = 8 * dtype.itemsize
    return (0, 2**bits - 1) if dtype.kind == "u" else (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)


def surely_fits(value: Value, dtype: DType) -> bool:
    """By its coefficients alone, given that no bid in it is declared whole."""
    run = current()
    if not isinstance(value, Symbolic) or run.has_whole_bids or not run.bids or dtype.kind != "i":
        return False
    if value._tracer.ring.unknowns_in(value._top):
        return False  # A rounded float can be of any size.
    # A bid that may be negative is its variable less a constant.
    bids = (bid._top for bid in run.bids if isinstance(bid, Symbolic))
    shifts = [abs(factor) for bid in bids for powers, factor in bid.terms() if not any(powers)]
    largest, terms = LARGEST_INT_BID + max(shifts, default=0), value._top.terms()
    bound = sum(abs(factor) * largest ** int(sum(powers)) for powers, factor in terms)
    return bool(value._bottom.is_one() and bound <= _ends(dtype)[1])


def fits(value: Value, dtype: DType) -> bool:
    if surely_fits(value, dtype):
        current().note(SMALL_INTS)
        return True
    low, high = _ends(dtype)
    return bool(low <= value <= high)


def wrapped(value: Value, dtype: DType) -> Value:
    """An integer result as the dtype holds it."""
    if is_concrete(value) or surely_fits(value, dtype) or "raise" in np.geterr().values():
        return _wrapped_now(value, dtype)
    # An overflow raises nothing, so one that is only logged does no harm.
    return Deferred(lambda: _wrapped_now(value, dtype))


def _wrapped_now(value: Value, dtype: DType) -> Value:
    if type(value) is not int:
        value = value._settled() if isinstance(value, Number) else int(value)
    if not fits(value, dtype):
        low, high = _ends(dtype)
        if isinstance(value, Symbolic) and not value._tracer.is_bounded(value, 64 * (high - low)):
            escape(
                f"a numpy {dtype} can overflow",
                "declare a max_value, or make the array with dtype=float",
            )
        value -= (high - low + 1) * math.floor(Number._coerce(value - low) / (high - low + 1))
    return int(value) if is_concrete(value) else value


def cast(value: Value, source: DType, target: DType) -> Any:
    if source == target:
        return value
    if target.kind == "O":
        return as_python(value, source)
    if source.kind == "O":
        number = None if isinstance(value, str) else Number._coerce(value)
        if number is None:
            not_modelled(f"turning an object that is no number into {target}")
        if target.kind in "iu" and type(number) is not float and not fits(number, target):
            not_modelled(f"a number beyond the range of {target}")
        return cast(number, FLOAT64, target) if target != FLOAT64 else _as_float(number)
    if "U" in (source.kind, target.kind):
        return lifted_value(np.array(plain(as_python(value, source))).astype(target).item())
    if target.kind == "b":
        return bool(value != 0)
    if target.kind == "f":
        return _as_float(value)
    if source.kind == "f":
        if type(value) is float or not fits(value, target):
            escape(f"NaN or a float out of range becomes a numpy {target}", "declare a max_value")
        return wrapped(math.trunc(value), target)
    return wrapped(value, target)


def _as_float(value: Value) -> Value:
    if not is_concrete(value):
        current().note(READS_FLOATS)
    number = Number._coerce(value)
    measure_rounding(number, number)
    return number


def settled_in(value: Any, dtype: DType) -> Any:
    """The result of arithmetic on an array's values, as the dtype holds it."""
    if dtype.kind == "f":
        value = Number._coerce(value)
        measure_rounding(value)
        return value
    if dtype.kind == "b":
        return bool(value)
    return wrapped(value, dtype) if dtype.kind in "iu" else value


def lifted_value(value: Any) -> Any:
    return Number._coerce(value) if type(value) is float else value


def as_python(value: Value, dtype: DType) -> Any:
    """What `item` and `tolist` give."""
    if dtype.kind == "f":
        return Scalar(Number._coerce(value), FLOAT, from_bid=True)
    if dtype.kind in "iu" and not is_concrete(value):
        return Scalar(value, INT, from_bid=True)
    return lifted(value)
