"""Turns orders into the input of a mechanism for quantities, sellers or slots.

Nothing is scaled: units are the table's own, and so is the supply.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from bidproof.exact import InputError, Real, real
from bidproof.mechanisms.bids import SINGULAR, Bid, Outcome, Profile
from bidproof.mechanisms.domain import Part
from bidproof.mechanisms.markets.market import Limit
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.valuations import Linear
from bidproof.properties.requirement import at_most
from bidproof.tracing.coins import Coins

from ..tables.bids import Bids, Quantities
from ..tables.needs import require_one_price
from .market import ExactMarket, exceeds

_AMOUNTS = ("quantities", "capacities")


def fitted(mechanism: Mechanism, bids: Bids) -> Mechanism:
    """With one number for each parameter that it ranges over, and the supply of these bids."""
    require_one_price(mechanism)
    for part in mechanism.domain.public:
        if part.name != "supply" or bids.supply is None:
            flag = "--supply 10" if part.name == "supply" else f"--set {part.name}=10"
            raise InputError(
                f"{mechanism.name} is declared for any {part.name}, "
                f"but these bids need one: pass it, as in {flag}"
            )
    signature = mechanism.signature
    takes_supply = "supply" in (*signature.required, *signature.inputs)
    if bids.supply is None or mechanism.market.is_plain and not takes_supply:
        return mechanism
    if takes_supply and "supply" not in signature.required:  # Its default must not count.
        return mechanism.with_settings(supply=bids.supply, parameters={"supply": bids.supply})
    return mechanism.with_settings(supply=bids.supply)


def exact_market(mechanism: Mechanism, bids: Bids) -> ExactMarket:
    """`mechanism` is fitted to the bids."""
    return (ExactMarket if mechanism.market.is_plain else OrderMarket)(mechanism, bids)


class OrderMarket(ExactMarket):
    def __post_init__(self) -> None:
        self.scale, self.notes, self._closed = real(1), [], False
        self._rules = self.mechanism.market
        self._is_breach_told = False
        self.truth = Profile(tuple(map(self._bid, range(len(self.bids)))))
        self.present = self._taking_part()
        self.supply = self._supply()
        self.profile = self._given()
        self._require_domain()
        self._note_unused_quantities()

    def _bid(self, i: int) -> Bid:
        bids, name = self.bids, self.mechanism.name
        price = bids.values.exact[i]
        if not isinstance(price, Linear):
            raise InputError(
                f"{name} takes values per unit, but {bids.label(i)} has a general valuation"
            )

        def number(part: Part) -> Real | None:
            if part.is_price:
                return price.per_unit
            if part.name == "budgets":
                return None
            column = bids.quantities if part.name in _AMOUNTS else bids.lists.get(part.name)
            if column is None or column.exact[i] is None:
                noun = SINGULAR.get(part.name, part.name)
                raise InputError(f"{name} takes `{part.name}`, but {bids.label(i)} has no {noun}")
            return column.exact[i]

        bid = self.mechanism.domain.bid(bids.is_seller(i), number)
        return bid.with_budget(bids.exact_budgets[i]) if self.has_budgets else bid

    @property
    def has_budgets(self) -> bool:
        """Those that only stand for quantities are for a mechanism that takes budgets."""
        is_stand_in = isinstance(self.bids.budgets, Quantities) and not self.mechanism.has_budgets
        return self.bids.budgets is not None and not is_stand_in

    def _taking_part(self) -> list[int]:
        """The buyers and then the sellers, as the mechanism lists them."""
        bids, domain = self.truth.bids, self.mechanism.domain
        absent = [i for i, bid in enumerate(bids) if self._rules.most_for(bid) == 0]
        if absent:
            self.notes.append(f"A quantity of 0 takes no part: {self.bids.listed(absent)}.")
        penniless = [i for i, bid in enumerate(bids) if bid.budget == 0]
        if self._leaves_out(penniless):
            absent += penniless
        present = sorted({*range(len(bids))} - {*absent}, key=lambda i: (bids[i].sells, i))
        sides = {bids[i].sells for i in present}
        if domain.buyer and domain.seller and len(sides) == 1:
            missing = "buyers" if True in sides else "sellers"
            self.notes.append(f"There are no {missing}, so nothing is traded.")
            return []
        return present

    def _supply(self) -> Real:
        """Where nothing else limits the trade, all that the sellers can deliver."""
        rules, domain = self._rules, self.mechanism.domain
        is_open = bool(domain.seller) and (bool(domain.buyer) or rules.has_purse)
        if not is_open or "--supply" in rules.features:
            return rules.supply(self.truth)
        return sum((real(rules.most_for(bid)) for bid in self.truth.bids if bid.sells), real(0))

    def _note_unused_quantities(self) -> None:
        if self.bids.quantities is None or self.mechanism.has_budgets:
            return
        domain = self.mechanism.domain
        for parts, amounts in zip((domain.buyer, domain.seller), _AMOUNTS, strict=True):
            if parts and amounts not in domain.parts:
                self.notes.append(f"The mechanism takes no `{amounts}`, so it ignores those given.")

    def outcome(self, coins: Coins, floats: bool = False) -> Outcome:
        outcome = super().outcome(coins, floats)
        if self.present and not self._is_breach_told:
            for low, high, complaint in self._limits(outcome):
                if exceeds(low, real(high), outcome.rounded):
                    self.notes.append(self.named(at_most(low, high, complaint).explain()))
                    self._is_breach_told = True
                    break
        return outcome

    def _limits(self, outcome: Outcome) -> Iterator[Limit]:
        yield from self._rules.limits(self.profile, [outcome.allocation[i] for i in self.present])
        if outcome.payments is None or not self.mechanism.domain.seller:
            return
        paid_out = self.of_sellers(outcome.payments)
        if (purse := self._rules.purse(self.profile)) is not None:
            yield paid_out, purse, "The sellers are paid {low}, which is {excess} above the purse."
        if (revenue := self.of_buyers(outcome.payments)) is not None:
            yield paid_out, revenue, "The buyers pay {high} and the sellers get {low}: a deficit."

    def welfare(self, shares: Sequence[Real]) -> Real:
        return sum(
            (self._rules.welfare(self.truth.bids[i], shares[i]) for i in self.present), real(0)
        )

    @cached_property
    def optimum(self) -> Real | None:
        if self._rules.why_no_optimum is not None:
            return None
        return self._rules.optimum(Profile(tuple(self.truth.bids[i] for i in self.present)))
