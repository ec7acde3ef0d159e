"""Profiles with more bidders than the prover can take, where the sampling lemmas have content."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from bidproof.exact import Real, real
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.optimum import optimum_of
from bidproof.mechanisms.valuations import Linear, Steps

from ..results.verdicts import Verdict
from .checks import Requirements
from .claim import REFUTED, TESTED, Finding

FEW, MANY = 8, 40  # Bidders. Every split of a few is tried.
CROWDS, SAMPLED_SPLITS = 12, 6


class Script:
    """Stands in for `rng`: takes the given branch and the given groups."""

    def __init__(self, groups: Sequence[str], branch: int = 0) -> None:
        self._groups, self._branch = iter(groups), branch
        self.chance = real(1)  # Of the branch, once it is taken.

    def choice(self, options: str) -> str:
        return next(self._groups)

    def choices(self, options: Sequence[str], weights: Sequence[Real]) -> list[str]:
        self.chance = weights[self._branch] / sum(weights)
        return [options[self._branch]]


def welfare(auction: Callable[..., Any], profile: Profile, script: Script, *rest: Any) -> Real:
    return profile.liquid_welfare(auction(profile.valuations, profile.budgets, script, *rest)[0])


def splits(profile: Profile) -> list[tuple[str, ...]]:
    if len(profile) <= FEW:
        return list(itertools.product("ST", repeat=len(profile)))
    chance = random.Random(0)
    return [tuple(chance.choices("ST", k=len(profile))) for _ in range(SAMPLED_SPLITS)]


def largest_part(profile: Profile) -> Real:
    """The paper's α."""
    return max(bid.liquid_value(real(1)) for bid in profile.bids) / optimum_of(profile)


def equal_bidders_ratio(auction: Callable[..., Any], count: int) -> Real:
    """With v = count and B = 1 for everybody, only the sizes of the groups matter."""
    profile, total = Profile.of([count] * count, [1] * count), real(0)
    for branch, size in itertools.product(range(3), range(count + 1)):
        script = Script("S" * size + "T" * (count - size), branch)
        total += welfare(auction, profile, script) * script.chance * math.comb(count, size)
    return optimum_of(profile) * real(2**count) / total


def _crowds(count: int) -> Iterator[Profile]:
    """Similar budgets keep α small. A few bidders need a whole lump, so they can be shut out."""
    chance = random.Random(0)
    for k in range(CROWDS):
        # Among many bidders, a lump would put the exact optimum out of reach.
        lumps = chance.sample(range(count), k % 3 * 2 if count <= FEW else 0)
        bids = []
        for i in range(count):
            budget, share = real(chance.randint(90, 100)), real(chance.randint(1, 12)) / (8 * count)
            valuation = Steps([(share, budget)]) if i in lumps else Linear(budget / share)
            bids.append(Bid(valuation, budget))
        yield Profile(tuple(bids))


def on_crowds(statement: Callable[[Profile], Requirements], count: int = FEW) -> Finding:
    scope, met = f"{count} bidders", 0
    for profile in _crowds(count):
        requirements = list(statement(profile))
        met += bool(requirements)
        for requirement in requirements:
            if requirement.excess > 0:
                bids = "; ".join(map(str, profile.bids))
                return Finding(REFUTED, scope, f"On {bids}: {requirement.explain()}.")
    tried = "all their splits" if count <= FEW else f"{SAMPLED_SPLITS} splits of each"
    evidence = f"It holds on {met} seeded profiles of {scope} that meet its premise, over {tried}."
    return Finding(TESTED if met else Verdict.UNKNOWN, scope, evidence)
