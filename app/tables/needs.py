"""What the mechanisms that will run need from a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from bidproof.exact import InputError
from bidproof.mechanisms.bids import SINGULAR
from bidproof.mechanisms.mechanism import Mechanism


@dataclass(frozen=True)
class Needs:
    buyers: bool = True
    sellers: bool = False
    quantities: bool = False  # Or capacities.
    budgets: bool = True  # Without a column of them, quantities stand in.
    negative_prices: bool = False
    lists: tuple[str, ...] = ()  # The parameters of `for_each`, each the header of a column.


def needs_of(mechanisms: Sequence[Mechanism]) -> Needs:
    first, domains = mechanisms[0], [mechanism.domain for mechanism in mechanisms]
    for mechanism in mechanisms:
        require_one_price(mechanism)
        if _sides(mechanism) != _sides(first):
            raise InputError(
                f"{first.name} is {first.market.title} and {mechanism.name} is "
                f"{mechanism.market.title}, so one table does not fit both"
            )
    parts = [part.name for domain in domains for part in (*domain.buyer, *domain.seller)]
    return Needs(
        *_sides(first),
        quantities="quantities" in parts or "capacities" in parts,
        budgets=any(m.has_budgets or m.market.is_plain for m in mechanisms),
        negative_prices=any(domain.values.low < 0 for domain in domains),
        lists=tuple(dict.fromkeys(name for name in parts if name not in SINGULAR)),
    )


def require_one_price(mechanism: Mechanism) -> None:
    if mechanism.market.goods:
        raise InputError(
            f"{mechanism.name} takes a value for each good, but a run has one value for each "
            "bidder; `bidproof check` without --on covers distinct goods"
        )


def _sides(mechanism: Mechanism) -> tuple[bool, bool]:
    return bool(mechanism.domain.buyer), bool(mechanism.domain.seller)
