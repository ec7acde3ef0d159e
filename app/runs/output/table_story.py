"""Tells a breach on a table with its bidders' names, and in its units."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from bidproof.exact import brief, parse, to_json
from bidproof.mechanisms.bids import Bid
from bidproof.mechanisms.valuations import Linear, valuation_to_json
from bidproof.properties.counterexample import Counterexample

from ...output.columns import aligned, figure
from ...results.wording import one_line
from ..market import ExactMarket

_OF_COINS_OR_FLOATS = ("Coins:", "These are exact", "The function works", "A float computed")


def _per_unit(bid: Bid, market: ExactMarket) -> Bid:
    return bid.with_value(bid.value / market.scale) if isinstance(bid.valuation, Linear) else bid


def report_json(found: Counterexample, market: ExactMarket) -> dict[str, Any]:
    assert found.report is not None
    report = _per_unit(found.report, market)
    budget = {"budget": None if report.budget is None else to_json(report.budget)}
    if isinstance(report.valuation, Linear):
        return {"value": to_json(report.value), **budget}
    return {"value": None, "valuation": valuation_to_json(report.valuation), **budget}


def retold(found: Counterexample, market: ExactMarket) -> Counterexample:
    def label(position: int) -> str:
        return one_line(market.bids.label(market.present[position]))

    extras = [line for line in found.story.split("\n") if line.startswith(_OF_COINS_OR_FLOATS)]
    if found.bidder is None or found.report is None:
        closing = [line for line in found.story.split("\n") if line not in extras][-1]
        lines = [re.sub(r"\b[Bb]idder (\d+)", lambda match: label(int(match[1]) - 1), closing)]
    else:
        bid, report = (
            _per_unit(b, market) for b in (found.profile.bids[found.bidder], found.report)
        )
        changes = []
        if report.valuation != bid.valuation:
            changes.append(str(report.valuation))
        if report.budget is not None and report.budget != bid.budget:
            changes.append(f"budget {brief(report.budget)}")
        rows = [["", *("gets", "pays", "utility")[: len(found.facts["truth"])]]]
        for title, side in (("truthful", "truth"), (f"reports {' and '.join(changes)}", "lie")):
            share, *money = found.facts[side].values()
            units = parse(share["exact"] or share["decimal"]) * market.scale
            rows.append([title, brief(units), *(figure(x) if x else "-inf" for x in money)])
        table = [line[2:] for line in aligned(rows)]
        table[-1] += f"     {found.facts['complaint']}"
        lines = [f"{label(found.bidder)} has {bid}. The others bid as in the table.", *table]
    return replace(found, story="\n".join([*lines, *extras]))
