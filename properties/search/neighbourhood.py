"""Looks for breaches in the neighbourhood of one profile: every bidder, report and coin."""

from __future__ import annotations

import contextlib
import itertools
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bidproof.exact import Undecided
from bidproof.mechanisms.bids import Bid, IllDefined, Profile
from bidproof.mechanisms.optimum import TooHard
from bidproof.tracing.coins import FixedCoins, NotEnumerable, OpenCoins, every_toss

from ..case import Case
from ..judge import Breach, Judge
from ..misreports import RAISE, WITH_A_SECOND_BID, schemes
from .sweep import Axis, Owner, sweep

MOST_BIDDERS_SWEPT = 3
MOST_TOSSES = 4


def examine(
    judge: Judge, profile: Profile, reports: Sequence[Bid], chance: random.Random
) -> Iterator[Breach]:
    """`reports` are misreports to start from. Breaches may lie on a changed profile."""
    bidders = chance.sample(range(len(profile)), min(len(profile), MOST_BIDDERS_SWEPT))
    for start in _starts(judge, profile, bidders, reports, chance):
        for coins in tosses(judge, start, chance):
            case = replace(start, coins=coins)
            axes = _axes(judge, case, bidders, chance)
            for candidate in itertools.chain([case], *(sweep(judge, axis) for axis in axes)):
                if breach := judge.breach(candidate):
                    yield breach
                if judge.is_late:
                    return


def misreports(judge: Judge, case: Case) -> Iterator[Case]:
    """The candidates for a better false bid, one at a time, with the true profile left as it is."""
    yield from second_bids(judge, case)
    if case.bidder is not None:
        yield from own_misreports(judge, case)


def second_bids(judge: Judge, case: Case) -> Iterator[Case]:
    if case.second is not None:
        yield case
        for part in _movable(judge, case.second):
            yield from sweep(judge, Axis(case, Owner.SECOND, part))


def own_misreports(judge: Judge, case: Case) -> Iterator[Case]:
    assert case.bidder is not None
    bid = case.profile.bids[case.bidder]
    movable = _movable(judge, bid)
    for part in movable:
        yield from sweep(judge, Axis(replace(case, report=bid), Owner.REPORT, part))
    if {"values", "budgets"} <= {*movable}:
        # With a budget that never binds, the value alone decides.
        bids = case.profile.bids
        top = max(abs(b.valuation(1)) + (b.budget or 0) for b in bids) * len(bids)
        rich = bid.with_budget(judge.mechanism.settings.max_budget or top)
        yield from sweep(judge, Axis(replace(case, report=rich), Owner.REPORT, "values"))


def _prices(bid: Bid) -> list[str]:
    return list(bid.numbers)[: len(bid.prices)]


def _movable(judge: Judge, bid: Bid) -> list[str]:
    """The parts that a false bid may change, of those that are plain numbers."""
    if judge.prop.misreport == RAISE:
        return _prices(bid)
    return [name for name in bid.numbers if judge.mechanism.domain.parts[name].is_private]


def _starts(
    judge: Judge,
    profile: Profile,
    bidders: list[int],
    reports: Sequence[Bid],
    chance: random.Random,
) -> Iterator[Case]:
    kind, domain = judge.prop.misreport, judge.mechanism.domain

    def false_bid(k: int, sells: bool) -> Bid:
        fitting = [report for report in reports if report.sells == sells]
        return fitting[k % len(fitting)]

    if kind is None:
        yield Case(profile)
    elif kind in WITH_A_SECOND_BID:
        every = schemes(kind, profile.sides)
        for scheme in chance.sample(every, min(len(every), MOST_BIDDERS_SWEPT)):
            yield scheme.case(domain, profile, false_bid)
    else:
        for k, bidder in enumerate(bidders):
            bid = profile.bids[bidder]
            report = false_bid(k, bid.sells)
            if kind == RAISE:
                part = _prices(bid)[(k + bidder) % len(bid.prices)]
                report = bid.with_number(part, bid.numbers[part] + (abs(report.numbers[part]) or 1))
            yield Case(profile, bidder, domain.as_report(bid, report))


def _axes(judge: Judge, case: Case, bidders: list[int], chance: random.Random) -> list[Axis]:
    if case.coins is None and judge.mechanism.is_randomised and not _has_few_outcomes(judge, case):
        return []
    bids = case.profile.bids
    public = [Axis(case, Owner.PUBLIC, name) for name, _ in case.profile.public]
    if not case.false_bids:
        # Of each side, one bidder's other numbers move too.
        firsts = {bids[i].sells: i for i in reversed(bidders)}.values()
        axes = [Axis(case, i, part) for i in bidders for part in _prices(bids[i])]
        for i in firsts:
            axes += [Axis(case, i, part) for part in list(bids[i].numbers)[len(bids[i].prices) :]]
        return axes + public
    # A fault may need the true value in a narrow place, or another bid, and not the report.
    moved = {chance.choice(bidders), *([] if case.bidder is None else [case.bidder])}
    axes = [Axis(case, i, part) for i in sorted(moved) for part in _prices(bids[i])]
    if case.bidder is not None and case.report is not None:
        bid = bids[case.bidder]
        axes += [Axis(case, Owner.REPORT, part) for part in _movable(judge, case.report)]
        if (movable := _movable(judge, bid)) != _prices(bid) or len(movable) > 1:
            axes += [Axis(replace(case, report=bid), Owner.REPORT, x) for x in reversed(movable)]
    if case.second is not None:
        axes += [Axis(case, Owner.SECOND, part) for part in _movable(judge, case.second)]
    return axes + public


def toss(judge: Judge, case: Case, coins: OpenCoins) -> None:
    for profile in (case.profile, case.reported)[: 2 if case.false_bids else 1]:
        with contextlib.suppress(IllDefined, Undecided, TooHard):
            judge.mechanism.allocate(profile, coins)


def _listed(judge: Judge, case: Case, most: int) -> list[OpenCoins] | None:
    try:
        found = list(itertools.islice(every_toss(lambda c: toss(judge, case, c)), most + 1))
    except NotEnumerable:
        return None
    return [coins for coins, _ in found] if len(found) <= most else None


def _has_few_outcomes(judge: Judge, case: Case) -> bool:
    return _listed(judge, case, 2 * MOST_TOSSES) is not None


def tosses(judge: Judge, case: Case, chance: random.Random) -> list[FixedCoins | None]:
    """The coins to try: every fall if they are few, else some, with rare ones as likely as any."""
    if judge.prop.in_expectation or not judge.mechanism.is_randomised:
        return [None]
    if (listed := _listed(judge, case, MOST_TOSSES)) is not None:
        return [coins.fixed() for coins in listed]
    picked: list[FixedCoins | None] = []
    for _ in range(MOST_TOSSES // 2 if case.report else MOST_TOSSES):
        coins = OpenCoins(lambda: chance.random() < 0.5)
        try:
            toss(judge, case, coins)
            picked.append(coins.fixed())
        except NotEnumerable:
            picked.append(FixedCoins(seed=chance.getrandbits(32)))
    return picked
