"""Makes one auction's bids of the lists that `bidproof.run` is given."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.mechanism import Mechanism

from ..tables.bids import Bids, Budgets, Column, Prices, Units, Values
from ..tables.needs import needs_of


def bids_of(mechanism: Mechanism, lists: Mapping[str, Any]) -> Bids:
    """`lists` go by the names of the function's parameters."""
    needs = needs_of([mechanism])
    fitting = {"values", "budgets", "quantities"} if needs.buyers else set()
    if needs.sellers:
        fitting = fitting - {"budgets"} | {"costs", "capacities"}
    what = f"{mechanism.name} is {mechanism.market.title}"
    if strays := sorted(lists.keys() - fitting):
        raise InputError(f"{what}, so `{strays[0]}` does not fit it")
    if missing := sorted(fitting & {"values", "costs"} - lists.keys()):
        raise InputError(f"{what}, so it needs `{missing[0]}`")
    if needs.lists:
        name = needs.lists[0]
        raise InputError(f"{mechanism.name} needs a list: pass parameters={{{name!r}: [...]}}")
    kind = Prices if needs.negative_prices else Values
    values, quantities = _side(lists, "values", "quantities")
    if not needs.sellers:
        budgets = Budgets(lists["budgets"], "budgets") if "budgets" in lists else None
        units = Units(quantities, "quantities") if "quantities" in lists else None
        return Bids(kind(values, "values"), budgets, quantities=units)
    costs, capacities = _side(lists, "costs", "capacities")
    has_units = bool(lists.keys() & {"quantities", "capacities"})
    return Bids(
        kind([*values, *costs], "values"),
        quantities=Units([*quantities, *capacities], "quantities") if has_units else None,
        sells=[False] * len(values) + [True] * len(costs),
    )


def _side(lists: Mapping[str, Any], price: str, amount: str) -> tuple[Any, Any]:
    """The prices and the amounts of the buyers, or of the sellers. A missing amount is None."""
    prices = Column[Any](lists.get(price, []), price).entries
    if amount not in lists:
        return prices, [None] * len(prices)
    amounts = Column[Any](lists[amount], amount).entries
    if len(amounts) != len(prices):
        raise InputError(f"there are {len(prices)} {price} but {len(amounts)} {amount}")
    return prices, amounts
