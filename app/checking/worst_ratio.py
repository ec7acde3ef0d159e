"""Runs climbs towards a mechanism's worst ratio, in workers that a hang or a crash may cost."""

from __future__ import annotations

import contextlib
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from bidproof.exact import InputError, to_json
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.counterexample import case_to_json
from bidproof.properties.search.hypothesis_draws import draw_profiles
from bidproof.properties.search.ratio_ascent import (
    HIGHEST,
    Climb,
    Point,
    breaks_claim,
    step_from,
    tidied,
)
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Lost, Task

from ..loading.options import Options
from ..results.exit_codes import ExitCode

MOST_STEPS = 12
# Of the time limit, the part for climbing, and the most that one step may take.
CLIMBING, ONE_STEP = 0.85, 0.3


@dataclass
class WorstCase:
    """The worst that was found for one number of bidders."""

    mechanism: Mechanism
    bidders: int
    point: Point | None = None
    profiles: int = 0
    breaks_claim: bool = False
    crash: tuple[Profile, str] | None = None
    notes: dict[str, None] = field(default_factory=dict)

    def absorb(self, climb: Climb | Lost) -> Point | None:
        if isinstance(climb, Lost):
            self.notes[f"a run was lost: {climb.reason}"] = None
            return None
        self.profiles += climb.profiles
        self.crash = self.crash or climb.crash
        if climb.obstacle:
            self.notes[f"profiles with no exact ratio were skipped: {climb.obstacle}"] = None
        return climb.best

    @property
    def status(self) -> ExitCode:
        if self.breaks_claim or self.crash:
            return ExitCode.REFUTED
        return ExitCode.OK if self.point else ExitCode.INCONCLUSIVE

    def to_json(self) -> dict[str, Any]:
        point, claimed, crash = self.point, self.mechanism.settings.ratio, self.crash
        return {
            "mechanism": self.mechanism.name,
            "bidders": self.bidders,
            "ratio": None if point is None or point.ratio is None else to_json(point.ratio),
            "unbounded": point is not None and point.ratio is None,
            "bids": point and case_to_json(Case(point.profile))["bids"],
            "for_all": point and {name: to_json(x) for name, x in point.profile.public},
            "liquid_welfare": point and to_json(point.welfare),
            "optimum": point and to_json(point.optimum),
            "claimed": claimed and to_json(claimed),
            "breaks_claim": self.breaks_claim,
            "crash": crash and {"bids": case_to_json(Case(crash[0]))["bids"], "error": crash[1]},
            "profiles": self.profiles,
            "notes": list(self.notes),
        }


def worst_cases(
    mechanism: Mechanism, options: Options, on_progress: Callable[[str], None] = lambda text: None
) -> Iterator[WorstCase]:
    """One for each number of bidders. `options.profiles` is the number of climbs."""
    if why := mechanism.market.why_no_optimum:
        raise InputError(f"{mechanism.name} {why}")
    with contextlib.closing(LocalPool(mechanism, options.workers)) as pool:
        for bidders in dict.fromkeys(map(int, mechanism.settings.bidders)):  # 2+ climbs at 2.
            found, started = WorstCase(mechanism, bidders), time.time()
            _climb(found, pool, options, on_progress)
            _finish(found, pool, started + options.time_limit)
            yield found


def _climb(
    found: WorstCase, pool: LocalPool, options: Options, on_progress: Callable[[str], None]
) -> None:
    until = time.time() + options.time_limit * CLIMBING
    starts = _starts(found.mechanism, found.bidders, options)
    # Step 0 only measures the start, so that a later hang leaves something to report.
    waiting = deque((number, 0, profile) for number, profile in enumerate(starts))
    running: dict[Task, tuple[int, int]] = {}
    tops: dict[int, Point] = {}
    while running or waiting and time.time() < until:
        if waiting and len(running) < pool.size and (now := time.time()) < until:
            number, step, profile = waiting.popleft()
            seconds = min(until - now, max(1, options.time_limit * ONE_STEP))
            soon = now + seconds / 2 if step else 0
            task = Task(
                step_from, (profile, f"{options.seed}/{number}/{step}", soon), now + seconds
            )
            pool.submit(task)
            running[task] = number, step
            continue
        task, climb = pool.collect()
        number, step = running.pop(task)
        if isinstance(climb, Lost) and climb.timed_out and task.until >= until - 1e-3 and tops:
            found.notes["the time limit ended the search"] = None
            continue
        point = found.absorb(climb)
        rose = point is not None and point.beats(tops.get(number))
        if point is not None and rose:
            tops[number] = point
            if point.ratio is None:
                waiting.clear()
        high = max((top.height for top in tops.values()), default=0)
        if (rose or not step and isinstance(climb, Climb)) and step < MOST_STEPS and high < HIGHEST:
            waiting.append((number, step + 1, point.profile if point else task.arguments[0]))
        on_progress(f"{found.mechanism.name}, n = {found.bidders}: ratio {high:.6f}")
    if waiting:
        found.notes["the time limit ended the search"] = None
    found.point = max((tops[n] for n in sorted(tops)), key=lambda top: top.height, default=None)


def _finish(found: WorstCase, pool: LocalPool, until: float) -> None:
    if found.point is None:
        if not found.notes and not found.crash:
            found.notes["no profile that was tried lies in the domain and has any value"] = None
        return
    # The claim is judged first, since plainer numbers may give up a hair of the ratio.
    if found.mechanism.settings.ratio is not None:
        answer = pool.run(Task(breaks_claim, (found.point.profile,), max(until, time.time() + 1)))
        found.breaks_claim = answer is True
        if isinstance(answer, Lost):
            found.notes[f"the claimed ratio was not judged: {answer.reason}"] = None
    soon = (time.time() + until) / 2
    climb = pool.run(Task(tidied, (found.point, found.breaks_claim, soon), until))
    if not isinstance(climb, Lost):
        found.point = found.absorb(climb) or found.point
    if found.point.stop is not None:
        found.notes[f"another run may give another ratio: {found.point.stop}"] = None
    if found.point.rounded:
        found.notes["the function works in floats, so the ratio carries their rounding"] = None
    if found.point.height > HIGHEST and found.point.ratio is not None:
        found.notes["the search stopped here, and the ratio may have no bound"] = None


def _starts(mechanism: Mechanism, bidders: int, options: Options) -> list[Profile]:
    kinds = mechanism.valuation_classes
    share = -(-options.profiles // len(kinds))
    drawn = (draw_profiles(mechanism, bidders, kind, share, options.seed) for kind in kinds)
    return [profile for each in drawn for profile, _ in each]
