"""Spreads one job's branch tree over a pool, and keeps count of what is closed.

It reports what one worker would, walking the tree from left to right. Whatever quicker workers have
seen to the right of the cell that ends the walk is left out.
"""

from __future__ import annotations

import math
import pickle
import time
from collections.abc import Callable
from typing import NamedTuple

from bidproof.exact.ring import Ring
from bidproof.properties.search.findings import Findings
from bidproof.workers.tasks import OUT_OF_TIME, WARNING_SECONDS, Lost, Pool, Task

from .explorer import Job, Leaf, OpenCell, Position, Progress, Start
from .worker_state import WorkerState

FIRST_SLICE, LONGEST_SLICE = 0.05, 1.0
MOST_LOSSES = 3
MOST_OPEN_CELLS = 12
# After this part of its time the walk may not get to a suspect cell, so those go first.
HURRY = 0.7
PAUSED = "paused"


class Schedule(NamedTuple):
    until: float
    patience: float  # The most processor time for one query.
    on_progress: Callable[[int], None]
    pause_after: float = math.inf  # So many more cells.
    pause_at: float = math.inf  # The backstop for that, where cells are slow.


class TreeWalk:
    """A part of the tree leaves `pending` for good only when a worker has reported on it."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._packed = pickle.dumps(job)
        self.pending = [Start(root) for root in range(job.roots())]
        self.leaves: list[Leaf] = []
        self.open_cells: list[OpenCell] = []
        self.interruption: str | None = None  # Why the last `advance` stopped short.
        self.lost: Lost | None = None  # The task whose loss stopped it, if one did.
        self._end: Position | None = None
        self._paused_after = 0.0

    @property
    def is_closed(self) -> bool:
        return not (self.pending or self.open_cells)

    @property
    def larger_ring(self) -> Ring | None:
        if self.interruption or not self.open_cells:
            return None
        return self.open_cells[-1].larger_ring

    @property
    def findings(self) -> Findings:
        findings = Findings()
        for cell in self.open_cells:
            findings.absorb(cell.findings)
        return findings

    @property
    def reason(self) -> str:
        for cell in self.open_cells:
            if cell.larger_ring is None:
                return cell.reason
        if self.leaves:
            return f"{self.interruption}, after {len(self.leaves):,} cells"
        return f"{self.interruption}"

    def advance(self, pool: Pool, schedule: Schedule) -> None:
        """Works until the tree is done, an open cell ends the walk, or the schedule says so."""
        running: dict[Task, list[Start]] = {}
        seconds, losses = FIRST_SLICE, 0
        solver_ends = schedule.until - 3 * WARNING_SECONDS
        hurry_at = time.time() + (solver_ends - time.time()) * HURRY
        pause_after = self._paused_after + schedule.pause_after
        self.interruption = self.lost = None
        try:
            while not self.interruption:
                unreported = [start for starts in running.values() for start in starts]
                pausing = self._has_passed(pause_after, self.pending + unreported) or (
                    bool(self.pending) and time.time() > schedule.pause_at
                )
                is_done = not self._before_end(self.pending + unreported)
                if pausing and (is_done or not running):
                    self.interruption, self._paused_after = PAUSED, pause_after
                    break
                if is_done:
                    self._paused_after = math.inf
                    break
                while self.pending and len(running) < pool.size and not pausing:
                    starts = self._hand_out(pool.size - len(running), time.time() > hurry_at)
                    slice_ = min(seconds, solver_ends - time.time())
                    arguments = self._packed, starts, slice_, schedule.patience, solver_ends
                    task = Task(WorkerState.explore, arguments, schedule.until)
                    running[task] = starts
                    pool.submit(task)
                task, result = pool.collect()
                starts = running.pop(task)
                late = time.time() > solver_ends
                if isinstance(result, Lost) or late and _may_be_cut_short(result):
                    self._queue(starts)  # They are asked again, if time is given.
                    losses += 1
                    if isinstance(result, Lost) and (result.timed_out or losses >= MOST_LOSSES):
                        self.interruption, self.lost = result.reason, result
                else:
                    self._absorb(result)
                    schedule.on_progress(len(self.leaves))
                if late and (self.pending or running):
                    self.interruption = self.interruption or OUT_OF_TIME
                # Short slices share the work out; long ones waste less once everybody has some.
                seconds = min(LONGEST_SLICE, 2 * seconds) if len(self.pending) > 1 else FIRST_SLICE
        finally:
            pool.abandon()
            self._queue([start for starts in running.values() for start in starts])
            self.leaves.sort(key=lambda leaf: leaf.position)

    def _hand_out(self, idle_workers: int, in_a_hurry: bool) -> list[Start]:
        for start in self.pending:
            if in_a_hurry and start.is_suspect:
                self.pending.remove(start)
                return [start]
        starts = self.pending[::idle_workers]
        del self.pending[::idle_workers]
        return starts

    def _has_passed(self, cells: float, unfinished: list[Start]) -> bool:
        """Whether so many cells are closed with nothing still to do on their left."""
        if len(self.leaves) < cells:
            return False
        edges = [start.position for start in unfinished] + ([self._end] if self._end else [])
        edge = min(edges, default=None)
        return edge is None or sum(leaf.position < edge for leaf in self.leaves) >= cells

    def _before_end(self, starts: list[Start]) -> list[Start]:
        return [start for start in starts if self._end is None or start.position <= self._end]

    def _queue(self, starts: list[Start]) -> None:
        self.pending = sorted(self._before_end(self.pending + starts), key=lambda s: s.position)

    def _absorb(self, progress: Progress) -> None:
        self.leaves += progress.leaves
        self.open_cells = sorted(self.open_cells + progress.open_cells, key=lambda c: c.position)
        weight = 0
        for count, cell in enumerate(self.open_cells, 1):
            weight += cell.weight
            if cell.final or weight > MOST_OPEN_CELLS:
                self._end = cell.position
                del self.open_cells[count:]
                break
        self._queue(progress.pending)


def _may_be_cut_short(progress: Progress) -> bool:
    """A solver that runs out of time leaves cells open that it could have closed."""
    return bool(progress.open_cells) and not any(cell.final for cell in progress.open_cells)
