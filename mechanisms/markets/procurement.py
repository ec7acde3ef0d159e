"""One buyer, who may have a purse, buys from sellers. The bids are the sellers' costs."""

from collections.abc import Iterator, Sequence
from typing import Any

from bidproof.exact import InputError, Real, brief, real, to_real

from ..bids import Bid, Profile
from ..domain import Part
from .market import Limit, Market


class Procurement(Market):
    title = "a purchase from sellers"
    marks = frozenset({"costs"})
    takes = frozenset({"capacities", "--supply"})
    welfare_name = "amount bought"

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        ranged = self.domain.parts["purse"].allowed.low if "purse" in self.features else None
        for purse in (ranged, self._fixed_purse()):
            if purse is not None and purse < 0:
                raise InputError(f"the purse must be at least 0, not {brief(purse)}")

    def buyer(self) -> tuple[Part, ...]:
        return ()

    def seller(self) -> tuple[Part, ...]:
        return (self.price("costs", "cost"), *self.amount("capacities", "capacity"))

    def remarks(self) -> Iterator[str]:
        yield from super().remarks()
        if (purse := self._fixed_purse()) is not None:
            yield f"purse {brief(purse)}"
        if self._is_limited and "supply" not in self.features:
            yield f"at most {brief(self.settings.supply)} bought"

    def _fixed_purse(self) -> Real | None:
        given = self._parameters.get("purse")
        return None if given is None else to_real(given, "the purse")

    @property
    def has_purse(self) -> bool:
        return "purse" in self.features or self._parameters.get("purse") is not None

    def purse(self, profile: Profile) -> Real | None:
        return dict(profile.public).get("purse", self._fixed_purse())

    @property
    def _is_limited(self) -> bool:
        return "--supply" in self.features or not self.has_purse

    def joint_limits(self, profile: Profile, allocation: Sequence[Any]) -> Iterator[Limit]:
        if self._is_limited:
            complaint = "The sellers deliver {low}, but at most {high} is to be bought."
            yield sum(allocation), self.supply(profile), complaint

    @property
    def why_no_optimum(self) -> str | None:
        if self.has_purse:
            return None
        return "has no `purse`, and in procurement a ratio is about the units that a purse buys"

    def welfare(self, bid: Bid, share: Any) -> Real:
        return real(share)

    def optimum(self, profile: Profile) -> Real:
        """The most units that the purse buys at cost: the cheapest first."""
        bought, left = real(0), real(self.purse(profile))
        for bid in sorted(profile.bids, key=lambda bid: bid.value):
            capacity = real(self.most_for(bid))
            if bid.value * capacity > left:
                bought += left / bid.value
                break
            bought, left = bought + capacity, left - bid.value * capacity
        return min(bought, self.supply(profile)) if self._is_limited else bought
