"""Answers "can this cell also meet that condition?", asking z3 as little as it can."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence

from bidproof.exact.number import ANY_SIGN
from bidproof.exact.ring import Ring

from . import backend, smtlib
from .atoms import Atom, Literal, Point
from .backend import Core, Effort, Model, NoModel
from .cache import Cache
from .nudging import nudged
from .relaxation import relaxations

MOST_REMEMBERED = 100_000
# How many earlier points are tried against a query before z3 is asked.
POINTS_TRIED = 12
RELAXATION_SECONDS = 0.5


class Solver:
    def __init__(self, whole: bool, cache: Cache | None, afresh: bool = False) -> None:
        self.whole, self.cache, self._afresh = whole, cache, afresh
        self.until = float("inf")
        self.patience = 10.0  # The most processor time for one query.
        self._answers: dict[frozenset[Literal], Model | NoModel] = {}
        # Both are filed under the condition that was being added when they were found.
        self._cores: dict[Literal, list[Core]] = {}
        self._points: dict[Literal, deque[Point]] = {}

    def afresh(self) -> Solver:
        """One whose points depend on the questions alone: it has no cache and no past."""
        solver = Solver(self.whole, None, afresh=True)
        solver.until, solver.patience = self.until, self.patience
        return solver

    def find(
        self, ring: Ring, signs: Mapping[Atom, int], changed: Sequence[Atom], near: Point
    ) -> Point | NoModel:
        """A point with all these signs. `near` has them already, but for the `changed` atoms."""
        if len(self._answers) > MOST_REMEMBERED:
            self._answers, self._cores, self._points = {}, {}, {}
        newest = changed[-1], signs[changed[-1]]
        for core in self._cores.get(newest, ()):
            if all(not signs.get(atom, ANY_SIGN) & ~allowed for atom, allowed in core):
                return NoModel.UNSAT
        may_nudge = not (self.whole or self._afresh)
        if may_nudge and (moved := nudged(signs, changed[-1], near)) is not None:
            return moved
        literals, variables = _connected(signs, changed)
        earlier = self._points.setdefault(newest, deque(maxlen=POINTS_TRIED))
        for point in earlier:
            if all(atom.sign_at(point) & allowed for atom, allowed in reversed(literals)):
                return Point(point[k] if variables >> k & 1 else x for k, x in enumerate(near))
        model = self._solve(literals, newest)
        if isinstance(model, NoModel):
            return model
        earlier.appendleft(
            Point(model.get(name, x) for name, x in zip(ring.names, near, strict=True))
        )
        return earlier[0]

    def _solve(self, literals: list[Literal], newest: Literal) -> Model | NoModel:
        if any(atom.unknowns for atom, _ in literals):
            return self._with_unknowns(literals, newest)
        may_relax = newest[0].degree > 1 and not self._afresh
        for smaller in relaxations(literals, newest[0]) if may_relax else ():
            if self._ask(smaller, None, RELAXATION_SECONDS) is NoModel.UNSAT:
                return NoModel.UNSAT
        model = self._ask(literals, newest, self.patience)
        if self.whole and model is not NoModel.UNSAT and not _is_whole(model):
            return self._ask(literals, newest, self.patience, whole=True)
        return model

    def _with_unknowns(self, literals: list[Literal], newest: Literal) -> Model | NoModel:
        """Many a question is settled by the conditions that hold no unknown."""
        plain = [literal for literal in literals if not literal[0].unknowns]
        if not newest[0].unknowns and self._ask(plain, newest, RELAXATION_SECONDS) is NoModel.UNSAT:
            return NoModel.UNSAT
        return self._ask(literals, newest, self.patience, self.whole)

    def _ask(
        self, literals: list[Literal], newest: Literal | None, seconds: float, whole: bool = False
    ) -> Model | NoModel:
        memo = frozenset(literals)
        if not whole and memo in self._answers:
            return self._answers[memo]
        answer: Model | Core | NoModel | None
        answer = self.cache.get(literals, whole) if self.cache else None
        if answer is None:
            effort = Effort(seconds, self.until)
            # Between whole bids z3 needs `a < b` as `a + 1 <= b`, as it does for rounded numbers.
            is_counting = whole and backend.is_linear(literals)
            if is_counting or any(atom.unknowns for atom, _ in literals):
                answer = backend.solve_with_unknowns(literals, whole, effort, self._afresh)
            elif self._afresh:
                answer = backend.solve_afresh(literals, whole, effort)
            else:
                answer = backend.solve(literals, whole, effort)
            if self.cache and not isinstance(answer, NoModel):
                self.cache.put(literals, whole, answer)
        if isinstance(answer, frozenset):
            if newest is not None:
                self._cores.setdefault(newest, []).append(answer)
            answer = NoModel.UNSAT
        if not whole and answer is not NoModel.UNKNOWN:
            self._answers[memo] = answer
        return answer


def _is_whole(model: Model | NoModel) -> bool:
    return isinstance(model, dict) and all(
        x.is_integer() for s, x in model.items() if smtlib.is_bid(s)
    )


def _connected(signs: Mapping[Atom, int], changed: Sequence[Atom]) -> tuple[list[Literal], int]:
    """The conditions linked to the changed ones by shared variables, and those variables."""
    variables, before = 0, -1
    for atom in changed:
        variables |= atom.reach
    while variables != before:
        before = variables
        for atom in signs:
            if atom.reach & variables:
                variables |= atom.reach
    return [(atom, allowed) for atom, allowed in signs.items() if atom.reach & variables], variables
