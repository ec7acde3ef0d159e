"""What a property gets to look at. The search and the prover each fill it in their own way."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

from bidproof.exact import InputError, Real, real
from bidproof.mechanisms.bids import Bid, Outcome
from bidproof.mechanisms.lottery import Lottery
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.tracing.language import TRUSTED_MODULES, plain_type
from bidproof.tracing.run import Choices

from .case import Case
from .requirement import Requirement

# A user's property is traced, and is handed a trial.
TRUSTED_MODULES.update([__name__, Requirement.__module__])
plain_type(Lottery, without="interval")  # An interval is worked out in floats.


@dataclass(frozen=True)
class Deal:
    """One bidder's part of an outcome, under all of their names."""

    outcome: Outcome
    names: tuple[int, ...]
    probability: Real = real(1)

    @property
    def share(self) -> Real:
        return reduce(operator.add, (self.outcome.allocation[i] for i in self.names))

    @property
    def payment(self) -> Real:
        return reduce(operator.add, (_payments(self.outcome)[i] for i in self.names))


def _payments(outcome: Outcome) -> Sequence[Real]:
    if outcome.payments is None:
        raise InputError("a property reads payments, but the mechanism returns none")
    return outcome.payments


class Trial:
    """A mechanism's behaviour on one case. docs/reference.md lists what is public here."""

    def __init__(self, mechanism: Mechanism, case: Case) -> None:
        self.mechanism, self.case = mechanism, case
        self.profile = case.profile
        self.market = mechanism.market
        self.supply = self.market.supply(case.profile)

    def _run(self, lying: bool) -> Lottery:
        """One outcome on the case's coins, or all of them for a property in expectation."""
        raise NotImplementedError

    def choices_in_a_proof(self) -> Choices | None:
        """What settles a set's order in a user's property. None if no proof rests on this trial."""
        return None

    def is_certain(self, requirement: Requirement) -> bool:
        """Whether it holds throughout what this trial stands for, without splitting that."""
        return requirement.low <= requirement.high

    def can_bear(self, bid: Bid, share: Any, payment: Real) -> bool:
        """Whether it is within the budget or the capacity. Otherwise utility is minus infinity."""
        return bid.can_pay(payment) and self.market.can_deliver(bid, share)

    @cached_property
    def lottery(self) -> Lottery:
        return self._run(lying=False)

    @cached_property
    def lottery_of_lie(self) -> Lottery:
        return self._run(lying=True)

    @property
    def outcome(self) -> Outcome:
        if self.case.false_bids:
            raise InputError("a property with a misreport reads `truth` and `lie` instead")
        [(_, outcome)] = self.lottery.branches
        return outcome

    @property
    def values(self) -> list[Real]:
        return self.profile.values

    @property
    def budgets(self) -> list[Real] | None:
        return self.profile.budgets

    @property
    def costs(self) -> list[Real] | None:
        return self.profile.costs

    @property
    def quantities(self) -> list[Real] | None:
        return self.profile.quantities

    @property
    def capacities(self) -> list[Real] | None:
        return self.profile.capacities

    @property
    def parameters(self) -> dict[str, Any]:
        return self.profile.parameters

    @property
    def allocation(self) -> list[Real]:
        return list(self.outcome.allocation)

    @property
    def payments(self) -> list[Real]:
        return list(_payments(self.outcome))

    @property
    def bidder(self) -> int:
        if self.case.bidder is None:
            raise InputError("only a property with a misreport has a bidder who lies")
        return self.case.bidder

    @property
    def bid(self) -> Bid:
        """The true bid of the bidder who lies."""
        return self.profile.bids[self.bidder]

    @property
    def report(self) -> Bid:
        return self.case.report or self.bid

    def deals(self, lying: bool, bidder: int | None = None) -> list[Deal]:
        """The liar's, or another real bidder's, for each fall of the coins."""
        case, bidder = self.case, self.bidder if bidder is None else bidder
        names = [case.place_of(bidder) if lying else bidder]
        if lying and bidder == case.bidder and case.added_at is not None:
            names.append(case.added_at)
        lottery = self.lottery_of_lie if lying else self.lottery
        return [Deal(outcome, tuple(names), chance) for chance, outcome in lottery.branches]

    @property
    def truth(self) -> Deal:
        [deal] = self.deals(lying=False)
        return deal

    @property
    def lie(self) -> Deal:
        [deal] = self.deals(lying=True)
        return deal

    def utility(self, lying: bool, bidder: int | None = None) -> Real | None:
        """The liar's expected utility, or another bidder's. None is minus infinity."""
        bid = self.profile.bids[self.bidder if bidder is None else bidder]
        deals = self.deals(lying, bidder)
        if not all(self.can_bear(bid, deal.share, deal.payment) for deal in deals):
            return None
        gains = (d.probability * self.gain(bid, d.share, d.payment) for d in deals)
        return sum(gains, real(0))

    def gain(self, bid: Bid, share: Any, payment: Real) -> Real:
        return self.market.worth(bid, share) - bid.outlay(payment)
