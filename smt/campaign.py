"""Spreads one job's branch tree over a pool, and keeps count of what is closed."""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable
from typing import NamedTuple

from bidproof.exact.ring import Ring
from bidproof.properties.findings import Findings

from .explorer import Job, Leaf, Progress, Start
from .workers import OUT_OF_TIME, WARNING_SECONDS, Lost, Pool, Task
from .workshop import Workshop

FIRST_SLICE, LONGEST_SLICE = 0.05, 1.0
MOST_LOSSES = 3
MOST_DOUBTS = 12
PAUSED = "paused"


class Schedule(NamedTuple):
    until: float
    pause_at: float  # No new slice starts after this, but none is cut short either.
    on_progress: Callable[[int], None]


class Campaign:
    """A part of the tree leaves `pending` for good only when a worker has reported on it."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._packed = pickle.dumps(job)
        self.pending = [Start(root) for root in reversed(range(job.roots()))]
        self.leaves: list[Leaf] = []
        self.doubts: list[str] = []
        self.findings = Findings()
        self.larger_ring: Ring | None = None
        self.interruption: str | None = None  # Why the last `advance` stopped short.
        self.stuck = False
        self._given_up = False

    @property
    def is_closed(self) -> bool:
        return not (self.pending or self.doubts or self.larger_ring)

    @property
    def reason(self) -> str:
        if self.doubts:
            return self.doubts[0]
        return f"{self.interruption}" + f", after {len(self.leaves):,} cells" * bool(self.leaves)

    def advance(self, pool: Pool, schedule: Schedule) -> None:
        """Works until the tree is done, a doubt ends the attempt, or the schedule says so."""
        until, pause_at, on_progress = schedule
        running: dict[Task, list[Start]] = {}
        seconds, losses = FIRST_SLICE, 0
        patience = max(2.0, (until - time.time()) / 5)
        self.interruption = None
        try:
            while (self.pending or running) and not self._given_up and not self.interruption:
                if not running and time.time() > pause_at:
                    self.interruption = PAUSED
                    break
                while (
                    self.pending
                    and len(running) < pool.size
                    and not (running and time.time() > pause_at)
                ):
                    share = pool.size - len(running)
                    starts = self.pending[::share]
                    del self.pending[::share]
                    left = until - 3 * WARNING_SECONDS
                    slice_ = min(seconds, left - time.time())
                    task = Task(
                        Workshop.explore, (self._packed, starts, slice_, patience, left), until
                    )
                    running[task] = starts
                    pool.submit(task)
                task, result = pool.collect()
                starts = running.pop(task)
                late = time.time() > until - 3 * WARNING_SECONDS
                if isinstance(result, Lost) or late and result.doubts and not result.finished_early:
                    self.pending += starts  # The solver was cut short: ask again if time is given.
                    losses += 1
                    if isinstance(result, Lost) and (result.timed_out or losses >= MOST_LOSSES):
                        self.interruption, self.stuck = result.reason, result.in_users_code
                else:
                    self._absorb(result)
                    on_progress(len(self.leaves))
                if late and (self.pending or running):
                    self.interruption = self.interruption or OUT_OF_TIME
                # Short slices share the work out; long ones waste less once everybody has some.
                seconds = min(LONGEST_SLICE, 2 * seconds) if len(self.pending) > 1 else FIRST_SLICE
        finally:
            pool.abandon()
            self.pending += [start for starts in running.values() for start in starts]

    def _absorb(self, progress: Progress) -> None:
        self.leaves += progress.leaves
        self.pending += progress.pending
        self.doubts += progress.doubts
        self.findings.absorb(progress.findings)
        self.larger_ring = progress.larger_ring
        self._given_up = progress.finished_early or len(self.doubts) > MOST_DOUBTS
