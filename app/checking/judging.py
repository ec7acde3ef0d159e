"""Draws the verdicts from what the engines found."""

from __future__ import annotations

from dataclasses import replace

from bidproof.properties.definition import NO_LIE
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.search.findings import Findings

from ..results.verdicts import Result, Verdict
from ..results.wording import counted
from .claim import Claim

# A search that was cut short, and ran fewer cases than this, says nothing.
FEWEST_CASES = 100


def judged(claims: list[Claim]) -> list[tuple[Claim, Result]]:
    """For one number of bidders. Over a function that is not well-defined, nothing is proved."""
    results = [(claim, _result(claim)) for claim in claims]
    crash = next((claim.findings.crash for claim in claims if claim.findings.crash), None)
    if not any(claim.prop is well_defined and claim.counterexample for claim in claims):
        if crash is None:
            return results
        refuted = Claim(claims[0].mechanism, well_defined, claims[0].bidders, Findings(crash=crash))
        others = [(claim, result) for claim, result in results if claim.prop is not well_defined]
        results = [(refuted, _result(refuted)), *others]
    return [(claim, _over_a_crash(result)) for claim, result in results]


def _over_a_crash(result: Result) -> Result:
    if result.counterexample is not None or result.fault is not None:
        return result
    is_tested = result.cases and result.verdict is not Verdict.UNKNOWN
    verdict = Verdict.TESTED if is_tested else Verdict.UNKNOWN
    reason = f"the function is not {well_defined.name}"
    return replace(result, verdict=verdict, reason=reason, cells=0, lemmas={})


def _result(claim: Claim) -> Result:
    mechanism, findings, proof = claim.mechanism, claim.findings, claim.proof
    searched = tuple(kind for kind in mechanism.valuation_classes if kind in findings.classes)
    ratio, profile = findings.worst_ratio or (None, None)
    result = Result(
        mechanism.name,
        claim.prop.name,
        claim.bidders,
        Verdict.REFUTED,
        str(mechanism.domain),
        counterexample=claim.counterexample,
        worst=findings.worst or claim.counterexample,
        cases=findings.cases,
        searched=searched,
        worst_ratio=ratio,
        worst_ratio_profile=profile,
        seconds=claim.seconds,
        provable=not claim.prop.on_floats,
        target=mechanism.target,
        cut_short=findings.cut_short,
        fault=claim.fault,
    )
    if claim.counterexample is not None:
        return result
    if claim.fault is not None:
        return failed(result, claim.fault)
    result = _with_remarks(result, claim)
    if proof is not None and claim.hang is None:
        return replace(
            result,
            verdict=Verdict.PROVED,
            valuations=("linear",),
            cells=proof.cells,
            lemmas=proof.lemmas,
            notes=(*proof.notes, *result.notes),
        )
    result = replace(result, notes=(*findings.notes, *result.notes))
    if reason := _why_unknown(claim):
        return replace(result, verdict=Verdict.UNKNOWN, reason=reason)
    return replace(result, verdict=Verdict.TESTED, reason=claim.why_unproved, valuations=searched)


def failed(result: Result, traceback: str) -> Result:
    """After a fault in bidproof. A counterexample has been run, so it stands."""
    if result.counterexample is not None:
        return replace(result, fault=traceback)
    reason = f"a fault in bidproof: {traceback.strip().splitlines()[-1]}"
    return replace(result, verdict=Verdict.UNKNOWN, reason=reason, fault=traceback)


def _with_remarks(result: Result, claim: Claim) -> Result:
    notes = []
    why_vacuous = claim.prop.why_vacuous(claim.mechanism)
    if claim.prop.misreport and claim.proof is not None and claim.proof.meets_no_lie:
        why_vacuous = why_vacuous or NO_LIE
    if why_vacuous:
        notes.append(f"{claim.prop.name} has nothing to bite on: {why_vacuous}")
    elif claim.findings.silences == {True}:
        notes.append(
            f"{claim.prop.name} may have nothing to bite on: it required nothing of any plain draw"
        )
    if claim.findings.cut_short and claim.hang is None:
        notes.append(f"the search was cut short: {claim.loss or 'the time limit was reached'}")
    return replace(result, notes=tuple(notes), vacuous=why_vacuous is not None)


def _why_unknown(claim: Claim) -> str | None:
    """None if the search could have refuted the claim, and had a fair chance to."""
    findings = claim.findings
    if claim.hang is not None:
        return claim.hang
    if claim.domain_is_empty:
        return claim.why_unproved
    if claim.loss is not None and not findings.cases:
        return claim.loss
    if findings.could_not_refute is not None:
        why = f"the search could not have refuted it, since {findings.could_not_refute}"
    elif findings.sampled and findings.cases < FEWEST_CASES:
        why = "the search could not have refuted it, since its expectations are only estimates"
    elif findings.cut_short and findings.cases < FEWEST_CASES:
        why = (
            f"the search ran {counted(findings.cases, 'case')}, and a verdict takes {FEWEST_CASES}"
        )
    elif findings.cases:
        return None
    elif findings.classes:
        why = "the search found no case that it could judge in the domain"
    else:
        return claim.why_unproved
    return f"{why}; no proof: {claim.why_unproved}"
