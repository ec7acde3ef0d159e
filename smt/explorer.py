"""Walks the branch tree of a job, from left to right, for one slice of time.

The tree is the same however its walk is sliced, but the solver's points in it are not: they depend
on what the solver has met before. So no counterexample starts from one of them. A suspect cell
waits for its turn in the walk, and is then visited again with a solver that has no past.
"""

from __future__ import annotations

import bisect
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from bidproof.exact import real
from bidproof.exact.escapes import Untraceable
from bidproof.exact.ring import Outgrown, Ring
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definition import Property
from bidproof.properties.search.findings import Findings, Postponed, postponing

from .atoms import Literal, Point
from .backend import NoModel
from .path import Branch, Path, Step
from .solver import Solver
from .space import Space

# Where a cell or a branch lies in the tree: its root, then the signs taken at each step.
Position = tuple[int, ...]


def _position(root: int, steps: Iterable[Step]) -> Position:
    return root, *(step.signs for step in steps)


class Start(NamedTuple):
    """A part of a job that is still to do: a whole root, or a branch below one."""

    root: int
    branch: Branch | None = None
    is_suspect: bool = False  # The branch is one cell, which could not be closed.

    @property
    def position(self) -> Position:
        return _position(self.root, self.branch.steps if self.branch else ())


class Leaf(NamedTuple):
    root: int
    steps: tuple[Step, ...]
    point: Point | None  # None if the root itself is empty.
    content: Any

    @property
    def position(self) -> Position:
        return _position(self.root, self.steps)


@dataclass(frozen=True)
class OpenCell:
    position: Position
    reason: str
    findings: Findings = field(default_factory=Findings)
    final: bool = False  # Nothing to the right of it is worth a visit.
    larger_ring: Ring | None = None  # The job has to start again in this one.
    weight: int = 1  # How much it counts towards the open cells after which a walk gives up.


class Unclosed(Exception):
    """This cell stays open."""

    def __init__(
        self, reason: str, findings: Findings | None = None, final: bool = True, weight: int = 1
    ) -> None:
        super().__init__(reason)
        self.findings = findings or Findings()
        self.final = final  # Otherwise other cells may still hold a counterexample.
        self.weight = weight


class Worker(Protocol):
    """What a job finds in the process that runs it."""

    mechanism: Mechanism
    properties: dict[str, Property]


class Job:
    """Something to run on every cell below some roots."""

    space: Space

    def roots(self) -> int:
        raise NotImplementedError

    def base(self, mechanism: Mechanism, root: int) -> tuple[list[Literal], Point | None]:
        """The conditions that hold throughout a root, and a point in it if one is known."""
        raise NotImplementedError

    def visit(self, worker: Worker, root: int, path: Path) -> Any:
        """Runs along one path. Returns the leaf's content, or raises Unclosed."""
        raise NotImplementedError


@dataclass
class Progress:
    leaves: list[Leaf] = field(default_factory=list)
    pending: list[Start] = field(default_factory=list)  # From left to right.
    open_cells: list[OpenCell] = field(default_factory=list)

    def queue(self, starts: Iterable[Start]) -> None:
        for start in starts:
            bisect.insort(self.pending, start, key=lambda each: each.position)


def explore(
    worker: Worker, solver: Solver, job: Job, starts: list[Start], seconds: float
) -> Progress:
    progress, until = Progress(pending=list(starts)), time.monotonic() + seconds
    bases: dict[int, tuple[list[Literal], Point | None]] = {}
    while progress.pending and not any(cell.final for cell in progress.open_cells):
        root, branch, is_suspect = progress.pending.pop(0)
        if root not in bases:
            bases[root] = job.base(worker.mechanism, root)
        base, point = bases[root]
        start = branch or (Branch((), point) if point else _first_point(solver, job, base))
        if start is NoModel.UNSAT:
            progress.leaves.append(Leaf(root, (), None, None))
        elif isinstance(start, NoModel):
            progress.open_cells.append(OpenCell((root,), f"a cell is open: {start.value}"))
        elif is_suspect:
            progress.open_cells.append(_revisit(worker, solver.afresh(), job, root, base, start))
        else:
            _follow(worker, job, root, Path(job.space.ring, solver, base, start), progress)
        if time.monotonic() > until:
            break
    return progress


def _first_point(solver: Solver, job: Job, base: list[Literal]) -> Branch | NoModel:
    ring = job.space.ring
    origin = Point(real(0) for _ in ring.names)
    signs = Path(ring, solver, base, Branch((), origin)).signs
    if not all(signs.values()):
        return NoModel.UNSAT
    found = solver.find(ring, signs, list(signs), origin)
    return found if isinstance(found, NoModel) else Branch((), found)


def _follow(worker: Worker, job: Job, root: int, path: Path, progress: Progress) -> None:
    try:
        with postponing():
            cell = _visit(worker, job, root, path)
    except Postponed:
        progress.queue([Start(root, Branch(tuple(path.steps), path.point), is_suspect=True)])
    else:
        if isinstance(cell, Leaf):
            progress.leaves.append(cell)
        else:
            progress.open_cells.append(cell)
    for answer in path.undecided:
        reason = f"a cell is open: {answer.value}"
        progress.open_cells.append(OpenCell(_position(root, path.steps), reason))
    progress.queue(Start(root, branch) for branch in path.forks)


def _revisit(
    worker: Worker, solver: Solver, job: Job, root: int, base: list[Literal], suspect: Branch
) -> OpenCell:
    """The cell stays open, whatever this visit shows."""
    fresh = _first_point(solver, job, base + [(step.atom, step.signs) for step in suspect.steps])
    points = [suspect.point] if isinstance(fresh, NoModel) else [fresh.point, suspect.point]
    for point in points:
        path = Path(job.space.ring, solver, base, Branch(suspect.steps, point))
        cell = _visit(worker, job, root, path)
        if isinstance(cell, OpenCell):
            return cell
    return OpenCell(_position(root, suspect.steps), f"a cell is open: {NoModel.UNKNOWN.value}")


def _visit(worker: Worker, job: Job, root: int, path: Path) -> Leaf | OpenCell:
    try:
        content = job.visit(worker, root, path)
        if not path.is_replayed:
            raise Unclosed("the function does not repeat itself on the same input")
    except Outgrown as outgrown:
        reason = "the trace needs more variables"
        return OpenCell(_position(root, path.steps), reason, final=True, larger_ring=outgrown.ring)
    except Untraceable as stop:
        return OpenCell(_position(root, path.steps), str(stop.escape), final=True)
    except Unclosed as why:
        position = _position(root, path.steps)
        return OpenCell(position, str(why), why.findings, why.final, weight=why.weight)
    return Leaf(root, tuple(path.steps), path.point, content)
