"""One input on which a property is tried."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from bidproof.exact import Real
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.valuations import Linear, PerGood, PiecewiseLinear, Units
from bidproof.tracing.coins import FixedCoins


@dataclass(frozen=True)
class Case:
    """A true profile, perhaps some false bids, and the coins unless all of them count.

    `bidder` makes `report`. A `second` false bid is `partner`'s, or else is added to its side.
    """

    profile: Profile
    bidder: int | None = None
    report: Bid | None = None
    coins: FixedCoins | None = None
    partner: int | None = None
    second: Bid | None = None

    @property
    def false_bids(self) -> list[Bid]:
        return [bid for bid in (self.report, self.second) if bid is not None]

    @property
    def added_at(self) -> int | None:
        """Where the added bid stands in `reported`."""
        if self.second is None or self.partner is not None:
            return None
        return len(self.profile) if self.second.sells else self.profile.sides.count(False)

    def place_of(self, bidder: int) -> int:
        """Where a real bidder stands in `reported`."""
        added = self.added_at
        return bidder + 1 if added is not None and added <= bidder else bidder

    @property
    def reported(self) -> Profile:
        profile = self.profile
        if self.bidder is not None and self.report is not None:
            profile = profile.with_bid(self.bidder, self.report)
        if self.second is None:
            return profile
        if self.partner is not None:
            return profile.with_bid(self.partner, self.second)
        bids, place = profile.bids, self.added_at
        return profile.with_bids((*bids[:place], self.second, *bids[place:]))


def numbers_of(case: Case) -> Iterator[Real]:
    """Every number in the case's bids, and then the public ones."""
    for bid in (*case.profile.bids, *case.false_bids):
        if isinstance(bid.valuation, PiecewiseLinear):
            yield from (value for _, value in bid.valuation.points[1:])
        yield from bid.numbers.values()
    yield from (number for _, number in case.profile.public)


def mapped(case: Case, change: Callable[[Real], Real]) -> Case:
    """The case with `change` applied to each of `numbers_of`, in that order."""

    def new(bid: Bid) -> Bid:
        valuation = bid.valuation
        if isinstance(valuation, Linear):
            valuation = Linear.of_any_sign(change(bid.value))
        elif isinstance(valuation, PerGood):
            valuation = PerGood(tuple(map(change, valuation.values)))
        elif isinstance(valuation, Units):
            valuation = Units([0, *map(change, valuation.table[1:])])
        elif isinstance(valuation, PiecewiseLinear):
            points = [(x, x if x == 0 else change(y)) for x, y in valuation.points[1:]]
            valuation = type(valuation)([(0, 0), *points])
        budget = None if bid.budget is None else change(bid.budget)
        return Bid(valuation, budget, tuple((name, change(x)) for name, x in bid.extras), bid.sells)

    bids = tuple(map(new, case.profile.bids))
    report, second = (None if bid is None else new(bid) for bid in (case.report, case.second))
    public = tuple((name, change(x)) for name, x in case.profile.public)
    return replace(case, profile=Profile(bids, public), report=report, second=second)


def scaled(case: Case, factor: Real) -> Case:
    return mapped(case, lambda number: number * factor)
