"""Writes polynomials and queries as standard SMT-LIB, with no division by a variable."""

import math
import re
from collections.abc import Iterable
from typing import Any

from flint import fmpq, fmpz

from bidproof.exact.ring import Poly, Ring
from bidproof.exact.unknowns import (
    FLOOR,
    NAME,
    ROOT,
    ROUND,
    Terms,
    is_rounded,
    is_unknown,
    named,
    with_operands,
)

_RELATIONS = {1: "<", 2: "=", 3: "<=", 4: ">", 5: "distinct", 6: ">="}
_SYMBOL = re.compile(rf"{NAME.pattern}|\b[a-z]+\d+\b")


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


def sum_of(terms: Terms, decimals: str) -> str:
    """`decimals` ends each number: ".0" in standard text, and nothing for z3 to choose the sort."""
    monomials = []
    for monomial, c in terms:
        parts = [symbol for symbol, power in monomial for _ in range(power)]
        size = f"{fmpz(abs(c))}{decimals}"
        factor = [] if c == 1 and parts else [f"(- {size})" if c < 0 else size]
        monomials.append(_applied("*", factor + parts, ""))
    return _applied("+", monomials, f"0{decimals}")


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


def relation(text: str, signs: int, zero: str = "0.0") -> str:
    return f"({_RELATIONS[signs]} {text} {zero})"


def is_positive(ring: Ring, top: Poly, bottom: Poly) -> str:
    """top/bottom > 0, for a bottom that is not zero."""
    parts = [term(ring, top)] + ([] if bottom.is_one() else [term(ring, bottom)])
    return relation(_applied("*", parts, ""), 4)


def any_of(formulas: list[str]) -> str:
    return _applied("or", formulas, "false")


def symbols_in(formulas: Iterable[str]) -> list[str]:
    """With those that define the unknowns among them."""
    return sorted(with_operands({s for formula in formulas for s in _SYMBOL.findall(formula)}))


def is_bid(symbol: str) -> bool:
    """A number of the profile: see the symbols of the parts in mechanisms/markets/."""
    return symbol.startswith(
        ("value", "budget", "cost", "quantity", "capacity", "foreach", "forall")
    )


def is_whole(symbol: str, whole: bool) -> bool:
    """`whole` says whether bids are."""
    return is_rounded(symbol) if is_unknown(symbol) else whole and is_bid(symbol)


def bounds_on(name: str, decimals: str, is_tight: bool, as_integer: str | None) -> list[str]:
    """An unknown's definition, but for its being whole.

    `is_tight` if all that is in it is whole. Without `as_integer`, a tie may round either way.
    """
    unknown, zero, one = named(name), f"0{decimals}", f"1{decimals}"
    top, bottom = sum_of(unknown.top, decimals), sum_of(unknown.bottom, decimals)
    product = f"(* {name} {bottom})"
    gap = f"(- {top} {product})" if unknown.kind == FLOOR else f"(- {product} {top})"
    if unknown.kind == ROOT:
        holds = f"(= (* {name} {product}) {top})"
    elif unknown.kind == ROUND:
        ends = f"(- {bottom}) (* 2{decimals} {gap}) {bottom}"
        tie = "true" if as_integer is None else f"(= (mod {as_integer} 2) 0)"
        holds = f"(and (<= {ends}) (or (< {ends}) {tie}))"
    else:
        below = f"(<= (+ {gap} {one}) {bottom})" if is_tight else f"(< {gap} {bottom})"
        holds = f"(and (<= {zero} {gap}) {below})"
    applies = f"(and (>= {top} {zero}) (> {bottom} {zero}))"
    return [f"(>= {name} {zero})", f"(ite {applies} {holds} (= {name} {zero}))"]


def definition(symbol: str, whole: bool) -> list[str]:
    """What a symbol's name alone says about it."""
    if symbol.startswith("sqrt"):
        return [f"(> {symbol} 0.0)", f"(= (* {symbol} {symbol}) {symbol[4:]}.0)"]
    facts = [f"(= {symbol} (to_real whole_{symbol}))"] if is_whole(symbol, whole) else []
    if is_unknown(symbol):
        facts += bounds_on(symbol, ".0", is_tight=False, as_integer=f"whole_{symbol}")
    return facts


def declarations(symbols: list[str], whole: bool) -> list[str]:
    lines = [f"(declare-const {symbol} Real)" for symbol in symbols]
    return lines + [f"(declare-const whole_{s} Int)" for s in symbols if is_whole(s, whole)]


def script(formulas: list[str], whole: bool) -> str:
    """A whole query: can these all hold at once?"""
    symbols = symbols_in(formulas)
    facts = [fact for symbol in symbols for fact in definition(symbol, whole)]
    logic = "QF_NIRA" if whole or any(map(is_rounded, symbols)) else "QF_NRA"
    lines = [f"(set-logic {logic})", *declarations(symbols, whole)]
    return "\n".join([*lines, *(f"(assert {f})" for f in facts + formulas), "(check-sat)", ""])
