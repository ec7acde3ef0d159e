"""Verdicts, and what they mean for a gate."""

from __future__ import annotations

import builtins
import enum
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bidproof.exact import Real, to_json
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.counts import count_to_json
from bidproof.properties.case import Case
from bidproof.properties.counterexample import Counterexample, case_to_json

from .exit_codes import ExitCode
from .wording import counted

FORMAT = 1
# How the domain of a two-sided market gives its sellers.
_SELLERS = re.compile(r", (?:as many sellers as buyers|(\d+) sellers?)(?:,|$)")


class Verdict(enum.StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    TESTED = "tested"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Result:
    """One verdict, for one mechanism, property and number of bidders."""

    mechanism: str
    property: str
    bidders: int  # An AndUp, for a verdict on every count from it up.
    verdict: Verdict
    domain: str = ""
    reason: str | None = None  # Why there is no proof.
    counterexample: Counterexample | None = None  # The simplest one.
    worst: Counterexample | None = None
    cases: int = 0
    cells: int = 0
    lemmas: Mapping[str, str] = field(default_factory=dict)
    valuations: tuple[str, ...] = ()  # The classes that the verdict covers.
    searched: tuple[str, ...] = ()
    worst_ratio: Real | None = None
    worst_ratio_profile: Profile | None = None
    notes: tuple[str, ...] = ()
    seconds: float = 0.0
    expected_refuted: bool = False
    provable: bool = True  # False for a check on floats, which `--require proof` leaves alone.
    target: str | None = None
    test: str | None = None  # A pytest function that fails on the counterexample.
    saved: Path | None = None
    certificate: Path | None = None
    cut_short: bool = False  # The search did not run all of its cases.
    vacuous: bool = False  # The property has nothing to bite on.
    fault: str | None = None  # The traceback of a fault in bidproof.

    @builtins.property
    def crowd(self) -> str:
        """As in "3 bidders", or "3 buyers, 2 sellers"."""
        if (found := _SELLERS.search(self.domain)) is None:
            return counted(self.bidders, "bidder")
        sellers = int(found[1]) if found[1] else self.bidders
        return f"{counted(self.bidders, 'buyer')}, {counted(sellers, 'seller')}"

    @builtins.property
    def title(self) -> str:
        return f"{self.property}, {self.crowd}"

    def to_json(self) -> dict[str, Any]:
        plain = (
            "mechanism",
            "property",
            "bidders",
            "verdict",
            "domain",
            "reason",
            "cases",
            "cells",
        )
        more = ("lemmas", "valuations", "searched", "notes", "expected_refuted", "target", "test")
        worst_ratio: dict[str, Any] | None = None
        if self.worst_ratio is not None and self.worst_ratio_profile is not None:
            case = case_to_json(Case(self.worst_ratio_profile))
            profile: dict[str, Any] = {key: case[key] for key in ("bids", "for_all") if key in case}
            worst_ratio = {**to_json(self.worst_ratio), **profile}
        return {
            **{name: getattr(self, name) for name in plain},
            "bidders": count_to_json(self.bidders),
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "worst": self.worst and self.worst.to_json(),
            "worst_ratio": worst_ratio,
            **{name: getattr(self, name) for name in more},
            "cut_short": self.cut_short,
            "vacuous": self.vacuous,
            "fault": self.fault,
            "saved": self.saved and str(self.saved),
            "certificate": self.certificate and str(self.certificate),
            "seconds": round(self.seconds, 3),
        }


@dataclass(frozen=True)
class Verdicts:
    """The results of a check. A `Report` is one that can also show itself."""

    results: tuple[Result, ...]
    require_proof: bool = False
    interrupted: bool = False

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, index: int) -> Result:
        return self.results[index]

    def __bool__(self) -> bool:
        return self.ok

    def result(self, property: str, bidders: int | str | None = None) -> Result:
        """The one result for a property, and for a number of bidders if there are several."""
        found = [r for r in self if r.property == property and bidders in (None, r.bidders)]
        if len(found) != 1:
            raise KeyError(f"{len(found)} results match {property!r} with bidders={bidders}")
        return found[0]

    def status(self, result: Result) -> ExitCode:
        """An expected refutation is met if any of the bidder counts shows it."""
        if result.fault is not None:
            return ExitCode.FAULT
        if result.expected_refuted:
            key = result.mechanism, result.target, result.property
            verdicts = {r.verdict for r in self if (r.mechanism, r.target, r.property) == key}
            if Verdict.REFUTED in verdicts:
                return ExitCode.OK
            return ExitCode.INCONCLUSIVE if Verdict.UNKNOWN in verdicts else ExitCode.REFUTED
        if result.verdict is Verdict.REFUTED:
            return ExitCode.REFUTED
        unproved = result.verdict is Verdict.TESTED and self.require_proof and result.provable
        return (
            ExitCode.INCONCLUSIVE if unproved or result.verdict is Verdict.UNKNOWN else ExitCode.OK
        )

    @property
    def exit_code(self) -> ExitCode:
        statuses = set(map(self.status, self))
        if ExitCode.FAULT in statuses:
            return ExitCode.FAULT
        if self.interrupted:
            statuses.add(ExitCode.INCONCLUSIVE)
        return min(statuses - {ExitCode.OK}, default=ExitCode.OK)

    @property
    def ok(self) -> bool:
        return self.exit_code is ExitCode.OK

    def to_json(self) -> dict[str, Any]:
        results = [result.to_json() for result in self]
        return {"format": FORMAT, "results": results, "interrupted": self.interrupted}
