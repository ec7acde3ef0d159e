"""Holds a property against one given profile, which is never changed."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace

from bidproof.mechanisms.bids import Profile
from bidproof.tracing.coins import FixedCoins, NotEnumerable, every_toss

from ..case import Case
from ..judge import Judge
from ..misreports import WITH_A_SECOND_BID, Scheme, schemes
from .findings import Collector, Findings
from .neighbourhood import own_misreports, second_bids, toss, tosses

MOST_FALLS = 300


def on_case(judge: Judge, case: Case) -> Findings:
    """Whatever the case leaves open is tried in every way: the liar, the report and the coins."""
    collector = Collector(judge)
    for candidate in _completed(judge, case):
        collector.add([judge.breach(candidate)])
        if judge.is_late:
            break
    return collector.findings()


def _completed(judge: Judge, case: Case) -> Iterator[Case]:
    kind, profile = judge.prop.misreport, case.profile
    if kind is None or case.false_bids:
        yield from with_coins(judge, case)
        return
    if kind in WITH_A_SECOND_BID:
        for scheme in schemes(kind, profile.sides):
            if {case.bidder, case.partner} <= {scheme.bidder, scheme.partner, None}:
                for each in second_bids(judge, _honest(scheme, profile)):
                    yield each
                    if each.bidder is not None:
                        yield from own_misreports(judge, each)
        return
    falls = with_coins(judge, case)
    for bidder in range(len(case.profile)) if case.bidder is None else [case.bidder]:
        for fall in falls:
            yield from own_misreports(judge, replace(fall, bidder=bidder))


def _honest(scheme: Scheme, profile: Profile) -> Case:
    """To start from. An added bid copies the liar's, or the last one of its side."""
    if scheme.bidder is None:
        return Case(profile, second=[b for b in profile.bids if b.sells == scheme.second_sells][-1])
    second = profile.bids[scheme.bidder if scheme.partner is None else scheme.partner]
    return Case(profile, scheme.bidder, profile.bids[scheme.bidder], None, scheme.partner, second)


def with_coins(judge: Judge, case: Case) -> list[Case]:
    """The case on each fall of the coins, or on a sample of them, if the property needs one."""
    return [replace(case, coins=coins) for coins in _falls(judge, case)]


def _falls(judge: Judge, case: Case) -> list[FixedCoins | None]:
    if judge.prop.in_expectation or not judge.mechanism.is_randomised:
        return [None]
    if case.coins is not None:
        return [case.coins]
    falls: list[FixedCoins | None] = []
    try:
        for coins, _ in every_toss(lambda coins: toss(judge, case, coins)):
            falls.append(coins.fixed())
            if len(falls) > MOST_FALLS:
                raise NotEnumerable
    except NotEnumerable:
        chance = random.Random(0)
        return [coins for _ in range(4) for coins in tosses(judge, case, chance)]
    return falls
