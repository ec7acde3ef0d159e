"""Sums of rational multiples of square roots, with exact arithmetic and comparison."""

from __future__ import annotations

import math
from typing import Any

from flint import fmpq, fmpz

from .computed import Computed
from .real import Rational, Real, intervals

# Each independent root doubles the terms of an inverse.
MOST_TERMS_TO_INVERT = 16
# Beyond this a radicand may take too long to factor.
MOST_RADICAND_BITS = 130

Terms = dict[int, Any]


class Surd(Real):
    """The sum of `coefficient * sqrt(radicand)` over square-free radicands, not all of them 1.

    Such roots are linearly independent over the rationals, so the form is unique and never zero.
    """

    __slots__ = ("terms",)
    _rank = 1

    def __init__(self, terms: Terms) -> None:
        self.terms = terms

    @property
    def exact(self) -> str:
        bottom = math.lcm(*(int(c.q) for c in self.terms.values()))
        parts = []
        for radicand, coefficient in sorted(self.terms.items()):
            top = str(coefficient * bottom)
            multiple = {"1": "", "-1": "-"}.get(top, f"{top}*")
            parts.append(top if radicand == 1 else f"{multiple}sqrt({radicand})")
        text = " + ".join(parts).replace("+ -", "- ")
        if bottom == 1:
            return text
        return f"({text})/{fmpz(bottom)}" if len(parts) > 1 else f"{text}/{fmpz(bottom)}"

    def _enclose(self, bits: int) -> Any:
        root = intervals(bits).sqrt
        return sum(Rational(c)._enclose(bits) * root(d) for d, c in self.terms.items())

    def _add(self, other: Real) -> Real:
        terms = dict(self.terms)
        for radicand, coefficient in terms_of(other).items():
            terms[radicand] = terms[radicand] + coefficient if radicand in terms else coefficient
        return from_terms(terms)

    def _multiply(self, other: Real) -> Real:
        terms: Terms = {}
        for second, b in terms_of(other).items():
            for first, a in self.terms.items():
                shared = math.gcd(first, second)
                radicand = first * second // (shared * shared)
                product = a * b if shared == 1 else a * b * shared
                terms[radicand] = terms[radicand] + product if radicand in terms else product
        return from_terms(terms)

    def _inverse(self) -> Real:
        if len(self.terms) > 4 and 2 ** len(generators(self.terms)) > MOST_TERMS_TO_INVERT:
            return Computed(lambda context, x: 1 / x, self)
        partner = conjugate(self, splitting_factor(self.terms))
        return partner / (self * partner)

    def _sign(self) -> int:
        if len(self.terms) > 2:
            return self._sign_by_intervals()
        # The term with the larger square decides.
        _, coefficient = max(self.terms.items(), key=lambda term: term[1] * term[1] * term[0])
        return 1 if coefficient > 0 else -1

    def _sign_by_intervals(self) -> int:
        bits = 80
        while 0 in (interval := self._enclose(bits)):  # Ends, because a Surd is never zero.
            bits *= 4
        return 1 if interval.a > 0 else -1

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, ({d: (int(c.p), int(c.q)) for d, c in self.terms.items()},)


def _restore(terms: dict[int, tuple[int, int]]) -> Surd:
    return Surd({radicand: fmpq(*pair) for radicand, pair in terms.items()})


def is_algebraic(number: object) -> bool:
    return isinstance(number, Rational | Surd)


def terms_of(number: Any) -> Terms:
    return number.terms if isinstance(number, Surd) else {1: number.q}


def from_terms(terms: Terms) -> Real:
    terms = {radicand: c for radicand, c in terms.items() if c}
    if len(terms) > 1 or (terms and 1 not in terms):
        return Surd(terms)
    return Rational(terms.get(1, fmpq(0)))


def splitting_factor(radicands: Any) -> int:
    """A number above 1 that each radicand is either a multiple of or coprime to."""
    factor: int = max(radicands)
    for radicand in radicands:
        if (shared := math.gcd(factor, radicand)) > 1:
            factor = shared
    return factor


def conjugate(number: Real, factor: int) -> Real:
    """The number with the sign of sqrt(factor) turned."""
    return from_terms({d: c if d % factor else -c for d, c in terms_of(number).items()})


def generators(radicands: Any) -> list[int]:
    """Independent radicands whose products give all of these, up to squares."""
    pivots: list[tuple[int, int]] = []
    chosen = []
    for radicand in sorted(radicands):
        rest = radicand
        for prime, pivot in pivots:
            if rest % prime == 0:
                rest = rest * pivot // math.gcd(rest, pivot) ** 2
        if rest > 1:
            pivots.append((int(fmpz(rest).factor()[0][0]), rest))
            chosen.append(radicand)
    return chosen


def root_of_rational(q: Any) -> Real | None:
    """The square root of a fraction that is at least 0, unless it is too long to factor."""
    product = q.p * q.q
    if product.is_square():
        return Rational(fmpq(product.isqrt(), q.q))
    if product.bit_length() > MOST_RADICAND_BITS:
        return None
    radicand = math.prod(int(prime) for prime, power in product.factor() if power % 2)
    return Surd({radicand: fmpq((product // radicand).isqrt(), q.q)})
