"""The search engine: Hypothesis draws profiles, and each one is examined exactly."""

from __future__ import annotations

import random

from bidproof.mechanisms.mechanism import Mechanism

from ..case import Case
from ..definition import Property
from .effort import Limits, SearchJudge
from .findings import Collector, Findings
from .hypothesis_draws import draw_profiles
from .neighbourhood import examine
from .plain_draws import PlainDraws, classes_for
from .ratio_moves import climb

# After the first breach, this many more profiles are examined for a worse or a simpler one.
PROFILES_AFTER_BREACH = 4
# Hypothesis leans to small and related numbers, so plain draws come between its profiles.
PLAIN_DRAWS_PER_PROFILE = 5
_REPORTS = 2


def search(
    mechanism: Mechanism, prop: Property, bidders: int, profiles: int, seed: int, limits: Limits
) -> Findings:
    """Examines so many profiles, shared among the classes of valuations, within the limits."""
    judge = SearchJudge(mechanism, prop, limits)
    collector, chance = Collector(judge), random.Random(seed)
    plain = PlainDraws(mechanism, prop, bidders, f"between/{seed}")
    kinds = classes_for(mechanism, prop)
    count = -(-profiles // len(kinds))
    if limits.skips_linear:
        kinds = [kind for kind in kinds if kind != "linear"]
    drawn = [draw_profiles(mechanism, bidders, kind, count, seed, _REPORTS) for kind in kinds]
    queue = [
        (k, each[i])
        for i in range(count)
        for k, each in zip(kinds, drawn, strict=True)
        if i < len(each)
    ]
    seen, left = set[str](), PROFILES_AFTER_BREACH
    for kind, (profile, reports) in queue:
        if left < 0 or seen and judge.is_late:
            break
        if judge.avoids(Case(profile.with_bids(profile.bids + reports))):
            continue
        seen.add(kind)
        collector.add(examine(judge, profile, reports, chance))
        if prop.relative:
            collector.add(climb(judge, profile, chance))
        for _ in range(PLAIN_DRAWS_PER_PROFILE):
            if not judge.is_late:
                collector.add([judge.breach(plain.case(kind))])
        if left == PROFILES_AFTER_BREACH:
            with judge.simplifying():
                collector.simplify()
        left -= collector.simplest is not None or judge.crash is not None and not judge.cases
    findings = collector.findings()
    findings.classes = seen
    return findings
