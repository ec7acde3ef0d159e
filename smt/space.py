"""The variables of a proof, and the conditions that make them a profile of the domain."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from string import digits
from typing import Any

from bidproof.exact import Real
from bidproof.exact.escapes import escape, interrupt
from bidproof.exact.number import NEGATIVE, POSITIVE, ZERO, mirrored
from bidproof.exact.ring import Outgrown, Poly, Ring, ring_of
from bidproof.exact.surds import generators, is_algebraic, terms_of
from bidproof.exact.symbolic import variable
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.domain import Domain, Part, Range
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.tracing.coins import FixedCoins

from .atoms import Literal, Point, factors_of
from .path import Path

MOST_COINS = 64
REPORT = 0  # The misreport is "bidder 0": value0 and budget0.


@dataclass(frozen=True)
class Space:
    """A variable is a part's symbol and an index. No variable is negative: see `_shift`."""

    ring: Ring
    bidders: int  # Buyers and sellers together.
    sorted: bool  # Only profiles in falling order of value.
    lottery: bool  # A cell holds every fall of the coins, not just one.
    layout: Domain  # The market's, which lacks the user's condition.
    sides: tuple[bool, ...]

    @staticmethod
    def of(mechanism: Mechanism, bidders: int, is_sorted: bool, lottery: bool) -> Space:
        layout = mechanism.market.domain
        sides = layout.sides(bidders)
        names = [
            f"{part.symbol}{i}"
            for part in layout.parts.values()
            for i in range(len(sides) + 1)
            if i == REPORT or part in layout.parts_of(sides[i - 1])
        ]
        ends = [x for part in layout.parts.values() for x in (part.allowed.low, part.allowed.high)]
        numbers = [x for x in (*vars(mechanism.settings).values(), *ends) if is_algebraic(x)]
        radicands = generators({d for x in numbers for d in terms_of(x)})
        ring = ring_of(tuple(names), tuple(radicands))
        return Space(ring, len(sides), is_sorted, lottery, layout, sides)

    @property
    def second(self) -> int:
        """The index of a second false bid."""
        return self.bidders + 1

    def with_a_second_bid(self) -> Space:
        parts = (*self.layout.buyer, *self.layout.seller)
        return self.grown(self._with_names(f"{part.symbol}{self.second}" for part in parts))

    def _with_names(self, wanted: Iterable[str]) -> Ring:
        names = tuple(dict.fromkeys((*self.ring.names, *wanted)))
        return ring_of(names, self.ring.radicands, self.ring.unknowns, self.ring.enumerates)

    def grown(self, ring: Ring) -> Space:
        return replace(self, ring=ring)

    def gen(self, name: str) -> Poly:
        return self.ring.gens[self.ring.names.index(name)]

    def literal(self, linear: Poly, signs: int) -> Literal:
        sign, [(atom, _)] = factors_of(self.ring, linear)
        return atom, signs if sign > 0 else mirrored(signs)

    def at_least(self, high: str, low: str, signs: int = POSITIVE | ZERO) -> Literal:
        return self.literal(self.gen(high) - self.gen(low), signs)

    def base(self, domain: Domain) -> list[Literal]:
        literals: list[Literal] = []
        ranges = {part.symbol: part.allowed for part in domain.parts.values()}
        for name in self.ring.names:
            if allowed := ranges.get(name.rstrip(digits)):
                literals += self._within(name, allowed)
            else:
                literals += [self.literal(self.gen(name), POSITIVE)]
                literals += [self.literal(self.gen(name) - 1, NEGATIVE)]
        for i in range(1, self.bidders) if self.sorted else ():
            literals.append(self.at_least(f"value{i}", f"value{i + 1}"))
        return literals

    def _within(self, name: str, allowed: Range) -> Iterator[Literal]:
        gen, shift = self.gen(name), _shift(allowed)
        low = allowed.low - shift
        yield self.literal(gen, POSITIVE if low or allowed.open_below else POSITIVE | ZERO)
        if low:
            yield self.literal(gen - self.ring.constant(low), POSITIVE | ZERO)
        if allowed.high is not None:
            yield self.literal(gen - self.ring.constant(allowed.high - shift), NEGATIVE | ZERO)

    def number(self, source: Path | Point, name: str) -> Any:
        """A variable on a path, or its value at a point."""
        if isinstance(source, Path):
            return variable(source, name)
        return source[self.ring.names.index(name)]

    def _part(self, source: Path | Point, part: Part, index: int) -> Any:
        number, shift = self.number(source, f"{part.symbol}{index}"), _shift(part.allowed)
        return number + shift if shift else number

    def bid(self, source: Path | Point, sells: bool, index_of: Callable[[Part], int]) -> Bid:
        return self.layout.bid(sells, lambda part: self._part(source, part, index_of(part)))

    def profile(self, source: Path | Point) -> Profile:
        def bid(index: int) -> Bid:
            return self.bid(source, self.sides[index - 1], lambda part: index)

        public = self.layout.for_all(lambda part: self._part(source, part, REPORT))
        return Profile(tuple(map(bid, range(1, self.bidders + 1))), public)

    def uniform(self, path: Path, kind: str, k: int) -> Any:
        """The k-th "coin", or the k-th "pick" of an order for a set: a variable in (0, 1)."""
        if f"{kind}{k}" not in self.ring.names:
            if k >= MOST_COINS:
                escape(f"a run draws more than {MOST_COINS} times")
            # A misreport meets the same coins, but its sets may come in another order.
            kinds = ("pick", "repick") if kind == "pick" else (kind,)
            wanted = (
                f"{each}{j}" for each in kinds for j in range(max(k + self.bidders + 1, 2 * k))
            )
            interrupt(Outgrown(self._with_names(wanted)))
        return variable(path, f"{kind}{k}")

    def coins(self, point: Point) -> FixedCoins:
        found: list[Real] = [
            x for name, x in zip(self.ring.names, point, strict=True) if name[:4] == "coin"
        ]
        return FixedCoins(tuple(found))


def _shift(allowed: Range) -> int:
    """A number that may be negative is this plus its variable, which is whole if the number is."""
    return min(0, math.floor(allowed.low))
