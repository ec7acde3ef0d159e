"""What a market is. The properties and both engines know no more of it than this file says.

A market says what a bid holds and which parts may be misreported (`domain`), what a share is worth
(`worth`, `can_deliver`), what is feasible (`limits`) and what is optimal (`welfare`, `optimum`).
Its methods run on exact and on symbolic numbers alike.
"""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, ClassVar

from bidproof.exact import InputError, Real, brief, real

from ..bids import Bid, Profile
from ..domain import Domain, Part, Range
from ..settings import Settings
from ..spans import Span, spans

Limit = tuple[Any, Any, str]  # low <= high, and the complaint if it is not.

# The inputs and settings that not every market has, and what would fit in place of a stray one.
_ADVICE = {
    "valuations": "take `values` instead",
    "budgets": "a buyer in procurement has a `purse`; other budgets go with one good or slots",
    "quantities": "buyers of one good or of slots have `quantities`, and sellers `capacities`",
    "capacities": "they belong to sellers, so take `costs` too",
    "costs": "sellers trade one good",
    "--unit-demand": "it is for buyers of one good, or of --goods",
    "--sellers": "it needs `values` and `costs`, without a default; otherwise use --bidders",
    "--slots": "they are for a function that takes `values` and no `costs`, without --goods",
    "--goods": "they are for a function that takes `values` and no `costs`, without --slots",
    "--supply": "--slots or --goods says what is for sale",
    "ranked": "it is for buyers with one value each",
    "--payments myerson": "return the payments from the function",
}


def features_of(inputs: Collection[str], settings: Settings) -> frozenset[str]:
    """The inputs and settings that tell markets apart."""
    flags = {
        "--unit-demand": settings.unit_demand,
        "--sellers": settings.sellers,
        "--slots": settings.slots,
        "--goods": settings.goods,
        "--supply": settings.supply_is_set or "supply" in inputs,
        "ranked": settings.ranked,
        "--payments myerson": settings.payments,
    }
    features = {*inputs, *(flag for flag, given in flags.items() if given)}
    return frozenset(features - {"valuations"} if "values" in features else features)


class Market:
    title: ClassVar[str]
    marks: ClassVar[frozenset[str]]  # A function is in this market if it has these features.
    takes: ClassVar[frozenset[str]]  # The further ones that it may have.
    welfare_name: ClassVar[str] = "liquid welfare"

    def __init__(
        self, name: str, features: frozenset[str], settings: Settings, parameters: Mapping[str, Any]
    ) -> None:
        """`parameters` are the function's fixed ones, set or by default."""
        self.features, self.settings, self._parameters = features, settings, parameters
        self._for_each = {span.name: span for span in spans(settings.for_each, "for_each")}
        self._refuse_strays(name)
        buyer, seller = self.buyer(), self.seller()
        own = {part.name for part in (*buyer, *seller)}
        each = self._parameters_in(
            [s for s in self._for_each.values() if s.name not in own], "each"
        )
        self.domain = Domain(
            (*buyer, *each) if buyer else (),
            (*seller, *each) if seller else (),
            self._parameters_in(spans(settings.for_all, "for_all"), "all"),
            settings.sellers,
            tuple(self.remarks()),
        )
        for part in self.domain.parts.values():
            _require_a_number_in(part)
        if settings.payments and settings.min_value < 0:
            raise InputError(
                f"--payments myerson does not fit values below 0; return the payments from {name}"
            )

    # What a bid holds.

    def buyer(self) -> tuple[Part, ...]:
        settings, parts = self.settings, [self.price("values", "value")]
        if "budgets" in self.features:
            is_open = settings.min_budget == real(0) and not settings.zero_budgets
            allowed = Range(settings.min_budget, settings.max_budget, is_open, settings.whole)
            parts.append(Part("budgets", "budget", allowed, settings.budgets == "private"))
        return (*parts, *self.amount("quantities", "quantity"))

    def seller(self) -> tuple[Part, ...]:
        return ()

    def price(self, name: str, symbol: str) -> Part:
        settings = self.settings
        allowed = Range(settings.min_value, settings.max_value, whole=settings.whole)
        return Part(name, symbol, allowed, is_private=True, is_price=True)

    def amount(self, name: str, symbol: str) -> tuple[Part, ...]:
        """A quantity or a capacity, if the function takes it. `for_each` may narrow its range."""
        if name not in self.features:
            return ()
        allowed = self._above_zero(self._for_each.get(name, Span(name, real(0), None)))
        return (Part(name, symbol, allowed, self.settings.quantities == "private"),)

    def remarks(self) -> Iterator[str]:
        """What a verdict has to say about the market, besides the ranges of its numbers."""
        if self.settings.unit_demand:
            yield "unit demand"
        if self.seller() and "capacities" in self._parameters:
            yield "capacities of 1 (a parameter with a default is no input)"
        if self.settings.quantities == "private":
            amounts = [name for name in ("quantities", "capacities") if name in self.features]
            yield f"private {' and '.join(amounts)}"

    @property
    def is_plain(self) -> bool:
        """One good, and a profile holds only values of at least 0 and perhaps budgets."""
        return False

    @property
    def has_linear_utility(self) -> bool:
        """A share is worth the value times the share, and values are at least 0."""
        is_capped = self.settings.unit_demand or "quantities" in self.features
        return not is_capped and self.settings.min_value >= 0

    @property
    def goods(self) -> int | None:
        """How many numbers a share holds, if it is a list."""
        return None

    def supply(self, profile: Profile) -> Real:
        return dict(profile.public).get("supply", self.settings.supply)

    @property
    def has_purse(self) -> bool:
        return False

    def purse(self, profile: Profile) -> Real | None:
        """The most that may be paid to the sellers in all."""
        return None

    # What an outcome is worth.

    def most_for(self, bid: Bid) -> Real | None:
        """The most that a buyer wants, or that a seller can deliver."""
        name = "capacities" if bid.sells else "quantities"
        if name in self.features:
            return bid.numbers[name]
        return real(1) if bid.sells or self.settings.unit_demand else None

    def worth(self, bid: Bid, share: Any) -> Real:
        """Before payments. To a seller it is minus the cost."""
        if bid.sells:
            return -bid.valuation(share)
        most = self.most_for(bid)
        return bid.valuation(share if most is None else min(share, most))

    def can_deliver(self, bid: Bid, share: Any) -> bool:
        """Otherwise utility is minus infinity."""
        return not bid.sells or bool(share <= self.most_for(bid))

    def raised_share(self, bid: Bid, report: Bid, share: Any) -> Real:
        """How much a share holds of what `report` puts a higher price on than `bid` does."""
        return real(share)

    # What is feasible.

    def limits(self, profile: Profile, allocation: Sequence[Any]) -> Iterator[Limit]:
        for i, (bid, share) in enumerate(zip(profile.bids, allocation, strict=True)):
            who = profile.name_of(i).capitalize()
            verb, most = "delivers" if bid.sells else "gets", self.most_for(bid)
            yield 0, share, f"{who} {verb} the negative share {{high}}."
            if most is not None:
                able = "can deliver" if bid.sells else "wants"
                yield share, most, f"{who} {verb} {{low}}, but {able} at most {{high}}."
        yield from self.joint_limits(profile, allocation)

    def joint_limits(self, profile: Profile, allocation: Sequence[Any]) -> Iterator[Limit]:
        raise NotImplementedError

    # What is optimal.

    @property
    def why_no_optimum(self) -> str | None:
        return None

    def welfare(self, bid: Bid, share: Any) -> Real:
        """One bidder's term of what `optimum` maximises."""
        worth = self.worth(bid, share)
        return worth if bid.budget is None else min(worth, bid.budget)

    def optimum(self, profile: Profile) -> Real:
        raise NotImplementedError

    def most_useful(self, bid: Bid) -> Real | None:
        """The share beyond which a buyer's liquid value stops rising. The value is above 0."""
        affordable = None if bid.budget is None else bid.budget / bid.value
        return min((x for x in (self.most_for(bid), affordable) if x is not None), default=None)

    def _refuse_strays(self, name: str) -> None:
        for stray in sorted(self.features & _ADVICE.keys() - self.marks - self.takes):
            shown = stray if stray.startswith("--") else f"`{stray}`"
            raise InputError(
                f"{shown} does not fit {name}, which is {self.title}: {_ADVICE[stray]}"
            )
        if self.settings.budgets == "private" and "budgets" not in self.takes:
            raise InputError(f"--budgets does not fit {name}: {_ADVICE['budgets']}")
        if self.settings.quantities and not {"quantities", "capacities"} & self.features:
            raise InputError(
                f"--quantities does not fit {name}: give it a parameter `quantities` or "
                "`capacities`"
            )
        if {"quantities", "--unit-demand"} <= self.features:
            raise InputError(f"{name} takes `quantities`, so leave out --unit-demand")
        if "valuations" in self.features and not self.has_linear_utility:
            raise InputError(
                f"{name} takes `valuations`, which go with no quantities, --unit-demand or "
                "negative values; take `values` instead"
            )

    def _parameters_in(self, given: Sequence[Span], kind: str) -> tuple[Part, ...]:
        parts: dict[str, Part] = {}
        for span in given:
            symbol = f"for{kind}{re.sub('[^a-z]', '', span.name.lower())}"
            while symbol in parts:
                symbol += "x"
            allowed = Range(span.low, span.high, whole=self.settings.whole)
            if (kind, span.name) == ("all", "supply"):
                allowed = self._above_zero(span)
            parts[symbol] = Part(span.name, symbol, allowed)
        return tuple(parts.values())

    def _above_zero(self, span: Span) -> Range:
        if span.low < 0 or span.high == 0:
            raise InputError(f"{span.name} must be above 0, so {span} does not fit; try 1..5")
        return Range(span.low, span.high, not span.low, self.settings.whole)


def _require_a_number_in(part: Part) -> None:
    """A domain of values or budgets alone is found to be empty by the check, as a verdict."""
    allowed = part.allowed
    if part.is_price or part.name == "budgets" or not allowed.whole or allowed.high is None:
        return
    if real(math.floor(allowed.high)) not in allowed:
        raise InputError(
            f"the range of {part.name}, {brief(allowed.low)}..{brief(allowed.high)}, holds no "
            "whole number that it may be; widen it, or leave out --whole"
        )
