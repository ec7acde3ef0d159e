"""Bids and outcomes. Their numbers are exact, or symbolic while a mechanism is being traced."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

from bidproof.exact import BidproofError, InputError, Real, brief, real, to_real
from bidproof.tracing.rng import Draw
from bidproof.tracing.run import Record

from .valuations import Linear, Valuation, as_valuation


class IllDefined(BidproofError):
    """The mechanism raised an exception or returned something that is no outcome."""

    record = Record()  # Of the run that failed.


@dataclass(frozen=True)
class Bid:
    """One bidder's valuation and budget. Without a budget there is no limit."""

    valuation: Valuation
    budget: Real | None = None

    @property
    def value(self) -> Real:
        """The value per unit of a linear valuation."""
        if not isinstance(self.valuation, Linear):
            raise InputError("a mechanism with a `values` parameter takes linear valuations only")
        return self.valuation.per_unit

    def with_value(self, value: Any) -> Bid:
        return Bid(Linear(value), self.budget)

    def with_budget(self, budget: Any) -> Bid:
        return Bid(self.valuation, budget)

    def can_pay(self, payment: Real) -> bool:
        return self.budget is None or payment <= self.budget

    def liquid_value(self, share: Real) -> Real:
        value = self.valuation(share)
        return value if self.budget is None else min(value, self.budget)

    def __str__(self) -> str:
        return str(self.valuation) + (
            "" if self.budget is None else f", budget {brief(self.budget)}"
        )


@dataclass(frozen=True)
class Profile:
    """Everybody's bids."""

    bids: tuple[Bid, ...]

    @staticmethod
    def of(values: Sequence[Any], budgets: Sequence[Any] | None = None) -> Profile:
        """From values per unit or valuations, and budgets."""
        if budgets is not None and len(budgets) != len(values):
            raise InputError(f"there are {len(values)} values but {len(budgets)} budgets")
        bids = []
        for i, value in enumerate(values):
            try:
                budget = None if budgets is None else to_real(budgets[i], "a budget")
                if isinstance(budget, Real) and budget < 0:
                    raise InputError(f"a budget cannot be negative, but it is {brief(budget)}")
                bids.append(Bid(as_valuation(value), budget))
            except InputError as error:
                raise InputError(f"bidder {i + 1}: {error}") from None
        return Profile(tuple(bids))

    def __len__(self) -> int:
        return len(self.bids)

    def __str__(self) -> str:
        return "; ".join(map(str, self.bids))

    @property
    def is_linear(self) -> bool:
        return all(isinstance(bid.valuation, Linear) for bid in self.bids)

    @property
    def values(self) -> list[Real]:
        return [bid.value for bid in self.bids]

    @property
    def valuations(self) -> list[Valuation]:
        return [bid.valuation for bid in self.bids]

    @property
    def budgets(self) -> list[Real] | None:
        budgets = [bid.budget for bid in self.bids if bid.budget is not None]
        return budgets if len(budgets) == len(self.bids) else None

    def with_bid(self, bidder: int, bid: Bid) -> Profile:
        return Profile((*self.bids[:bidder], bid, *self.bids[bidder + 1 :]))

    def liquid_welfare(self, allocation: Sequence[Real]) -> Real:
        pairs = zip(self.bids, allocation, strict=True)
        return sum((bid.liquid_value(share) for bid, share in pairs), real(0))


@dataclass(frozen=True)
class Outcome:
    """Shares and payments, in the order of the bidders."""

    allocation: Sequence[Real]
    payments: Sequence[Real] | None
    draws: Sequence[Draw] = ()
    rounded: bool = False  # Floats took part, so the numbers may carry rounding noise.
    noisy_float: float | None = None  # A constant like 1 - 0.7, which has rounding built in.
    record: Record = field(default_factory=Record, compare=False)


class LazyColumn(Sequence[Real]):
    """One number for each bidder, worked out when it is first read."""

    def __init__(self, count: int, entry: Callable[[int], Real]) -> None:
        self._count, self._entry = count, entry
        self._known: dict[int, Real] = {}

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Real: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Real]: ...
    def __getitem__(self, index: int | slice) -> Real | Sequence[Real]:
        if isinstance(index, slice):
            return list(self)[index]
        bidder = range(self._count)[index]
        if bidder not in self._known:
            self._known[bidder] = self._entry(bidder)
        return self._known[bidder]

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)
