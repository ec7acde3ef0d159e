"""Polynomials in named variables, with unknowns and square roots as further variables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from .escapes import escape, interrupt
from .functions import sqrt
from .real import Rational, Real, real
from .surds import Surd, generators
from .unknowns import LooseTerms, Terms, named, with_operands

MOST_ROOTS = 5

Poly = Any  # flint's fmpq_mpoly
Packed = tuple[tuple[tuple[int, ...], int, int], ...]  # Each term's powers, top and bottom.


class Outgrown(BaseException):
    """A run needs a variable that its ring lacks. Start again in the larger `ring`."""

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring)
        self.ring = ring


class Ring:
    """Use `ring_of`, which makes each ring once.

    A point gives a number for each of the `names`, and the `unknowns` follow from those. To put one
    variable in another's place, use smt/renaming.py, which takes the unknowns along.
    """

    def __init__(
        self,
        names: tuple[str, ...],
        radicands: tuple[int, ...],
        unknowns: tuple[str, ...],
        enumerates: bool,
    ) -> None:
        self.names, self.radicands, self.unknowns = names, radicands, unknowns
        self.enumerates = enumerates  # Unknowns were tried, and are now for large numbers only.
        self.variables = names + unknowns
        roots = tuple(f"sqrt{d}" for d in radicands)
        self.symbols = self.variables + roots
        short = tuple(f"unknown{k}" for k in range(len(unknowns)))
        self.context = fmpq_mpoly_ctx.get(names + short + roots, "lex")
        self.gens = self.context.gens()
        self.one = self.context.constant(1)
        self.roots = [sqrt(d) for d in radicands]
        self._root_gens = list(zip(self.gens[len(self.variables) :], radicands, strict=True))
        # The polynomial for sqrt(d), for each d that the ring's roots can make.
        self._root_polys = {1: self.one}
        for gen, radicand in self._root_gens:
            for known, poly in list(self._root_polys.items()):
                shared = math.gcd(known, radicand)
                self._root_polys[known * radicand // shared**2] = poly * gen / shared
        self.positions = {symbol: k for k, symbol in enumerate(self.symbols)}
        if not with_operands(unknowns) <= self.positions.keys():
            raise ValueError("an unknown is defined by a variable that is not there")
        self._quotients: dict[str, tuple[Poly, Poly]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return ring_of, (self.names, self.radicands, self.unknowns, self.enumerates)

    def with_unknowns(self, more: Iterable[str]) -> Ring:
        unknowns = dict.fromkeys((*self.unknowns, *more))
        return ring_of(self.names, self.radicands, tuple(unknowns), self.enumerates)

    def terms(self, poly: Poly) -> LooseTerms:
        """The polynomial in a form that means the same in every ring."""
        for powers, q in poly.terms():
            factors = [(s, int(p)) for s, p in zip(self.symbols, powers, strict=True) if p]
            yield factors, Fraction(int(q.p), int(q.q))

    def _from_terms(self, terms: Terms) -> Poly:
        total = self.one * 0
        for monomial, coefficient in terms:
            factors = (self.gens[self.positions[symbol]] ** power for symbol, power in monomial)
            total += math.prod(factors, start=self.one * coefficient)
        return total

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
        return bool(self.radicands) and max(poly.degrees()[len(self.variables) :]) > 0

    def unknowns_in(self, poly: Poly) -> list[str]:
        degrees = poly.degrees()[len(self.names) :] if self.unknowns else ()
        return [name for name, degree in zip(self.unknowns, degrees, strict=False) if degree > 0]

    def coefficients(self, poly: Poly) -> dict[tuple[int, ...], Real]:
        """The coefficient of each monomial in the variables, the leading one first."""
        count = len(self.variables)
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

    def evaluate(
        self, poly: Poly, point: Sequence[Real], known: dict[str, Real] | None = None
    ) -> Real:
        """The value at a point. `known` keeps the values that unknowns have there."""
        if self.unknowns:
            known = {} if known is None else known
            for name in self.unknowns_in(poly):
                if name not in known:
                    top, bottom = (self.evaluate(p, point, known) for p in self._quotient(name))
                    known[name] = named(name).value(top, bottom)
            unused = real(0)
            point = [*point, *(known.get(name, unused) for name in self.unknowns)]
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

    def _quotient(self, name: str) -> tuple[Poly, Poly]:
        if name not in self._quotients:
            unknown = named(name)
            self._quotients[name] = self._from_terms(unknown.top), self._from_terms(unknown.bottom)
        return self._quotients[name]

    def pack(self, poly: Poly) -> Packed:
        """A form that can be pickled and hashed."""
        return tuple((tuple(map(int, powers)), int(c.p), int(c.q)) for powers, c in poly.terms())

    def unpack(self, packed: Packed) -> Poly:
        return self.context.from_dict({p: fmpq(a, b) for p, a, b in packed})


_ring = cache(Ring)


def ring_of(
    names: tuple[str, ...],
    radicands: tuple[int, ...] = (),
    unknowns: tuple[str, ...] = (),
    enumerates: bool = False,
) -> Ring:
    return _ring(names, radicands, unknowns, enumerates)
