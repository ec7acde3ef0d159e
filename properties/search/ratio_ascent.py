"""Climbs from a profile towards the worst ratio of the optimum to a mechanism's liquid welfare.

One number at a time moves along its whole range, exactly. Random moves of several numbers at once
follow the ridges where that stalls. A ratio is always that of a run on the profile beside it.
"""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

from bidproof.exact import Real, Undecided, real, to_real
from bidproof.exact.escapes import Untraceable
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.optimum import TooHard

from ..case import Case, mapped, numbers_of, scaled
from ..concrete_trial import Crash
from ..definitions.ratio import ratio
from ..judge import Judge
from .ratio_moves import shaken
from .sweep import Axis, Owner, sweep

# A climb stops at a smaller gain than this part of the ratio, since a supremum may lie at infinity.
LEAST_GAIN = 1e-6
HIGHEST = 1e9
RANDOM_MOVES = 40


@dataclass(frozen=True)
class Point:
    profile: Profile
    optimum: Real
    welfare: Real
    ratio: Real | None  # None where there is something to gain and the mechanism gains nothing.
    rounded: bool
    stop: str | None = None  # Why the function could not be traced here.

    @property
    def height(self) -> float:
        return math.inf if self.ratio is None else self.ratio.approximate()

    def beats(self, other: Point | None) -> bool:
        return other is None or self.height > other.height * (1 + LEAST_GAIN)


@dataclass
class Climb:
    best: Point | None = None
    profiles: int = 0
    crash: tuple[Profile, str] | None = None
    obstacle: str | None = None  # Why some profile has no exact ratio.


class Climber:
    def __init__(self, mechanism: Mechanism, until: float) -> None:
        self._judge, self.climb = Judge(mechanism.with_settings(ratio=1), ratio, until), Climb()

    def measure(self, case: Case) -> Point | None:
        try:
            if not self._judge.admits(case):
                return None
            trial = self._judge.trial(case)
            [sides] = ratio.requirements(trial)
            best, welfare = sides.low, sides.high
            if trial.sampled:
                self.climb.obstacle = trial.lottery.sampled_because
                return None
            self.climb.profiles += 1
            if not best:
                return None
            quotient = best / welfare if welfare > 0 else None
            stop = next((str(record.stop) for record in trial.records if record.stop), None)
            return Point(case.profile, best, welfare, quotient, trial.rounded, stop)
        except Crash as crash:
            self.climb.crash = self.climb.crash or (case.profile, str(crash))
        except (Undecided, TooHard, Untraceable) as error:
            self.climb.obstacle = str(error)
        return None

    def visit(self, case: Case) -> None:
        point = self.measure(case)
        if point is not None and point.beats(self.climb.best):
            self.climb.best = point

    def step(self, start: Profile, chance: random.Random) -> Climb:
        """Moves each number once, each time from the best profile so far."""
        for case in itertools.chain([Case(start)], self._moves(start, chance)):
            self.visit(case)
            is_blind = self.climb.obstacle is not None and not self.climb.profiles
            is_done = self.climb.best is not None and self.climb.best.height > HIGHEST
            if is_blind or is_done or self._judge.is_late:
                break
        return self.climb

    def _moves(self, start: Profile, chance: random.Random) -> Iterator[Case]:
        def here() -> Case:
            return Case(self.climb.best.profile if self.climb.best else start)

        parts = self._judge.mechanism.domain.parts
        axes: list[tuple[int | Owner, str]] = [(Owner.PUBLIC, name) for name, _ in start.public]
        axes += [(i, x) for x in parts for i, bid in enumerate(start.bids) if x in bid.numbers]
        for owner, part in chance.sample(axes, len(axes)):
            yield from sweep(self._judge, Axis(here(), owner, part))
        for _ in range(RANDOM_MOVES):
            yield shaken(here(), chance)

    def tidy(self, point: Point) -> Climb:
        """The plainest numbers that keep the ratio, but for the least gain."""
        self.climb.best = point
        count = len(list(numbers_of(Case(point.profile))))

        def accept(case: Case) -> bool:
            plain = None if self._judge.is_late else self.measure(case)
            if plain is None or point.beats(plain):
                return False
            self.climb.best = plain
            return True

        if sizes := sorted(filter(None, map(abs, numbers_of(Case(point.profile))))):
            accept(scaled(Case(point.profile), 1 / sizes[(len(sizes) - 1) // 2]))
        for position in [*range(count)] * 2:
            any(map(accept, _plainer(Case(self.climb.best.profile), position)))
        return self.climb


def _plainer(case: Case, position: int) -> Iterator[Case]:
    """With one number, and those tied to it, rounded: the roughest first."""
    old = list(numbers_of(case))[position]
    if not 1e-300 < (size := old.approximate()) < 1e300:
        return
    powers = (real(10) ** (k if size > 1 else -k) for k in range(8))
    roundings = [0, *powers, *(to_real(f"{size:.{digits}e}") for digits in range(9))]
    for new in map(real, roundings):
        if new == old:
            return
        yield _replaced(case, old, new)


def _replaced(case: Case, old: Real, new: Real) -> Case:
    return mapped(case, lambda number: new if number == old else number)


def step_from(mechanism: Mechanism, profile: Profile, seed: str, until: float) -> Climb:
    return Climber(mechanism, until).step(profile, random.Random(seed))


def breaks_claim(mechanism: Mechanism, profile: Profile) -> bool:
    return Judge(mechanism, ratio).breach(Case(profile)) is not None


def tidied(mechanism: Mechanism, point: Point, is_refutation: bool, until: float) -> Climb:
    climb = Climber(mechanism, until).tidy(point)
    if is_refutation and climb.best and not breaks_claim(mechanism, climb.best.profile):
        climb.best = None
    return climb
