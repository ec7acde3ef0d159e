"""Shows an outcome: shares, and payments against budgets."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..results.wording import counted
from .amounts import decimal_of, figure_of, percent
from .bars import Bar, bars, name_of
from .crowd import Crowd, Row
from .markup import Content, Html, note, table, tag
from .plotting import captioned, side_by_side

MOST_BARS = 12


def outcome_figures(crowd: Crowd, supply: Any, expected: bool) -> Html:
    """Bars for a few bidders, dots for many."""
    shares = _shares(crowd, supply, "Expected shares" if expected else "Shares")
    if not crowd.has("payment").all():
        return side_by_side(shares)
    return side_by_side(shares, _payments(crowd, "Expected payments" if expected else "Payments"))


def _shares(crowd: Crowd, supply: Any, name: str) -> Html:
    from .scatter import scatter  # It loads numpy.

    if crowd.count > MOST_BARS and crowd.has("value").all():
        axes = ("value", crowd.columns["value"]), ("share", crowd.columns["allocation"])
        return scatter(f"{name} against values", *axes, "Each dot is a bidder.")
    whole = decimal_of(supply)

    def bar(row: Row) -> Bar:
        share = decimal_of(row["allocation"])
        part = "" if whole == 1 else f" ({percent(share, whole)})"
        text = figure_of(row["allocation"]), part
        is_bad = share is not None and whole is not None and not 0 <= share <= whole
        return Bar(row["name"], share, text, whole, is_bad)

    chart = bars(list(map(bar, crowd.leading(MOST_BARS))))
    return captioned(name, chart, _selection(crowd, MOST_BARS) + "The frame is the whole supply.")


def _payments(crowd: Crowd, name: str) -> Html:
    from .scatter import scatter

    limited, over = crowd.has("budget"), crowd.columns["over_budget"]
    if crowd.count > MOST_BARS and limited.any():
        remark = "On the dashed line the whole budget is spent."
        if over.any():
            remark += f" Red crosses are over budget: {over.sum():,}."
        if not limited.all():
            remark += f" Left out: {counted(int((~limited).sum()), 'bidder')} without a budget."
        across, up = ((key, crowd.columns[key][limited]) for key in ("budget", "payment"))
        return scatter(f"{name} against budgets", across, up, remark, over[limited])

    def bar(row: Row) -> Bar:
        paid, budget = row["payment"], row["budget"]
        text = figure_of(paid), (" of ", figure_of(budget)) if budget else None
        return Bar(row["name"], decimal_of(paid), text, decimal_of(budget), row["over_budget"])

    chart = bars(list(map(bar, crowd.leading(MOST_BARS, "payment"))))
    if not limited.any():
        return captioned(name, chart, _selection(crowd, MOST_BARS) + "Nobody has a budget limit.")
    remark = "The frame is the budget."
    if over.any():
        remark += " Red is over it."
    return captioned(f"{name} against budgets", chart, remark)


def _selection(crowd: Crowd, most: int) -> str:
    if crowd.count <= most:
        return ""
    first = "those over budget, then " if crowd.columns["over_budget"].any() else ""
    return f"{most} of {crowd.count:,} bidders: {first}the largest. "


def bidder_table(crowd: Crowd, most: int) -> Iterator[Content]:
    titles = {"value": "value", "budget": "budget", "allocation": "gets", "payment": "pays"}
    keys = [key for key in titles if crowd.has(key).any()]

    def cell(row: Row, key: str) -> Content:
        if key == "payment" and row["over_budget"]:
            return tag("span.warning", figure_of(row[key]), tag("small", "over budget"))
        absent = {"value": "not linear", "budget": "no limit"}.get(key)
        return figure_of(row[key]) if row.get(key) else absent

    if crowd.count > most:
        yield note(_selection(crowd, most), tag("code", "--format csv"), " lists everybody.")
    yield table(
        ["bidder", *(titles[key] for key in keys)],
        ([name_of(row["name"]), *(cell(row, key) for key in keys)] for row in crowd.leading(most)),
    )
