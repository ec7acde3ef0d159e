"""Turns a formula about one profile into the same formula about another, as after a misreport."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bidproof.exact.escapes import interrupt
from bidproof.exact.ring import Outgrown, Poly, Ring
from bidproof.exact.unknowns import named, with_operands

Names = Mapping[str, str]  # For a variable, the one that takes its place. The rest stay.


class Renaming:
    """An unknown is a function of the variables, so it changes with them."""

    def __init__(self, ring: Ring, names: Names, family: Sequence[Names] = ()) -> None:
        """`family` are all the renamings of the job, so that the ring grows once for them all."""
        self._ring, self._family = ring, [names, *family]
        gens = dict(zip(ring.symbols, ring.gens, strict=True))
        images = {**names, **{name: named(name).renamed(names).name for name in ring.unknowns}}
        wanted = [images.get(symbol, symbol) for symbol in ring.symbols]
        self._lacking = [k for k, symbol in enumerate(wanted) if symbol not in gens]
        self._images = [gens.get(symbol, ring.one) for symbol in wanted]

    def __call__(self, poly: Poly) -> Poly:
        degrees = poly.degrees() if self._lacking else ()
        if lacking := [self._ring.symbols[k] for k in self._lacking if degrees[k] > 0]:
            interrupt(Outgrown(self._larger_ring(lacking)))
        return poly.compose(*self._images)

    def _larger_ring(self, lacking: list[str]) -> Ring:
        """It also has the images of the other unknowns that a trace can hold."""
        sources = {name for names in self._family for name in names}
        reports = {name for names in self._family for name in names.values()} - sources
        traced = [name for name in self._ring.unknowns if not with_operands([name]) & reports]
        return self._ring.with_unknowns(
            named(name).renamed(names).name for names in self._family for name in lacking + traced
        )
