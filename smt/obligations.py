"""Holds a property against a finished trace: on each cell, or on each pair of a truth and a lie."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, NoReturn

from bidproof.exact import InputError, Real, Undecided
from bidproof.exact.escapes import escape
from bidproof.exact.number import POSITIVE, ZERO
from bidproof.exact.ring import Poly
from bidproof.exact.symbolic import parts, quotient
from bidproof.mechanisms.bids import Bundle, LazyColumn, Outcome
from bidproof.mechanisms.domain import Part
from bidproof.mechanisms.lottery import Lottery
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.case import Case
from bidproof.properties.definition import Property
from bidproof.properties.misreports import ANY, RAISE
from bidproof.properties.requirement import Requirement
from bidproof.properties.search.near_suspect import follow_up
from bidproof.properties.trial import Trial
from bidproof.tracing.run import Choices, Unspecified

from . import smtlib
from .atoms import Atom, Literal, Point
from .backend import NoModel
from .cells import Formula, Formulas, Several, unpacked, unspecified_in
from .explorer import Job, Leaf, Unclosed, Worker
from .path import Path
from .renaming import Renaming
from .space import REPORT, Space
from .summary import Splits, Summary

NO_LEMMA = "Myerson payments hold logarithms, and no lemma about them applies here"
# A breach in an order that Python does not take is dear to rule out, and the next open cell
# mostly holds the same one. So such a cell counts as this many.
WEIGHT_OF_AN_OPEN_ORDER = 5


class _NoChoices(Choices):
    def pick(self, options: int, earlier_picks: int) -> NoReturn:
        escape("a property depends on an order that Python leaves open", "sort the set first")


class CellTrial(Trial):
    """A trial whose outcomes are formulas that hold on a whole cell."""

    def __init__(
        self, mechanism: Mechanism, case: Case, path: Path, run: Callable[[bool], Lottery]
    ) -> None:
        super().__init__(mechanism, case)
        self._path, self._formulas = path, run
        self.shown: list[Requirement] = []

    def _run(self, lying: bool) -> Lottery:
        return self._formulas(lying)

    def choices_in_a_proof(self) -> Choices:
        return _NoChoices()

    def is_certain(self, requirement: Requirement) -> bool:
        certain = self._path.where_positive(requirement.excess) is NoModel.UNSAT
        if certain:
            self.shown.append(requirement)
        return certain


@dataclass
class Obligation(Job):
    """Proves `goal`, which is the property `target` itself or a premise of a lemma for it."""

    space: Space
    cells: Sequence[Leaf]
    goal: str
    target: str
    keeps_goals: bool

    def case(self, root: int, source: Path | Point) -> Case:
        raise NotImplementedError

    def trial(self, mechanism: Mechanism, root: int, path: Path) -> CellTrial | None:
        """None outside the domain."""
        raise NotImplementedError

    def visit(self, worker: Worker, root: int, path: Path) -> list[str] | None:
        """The ways to break the goal on this cell, all of them impossible, as SMT-LIB."""
        mechanism, goal = worker.mechanism, worker.properties[self.goal]
        trial = self.trial(mechanism, root, path)
        if trial is None:
            return None
        requirements = self._stated(worker, goal, trial)
        for requirement in requirements:
            found = path.where_positive(requirement.excess)
            if found is not NoModel.UNSAT:
                raise self._why_open(worker, root, found, path.point)
        if not self.keeps_goals:
            return []
        excesses = (parts(path.ring, r.excess) for r in trial.shown + requirements)
        return list(dict.fromkeys(smtlib.is_positive(path.ring, *excess) for excess in excesses))

    @staticmethod
    def _stated(worker: Worker, goal: Property, trial: Trial) -> list[Requirement]:
        try:
            requirements = goal.requirements(trial)
        except InputError:
            if worker.mechanism.myerson:
                raise Unclosed(NO_LEMMA) from None
            raise
        except Exception as error:
            if not goal.is_users and not isinstance(error, Undecided):
                raise
            raise Unclosed(f"on symbolic bids the property raises {error!r}") from None
        return requirements

    def _why_open(self, worker: Worker, root: int, found: Point | NoModel, near: Point) -> Unclosed:
        mechanism = worker.mechanism
        point = near if isinstance(found, NoModel) else found
        case = self.case(root, point)
        if mechanism.is_randomised and not self.space.lottery:
            case = replace(case, coins=self.space.coins(point))
        findings = follow_up(mechanism, worker.properties[self.target], case)
        open_points, weight = unspecified_in(self.cells), 1
        has_open_order = not all(about.startswith(Unspecified.KIND.value) for about in open_points)
        depends = f"it may depend on {', or on '.join(open_points)}"
        if isinstance(found, NoModel):
            reason = f"a cell is open: {found.value}"
        elif self.goal != self.target:
            reason = f"the sufficient condition {self.goal} does not hold"
            reason += f"; {depends}" if has_open_order else ""
        elif open_points:
            reason, weight = depends, WEIGHT_OF_AN_OPEN_ORDER if has_open_order else 1
        else:
            reason = next(
                iter(findings.notes), "z3 found a case that the function does not confirm"
            )
        exhaustive = self.goal == self.target and not self.space.sorted
        return Unclosed(reason, findings, findings.simplest is not None or not exhaustive, weight)


class OnEachCell(Obligation):
    def roots(self) -> int:
        return len(self.cells)

    def base(self, mechanism: Mechanism, root: int) -> tuple[list[Literal], Point | None]:
        cell = self.cells[root]
        return self.space.base(mechanism.domain) + [step[:2] for step in cell.steps], cell.point

    def case(self, root: int, source: Path | Point) -> Case:
        return Case(self.space.profile(source))

    def trial(self, mechanism: Mechanism, root: int, path: Path) -> CellTrial | None:
        content = self.cells[root].content
        if content is None:
            return None
        return CellTrial(mechanism, self.case(root, path), path, lambda _: _lottery(path, content))


class Move(NamedTuple):
    """A bidder lies, and in a sorted space goes from one place in the order to another."""

    bidder: int
    place: int
    raises: bool
    lies_about: tuple[Part, ...]
    past_tie: bool = False  # The value stays the same: the bidder only passes an equal neighbour.

    def index_of(self, part: Part) -> int:
        """Whose variable stands for a part of the report."""
        return REPORT if part in self.lies_about else self.bidder + 1


def moves_for(prop: Property, mechanism: Mechanism, space: Space) -> list[Move]:
    raises, places = prop.misreport == RAISE, range(space.bidders)
    assert prop.misreport in (RAISE, ANY), "a move is one bidder's"

    def lies(bidder: int) -> list[tuple[Part, ...]]:
        parts = mechanism.domain.parts_of(space.sides[bidder])
        if raises:
            return [(part,) for part in parts if part.is_price]
        return [tuple(part for part in parts if part.is_private)]

    if not space.sorted:
        return [Move(i, i, raises, lie) for i in places for lie in lies(i)]
    [lie] = lies(0)
    if raises and prop.transitive:
        stays = [Move(i, i, True, lie) for i in places]
        return stays + [Move(i, i - 1, True, lie, past_tie=True) for i in places[1:]]
    return [Move(i, j, raises, lie) for i in places for j in places if j <= i or not raises]


@dataclass
class OnEachLie(Obligation):
    moves: Sequence[Move] = ()

    def roots(self) -> int:
        return len(self.moves)

    def _order(self, move: Move) -> list[int]:
        """Whose bid stands in each place after the lie, counting bidders from 1."""
        order = [i for i in range(1, self.space.bidders + 1) if i != move.bidder + 1]
        order.insert(move.place, REPORT)
        return order

    def base(self, mechanism: Mechanism, root: int) -> tuple[list[Literal], Point | None]:
        space, move = self.space, self.moves[root]
        literals = space.base(mechanism.domain)
        if move.raises:
            signs = ZERO if move.past_tie else POSITIVE
            price = move.lies_about[0].symbol
            literals.append(space.at_least(f"{price}{REPORT}", f"{price}{move.bidder + 1}", signs))
        order = self._order(move) if space.sorted else []
        for high, low in zip(order, order[1:], strict=False):
            if REPORT in (high, low):
                literals.append(space.at_least(f"value{high}", f"value{low}"))
        return literals, None

    def case(self, root: int, source: Path | Point) -> Case:
        move = self.moves[root]
        report = self.space.bid(source, self.space.sides[move.bidder], move.index_of)
        return Case(self.space.profile(source), move.bidder, report)

    @cached_property
    def _summaries(self) -> list[Summary]:
        splits = Splits(self.cells)
        return [
            Summary(splits, [_part_of(cell.content, bidder) for cell in self.cells])
            for bidder in range(self.space.bidders)
        ]

    @cached_property
    def _renamings(self) -> list[Renaming]:
        ring, renamings = self.space.ring, []
        for move in self.moves:
            names = {name: f"re{name}" for name in ring.names if name.startswith("pick")}
            for place, source in enumerate(self._order(move), 1):
                for part in self.space.layout.parts_of(self.space.sides[place - 1]):
                    index = move.index_of(part) if source == REPORT else source
                    names[f"{part.symbol}{place}"] = f"{part.symbol}{index}"
            renamings.append(names)
        return [Renaming(ring, names, renamings) for names in renamings]

    def trial(self, mechanism: Mechanism, root: int, path: Path) -> CellTrial | None:
        move, renaming, one = self.moves[root], self._renamings[root], path.ring.one
        truth = self._summaries[move.bidder].walk(path.test)
        if truth is None:
            return None
        lie = self._summaries[move.place].walk(
            lambda atom, signs: path.decide(_renamed_atom(atom, renaming), one, signs)
        )
        if lie is None:
            return None

        def run(lying: bool) -> Lottery:
            part = _lottery(path, lie, renaming) if lying else _lottery(path, truth)
            return Lottery(
                [(chance, self._only(move.bidder, own)) for chance, own in part.branches]
            )

        return CellTrial(mechanism, self.case(root, path), path, run)

    def _only(self, bidder: int, own: Outcome) -> Outcome:
        """An outcome of which just the liar's part is known."""

        def column(numbers: Sequence[Real]) -> LazyColumn:
            def entry(i: int) -> Real:
                if i != bidder:
                    escape("a property with a misreport reads another bidder's outcome")
                return numbers[0]

            return LazyColumn(self.space.bidders, entry)

        payments = None if own.payments is None else column(own.payments)
        return Outcome(column(own.allocation), payments)


def _part_of(content: tuple[Formulas, ...] | None, i: int) -> tuple[Formulas, ...] | None:
    if content is None:
        return None
    own = slice(i, i + 1)
    return tuple(
        Formulas(f.probability, f.allocation[own], None if f.payments is None else f.payments[own])
        for f in content
    )


@lru_cache(maxsize=20_000)
def _renamed_atom(atom: Atom, renaming: Renaming) -> Poly:
    return renaming(atom.poly)


def _lottery(
    path: Path, content: tuple[Formulas, ...], renaming: Renaming | None = None
) -> Lottery:
    def number(formula: Formula) -> Real:
        top, bottom = unpacked(path.ring, formula)
        if renaming is not None:
            top, bottom = renaming(top), renaming(bottom)
        result: Real = quotient(path, top, bottom)
        return result

    def column(formulas: tuple[Formula | Several, ...]) -> list[Any]:
        return [
            Bundle(map(number, f.amounts)) if isinstance(f, Several) else number(f)
            for f in formulas
        ]

    return Lottery(
        [
            (
                number(f.probability),
                Outcome(column(f.allocation), column(f.payments) if f.payments else None),
            )
            for f in content
        ]
    )
