"""Polynomials in one variable over exact numbers, and their real roots."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, NamedTuple

import flint

from .functions import sqrt
from .real import Rational, Real, rational, real
from .ring import Poly, Ring
from .surds import conjugate, is_algebraic, splitting_factor, terms_of

ROOT_BITS = 256


class Root(NamedTuple):
    """A real root: the number `low` if it equals `high`, else somewhere between two fractions."""

    low: Real
    high: Real


@dataclass(frozen=True)
class Polynomial:
    coefficients: tuple[Real, ...]  # From the constant upwards, with no trailing zero.

    @staticmethod
    def of(*coefficients: object) -> Polynomial:
        kept = [real(c) for c in coefficients]
        while kept and not kept[-1]:
            kept.pop()
        return Polynomial(tuple(kept))

    @staticmethod
    def from_ring(ring: Ring, poly: Poly) -> Polynomial:
        found = ring.coefficients(poly)
        degree = max(found, default=(-1,))[0]
        return Polynomial(tuple(found.get((k,), real(0)) for k in range(degree + 1)))

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def __call__(self, x: Real) -> Real:
        total = real(0)
        for coefficient in reversed(self.coefficients):
            total = total * x + coefficient
        return total

    def __sub__(self, other: Polynomial) -> Polynomial:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=real(0))
        return Polynomial.of(*(a - b for a, b in pairs))

    def __mul__(self, other: Polynomial) -> Polynomial:
        product = [real(0)] * (self.degree + other.degree + 1)
        for i, a in enumerate(self.coefficients):
            for j, b in enumerate(other.coefficients):
                product[i + j] += a * b
        return Polynomial.of(*product)

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        rest, whole = list(self.coefficients), []
        while len(rest) > divisor.degree:
            whole.append(rest.pop() / divisor.coefficients[-1])
            for k, c in enumerate(divisor.coefficients[:-1], len(rest) - divisor.degree):
                rest[k] -= whole[-1] * c
        return Polynomial.of(*reversed(whole)), Polynomial.of(*rest)

    def derivative(self) -> Polynomial:
        return Polynomial.of(*(c * k for k, c in enumerate(self.coefficients) if k))

    def antiderivative(self) -> Polynomial:
        return Polynomial.of(0, *(c / (k + 1) for k, c in enumerate(self.coefficients)))

    def roots(self) -> Iterator[Root]:
        """Every real root. A bracket may also come from a conjugate polynomial and hold none."""
        if self.degree == 1:
            root = -self.coefficients[0] / self.coefficients[1]
            yield Root(root, root)
        elif self.degree > 1:
            for factor, _ in self._norm().factor()[1]:
                for found in _roots_of_irreducible(factor):
                    if found.low is not found.high or not self(found.low):
                        yield found

    def _norm(self) -> Any:
        """A multiple with rational coefficients."""
        poly = self
        while (radicands := {d for c in poly.coefficients for d in terms_of(c)}) != {1}:
            factor = splitting_factor(radicands)
            poly = poly * Polynomial(tuple(conjugate(c, factor) for c in poly.coefficients))
        return flint.fmpq_poly([terms_of(c)[1] for c in poly.coefficients])


def _roots_of_irreducible(factor: Any) -> list[Root]:
    c = [Rational(q) for q in factor.coeffs()]
    if len(c) == 2:
        root = -c[0] / c[1]
        return [Root(root, root)]
    if len(c) == 3:
        discriminant = c[1] * c[1] - 4 * c[0] * c[2]
        if discriminant < 0:
            return []
        if is_algebraic(gap := sqrt(discriminant)):
            return [Root(x, x) for x in ((gap * sign - c[1]) / (2 * c[2]) for sign in (-1, 1))]
    with flint.ctx.workprec(ROOT_BITS):
        return [ends_of_ball(z.real) for z, _ in factor.complex_roots() if z.imag.is_zero()]


def ends_of_ball(ball: Any) -> Root:
    """The two ends of one of flint's real balls."""
    middle, radius = (
        rational(int(mantissa)) * real(2) ** int(exponent)
        for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return Root(middle - radius, middle + radius)
