"""Holds a property against a crowd.

Most properties speak of one bidder at a time. Their own definitions then run on a trial of just
that bidder, who may be anybody, with the outcome that the whole crowd gives them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from bidproof.exact import real
from bidproof.mechanisms.bids import Bid, LazyColumn, Outcome, Profile
from bidproof.mechanisms.lottery import Lottery
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.valuations import Linear
from bidproof.properties.case import Case
from bidproof.properties.definition import Property
from bidproof.properties.requirement import Requirement, at_most
from bidproof.properties.trial import Trial

from .endings import Open
from .line import LIE, Crowd, Place
from .running import CrowdOutcome, hinted_price
from .sums import name_witnesses, upper_bound

Goal = Callable[[Mechanism, Crowd, Property], Any]


class Breach(Open):
    """On this cell the goal may be false."""


def bid_at(crowd: Crowd, place: Place) -> Bid:
    return Bid(Linear(crowd.value(place)), crowd.budget(place))


class _OneBidder(Trial):
    def __init__(
        self, mechanism: Mechanism, crowd: Crowd, *deals: tuple[CrowdOutcome, Place]
    ) -> None:
        """`deals` are for the truth, and perhaps for a lie."""
        [truth, *lie] = [bid_at(crowd, place) for _, place in deals]
        profile = Profile((truth,))
        super().__init__(mechanism, Case(profile, 0, lie[0]) if lie else Case(profile))
        self._cell, self._deals = crowd.cell, deals

    def _run(self, lying: bool) -> Lottery:
        outcome, place = self._deals[lying]
        shares = LazyColumn(1, lambda _: outcome.share(place))
        payments = LazyColumn(1, lambda _: outcome.payment(place)) if outcome.has_payments else None
        return Lottery([(real(1), Outcome(shares, payments))])

    def is_certain(self, requirement: Requirement) -> bool:
        return self._cell.is_certain(lambda: bool(requirement))


def _hold(crowd: Crowd, requirements: Iterable[Requirement]) -> None:
    for requirement in requirements:
        if not crowd.cell.is_certain(partial(bool, requirement)) and not requirement:
            name_witnesses(crowd)  # They may show that no real crowd gets here.
            raise Breach("a cell is open")


def well_defined(mechanism: Mechanism, crowd: Crowd, prop: Property) -> tuple[Place, list[Any]]:
    """The one careful run. It gives anybody's numbers, to be held against the function."""
    outcome = CrowdOutcome(mechanism, crowd, is_careful=True)
    place = crowd.cell.narrowed(crowd.somebody)
    payments = [outcome.payment(place)] if outcome.has_payments else []
    return place, [outcome.share(place), *payments]


def _for_each_bidder(mechanism: Mechanism, crowd: Crowd, prop: Property) -> None:
    outcome = CrowdOutcome(mechanism, crowd)
    trial = _OneBidder(mechanism, crowd, (outcome, crowd.cell.narrowed(crowd.somebody)))
    _hold(crowd, prop.requirements(trial))


def _for_each_lie(mechanism: Mechanism, crowd: Crowd, prop: Property) -> None:
    raises = prop.misreport == "raise"
    truth, lie = crowd.name_the_liar(raises, mechanism.private_budgets and not raises)
    honest, lying = (CrowdOutcome(mechanism, each) for each in (crowd, replace(crowd, run=LIE)))
    _hold(crowd, prop.requirements(_OneBidder(mechanism, crowd, (honest, truth), (lying, lie))))


def _feasible(mechanism: Mechanism, crowd: Crowd, prop: Property) -> None:
    if crowd.cell.choose(2):
        _for_each_bidder(mechanism, crowd, prop)
    else:
        sold = upper_bound(crowd, CrowdOutcome(mechanism, crowd).share)
        _hold(crowd, [at_most(sold, mechanism.settings.supply)])


def _outcome_without_coins(mechanism: Mechanism, crowd: Crowd) -> CrowdOutcome:
    if "rng" in mechanism.signature.inputs:
        raise Open("a proof for any number of bidders does not cover an expectation")
    return CrowdOutcome(mechanism, crowd)


def _ratio_at_hinted_price(mechanism: Mechanism, crowd: Crowd, prop: Property) -> None:
    """The dual bound at the mechanism's own price is within the ratio of the welfare."""
    outcome, price = _outcome_without_coins(mechanism, crowd), hinted_price(mechanism, crowd)
    claimed = real(mechanism.settings.ratio)

    def shortfall(place: Place) -> Any:
        bid, budget = bid_at(crowd, place), crowd.budget(place)
        surplus = budget * (1 - price / bid.value) if bid.value > price else 0
        exact = surplus - claimed * bid.liquid_value(outcome.share(place))
        # A bidder whose budget is used up adds at least (ratio - 1) * budget, which is linear.
        ceiling = (1 - claimed) * budget
        return ceiling if crowd.cell.is_certain(lambda: exact <= ceiling) else exact

    _hold(crowd, [at_most(price * mechanism.settings.supply + upper_bound(crowd, shortfall), 0)])


def _ratio(mechanism: Mechanism, crowd: Crowd, prop: Property) -> None:
    """Without budgets, the optimum gives everything to the highest value."""
    if mechanism.has_budgets:
        raise Open("with budgets, a ratio for any number of bidders needs the option `price`")
    outcome = _outcome_without_coins(mechanism, crowd)
    best = crowd.value(crowd.cell.narrowed(crowd.somebody)) * mechanism.settings.supply
    lost = upper_bound(crowd, lambda place: -crowd.value(place) * outcome.share(place))
    _hold(crowd, [at_most(best + real(mechanism.settings.ratio) * lost, 0)])


_ABOUT_EACH_BIDDER = (
    *("budget-feasible", "individually-rational", "no-subsidy"),
    *("shares-not-negative", "shares-bounded", "lowest-value-within-budget"),
)
GOALS: dict[str, Goal] = {
    **dict.fromkeys(_ABOUT_EACH_BIDDER, _for_each_bidder),
    **dict.fromkeys(("monotone", "truthful", "growth-within-budget"), _for_each_lie),
    "well-defined": well_defined,
    "feasible": _feasible,
    "ratio-at-hinted-price": _ratio_at_hinted_price,
    "ratio": _ratio,
}
