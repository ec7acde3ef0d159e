"""A confirmed breach, detached from the run that found it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bidproof.exact import InputError, Real, real, to_json, to_real
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.valuations import Linear, valuation_to_json
from bidproof.tracing.coins import FixedCoins

from .case import Case
from .judge import Breach
from .story import facts, tell


@dataclass(frozen=True)
class Counterexample:
    case: Case
    story: str
    # The gain or excess; for `ratio`, the ratio reached. None where it is infinite or has no size.
    size: Real | None
    facts: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @staticmethod
    def of(breach: Breach) -> Counterexample:
        size, case = breach.size, breach.case
        if size is not None and breach.prop.relative:
            size *= real(breach.trial.mechanism.settings.ratio)
        if case.coins is not None:  # Written out, so that no seed has to mean the same later.
            drawn = max((len(outcome.draws) for outcome in breach.trial.outcomes), default=None)
            count = (
                len(case.coins.numbers) + 64 * (not case.coins.numbers) if drawn is None else drawn
            )
            case = replace(case, coins=FixedCoins(tuple(map(case.coins, range(count)))))
        return Counterexample(case, tell(breach), size, facts(breach))

    @property
    def profile(self) -> Profile:
        return self.case.profile

    @property
    def bidder(self) -> int | None:
        """The index, from 0, of the bidder who lies."""
        return self.case.bidder

    @property
    def report(self) -> Bid | None:
        return self.case.report

    def __str__(self) -> str:
        return self.story

    def to_json(self) -> dict[str, Any]:
        size = None if self.size is None else to_json(self.size)
        return {**case_to_json(self.case), "size": size, **self.facts, "story": self.story}


def case_to_json(case: Case) -> dict[str, Any]:
    return {
        "bids": [_bid_to_json(bid) for bid in case.profile.bids],
        "bidder": case.bidder,
        "report": case.report and _bid_to_json(case.report),
        "coins": case.coins and [number.exact for number in case.coins.numbers],
    }


def _bid_to_json(bid: Bid) -> dict[str, Any]:
    budget = None if bid.budget is None else to_json(bid.budget)
    if isinstance(bid.valuation, Linear):
        return {"value": to_json(bid.value), "budget": budget}
    return {"valuation": valuation_to_json(bid.valuation), "budget": budget}


def case_from_json(data: Any) -> Case:
    """Only parses numbers: nothing in the data is run."""
    match data:
        case {"bids": [_, *_] as bids}:
            profile = Profile(tuple(_bid_from_json(b, f"bid {k}") for k, b in enumerate(bids, 1)))
        case _:
            raise InputError("it has no list of `bids`")
    bidder, report, coins = data.get("bidder"), data.get("report"), data.get("coins")
    if (bidder, report) != (None, None) and not (
        type(bidder) is int and 0 <= bidder < len(profile)
    ):
        raise InputError(f"`bidder` must be an index below {len(profile)}, not {bidder!r}")
    if not isinstance(coins, list | None):
        raise InputError(f"`coins` must be a list, not {coins!r}")
    numbers = tuple(to_real(coin, "a coin") for coin in coins or ())
    if not all(0 < number < 1 for number in numbers):
        raise InputError("a coin must lie strictly between 0 and 1")
    lie = None if bidder is None else _bid_from_json(report, "the report")
    return Case(profile, bidder, lie, None if coins is None else FixedCoins(numbers))


def _bid_from_json(data: Any, where: str) -> Bid:
    def exact(number: Any) -> Any:
        return number.get("exact") if isinstance(number, dict) else number

    if not isinstance(data, dict) or not {"value", "valuation"} & data.keys():
        raise InputError(f"{where} has no `value` or `valuation`")
    valuation = data["valuation"] if "valuation" in data else exact(data["value"])
    budgets = None if data.get("budget") is None else [exact(data["budget"])]
    try:
        return Profile.of([valuation], budgets).bids[0]
    except InputError as error:
        raise InputError(str(error).replace("bidder 1", where, 1)) from None
