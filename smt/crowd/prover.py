"""Finds a proof of a property for every number of bidders from some number up."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from bidproof.exact import Undecided
from bidproof.exact.escapes import Untraceable
from bidproof.exact.ring import Outgrown
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definition import Need, Property
from bidproof.properties.definitions.well_defined import well_defined

from ..obligations import NO_LEMMA
from ..prover import RANKED, Proof
from .cell import Cell, ring_with
from .endings import Crash, NoAnswer, Open
from .examples import check_against_the_function, suspects_in
from .goals import GOALS, Breach
from .line import Crowd, Lineup
from .oracles import Oracle, OutOfTime, Query
from .python.columns import WrongLineup
from .running import why_out_of_reach
from .sums import name_witnesses

OPEN_CELLS_TRIED = 12
ANY_NUMBER = {
    "any-number": "a crowd is a few named bidders and gaps; what holds of everybody holds of "
    "whoever is named, and a gap's sum is bounded by one of its members"
}


@dataclass(frozen=True)
class Walk:
    """All the cells of one goal, or those up to the first that is open."""

    goal: str
    cells: int
    refuted: tuple[Query, ...]
    doubt: str | None = None


@dataclass(frozen=True)
class CrowdProof(Proof):
    """`walks` include those that failed, since a recheck goes the same way."""

    walks: tuple[Walk, ...] = ()

    @property
    def cells(self) -> int:
        return sum(walk.cells for walk in self.walks if walk.doubt is None)


@dataclass
class _Attempt:
    walks: dict[str, Walk] = field(default_factory=dict)
    lemmas: dict[str, str] = field(default_factory=dict)


class CrowdProver:
    """`is_breach` is shown real cases from open cells, until it says that it has seen enough."""

    def __init__(self, mechanism: Mechanism, least: int) -> None:
        self._mechanism, self._least = mechanism, least
        self._ring = ring_with()
        self._lineup = Lineup.RANKED if mechanism.settings.ranked else Lineup.AS_GIVEN
        self._walks: dict[str, Walk] = {}
        self._suspects: dict[str, list[Case]] = {}

    def prove(
        self, prop: Property, oracle: Oracle, is_breach: Callable[[Case], bool] | None = None
    ) -> CrowdProof | str:
        """The proof, or why there is none. Without `is_breach` no real case is ever made."""
        mechanism = self._mechanism
        if prop.is_users or prop.on_floats:
            return "a proof for any number of bidders covers only the built-in properties"
        if prop.misreport not in (None, "raise", "any"):
            return f"a proof for any number of bidders does not cover {prop.name}"
        if reason := why_out_of_reach(mechanism):
            return reason
        self._oracle, self._is_breach, attempt = oracle, is_breach, _Attempt()
        try:
            doubt = self._directly(well_defined, attempt) or self._prove(prop, attempt)
            if mechanism.myerson and not doubt and (finite := self._prove(well_defined, attempt)):
                doubt = f"payments may be infinite: {finite}"
        except OutOfTime as late:
            return str(late)
        lemmas = attempt.lemmas | ANY_NUMBER | (RANKED if mechanism.settings.ranked else {})
        return doubt or CrowdProof((), lemmas, tuple(attempt.walks.values()))

    def _prove(self, goal: Property, attempt: _Attempt) -> str | None:
        mechanism, doubt = self._mechanism, None
        if goal.lacking(mechanism) == {Need.BUDGETS} and goal.name in GOALS:
            return None  # Without budgets there is nothing to break.
        for lemma in (lemma for lemma in goal.lemmas if lemma.applies(mechanism)):
            doubts = (self._prove(premise, attempt) for premise in lemma.premises)
            doubt = next(filter(None, doubts), None)
            if doubt is None:
                attempt.lemmas[lemma.name] = lemma.statement
                return None
        if doubt is not None:
            return doubt
        if mechanism.myerson and (Need.PAYMENTS in goal.needs or goal is well_defined):
            return NO_LEMMA
        return self._directly(goal, attempt)

    def _directly(self, goal: Property, attempt: _Attempt) -> str | None:
        if goal.name not in GOALS:
            return f"a proof for any number of bidders does not cover {goal.name}"
        if goal.name in self._walks:
            if self._is_breach is not None:
                any(map(self._is_breach, self._suspects[goal.name]))
        else:
            self._walks[goal.name] = self._walk(goal)
        attempt.walks[goal.name] = walk = self._walks[goal.name]
        return walk.doubt

    def _walk(self, goal: Property) -> Walk:
        """Each goal starts afresh, so that its proof does not depend on what was asked before."""
        ring, lineup, self._oracle.refuted = self._ring, self._lineup, {}
        while True:
            domain, self._suspects[goal.name] = self._mechanism.domain, []
            crowd = Crowd(Cell(ring, self._oracle), lineup, domain.values, domain.budgets)
            try:
                cells, doubt = self._cells(goal, crowd)
            except Outgrown as outgrown:
                ring = outgrown.ring
                continue
            except WrongLineup as wrong:
                lineup = wrong.lineup
                continue
            except Untraceable as stop:
                cells, doubt = 0, str(stop.escape)
            except (Undecided, RecursionError) as error:
                cells, doubt = 0, f"a cell is open: {error}"
            if not cells and doubt is None:
                doubt = "no profile meets the domain"
            return Walk(goal.name, cells, tuple(self._oracle.refuted), doubt)

    def _cells(self, goal: Property, crowd: Crowd) -> tuple[int, str | None]:
        def visit() -> Any:
            crowd.gather(self._least, has_liar=goal.misreport is not None)
            try:
                return GOALS[goal.name](self._mechanism, crowd, goal)
            except Crash:
                name_witnesses(crowd)  # They may show that no real crowd gets here.
                raise

        cells, doubts = 0, list[str]()
        with closing(crowd.cell.branches(visit)) as endings:
            for ending in endings:
                if ending is not None and not isinstance(ending, Open) and not doubts:
                    ending = self._checked(crowd, *ending)
                if not isinstance(ending, Open):
                    cells += 1
                    continue
                is_breach = isinstance(ending, Breach)
                doubts.append(f"a cell of {goal.name} is open" if is_breach else str(ending))
                is_followed = isinstance(ending, Breach | Crash | NoAnswer)
                if self._refutes(goal, crowd) or not is_followed or len(doubts) > OPEN_CELLS_TRIED:
                    break
        return cells, next(iter(doubts), None)

    def _checked(self, crowd: Crowd, place: Any, formulas: list[Any]) -> Open | None:
        if self._is_breach is None:
            return None
        refuted, self._oracle.refuted = self._oracle.refuted, {}  # The proof does not rest on this.
        try:
            check_against_the_function(self._mechanism, crowd, place, formulas)
        except Open as difference:
            return difference
        finally:
            self._oracle.refuted = refuted
        return None

    def _refutes(self, goal: Property, crowd: Crowd) -> bool:
        """True also if there is no point in looking at further cells."""
        if self._is_breach is None:
            return True
        refuted, self._oracle.refuted = self._oracle.refuted, {}
        try:
            for case in suspects_in(crowd):
                self._suspects[goal.name].append(case)
                if len(case.profile) >= self._least and self._is_breach(case):
                    return True
        finally:
            self._oracle.refuted = refuted
        return False
