"""Tells a breach on a table with its bidders' names, and in its units."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bidproof.exact import brief, parse, to_json
from bidproof.mechanisms.bids import Bid
from bidproof.mechanisms.valuations import Linear, valuation_to_json
from bidproof.properties.counterexample import Counterexample

from ...output.columns import aligned, figure
from ..market import ExactMarket

_OF_COINS_OR_FLOATS = ("Coins:", "These are exact", "The function works", "A float computed")
Deal = dict[str, Any]  # One bidder's share, payment and utility, from a counterexample's facts.


def _per_unit(bid: Bid, market: ExactMarket) -> Bid:
    return bid.with_value(bid.value / market.scale) if isinstance(bid.valuation, Linear) else bid


def report_json(found: Counterexample, market: ExactMarket) -> dict[str, Any]:
    assert found.report is not None
    report = _per_unit(found.report, market)
    rest = {"budget": None if report.budget is None else to_json(report.budget)}
    if (quantity := report.quantity or report.capacity) is not None:
        rest["quantity"] = to_json(quantity)
    if isinstance(report.valuation, Linear):
        return {"value": to_json(report.value), **rest}
    return {"value": None, "valuation": valuation_to_json(report.valuation), **rest}


def retold(found: Counterexample, market: ExactMarket) -> Counterexample:
    told = found.story.split("\n")
    extras = [line for line in told if line.startswith(_OF_COINS_OR_FLOATS)]
    if found.case.false_bids:
        lines = _lie(found, market)
    else:
        lines = [market.named([line for line in told if line not in extras][-1])]
    return replace(found, story="\n".join([*lines, *extras]))


def _lie(found: Counterexample, market: ExactMarket) -> list[str]:
    case, bids = found.case, found.profile.bids
    liars = [i for i in (case.bidder, case.partner) if i is not None]
    truths = [f"{market.label(i)} has {_per_unit(bids[i], market)}." for i in liars]
    lines = [" ".join([*truths, f"{'The others' if liars else 'All'} bid as in the table."])]
    if case.second is not None and case.partner is None:
        first, second = (_per_unit(bid, market) for bid in (case.false_bids[0], case.second))
        two_names = f"It bids {first}, and under a second name {second}."
        lines.append(two_names if liars else f"A fake bid of {second} is added.")
    deals = list(_deals(found, market))
    sides = sorted({bids[i].sells for i, _, _ in deals})
    verbs = zip(*(("delivers", "is paid") if s else ("gets", "pays") for s in sides), strict=True)
    rows = [["", *map("/".join, verbs), "utility"][: 1 + len(deals[0][2])]]
    for _, title, deal in deals:
        share, *money = deal.values()
        units = parse(share["exact"] or share["decimal"]) * market.scale
        rows.append([title, brief(units), *(figure(x) if x else "-inf" for x in money)])
    table = [line[2:] for line in aligned(rows)]
    if len(liars) != 1:
        return [*lines, *table, found.facts["complaint"]]
    table[-1] += f"     {found.facts['complaint']}"
    return [*lines, *table]


def _deals(found: Counterexample, market: ExactMarket) -> Iterator[tuple[int, str, Deal]]:
    """For each row of the story: whose deal it is, its title, and the deal."""
    case, facts = found.case, found.facts
    if case.bidder is None:
        pairs = zip(facts["without_shill"], facts["with_shill"], strict=True)
        for i, (before, after) in enumerate(pairs):
            if before != after:
                yield i, f"{market.label(i)} without it", before
                yield i, f"{market.label(i)} with it", after
    elif case.partner is None:
        is_one_name = case.second is None
        lie = (
            _change(found, case.bidder, case.false_bids[0], market) if is_one_name else "two names"
        )
        yield case.bidder, "truthful", facts["truth"]
        yield case.bidder, lie, facts["lie"]
    else:
        liars = zip((case.bidder, case.partner), ("", "partner_"), case.false_bids, strict=True)
        for i, key, report in liars:
            yield i, f"{market.label(i)} truthful", facts[f"{key}truth"]
            yield i, f"{market.label(i)} {_change(found, i, report, market)}", facts[f"{key}lie"]


def _change(found: Counterexample, liar: int, report: Bid, market: ExactMarket) -> str:
    bid, report = _per_unit(found.profile.bids[liar], market), _per_unit(report, market)
    ours, theirs = (
        [b.valuation, *list(b.numbers.values())[len(b.prices) :]] for b in (bid, report)
    )
    changes = [text for text, a, b in zip(report.phrases, ours, theirs, strict=True) if a != b]
    return f"reports {' and '.join(changes) or 'the same'}"
