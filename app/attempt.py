"""Shares one result's time between the search and the prover."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from bidproof.mechanisms.runner import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definition import Property
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.findings import Collector, Findings
from bidproof.properties.judge import Judge
from bidproof.properties.search import Deadlines, classes_for, search
from bidproof.smt.campaign import Schedule
from bidproof.smt.prover import NoProof, Proof, Prover
from bidproof.smt.workers import Lost, Pool, Task
from bidproof.smt.workshop import Workshop

from .options import Options

# A search is cut into this many parts whatever the number of workers, so that a seed repeats.
SHARDS = 2
FIRST_PROFILES = 6
FIRST_SEARCH_SECONDS, SECOND_SEARCH_SECONDS = 1.0, 4.0
SIMPLIFYING_SECONDS = 4.0
# A proof that takes longer than this gives the search a second turn.
PROOF_PAUSES_AFTER = 3.0
# The part of the time limit that a proof may use, if a search is to follow its failure.
PROOF_ENDS = 0.95


@dataclass
class Attempt:
    mechanism: Mechanism
    prop: Property
    bidders: int
    pool: Pool
    options: Options
    on_progress: Callable[[str], None]
    findings: Findings = field(default_factory=Findings)
    _lost: list[Lost] = field(default_factory=list)
    _searches: int = 0

    def run(self, prover: Prover, saved: list[Case]) -> Proof | NoProof:
        """Saved cases, a short search, the proof, and a long search for what that leaves."""
        options, started = self.options, time.time()
        limit, kinds = options.time_limit, classes_for(self.mechanism, self.prop)
        turn = max(limit / 5, min(limit / 2, 1))
        if saved:
            self._gather([Task(_retry, (self.prop.name, saved), started + turn)])
        self._search(
            FIRST_PROFILES * len(kinds), min(FIRST_SEARCH_SECONDS, turn / 2), started + turn
        )
        proof: Proof | NoProof = NoProof("only the search engine was asked")
        if options.engine != "search":
            proof = NoProof("proofs cover linear valuations only")
        if options.engine != "search" and "linear" in kinds and self._is_open:
            proof = self._prove(prover, started, turn)
        if (
            isinstance(proof, NoProof)
            and not proof.stuck
            or isinstance(proof, Proof)
            and len(kinds) > 1
        ):
            left = started + limit - time.time()
            self._search(options.profiles, min(0.75 * left, left - 0.5), started + limit)
        return proof if isinstance(proof, Proof) else self._explained(proof)

    @property
    def _is_open(self) -> bool:
        crashed = self.prop is well_defined and self.findings.crash is not None
        return self.findings.simplest is None and not crashed

    def _prove(self, prover: Prover, started: float, turn: float) -> Proof | NoProof:
        alone = self.options.engine == "smt"
        schedule = Schedule(
            started + self.options.time_limit * (1 if alone else PROOF_ENDS),
            math.inf if alone else time.time() + PROOF_PAUSES_AFTER,
            lambda cells: self.on_progress(f"{cells:,} cells closed"),
        )
        proof = prover.prove(self.prop, schedule)
        if isinstance(proof, NoProof) and proof.paused:
            ends = min(time.time() + turn, schedule.until)
            seconds = min(SECOND_SEARCH_SECONDS, (ends - time.time()) / 3)
            self._search(self.options.profiles, seconds, ends)
            if self._is_open:
                proof = prover.prove(self.prop, schedule._replace(pause_at=math.inf))
        if isinstance(proof, NoProof):
            self.findings.absorb(
                replace(proof.findings, cases=0 if alone else proof.findings.cases)
            )
        return proof

    def _explained(self, proof: NoProof) -> NoProof:
        """One interruption inside the user's code may be chance. Two are not."""
        hangs = [lost.reason for lost in self._lost if lost.in_users_code]
        hangs += [proof.reason] * proof.stuck
        if len(hangs) > (self.options.engine != "smt") and self._is_open:
            return NoProof(f"a call of the function did not end: {hangs[-1]}", stuck=True)
        reason = self._lost[-1].reason if self._lost and not self.findings.cases else proof.reason
        return NoProof(proof.reason if proof.stuck else reason)

    def _search(self, profiles: int, seconds: float, until: float) -> None:
        """It stops by itself after `seconds`, and is killed at `until`."""
        if self.options.engine == "smt" or not self._is_open or until - time.time() < 0.1:
            return
        self.on_progress("searching")
        now, turns = time.time(), math.ceil(SHARDS / self.pool.size)
        tasks = []
        for shard in range(SHARDS):
            seed = (self.options.seed * 3 + self._searches) * SHARDS + shard
            ends = now + seconds * (shard // self.pool.size + 1) / turns
            deadlines = Deadlines(ends, ends + min(SIMPLIFYING_SECONDS, (until - ends) / 3))
            arguments = self.prop.name, self.bidders, math.ceil(profiles / SHARDS), seed, deadlines
            tasks.append(Task(_search, arguments, until))
        self._searches += 1
        self._gather(tasks)

    def _gather(self, tasks: list[Task]) -> None:
        answers: dict[Task, Findings | Lost] = {}
        for start in range(0, len(tasks), self.pool.size):
            batch = tasks[start : start + self.pool.size]
            for task in batch:
                self.pool.submit(task)
            answers.update(self.pool.collect() for _ in batch)
        in_order = [answers[task] for task in tasks]
        lost = [answer for answer in in_order if isinstance(answer, Lost)]
        self._lost += sorted(lost, key=lambda each: each.in_users_code)[-1:]
        for answer in in_order:
            if isinstance(answer, Findings):
                self.findings.absorb(answer)


def _search(
    shop: Workshop, name: str, bidders: int, profiles: int, seed: int, until: Deadlines
) -> Findings:
    return search(shop.mechanism, shop.properties[name], bidders, profiles, seed, until)


def _retry(shop: Workshop, name: str, cases: list[Case]) -> Findings:
    collector = Collector(Judge(shop.mechanism, shop.properties[name]))
    collector.add(map(collector.judge.breach, cases))
    return replace(collector.findings(), cases=0)
