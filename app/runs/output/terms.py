"""What the numbers of a run are called, which depends on who trades. It reads the run's JSON."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...results.wording import counted

Data = Mapping[str, Any]


def has_sellers(run: Data) -> bool:
    return "seller_count" in run


def welfare_name(run: Data) -> str:
    return str(run.get("welfare_name", "liquid welfare"))


def crowd(run: Data, count: int) -> str:
    """As in "3 bidders", or "2 buyers and 1 seller"."""
    if not has_sellers(run):
        return counted(count, "bidder")
    sides = {"buyer": count - run["seller_count"], "seller": run["seller_count"]}
    return " and ".join(counted(number, noun) for noun, number in sides.items() if number)


def totals(run: Data) -> dict[str, str]:
    """By their keys."""
    if has_sellers(run):
        traded = {"sold": "traded", "revenue": "buyers pay", "paid_out": "sellers get"}
    else:
        traded = {"sold": "sold", "revenue": "revenue"}
    ratio = "optimum / welfare" if "welfare" in welfare_name(run) else "ratio"
    return traded | {"liquid_welfare": welfare_name(run), "optimum": "optimum", "ratio": ratio}


def titles(bidders: list[Any]) -> dict[str, str]:
    """The headings of the bidders' numbers, by their keys."""
    by_side = {
        "buy": {"value": "value", "quantity": "quantity", "allocation": "gets", "payment": "pays"},
        "sell": {
            "value": "cost",
            "quantity": "capacity",
            "allocation": "delivers",
            "payment": "is paid",
        },
    }
    return by_side[bidders[0].get("side", "buy")]


def by_side(bidders: list[Any]) -> dict[str, list[Any]]:
    """The buyers and then the sellers, under what one of them is called."""
    if not bidders or "side" not in bidders[0]:
        return {"bidder": bidders}
    sides = {
        noun: [bidder for bidder in bidders if bidder["side"] == side]
        for noun, side in (("buyer", "buy"), ("seller", "sell"))
    }
    return {noun: rows for noun, rows in sides.items() if rows}
