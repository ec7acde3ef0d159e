"""A small decision tree that gives one bidder's outcome, learnt from the cells of a trace.

Comparing a truth with a lie takes two runs, so the cells multiply. Most comparisons in a run
concern other bidders, and this tree leaves those out.

It is exact: each test keeps every cell that has a point on the side taken, so the cell that holds
the actual point is always among those left, and the walk ends only when they all agree.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from bidproof.exact.number import ANY_SIGN

from .atoms import Atom, Literal
from .explorer import Leaf


class Splits:
    """For each fork of a trace, the cells wholly on either side of it, as bits."""

    def __init__(self, cells: Sequence[Leaf]) -> None:
        forks = dict.fromkeys((s.atom, s.signs) for cell in cells for s in cell.steps if s.forked)
        holders: dict[Atom, dict[int, int]] = {}
        for k, cell in enumerate(cells):
            signs: dict[Atom, int] = {}
            for step in cell.steps:
                signs[step.atom] = signs.get(step.atom, ANY_SIGN) & step.signs
            for atom, allowed in signs.items():
                by_signs = holders.setdefault(atom, {})
                by_signs[allowed] = by_signs.get(allowed, 0) | 1 << k
        self.tests: list[tuple[Literal, int, int]] = []
        for atom, wanted in sorted(forks, key=lambda f: (f[0].degree, f[0].packed, f[1])):
            if wanted < ANY_SIGN & ~wanted or (atom, ANY_SIGN & ~wanted) not in forks:
                yes = sum(bits for s, bits in holders[atom].items() if not s & ~wanted)
                no = sum(bits for s, bits in holders[atom].items() if not s & wanted)
                self.tests.append(((atom, wanted), yes, no))


class Summary:
    def __init__(self, splits: Splits, labels: Sequence[Hashable]) -> None:
        self._tests, self._labels = splits.tests, labels
        self._groups: dict[Hashable, int] = {}
        for k, label in enumerate(labels):
            self._groups[label] = self._groups.get(label, 0) | 1 << k
        self._chosen: dict[int, tuple[Literal, int, int] | None] = {}

    def walk(self, holds: Callable[[Atom, int], bool]) -> Any:
        """The label at a point, given a way to test the sign of an atom there."""
        cells = (1 << len(self._labels)) - 1
        while True:
            if cells not in self._chosen:
                self._chosen[cells] = self._best_test(cells)
            test = self._chosen[cells]
            if test is None:
                return self._labels[cells.bit_length() - 1]
            literal, yes, no = test
            cells &= ~no if holds(*literal) else ~yes

    def _best_test(self, cells: int) -> tuple[Literal, int, int] | None:
        """The test that parts the most pairs of cells with different labels."""
        groups = [bits & cells for bits in self._groups.values() if bits & cells]
        if len(groups) == 1:
            return None

        def parted(test: tuple[Literal, int, int]) -> int:
            _, yes, no = test
            pairs = (yes & cells).bit_count() * (no & cells).bit_count()
            return pairs and pairs - sum(
                (yes & g).bit_count() * (no & g).bit_count() for g in groups
            )

        best = max(self._tests, key=parted)
        assert parted(best), "two cells of one trace always part at some fork"
        return best
