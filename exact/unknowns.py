"""Numbers that no polynomial gives: a quotient that is rounded, or its square root.

An unknown's name spells out its definition, as in `floor<value1/100>`, and is a symbol of SMT-LIB.
So equal names are equal numbers, in a truth and a lie, in the cache and in a certificate.

Where `top >= 0` and `bottom > 0` do not both hold, an unknown is 0. It thus has one value at every
point, is never negative, and its definition rules out no point.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from .functions import sqrt
from .real import Real, real

FLOOR, CEIL, ROUND, ROOT = "floor", "ceil", "round", "root"
_FUNCTIONS: dict[str, Callable[[Real], object]] = {
    FLOOR: math.floor,
    CEIL: math.ceil,
    ROUND: round,  # A tie goes to the even number.
    ROOT: sqrt,
}
NAME = re.compile(rf"\b(?:{'|'.join(_FUNCTIONS)})<[^\s()]*")
HIGHEST_POWER = 100_000  # A name may come from an edited certificate.

Monomial = tuple[tuple[str, int], ...]  # Symbols and their powers.
Terms = tuple[tuple[Monomial, int], ...]  # Monomials and their coefficients.


@dataclass(frozen=True)
class Unknown:
    """Use `unknown_of`, which gives one form to equal quotients."""

    kind: str
    top: Terms
    bottom: Terms

    @cached_property
    def name(self) -> str:
        divisor = "" if self.bottom == (((), 1),) else f"/{_written(self.bottom)}"
        return f"{self.kind}<{_written(self.top)}{divisor}>"

    @cached_property
    def operands(self) -> list[str]:
        """The symbols in the quotient, some of which may be unknowns."""
        return sorted({symbol for monomial, _ in self.top + self.bottom for symbol, _ in monomial})

    @property
    def has_divisor(self) -> bool:
        """One that is not a constant."""
        return any(monomial for monomial, _ in self.bottom)

    def renamed(self, names: Mapping[str, str]) -> Unknown:
        """The same function of other variables."""

        def image(symbol: str) -> str:
            if is_unknown(symbol):
                return named(symbol).renamed(names).name
            return names.get(symbol, symbol)

        top, bottom = (
            [([(image(s), power) for s, power in monomial], Fraction(c)) for monomial, c in terms]
            for terms in (self.top, self.bottom)
        )
        return unknown_of(self.kind, top, bottom)

    def value(self, top: Real, bottom: Real) -> Real:
        """Given the values of its two polynomials."""
        if bottom <= 0 or top < 0:
            return real(0)
        return real(_FUNCTIONS[self.kind](top / bottom))


LooseTerms = Iterable[tuple[Iterable[tuple[str, int]], Fraction]]


def unknown_of(kind: str, top: LooseTerms, bottom: LooseTerms) -> Unknown:
    return Unknown(kind, *whole_terms(top, bottom))


def whole_terms(*polynomials: LooseTerms) -> list[Terms]:
    """All are scaled by one positive number, to the smallest whole coefficients."""
    sides = [_collected(terms) for terms in polynomials]
    coefficients = [c for side in sides for c in side.values()]
    scale = Fraction(
        math.lcm(*(c.denominator for c in coefficients)),
        math.gcd(*(c.numerator for c in coefficients)) or 1,
    )
    return [tuple((m, int(side[m] * scale)) for m in sorted(side)) for side in sides]


def _collected(terms: LooseTerms) -> dict[Monomial, Fraction]:
    found: dict[Monomial, Fraction] = {}
    for factors, coefficient in terms:
        powers: dict[str, int] = {}
        for symbol, power in factors:
            powers[symbol] = powers.get(symbol, 0) + power
        monomial = tuple(sorted((symbol, power) for symbol, power in powers.items() if power))
        found[monomial] = found.get(monomial, Fraction(0)) + coefficient
    return {monomial: coefficient for monomial, coefficient in found.items() if coefficient}


def is_unknown(symbol: str) -> bool:
    return "<" in symbol


def is_rounded(symbol: str) -> bool:
    """Whether it is an unknown that is always a whole number."""
    return is_unknown(symbol) and not symbol.startswith(ROOT)


def with_operands(symbols: Iterable[str]) -> set[str]:
    """These symbols, and all that their definitions lead to."""
    found: set[str] = set()
    pending = list(symbols)
    while pending:
        symbol = pending.pop()
        if symbol not in found and is_unknown(symbol):
            pending += named(symbol).operands
        found.add(symbol)
    return found


def _written(terms: Terms) -> str:
    """Angle brackets stand for round ones, which a symbol cannot hold."""
    text = ""
    for monomial, coefficient in terms:
        factors = [symbol if power == 1 else f"{symbol}^{power}" for symbol, power in monomial]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, str(abs(coefficient)))
        text += ("-" if coefficient < 0 else "+") + "*".join(factors)
    text = text.removeprefix("+") or "0"
    return text if len(_split(text, "+-*")) == 1 else f"<{text}>"


@lru_cache(maxsize=10_000)
def named(name: str) -> Unknown:
    """The inverse of `Unknown.name`. Raises ValueError on any other text."""
    kind, _, quotient = name.removesuffix(">").partition("<")
    top, *bottom = _split(quotient, "/")
    unknown = unknown_of(kind, _read(top), _read(bottom[0][1:] if bottom else "1"))
    if kind not in _FUNCTIONS or unknown.name != name:
        raise ValueError(f"{name[:60]} is no unknown in its standard form")
    return unknown


def _read(text: str) -> LooseTerms:
    for term in filter(None, _split(text[1:-1] if text.startswith("<") else text, "+-")):
        coefficient, factors = -1 if term[0] == "-" else 1, []
        for factor in _split(term.lstrip("+-"), "*"):
            base, *power = _split(factor.removeprefix("*"), "^")
            exponent = int(power[0][1:]) if power else 1
            if not 0 < exponent <= HIGHEST_POWER:
                raise ValueError(f"{factor[:60]} is no power in its standard form")
            if base.isdigit():
                coefficient *= int(base)
            elif is_unknown(base) and named(base) or base.isidentifier():
                factors.append((base, exponent))
        yield factors, Fraction(coefficient)


def _split(text: str, marks: str) -> list[str]:
    """Cuts before each mark that is outside all brackets."""
    cuts, depth = [0], 0
    for found in re.finditer(f"[<>{re.escape(marks)}]", text):
        if found[0] in "<>":
            depth += 1 if found[0] == "<" else -1
        elif depth == 0:
            cuts.append(found.start())
    return [text[start:end] for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True)]
