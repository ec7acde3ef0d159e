"""Polynomials in named variables, with square roots as further variables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from .escapes import escape, interrupt
from .functions import sqrt
from .real import Rational, Real, real
from .surds import Surd, generators

MOST_ROOTS = 5

Poly = Any  # flint's fmpq_mpoly


class Outgrown(BaseException):
    """A run needs a variable that its ring lacks. Start again in the larger `ring`."""

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring)
        self.ring = ring


class Ring:
    """Use `ring_of`, which makes each ring once."""

    def __init__(self, names: tuple[str, ...], radicands: tuple[int, ...]) -> None:
        self.names, self.radicands = names, radicands
        self.symbols = names + tuple(f"sqrt{d}" for d in radicands)
        self.context = fmpq_mpoly_ctx.get(self.symbols, "lex")
        self.gens = self.context.gens()
        self.one = self.context.constant(1)
        self.roots = [sqrt(d) for d in radicands]
        self._root_gens = list(zip(self.gens[len(names) :], radicands, strict=True))
        # The polynomial for sqrt(d), for each d that the ring's roots can make.
        self._root_polys = {1: self.one}
        for gen, radicand in self._root_gens:
            for known, poly in list(self._root_polys.items()):
                shared = math.gcd(known, radicand)
                self._root_polys[known * radicand // shared**2] = poly * gen / shared

    def __reduce__(self) -> tuple[Any, ...]:
        return ring_of, (self.names, self.radicands)

    def constant(self, number: Real) -> Poly:
        if isinstance(number, Rational):
            return self.context.constant(number.q)
        if not isinstance(number, Surd):
            escape("an outcome or a claimed ratio holds a logarithm, a power or a nested root")
        if not number.terms.keys() <= self._root_polys.keys():
            radicands = tuple(generators({*self.radicands, *number.terms}))
            if len(radicands) > MOST_ROOTS:
                escape(f"more than {MOST_ROOTS} different square roots are in play")
            interrupt(Outgrown(ring_of(self.names, radicands)))
        return sum(self._root_polys[d] * c for d, c in number.terms.items())

    def reduce(self, poly: Poly) -> Poly:
        """Replaces the square of each root by its radicand."""
        for gen, radicand in self._root_gens:
            poly = poly % (gen * gen - radicand)
        return poly

    def has_roots(self, poly: Poly) -> bool:
        return bool(self.radicands) and max(poly.degrees()[len(self.names) :]) > 0

    def coefficients(self, poly: Poly) -> dict[tuple[int, ...], Real]:
        """The coefficient of each monomial in the named variables, the leading one first."""
        count = len(self.names)
        found: dict[tuple[int, ...], Real] = {}
        for powers, q in poly.terms():
            term: Real = Rational(q)
            for root, power in zip(self.roots, powers[count:], strict=True):
                term = term * root if power else term
            monomial = tuple(map(int, powers[:count]))
            found[monomial] = found[monomial] + term if monomial in found else term
        return found

    def leading(self, poly: Poly) -> Real:
        if not self.has_roots(poly):
            return Rational(poly.leading_coefficient())
        return next(iter(self.coefficients(poly).values()))

    def divided(self, poly: Poly, divisor: Real) -> Poly:
        if isinstance(divisor, Rational):
            return poly / divisor.q
        return self.reduce(poly * self.constant(1 / divisor))

    def evaluate(self, poly: Poly, point: Sequence[Real]) -> Real:
        """The value at a point, which gives one number for each name."""
        if not self.has_roots(poly) and all(type(x) is Rational for x in point):
            zeros = [fmpq(0)] * len(self.radicands)
            return Rational(poly(*(x.q for x in point), *zeros))  # type: ignore[attr-defined]
        total = real(0)
        for powers, term in self.coefficients(poly).items():
            for x, power in zip(point, powers, strict=True):
                if power:
                    term = term * (x if power == 1 else x**power)
            total = total + term
        return total

    def pack(self, poly: Poly) -> tuple[Any, ...]:
        """A form that can be pickled and hashed."""
        return tuple((tuple(map(int, powers)), int(c.p), int(c.q)) for powers, c in poly.terms())

    def unpack(self, packed: tuple[Any, ...]) -> Poly:
        return self.context.from_dict({p: fmpq(a, b) for p, a, b in packed})


@cache
def ring_of(names: tuple[str, ...], radicands: tuple[int, ...] = ()) -> Ring:
    return Ring(names, radicands)
