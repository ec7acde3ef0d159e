"""One verdict for every number of bidders from some number up, as `--bidders 2+` asks.

The lowest counts get the ordinary check first, since it tells the simplest counterexamples. What it
proves is never a part of the proof for every count.
"""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bidproof.mechanisms.settings import MOST_BIDDERS
from bidproof.properties.case import Case
from bidproof.properties.counterexample import Counterexample
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.judge import Breach, Judge
from bidproof.properties.search.effort import Limits, affordable
from bidproof.properties.search.findings import Findings
from bidproof.properties.search.first_pass import first_pass
from bidproof.properties.search.on_profile import with_coins
from bidproof.properties.search.plain_draws import classes_for
from bidproof.properties.search.simplify import simplify
from bidproof.smt.crowd.oracles import Solving
from bidproof.smt.crowd.prover import CrowdProof, CrowdProver
from bidproof.smt.worker_state import WorkerState
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Lost, Task

from ..evidence import counterexamples as store
from ..loading.options import Options
from .claim import Claim

# The ordinary check goes up to this count before the proof, or to the lowest if that is higher.
FIRST_COUNTS_END = 2
# Without a proof, it goes on until it has seen so many counts.
FIXED_COUNTS = 3
# And then it draws a few crowds of these sizes, for as long as that is quick.
LARGE_CROWDS, LARGEST_CROWD = (8, 32, 128), 500
LARGE_CROWD_CASES, LARGE_CROWD_SECONDS = 16, 2.0
# A proof ends this far into its time limit, so that its worker need not be killed.
PROOF_ENDS = 0.9
SIMPLIFYING_SECONDS = 2.0

Settle = Callable[[list[Claim]], None]


def settle_every_count(
    claims: list[Claim],
    settle: Settle,
    state: WorkerState,
    options: Options,
    on_progress: Callable[[str], None],
) -> None:
    """`settle` is the ordinary check of claims about one number of bidders."""
    least = int(claims[0].bidders)
    counts = range(least, min(least + FIXED_COUNTS, MOST_BIDDERS + 1))
    first = [count for count in counts if count <= max(least, FIRST_COUNTS_END)]
    proved: dict[str, list[int]] = {claim.prop.name: [] for claim in claims}

    def check_count(count: int) -> None:
        waiting = _unsettled(claims)
        fixed = [Claim(claim.mechanism, claim.prop, count) for claim in waiting]
        if fixed:
            settle(fixed)
        for claim, part in zip(waiting, fixed, strict=True):
            _absorb(claim, part)
            if part.proof is not None and part.is_open:
                proved[claim.prop.name].append(count)

    for count in first:
        check_count(count)
    prover = CrowdProver(state.mechanism, least)
    with contextlib.closing(LocalPool((state, prover), 1)) as pool:
        for claim in _unsettled(claims):
            on_progress(f"{claim.title}: proving")
            with claim.in_hand():
                _prove(claim, pool, options)
            claim.is_finished = claim.proof is not None or not claim.is_open
    for count in counts[len(first) :]:
        check_count(count)
    if options.engine != "smt":
        with contextlib.closing(LocalPool(state, 1)) as pool:
            for claim in _unsettled(claims):
                on_progress(f"{claim.title}: searching large crowds")
                with claim.in_hand():
                    _search_large_crowds(claim, pool, options)
    for claim in _unsettled(claims):
        if done := proved[claim.prop.name]:
            noun = "bidder" if done == [1] else "bidders"
            claim.why_unproved += f"; it is proved for {_listed(done)} {noun}"
        claim.is_finished = True


def _unsettled(claims: list[Claim]) -> list[Claim]:
    return [claim for claim in claims if not claim.is_finished]


def _absorb(claim: Claim, part: Claim) -> None:
    claim.findings.absorb(part.findings)
    claim.hang, claim.fault, claim.loss = part.hang, part.fault, part.loss or claim.loss
    claim.domain_is_empty = part.domain_is_empty and not claim.findings.cases
    claim.is_finished = not claim.is_open
    claim._seconds += part.seconds


def _listed(counts: list[int]) -> str:
    *most, last = map(str, counts)
    return f"{', '.join(most)} and {last}" if most else last


def _search_large_crowds(claim: Claim, pool: LocalPool, options: Options) -> None:
    """A few plain draws at each size, and just above each size that the code mentions."""
    mechanism, least = claim.mechanism, int(claim.bidders)
    mentioned = sorted(int(x) + 1 for x in mechanism.constants if 3 < x <= LARGEST_CROWD)
    counts = {count for count in (*LARGE_CROWDS, *mentioned[-2:]) if count > least}
    seconds = min(LARGE_CROWD_SECONDS, options.time_limit / 20)
    for count in sorted(counts):
        cases, until = affordable(LARGE_CROWD_CASES, mechanism, claim.prop), time.time() + seconds
        limits = Limits(max(cases, 1), until, until + SIMPLIFYING_SECONDS)
        arguments = claim.prop.name, count, (), f"{options.seed}/large", limits
        found = pool.run(Task(_draw_in_worker, arguments, until + 2 * SIMPLIFYING_SECONDS))
        if isinstance(found, Lost):
            return
        claim.findings.absorb(Findings(found.cases, found.simplest, found.worst, found.crash))
        if found.cut_short or not claim.is_open:
            return


def _draw_in_worker(state: WorkerState, name: str, *arguments: Any) -> Findings:
    return first_pass(state.mechanism, state.properties[name], *arguments)


def _prove(claim: Claim, pool: LocalPool, options: Options) -> None:
    mechanism, limit = claim.mechanism, options.time_limit
    if options.engine == "search":
        return
    if "linear" not in classes_for(mechanism, claim.prop):
        claim.why_unproved = "proofs cover linear valuations only"
        return
    saved = store.saved_cases(options.counterexamples, mechanism, claim.prop.name, claim.bidders)
    arguments = claim.prop.name, saved, time.time() + limit * PROOF_ENDS, max(2.0, limit / 5)
    answer = pool.run(Task(_prove_in_worker, arguments, time.time() + limit + SIMPLIFYING_SECONDS))
    if isinstance(answer, Lost):
        claim.why_unproved = answer.reason
        return
    proof, findings = answer
    claim.findings.absorb(findings)
    if isinstance(proof, str):
        claim.why_unproved = proof
    elif not claim.domain_is_empty:
        claim.proof = proof


def _prove_in_worker(
    shared: tuple[WorkerState, CrowdProver],
    name: str,
    saved: list[Case],
    until: float,
    patience: float,
) -> tuple[CrowdProof | str, Findings]:
    state, prover = shared
    prop, findings = state.properties[name], Findings()

    def is_breach(suspect: Case) -> bool:
        """The suspect may come from a lemma's premise, and so be a case of another property."""
        cases = [suspect]
        if prop.misreport is None:
            cases = [Case(suspect.profile), Case(suspect.reported)]
        elif suspect.bidder is not None:
            truth = suspect.profile.bids[suspect.bidder]
            cases.append(replace(suspect, profile=suspect.reported, report=truth))
        judge = Judge(state.mechanism, prop, until)
        for case in dict.fromkeys(cases):
            if breach := _first_breach(judge, case):
                findings.simplest = findings.worst = _told(judge, breach)
                return True
        judge = Judge(state.mechanism, well_defined, until)
        if findings.crash is None and (breach := _first_breach(judge, Case(suspect.profile))):
            findings.crash = _told(judge, breach)
        return findings.crash is not None

    if any(map(is_breach, saved)):
        return "a saved counterexample still holds", findings
    return prover.prove(prop, Solving(until, patience), is_breach), findings


def _first_breach(judge: Judge, case: Case) -> Breach | None:
    """A suspect names bids, but not how the coins fall."""
    for fall in with_coins(judge, case):
        if not judge.is_late and (breach := judge.breach(fall)):
            return breach
    return None


def _told(judge: Judge, breach: Breach) -> Counterexample:
    judge.until = time.time() + SIMPLIFYING_SECONDS
    return Counterexample.of(simplify(judge, breach))
