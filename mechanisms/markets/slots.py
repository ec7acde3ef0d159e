"""Slots that bring different numbers of clicks. A share is a number of clicks."""

from collections.abc import Iterator, Sequence
from typing import Any

from bidproof.exact import Real, brief, real

from ..bids import Bid, Profile
from .market import Limit, Market


class Slots(Market):
    title = "a sale of slots"
    marks = frozenset({"--slots"})
    takes = frozenset({"budgets", "quantities", "ranked", "--payments myerson"})

    def remarks(self) -> Iterator[str]:
        yield from super().remarks()
        yield f"slots {'/'.join(map(brief, self.settings.slots))}"

    def supply(self, profile: Profile) -> Real:
        return self._best(len(self.settings.slots))

    def _best(self, count: int) -> Real:
        return sum(self.settings.slots[:count], real(0))

    def joint_limits(self, profile: Profile, allocation: Sequence[Any]) -> Iterator[Limit]:
        """Any k bidders together get at most the k best slots."""
        order = sorted(range(len(allocation)), key=allocation.__getitem__, reverse=True)
        for k in range(1, len(order) + 1):
            who = ", ".join(str(i + 1) for i in sorted(order[:k]))
            slots = min(k, len(self.settings.slots))
            complaint = (
                f"Bidder {who} gets {{low}}" if k == 1 else f"Bidders {who} get {{low}} together"
            )
            best = "the best slot brings" if slots == 1 else f"the {slots} best slots bring"
            total = sum(allocation[i] for i in order[:k])
            yield total, self._best(k), f"{complaint}, but {best} {{high}}."

    def optimum(self, profile: Profile) -> Real:
        """The limits form a polymatroid, on which it is best to serve the highest values first."""
        keen = [bid for bid in profile.bids if bid.value > 0]
        keen.sort(key=lambda bid: bid.value, reverse=True)
        welfare = served = real(0)
        for k, bid in enumerate(keen, 1):
            together = self._most_clicks(keen[:k])
            welfare, served = welfare + bid.value * (together - served), together
        return welfare

    def _most_clicks(self, bids: list[Bid]) -> Real:
        """Those with the lowest limits reach them, and the others share the best slots."""
        limits = sorted(x for x in map(self.most_useful, bids) if x is not None)
        return min(sum(limits[:k], self._best(len(bids) - k)) for k in range(len(limits) + 1))
