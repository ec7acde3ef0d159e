"""A claim, and what its check finds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

from ..results.verdicts import Verdict

PROVED, REFUTED, TESTED = Verdict.PROVED, Verdict.REFUTED, Verdict.TESTED
_WEAKEST_FIRST = (REFUTED, Verdict.UNKNOWN, TESTED, PROVED)


class Weight(StrEnum):
    """How much it matters that a statement is false as written, gravest first."""

    ERROR = "error"
    OMISSION = "omission"
    UNSTATED_CONDITION = "unstated condition"
    SLIP = "slip"
    LOOSE_REMARK = "loose remark"


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    scope: str
    evidence: str


def together(*parts: Finding) -> Finding:
    """A conjunction has the verdict of its weakest part, and the evidence for that verdict."""
    verdict = min((part.verdict for part in parts), key=_WEAKEST_FIRST.index)
    holds = verdict in (PROVED, TESTED)
    shown = [part for part in parts if holds or part.verdict is verdict]
    scopes = dict.fromkeys(part.scope for part in shown)
    return Finding(verdict, "; ".join(scopes), "\n".join(part.evidence for part in shown))


def remarked(found: Finding, remark: str) -> Finding:
    return replace(found, evidence=f"{found.evidence}\n{remark}")


def given(premise: Finding, witness: Finding) -> Finding:
    """A witness against "if P then Q" counts only once it is proved to meet P."""
    return witness if premise.verdict is PROVED else replace(premise, verdict=Verdict.UNKNOWN)


@dataclass(frozen=True)
class Claim:
    id: str
    source: str  # Where the paper says it.
    expected: Verdict  # On record. The check never sees it.
    statement: str
    check: Callable[[], Finding]
    corrects: str | None = None
    weight: Weight | None = None  # Of a statement that is refuted.


class Section:
    """The claims of one module, in the order in which they are written."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.claims: list[Claim] = []

    def claim(
        self,
        source: str,
        expected: Verdict,
        statement: str,
        corrects: str | None = None,
        weight: Weight | None = None,
    ) -> Callable[[Callable[[], Finding]], Callable[[], Finding]]:
        """The check's name, with hyphens, is the claim's id."""

        def record(check: Callable[[], Finding]) -> Callable[[], Finding]:
            name = check.__name__.replace("_", "-")
            self.claims.append(Claim(name, source, expected, statement, check, corrects, weight))
            return check

        return record
