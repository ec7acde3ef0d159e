"""Distinct goods, one unit of each. Values add up, unless each buyer wants only one unit."""

from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import Any

from bidproof.exact import Real, real

from ..bids import Bid, Profile
from ..domain import Part
from .market import Limit, Market


class Goods(Market):
    title = "a sale of distinct goods"
    marks = frozenset({"--goods"})
    takes = frozenset({"--unit-demand"})
    welfare_name = "welfare"

    @property
    def goods(self) -> int:
        return self.settings.goods or 1

    def buyer(self) -> tuple[Part, ...]:
        letters = ascii_lowercase[: self.goods]
        return tuple(self.price(f"values[{j}]", f"value{x}") for j, x in enumerate(letters))

    def remarks(self) -> Iterator[str]:
        yield "1 good" if self.goods == 1 else f"{self.goods} goods"
        yield from super().remarks()

    def worth(self, bid: Bid, share: Any) -> Real:
        """With unit demand, the best one unit that the share holds."""
        if not self.settings.unit_demand or sum(share) <= 1:
            return bid.valuation(share)
        worth, wanted = real(0), real(1)
        for value, amount in sorted(zip(bid.prices, share, strict=True), key=lambda x: -x[0]):
            used = min(wanted, amount)
            worth, wanted = worth + value * used, wanted - used
        return worth

    def raised_share(self, bid: Bid, report: Bid, share: Any) -> Real:
        changes = zip(bid.prices, report.prices, share, strict=True)
        return sum((amount for old, new, amount in changes if new > old), real(0))

    def limits(self, profile: Profile, allocation: Sequence[Any]) -> Iterator[Limit]:
        for i, share in enumerate(allocation, 1):
            for j, amount in enumerate(share, 1):
                yield 0, amount, f"Bidder {i} gets the negative share {{high}} of good {j}."
            if self.settings.unit_demand:
                yield sum(share), 1, f"Bidder {i} gets {{low}} units, but wants at most 1."
        for j, amounts in enumerate(zip(*allocation, strict=True), 1):
            yield sum(amounts), 1, f"The shares of good {j} sum to {{low}}, but there is 1."

    def optimum(self, profile: Profile) -> Real:
        rows = [bid.prices for bid in profile.bids]
        if not self.settings.unit_demand:
            return sum((max(real(0), *column) for column in zip(*rows, strict=True)), real(0))
        # The best matching of the bidders so far, for each set of goods that it uses.
        best = {frozenset[int](): real(0)}
        for row in rows:
            for used, welfare in list(best.items()):
                for j in sorted({*range(self.goods)} - used):
                    more, total = used | {j}, welfare + row[j]
                    best[more] = max(best[more], total) if more in best else total
        return max(best.values())
