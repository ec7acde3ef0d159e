"""Buyers and sellers trade one good. Every list holds the buyers and then the sellers."""

from collections.abc import Iterator, Sequence
from typing import Any

from bidproof.exact import Real, brief, real

from ..bids import Profile
from ..domain import Part
from .market import Limit, Market


class TwoSided(Market):
    title = "a two-sided market"
    marks = frozenset({"values", "costs"})
    takes = frozenset({"quantities", "capacities", "--unit-demand", "--sellers", "--supply"})
    welfare_name = "gain from trade"

    def seller(self) -> tuple[Part, ...]:
        return (self.price("costs", "cost"), *self.amount("capacities", "capacity"))

    def remarks(self) -> Iterator[str]:
        yield from super().remarks()
        count = self.settings.sellers
        if count is None:
            yield "as many sellers as buyers"
        else:
            yield "1 seller" if count == 1 else f"{count} sellers"
        if self.settings.supply_is_set and "supply" not in self.features:
            yield f"at most {brief(self.settings.supply)} bought"

    def joint_limits(self, profile: Profile, allocation: Sequence[Any]) -> Iterator[Limit]:
        buyers = profile.sides.count(False)
        bought, delivered = sum(allocation[:buyers]), sum(allocation[buyers:])
        yield bought, delivered, "The buyers get {low}, but the sellers deliver {high}."
        if "--supply" in self.features:
            yield bought, self.supply(profile), "The buyers get {low}, but the supply is {high}."

    def optimum(self, profile: Profile) -> Real:
        """The highest values meet the lowest costs. What has a negative cost is always made."""
        buyers = sorted((b for b in profile.bids if not b.sells), key=lambda bid: -bid.value)
        sellers = sorted((b for b in profile.bids if b.sells), key=lambda bid: bid.value)
        stock = [real(self.most_for(seller)) for seller in sellers]
        pairs = zip(sellers, stock, strict=True)
        gain = sum((-seller.value * most for seller, most in pairs if seller.value < 0), real(0))
        room = self.supply(profile) if "--supply" in self.features else None
        for buyer in buyers:
            wanted = self.most_for(buyer)
            for k, seller in enumerate(sellers):
                if not stock[k]:
                    continue
                margin = buyer.value - max(seller.value, real(0))
                if margin <= 0:
                    return gain
                traded = min(x for x in (stock[k], wanted, room) if x is not None)
                gain, stock[k] = gain + margin * traded, stock[k] - traded
                wanted, room = (None if x is None else x - traded for x in (wanted, room))
                if room == 0:
                    return gain
                if wanted == 0:
                    break
        return gain
