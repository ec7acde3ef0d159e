"""Turns a point that the prover could not clear into a counterexample, if one is there or near."""

from __future__ import annotations

import itertools
import random
from dataclasses import replace

from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.mechanism import Mechanism

from ..case import Case
from ..definition import Property
from .effort import Limits, SearchJudge, affordable
from .findings import Collector, Findings, stop_if_postponing
from .neighbourhood import examine, misreports

_MOST_BREACHES = 20
_MOST_CASES = 3_000


def follow_up(
    mechanism: Mechanism, prop: Property, suspect: Case, most_cases: int = _MOST_CASES
) -> Findings:
    """The suspect may come from a lemma's premise, and so be a case of another property."""
    stop_if_postponing()
    judge = SearchJudge(mechanism, prop, Limits(affordable(most_cases, mechanism, prop)))
    collector = Collector(judge)
    coins = None if prop.in_expectation else suspect.coins
    profiles = [suspect.profile]
    if suspect.false_bids and suspect.added_at is None:
        profiles.append(suspect.reported)
    if prop.misreport is None:
        collector.add(judge.breach(Case(profile, coins=coins)) for profile in profiles)
    elif suspect.second is not None:
        collector.add(map(judge.breach, misreports(judge, replace(suspect, coins=coins))))
    elif suspect.bidder is not None:
        case = replace(suspect, coins=coins)
        back = Case(case.reported, case.bidder, case.profile.bids[suspect.bidder], coins)
        collector.add(map(judge.breach, (case, back, *misreports(judge, case))))
    # In a ranked rule, whether a tie does harm depends on who has the lower index.
    for profile in profiles + list(map(_reversed, profiles)):
        if collector.simplest is None and not judge.is_late:
            nearby = examine(judge, profile, suspect.reported.bids, random.Random(0))
            collector.add(itertools.islice(nearby, _MOST_BREACHES))
    with judge.simplifying():
        collector.simplify()
    return collector.findings()


def _reversed(profile: Profile) -> Profile:
    """Each side by itself."""
    buyers = profile.sides.count(False)
    return profile.with_bids(profile.bids[:buyers][::-1] + profile.bids[buyers:][::-1])
