"""The search engine: Hypothesis draws profiles, and each one is examined exactly."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import NamedTuple

from bidproof.mechanisms.model import Profile
from bidproof.mechanisms.runner import Mechanism

from .climb import climb
from .definition import Property
from .drawing import draw_bids
from .examine import examine
from .findings import Collector, Findings
from .judge import Judge

# After the first breach, this many more profiles are examined for a worse or a simpler one.
PROFILES_AFTER_BREACH = 4
_REPORTS = 2


class Deadlines(NamedTuple):
    looking: float
    simplifying: float  # Later, so that a breach found at the last moment still reads well.


def search(
    mechanism: Mechanism, prop: Property, bidders: int, profiles: int, seed: int, until: Deadlines
) -> Findings:
    """Examines so many profiles, shared among the classes of valuations, as time allows."""
    judge = Judge(mechanism, prop, until.looking)
    collector, chance = Collector(judge), random.Random(seed)
    kinds = classes_for(mechanism, prop)
    count = -(-profiles // len(kinds))
    drawn = [draw_bids(mechanism, bidders + _REPORTS, kind, count, seed) for kind in kinds]
    queue = [
        (k, each[i])
        for i in range(count)
        for k, each in zip(kinds, drawn, strict=True)
        if i < len(each)
    ]
    seen, left = set[str](), PROFILES_AFTER_BREACH
    for kind, bids in queue:
        if seen and judge.is_late or left < 0:
            break
        seen.add(kind)
        collector.add(examine(judge, Profile(bids[:bidders]), bids[bidders:], chance))
        if prop.relative:
            collector.add(climb(judge, Profile(bids[:bidders]), chance))
        if left == PROFILES_AFTER_BREACH:
            judge.until = until.simplifying
            collector.simplify()
            judge.until = until.looking
        left -= collector.simplest is not None or judge.crash is not None and not judge.cases
    findings = collector.findings()
    findings.classes = seen
    return findings


def classes_for(mechanism: Mechanism, prop: Property) -> Sequence[str]:
    """A property about raising a value, or about floats, speaks of linear valuations only."""
    return (
        ("linear",) if prop.misreport == "raise" or prop.on_floats else mechanism.valuation_classes
    )
