"""Bounds a goal in many variables by pushing some of them to the edge of the cell.

Where the goal rises linearly with a variable, a linear upper bound of the cell takes the variable's
place; likewise a lower bound where it falls. If even then the goal is never positive, it
never was. A sum with one term for each bidder collapses this way, where z3 would take it whole.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from bidproof.exact.number import NEGATIVE, POSITIVE
from bidproof.exact.ring import Poly, Ring

from .atoms import Atom, Point, factors_of

WIDE = 5


def upper_bound(goal: Atom, sign: int, cell: Mapping[Atom, int], near: Point) -> Poly | None:
    """A polynomial in fewer variables that is at least `sign * goal` throughout the cell."""
    if goal.degree < 2 or not _is_wide(goal.ring, goal.poly):
        return None
    ring, removed, narrow = goal.ring, 0, None
    poly = goal.poly if sign == POSITIVE else -goal.poly
    for k in range(len(ring.variables)):
        if poly.degrees()[k] != 1:
            continue
        slope = ring.coefficients(poly.derivative(k))
        directions = {coefficient > 0 for coefficient in slope.values()}
        if len(directions) != 1 or not any(map(any, slope)):
            continue
        rising = directions.pop()  # No variable is negative, so the terms' signs settle it.
        edges = list(_edges(ring, k, rising, cell, removed))
        if edges:
            edge = (min if rising else max)(edges, key=lambda edge: ring.evaluate(edge, near))
            poly = ring.reduce(poly.compose(*ring.gens[:k], edge, *ring.gens[k + 1 :]))
            removed |= 1 << k
            if not _is_wide(ring, poly):
                if all(atom.degree == 1 for atom, _ in factors_of(ring, poly)[1]):
                    return poly
                narrow = poly if narrow is None else narrow
    return narrow


def _is_wide(ring: Ring, poly: Poly) -> bool:
    """Variables that appear only as their sum count once: the relaxation deals with those."""
    used = [k for k, degree in enumerate(poly.degrees()[: len(ring.variables)]) if degree > 0]
    return len(used) >= WIDE and len({repr(poly.derivative(k)) for k in used}) >= WIDE


def _edges(
    ring: Ring, k: int, upper: bool, cell: Mapping[Atom, int], removed: int
) -> Iterator[Poly]:
    """Bounds on one variable. Each is a sum of positive terms, so the slope keeps its sign."""
    unit = tuple(int(j == k) for j in range(len(ring.variables)))
    for atom, signs in cell.items():
        if atom.unknowns:
            continue
        if atom.degree == 1 and unit in atom.terms and not atom.variables & removed:
            own = atom.terms[unit]
            excluded = POSITIVE if (own > 0) == upper else NEGATIVE
            others = [c for powers, c in atom.terms.items() if powers != unit]
            if others and not signs & excluded and all((c > 0) != (own > 0) for c in others):
                yield ring.gens[k] - ring.divided(atom.poly, own)
