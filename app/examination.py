"""Runs both engines on one mechanism with one number of bidders, and draws the verdicts."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace

from bidproof.mechanisms.runner import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definition import Property
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.findings import Collector, Findings
from bidproof.properties.judge import Judge
from bidproof.properties.search import classes_for, search
from bidproof.smt.prover import EMPTY_DOMAIN, NoProof, Proof, Prover
from bidproof.smt.workers import Lost, Pool, Task
from bidproof.smt.workshop import Workshop

from .options import Options
from .results import Result, Verdict

# A search is cut into this many parts whatever the number of workers, so that a seed repeats.
SHARDS = 2
FIRST_PROFILES = 6
# Of the time limit, the parts by whose end the first search and the proof must be over.
FIRST_SEARCH_ENDS, PROOF_ENDS = 0.2, 0.92
FIRST_SEARCH_SECONDS = 1.0


class Examination:
    def __init__(self, mechanism: Mechanism, bidders: int, pool: Pool, options: Options) -> None:
        self._mechanism, self._bidders, self._pool, self._options = (
            mechanism,
            bidders,
            pool,
            options,
        )
        self._prover = Prover(mechanism, bidders, pool, options.certificate is not None)
        self._results: list[Result] = []
        self._crash = Findings()
        self._stuck: str | None = None
        self._lost: Lost | None = None
        self.proofs: dict[str, Proof] = {}

    def results(self) -> list[Result]:
        """Over a function that is not well-defined, nothing else counts as proved."""
        results = self._results
        if self._crash.simplest is None:
            return results
        refutation = self._result(well_defined, self._crash, None)
        if not any(r.property == well_defined.name and r.counterexample for r in results):
            results = [refutation, *(r for r in results if r.property != well_defined.name)]
        reason = f"the function is not {well_defined.name}"
        unproved = (replace(r, reason=reason, cells=0, lemmas={}) for r in results)
        return [
            old
            if old.counterexample
            else replace(r, verdict=Verdict("tested" if r.cases else "unknown"))
            for old, r in zip(results, unproved, strict=True)
        ]

    def check(self, prop: Property, saved: list[Case], on_progress: Callable[[str], None]) -> None:
        started, findings = time.time(), Findings()
        proof = (
            NoProof(self._stuck) if self._stuck else self._run(prop, saved, findings, on_progress)
        )
        if prop is well_defined:
            self._crash.absorb(replace(findings, cases=0))
        self._crash.absorb(Findings(simplest=findings.crash, worst=findings.crash))
        if isinstance(proof, Proof):
            self.proofs[prop.name] = proof
        result = self._result(prop, findings, proof)
        self._results.append(replace(result, seconds=time.time() - started))

    def _run(
        self,
        prop: Property,
        saved: list[Case],
        findings: Findings,
        on_progress: Callable[[str], None],
    ) -> Proof | NoProof:
        options, started = self._options, time.time()
        limit, searches = options.time_limit, options.engine != "smt"
        kinds = classes_for(self._mechanism, prop)
        proof: Proof | NoProof = NoProof("only the search engine was asked")
        self._lost = None

        def is_open() -> bool:
            return findings.simplest is None and not (prop is well_defined and findings.crash)

        first_ends = started + max(limit * FIRST_SEARCH_ENDS, min(limit / 2, 1))
        if saved:
            self._gather(findings, [Task(_retry, (prop.name, saved), first_ends)])
        if searches and is_open():
            on_progress("searching")
            soon = min(started + FIRST_SEARCH_SECONDS, (started + first_ends) / 2)
            self._search(prop, findings, 0, FIRST_PROFILES * len(kinds), soon, first_ends)
        first_hung = self._lost is not None and self._lost.in_users_code
        if options.engine != "search" and is_open():
            proof = NoProof("proofs cover linear valuations only")
            if "linear" in kinds:
                until = started + limit * (PROOF_ENDS if searches else 1)
                proof = self._prover.prove(
                    prop, until, lambda n: on_progress(f"{n:,} cells closed")
                )
            if isinstance(proof, NoProof):
                findings.absorb(replace(proof.findings, cases=proof.findings.cases * searches))
        stuck = isinstance(proof, NoProof) and proof.stuck
        if searches and is_open() and not stuck and (isinstance(proof, NoProof) or len(kinds) > 1):
            on_progress("searching further")
            self._lost, ends = None, started + limit
            soon = ends - min(limit / 4, max(0.5, (ends - time.time()) / 4))
            self._search(prop, findings, 1, options.profiles, soon, ends)
        if isinstance(proof, NoProof) and self._lost is not None and not findings.cases:
            stuck = stuck or first_hung and self._lost.in_users_code
            proof = replace(proof, reason=proof.reason if proof.stuck else self._lost.reason)
        if isinstance(proof, NoProof) and stuck and (first_hung or not findings.cases):
            self._stuck = f"a call of the function did not end: {proof.reason}"
            return NoProof(self._stuck)
        return proof

    def _search(
        self,
        prop: Property,
        findings: Findings,
        phase: int,
        profiles: int,
        soon: float,
        until: float,
    ) -> None:
        seeds = [(self._options.seed * 2 + phase) * SHARDS + shard for shard in range(SHARDS)]
        share, turns = -(-profiles // SHARDS), -(-SHARDS // self._pool.size)
        now = time.time()
        ends = [now + (soon - now) * (k // self._pool.size + 1) / turns for k in range(SHARDS)]
        arguments = [
            (prop.name, self._bidders, share, *pair) for pair in zip(seeds, ends, strict=True)
        ]
        self._gather(findings, [Task(_search, each, until) for each in arguments])

    def _gather(self, findings: Findings, tasks: list[Task]) -> None:
        answers: dict[Task, Findings | Lost] = {}
        for start in range(0, len(tasks), self._pool.size):
            batch = tasks[start : start + self._pool.size]
            for task in batch:
                self._pool.submit(task)
            answers.update(self._pool.collect() for _ in batch)
        for answer in (answers[task] for task in tasks):
            if isinstance(answer, Lost):
                self._lost = answer
            else:
                findings.absorb(answer)

    def _result(self, prop: Property, findings: Findings, proof: Proof | NoProof | None) -> Result:
        mechanism = self._mechanism
        searched = tuple(kind for kind in mechanism.valuation_classes if kind in findings.classes)
        simplest = findings.simplest or (findings.crash if prop is well_defined else None)
        ratio, profile = findings.worst_ratio or (None, None)
        result = Result(
            mechanism.name,
            prop.name,
            self._bidders,
            Verdict.REFUTED,
            str(mechanism.domain),
            counterexample=simplest,
            worst=findings.worst or simplest,
            cases=findings.cases,
            searched=searched,
            worst_ratio=ratio,
            worst_ratio_profile=profile,
            provable=not prop.on_floats,
            target=mechanism.target,
        )
        if simplest is not None or proof is None:
            return result
        if isinstance(proof, Proof):
            scope = {"valuations": ("linear",), "cells": proof.cells, "lemmas": proof.lemmas}
            return replace(result, verdict=Verdict.PROVED, **scope)  # type: ignore[arg-type]
        result = replace(result, reason=proof.reason, notes=tuple(findings.notes))
        if findings.cases and proof.reason != EMPTY_DOMAIN:
            return replace(result, verdict=Verdict.TESTED, valuations=searched)
        if searched and self._options.engine == "search":
            result = replace(
                result, reason="the search found no case that it could judge in the domain"
            )
        return replace(result, verdict=Verdict.UNKNOWN)


def _search(
    shop: Workshop, name: str, bidders: int, profiles: int, seed: int, until: float
) -> Findings:
    return search(shop.mechanism, shop.properties[name], bidders, profiles, seed, until)


def _retry(shop: Workshop, name: str, cases: list[Case]) -> Findings:
    collector = Collector(Judge(shop.mechanism, shop.properties[name]))
    collector.add(map(collector.judge.breach, cases))
    return replace(collector.findings(), cases=0)
