"""Finds a proof of a property for one number of bidders: through a lemma, or directly."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definition import Need, Property
from bidproof.properties.definitions.myerson_premises import shares_not_negative
from bidproof.properties.definitions.ratio import ratio
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.search.findings import Findings
from bidproof.workers.tasks import Lost, Pool

from .cells import TraceJob, notes_in
from .first_falls import FIRST_FALLS, OnFirstFalls
from .lazy_trace import LazyTrace
from .obligations import NO_LEMMA, OnEachLie
from .schemes import obligation_for
from .space import Space
from .symmetry.ranked import sorts_for_itself
from .tree_walk import PAUSED, Schedule, TreeWalk

EMPTY_DOMAIN = "no profile meets the domain"
RANKED = {
    "ranked-rule": "a ranked rule treats every profile as it treats the sorted one; a raise is a "
    "series of moves within a rank and past a tied neighbour"
}
SORTS_FOR_ITSELF = {
    "sorts-for-itself": "code that orders the bidders only by value, and otherwise uses their "
    "indices only as names, is a ranked rule"
}


@dataclass(frozen=True)
class Proof:
    """Closed walks, and the lemmas that join them."""

    parts: tuple[TreeWalk, ...]
    lemmas: dict[str, str] = field(default_factory=dict)

    def __add__(self, other: Proof) -> Proof:
        return Proof(tuple(dict.fromkeys(self.parts + other.parts)), self.lemmas | other.lemmas)

    @property
    def cells(self) -> int:
        return sum(len(part.leaves) for part in self.parts)

    @property
    def notes(self) -> list[str]:
        traces = [part for part in self.parts if isinstance(part.job, TraceJob)]
        return notes_in([cell for trace in traces for cell in trace.leaves])

    @property
    def meets_no_lie(self) -> bool:
        """It is about misreports, and the domain holds none."""
        lies = [part for part in self.parts if isinstance(part.job, OnEachLie)]
        return bool(lies) and all(leaf.content is None for part in lies for leaf in part.leaves)


@dataclass(frozen=True)
class NoProof:
    reason: str
    findings: Findings = field(default_factory=Findings)
    hopeless: bool = False  # No other way of proving it can do better.
    lost: Lost | None = None  # The task whose loss ended the attempt.
    paused: bool = False


class Prover:
    """Traces are made once and shared by all properties, as are the premises of lemmas."""

    def __init__(self, mechanism: Mechanism, bidders: int, pool: Pool, keeps_goals: bool) -> None:
        self._mechanism, self._bidders, self._pool = mechanism, bidders, pool
        self._keeps_goals = keeps_goals
        self._traces: dict[tuple[bool, bool], TreeWalk] = {}
        self._proofs: dict[str, Proof] = {}
        self._obligations: dict[tuple[TreeWalk, str, str], TreeWalk] = {}
        self._first_falls: TreeWalk | None = None
        self._schedule = Schedule(0, 0, lambda cells: None)

    def prove(self, prop: Property, schedule: Schedule) -> Proof | NoProof:
        """After a pause or a time-out, another call goes on from where this one stopped."""
        self._schedule = schedule
        if prop.on_floats:
            return NoProof("proofs do not cover floats")
        answer = self._prove(prop, prop)
        if isinstance(answer, Proof) and self._mechanism.myerson:
            finite = self._prove(well_defined, well_defined)
            if isinstance(finite, NoProof):
                crash = Findings(crash=finite.findings.crash or finite.findings.simplest)
                reason = f"payments may be infinite: {finite.reason}"
                return replace(finite, reason=reason, findings=crash)
            return answer + finite
        return answer

    def _prove(self, goal: Property, target: Property) -> Proof | NoProof:
        if goal.name in self._proofs:
            return self._proofs[goal.name]
        mechanism = self._mechanism
        if goal.lacking(mechanism) == {Need.BUDGETS}:
            return self._prove(well_defined, target)  # Without budgets there is nothing to break.
        answer: Proof | NoProof = NoProof(NO_LEMMA)
        for lemma in (lemma for lemma in goal.lemmas if lemma.applies(mechanism)):
            answer = Proof((), {lemma.name: lemma.statement})
            for premise in lemma.premises:
                part = self._prove(premise, target)
                answer = part if isinstance(part, NoProof) else answer + part
                if isinstance(answer, NoProof):
                    break
            if _is_final(answer):
                return self._remember(goal, answer)
        if mechanism.myerson and (Need.PAYMENTS in goal.needs or goal is well_defined):
            return answer
        if goal is ratio and self._has_many_falls:
            answer = self._on_first_falls()
            if _is_final(answer):
                return self._remember(goal, answer)
        if mechanism.settings.ranked and goal.anonymous and not mechanism.domain.condition:
            answer = self._directly(goal, target, is_sorted=True)
            if _is_final(answer) or goal.name != target.name and not goal.misreport:
                return self._remember(goal, answer)
        elif goal.anonymous and not mechanism.domain.condition and self._sorts_for_itself:
            answer = self._directly(goal, target, is_sorted=True)
            if isinstance(answer, Proof):
                answer += Proof((), SORTS_FOR_ITSELF)
            if _is_final(answer):
                return self._remember(goal, answer)
        return self._remember(goal, self._directly(goal, target, is_sorted=False))

    @cached_property
    def _sorts_for_itself(self) -> bool:
        """Two bidders gain nothing by it, and a list of two lists is read as two columns."""
        return self._bidders > 2 and sorts_for_itself(self._mechanism)

    @property
    def _has_many_falls(self) -> bool:
        mechanism = self._mechanism
        if mechanism.settings.ranked or mechanism.domain.condition or self._bidders <= 2:
            return False
        return mechanism.is_randomised and mechanism.market.is_plain and not self._sorts_for_itself

    def _on_first_falls(self) -> Proof | NoProof:
        premise = self._prove(shares_not_negative, ratio)
        if isinstance(premise, NoProof):
            return premise if premise.paused else NoProof(premise.reason)
        space = Space.of(self._mechanism, self._bidders, False, True)
        walk = self._first_falls or TreeWalk(OnFirstFalls.of(space, self._keeps_goals))
        while (larger := self._finish(walk).larger_ring) is not None:
            walk = TreeWalk(OnFirstFalls.of(space.grown(larger), self._keeps_goals))
        self._first_falls = walk
        if walk.interruption == PAUSED:
            return NoProof(PAUSED, hopeless=True, paused=True)
        if walk.is_closed:
            return premise + Proof((walk,), FIRST_FALLS)
        return NoProof(walk.reason, walk.findings, walk.interruption is not None, walk.lost)

    def _remember(self, goal: Property, answer: Proof | NoProof) -> Proof | NoProof:
        if isinstance(answer, Proof):
            self._proofs[goal.name] = answer
        return answer

    def _directly(self, goal: Property, target: Property, is_sorted: bool) -> Proof | NoProof:
        key = is_sorted, goal.in_expectation and self._mechanism.is_randomised
        if key not in self._traces:
            self._traces[key] = TreeWalk(LazyTrace(Space.of(self._mechanism, self._bidders, *key)))
        while True:
            parts = [self._finish(self._traces[key])]
            if parts[0].is_closed and parts[0].interruption != PAUSED:
                if all(cell.content is None for cell in parts[0].leaves):
                    return NoProof(EMPTY_DOMAIN, hopeless=True)
                if goal is not well_defined:
                    parts.append(self._finish(self._obligation(parts[0], goal, target)))
            last = parts[-1]
            if last.larger_ring is None:
                break
            self._traces[key] = TreeWalk(LazyTrace(last.job.space.grown(last.larger_ring)))
        if last.interruption == PAUSED:
            return NoProof(PAUSED, hopeless=True, paused=True)
        if last.is_closed:
            return Proof(tuple(parts), RANKED if is_sorted else {})
        hopeless = last is parts[0] or last.interruption is not None
        return NoProof(last.reason, last.findings, hopeless, last.lost)

    def _finish(self, walk: TreeWalk) -> TreeWalk:
        walk.advance(self._pool, self._schedule)
        return walk

    def _obligation(self, trace: TreeWalk, goal: Property, target: Property) -> TreeWalk:
        key, space = (trace, goal.name, target.name), trace.job.space
        if key not in self._obligations:
            self._obligations[key] = TreeWalk(
                obligation_for(
                    goal, self._mechanism, space, trace.leaves, target.name, self._keeps_goals
                )
            )
        return self._obligations[key]


def _is_final(answer: Proof | NoProof) -> bool:
    return isinstance(answer, Proof) or answer.hopeless or answer.findings.simplest is not None
