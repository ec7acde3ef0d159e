"""A ratio gets worse by degrees, so the search for a bad one builds on what it has."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace

from bidproof.exact import Real, real
from bidproof.mechanisms.bids import Bid, Profile

from ..case import Case, mapped, numbers_of, scaled
from ..judge import Breach, Judge

STEPS = 20


def climb(judge: Judge, profile: Profile, chance: random.Random) -> Iterator[Breach | None]:
    """Once from this profile, so as not to stay on one hill, and once from the worst so far."""
    overall, judge.closest = judge.closest, None
    model = chance.choice(profile.bids)
    twins = Case(profile.with_bids(_like(model, bid) for bid in profile.bids))
    start = chance.choice((Case(profile), twins, _keener(twins, real(1000))))
    yield judge.breach(start)
    for _ in range(2):
        for _ in range(STEPS):
            if judge.closest is not None and not judge.is_late:
                yield judge.breach(shaken(judge.closest[1], chance))
        if (
            judge.closest is None
            or overall
            and overall[0].approximate() > judge.closest[0].approximate()
        ):
            judge.closest = overall


def shaken(case: Case, chance: random.Random) -> Case:
    """One random move. Each keeps the ties that it does not touch, or makes new ones."""
    bids, move = case.profile.bids, chance.random()
    factor = (1 + real(10) ** chance.randint(-3, 1)) ** chance.choice((-1, 1))
    if move < 0.1:
        model = chance.choice(bids)
        return Case(
            case.profile.with_bids(_like(chance.choice((b, model, model)), b) for b in bids)
        )
    if move < 0.25:
        return _keener(case, factor)
    if move < 0.5 and case.profile.is_linear:
        numbers = list(numbers_of(case))
        numbers[chance.randrange(len(numbers))] = chance.choice(numbers)
        return mapped(case, lambda _: numbers.pop(0))
    pairs = zip(bids, scaled(case, factor).profile.bids, strict=True)
    mixed = (chance.choice(pair).with_budget(chance.choice(pair).budget) for pair in pairs)
    return Case(case.profile.with_bids(mixed))


def _like(model: Bid, bid: Bid) -> Bid:
    return model if model.sells == bid.sells else bid


def _keener(case: Case, factor: Real) -> Case:
    """Every value scaled, and nothing else."""
    pairs = zip(case.profile.bids, scaled(case, factor).profile.bids, strict=True)
    return Case(case.profile.with_bids(replace(b, valuation=new.valuation) for b, new in pairs))
