"""The variables of a proof, and the conditions that make them a profile of the domain."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from bidproof.exact import Real
from bidproof.exact.escapes import escape, interrupt
from bidproof.exact.number import NEGATIVE, POSITIVE, ZERO, mirrored
from bidproof.exact.ring import Outgrown, Poly, Ring, ring_of
from bidproof.exact.surds import generators, is_algebraic, terms_of
from bidproof.exact.symbolic import variable
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.domain import Domain, Range
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.valuations import Linear
from bidproof.tracing.coins import FixedCoins

from .atoms import Literal, Point, factors_of
from .path import Path

MOST_COINS = 64
REPORT = 0  # The misreport is "bidder 0": value0 and budget0.


@dataclass(frozen=True)
class Space:
    ring: Ring
    bidders: int
    sorted: bool  # Only profiles in falling order of value.
    lottery: bool  # A cell holds every fall of the coins, not just one.

    @staticmethod
    def of(mechanism: Mechanism, bidders: int, is_sorted: bool, lottery: bool) -> Space:
        kinds = ("value", "budget") if mechanism.has_budgets else ("value",)
        names = tuple(f"{kind}{i}" for kind in kinds for i in range(bidders + 1))
        numbers = [x for x in vars(mechanism.settings).values() if is_algebraic(x)]
        radicands = generators({d for x in numbers for d in terms_of(x)})
        return Space(ring_of(names, tuple(radicands)), bidders, is_sorted, lottery)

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
        for name in self.ring.names:
            if name.startswith(("value", "budget")):
                allowed = domain.values if name.startswith("value") else domain.budgets
                literals += self._within(name, allowed or domain.values)
            else:
                literals += [self.literal(self.gen(name), POSITIVE)]
                literals += [self.literal(self.gen(name) - 1, NEGATIVE)]
        for i in range(1, self.bidders) if self.sorted else ():
            literals.append(self.at_least(f"value{i}", f"value{i + 1}"))
        return literals

    def _within(self, name: str, allowed: Range) -> Iterator[Literal]:
        gen = self.gen(name)
        yield self.literal(gen, POSITIVE if allowed.low or allowed.open_below else POSITIVE | ZERO)
        if allowed.low:
            yield self.literal(gen - self.ring.constant(allowed.low), POSITIVE | ZERO)
        if allowed.high is not None:
            yield self.literal(gen - self.ring.constant(allowed.high), NEGATIVE | ZERO)

    def number(self, source: Path | Point, name: str) -> Any:
        """A variable on a path, or its value at a point."""
        if isinstance(source, Path):
            return variable(source, name)
        return source[self.ring.names.index(name)]

    def bid(self, source: Path | Point, value_of: int, budget_of: int) -> Bid:
        has_budgets = "budget0" in self.ring.names
        budget = self.number(source, f"budget{budget_of}") if has_budgets else None
        return Bid(Linear(self.number(source, f"value{value_of}")), budget)

    def profile(self, source: Path | Point) -> Profile:
        return Profile(tuple(self.bid(source, i, i) for i in range(1, self.bidders + 1)))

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
            names = tuple(dict.fromkeys((*self.ring.names, *wanted)))
            interrupt(Outgrown(ring_of(names, self.ring.radicands)))
        return variable(path, f"{kind}{k}")

    def coins(self, point: Point) -> FixedCoins:
        found: list[Real] = [
            x for name, x in zip(self.ring.names, point, strict=True) if name[:4] == "coin"
        ]
        return FixedCoins(tuple(found))
