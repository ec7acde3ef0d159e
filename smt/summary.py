"""A small decision tree that gives one bidder's outcome, learnt from the cells of a trace.

Comparing a truth with a lie takes two runs, so the cells multiply. Most comparisons in a run
concern other bidders, and this tree leaves those out.

It is exact: each test keeps every cell that has a point on the side taken, so the cell that holds
the actual point is always among those left, and the walk ends only when they all agree.
"""

from __future__ import annotations

import itertools
import operator
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from bidproof.exact.number import ANY_SIGN

from .atoms import Atom, Literal
from .explorer import Leaf


class Test(NamedTuple):
    """The cells that are wholly on either side of a literal, as bits."""

    literal: Literal
    yes: int
    no: int


class Splits:
    """A test for each fork of a trace."""

    def __init__(self, cells: Sequence[Leaf]) -> None:
        forks = dict.fromkeys((s.atom, s.signs) for cell in cells for s in cell.steps if s.forked)
        holders: dict[Atom, dict[int, int]] = {}
        self._signs: list[dict[Atom, int]] = []
        for k, cell in enumerate(cells):
            signs: dict[Atom, int] = {}
            for step in cell.steps:
                signs[step.atom] = signs.get(step.atom, ANY_SIGN) & step.signs
            for atom, allowed in signs.items():
                by_signs = holders.setdefault(atom, {})
                by_signs[allowed] = by_signs.get(allowed, 0) | 1 << k
            self._signs.append(signs)
        self.tests: list[Test] = []
        for atom, wanted in sorted(forks, key=lambda f: (f[0].degree, f[0].packed, f[1])):
            if wanted < ANY_SIGN & ~wanted or (atom, ANY_SIGN & ~wanted) not in forks:
                yes = sum(bits for s, bits in holders[atom].items() if not s & ~wanted)
                no = sum(bits for s, bits in holders[atom].items() if not s & wanted)
                self.tests.append(Test((atom, wanted), yes, no))

    @cached_property
    def sides(self) -> list[list[tuple[int, int]]]:
        """For each cell, the tests that it is on one side of, and the cells that each leaves."""
        about: dict[Atom, list[tuple[int, int, int, int]]] = {}
        for number, ((atom, wanted), yes, no) in enumerate(self.tests):
            about.setdefault(atom, []).append((number, wanted, ~no, ~yes))
        return [
            [
                (number, with_yes if allowed & wanted else with_no)
                for atom, allowed in signs.items()
                for number, wanted, with_yes, with_no in about.get(atom, ())
                if not (allowed & wanted and allowed & ~wanted)
            ]
            for signs in self._signs
        ]


class Summary:
    def __init__(self, splits: Splits, labels: Sequence[Hashable]) -> None:
        self._splits, self._labels = splits, labels
        self._groups: dict[Hashable, int] = {}
        for k, label in enumerate(labels):
            self._groups[label] = self._groups.get(label, 0) | 1 << k
        self._chosen: dict[int, Test | None] = {}

    def walk(self, holds: Callable[[Atom, int], bool]) -> Any:
        """The label at a point, given a way to test the sign of an atom there."""
        cells = (1 << len(self._labels)) - 1
        while True:
            if cells not in self._chosen:
                self._chosen[cells] = self._best_test(cells)
            test = self._chosen[cells]
            if test is None:
                return self._labels[cells.bit_length() - 1]
            cells &= ~test.no if holds(*test.literal) else ~test.yes

    @cached_property
    def _needed_by(self) -> list[tuple[Test, int]]:
        """Each test, and the cells that need it to be told from all cells with another label."""
        everything = (1 << len(self._labels)) - 1
        rivals = {label: everything & ~cells for label, cells in self._groups.items()}
        cells = [*zip(self._splits.sides, map(rivals.__getitem__, self._labels), strict=True)]
        # Where one test can stand in for another, keep the one that other cells cannot do without.
        vital = Counter(number for cell in cells for number in _needed(*cell, one_by_one=True))
        needing: dict[int, int] = {}
        for k, (sides, others) in enumerate(cells):
            for number in _needed(sorted(sides, key=lambda side: -vital[side[0]]), others):
                needing[number] = needing.get(number, 0) | 1 << k
        return [(self._splits.tests[number], needing[number]) for number in sorted(needing)]

    def _best_test(self, cells: int) -> Test | None:
        """Of the tests that part these cells, the one that most of them need."""
        if not cells & ~self._groups[self._labels[cells.bit_length() - 1]]:
            return None
        useful = [(t, needing) for t, needing in self._needed_by if t.yes & cells and t.no & cells]
        assert useful, "two cells of one trace always part at some fork"
        return max(useful, key=lambda each: (each[1] & cells).bit_count())[0]


def _needed(sides: list[tuple[int, int]], rivals: int, one_by_one: bool = False) -> Iterator[int]:
    """Drops tests from the last one on, and gives those without which a rival would be left."""
    left = [*itertools.accumulate((cells for _, cells in sides), operator.and_, initial=rivals)]
    after = rivals
    for (number, cells), before in zip(reversed(sides), reversed(left[:-1]), strict=True):
        is_needed = bool(before & after)
        if is_needed:
            yield number
        if is_needed or one_by_one:
            after &= cells
