"""Draws the verdicts on one mechanism with one number of bidders."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace

from bidproof.mechanisms.runner import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definition import Property
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.findings import Findings
from bidproof.smt.prover import EMPTY_DOMAIN, NoProof, Proof, Prover
from bidproof.smt.workers import Pool

from .attempt import Attempt
from .options import Options
from .results import Result, Verdict


class Examination:
    def __init__(self, mechanism: Mechanism, bidders: int, pool: Pool, options: Options) -> None:
        self._mechanism, self._bidders = mechanism, bidders
        self._pool, self._options = pool, options
        self._prover = Prover(mechanism, bidders, pool, options.certificate is not None)
        self._results: list[Result] = []
        self._crash = Findings()
        self._stuck: NoProof | None = None
        self.proofs: dict[str, Proof] = {}

    def results(self) -> list[Result]:
        """Over a function that is not well-defined, nothing else counts as proved."""
        results = self._results
        if self._crash.simplest is None:
            return results
        if not any(r.property == well_defined.name and r.counterexample for r in results):
            refutation = self._result(well_defined, self._crash, None)
            results = [refutation, *(r for r in results if r.property != well_defined.name)]
        return [result if result.counterexample else _unproved(result) for result in results]

    def check(self, prop: Property, saved: list[Case], on_progress: Callable[[str], None]) -> None:
        started = time.time()
        attempt = Attempt(
            self._mechanism, prop, self._bidders, self._pool, self._options, on_progress
        )
        proof = self._stuck or attempt.run(self._prover, saved)
        findings = attempt.findings
        if isinstance(proof, Proof):
            self.proofs[prop.name] = proof
        elif proof.stuck:
            self._stuck = proof  # Every other property would wait for the same call.
        if prop is well_defined:
            self._crash.absorb(replace(findings, cases=0))
        self._crash.absorb(Findings(simplest=findings.crash, worst=findings.crash))
        result = self._result(prop, findings, proof)
        self._results.append(replace(result, seconds=time.time() - started))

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


def _unproved(result: Result) -> Result:
    verdict = Verdict.TESTED if result.cases else Verdict.UNKNOWN
    reason = f"the function is not {well_defined.name}"
    return replace(result, verdict=verdict, reason=reason, cells=0, lemmas={})
