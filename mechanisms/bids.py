"""Bids and outcomes. Their numbers are exact, or symbolic while a mechanism is being traced."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, overload

from bidproof.exact import BidproofError, InputError, Real, brief, real, to_real
from bidproof.tracing.rng import Draw
from bidproof.tracing.run import Record

from .valuations import Linear, PerGood, Valuation, as_valuation


class IllDefined(BidproofError):
    """The mechanism raised an exception or returned something that is no outcome."""

    record = Record()  # Of the run that failed.


class WrongShape(IllDefined):
    """What the function returned has the wrong length for its market."""


SINGULAR = {
    "values": "value",
    "budgets": "budget",
    "quantities": "quantity",
    "costs": "cost",
    "capacities": "capacity",
}
Named = tuple[tuple[str, Real], ...]


@dataclass(frozen=True)
class Bid:
    """One bidder's valuation and budget. Without a budget there is no limit.

    A seller's valuation is the cost. `extras` has the further numbers that the market asks for,
    each under the name of the function's parameter that lists it.
    """

    valuation: Valuation
    budget: Real | None = None
    extras: Named = ()
    sells: bool = False

    @property
    def value(self) -> Real:
        """The value per unit of a linear valuation."""
        if not isinstance(self.valuation, Linear):
            raise InputError("a mechanism with a `values` parameter takes linear valuations only")
        return self.valuation.per_unit

    @property
    def cost(self) -> Real | None:
        return self.value if self.sells else None

    @property
    def quantity(self) -> Real | None:
        return self.numbers.get("quantities")

    @property
    def capacity(self) -> Real | None:
        return self.numbers.get("capacities")

    @property
    def prices(self) -> tuple[Real, ...]:
        """The value or the cost of each good. A valuation of another shape has none."""
        if isinstance(self.valuation, PerGood):
            return self.valuation.values
        return (self.value,) if isinstance(self.valuation, Linear) else ()

    @property
    def numbers(self) -> dict[str, Real]:
        """By the names of the domain's parts, the prices first."""
        numbers = {}
        if isinstance(self.valuation, Linear):
            numbers["costs" if self.sells else "values"] = self.valuation.per_unit
        elif isinstance(self.valuation, PerGood):
            numbers = {f"values[{j}]": value for j, value in enumerate(self.valuation.values)}
        if self.budget is not None:
            numbers["budgets"] = self.budget
        numbers.update(self.extras)
        return numbers

    def with_number(self, part: str, number: Any) -> Bid:
        if part == "budgets":
            return self.with_budget(number)
        if any(name == part for name, _ in self.extras):
            return replace(self, extras=_with(self.extras, part, number))
        if isinstance(self.valuation, PerGood):
            values = (number if name == part else x for name, x in self.numbers.items())
            return replace(self, valuation=PerGood(tuple(values)[: len(self.prices)]))
        return self.with_value(number)

    def with_value(self, value: Any) -> Bid:
        return Bid(Linear.of_any_sign(value), self.budget, self.extras, self.sells)

    def with_budget(self, budget: Any) -> Bid:
        return Bid(self.valuation, budget, self.extras, self.sells)

    def can_pay(self, payment: Real) -> bool:
        return self.budget is None or payment <= self.budget

    def outlay(self, payment: Real) -> Real:
        """What the bidder parts with. A seller's payment is one that the seller receives."""
        return -payment if self.sells else payment

    def liquid_value(self, share: Real) -> Real:
        value = self.valuation(share)
        return value if self.budget is None else min(value, self.budget)

    @property
    def phrases(self) -> list[str]:
        """One for each thing that it states, as in "value 2" and "budget 1"."""
        first = f"cost {brief(self.value)}" if self.sells else str(self.valuation)
        others = list(self.numbers.items())[len(self.prices) :]
        return [first, *(f"{SINGULAR.get(name, name)} {brief(x)}" for name, x in others)]

    def __str__(self) -> str:
        return ", ".join(self.phrases)


def _with(numbers: Named, name: str, number: Real) -> Named:
    return tuple((each, number if each == name else x) for each, x in numbers)


@dataclass(frozen=True)
class Profile:
    """Everybody's bids, with buyers before sellers, and the numbers that `for_all` ranges over."""

    bids: tuple[Bid, ...]
    public: Named = ()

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
        public = (f"{name} {brief(number)}" for name, number in self.public)
        return "; ".join([*map(str, self.bids), *public])

    @property
    def sides(self) -> tuple[bool, ...]:
        """For each bid, whether it is a seller's."""
        return tuple(bid.sells for bid in self.bids)

    def name_of(self, bidder: int) -> str:
        """As in "bidder 2". Beside sellers, each side is counted from 1."""
        if not self.bids[-1].sells:
            return f"bidder {bidder + 1}"
        if not self.bids[bidder].sells:
            return f"buyer {bidder + 1}"
        return f"seller {bidder + 1 - self.sides.count(False)}"

    @property
    def numbers(self) -> list[Real]:
        """All that the function is handed, but for valuations that are not linear."""
        in_bids = [number for bid in self.bids for number in bid.numbers.values()]
        return in_bids + [number for _, number in self.public]

    def column(self, parameter: str) -> list[Any]:
        """What the function gets as this parameter: a number from each bid that has one."""
        if parameter == "values":
            return self.values
        return [found[parameter] for bid in self.bids if parameter in (found := bid.numbers)]

    @property
    def is_linear(self) -> bool:
        return all(isinstance(bid.valuation, Linear) for bid in self.bids)

    @property
    def values(self) -> list[Any]:
        """The buyers'. With several goods, each is a list."""
        return [
            list(bid.prices) if isinstance(bid.valuation, PerGood) else bid.value
            for bid in self.bids
            if not bid.sells
        ]

    @property
    def costs(self) -> list[Real] | None:
        return self.column("costs") or None

    @property
    def quantities(self) -> list[Real] | None:
        return self.column("quantities") or None

    @property
    def capacities(self) -> list[Real] | None:
        return self.column("capacities") or None

    @property
    def parameters(self) -> dict[str, Any]:
        """The number for each parameter of `for_all`, and the list for each of `for_each`."""
        lists = (name for name, _ in self.bids[0].extras if name not in SINGULAR)
        return {**{name: self.column(name) for name in lists}, **dict(self.public)}

    @property
    def valuations(self) -> list[Valuation]:
        return [bid.valuation for bid in self.bids]

    @property
    def budgets(self) -> list[Real] | None:
        budgets = [bid.budget for bid in self.bids if bid.budget is not None]
        return budgets if len(budgets) == len(self.bids) else None

    def with_bid(self, bidder: int, bid: Bid) -> Profile:
        return self.with_bids((*self.bids[:bidder], bid, *self.bids[bidder + 1 :]))

    def with_bids(self, bids: Iterable[Bid]) -> Profile:
        return Profile(tuple(bids), self.public)

    def with_public(self, name: str, number: Real) -> Profile:
        return Profile(self.bids, _with(self.public, name, number))

    def liquid_welfare(self, allocation: Sequence[Real]) -> Real:
        pairs = zip(self.bids, allocation, strict=True)
        return sum((bid.liquid_value(share) for bid, share in pairs), real(0))


class Bundle(tuple[Real, ...]):
    """A share of several goods. It adds and scales as a number does, so it has an expectation."""

    def __add__(self, other: Any) -> Bundle:
        others = other if isinstance(other, Bundle) else [other] * len(self)
        return Bundle(a + b for a, b in zip(self, others, strict=True))

    def __mul__(self, factor: Any) -> Bundle:
        return Bundle(amount * factor for amount in self)

    __radd__, __rmul__ = __add__, __mul__


def amounts(shares: Iterable[Any]) -> list[Real]:
    """The numbers in some shares, whether of one good or of several."""
    return [x for share in shares for x in (share if isinstance(share, Bundle) else [share])]


@dataclass(frozen=True)
class Outcome:
    """Shares and payments, in the order of the bidders. A seller delivers, and is paid."""

    allocation: Sequence[Real]
    payments: Sequence[Real] | None
    draws: Sequence[Draw] = ()
    rounded: bool = False  # Floats took part, so the numbers may carry rounding noise.
    noisy_float: float | None = None  # A constant like 1 - 0.7, which has rounding built in.
    record: Record = field(default_factory=Record, compare=False)

    @property
    def numbers(self) -> list[Real]:
        return [*amounts(self.allocation), *(self.payments or ())]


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
