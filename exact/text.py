"""Reads exact numbers from text, without evaluating it as code, and writes them as JSON."""

import ast
import math
import operator
import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from typing import Any

from flint import fmpq

from .errors import InputError, Undecided
from .functions import PHI, log, sqrt
from .logarithms import LogSum
from .real import PRECISIONS, Real, real
from .surds import is_algebraic, terms_of

MOST_CHARACTERS = 100_000
MOST_DIGITS = 4_000
LARGEST_EXPONENT = 4_000
# Every step of a calculation is held to these, since the next one takes time by its size.
MOST_DIGITS_IN_ALL = 40_000
MOST_TERMS = 128

_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_FUNCTIONS = {"sqrt": sqrt, "log": log}
_WHOLE = re.compile(r"-?\d{1,40}")  # Amounts in a token's smallest unit are told in full.
_LITERAL = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.])", re.ASCII)


def parse(text: str, name: str = "a number") -> Real:
    """Reads decimals, `+ - * /`, `2**256`, brackets, `sqrt`, `log` and `phi`."""
    shown = repr(text if len(text) <= 60 else text[:57] + "...")
    try:
        if len(text) > MOST_CHARACTERS or "'" in text or '"' in text:
            raise SyntaxError
        written = text.strip().replace("φ", "phi").replace("^", "**")
        # Quoted, the literals reach us as written and not as floats.
        quoted = _LITERAL.sub(lambda found: repr(found[0]), written)
        return _evaluate(ast.parse(quoted, mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"{name} must be a number such as 2, 1.5, 4/3 or (1 + sqrt(5))/2, not {shown}"
        ) from None
    except (ValueError, ZeroDivisionError, Undecided) as error:
        raise InputError(f"{name} cannot be {shown}: {error}") from None


def _evaluate(node: ast.AST) -> Real:
    match node:
        case ast.Constant(value=str(literal)):
            return _literal(literal)
        case ast.Name(id="phi"):
            return PHI
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return -_evaluate(operand) if isinstance(sign, ast.USub) else _evaluate(operand)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _of_modest_size(real(_OPERATORS[type(op)](_evaluate(left), _evaluate(right))))
        case ast.BinOp(ast.Constant() as base, ast.Pow(), ast.Constant() as exponent):
            return _power(_evaluate(base), _evaluate(exponent))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](_evaluate(argument))
    raise SyntaxError


def _power(base: Real, exponent: Real) -> Real:
    """As in 2**256. Its size is known before it is worked out."""
    if not exponent.is_integer():
        raise ValueError("its exponent is not whole")
    bits = sum(q.p.bit_length() + q.q.bit_length() for q in _fractions_in(base))
    if exponent * bits * math.log10(2) > MOST_DIGITS_IN_ALL:
        raise ValueError(f"it may come to more than {MOST_DIGITS_IN_ALL:,} digits")
    return real(base**exponent)


def _of_modest_size(number: Real) -> Real:
    bits = [q.p.bit_length() + q.q.bit_length() for q in _fractions_in(number)]
    if len(bits) > MOST_TERMS:
        raise ValueError(f"it comes to more than {MOST_TERMS} terms")
    if sum(bits) * math.log10(2) > MOST_DIGITS_IN_ALL:
        raise ValueError(f"it comes to more than {MOST_DIGITS_IN_ALL:,} digits")
    return number


def _fractions_in(number: Real) -> Iterator[Any]:
    if is_algebraic(number):
        yield from (q * radicand for radicand, q in terms_of(number).items())
    elif isinstance(number, LogSum):
        for part in (number.constant, *number.logs.values()):
            yield from _fractions_in(part)
    else:  # It has no closed form, and is only as costly as it is large or small.
        size = number._enclose(PRECISIONS[0])
        exponents = (abs(exponent + length) for _, _, exponent, length in size._mpi_)
        yield fmpq(2) ** max(exponents)


def _literal(text: str) -> Real:
    if len(text) > MOST_DIGITS:
        raise ValueError(f"it has more than {MOST_DIGITS:,} digits")
    try:
        if abs(Decimal(text).adjusted()) <= LARGEST_EXPONENT:
            return real(Decimal(text))
    except InvalidOperation:
        pass
    raise ValueError(f"its exponent is beyond {LARGEST_EXPONENT:,}")


def to_real(value: object, name: str = "a number") -> Real:
    """A number, or text that spells one."""
    return parse(value, name) if isinstance(value, str) else real(value, name)


def to_json(number: Real) -> dict[str, Any]:
    """The closed form and a decimal; without a closed form, bounds as well."""
    entry: dict[str, Any] = {"exact": number.exact, "decimal": number.decimal()}
    if number.exact is None:
        low, high = (real(end) for end in number.bounds())
        # Widened, so that rounding to decimals cannot move a bound inwards.
        slack = max(abs(low), abs(high)) / 10**38
        entry["bounds"] = [(low - slack).decimal(40), (high + slack).decimal(40)]
    return entry


def brief(number: Real) -> str:
    """For people: a whole number, a short exact form or decimal, or else `~` and 10 digits."""
    exact, decimal = number.exact, number.decimal(20)
    if exact is not None and (len(exact) <= 7 or _WHOLE.fullmatch(exact)):
        return exact
    if number._equals_decimal(Decimal(decimal)):
        return decimal
    is_short = exact is not None and len(exact) <= (18 if "(" in exact else 9)
    return str(exact) if is_short else f"~{number.decimal(10)}"
