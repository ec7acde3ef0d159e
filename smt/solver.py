"""Answers "can this cell also meet that condition?", asking z3 as little as it can."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence

from bidproof.exact import Real
from bidproof.exact.ring import Ring

from . import backend, smtlib
from .atoms import Atom, Literal
from .backend import Model, NoModel
from .cache import Cache, key_of
from .relaxation import relaxed

Point = tuple[Real, ...]
MOST_REMEMBERED = 200_000


class Solver:
    def __init__(self, whole: bool, cache: Cache | None) -> None:
        self.whole, self.cache = whole, cache
        self.until = float("inf")
        self.patience = 10.0  # The most seconds for one query.
        self._answers: dict[frozenset[Literal], Model | NoModel] = {}

    def find(
        self, ring: Ring, signs: Mapping[Atom, int], changed: Sequence[Atom], near: Point
    ) -> Point | NoModel:
        """A point with all these signs. `near` has them already, but for the `changed` atoms."""
        literals = _connected(signs, changed)
        if len(changed) and changed[-1].degree > 1:
            smaller = relaxed(literals, changed[-1])
            if smaller is not None and self._ask(smaller, False, 0.5) is NoModel.UNSAT:
                return NoModel.UNSAT
        model = self._ask(literals, False, self.patience)
        if self.whole and model is not NoModel.UNSAT and not _is_whole(model):
            model = self._ask(literals, True, self.patience)
        if isinstance(model, NoModel):
            return model
        return tuple(model.get(name, old) for name, old in zip(ring.names, near, strict=True))

    def _ask(self, literals: list[Literal], whole: bool, seconds: float) -> Model | NoModel:
        memo = frozenset(literals)
        if not whole and memo in self._answers:
            return self._answers[memo]
        key = self.cache and key_of((smtlib.relation(a.text, s) for a, s in literals), whole)
        answer = self.cache.get(key) if self.cache and key else None
        if answer is None:
            answer = backend.solve(literals, whole, min(seconds, self.until - time.time()))
            if self.cache and key:
                self.cache.put(key, answer)
        if not whole and answer is not NoModel.UNKNOWN:
            if len(self._answers) > MOST_REMEMBERED:
                self._answers.clear()
            self._answers[memo] = answer
        return answer


def _is_whole(model: Model | NoModel) -> bool:
    return isinstance(model, dict) and all(
        x.is_integer() for s, x in model.items() if smtlib.is_bid(s)
    )


def _connected(signs: Mapping[Atom, int], changed: Sequence[Atom]) -> list[Literal]:
    """The conditions that share variables with the changed ones, however indirectly."""
    variables, before = 0, -1
    for atom in changed:
        variables |= atom.variables
    while variables != before:
        before = variables
        for atom in signs:
            if atom.variables & variables:
                variables |= atom.variables
    return [(atom, allowed) for atom, allowed in signs.items() if atom.variables & variables]
