"""Single values: numbers with what is known of their type, and the operators on them."""

from __future__ import annotations

import ast
import operator
from dataclasses import dataclass
from typing import Any

from bidproof.exact import Real, real
from bidproof.exact.symbolic import Symbolic

from ..cell import AT_LEAST_0, Cell
from ..endings import Crash, Unsupported

HIGHEST_POWER = 8
SMALL = 2**20  # An index may be moved by so much without a look at overflow.
OVERFLOW = "arithmetic on numpy's integers, which can overflow (give the array dtype=float),"
_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}


@dataclass(frozen=True, eq=False)
class Num:
    value: Any
    kind: type | None = None  # int or float, where that is certain. A bid may be either.
    is_fixed: bool = False  # It may be one of numpy's 64-bit integers.
    is_bid: bool = False  # A bid as it arrived, which fits such an integer with either sign.

    @property
    def constant(self) -> int | None:
        """For a whole number that is the same on every crowd."""
        return int(self.value) if self.kind is int and isinstance(self.value, Real) else None

    @property
    def fits(self) -> bool:
        """Whether numpy can surely take it: it is no int of more than 64 bits."""
        is_small = isinstance(self.value, Real) and abs(self.value) < SMALL
        return is_small or self.is_fixed or self.is_bid or self.kind is float


@dataclass(frozen=True, eq=False)
class Running:
    """A running total plus `step`, while a loop's steps are found. Only adding to it works."""

    of: Any  # The loop and the variable.
    step: Num


def whole(value: Any) -> Num:
    return Num(real(value) if isinstance(value, int) else value, int)


def number(value: Any) -> Num:
    if isinstance(value, bool):
        return whole(int(value))
    if not isinstance(value, Num):
        raise Unsupported("something else in the place of a number")
    return value


def integer(value: Any) -> Any:
    if not isinstance(value, Num) or value.kind is not int:
        raise Unsupported("an index or a count that may be no int")
    return value.value


def is_below(cell: Cell, low: Any, high: Any) -> bool:
    """`low < high` for whole numbers, which are then at least 1 apart."""
    if low >= high:
        return False
    cell.assume((high - low - 1, AT_LEAST_0))
    return True


def arithmetic(op: type[ast.operator], left: Any, right: Any) -> Any:
    if isinstance(left, Running) and op in (ast.Add, ast.Sub):
        return Running(left.of, arithmetic(op, left.step, number(right)))
    if isinstance(right, Running) and op is ast.Add:
        return Running(right.of, arithmetic(op, number(left), right.step))
    if isinstance(left, bool) and isinstance(right, bool):
        if op not in (ast.BitAnd, ast.BitOr):  # On numpy's, + means `or`.
            raise Unsupported("arithmetic on two truth values")
        return left and right if op is ast.BitAnd else left or right
    a, b = number(left), number(right)
    kind = float if float in (a.kind, b.kind) else int if a.kind is b.kind is int else None
    if op is ast.Div:
        if b.value == 0:
            raise Crash("divide by zero")
        return Num(a.value / b.value, float if kind else None)
    is_fixed = kind is not float and (a.is_fixed or b.is_fixed)
    if is_fixed and not (op in (ast.Add, ast.Sub) and kind is int and _is_small(a, b)):
        raise Unsupported(OVERFLOW)
    if op in _ARITHMETIC:
        return Num(_ARITHMETIC[op](a.value, b.value), kind, is_fixed)
    if op is ast.Pow:
        return _power(a, b)
    if op in (ast.FloorDiv, ast.Mod) and a.constant is not None and b.constant:
        return whole(a.constant // b.constant if op is ast.FloorDiv else a.constant % b.constant)
    raise Unsupported("this operator")


def _is_small(*operands: Num) -> bool:
    constants = (x.constant for x in operands if not x.is_fixed)
    return any(constant is not None and abs(constant) < SMALL for constant in constants)


def _power(base: Num, exponent: Num) -> Num:
    if not isinstance(base.value, Symbolic) and not isinstance(exponent.value, Symbolic):
        if base.value > 0 and abs(exponent.value) <= 64:
            is_int = base.kind is exponent.kind is int and exponent.value >= 0
            return Num(base.value**exponent.value, int if is_int else None)
    elif exponent.constant is not None and 0 < exponent.constant <= HIGHEST_POWER:
        return Num(base.value**exponent.constant, base.kind)
    raise Unsupported("this power")


def negated(value: Any) -> Num:
    if not isinstance(value, Num):
        raise Unsupported("the negative of something other than a number")
    if value.is_fixed and not value.is_bid:
        raise Unsupported(OVERFLOW)
    return Num(-value.value, value.kind, value.is_fixed, value.is_bid)


def _comparable(left: Any, right: Any) -> tuple[Num, Num]:
    a, b = number(left), number(right)
    # numpy turns an int into one of its own to compare it with one of its truth values.
    if (isinstance(left, bool) or isinstance(right, bool)) and not (a.fits and b.fits):
        raise Unsupported("comparing a truth value with what may be a large int")
    return a, b


def are_equal(left: Any, right: Any) -> bool:
    for side in (left, right):
        if not isinstance(side, Num | bool | str | tuple | None):
            raise Unsupported("comparing such things")
    if isinstance(left, Num | bool) and isinstance(right, Num | bool):
        a, b = _comparable(left, right)
        return bool(a.value == b.value)
    if isinstance(left, tuple) and isinstance(right, tuple):
        return len(left) == len(right) and all(map(are_equal, left, right))
    if isinstance(left, tuple) or isinstance(right, tuple):
        raise Unsupported("comparing a tuple with something else")
    return isinstance(left, str | None) and isinstance(right, str | None) and left == right


def is_less(cell: Cell, left: Any, right: Any) -> bool:
    if isinstance(left, tuple) and isinstance(right, tuple):
        for a, b in zip(left, right, strict=False):
            if not are_equal(a, b):
                return is_less(cell, a, b)
        return len(left) < len(right)
    a, b = _comparable(left, right)
    if a.kind is b.kind is int:
        return is_below(cell, a.value, b.value)
    return bool(a.value < b.value)


def compared(cell: Cell, op: type[ast.cmpop], left: Any, right: Any) -> bool:
    if op in (ast.Eq, ast.NotEq):
        return are_equal(left, right) == (op is ast.Eq)
    if op in (ast.Lt, ast.GtE):
        return is_less(cell, left, right) == (op is ast.Lt)
    return is_less(cell, right, left) == (op is ast.Gt)
