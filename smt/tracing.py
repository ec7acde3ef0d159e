"""Traces the user's function into cells, each with one formula for the outcome."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from bidproof.exact import Real, Undecided, real
from bidproof.exact.escapes import Untraceable
from bidproof.exact.ring import Poly, Ring
from bidproof.exact.symbolic import parts
from bidproof.mechanisms.coins import Coins, NotEnumerable, every_toss
from bidproof.mechanisms.model import IllDefined, Outcome, Profile
from bidproof.mechanisms.plain_numbers import departure_near
from bidproof.mechanisms.runner import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.findings import Findings, confirm_crash

from .atoms import Literal, Point
from .explorer import Doubt, Job
from .path import Path
from .space import Space

Formula = tuple[tuple[Any, ...], tuple[Any, ...]]  # A packed top and bottom.


class Formulas(NamedTuple):
    """One outcome on a cell. A cell's content is a tuple of these, or None outside the domain."""

    probability: Formula
    allocation: tuple[Formula, ...]
    payments: tuple[Formula, ...] | None


@lru_cache(maxsize=20_000)
def unpacked(ring: Ring, formula: Formula) -> tuple[Poly, Poly]:
    return ring.unpack(formula[0]), ring.unpack(formula[1])


@dataclass
class Tracing(Job):
    space: Space

    def roots(self) -> int:
        return 1

    def base(self, mechanism: Mechanism, root: int) -> tuple[list[Literal], Point | None]:
        return self.space.base(mechanism.domain), None

    def visit(self, workshop: Any, root: int, path: Path) -> tuple[Formulas, ...] | None:
        mechanism: Mechanism = workshop.mechanism
        self._require_no_state(mechanism)
        try:
            branches = self._run(mechanism, self.space.profile(path), path)
        except IllDefined as error:
            case = Case(self.space.profile(path.point), coins=self._coins_at(mechanism, path))
            crash = confirm_crash(mechanism, case)
            if crash is not None:
                raise Doubt(
                    f"the function is not {well_defined.name}", Findings(crash=crash)
                ) from None
            raise Doubt(f"on symbolic bids the function {error}") from None
        except (NotEnumerable, Undecided) as error:
            raise Doubt(str(error)) from None
        self._require_no_state(mechanism)
        self._cross_check(mechanism, path, branches)
        return branches and tuple(self._packed(chance, outcome) for chance, outcome in branches)  # type: ignore[return-value]

    def _coins_at(self, mechanism: Mechanism, path: Path) -> Any:
        has_coins = mechanism.is_randomised and not self.space.lottery
        return self.space.coins(path.point) if has_coins else None

    @staticmethod
    def _require_no_state(mechanism: Mechanism) -> None:
        if obstacle := mechanism.survey.obstacle():
            raise Untraceable(obstacle)

    def _run(
        self, mechanism: Mechanism, profile: Profile, path: Path, concrete: bool = False
    ) -> list[tuple[Real, Outcome]] | None:
        picks = itertools.count()

        def arbitrary(options: int) -> int:
            if options == 1:
                return 0
            pick = self.space.uniform(path, "pick", next(picks))
            position = (path.value_of(pick) if concrete else pick) * options
            return next((k for k in range(options - 1) if position < k + 1), options - 1)

        def run(coins: Coins) -> Outcome:
            presorted = self.space.sorted and not concrete
            return mechanism.allocate(profile, coins, presorted=presorted, arbitrary=arbitrary)

        if mechanism.domain.condition and not mechanism.domain.condition(profile):
            return None
        if mechanism.survey.code.compares_identity:
            # `is` asks the tracer nothing, so ties become cells, each cross-checked on floats.
            for a, b in itertools.combinations(profile.values + (profile.budgets or []), 2):
                bool(a == b)
        if self.space.lottery:
            return [(coins.probability, outcome) for coins, outcome in every_toss(run, True)]
        if concrete:
            return [(real(1), run(self.space.coins(path.point)))]
        return [(real(1), run(lambda k: self.space.uniform(path, "coin", k)))]

    def _cross_check(
        self, mechanism: Mechanism, path: Path, traced: list[tuple[Real, Outcome]] | None
    ) -> None:
        """The function, run on a point of the cell, must give what the cell's formulas give."""
        profile, coins = self.space.profile(path.point), self.space.coins(path.point)
        try:
            found = self._run(mechanism, profile, path, concrete=True)
            if found and mechanism.survey.names("set"):  # A real set refuses more than ours does.
                mechanism.allocate(profile, coins)
            agrees = (
                all(atom.sign_at(path.point) & signs for atom, signs in path.signs.items())
                and not any(outcome.rounded for _, outcome in (*(found or ()), *(traced or ())))
                and _numbers(found) == [path.value_of(x) for x in _numbers(traced)]
            )
        except (IllDefined, Undecided, NotEnumerable):
            agrees = False
        if not agrees:
            raise Doubt(f"the function does not do what its trace does: {profile}")
        if traced and (other := departure_near(mechanism, profile, coins)):
            raise Doubt(f"on plain floats the function does something else: {other}")

    def _packed(self, chance: Real, outcome: Outcome) -> Formulas:
        ring = self.space.ring

        def pack(number: Real) -> Formula:
            top, bottom = parts(ring, number)
            return ring.pack(top), ring.pack(bottom)

        payments = None if outcome.payments is None else tuple(map(pack, outcome.payments))
        return Formulas(pack(chance), tuple(map(pack, outcome.allocation)), payments)


def _numbers(branches: list[tuple[Real, Outcome]] | None) -> list[Real]:
    return [x for p, o in branches or () for x in (p, *o.allocation, *(o.payments or ()))]
