"""Traces the user's function into cells, each with one formula for the outcome."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from bidproof.exact import Real, Undecided, real
from bidproof.exact.escapes import Untraceable
from bidproof.exact.number import Number
from bidproof.exact.ring import Packed, Poly, Ring
from bidproof.exact.symbolic import parts
from bidproof.mechanisms.bids import Bundle, IllDefined, Outcome, Profile
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.search.findings import Findings, confirm_crash
from bidproof.tracing.coins import Coins, FixedCoins, NotEnumerable, every_toss
from bidproof.tracing.run import Choices, Run, Unspecified

from .atoms import Literal, Point
from .cross_check import cross_check, cross_check_beside
from .explorer import Job, Leaf, Unclosed, Worker
from .path import Path
from .space import Space

# A cell with no more steps than this is cross-checked twice. Large traces repeat what small show.
FEW_STEPS = 8

Formula = tuple[Packed, Packed]  # A top and a bottom.
Branches = list[tuple[Real, Outcome]]  # Outcomes with their probabilities.


@dataclass(frozen=True)
class Several:
    """A share of several goods."""

    amounts: tuple[Formula, ...]


class Formulas(NamedTuple):
    """One outcome on a cell. A cell's content is a tuple of these, or None outside the domain."""

    probability: Formula
    allocation: tuple[Formula | Several, ...]
    payments: tuple[Formula, ...] | None
    notes: tuple[str, ...] = ()  # What a proof of this code has to say about itself.
    unspecified: tuple[str, ...] = ()  # What Python leaves open, and this cell settles in one way.


def _formulas_in(cells: Sequence[Leaf]) -> Iterator[Formulas]:
    return (formulas for cell in cells for formulas in cell.content or ())


def notes_in(cells: Sequence[Leaf]) -> list[str]:
    return sorted({note for formulas in _formulas_in(cells) for note in formulas.notes})


def unspecified_in(cells: Sequence[Leaf]) -> list[str]:
    return sorted({about for formulas in _formulas_in(cells) for about in formulas.unspecified})


@dataclass(frozen=True, kw_only=True)
class _EveryWay(Choices):
    """Each pick is a variable of the cell, so the trace branches on it."""

    space: Space
    path: Path
    picks: Iterator[int]
    kinds: dict[frozenset[int], bool] = field(default_factory=dict)
    covers_a_cell = True

    def pick(self, options: int, earlier_picks: int) -> int:
        position = self.space.uniform(self.path, "pick", next(self.picks)) * options
        return next((k for k in range(options - 1) if position < k + 1), options - 1)

    def are_ints(self, bids: Mapping[int, Number], run: Run) -> bool:
        """The bids themselves are the same however the coins fall."""
        if max(bids) >= self.space.bidders:
            return bool(self.pick(2, 0))
        if frozenset(bids) not in self.kinds:
            self.kinds[frozenset(bids)] = bool(self.pick(2, 0))
        return self.kinds[frozenset(bids)]


@lru_cache(maxsize=20_000)
def unpacked(ring: Ring, formula: Formula) -> tuple[Poly, Poly]:
    return ring.unpack(formula[0]), ring.unpack(formula[1])


@dataclass
class TraceJob(Job):
    space: Space

    def roots(self) -> int:
        return 1

    def base(self, mechanism: Mechanism, root: int) -> tuple[list[Literal], Point | None]:
        return self.space.base(mechanism.domain), None

    def visit(self, worker: Worker, root: int, path: Path) -> tuple[Formulas, ...] | None:
        branches = self.checked_run(worker.mechanism, path, self.space.profile, itertools.count())
        if branches is None:
            return None
        return tuple(self._packed(chance, outcome) for chance, outcome in branches)

    def checked_run(
        self,
        mechanism: Mechanism,
        path: Path,
        profile_at: Callable[[Path | Point], Profile],
        picks: Iterator[int],
    ) -> Branches | None:
        """A traced run, held against the untouched function. None outside the domain."""
        try:
            branches = self._run(mechanism, profile_at(path), path, picks)
        except IllDefined as error:
            case = Case(profile_at(path.point), coins=self._coins_at(mechanism, path))
            crash = confirm_crash(mechanism, case)
            if crash is not None:
                raise Unclosed(
                    f"the function is not {well_defined.name}", Findings(crash=crash)
                ) from None
            reason = f"on symbolic bids the function {error}"
            if error.record.unspecified - {Unspecified.KIND}:
                reason += f"; it may depend on {', or on '.join(error.record.first_met)}"
            raise Unclosed(reason) from None
        except (NotEnumerable, Undecided) as error:
            raise Unclosed(str(error)) from None
        except Untraceable as stop:
            # A fault often lies just where the trace ends, as it does at an overflow.
            case = Case(profile_at(path.point), coins=self._coins_at(mechanism, path))
            raise Unclosed(str(stop.escape), Findings(suspect=case)) from None
        profile = profile_at(path.point)
        try:
            self._cross_check(mechanism, profile, path, branches)
        except (IllDefined, Undecided, NotEnumerable) as error:
            raise Unclosed(
                f"the function does not do what its trace does: {profile}: {error}"
            ) from None
        return branches

    def _coins_at(self, mechanism: Mechanism, path: Path) -> FixedCoins | None:
        has_coins = mechanism.is_randomised and not self.space.lottery
        return self.space.coins(path.point) if has_coins else None

    def _run(
        self, mechanism: Mechanism, profile: Profile, path: Path, picks: Iterator[int]
    ) -> Branches | None:
        choices = _EveryWay(space=self.space, path=path, picks=picks)
        if not mechanism.meets_condition(profile, choices):
            return None

        def run(coins: Coins) -> Outcome:
            return mechanism.allocate(profile, coins, presorted=self.space.sorted, choices=choices)

        if self.space.lottery:
            return [(coins.probability, outcome) for coins, outcome in every_toss(run, True)]
        return [(real(1), run(lambda k: self.space.uniform(path, "coin", k)))]

    def _cross_check(
        self, mechanism: Mechanism, profile: Profile, path: Path, traced: Branches | None
    ) -> None:
        """The function, run on a point of the cell, must give what the cell's formulas give."""
        coins = self.space.coins(path.point)
        is_inside = all(atom.sign_at(path.point) & signs for atom, signs in path.signs.items())
        is_settled = "pick0" not in self.space.ring.names
        if not is_inside or is_settled and mechanism.meets_condition(profile) != bool(traced):
            raise Unclosed(f"the function does not do what its trace does: {profile}")
        if traced is None:
            return
        formulas = [path.value_of(number) for number in _numbers(traced)]
        record = traced[0][1].record
        if self.space.lottery and not any(outcome.record.unspecified for _, outcome in traced):
            tosses = every_toss(lambda coins: mechanism.allocate(profile, coins), True)
            if formulas != _numbers([(each.probability, outcome) for each, outcome in tosses]):
                raise Unclosed(f"the function does not do what its trace does: {profile}")
        # Where the kind of number made no difference, cells take turns at ints and floats.
        ints = bool(
            record.int_bids if Unspecified.KIND in record.unspecified else len(path.steps) % 2
        )
        expected = None if self.space.lottery else formulas[1:]
        cross_check(mechanism, profile, coins, expected, record, ints)
        if len(path.steps) <= FEW_STEPS:
            cross_check_beside(mechanism, profile, coins, record)

    def _packed(self, chance: Real, outcome: Outcome) -> Formulas:
        ring = self.space.ring

        def pack(number: Real) -> Formula:
            top, bottom = parts(ring, number)
            return ring.pack(top), ring.pack(bottom)

        payments = None if outcome.payments is None else tuple(map(pack, outcome.payments))
        shares = tuple(
            Several(tuple(map(pack, share))) if isinstance(share, Bundle) else pack(share)
            for share in outcome.allocation
        )
        record = outcome.record
        unspecified = tuple(record.first_met)
        return Formulas(pack(chance), shares, payments, tuple(record.notes), unspecified)


def _numbers(branches: Branches) -> list[Real]:
    return [x for chance, outcome in branches for x in (chance, *outcome.numbers)]
