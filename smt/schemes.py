"""Holds a property against two false bids at once, or against one bid more.

A trace is about one number of bidders, and its summaries about one of them. So here the function
itself is run twice on each cell: on the true bids, and on the reported ones.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from bidproof.mechanisms.lottery import Lottery
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definition import Property
from bidproof.properties.misreports import WITH_A_SECOND_BID, Scheme, schemes

from .atoms import Literal, Point
from .cells import TraceJob
from .explorer import Leaf, Unclosed
from .obligations import CellTrial, Obligation, OnEachCell, OnEachLie, moves_for
from .path import Path
from .space import REPORT, Space


def obligation_for(
    goal: Property,
    mechanism: Mechanism,
    space: Space,
    cells: Sequence[Leaf],
    target: str,
    keeps_goals: bool,
) -> Obligation:
    """What has to be closed, beside the trace with these cells, for a proof of `goal`."""
    shared = goal.name, target, keeps_goals
    if goal.misreport in WITH_A_SECOND_BID:
        every = schemes(goal.misreport, space.sides)
        return OnEachScheme(space.with_a_second_bid(), (), *shared, every)
    if goal.misreport:
        return OnEachLie(space, cells, *shared, moves_for(goal, mechanism, space))
    return OnEachCell(space, cells, *shared)


@dataclass
class OnEachScheme(Obligation):
    schemes: Sequence[Scheme] = ()

    def roots(self) -> int:
        return len(self.schemes)

    def base(self, mechanism: Mechanism, root: int) -> tuple[list[Literal], Point | None]:
        assert not self.space.sorted, "a sorted space has no place for the false bids"
        return self.space.base(mechanism.domain), None

    def case(self, root: int, source: Path | Point) -> Case:
        space, indices = self.space, (REPORT, self.space.second)
        return self.schemes[root].case(
            space.layout,
            space.profile(source),
            lambda k, sells: space.bid(source, sells, lambda part: indices[k]),
        )

    def trial(self, mechanism: Mechanism, root: int, path: Path) -> CellTrial | None:
        run, picks = TraceJob(self.space).checked_run, itertools.count()
        truth = run(mechanism, path, self.space.profile, picks)
        if truth is None:
            return None
        try:
            lie = run(mechanism, path, lambda source: self.case(root, source).reported, picks)
        except Unclosed as stop:  # It may be about more bidders than the claim is.
            raise Unclosed(f"with the false bids, {stop}") from None
        if lie is None:
            return None
        return CellTrial(
            mechanism, self.case(root, path), path, lambda lying: Lottery(lie if lying else truth)
        )
