"""Writes polynomials and queries as standard SMT-LIB, with no division by a variable."""

import math
import re
from collections.abc import Iterable
from typing import Any

from flint import fmpq, fmpz

from bidproof.exact.ring import Poly, Ring

_RELATIONS = {1: "<", 2: "=", 3: "<=", 4: ">", 5: "distinct", 6: ">="}
_SYMBOL = re.compile(r"\b[a-z]+\d+\b")


def _applied(operator: str, arguments: list[str], empty: str) -> str:
    """cvc5 rejects `+` and `*` with one argument."""
    if len(arguments) < 2:
        return arguments[0] if arguments else empty
    return f"({operator} {' '.join(arguments)})"


def _constant(q: Any) -> str:
    size = f"{abs(q.p)}.0" if q.q == 1 else f"(/ {abs(q.p)}.0 {q.q}.0)"
    return f"(- {size})" if q < 0 else size


def term(ring: Ring, poly: Poly) -> str:
    monomials = []
    for powers, q in poly.terms():
        parts = [s for s, power in zip(ring.symbols, powers, strict=True) for _ in range(power)]
        monomials.append(_applied("*", parts if q == 1 else [_constant(q), *parts], "1.0"))
    return _applied("+", monomials, "0.0")


def polynomial(ring: Ring, text: str) -> Poly:
    """The inverse of `term`. Raises ValueError on any other text."""
    gens = dict(zip(ring.symbols, ring.gens, strict=True))
    open_lists: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            open_lists.append([])
        elif token == ")" and len(open_lists) > 1:
            value = _evaluated(open_lists.pop())
            open_lists[-1].append(value)
        elif re.fullmatch(r"\d+\.0", token, re.ASCII):
            open_lists[-1].append(fmpq(fmpz(token[:-2])))
        else:
            open_lists[-1].append(gens.get(token, token))
    poly = _evaluated(["*", ring.one, *open_lists[0]])
    if term(ring, poly) != text:
        raise ValueError(f"{text[:60]} is no polynomial in its standard form")
    return poly


def _evaluated(items: list[Any]) -> Any:
    match items:
        case [_, *arguments] if any(isinstance(argument, str) for argument in arguments):
            raise ValueError("a polynomial holds an unknown symbol")
        case [str("+"), *arguments]:
            return sum(arguments)
        case [str("*"), *arguments]:
            return math.prod(arguments)
        case [str("-"), argument]:
            return -argument
        case [str("/"), fmpq() as top, fmpq() as bottom] if bottom:
            return top / bottom
    raise ValueError("a polynomial holds an unknown operator")


def relation(text: str, signs: int) -> str:
    return f"({_RELATIONS[signs]} {text} 0.0)"


def is_positive(ring: Ring, top: Poly, bottom: Poly) -> str:
    """top/bottom > 0, for a bottom that is not zero."""
    parts = [term(ring, top)] + ([] if bottom.is_one() else [term(ring, bottom)])
    return relation(_applied("*", parts, ""), 4)


def any_of(formulas: list[str]) -> str:
    return _applied("or", formulas, "false")


def symbols_in(formulas: Iterable[str]) -> list[str]:
    return sorted({symbol for formula in formulas for symbol in _SYMBOL.findall(formula)})


def is_bid(symbol: str) -> bool:
    return symbol.startswith(("value", "budget"))


def definition(symbol: str, whole: bool) -> list[str]:
    """What a symbol's name alone says about it."""
    if symbol.startswith("sqrt"):
        return [f"(> {symbol} 0.0)", f"(= (* {symbol} {symbol}) {symbol[4:]}.0)"]
    return [f"(= {symbol} (to_real whole_{symbol}))"] if whole and is_bid(symbol) else []


def declarations(symbols: list[str], whole: bool) -> list[str]:
    lines = [f"(declare-const {symbol} Real)" for symbol in symbols]
    return lines + [f"(declare-const whole_{s} Int)" for s in symbols if whole and is_bid(s)]


def script(formulas: list[str], whole: bool) -> str:
    """A whole query: can these all hold at once?"""
    symbols = symbols_in(formulas)
    facts = [fact for symbol in symbols for fact in definition(symbol, whole)]
    lines = [f"(set-logic {'QF_NIRA' if whole else 'QF_NRA'})", *declarations(symbols, whole)]
    return "\n".join([*lines, *(f"(assert {f})" for f in facts + formulas), "(check-sat)", ""])
