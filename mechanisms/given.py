"""Makes the profiles and bids of a market from plain lists and numbers, as a user gives them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bidproof.exact import InputError, Real, brief, real, to_real

from .bids import SINGULAR, Bid, Profile
from .domain import Domain
from .settings import one_of
from .valuations import Linear, PerGood, Valuation, as_valuation


def profile_from(domain: Domain, arguments: Mapping[str, Any]) -> Profile:
    """From the function's own arguments, by name. None stands for one that is not given.

    The profile may still lie outside the domain's ranges.
    """
    given = {name: value for name, value in arguments.items() if value is not None}
    wanted = list(dict.fromkeys(part.parameter for part in domain.parts.values()))
    for name in (*wanted, *given):
        if name not in given or name not in wanted:
            problem = "is missing" if name in wanted else "is no part of it"
            raise InputError(f"`{name}` {problem}: a profile in the domain has {', '.join(wanted)}")
    public = domain.for_all(lambda part: to_real(given.pop(part.name), part.name))
    lists = {name: _as_list(value, name) for name, value in given.items()}
    counts = [
        len(lists[side[0].parameter]) if side else 0 for side in (domain.buyer, domain.seller)
    ]
    sides = [False] * counts[0] + [True] * counts[1]
    for name, column in lists.items():
        holders = sum(any(p.parameter == name for p in domain.parts_of(sells)) for sells in sides)
        if len(column) != holders:
            noun = "bids" if domain.seller else "values"
            raise InputError(f"there are {holders} {noun} but {len(column)} {name}")
    columns, bids = {name: iter(column) for name, column in lists.items()}, []
    for k, sells in enumerate(sides, 1):
        names = dict.fromkeys(part.parameter for part in domain.parts_of(sells))
        entries = {SINGULAR.get(name, name): next(columns[name]) for name in names}
        try:
            bids.append(changed(domain, domain.bid(sells, lambda part: real(0)), entries))
        except InputError as error:
            raise InputError(f"bidder {k}: {error}") from None
    return Profile(tuple(bids), public)


def changed(domain: Domain, bid: Bid, entries: Mapping[str, Any]) -> Bid:
    """With other numbers, by their names for one bid: value, budget, quantity, cost, capacity."""
    parts = {SINGULAR.get(p.parameter, p.parameter): p for p in domain.parts_of(bid.sells)}
    for key, entry in entries.items():
        part = parts[one_of(key, parts, "part of this bid")]
        if part.is_price:
            bid = replace(bid, valuation=_valuation(domain, bid, entry))
            continue
        number = to_real(entry, f"a {key}")
        if number < 0 <= part.allowed.low:
            raise InputError(f"a {key} cannot be negative, but it is {brief(number)}")
        bid = bid.with_number(part.name, number)
    return bid


def _valuation(domain: Domain, like: Bid, given: Any) -> Valuation:
    if isinstance(like.valuation, PerGood):
        values: list[Real] = [to_real(value, "a value") for value in _as_list(given, "a value")]
        if len(values) != len(like.prices):
            raise InputError(f"there are {len(like.prices)} goods but {len(values)} values")
        return PerGood(tuple(values))
    if (domain.values.low < 0 or like.sells) and not isinstance(given, Linear):
        return Linear.of_any_sign(given)
    return as_valuation(given)


def _as_list(given: Any, name: str) -> list[Any]:
    if isinstance(given, str | Mapping) or not hasattr(given, "__iter__"):
        raise InputError(f"{name} must be a list, not {given!r}")
    return list(given)
