"""The profiles that a mechanism is meant for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bidproof.exact import Real, brief, real

from .bids import Bid, Profile
from .settings import Settings
from .valuations import Linear


@dataclass(frozen=True)
class Range:
    """The numbers allowed for a value or a budget."""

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
class Domain:
    values: Range
    budgets: Range | None
    condition: Callable[[Profile], Any] | None = None

    @staticmethod
    def of(settings: Settings, has_budgets: bool, condition: Any) -> Domain:
        budgets = Range(
            settings.min_budget,
            settings.max_budget,
            settings.min_budget == real(0) and not settings.zero_budgets,
            settings.whole,
        )
        values = Range(settings.min_value, settings.max_value, whole=settings.whole)
        return Domain(values, budgets if has_budgets else None, condition)

    def allows(self, bid: Bid) -> bool:
        """A valuation that is not linear is held to the bounds by its value for the whole good."""
        value = bid.value if isinstance(bid.valuation, Linear) else bid.valuation(1)
        if self.budgets is None or bid.budget is None:
            return self.budgets is None and bid.budget is None and value in self.values
        return value in self.values and bid.budget in self.budgets

    def __contains__(self, profile: Profile) -> bool:
        meets = self.condition or (lambda profile: True)
        return all(map(self.allows, profile.bids)) and bool(meets(profile))

    def __str__(self) -> str:
        parts = [self.values.describe("values")]
        parts += [self.budgets.describe("budgets")] if self.budgets else []
        return ", ".join(parts + (["the declared condition"] if self.condition else []))
