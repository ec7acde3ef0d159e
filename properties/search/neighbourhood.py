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
from bidproof.mechanisms.valuations import Linear
from bidproof.tracing.coins import FixedCoins, NotEnumerable, OpenCoins, every_toss

from ..case import Case
from ..judge import Breach, Judge
from .sweep import Axis, sweep

MOST_BIDDERS_SWEPT = 3
MOST_TOSSES = 4


def examine(
    judge: Judge, profile: Profile, reports: Sequence[Bid], chance: random.Random
) -> Iterator[Breach]:
    """`reports` are misreports to start from. Breaches may lie on a changed profile."""
    bidders = chance.sample(range(len(profile)), min(len(profile), MOST_BIDDERS_SWEPT))
    for start in _starts(judge, profile, bidders, reports):
        for coins in tosses(judge, start, chance):
            case = replace(start, coins=coins)
            axes = _axes(judge, case, bidders, chance)
            for candidate in itertools.chain([case], *(sweep(judge, axis) for axis in axes)):
                if breach := judge.breach(candidate):
                    yield breach
                if judge.is_late:
                    return


def misreports(judge: Judge, case: Case) -> Iterator[Case]:
    """The candidates for one bidder's best misreport, with the true profile left as it is."""
    assert case.bidder is not None
    bid = case.profile.bids[case.bidder]
    linear = isinstance(bid.valuation, Linear)
    honest = replace(case, report=bid)
    if linear:
        yield from sweep(judge, Axis(honest, None))
    if judge.mechanism.private_budgets and judge.prop.misreport == "any":
        yield from sweep(judge, Axis(honest, None, is_budget=True))
        if linear:  # With a budget that never binds, the value alone decides.
            top = max(b.valuation(1) + (b.budget or 0) for b in case.profile.bids) * len(
                case.profile
            )
            limit = judge.mechanism.settings.max_budget
            yield from sweep(judge, Axis(replace(case, report=bid.with_budget(limit or top)), None))


def _starts(
    judge: Judge, profile: Profile, bidders: list[int], reports: Sequence[Bid]
) -> Iterator[Case]:
    kind = judge.prop.misreport
    if kind is None:
        yield Case(profile)
        return
    for bidder, report in zip(bidders, itertools.cycle(reports)):
        bid = profile.bids[bidder]
        if kind == "raise":
            report = bid.with_value(bid.value + (report.value or 1))
        elif not judge.mechanism.private_budgets:
            report = report.with_budget(bid.budget)
        yield Case(profile, bidder, report)


def _axes(judge: Judge, case: Case, bidders: list[int], chance: random.Random) -> list[Axis]:
    def is_linear(bid: Bid) -> bool:
        return isinstance(bid.valuation, Linear)

    if case.coins is None and judge.mechanism.is_randomised and not _has_few_outcomes(judge, case):
        return []
    bids = case.profile.bids
    if case.bidder is None or case.report is None:
        values = [Axis(case, i) for i in bidders if is_linear(bids[i])]
        return values + ([Axis(case, bidders[0], True)] if judge.mechanism.has_budgets else [])
    # A fault may need the true value in a narrow place, or another bid, and not the report.
    moved = {case.bidder, chance.choice(bidders)}
    axes = [Axis(case, i) for i in sorted(moved) if is_linear(bids[i])]
    axes += [Axis(case, None)] if is_linear(case.report) else []
    if judge.mechanism.private_budgets and judge.prop.misreport == "any":
        honest_value = replace(case, report=bids[case.bidder])
        axes += [Axis(case, None, True), Axis(honest_value, None, True)]
        axes += [Axis(honest_value, None)] if is_linear(bids[case.bidder]) else []
    return axes


def toss(judge: Judge, case: Case, coins: OpenCoins) -> None:
    for profile in (case.profile, case.reported)[: 2 if case.report else 1]:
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
