"""Says whether a branch is possible: z3 during a proof, and the certificate during a recheck."""

from __future__ import annotations

import time
from collections.abc import Container, Mapping, Sequence

from bidproof.exact.ring import Ring
from bidproof.workers.tasks import OUT_OF_TIME

from .. import smtlib
from ..atoms import Atom, Point
from ..backend import NoModel
from ..solver import Solver
from .endings import NoAnswer

Query = frozenset[str]  # Conditions in SMT-LIB that cannot all hold.
Signs = Mapping[Atom, int]


class OutOfTime(BaseException):
    pass


class Oracle:
    def __init__(self) -> None:
        self.refuted: dict[Query, None] = {}  # All that the proof in hand rests on.

    def find(self, ring: Ring, signs: Signs, new: Sequence[Atom], near: Point) -> Point | None:
        """A point with all these signs. `near` has them, but perhaps not the `new` ones."""
        raise NotImplementedError


class Solving(Oracle):
    def __init__(self, until: float, patience: float) -> None:
        super().__init__()
        self._solver = Solver(False, None)
        self._solver.until, self._solver.patience = until, patience
        self._unanswered: dict[Query, NoModel] = {}

    def find(self, ring: Ring, signs: Signs, new: Sequence[Atom], near: Point) -> Point | None:
        if all(atom.sign_at(near) & signs[atom] for atom in new):
            return near
        if time.time() > self._solver.until:
            raise OutOfTime(OUT_OF_TIME)
        query = _query(signs, new)
        found = self._unanswered.get(query) or self._solver.find(ring, signs, new, near)
        if found is NoModel.UNSAT:
            self.refuted[query] = None
            return None
        if isinstance(found, NoModel):
            self._unanswered[query] = found
            raise NoAnswer(f"a cell is open: {found.value}")
        return found


class Stored(Oracle):
    """Every branch is possible, unless the certificate has an obligation that rules it out."""

    def __init__(self, obligations: Container[Query]) -> None:
        super().__init__()
        self._obligations = obligations

    def find(self, ring: Ring, signs: Signs, new: Sequence[Atom], near: Point) -> Point | None:
        return None if _query(signs, new) in self._obligations else near


def _query(signs: Signs, new: Sequence[Atom]) -> Query:
    """The conditions that shared variables link to the new ones."""
    linked, before = 0, -1
    for atom in new:
        linked |= atom.variables
    while linked != before:
        before = linked
        for atom in signs:
            if atom.variables & linked:
                linked |= atom.variables
    return frozenset(
        smtlib.relation(atom.text, allowed)
        for atom, allowed in signs.items()
        if atom.variables & linked
    )
