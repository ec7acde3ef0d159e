"""One run through a function on symbolic numbers, and the cell of inputs that run the same way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from bidproof.exact import Real
from bidproof.exact.escapes import escape, interrupt
from bidproof.exact.number import ANY_SIGN, NEGATIVE, POSITIVE, ZERO, mirrored, sign_bit
from bidproof.exact.ring import Outgrown, Poly, Ring, ring_of
from bidproof.exact.symbolic import LARGEST_FLOOR, Symbolic, parts, variable
from bidproof.exact.unknowns import ROOT, is_rounded, named, unknown_of

from .atoms import Atom, Literal, Point, factors_of
from .backend import NoModel
from .bounding import upper_bound
from .solver import Solver

MOST_FORKS = 200
# A number up to this size is rounded one value at a time, which keeps every formula simple. Shares
# of a total are not: their cells multiply.
FEW_VALUES = 8
MOST_UNKNOWNS = 300
LONGEST_NAME = 10_000  # Each rounding of a rounded number multiplies it.


class Step(NamedTuple):
    """The atom has one of `signs`. Its other signs are either a fork or proved impossible."""

    atom: Atom
    signs: int
    forked: bool


class Branch(NamedTuple):
    """The steps that lead to a part of the domain, and a point in it."""

    steps: tuple[Step, ...]
    point: Point


def _times(first: int, second: int, power: int) -> int:
    """The possible signs of a * b**power."""
    if power % 2 == 0:
        second = second & ZERO | POSITIVE * bool(second & ~ZERO)
    return (
        (first if second & POSITIVE else 0)
        | (mirrored(first) if second & NEGATIVE else 0)
        | second & ZERO
    )


def _is_single(signs: int) -> bool:
    return signs in (NEGATIVE, ZERO, POSITIVE)


class Path:
    """Follows its branch's point. At each new comparison it asks only about the other side."""

    def __init__(self, ring: Ring, solver: Solver, base: Iterable[Literal], branch: Branch) -> None:
        self.ring, self._solver = ring, solver
        self._replay, self.point = branch
        self.signs: dict[Atom, int] = {}
        self._positive = 0
        self.steps: list[Step] = []
        self.forks: list[Branch] = []
        self.undecided: list[NoModel] = []  # Branches that were neither reached nor ruled out.
        for atom, signs in base:
            self._learn(atom, signs)

    @property
    def is_replayed(self) -> bool:
        return len(self.steps) >= len(self._replay)

    def _learn(self, atom: Atom, signs: int) -> None:
        self.signs[atom] = signs = signs & self.signs.get(atom, ANY_SIGN)
        if atom.is_variable and signs == POSITIVE:
            self._positive |= atom.variables

    def _known(self, atom: Atom) -> int:
        signs = self.signs.get(atom, ANY_SIGN)
        if atom.positive_terms is None:
            return signs
        strict = any(not monomial & ~self._positive for monomial in atom.positive_terms)
        return signs & (POSITIVE if strict else POSITIVE | ZERO)

    def _factors(self, top: Poly, bottom: Poly) -> tuple[int, Sequence[tuple[Atom, int]]]:
        """top/bottom has the sign of top * bottom."""
        sign, factors = factors_of(self.ring, top)
        if bottom.is_one():
            return sign_bit(sign), factors
        other_sign, others = factors_of(self.ring, bottom)
        powers = Counter(dict(others)) + Counter(dict(factors))
        return sign_bit(sign * other_sign), sorted(powers.items(), key=lambda f: f[0].degree)

    def decide(self, top: Poly, bottom: Poly, signs: int) -> bool:
        constant, factors = self._factors(top, bottom)
        while True:
            settled, unsettled = constant, []
            for atom, power in factors:
                if _is_single(_times(POSITIVE, self._known(atom), power)):
                    settled = _times(settled, self._known(atom), power)
                else:
                    unsettled.append((atom, power))
            possible = settled
            for atom, power in unsettled:
                possible = _times(possible, self._known(atom), power)
            if not possible & signs or not possible & ~signs:
                return bool(possible & signs)
            atom, power = unsettled[0]
            if len(unsettled) == 1:
                wanted = sum(s for s in (1, 2, 4) if _times(settled, s, power) & signs)
                return self.test(atom, wanted)
            # Splitting factor by factor keeps every condition of low degree.
            only_zero_matters = power % 2 == 0 or signs in (ZERO, NEGATIVE | POSITIVE)
            zero_is_open = self._known(atom) & ZERO
            if only_zero_matters and not zero_is_open:
                factors = [(a, 2 if a is atom else p) for a, p in factors]
            else:
                self.test(atom, ZERO if zero_is_open else POSITIVE)

    def test(self, atom: Atom, signs: int) -> bool:
        known = self._known(atom)
        if not known & signs or not known & ~signs:
            return bool(known & signs)
        sides = signs, ANY_SIGN & ~signs
        if self.is_replayed:
            step = self._branch(atom, *(sides if atom.sign_at(self.point) & signs else sides[::-1]))
        else:
            step = self._replay[len(self.steps)]
            if step.atom is not atom or step.signs not in sides:
                escape("the function does not repeat itself on the same input", "keep no state")
        self.steps.append(step)
        self._learn(atom, step.signs)
        return step.signs == signs

    def _branch(self, atom: Atom, taken: int, other: int) -> Step:
        found = self._find([(atom, other)])
        if isinstance(found, Point):
            if sum(step.forked for step in self.steps) >= MOST_FORKS:
                escape(
                    f"a run branches on the bids more than {MOST_FORKS} times",
                    "if this loop runs as long as a bid is high, declare a max_value",
                )
            self.forks.append(Branch((*self.steps, Step(atom, other, True)), found))
        elif found is not NoModel.UNSAT:
            self.undecided.append(found)
        return Step(atom, taken, found is not NoModel.UNSAT)

    def _find(self, extra: Sequence[Literal]) -> Point | NoModel:
        signs = dict(self.signs)
        for atom, allowed in extra:
            signs[atom] = allowed & self._known(atom)
        if all(atom.sign_at(self.point) & allowed for atom, allowed in extra):
            return self.point
        found = self._solver.find(self.ring, signs, [atom for atom, _ in extra], self.point)
        if found is NoModel.UNKNOWN and not self.ring.enumerates and self._could_enumerate(signs):
            self._enumerate_instead()
        return found

    def _could_enumerate(self, signs: Mapping[Atom, int]) -> bool:
        """Whether these conditions hold rounded numbers, and all are of modest size."""
        ring, plain = self.ring, {atom: s for atom, s in signs.items() if not atom.unknowns}
        rounded = sorted({name for atom in signs for name in atom.unknowns if is_rounded(name)})
        for name in rounded:
            [(excess, _)] = factors_of(ring, ring.gens[ring.positions[name]] - LARGEST_FLOOR)[1]
            found = self._solver.find(ring, {**plain, excess: POSITIVE}, [excess], self.point)
            if found is not NoModel.UNSAT:
                return False
        return bool(rounded)

    def where_positive(self, number: Any) -> Point | NoModel:
        """A point of the cell at which the number is above zero. The cell is not split."""
        return self._positive_product(*self._factors(*parts(self.ring, number)), [])

    def _positive_product(
        self, sign: int, factors: Sequence[tuple[Atom, int]], assumed: list[Literal]
    ) -> Point | NoModel:
        """Tries each choice of signs for the factors that makes their product positive."""
        possible = sign
        for atom, power in factors:
            possible = _times(possible, self._known(atom), power)
        if not possible & POSITIVE:
            return NoModel.UNSAT
        if assumed and (not factors or assumed[-1][0].degree == 1):
            found = self._find(assumed)
            if not factors or found is NoModel.UNSAT:
                return found
        if not factors:
            return self.point
        (atom, power), failure = factors[0], NoModel.UNSAT
        if len(factors) == power == 1 and sign in (NEGATIVE, POSITIVE):
            signs_here = {**self.signs, **dict(assumed)}
            bound = upper_bound(atom, sign, signs_here, self.point)
            if bound is not None:
                looser = self._positive_product(*self._factors(bound, self.ring.one), assumed)
                if looser is NoModel.UNSAT:
                    return looser
        for signs in [NEGATIVE | POSITIVE] if power % 2 == 0 else [POSITIVE, NEGATIVE]:
            if known := self._known(atom) & signs:
                is_implied = known == self._known(atom)
                more = assumed if is_implied else [*assumed, (atom, signs)]
                found = self._positive_product(_times(sign, known, power), factors[1:], more)
                if isinstance(found, Point):
                    return found
                failure = failure if found is NoModel.UNSAT else found
        return failure

    def is_bounded(self, number: Symbolic, limit: int) -> bool:
        if not self.is_replayed:
            return True  # The run that made these steps asked already.
        return all(self.where_positive(x - limit) is NoModel.UNSAT for x in (number, -number))

    def unknown(self, kind: str, number: Symbolic) -> Any:
        """A variable for the rounding or root of a number that is not negative, or None."""
        ring, (top, bottom) = self.ring, parts(self.ring, number)
        if self.decide(bottom, ring.one, NEGATIVE):
            top, bottom = -top, -bottom
        name = unknown_of(kind, ring.terms(top), ring.terms(bottom)).name
        if name in ring.unknowns:
            return variable(self, name)
        few = FEW_VALUES if bottom.is_constant() else 1
        if kind != ROOT and self.is_small(number, LARGEST_FLOOR if ring.enumerates else few):
            return None
        # Quotients that divide each other, as in Euclid's algorithm, soon defeat the solver.
        is_chain = any(named(each).has_divisor for each in ring.unknowns_in(bottom))
        if is_chain and kind != ROOT and self.is_small(number, LARGEST_FLOOR):
            self._enumerate_instead()
        if len(ring.unknowns) >= MOST_UNKNOWNS or len(name) > LONGEST_NAME:
            self._enumerate_instead()
            escape("too many roundings or roots of bids are in play", "declare a small max_value")
        interrupt(Outgrown(ring.with_unknowns([name])))

    def _enumerate_instead(self) -> None:
        """Starts again without unknowns for numbers of modest size, unless that was done."""
        if not self.ring.enumerates:
            interrupt(Outgrown(ring_of(self.ring.names, self.ring.radicands, enumerates=True)))

    def is_small(self, number: Symbolic, limit: int) -> bool:
        """Whether to follow its whole part one value at a time. Either answer is sound."""
        return self.is_bounded(number, limit)

    def value_of(self, number: Any) -> Real:
        """The number at the path's point."""
        ring, point = self.ring, self.point
        top, bottom = (ring.evaluate(poly, point, point.unknowns) for poly in parts(ring, number))
        return top / bottom
