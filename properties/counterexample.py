"""A confirmed breach, detached from the run that found it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bidproof.exact import InputError, Real, brief, real, to_json, to_real
from bidproof.mechanisms.bids import SINGULAR, Bid, Named, Profile
from bidproof.mechanisms.valuations import (
    Linear,
    PerGood,
    Valuation,
    as_valuation,
    valuation_to_json,
)
from bidproof.tracing.coins import FixedCoins

from .case import Case
from .figures import facts
from .judge import Breach
from .story import tell

_AMOUNTS = ("quantities", "capacities")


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

    @property
    def partner(self) -> int | None:
        """The index of a second bidder who lies."""
        return self.case.partner

    @property
    def second(self) -> Bid | None:
        """The partner's report, or the bid that is added."""
        return self.case.second

    def __str__(self) -> str:
        return self.story

    def to_json(self) -> dict[str, Any]:
        size = None if self.size is None else to_json(self.size)
        return {**case_to_json(self.case), "size": size, **self.facts, "story": self.story}


def case_to_json(case: Case) -> dict[str, Any]:
    """What only some markets and properties have is there only for those."""
    data: dict[str, Any] = {
        "bids": [_bid_to_json(bid) for bid in case.profile.bids],
        "bidder": case.bidder,
        "report": None if case.report is None else _bid_to_json(case.report),
        "coins": None if case.coins is None else [x.exact for x in case.coins.numbers],
    }
    if case.profile.public:
        data["for_all"] = {name: to_json(number) for name, number in case.profile.public}
    if case.second is not None:
        data |= {"partner": case.partner, "second": _bid_to_json(case.second)}
    return data


def _bid_to_json(bid: Bid) -> dict[str, Any]:
    data: dict[str, Any]
    if isinstance(bid.valuation, Linear):
        data = {"cost" if bid.sells else "value": to_json(bid.value)}
    elif isinstance(bid.valuation, PerGood):
        data = {"values": list(map(to_json, bid.prices))}
    else:
        data = {"valuation": valuation_to_json(bid.valuation)}
    data["budget"] = None if bid.budget is None else to_json(bid.budget)
    for name, number in bid.extras:
        if name in _AMOUNTS:
            data[SINGULAR[name]] = to_json(number)
        else:
            data.setdefault("for_each", {})[name] = to_json(number)
    return data


def case_from_json(data: Any) -> Case:
    """Only parses numbers: nothing in the data is run."""
    match data:
        case {"bids": [_, *_] as bids}:
            read = tuple(_bid_from_json(bid, f"bid {k}") for k, bid in enumerate(bids, 1))
            profile = Profile(read, _named_from_json(data.get("for_all", {}), "`for_all`"))
        case _:
            raise InputError("it has no list of `bids`")
    bidder, report, coins = data.get("bidder"), data.get("report"), data.get("coins")
    partner, second = data.get("partner"), data.get("second")
    for key, index, is_needed in (
        ("bidder", bidder, report is not None),
        ("partner", partner, False),
    ):
        is_index = type(index) is int and 0 <= index < len(profile)
        if not is_index and (is_needed or index is not None):
            raise InputError(f"`{key}` must be an index below {len(profile)}, not {index!r}")
    if not isinstance(coins, list | None):
        raise InputError(f"`coins` must be a list, not {coins!r}")
    numbers = tuple(to_real(coin, "a coin") for coin in coins or ())
    if not all(0 < number < 1 for number in numbers):
        raise InputError("a coin must lie strictly between 0 and 1")
    lie = None if bidder is None else _bid_from_json(report, "the report")
    if (partner, second) != (None, None):
        second = _bid_from_json(second, "the second bid")
    return Case(
        profile, bidder, lie, None if coins is None else FixedCoins(numbers), partner, second
    )


def _number_from_json(number: Any, what: str) -> Real:
    return to_real(number.get("exact") if isinstance(number, dict) else number, what)


def _named_from_json(data: Any, where: str) -> Named:
    if not isinstance(data, dict):
        raise InputError(f"{where} must hold names and numbers, not {data!r}")
    return tuple((name, _number_from_json(number, name)) for name, number in data.items())


def _bid_from_json(data: Any, where: str) -> Bid:
    if not isinstance(data, dict) or not {"value", "valuation", "values", "cost"} & data.keys():
        raise InputError(f"{where} has no `value` or `valuation`")
    try:
        amounts = {name: data[SINGULAR[name]] for name in _AMOUNTS if SINGULAR[name] in data}
        extras = _named_from_json(amounts, "") + _named_from_json(
            data.get("for_each", {}), "for_each"
        )
        budget = data.get("budget")
        if budget is not None and (budget := _number_from_json(budget, "a budget")) < 0:
            raise InputError(f"a budget cannot be negative, but it is {brief(budget)}")
        return Bid(_valuation_from_json(data), budget, extras, "cost" in data)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _valuation_from_json(data: dict[str, Any]) -> Valuation:
    match data:
        case {"cost": price} | {"value": price}:
            return Linear.of_any_sign(_number_from_json(price, "a value"))
        case {"values": [_, *_] as values}:
            return PerGood(tuple(_number_from_json(value, "a value") for value in values))
        case {"valuation": valuation}:
            return as_valuation(valuation)
    raise InputError("`values` must list a number for each good")
