"""Shows an outcome: shares, and payments against budgets. Rows are the `bidders` of `run`."""

from __future__ import annotations

import heapq
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..output.plain import counted
from .amounts import decimal_of, figure_of, percent
from .bars import Bar, bars, name_of
from .markup import Content, Html, note, table, tag
from .plotting import captioned, side_by_side

Row = Mapping[str, Any]
MOST_BARS = 12


def _largest(rows: Sequence[Row], count: int, key: str) -> list[Row]:
    """All rows in their order if they fit; else those over budget, then the largest."""
    if len(rows) <= count:
        return list(rows)

    def size(row: Row) -> tuple[bool, Decimal]:
        return bool(row.get("over_budget")), abs(Decimal(row[key]["decimal"]))

    return heapq.nlargest(count, rows, key=size)


def outcome_figures(rows: Sequence[Row], supply: Any, expected: bool = False) -> Html:
    """Bars for a few bidders, dots for many."""
    share, payment = (
        ("Expected shares", "Expected payments") if expected else ("Shares", "Payments")
    )
    paying = [row for row in rows if row.get("payment")]
    limited = [row for row in paying if row.get("budget")]
    if len(rows) <= MOST_BARS:
        return side_by_side(
            captioned(share, _share_bars(rows, supply), "The frame is the whole supply."),
            _payment_bars(paying, payment, len(rows)) if paying else None,
        )
    from .scatter import scatter  # It loads numpy, which must wait until workers are forked.

    def column(name: str, key: str, chosen: Sequence[Row]) -> tuple[str, list[str]]:
        return name, [row[key]["decimal"] for row in chosen]

    figures = []
    if all(row.get("value") for row in rows):
        axes = column("value", "value", rows), column("units", "allocation", rows)
        figures += [scatter(f"{share} against values", *axes, "Each dot is a bidder.")]
    else:
        top = _largest(rows, MOST_BARS, "allocation")
        figures += [captioned(share, _share_bars(top, supply), _of(MOST_BARS, len(rows)))]
    if limited:
        over = [bool(row.get("over_budget")) for row in limited]
        remark = ["On the dashed line the whole budget is spent."]
        remark += [f" Red crosses are over budget: {sum(over):,}."] * any(over)
        free = len(paying) - len(limited)
        remark += [f" Left out: {counted(free, 'bidder')} without a budget."] * bool(free)
        axes = column("budget", "budget", limited), column("payment", "payment", limited)
        figures += [scatter(f"{payment} against budgets", *axes, remark, over)]
    elif paying:
        figures += [_payment_bars(_largest(paying, MOST_BARS, "payment"), payment, len(rows))]
    return side_by_side(figures)


def _of(shown: int, count: int) -> str:
    return f"The {shown} largest of {count:,}. " if shown < count else ""


def _share_bars(rows: Sequence[Row], supply: Any) -> Html:
    whole = decimal_of(supply)

    def bar(row: Row) -> Bar:
        share = decimal_of(row["allocation"])
        text = figure_of(row["allocation"]), whole != 1 and f" ({percent(share, whole)})" or None
        is_bad = share is not None and whole is not None and not 0 <= share <= whole
        return Bar(row["name"], share, text, whole, is_bad)

    return bars(list(map(bar, rows)))


def _payment_bars(rows: Sequence[Row], name: str, count: int) -> Html:
    def bar(row: Row) -> Bar:
        budget, over = row.get("budget"), bool(row.get("over_budget"))
        text = figure_of(row["payment"]), budget and (" of ", figure_of(budget))
        return Bar(row["name"], decimal_of(row["payment"]), text, decimal_of(budget), over)

    chart, remark = bars(list(map(bar, rows))), _of(len(rows), count)
    if not any(row.get("budget") for row in rows):
        return captioned(name, chart, remark + "Nobody has a budget limit.")
    over = any(row.get("over_budget") for row in rows)
    remark += "The frame is the budget." + " Red is over it." * over
    return captioned(f"{name} against budgets", chart, remark)


def bidder_table(rows: Sequence[Row], most: int) -> Content:
    shown = _largest(rows, most, "allocation")
    titles = {"value": "value", "budget": "budget", "allocation": "gets", "payment": "pays"}
    keys = [key for key in titles if key == "value" or any(row.get(key) for row in shown)]

    def cell(row: Row, key: str) -> Content:
        if key == "payment" and row.get("over_budget"):
            return tag("span.badge.refuted", "over budget"), " ", figure_of(row[key])
        absent = {"value": "not linear", "budget": "no limit"}.get(key)
        return figure_of(row.get(key)) if row.get(key) else absent

    listed = table(
        ["bidder", *(titles[key] for key in keys)],
        ([name_of(row["name"]), *(cell(row, key) for key in keys)] for row in shown),
    )
    if len(shown) == len(rows):
        return listed
    first = ", after any who are over budget" * any(row.get("over_budget") for row in shown)
    told = f"The {most} largest shares among {len(rows):,} bidders{first}."
    return note(told, " ", tag("code", "--format csv"), " lists everybody."), listed
