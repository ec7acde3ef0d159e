"""One divisible good, sold to buyers who may have budgets and may want only so much."""

from collections.abc import Iterator, Sequence
from typing import Any

from bidproof.exact import Real, real

from ..bids import Profile
from ..optimum import optimum_of
from .market import Limit, Market


class OneGood(Market):
    title = "a sale of one good"
    marks = frozenset()
    takes = frozenset(
        {"valuations", "budgets", "quantities", "--unit-demand", "--supply"}
        | {"ranked", "--payments myerson"}
    )

    @property
    def is_plain(self) -> bool:
        return self.has_linear_utility and self.domain.parts.keys() <= {"values", "budgets"}

    def joint_limits(self, profile: Profile, allocation: Sequence[Any]) -> Iterator[Limit]:
        complaint = "The shares sum to {low}, but the supply is {high}."
        yield sum(allocation), self.supply(profile), complaint

    def optimum(self, profile: Profile) -> Real:
        """Serves the highest values first, each as far as it is of use."""
        welfare, left = real(0), self.supply(profile)
        if self.has_linear_utility:
            return optimum_of(profile, left)
        for bid in sorted(profile.bids, key=lambda bid: bid.value, reverse=True):
            if bid.value <= 0:
                break
            useful = self.most_useful(bid)
            if useful is None or useful >= left:
                return welfare + bid.value * left
            welfare, left = welfare + bid.value * useful, left - useful
        return welfare
