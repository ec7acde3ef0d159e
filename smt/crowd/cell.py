"""A cell that grows as a run goes on: new variables, assumptions, choices, and looks ahead.

Each branch is run from its start. The trail holds the answers that lead to it, so that nothing is
asked twice. All that a branch has learnt is in `signs` and `memory`, which a look ahead puts back.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any, NoReturn, TypeVar

from bidproof.exact import real
from bidproof.exact.number import ANY_SIGN, POSITIVE, ZERO, mirrored
from bidproof.exact.ring import Ring, ring_of
from bidproof.exact.symbolic import Symbolic, parts

from ..atoms import Atom, Literal, Point, factors_of
from ..path import Branch, Path
from .endings import Impossible, NoAnswer, Open, Unsupported
from .oracles import Oracle

T = TypeVar("T")
Trail = tuple[Any, ...]
Condition = tuple[Any, int]  # A number, and the signs that it may have.

MOST_VARIABLES = 56
MOST_STEPS = 2_000
AT_LEAST_0 = POSITIVE | ZERO
_NO_SOLVER: Any = None  # The oracle stands in for it.


def ring_with(radicands: tuple[int, ...] = ()) -> Ring:
    return ring_of(tuple(f"x{k}" for k in range(MOST_VARIABLES)), radicands)


class Cell(Path):
    def __init__(self, ring: Ring, oracle: Oracle) -> None:
        super().__init__(ring, _NO_SOLVER, (), Branch((), Point(real(0) for _ in ring.names)))
        self._oracle = oracle
        self.memory: dict[Any, Any] = {}  # Its values are never changed in place.
        self.used = 0  # So many variables have a meaning.
        self.splits: tuple[Literal, ...] = ()  # The comparisons that could have gone either way.
        self._trail: list[Any] = []
        self._read = 0
        self._waiting: list[Trail] = []

    def branches(self, run: Callable[[], T]) -> Generator[T | Open, None, None]:
        """How `run` ends on each branch. The cell is that branch until the next is asked for."""
        signs, memory = self.signs, self.memory
        rest = self._positive, self.point, self.used, self.splits
        outer = self._trail, self._read, self._waiting
        waiting: list[Trail] = [()]
        try:
            while waiting:
                self.signs, self.memory = dict(signs), dict(memory)
                self._positive, self.point, self.used, self.splits = rest
                self._trail, self._read, self._waiting = list(waiting.pop()), 0, waiting
                ending: T | Open
                try:
                    ending = run()
                except Impossible:
                    continue
                except Open as doubt:
                    ending = doubt
                yield ending
        finally:
            self.signs, self.memory = signs, memory
            self._positive, self.point, self.used, self.splits = rest
            self._trail, self._read, self._waiting = outer

    def _next(self, ways: Callable[[], Sequence[Trail]]) -> Any:
        """The next answer on the trail. At its end, one way is taken and the others wait."""
        if self._read == len(self._trail):
            if self._read > MOST_STEPS:
                raise Unsupported(f"a run with more than {MOST_STEPS:,} decisions")
            found = ways()
            if not found:
                raise Impossible
            self._waiting += [(*self._trail, *way) for way in reversed(found[1:])]
            self._trail += found[0]
        self._read += 1
        return self._trail[self._read - 1]

    def _point_with(self, literals: dict[Atom, int]) -> Point | None:
        return self._oracle.find(self.ring, self.signs | literals, list(literals), self.point)

    def test(self, atom: Atom, signs: int) -> bool:
        known = self._known(atom)
        if not known & signs or not known & ~signs:
            return bool(known & signs)

        def ways() -> list[Trail]:
            sides = [(s, self._point_with({atom: known & s})) for s in (signs, ANY_SIGN & ~signs)]
            reached = [(side, point) for side, point in sides if point is not None]
            return [((atom, side, point, len(reached) > 1),) for side, point in reached]

        asked, side, self.point, is_split = self._next(ways)
        assert asked is atom, "a branch did not repeat itself"
        self._learn(atom, side)
        if is_split:
            self.splits += ((atom, side),)
        return bool(side == signs)

    def choose(self, count: int) -> int:
        """Each of so many cases in turn."""
        return int(self._next(lambda: [(k,) for k in range(count)]))

    def variable(self) -> Any:
        """A new unknown number, at least 0."""
        if self.used == len(self.ring.names):
            raise Unsupported("code that singles out so many bidders")
        gen, self.used = self.ring.gens[self.used], self.used + 1
        self._learn(factors_of(self.ring, gen)[1][0][0], AT_LEAST_0)
        return Symbolic(self, gen, self.ring.one)

    def assume(self, *conditions: Condition) -> None:
        """Keeps to the part of the cell where they all hold."""
        literals: dict[Atom, int] = {}
        for number, signs in conditions:
            top, bottom = parts(self.ring, number)
            sign, factors = factors_of(self.ring, top)
            if bottom.is_one() and len(factors) == 1 and factors[0][1] == 1:
                atom, wanted = factors[0][0], signs if sign > 0 else mirrored(signs)
                if self._known(atom) & ~wanted:
                    literals[atom] = literals.get(atom, ANY_SIGN) & wanted
            elif not self.decide(top, bottom, signs):
                raise Impossible
        literals = {atom: signs & self._known(atom) for atom, signs in literals.items()}
        if not all(literals.values()):
            raise Impossible
        if literals:
            self.point = self._next(lambda: [(p,) for p in [self._point_with(literals)] if p])
            for atom, signs in literals.items():
                self._learn(atom, signs)

    def _endings(self, run: Callable[[], T]) -> list[tuple[T | Open, Trail]]:
        return [(ending, tuple(self._trail)) for ending in self.branches(run)]

    def narrowed(self, run: Callable[[], T]) -> T:
        """`run()`. Its impossible branches are dropped here, which spares a replay for each."""
        self._next(lambda: [(None, *trail) for _, trail in self._endings(run)])
        return run()

    def require(self, holds: Callable[[], bool]) -> None:
        """Keeps to the part where it holds. If that is everywhere, the cell is not split."""

        def ways() -> list[Trail]:
            endings = self._endings(holds)
            if endings and all(ending is True for ending, _ in endings):
                return [(False,)]
            return [(True, *trail) for ending, trail in endings if ending is not False]

        if self._next(ways):
            holds()

    def survey(self, run: Callable[[], T]) -> list[T]:
        """What `run` gives on all of its branches. One that stays open becomes a cell."""

        def ways() -> list[Trail]:
            endings = self._endings(lambda: (run(), self.marks))
            results = [ending for ending, _ in endings if not isinstance(ending, Open)]
            doubts = [(None, *trail) for ending, trail in endings if isinstance(ending, Open)]
            return [*doubts, (results,)]

        results: list[tuple[T, frozenset[Any]]] | None = self._next(ways)
        if results is None:
            run()
            raise NoAnswer("a cell is open: a branch did not repeat itself")
        self.mark(*(mark for _, marks in results for mark in marks))
        return [result for result, _ in results]

    @property
    def marks(self) -> frozenset[Any]:
        """What a run has met. Those of a survey come back with its results, also in a replay."""
        marks: frozenset[Any] = self.memory.get("marks", frozenset())
        return marks

    def mark(self, *marks: Any) -> None:
        self.memory["marks"] = self.marks.union(marks)

    def is_certain(self, holds: Callable[[], bool]) -> bool:
        """Whether it holds throughout the cell, which is not split."""

        def ways() -> list[Trail]:
            with closing(self.branches(holds)) as endings:
                return [(all(ending is True for ending in endings),)]

        return bool(self._next(ways))

    def unknown(self, kind: Any, number: Any) -> None:
        return None

    def is_bounded(self, number: Symbolic, limit: int) -> NoReturn:
        raise Unsupported("rounding")


def is_zero(number: Any) -> bool:
    """By its formula alone."""
    return not isinstance(number, Symbolic) and number == 0
