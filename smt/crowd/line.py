"""A crowd of any size: a few named bidders in a line, and gaps that hold all the others.

A bidder is named when the code or the goal needs one. A gap is known only by its sums, and by the
facts that hold of everybody, which are assumed of whoever is named later. A truth and a lie are two
places in one line, and each run sees only its own.
"""

from __future__ import annotations

import enum
from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations
from typing import Any, NamedTuple, TypeVar

from bidproof.exact import real
from bidproof.exact.number import NEGATIVE, POSITIVE, ZERO
from bidproof.mechanisms.domain import Range

from .cell import AT_LEAST_0, Cell, Condition, is_zero
from .endings import Impossible, Unsupported

T = TypeVar("T")
TRUTH, LIE = "truth", "lie"
MOST_NAMED = 12
DEEPEST_SEARCH = 2


class Place(NamedTuple):
    number: int
    run: str | None = None  # The liar's places are each seen by one run.


END = Place(-1)  # Behind the last gap.
ANYBODY = Place(-2)  # Has bids and an index, and stands nowhere.


class Lineup(enum.Enum):
    """The order of the line."""

    AS_GIVEN = "the bidders' own order"
    RANKED = "falling value, which is also the order in which the function gets the bids"
    LOW_INDEX_FIRST = "falling value, with ties to the lower index"
    HIGH_INDEX_FIRST = "falling value, with ties to the higher index"


class NeedsThePlace(BaseException):
    """What was asked about ANYBODY depends on where they stand."""


class Measure(NamedTuple):
    """A number that each bidder has by their own bids. Each gap has a sum of it."""

    key: Any
    weight: Callable[[Crowd, Place], Any]
    is_signed: bool = False


COUNT = Measure("count", lambda crowd, place: real(1))
VALUE = Measure("value", lambda crowd, place: crowd.value(place))
BUDGET = Measure("budget", lambda crowd, place: crowd.budget(place))


@dataclass(frozen=True)
class Crowd:
    """As one run sees it. What is known of it is in the cell's memory."""

    cell: Cell
    lineup: Lineup
    values: Range
    budgets: Range | None
    run: str = TRUTH

    def gather(self, least: int, has_liar: bool) -> None:
        """Begins with one gap, of at least so many bidders."""
        cell, memory = self.cell, self.cell.memory
        for key in ("value", "budget", "index"):
            memory[key, ANYBODY] = cell.variable()
        memory.update(line=(END,), measures=(), facts=())
        self.measure(COUNT)
        memory["size"] = memory[COUNT.key, "ahead", END] + int(has_liar)
        cell.assume((self.size - least, AT_LEAST_0))

    @property
    def line(self) -> tuple[Place, ...]:
        if self.cell.memory.get("anybody"):
            raise NeedsThePlace
        line: tuple[Place, ...] = self.cell.memory["line"]
        return line

    @property
    def measures(self) -> tuple[Measure, ...]:
        measures: tuple[Measure, ...] = self.cell.memory["measures"]
        return measures

    @property
    def named(self) -> list[Place]:
        return [place for place in self.line if self.sees(place)]

    @property
    def gaps(self) -> list[Place]:
        """A gap goes by the place behind it. A closed one is empty, and is not listed."""
        return [place for place in self.line if ("closed", place) not in self.cell.memory]

    @property
    def has_own_indices(self) -> bool:
        return self.lineup not in (Lineup.AS_GIVEN, Lineup.RANKED)

    def sees(self, place: Place) -> bool:
        return place != END and place.run in (None, self.run)

    def value(self, place: Place) -> Any:
        return self.cell.memory["value", place]

    def budget(self, place: Place) -> Any:
        return self.cell.memory["budget", place]

    def is_ahead(self, first: Place, second: Place) -> bool:
        return self.line.index(first) < self.line.index(second)

    @property
    def size(self) -> Any:
        return self.cell.memory["size"]

    def rank(self, place: Place) -> Any:
        """How many stand ahead."""
        if place == ANYBODY and not self.has_own_indices:
            return self.index(place)
        memory, key = self.cell.memory, ("rank", self.run, place)
        if key not in memory:
            liars = [p for p in self.named if p.run and self.is_ahead(p, place)]
            memory[key] = memory[COUNT.key, "ahead", place] + len(liars)
            if not self.has_own_indices:
                memory["index of", self.run, id(memory[key])] = place
        return memory[key]

    def others_ahead(self, place: Place) -> Any:
        return self.cell.memory[COUNT.key, "ahead", place]

    def owner_of(self, index: Any) -> Place | None:
        """A short cut, for a number that came straight from `index`."""
        return self.cell.memory.get(("index of", self.run, id(index)))

    def index(self, place: Place) -> Any:
        """Where the function finds this bidder in its lists."""
        if place != ANYBODY and not self.has_own_indices:
            return self.rank(place)
        memory, key = self.cell.memory, ("index", "liar" if place.run else place)
        if key not in memory:
            self.line  # noqa: B018  (A variable that a look at ANYBODY makes would not last.)
            index, taken = self.cell.variable(), memory.get("indices", ())
            differs = [(index - other, NEGATIVE | POSITIVE) for other in taken]
            self.cell.assume((self.size - 1 - index, AT_LEAST_0), *differs)
            memory.update({key: index, "indices": (*taken, index)})
        memory["index of", self.run, id(memory[key])] = place
        return memory[key]

    def within_domain(self, place: Place) -> list[Condition]:
        conditions: list[Condition] = []
        for number, allowed in (self.value(place), self.values), (self.budget(place), self.budgets):
            if allowed is not None:
                above = POSITIVE if allowed.open_below else AT_LEAST_0
                conditions.append((number - allowed.low, above))
            if allowed is not None and allowed.high is not None:
                conditions.append((allowed.high - number, AT_LEAST_0))
        return conditions

    def capped(self, first: Any, second: Any) -> Any | None:
        """The lower of a bidder's value and budget, without asking which it is until that matters.

        None for any other two numbers, and where a formula is needed.
        """
        memory = self.cell.memory
        if self.budgets is None or "anybody" in memory:
            return None
        for place in (place for place in self.named if place.run != TRUTH):
            value, budget = self.value(place), self.budget(place)
            if any(
                is_zero(a - value) and is_zero(b - budget) for a, b in permutations((first, second))
            ):
                if ("capped", place) not in memory and "probing" not in memory:
                    memory["capped", place] = lower = self.cell.variable()
                    self.cell.assume((value - lower, AT_LEAST_0), (budget - lower, AT_LEAST_0))
                return memory.get(("capped", place))
        return None

    def settle_caps(self) -> None:
        for place in self.line:
            if (lower := self.cell.memory.get(("capped", place))) is not None:
                self.cell.assume((lower - min(self.value(place), self.budget(place)), ZERO))

    # Sums over gaps. They leave out the liar, so that both runs share them.

    def measure(self, measure: Measure) -> Measure:
        """From now on every gap has a sum of it."""
        for known in self.measures:
            if known.key == measure.key:
                return known
        for place in self.line:
            start = self._start_of_gap(measure, place)
            if place in self.gaps:
                self.cell.assume(*self._unknown_sum(measure, place, start))
            else:
                self.cell.memory[measure.key, "ahead", place] = start
        self.cell.memory["measures"] += (measure,)
        return measure

    def _unknown_sum(self, measure: Measure, place: Place, start: Any) -> list[Condition]:
        ahead = self.cell.variable()
        if measure.is_signed:
            ahead -= self.cell.variable()
        self.cell.memory[measure.key, "ahead", place] = ahead
        return [] if measure.is_signed else [(ahead - start, AT_LEAST_0)]

    def _start_of_gap(self, measure: Measure, gap: Place) -> Any:
        position = self.line.index(gap)
        if position == 0:
            return real(0)
        previous = self.line[position - 1]
        ahead = self.cell.memory[measure.key, "ahead", previous]
        return ahead if previous.run else ahead + measure.weight(self, previous)

    def in_gap(self, measure: Measure, gap: Place) -> Any:
        measure = self.measure(measure)
        return self.cell.memory[measure.key, "ahead", gap] - self._start_of_gap(measure, gap)

    def close(self, gap: Place) -> None:
        """The case that nobody is in it."""
        self.cell.assume(*[(self.in_gap(measure, gap), ZERO) for measure in self.measures])
        self.cell.memory["closed", gap] = True

    def close_empty_gaps(self) -> None:
        """Those in which nobody can be named."""
        for gap in self.gaps:
            if self.cell.is_certain(lambda gap=gap: self.name(gap) is None):  # type: ignore[misc]
                self.close(gap)

    # Naming bidders.

    def name(self, gap: Place, run: str | None = None, is_last: bool = False) -> Place:
        """The case that somebody is in this gap: any one of them, or the last."""
        cell, line = self.cell, self.line
        if len(line) > MOST_NAMED:
            raise Unsupported("code that singles out so many bidders")
        place, position = Place(cell.used, run), line.index(gap)
        cell.memory["value", place] = value = cell.variable()
        cell.memory["budget", place] = cell.variable() if self.budgets else None
        cell.memory["line"] = (*line[:position], place, *line[position:])
        conditions = self.within_domain(place)
        if self.lineup is not Lineup.AS_GIVEN and position > 0:
            conditions.append((self.value(line[position - 1]) - value, AT_LEAST_0))
        if self.lineup is not Lineup.AS_GIVEN and gap != END:
            conditions.append((value - self.value(gap), AT_LEAST_0))
        for measure in self.measures:
            if measure not in (COUNT, VALUE, BUDGET):  # Its weight may ask about the place.
                cell.assume(*conditions)
            conditions += self._split(measure, place, gap, is_last)
        if is_last:
            cell.memory["closed", gap] = True
        cell.assume(*conditions)
        for fact in () if "without facts" in cell.memory else cell.memory["facts"]:
            cell.require(lambda fact=fact: fact(place))  # type: ignore[misc]
        return place

    def _split(self, measure: Measure, place: Place, gap: Place, is_last: bool) -> list[Condition]:
        memory, start = self.cell.memory, self._start_of_gap(measure, place)
        weight = 0 if place.run else measure.weight(self, place)
        if is_last:
            memory[measure.key, "ahead", place] = memory[measure.key, "ahead", gap] - weight
            conditions = [(memory[measure.key, "ahead", place] - start, AT_LEAST_0)]
        else:
            conditions = self._unknown_sum(measure, place, start)
            rest = memory[measure.key, "ahead", gap] - memory[measure.key, "ahead", place] - weight
            conditions.append((rest, AT_LEAST_0))
        return [] if measure.is_signed else conditions

    def somebody(self) -> Place:
        """Each bidder in turn: one who is named already, or one from a gap."""
        named, gaps = self.named, self.gaps
        case = self.cell.choose(len(named) + len(gaps))
        return named[case] if case < len(named) else self.name(gaps[case - len(named)])

    def survey(self, question: Callable[[Place], T]) -> list[T]:
        """All the answers that any bidder can give. Nobody stays named."""
        return self.cell.survey(lambda: question(self.somebody()))

    def learn(self, fact: Callable[[Place], bool]) -> None:
        """The case that this holds of everybody."""
        named = self.named
        self.cell.memory["facts"] += (fact,)
        for place in named:
            self.cell.require(lambda place=place: fact(place))  # type: ignore[misc]

    def first(
        self,
        is_member: Callable[[Place], bool],
        precedes: Callable[[Place, Place], bool],
        passes: Callable[[Place], bool],
    ) -> Place | None:
        """The first member to pass a test, in any order. That nobody earlier did is a fact."""

        depth = self.cell.memory.get("searches", 0)
        if depth >= DEEPEST_SEARCH:
            raise Unsupported("a search through the bidders in the test of another")

        def attempt() -> Place | None:
            self.cell.memory["searches"] = depth + 1
            try:
                return search()
            finally:
                self.cell.memory["searches"] = depth

        def search() -> Place | None:
            found = self.somebody() if self.cell.choose(2) else None
            if found is not None and not (is_member(found) and passes(found)):
                raise Impossible

            def was_passed_over(place: Place) -> bool:
                if place == found or not is_member(place):
                    return True
                is_earlier = found is None or precedes(place, found)
                return not (is_earlier and passes(place))

            self.learn(was_passed_over)
            if found is None:
                self.close_empty_gaps()
            return found

        return self.cell.narrowed(attempt)

    def name_the_one_ahead(self, place: Place) -> None:
        """Of a running total, theirs is the strongest fact."""

        def attempt() -> None:
            for behind in reversed(self.line[: self.line.index(place) + 1]):
                if behind != place and self.sees(behind):
                    return
                if behind in self.gaps:
                    if self.cell.choose(2):
                        self.name(behind, is_last=True)
                        return
                    self.close(behind)

        self.cell.narrowed(attempt)

    def name_the_liar(self, raises: bool, lies_about_budget: bool) -> tuple[Place, Place]:
        """The places of the truth and the lie. It comes before anybody else is named."""
        cell = self.cell
        truth = self.name(END, TRUTH)
        if self.lineup is Lineup.AS_GIVEN:
            change = POSITIVE if raises else NEGATIVE | ZERO | POSITIVE
        else:
            change = POSITIVE if raises else (POSITIVE, NEGATIVE, ZERO)[cell.choose(3)]
        stays = self.lineup is Lineup.AS_GIVEN or change == ZERO
        lie = self.name(END if change == NEGATIVE else truth, LIE, is_last=stays)
        if not lies_about_budget:
            cell.memory["budget", lie] = self.budget(truth)
        cell.assume((self.value(lie) - self.value(truth), change))
        return truth, lie
