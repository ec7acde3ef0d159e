"""Hands searches to the workers. Each has its cases; the time limit is only a backstop."""

from __future__ import annotations

import contextlib
import math
import time
from dataclasses import replace
from typing import Any

from bidproof.exact import Undecided
from bidproof.mechanisms.bids import IllDefined, Profile
from bidproof.properties.case import Case
from bidproof.properties.search.effort import ORDINARY, Limits, affordable, is_ordinary
from bidproof.properties.search.findings import Findings
from bidproof.properties.search.first_pass import first_pass
from bidproof.properties.search.near_suspect import follow_up
from bidproof.smt.worker_state import WorkerState
from bidproof.workers.local import limit_calls
from bidproof.workers.tasks import Lost, Pool, Task

from ..evidence import counterexamples as store
from ..loading.options import Options
from .claim import Claim
from .side_by_side import Tasks, answers_side_by_side

# The first pass goes round the claims twice, so that a plain fault in the last one falls at once.
FIRST_PASS_CASES = (16, 84)
FEWEST_FIRST_PASS_CASES = (4, 16)  # However dear they are.
CASES_PER_PROFILE = 200
SUSPECT_CASES = 100
# A search is cut into this many parts whatever the number of workers, so that a seed repeats.
SHARDS = 2
# Parts of the time limit: when the first pass is cut short, and when one call counts as a hang.
FIRST_PASS_ENDS, LONGEST_CALL = 1 / 3, 1 / 6
SIMPLIFYING_SECONDS = 4.0


class Searcher:
    """For one mechanism and number of bidders, since a call that hangs does so for every claim."""

    def __init__(self, options: Options) -> None:
        self._options, limit = options, options.time_limit
        self._longest_call = max(limit * LONGEST_CALL, min(1, limit / 3))
        self.hang: str | None = None
        self._slow_call: str | None = None  # A hang on extreme bids, which are then left out.
        self._answers: dict[int, list[Any]] = {}

    def first_pass(self, claim: Claim, round_: int) -> Tasks:
        options, mechanism, prop = self._options, claim.mechanism, claim.prop
        folder = options.counterexamples if round_ == 0 else None
        saved = store.saved_cases(folder, mechanism, prop.name, claim.bidders)
        cases = affordable(FIRST_PASS_CASES[round_], mechanism, prop)
        cases = max(cases, FEWEST_FIRST_PASS_CASES[round_])
        seed = f"{options.seed}/{round_}"
        if options.engine == "smt" and not prop.on_floats:
            cases = 0

        def tasks() -> list[Task]:
            if not cases and not saved:
                return []
            limits, until = self._limits(claim, cases, FIRST_PASS_ENDS)
            arguments = self._longest_call, prop.name, claim.bidders, saved, seed, limits
            return [Task(_first_pass, arguments, until)]

        return tasks

    def search(self, claim: Claim, turn: int, profiles: int, ends: float) -> Tasks:
        """Each turn draws its own profiles. It is cut short at the part `ends` of the limit."""
        share = math.ceil(profiles / SHARDS)
        cases = affordable(share * CASES_PER_PROFILE, claim.mechanism, claim.prop)

        def tasks() -> list[Task]:
            limits, until = self._limits(claim, cases, ends)
            seeds = [(self._options.seed * 3 + turn) * SHARDS + shard for shard in range(SHARDS)]
            arguments = self._longest_call, claim.prop.name, claim.bidders, share
            return [Task(_search, (*arguments, seed, limits), until) for seed in seeds]

        return tasks

    def run_ahead(self, work: list[tuple[Claim, Tasks]], pool: Pool) -> None:
        """Runs several claims' tasks side by side. `run` then takes the answers in their order."""
        if self.hang is None:
            self._answers = answers_side_by_side(work, pool)

    def look_near(self, claim: Claim, pool: Pool, suspect: Case) -> None:
        _, until = self._limits(claim, 0, 1)
        pool.submit(Task(_look_near, (self._longest_call, claim.prop.name, suspect), until))
        _, answer = pool.collect()
        if isinstance(answer, Findings):
            claim.findings.absorb(replace(answer, cases=0))

    def try_call(self, claim: Claim, pool: Pool, bids: Profile) -> None:
        """A traced call may be slow because of the solver. Only a plain one shows a hang."""
        until = max(claim.deadline(self._options.time_limit), time.time() + 1)
        seconds = min(self._longest_call, (until - time.time()) * 0.75)
        pool.submit(Task(_call, (seconds, bids), until))
        _, answer = pool.collect()
        if isinstance(answer, Lost) and answer.hung:
            self._note_hang(answer)
            claim.hang = self.hang

    def _limits(self, claim: Claim, cases: int, ends: float) -> tuple[Limits, float]:
        """What the search keeps to by itself, and when it is killed."""
        limit = self._options.time_limit
        spare = min(SIMPLIFYING_SECONDS, limit / 10)
        looking = claim.deadline(min(limit * ends, limit - 2 * spare))
        killed = min(claim.deadline(limit), looking + 2 * spare + self._longest_call)
        is_proved, is_slow = claim.proof is not None, self._slow_call is not None
        return Limits(cases, looking, looking + spare, is_proved, is_slow), killed

    def run(self, claim: Claim, pool: Pool, tasks: Tasks) -> None:
        ready = self._answers.pop(id(claim), None)
        if not tasks():
            return
        claim.hang = self.hang
        if not claim.is_open:
            return
        slow_call = self._slow_call
        if ready is None:
            self._gather(claim, pool, tasks())
        else:
            self._absorb(claim, ready)
        if self._slow_call != slow_call:
            self._answers = {}  # They were found without that knowledge.
            self._gather(claim, pool, tasks())
        if self._slow_call is not None:
            claim.findings.absorb(Findings(notes=[self._slow_call]))
        claim.hang = self.hang

    def _gather(self, claim: Claim, pool: Pool, tasks: list[Task]) -> None:
        """It takes what one worker would find, going through the tasks until one has an answer."""
        for start in range(0, len(tasks), pool.size):
            batch = tasks[start : start + pool.size]
            if batch[0].until - time.time() < 0.1:
                claim.findings.cut_short = True
                return
            try:
                for task in batch:
                    pool.submit(task)
                answers = dict(pool.collect() for _ in batch)
            finally:
                pool.abandon()
            if not self._absorb(claim, [answers[task] for task in batch]):
                return

    def _absorb(self, claim: Claim, answers: list[Any]) -> bool:
        """Whether further answers are wanted."""
        for answer in answers:
            if isinstance(answer, Findings):
                claim.findings.absorb(answer)
            elif isinstance(answer, Lost) and answer.hung:
                self._note_hang(answer)
                return False
            elif isinstance(answer, Lost):
                claim.findings.cut_short = True
                if answer.timed_out:  # As in a call into C, which no alarm interrupts.
                    self._keep_to_ordinary_bids("a part of the search had to be killed")
                else:
                    claim.loss = answer.reason
            if not claim.is_open:
                return False
        return True

    def _note_hang(self, lost: Lost) -> None:
        call = "a call of the function did not end"
        if lost.inputs is not None:
            call += f" on the bids [{lost.inputs}]"
        if lost.place is not None:
            call += f"; it was stopped at {lost.place}"
        # A clock that rises by 1 does end on a bid of 1e9, but not in our time.
        if (
            self._slow_call is None
            and lost.inputs is not None
            and not is_ordinary(Case(lost.inputs))
        ):
            self._keep_to_ordinary_bids(call)
        else:
            self.hang = call

    def _keep_to_ordinary_bids(self, cause: str) -> None:
        effect = f"the search kept to numbers from 1/{ORDINARY} to {ORDINARY}"
        self._slow_call = self._slow_call or f"{cause}, so {effect}"


def _first_pass(worker: WorkerState, longest_call: float, name: str, *arguments: Any) -> Findings:
    limit_calls(longest_call)
    return first_pass(worker.mechanism, worker.properties[name], *arguments)


def _search(worker: WorkerState, longest_call: float, name: str, *arguments: Any) -> Findings:
    from bidproof.properties.search.engine import search  # A first pass does without Hypothesis.

    limit_calls(longest_call)
    return search(worker.mechanism, worker.properties[name], *arguments)


def _look_near(worker: WorkerState, longest_call: float, name: str, suspect: Case) -> Findings:
    limit_calls(longest_call)
    return follow_up(worker.mechanism, worker.properties[name], suspect, most_cases=SUSPECT_CASES)


def _call(worker: WorkerState, longest_call: float, bids: Profile) -> None:
    limit_calls(longest_call)
    with contextlib.suppress(IllDefined, Undecided):
        worker.mechanism.allocate(bids)
