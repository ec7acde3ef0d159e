"""The numbers of a breach: who gets and pays what. Its story and its JSON both show them."""

from __future__ import annotations

from typing import Any

from bidproof.exact import Real, Undecided, real, to_json
from bidproof.mechanisms.bids import Bundle
from bidproof.mechanisms.lottery import Lottery

from .case import Case
from .definition import Need
from .judge import Breach


def facts(breach: Breach) -> dict[str, Any]:
    found: dict[str, Any] = {"complaint": breach.requirement.explain()}
    case = breach.case
    if not case.false_bids:
        return found | {
            name: list(map(_as_json, xs)) for name, xs in expected_outcome(breach).items()
        }

    def side(lying: bool, bidder: int) -> dict[str, Any]:
        return {key: _as_json(x) for key, x in expected_deal(breach, lying, bidder).items()}

    for name, lying in (("truth", False), ("lie", True)):
        if case.bidder is not None:
            found[name] = side(lying, case.bidder)
        if case.partner is not None:
            found[f"partner_{name}"] = side(lying, case.partner)
        if case.bidder is None:
            found["with_shill" if lying else "without_shill"] = [
                side(lying, i) for i in bidders_concerned(case)
            ]
    return found


def _as_json(number: Any) -> Any:
    if isinstance(number, Bundle):
        return list(map(to_json, number))
    return None if number is None else to_json(number)


def bidders_concerned(case: Case) -> list[int]:
    """The real bidders whose deals a case with a second bid is about."""
    liars = [i for i in (case.bidder, case.partner) if i is not None]
    return liars or list(range(len(case.profile)))


def expected_deal(breach: Breach, lying: bool, bidder: int | None = None) -> dict[str, Any]:
    trial = breach.trial
    deals = trial.deals(lying, bidder)
    side: dict[str, Any] = {"allocation": sum((d.probability * d.share for d in deals), real(0))}
    if _shows_payments(breach):
        side["payment"] = sum((deal.probability * deal.payment for deal in deals), real(0))
        try:
            side["utility"] = trial.utility(lying, bidder)
        except Undecided:
            bid = trial.bid if bidder is None else trial.profile.bids[bidder]
            side["utility"] = trial.gain(bid, side["allocation"], side["payment"])
    return side


def _shows_payments(breach: Breach) -> bool:
    outcomes = breach.trial.outcomes
    wanted = Need.PAYMENTS in breach.prop.needs or not breach.trial.mechanism.myerson
    return wanted and all(outcome.payments is not None for outcome in outcomes)


def expected_outcome(breach: Breach) -> dict[str, list[Real]]:
    """Each bidder's expected share and payment, unless the function gave none."""
    if breach.prop.name == "well-defined" or not breach.trial.outcomes:
        return {}
    lottery: Lottery = breach.trial.lottery
    names = ["allocation", "payments"] if _shows_payments(breach) else ["allocation"]

    def expected(name: str, bidder: int) -> Real:
        terms = (chance * getattr(outcome, name)[bidder] for chance, outcome in lottery.branches)
        return sum(terms, real(0))

    bidders = range(len(breach.case.profile))
    return {name: [expected(name, i) for i in bidders] for name in names}
