"""Turns real bids into the input of one mechanism: its supply, its domain, its budgets.

A mechanism that sells k and is run on a supply of Q sees each value times Q/k.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bidproof.exact import InputError, Real, Undecided, brief, minimum, real
from bidproof.mechanisms.arrays import ArrayRng, Floats, Indices, greedy_optimum, ranking
from bidproof.mechanisms.bids import Bid, Outcome, Profile
from bidproof.mechanisms.fast_paths import by_arrays, by_closed_form, fast_path
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.optimum import TooHard, optimum_of
from bidproof.mechanisms.valuations import Linear, Valuation
from bidproof.tracing.coins import Coins

from ..results.wording import one_line
from ..tables.bids import Bids, as_float

# In floats, an excess below this part of the limit is rounding.
NOISE = 1e-9


def exceeds(number: Real | float, limit: Real, rounded: bool) -> bool:
    try:
        return bool(number > (limit * (1 + NOISE) if rounded else limit))
    except Undecided:
        return False


@dataclass
class Market:
    mechanism: Mechanism
    bids: Bids

    def __post_init__(self) -> None:
        settings = self.mechanism.settings
        self.supply = self.bids.supply or settings.supply
        self.scale = self.supply / settings.supply
        self.notes: list[str] = []

    @property
    def has_budgets(self) -> bool:
        """Whether the bids have budgets that welfare takes into account."""
        return self.bids.budgets is not None

    def _leaves_out(self, zero: Sequence[int] | Indices) -> bool:
        """Whether bidders with a budget of 0 are kept from the mechanism."""
        if not len(zero) or not self.mechanism.has_budgets or self.mechanism.settings.zero_budgets:
            return False
        self.notes.append(
            f"A budget of 0 takes no part, and gets and pays nothing: {self.bids.listed(zero)}. "
            "--zero-budgets lets it in."
        )
        return True

    def _stand_in(self, unlimited: Sequence[int] | Indices, top: Real) -> Real:
        """A mechanism needs a number where there is no limit. `top` is the good's highest worth."""
        settings = self.mechanism.settings
        digits = (math.ceil(top) - 1).bit_length() * 31 // 100 + 1  # A bit is under 0.31 digits.
        budget = settings.max_budget or max(1000 * real(10) ** digits, settings.min_budget)
        self.notes.append(
            f"In place of no limit, the mechanism is given the budget {brief(budget)}: "
            f"{self.bids.listed(unlimited)}."
        )
        return budget


class ExactMarket(Market):
    def __post_init__(self) -> None:
        super().__post_init__()
        pairs = zip(self.bids.values.exact, self.bids.exact_budgets, strict=True)
        self.truth = Profile(tuple(Bid(self._scaled(v), budget) for v, budget in pairs))
        zero = [i for i, bid in enumerate(self.truth.bids) if bid.budget == 0]
        absent = set(zero) if self._leaves_out(zero) else set()
        self.present = [i for i in range(len(self.truth)) if i not in absent]
        self.profile = self._given()  # What the mechanism sees.
        self._require_domain()
        has_closed_form = fast_path(self.mechanism, "closed_form") is not None
        self._closed = has_closed_form and self.profile.is_linear

    def _scaled(self, valuation: Valuation) -> Valuation:
        return Linear(valuation.per_unit * self.scale) if type(valuation) is Linear else valuation

    def _given(self) -> Profile:
        bids = {i: self.truth.bids[i] for i in self.present}
        if not self.mechanism.has_budgets:
            return Profile(tuple(bid.with_budget(None) for bid in bids.values()))
        if unlimited := [i for i, bid in bids.items() if bid.budget is None]:
            whole = self.supply / self.scale
            top = max(bid.valuation(bid.valuation.demand(0, whole)) for bid in bids.values())
            budget = self._stand_in(unlimited, top)
            bids |= {i: bids[i].with_budget(budget) for i in unlimited}
        return Profile(tuple(bids.values()))

    def _require_domain(self) -> None:
        name, domain = self.mechanism.name, self.mechanism.domain
        for i, bid in zip(self.present, self.profile.bids, strict=True):
            if not (self.mechanism.takes_valuations or isinstance(bid.valuation, Linear)):
                raise InputError(
                    f"{name} takes values per unit, "
                    f"but {self.bids.label(i)} has a general valuation"
                )
            if not domain.allows(bid):
                scaled = "" if self.scale == 1 else f", with values times {brief(self.scale)}"
                raise InputError(
                    f"{name} is for {domain}, but {self.bids.label(i)} has {bid}{scaled}"
                )
        if self.present and domain.condition and not domain.condition(self.profile):
            raise InputError(f"these bids do not meet the condition that {name} declares")

    def outcome(self, coins: Coins, floats: bool = False) -> Outcome:
        """For every bidder, with shares still in the mechanism's own units."""
        if not self.present:
            outcome = Outcome([], [])
        elif self._closed and not floats:
            outcome = by_closed_form(self.mechanism, self.profile, coins)
        else:
            mechanism = self.mechanism.on_floats if floats else self.mechanism
            outcome = mechanism.run(self.profile, coins)
        payments = None if outcome.payments is None else self._spread(outcome.payments)
        return Outcome(self._spread(outcome.allocation), payments, outcome.draws, outcome.rounded)

    def _spread(self, column: Sequence[Real]) -> list[Real]:
        known, zero = dict(zip(self.present, column, strict=True)), real(0)
        return [known.get(i, zero) for i in range(len(self.truth))]

    def label(self, position: int) -> str:
        """Of the bidder who stands there in `profile`."""
        return one_line(self.bids.label(self.present[position]))

    def named(self, sentence: str) -> str:
        """With the table's names in place of "Bidder 2", "seller 1" or "Bidders 1, 3"."""
        places = {self.profile.name_of(i): i for i in range(len(self.profile))}

        def labels(match: re.Match[str]) -> str:
            names = [f"{match[1].lower()} {number}" for number in match[2].split(", ")]
            if not all(name in places for name in names):
                return match[0]
            return ", ".join(self.label(places[name]) for name in names)

        several = r"(?<=s )\d+(?:, \d+)*"
        return re.sub(rf"(?i)\b(bidder|buyer|seller)s? ({several}|\d+)", labels, sentence)

    def of_buyers(self, column: Sequence[Real]) -> Real | None:
        """Their sum, if the market has any."""
        return self._total(column, sells=False) if self.mechanism.domain.buyer else None

    def of_sellers(self, column: Sequence[Real]) -> Real | None:
        return self._total(column, sells=True) if self.mechanism.domain.seller else None

    def _total(self, column: Sequence[Real], sells: bool) -> Real:
        pairs = zip(self.truth.bids, column, strict=True)
        return sum((number for bid, number in pairs if bid.sells == sells), real(0))

    def welfare(self, shares: Sequence[Real]) -> Real:
        total = real(0)
        for bid, share in zip(self.truth.bids, shares, strict=True):
            value = bid.valuation(share)
            total += value if bid.budget is None else minimum(value, bid.budget)
        return total

    @cached_property
    def optimum(self) -> Real | None:
        try:
            return optimum_of(self.truth, self.mechanism.settings.supply)
        except TooHard as error:
            self.notes.append(f"No optimum is given: {error} (bidproof.approximate_optimum).")
            return None


class ArrayMarket(Market):
    @staticmethod
    def obstacle(mechanism: Mechanism, bids: Bids) -> str | None:
        """Why the numpy path cannot be taken."""
        settings = mechanism.settings
        if fast_path(mechanism, "vectorized") is None:
            return f"{mechanism.name} has no `vectorized` path with these settings"
        if not mechanism.market.is_plain:
            return f"a `vectorized` path takes only values and budgets, unlike {mechanism.name}"
        if settings.condition is not None:
            return f"the condition of {mechanism.name} needs exact numbers"
        supply = as_float(bids.supply or settings.supply)
        if bids.values.floats is None or bids.float_budgets is None or math.isnan(supply):
            return "floats take only values per unit, and numbers from 1e-100 to 1e100"
        return None

    def __post_init__(self) -> None:
        super().__post_init__()
        values, budgets = self.bids.values.floats, self.bids.float_budgets
        assert values is not None and budgets is not None
        self.values, self.budgets = values * self.scale.approximate(), budgets
        self._present: slice | Indices = slice(None)
        if self._leaves_out(np.flatnonzero(budgets == 0)):
            self._present = np.flatnonzero(budgets)
        self._whole = self.mechanism.settings.supply.approximate()
        if self.mechanism.has_budgets and len(unlimited := np.flatnonzero(np.isinf(budgets))):
            top = real(float(self.values[self._present].max()) * self._whole)
            stand_in = self._stand_in(unlimited, top).approximate()
            budgets = np.where(np.isinf(budgets), stand_in, budgets)
        self._given = self.values[self._present], budgets[self._present]
        self._require_domain()
        self._order = ranking(self._given[0])

    def _require_domain(self) -> None:
        domain = self.mechanism.domain
        for column, allowed in zip(self._given, (domain.values, domain.budgets), strict=True):
            if allowed is None:
                continue
            outside = column < allowed.low.approximate()
            if allowed.high is not None:
                outside |= column > allowed.high.approximate()
            if allowed.whole:
                outside |= column % 1 != 0
            if outside.any():
                bidder = np.arange(len(self.bids))[self._present][outside.argmax()]
                raise InputError(
                    f"{self.mechanism.name} is for {domain}, "
                    f"but {self.bids.label(bidder)} has {column[outside.argmax()]:g}"
                )

    def outcome(self, rng: ArrayRng) -> tuple[Floats, Floats | None]:
        if not len(self._order):
            return np.zeros(len(self.bids)), np.zeros(len(self.bids))
        shares, payments = by_arrays(self.mechanism, *self._given, self._order, rng)
        return self._spread(shares), None if payments is None else self._spread(payments)

    def _spread(self, column: Floats) -> Floats:
        if isinstance(self._present, slice):
            return column
        spread = np.zeros(len(self.bids))
        spread[self._present] = column
        return spread

    def welfare(self, shares: Floats) -> float:
        return float(np.minimum(self.values * shares, self.budgets).sum())

    @cached_property
    def optimum(self) -> float:
        values, budgets = self._given[0], self.budgets[self._present]
        return greedy_optimum(values[self._order], budgets[self._order], self._whole)
