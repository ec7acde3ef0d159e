"""Shrinks a nonlinear query to a weaker one in few variables. If that is unsatisfiable, so is it.

A goal often sees many budgets only through their sum. Such a group becomes one variable, the
conditions that cannot be written in the remaining variables are dropped, and the variables are
renamed, so that the same question about other bidders is the same query.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from bidproof.exact.number import POSITIVE, ZERO, mirrored
from bidproof.exact.ring import ring_of

from .atoms import Atom, Literal, atom_of

Groups = tuple[tuple[int, ...], ...]


def relaxations(literals: list[Literal], goal: Atom) -> Iterator[list[Literal]]:
    """First in the goal's own variables, then with the others beside them."""
    groups = _groups(goal)
    inside = [(atom, signs) for atom, signs in literals if not atom.variables & ~goal.variables]
    yield from _relaxed(inside, groups, len(literals))
    if len(inside) < len(literals) and any(len(group) > 1 for group in groups):
        others = (k for k in range(len(goal.ring.variables)) if not goal.variables >> k & 1)
        yield from _relaxed(literals, groups + tuple((k,) for k in others), len(literals))


def _relaxed(inside: list[Literal], groups: Groups, unless: int) -> Iterator[list[Literal]]:
    rewritten = [(_rewritten(atom, groups), signs) for atom, signs in inside]
    kept = [(new[0], signs if new[1] > 0 else mirrored(signs)) for new, signs in rewritten if new]
    if len(kept) == unless:
        return
    positive = sum(
        atom.variables for atom, signs in inside if atom.is_variable and signs == POSITIVE
    )
    ring = kept[0][0].ring
    for gen, group in zip(ring.gens, groups, strict=False):
        signs = POSITIVE if any(positive >> k & 1 for k in group) else POSITIVE | ZERO
        kept.append((atom_of(ring, ring.pack(gen)), signs))
    yield list(dict.fromkeys(kept))


@lru_cache(maxsize=10_000)
def _slopes(atom: Atom) -> dict[int, str]:
    used = [k for k in range(len(atom.ring.variables)) if atom.variables >> k & 1]
    return {k: repr(atom.poly.derivative(k)) for k in used}


@lru_cache(maxsize=10_000)
def _groups(goal: Atom) -> Groups:
    """Variables with the same partial derivative appear only as their sum."""
    groups: dict[str, list[int]] = {}
    for k, slope in _slopes(goal).items():
        groups.setdefault(slope, []).append(k)
    return tuple(map(tuple, groups.values()))


@lru_cache(maxsize=50_000)
def _rewritten(atom: Atom, groups: Groups) -> tuple[Atom, int] | None:
    """The atom in the sums of the groups, and the sign of the factor that made it monic."""
    slopes, ring = _slopes(atom), atom.ring
    if any(len({slopes.get(k) for k in group}) > 1 for group in groups):
        return None
    small = ring_of(tuple(f"sum{k}" for k in range(len(groups))), ring.radicands)
    images = [small.one * 0] * len(ring.variables) + list(small.gens[len(groups) :])
    for gen, group in zip(small.gens, groups, strict=False):
        images[group[0]] = gen
    poly = atom.poly.compose(*images, ctx=small.context)
    leading = small.leading(poly)
    return atom_of(small, small.pack(small.divided(poly, leading))), leading._sign()
