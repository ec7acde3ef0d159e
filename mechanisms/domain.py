"""The profiles that a mechanism is meant for: which numbers they hold, and in what ranges."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bidproof.exact import Real, brief

from .bids import Bid, Profile
from .valuations import Linear, PerGood


@dataclass(frozen=True)
class Range:
    """The numbers allowed for one part of a profile."""

    low: Real
    high: Real | None = None
    open_below: bool = False
    whole: bool = False

    def __contains__(self, number: Real) -> bool:
        if number < self.low or self.open_below and number == self.low:
            return False
        return (self.high is None or number <= self.high) and (
            not self.whole or number.is_integer()
        )

    def nearest(self, above_low: Real) -> Real:
        """That far above the lower end, or the upper end."""
        return self.low + above_low if self.high is None else min(self.low + above_low, self.high)

    def describe(self, name: str) -> str:
        kind = f"whole {name}" if self.whole else name
        lower = f"{kind} {'>' if self.open_below else '>='} {brief(self.low)}"
        return lower if self.high is None else f"{lower} and <= {brief(self.high)}"


@dataclass(frozen=True)
class Part:
    """One number of a bid, or one that is the same for all bidders."""

    name: str  # The function's parameter, as in "budgets"; for one of several goods, "values[0]".
    symbol: str  # What its variables are called in a proof: small letters only.
    allowed: Range
    is_private: bool = False  # It may be misreported.
    is_price: bool = False  # A value or a cost.

    @property
    def parameter(self) -> str:
        return self.name.partition("[")[0]


@dataclass(frozen=True)
class Domain:
    buyer: tuple[Part, ...]  # What a buyer's bid holds, the value first. Empty without buyers.
    seller: tuple[Part, ...] = ()
    public: tuple[Part, ...] = ()
    sellers: int | None = None  # How many meet the buyers, if not as many.
    remarks: tuple[str, ...] = ()  # What else a verdict has to say about the market.
    condition: Callable[[Profile], Any] | None = None

    @cached_property
    def parts(self) -> dict[str, Part]:
        return {part.name: part for part in (*self.buyer, *self.seller, *self.public)}

    @property
    def values(self) -> Range:
        """Of the values, and of the costs."""
        return (self.buyer or self.seller)[0].allowed

    @property
    def budgets(self) -> Range | None:
        return self.parts["budgets"].allowed if "budgets" in self.parts else None

    def parts_of(self, sells: bool) -> tuple[Part, ...]:
        return self.seller if sells else self.buyer

    def sides(self, bidders: int) -> tuple[bool, ...]:
        """For each bid, whether it is a seller's. `bidders` counts buyers, if there are any."""
        if not (self.buyer and self.seller):
            return (bool(self.seller),) * bidders
        return (False,) * bidders + (True,) * (self.sellers or bidders)

    def bid(self, sells: bool, number: Callable[[Part], Any]) -> Bid:
        parts = self.parts_of(sells)
        prices = [number(part) for part in parts if part.is_price]
        others = {part.name: number(part) for part in parts if not part.is_price}
        is_per_good = parts[0].name != parts[0].parameter
        valuation = PerGood(tuple(prices)) if is_per_good else Linear.of_any_sign(prices[0])
        return Bid(valuation, others.pop("budgets", None), tuple(others.items()), sells)

    def for_all(self, number: Callable[[Part], Any]) -> tuple[tuple[str, Real], ...]:
        return tuple((part.name, number(part)) for part in self.public)

    def as_report(self, bid: Bid, report: Bid) -> Bid:
        """`report`, but for the parts of `bid` that cannot be misreported."""
        for part in self.parts_of(bid.sells):
            if not part.is_private:
                report = report.with_number(part.name, bid.numbers[part.name])
        return report

    def allows(self, bid: Bid) -> bool:
        """A valuation that is not linear is held to the bounds by its value for the whole good."""
        numbers, parts = bid.numbers, self.parts_of(bid.sells)
        if not isinstance(bid.valuation, Linear | PerGood):
            numbers = {**numbers, "values": bid.valuation(1)}
        return _are_within(numbers, parts)

    def __contains__(self, profile: Profile) -> bool:
        if not all(map(self.allows, profile.bids)):
            return False
        if not _are_within(dict(profile.public), self.public):
            return False
        if self.buyer and self.seller:
            sides = profile.sides
            if list(sides) != sorted(sides) or sides[0] == sides[-1]:
                return False
        return self.condition is None or bool(self.condition(profile))

    def __str__(self) -> str:
        ranges = (part.allowed.describe(part.parameter) for part in self.parts.values())
        condition = ["the declared condition"] if self.condition else []
        return ", ".join([*dict.fromkeys(ranges), *self.remarks, *condition])


def _are_within(numbers: dict[str, Real], parts: tuple[Part, ...]) -> bool:
    return len(numbers) == len(parts) and all(
        part.name in numbers and numbers[part.name] in part.allowed for part in parts
    )
