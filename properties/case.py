"""One input on which a property is tried."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from bidproof.exact import Real
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.valuations import Linear, PiecewiseLinear, Units
from bidproof.tracing.coins import FixedCoins


@dataclass(frozen=True)
class Case:
    """A true profile, perhaps one bidder's misreport, and the coins unless all of them count."""

    profile: Profile
    bidder: int | None = None
    report: Bid | None = None
    coins: FixedCoins | None = None

    @property
    def reported(self) -> Profile:
        if self.bidder is None or self.report is None:
            return self.profile
        return self.profile.with_bid(self.bidder, self.report)


def numbers_of(case: Case) -> Iterator[Real]:
    """Every amount of money in the case's bids."""
    for bid in (*case.profile.bids, *([case.report] if case.report else [])):
        if isinstance(bid.valuation, Linear):
            yield bid.value
        elif isinstance(bid.valuation, PiecewiseLinear):
            yield from (value for _, value in bid.valuation.points[1:])
        if bid.budget is not None:
            yield bid.budget


def mapped(case: Case, change: Callable[[Real], Real]) -> Case:
    """The case with `change` applied to each of `numbers_of`, in that order."""

    def new(bid: Bid) -> Bid:
        valuation = bid.valuation
        if isinstance(valuation, Linear):
            valuation = Linear(change(bid.value))
        elif isinstance(valuation, Units):
            valuation = Units([0, *map(change, valuation.table[1:])])
        elif isinstance(valuation, PiecewiseLinear):
            valuation = type(valuation)(
                [(0, 0), *((x, x and change(y)) for x, y in valuation.points[1:])]
            )
        return Bid(valuation, None if bid.budget is None else change(bid.budget))

    profile = Profile(tuple(map(new, case.profile.bids)))
    return Case(profile, case.bidder, case.report and new(case.report), case.coins)


def scaled(case: Case, factor: Real) -> Case:
    return mapped(case, lambda number: number * factor)
