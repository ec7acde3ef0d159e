"""Holds a property against one given profile, which is never changed."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace

from bidproof.tracing.coins import FixedCoins, NotEnumerable, every_toss

from ..case import Case
from ..judge import Judge
from .findings import Collector, Findings
from .neighbourhood import misreports, toss, tosses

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
    if judge.prop.misreport is None or case.report is not None:
        yield from (replace(case, coins=coins) for coins in _falls(judge, case))
        return
    for bidder in range(len(case.profile)) if case.bidder is None else [case.bidder]:
        for coins in _falls(judge, case):
            yield from misreports(judge, replace(case, bidder=bidder, coins=coins))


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
