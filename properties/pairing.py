"""Decides whether a breach on one fall of the coins is more than an accident of their pairing.

The same lottery can be written in many ways, which give a coin different meanings in the truth and
in the lie. A breach counts only if no way of matching the two lotteries avoids it.
"""

from __future__ import annotations

import statistics
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from bidproof.exact import Real, real
from bidproof.mechanisms.bids import Outcome, Profile, amounts
from bidproof.mechanisms.lottery import Lottery, lottery_of
from bidproof.tracing.coins import FixedCoins

from .concrete_trial import ConcreteTrial
from .definition import Need, Property
from .trial import Trial

SAMPLES = 48
# How many standard errors a sampled mean must lie above 0.
SIGNIFICANCE = 4

Branches = list[tuple[Real, Outcome]]


class _GivenTrial(Trial):
    def __init__(self, like: Trial, truth: Outcome, lie: Outcome) -> None:
        super().__init__(like.mechanism, like.case)
        self._outcomes = truth, lie

    def _run(self, lying: bool) -> Lottery:
        return Lottery([(real(1), self._outcomes[lying])])


def depends_on_pairing(trial: ConcreteTrial, prop: Property) -> bool:
    case, mechanism = trial.case, trial.mechanism
    derives_payments = mechanism.myerson and (Need.PAYMENTS in prop.needs or prop.is_users)
    if not mechanism.is_randomised:
        return False
    if case.coins is None:
        # An expected payment is the same in every pairing, but whether one exceeds a budget is not.
        pays_from_budgets = derives_payments and mechanism.has_budgets and not prop.is_users
        return pays_from_budgets and _holds_on_average(trial, prop)
    if case.report is None and not derives_payments:
        return False
    payers = range(len(case.profile)) if case.bidder is None else [case.bidder]

    def lottery(profile: Profile) -> Lottery:
        return lottery_of(mechanism, profile, payers=payers if derives_payments else (), samples=2)

    holds = partial(_holds, trial, prop)
    truth = lottery(case.profile)
    lie = truth if case.report is None else lottery(case.reported)
    if truth.sampled_because or lie.sampled_because:
        return derives_payments or not _is_borne_out(trial, prop)
    if derives_payments:
        # A payment on one fall integrates over lower values, and so pairs their coins too.
        return holds(_average(truth, payers), _average(lie, payers))
    assert case.bidder is not None
    return _can_be_matched(_distinct(truth, case.bidder), _distinct(lie, case.bidder), holds)


def _holds(trial: ConcreteTrial, prop: Property, truth: Outcome, lie: Outcome) -> bool:
    excesses = (r.excess for r in prop.requirements(_GivenTrial(trial, truth, lie)))
    return all(excess <= trial.noise for excess in excesses)


def _holds_on_average(trial: ConcreteTrial, prop: Property) -> bool:
    """For a property in expectation, which is about false bids."""

    def average(lottery: Lottery, profile: Profile) -> Outcome:
        is_alone = trial.case.second is None
        return _average(lottery, [trial.bidder] if is_alone else range(len(profile)))

    truth = average(trial.lottery, trial.profile)
    return _holds(trial, prop, truth, average(trial.lottery_of_lie, trial.case.reported))


def _average(lottery: Lottery, payers: Sequence[int]) -> Outcome:
    bidders = range(len(lottery.branches[0][1].allocation))
    shares = [lottery.expect(lambda o, i=i: o.allocation[i]) for i in bidders]  # type: ignore[misc]
    payments = [real(0)] * len(bidders)
    for i in payers:
        payments[i] = lottery.expect(lambda o, i=i: o.payments[i])  # type: ignore[misc]
    return Outcome(shares, payments)


def _distinct(lottery: Lottery, bidder: int) -> Branches:
    """Outcomes that are the same to the bidder become one."""
    merged: dict[object, tuple[Real, Outcome]] = {}
    for chance, outcome in lottery.branches:
        paid = outcome.payments[bidder] if isinstance(outcome.payments, list) else None
        numbers = amounts([outcome.allocation[bidder]]) + ([] if paid is None else [paid])
        deal = tuple(number.exact for number in numbers)
        key = id(outcome) if None in deal else deal
        merged[key] = merged.get(key, (real(0),))[0] + chance, outcome
    return list(merged.values())


def _can_be_matched(
    truths: Branches, lies: Branches, holds: Callable[[Outcome, Outcome], bool]
) -> bool:
    """Whether all of the probability can flow from truths to lies along pairs that hold."""
    allowed = [[j for j, (_, lie) in enumerate(lies) if holds(truth, lie)] for _, truth in truths]
    room = [chance for chance, _ in lies]
    flow = [dict.fromkeys(targets, real(0)) for targets in allowed]

    def pushed(i: int, amount: Real, seen: set[int]) -> Real:
        for j in allowed[i]:
            if j in seen:
                continue
            seen.add(j)
            moved = min(amount, room[j])
            room[j] -= moved
            for other, sent in enumerate(flow):
                if not moved and sent.get(j):
                    moved = pushed(other, min(amount, sent[j]), seen)
                    sent[j] -= moved
            if moved:
                flow[i][j] += moved
                return moved
        return real(0)

    for i, (left, _) in enumerate(truths):
        while left:
            if not (moved := pushed(i, left, set())):
                return False
            left -= moved
    return True


def _is_borne_out(trial: ConcreteTrial, prop: Property) -> bool:
    """For coins too many to list: both runs drew alike, and other falls do not undo the breach."""
    pairs = zip(trial.truth.outcome.draws, trial.lie.outcome.draws, strict=False)
    if not all(ours.is_same_coin(theirs) for ours, theirs in pairs):
        return False
    excesses = []
    for seed in range(SAMPLES):
        other = trial.on(replace(trial.case, coins=FixedCoins(seed=seed)))
        found = [r.excess.approximate() for r in prop.requirements(other)]
        excesses.append(max(found, default=0.0))
    margin = SIGNIFICANCE * statistics.stdev(excesses) / SAMPLES**0.5
    return min(excesses) >= -trial.noise.approximate() or statistics.fmean(excesses) > margin
