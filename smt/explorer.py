"""Walks the branch tree of a job, depth first, for one slice of time."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bidproof.exact import real
from bidproof.exact.escapes import Untraceable
from bidproof.exact.ring import Outgrown, Ring
from bidproof.mechanisms.runner import Mechanism
from bidproof.properties.findings import Findings

from .atoms import Literal, Point
from .backend import NoModel
from .path import Branch, Path, Step
from .solver import Solver
from .space import Space


class Start(NamedTuple):
    """A part of a job that is still to do: a whole root, or a branch below one."""

    root: int
    branch: Branch | None = None


class Leaf(NamedTuple):
    root: int
    steps: tuple[Step, ...]
    point: Point | None  # None if the root itself is empty.
    content: Any


class Doubt(Exception):
    """This cell stays open."""

    def __init__(self, reason: str, findings: Findings | None = None, final: bool = True) -> None:
        super().__init__(reason)
        self.findings = findings or Findings()
        self.final = final  # Otherwise other cells may still hold a counterexample.


class Job:
    """Something to run on every cell below some roots."""

    space: Space

    def roots(self) -> int:
        raise NotImplementedError

    def base(self, mechanism: Mechanism, root: int) -> tuple[list[Literal], Point | None]:
        """The conditions that hold throughout a root, and a point in it if one is known."""
        raise NotImplementedError

    def visit(self, workshop: Any, root: int, path: Path) -> Any:
        """Runs along one path. Returns the leaf's content, or raises Doubt."""
        raise NotImplementedError


@dataclass
class Progress:
    leaves: list[Leaf] = field(default_factory=list)
    pending: list[Start] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    finished_early: bool = False
    larger_ring: Ring | None = None


def explore(
    workshop: Any, solver: Solver, job: Job, starts: list[Start], seconds: float
) -> Progress:
    progress, until = Progress(pending=list(starts)), time.monotonic() + seconds
    bases: dict[int, tuple[list[Literal], Point | None]] = {}
    while progress.pending and not progress.finished_early:
        root, branch = progress.pending.pop()
        if root not in bases:
            bases[root] = job.base(workshop.mechanism, root)
        base, point = bases[root]
        start = branch or (Branch((), point) if point else _first_point(solver, job, base))
        if start is NoModel.UNSAT:
            progress.leaves.append(Leaf(root, (), None, None))
        elif isinstance(start, NoModel):
            progress.doubts.append(f"a cell is open: {start.value}")
        else:
            _follow(workshop, job, root, Path(job.space.ring, solver, base, start), progress)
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


def _follow(workshop: Any, job: Job, root: int, path: Path, progress: Progress) -> None:
    try:
        content = job.visit(workshop, root, path)
        if not path.is_replayed:
            raise Doubt("the function does not repeat itself on the same input")
        progress.leaves.append(Leaf(root, tuple(path.steps), path.point, content))
    except Outgrown as outgrown:
        progress.larger_ring, progress.finished_early = outgrown.ring, True
    except Untraceable as stop:
        progress.doubts.append(str(stop.escape))
        progress.finished_early = True
    except Doubt as doubt:
        progress.doubts.append(str(doubt))
        progress.findings.absorb(doubt.findings)
        progress.finished_early = doubt.final
    progress.doubts += [f"a cell is open: {doubt.value}" for doubt in path.doubts]
    progress.pending += [Start(root, branch) for branch in path.forks]
