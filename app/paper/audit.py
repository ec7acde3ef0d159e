"""Runs the claims, and gathers what they find."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from bidproof.mechanisms.settings import one_of

from ..results.exit_codes import ExitCode
from ..results.verdicts import FORMAT, Verdict
from ..results.wording import counted
from . import baselines, private_budgets, public_budgets, robustness, sharper, welfare
from .claim import Claim, Weight

PAPER = "Lu and Xiao, Improved Efficiency Guarantees in Auctions with Budgets, arXiv 1407.8325"
SECTIONS = [
    module.section
    for module in (public_budgets, private_budgets, welfare, robustness, baselines, sharper)
]
# Theorems 2.2 and 3.1: each auction is truthful, within budgets and within its ratio.
THEOREMS = {
    *("golden-truthful", "golden-budgets", "golden-ratio-bound"),
    *("sampling-truthful", "sampling-budgets", "sampling-ratio"),
}
TRUSTED = [
    "Myerson's lemma: a monotone rule with the integral payments is truthful.",
    "Chebyshev's inequality.",
    "The lemmas that a proof names in its evidence.",
    "The steps that join the algebra into Auction 2's bounds for every count (docs/audit.md).",
]


def claims(ids: Sequence[str] = ()) -> list[tuple[str, Claim]]:
    """Those named, or all, each with the title of its section."""
    every = [(section.title, claim) for section in SECTIONS for claim in section.claims]
    for name in ids:
        one_of(name, [claim.id for _, claim in every], "claim")
    return [(title, claim) for title, claim in every if claim.id in ids or not ids]


def audit(
    ids: Sequence[str] = (), on_progress: Callable[[str], None] = lambda text: None
) -> dict[str, Any]:
    """What `--format json` prints. After Ctrl-C it holds the claims checked so far."""
    chosen, entries, interrupted = claims(ids), [], False
    try:
        for number, (title, claim) in enumerate(chosen, 1):
            on_progress(f"claim {number} of {len(chosen)}: {claim.id}")
            entries.append(_entry(title, claim))
    except KeyboardInterrupt:
        interrupted = True
    return {
        "format": FORMAT,
        "paper": PAPER,
        "conclusion": None if interrupted else conclusion(entries),
        "claims": entries,
        "trusted": TRUSTED,
        "interrupted": interrupted,
    }


def _entry(title: str, claim: Claim) -> dict[str, Any]:
    started, found = time.time(), claim.check()
    return {
        "id": claim.id,
        "statement": claim.statement,
        "verdict": str(found.verdict),
        "expected": str(claim.expected),
        "scope": found.scope,
        "evidence": found.evidence,
        "section": title,
        "source": claim.source or None,
        "corrects": claim.corrects,
        "weight": None if claim.weight is None else str(claim.weight),
        "seconds": round(time.time() - started, 3),
    }


def conclusion(entries: Sequence[dict[str, Any]]) -> str | None:
    """None unless the theorems were checked, and every verdict is the one on record."""
    checked = {entry["id"] for entry in entries}
    if not checked >= THEOREMS or any(entry["verdict"] != entry["expected"] for entry in entries):
        return None
    counts = Counter(entry["weight"] for entry in entries)
    repairs = [counted(counts[weight], weight) for weight in Weight if counts[weight]]
    if not repairs:
        return "Both main theorems stand."
    return f"Both main theorems stand. Each of these has a repair: {', '.join(repairs)}."


def exit_code(data: dict[str, Any]) -> ExitCode:
    """A missing proof leaves the record open. Any other difference contradicts it."""
    code = ExitCode.INCONCLUSIVE if data["interrupted"] else ExitCode.OK
    for claim in data["claims"]:
        found, expected = claim["verdict"], claim["expected"]
        if found == Verdict.UNKNOWN or (found, expected) == (Verdict.TESTED, Verdict.PROVED):
            code = ExitCode.INCONCLUSIVE
        elif found != expected:
            return ExitCode.REFUTED
    return code
