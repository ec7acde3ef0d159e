"""Proves a ratio in expectation from the first falls of the coins that give enough welfare.

A cell of the whole lottery fixes the run on every fall, so their cells multiply. Where no share is
negative, the falls that are left out can only add welfare.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from bidproof.exact import Real, Undecided
from bidproof.mechanisms.bids import IllDefined, Outcome
from bidproof.mechanisms.lottery import Lottery
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definitions.ratio import ratio
from bidproof.tracing.coins import NotEnumerable, every_toss

from .atoms import Literal, Point
from .cells import _EveryWay
from .explorer import Unclosed
from .obligations import CellTrial, Obligation
from .path import Path
from .space import Space

FIRST_FALLS = {
    "first-falls": "where no share is negative, the welfare on some falls of the coins is at most "
    "that on all of them"
}


@dataclass(frozen=True)
class SomeFalls(Space):
    falls: str = "the first"  # In a certificate, this tells its trees from a whole lottery's.


class OnFirstFalls(Obligation):
    """It runs the function itself, so it needs no trace."""

    @staticmethod
    def of(space: Space, keeps_goals: bool) -> OnFirstFalls:
        return OnFirstFalls(SomeFalls(**vars(space)), (), ratio.name, ratio.name, keeps_goals)

    def roots(self) -> int:
        return 1

    def base(self, mechanism: Mechanism, root: int) -> tuple[list[Literal], Point | None]:
        return self.space.base(mechanism.domain), None

    def case(self, root: int, source: Path | Point) -> Case:
        return Case(self.space.profile(source))

    def trial(self, mechanism: Mechanism, root: int, path: Path) -> CellTrial:
        case, falls = self.case(root, path), []
        choices = _EveryWay(space=self.space, path=path, picks=itertools.count())
        try:
            for fall in _falls(mechanism, case, choices):
                falls.append(fall)
                trial = CellTrial(mechanism, case, path, lambda _: Lottery(falls))
                if all(map(trial.is_certain, ratio.requirements(trial))):
                    break
            self._cross_check(mechanism, path, falls)
        except (IllDefined, NotEnumerable, Undecided) as error:
            raise Unclosed(str(error)) from None
        return trial

    def _cross_check(
        self, mechanism: Mechanism, path: Path, falls: list[tuple[Real, Outcome]]
    ) -> None:
        """Of the odds. The trace that shows no share to be negative holds runs against Python."""
        if any(outcome.record.unspecified for _, outcome in falls):
            return
        case = self.case(0, path.point)
        for (chance, outcome), (odds, actual) in zip(falls, _falls(mechanism, case), strict=False):
            if [*map(path.value_of, (chance, *outcome.numbers))] != [odds, *actual.numbers]:
                raise Unclosed(f"the function does not do what its trace does: {case.profile}")


def _falls(mechanism: Mechanism, case: Case, choices: Any = None) -> Iterator[tuple[Real, Outcome]]:
    tosses = every_toss(lambda x: mechanism.allocate(case.profile, x, choices=choices), True)
    return ((coins.probability, outcome) for coins, outcome in tosses)
