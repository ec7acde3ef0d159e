"""The polynomials whose signs define a cell, each in one canonical form."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq

from bidproof.exact import Real, Undecided
from bidproof.exact.escapes import escape
from bidproof.exact.number import sign_bit
from bidproof.exact.real import Rational
from bidproof.exact.ring import Packed, Poly, Ring
from bidproof.exact.surds import from_terms, terms_of
from bidproof.exact.unknowns import with_operands

from . import smtlib

_ZERO = fmpq(0)


class Point(tuple[Real, ...]):
    """A number for each of a ring's names. It remembers the signs that atoms have at it."""

    @cached_property
    def signs(self) -> dict[Atom, int]:
        return {}

    @cached_property
    def unknowns(self) -> dict[str, Real]:
        """The values that have been worked out so far."""
        return {}

    @cached_property
    def fractions(self) -> list[fmpq] | None:
        found = [x.q for x in self if isinstance(x, Rational)]
        return found if len(found) == len(self) else None

    def __reduce__(self) -> tuple[Any, ...]:
        return Point, (tuple(self),)


class Atom:
    """A polynomial with leading coefficient 1. Equal ones are the same object: use `atom_of`."""

    def __init__(self, ring: Ring, packed: Packed) -> None:
        self.ring, self.packed = ring, packed
        self.poly = ring.unpack(packed)
        self.terms = ring.coefficients(self.poly)
        monomials = [
            sum(1 << k for k, power in enumerate(powers) if power) for powers in self.terms
        ]
        self.variables = 0  # One bit for each of the ring's variables.
        for monomial in monomials:
            self.variables |= monomial
        self.unknowns = ring.unknowns_in(self.poly)
        self.reach = self.variables  # With all that its unknowns depend on.
        for symbol in with_operands(self.unknowns) & set(ring.variables if self.unknowns else ()):
            self.reach |= 1 << ring.positions[symbol]
        self.degree = max(map(sum, self.terms))
        self.has_roots = ring.has_roots(self.poly)
        # No variable is ever negative, so a sum of positive terms is not either.
        self.positive_terms = monomials if all(c > 0 for c in self.terms.values()) else None
        self.is_variable = len(self.terms) == 1 and self.degree == 1

    @cached_property
    def text(self) -> str:
        return smtlib.term(self.ring, self.poly)

    @cached_property
    def _by_root(self) -> dict[int, Poly]:
        """For each radicand, the rational polynomial that multiplies its root."""
        zeros = (0,) * len(self.ring.radicands)
        parts: dict[int, dict[tuple[int, ...], fmpq]] = {}
        for powers, coefficient in self.terms.items():
            for radicand, q in terms_of(coefficient).items():
                parts.setdefault(radicand, {})[powers + zeros] = q
        return {radicand: self.ring.context.from_dict(part) for radicand, part in parts.items()}

    def sign_at(self, point: Point) -> int:
        if self not in point.signs:
            try:
                point.signs[self] = sign_bit(self._value_at(point)._sign())
            except Undecided:
                escape("a root of a bid has no closed form at a point where it matters")
        return point.signs[self]

    def _value_at(self, point: Point) -> Real:
        if point.fractions is None or self.unknowns:
            return self.ring.evaluate(self.poly, point, point.unknowns)
        arguments = point.fractions + [_ZERO] * (len(self.ring.symbols) - len(point))
        return from_terms({d: poly(*arguments) for d, poly in self._by_root.items()})

    def __reduce__(self) -> tuple[Any, ...]:
        return atom_of, (self.ring, self.packed)


_atoms: dict[tuple[Ring, Packed], Atom] = {}


def atom_of(ring: Ring, packed: Packed) -> Atom:
    if (ring, packed) not in _atoms:
        _atoms[ring, packed] = Atom(ring, packed)
    return _atoms[ring, packed]


Literal = tuple[Atom, int]  # The atom has one of these signs.
Factors = tuple[int, tuple[tuple[Atom, int], ...]]  # A constant's sign, and atoms with powers.


class _Keyed:
    """Lets a cache key a polynomial by its text, which flint writes quickly."""

    __slots__ = ("poly", "key")

    def __init__(self, poly: Poly) -> None:
        self.poly, self.key = poly, repr(poly)

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: Any) -> bool:
        return bool(self.key == other.key)


def factors_of(ring: Ring, poly: Poly) -> Factors:
    return _factors(ring, _Keyed(poly))


@lru_cache(maxsize=100_000)
def _factors(ring: Ring, keyed: _Keyed) -> Factors:
    if keyed.poly.is_zero():
        return 0, ()
    # With the leading coefficient at 1, multiples by a square root factor alike.
    leading = ring.leading(keyed.poly)
    sign, powers = leading._sign(), dict[Atom, int]()
    for factor, power in ring.divided(keyed.poly, leading).factor()[1]:
        monic = ring.divided(factor, ring.leading(factor))
        if not monic.is_constant():
            atom = atom_of(ring, ring.pack(monic))
            powers[atom] = powers.get(atom, 0) + int(power)
    # A product of monic polynomials is monic, so the constants that were divided out cancel.
    order = sorted(powers, key=lambda atom: (atom.degree, len(atom.terms), atom.packed))
    return sign, tuple((atom, powers[atom]) for atom in order)
