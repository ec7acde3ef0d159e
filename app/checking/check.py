"""A check, from top to bottom: load, search, prove, judge, report.

The engines take turns by work done, and never by the clock. So a check that ends within its time
limit gives the same results on any machine, with any number of workers.
"""

from __future__ import annotations

import contextlib
import importlib
import math
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.counts import AndUp
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.result_shape import returns_payments
from bidproof.properties.definition import Property
from bidproof.properties.search.plain_draws import classes_for
from bidproof.smt.cache import default_folder
from bidproof.smt.certificates.sources import reachable_files
from bidproof.smt.prover import EMPTY_DOMAIN, NoProof, Proof, Prover
from bidproof.smt.tree_walk import Schedule
from bidproof.smt.worker_state import WorkerState
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Lost, Pool, Task, Unreachable
from bidproof.workers.turns import in_turn

from ..evidence.keeping import keep_evidence
from ..loading.options import Options
from ..loading.selection import applicable, expected_refuted, named_properties, require_a_bite
from ..loading.targets import Target, mechanisms_of
from ..results.verdicts import Result
from .claim import Claim
from .every_count import settle_every_count
from .judging import failed, judged
from .report import Report
from .searching import FIRST_PASS_CASES, Searcher
from .side_by_side import Tasks, no_tasks

PROBE_SECONDS = 10.0
# The short search examines so many profiles for each class of valuations.
SHORT_SEARCH_PROFILES = 2
# A proof with more cells than this gives the search a turn, with a quarter of its profiles.
CELLS_BEFORE_A_PAUSE = 200
# The backstops, as parts of the time limit.
SHORT_SEARCH_ENDS, PROOF_PAUSES, PAUSE_ENDS, PROOF_ENDS = 0.4, 0.5, 0.75, 0.95

OnProgress = Callable[[str], None]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or a lost scheduler, with the results so far. `str()` gives the reason, if any."""

    def __init__(self, report: Report, reason: str) -> None:
        super().__init__(reason)
        self.report = report


@in_turn()
def check(target: Target, /, **options: Any) -> Report:
    """Proves or refutes a mechanism's properties.

    It takes the options of `@bidproof.mechanism`, which override the declared ones, and those of
    the command line: `check(f, properties=["truthful"], bidders="2-4", time_limit=30)`.
    """
    how, settings = Options.split(options)
    return check_all(mechanisms_of(target, **settings), how)


def check_all(
    mechanisms: Sequence[Mechanism], options: Options, on_progress: OnProgress = lambda text: None
) -> Report:
    """Bad input is refused before any long work starts."""
    plans = [(mechanism, plan(mechanism, options)) for mechanism in mechanisms]
    require_a_bite(plans)
    return check_planned(plans, options, on_progress)


def plan(mechanism: Mechanism, options: Options) -> list[Property]:
    """The properties to check, which depend on whether the function returns payments."""
    named = named_properties(mechanism)
    if not mechanism.myerson:
        counts = tuple(map(int, mechanism.settings.bidders))
        until = time.time() + min(PROBE_SECONDS, max(0.5, options.time_limit / 6))
        with contextlib.closing(LocalPool(mechanism, 1)) as pool:
            answer = pool.run(Task(returns_payments, (counts,), until))
        mechanism.returns_payments = None if isinstance(answer, Lost) else answer
    return applicable(mechanism, named, options.floats)


def check_planned(
    plans: Sequence[tuple[Mechanism, list[Property]]],
    options: Options,
    on_progress: OnProgress = lambda text: None,
) -> Report:
    results: list[Result] = []
    require_proof = options.require == "proof"
    try:
        for mechanism, properties in plans:
            with contextlib.closing(_Check(mechanism, properties, options, on_progress)) as work:
                for bidders in mechanism.settings.bidders:
                    claims = [Claim(mechanism, prop, bidders) for prop in properties]
                    try:
                        if isinstance(bidders, AndUp):
                            work.settle_every_count(claims)
                        else:
                            work.settle(claims)
                    finally:
                        results += _reported(claims, options)
    except (KeyboardInterrupt, Unreachable) as interruption:
        if isinstance(interruption, Unreachable) and not results:
            raise  # It may never have been there.
        report = Report(tuple(results), require_proof, interrupted=True)
        raise Interrupted(report, str(interruption)) from None
    return Report(tuple(results), require_proof)


class _Check:
    """The work on one mechanism."""

    def __init__(
        self,
        mechanism: Mechanism,
        properties: list[Property],
        options: Options,
        on_progress: OnProgress,
    ) -> None:
        self._options, self._on_progress = options, on_progress
        own = [prop for prop in properties if prop.is_users]
        self._worker_state = WorkerState(
            mechanism, own, default_folder() if options.cache else None
        )
        self._pool: Pool
        if options.scheduler is None:
            self._pool = LocalPool(self._worker_state, options.workers)
        else:
            from bidproof.workers.cluster import ClusterPool  # Dask is an extra.

            files = reachable_files(mechanism, own)
            self._pool = ClusterPool(self._worker_state, files, options.scheduler, options.jobs)

    def close(self) -> None:
        self._pool.close()

    def settle_every_count(self, claims: list[Claim]) -> None:
        state = self._worker_state
        settle_every_count(claims, self.settle, state, self._options, self._on_progress)

    def settle(self, claims: list[Claim]) -> None:
        """Plain draws for all, a short search for all, each one's proof, then the long searches.

        The claims are for one number of bidders, and so share a trace of the function.
        """
        options, mechanism, bidders = self._options, claims[0].mechanism, claims[0].bidders
        searcher = Searcher(options)
        prover = Prover(mechanism, bidders, self._pool, options.certificate is not None)
        with contextlib.closing(LocalPool(self._worker_state, options.workers)) as pool:
            for round_ in range(len(FIRST_PASS_CASES)):
                self._run_all(claims, searcher, pool, partial(searcher.first_pass, round_=round_))
        self._run_all(claims, searcher, self._pool, partial(self._short_search, searcher=searcher))
        for claim in _unfinished(claims):
            with self._working_on(claim):
                self._prove(claim, searcher, prover)
                is_linear = len(classes_for(mechanism, claim.prop)) == 1
                claim.is_finished = claim.proof is not None and is_linear
        long_search = partial(self._long_search, searcher=searcher)
        self._run_all(claims, searcher, self._pool, long_search, is_last=True)

    def _run_all(
        self,
        claims: list[Claim],
        searcher: Searcher,
        pool: Pool,
        step: Callable[[Claim], Tasks],
        is_last: bool = False,
    ) -> None:
        """One step for every open claim, side by side where there is more than one worker."""
        work = []
        for claim in _unfinished(claims):
            with self._working_on(claim):
                work.append((claim, step(claim)))
        searcher.run_ahead(work, pool)
        for claim, tasks in work:
            with self._working_on(claim):
                searcher.run(claim, pool, tasks)
                claim.is_finished |= is_last

    @contextlib.contextmanager
    def _working_on(self, claim: Claim) -> Iterator[None]:
        with claim.in_hand():
            yield
        claim.is_finished |= not claim.is_open
        if claim.counterexample is not None:
            self._on_progress(f"{claim.title}: refuted")

    def _short_search(self, claim: Claim, searcher: Searcher) -> Tasks:
        profiles = SHORT_SEARCH_PROFILES * len(classes_for(claim.mechanism, claim.prop))
        return self._search_tasks(claim, searcher, 0, profiles, SHORT_SEARCH_ENDS)

    def _long_search(self, claim: Claim, searcher: Searcher) -> Tasks:
        return self._search_tasks(claim, searcher, 2, self._options.profiles, 1)

    def _search_tasks(
        self, claim: Claim, searcher: Searcher, turn: int, profiles: int, ends: float
    ) -> Tasks:
        if self._options.engine == "smt" and not claim.prop.on_floats:
            return no_tasks
        self._on_progress(f"{claim.title}: searching")
        # Not before the first pass, which it would hold up, and not anew in every worker.
        importlib.import_module("bidproof.properties.search.engine")
        return searcher.search(claim, turn, profiles, ends)

    def _prove(self, claim: Claim, searcher: Searcher, prover: Prover) -> None:
        """A long proof pauses once, to give the search another turn."""
        claim.hang = searcher.hang
        if self._options.engine == "search" or not claim.is_open:
            return
        if "linear" not in classes_for(claim.mechanism, claim.prop):
            claim.why_unproved = "proofs cover linear valuations only"
            return
        answer = prover.prove(claim.prop, self._schedule(claim, may_pause=True))
        if isinstance(answer, NoProof) and answer.paused:
            profiles = math.ceil(self._options.profiles / 4)
            tasks = self._search_tasks(claim, searcher, 1, profiles, PAUSE_ENDS)
            searcher.run(claim, self._pool, tasks)
            if claim.is_open:
                answer = prover.prove(claim.prop, self._schedule(claim, may_pause=False))
        if isinstance(answer, Proof):
            claim.proof = answer
            return
        claim.why_unproved, claim.domain_is_empty = answer.reason, answer.reason == EMPTY_DOMAIN
        # A look round the prover's own suspects is no search of the domain.
        claim.findings.absorb(replace(answer.findings, cases=0))
        if claim.is_open and answer.findings.suspect is not None:
            searcher.look_near(claim, self._pool, answer.findings.suspect)
        if claim.is_open and answer.lost is not None and answer.lost.inputs is not None:
            searcher.try_call(claim, self._pool, answer.lost.inputs)

    def _schedule(self, claim: Claim, may_pause: bool) -> Schedule:
        limit, is_alone = self._options.time_limit, self._options.engine == "smt"
        schedule = Schedule(
            until=claim.deadline(limit if is_alone else limit * PROOF_ENDS),
            patience=max(2.0, limit / 5),
            on_progress=lambda cells: self._on_progress(f"{claim.title}: {cells:,} cells closed"),
        )
        if is_alone or not may_pause:
            return schedule
        pause_at = claim.deadline(limit * PROOF_PAUSES)
        return schedule._replace(pause_after=CELLS_BEFORE_A_PAUSE, pause_at=pause_at)


def _unfinished(claims: list[Claim]) -> list[Claim]:
    return [claim for claim in claims if not claim.is_finished]


def _reported(claims: list[Claim], options: Options) -> list[Result]:
    """The results of those that are finished, with their evidence written out."""
    expected, results = expected_refuted(claims[0].mechanism), []
    for claim, result in judged([claim for claim in claims if claim.is_finished]):
        result = replace(result, expected_refuted=result.property in expected)
        try:
            result = keep_evidence(options, claim.mechanism, claim.prop, result, claim.proof)
        except InputError:
            raise
        except Exception:
            result = failed(result, traceback.format_exc())
        results.append(result)
    return results
