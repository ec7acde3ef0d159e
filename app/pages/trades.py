"""Shows an outcome with quantities, sellers or several goods: bars for each side."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..results.wording import counted
from ..runs.output import terms
from .amounts import decimal_of, figure_of
from .bars import Bar, bars, name_of
from .crowd import Row
from .markup import Content, Html, note, table, tag
from .outcome import MOST_BARS
from .plotting import captioned, side_by_side

_LIMITS = {"allocation": "quantity", "payment": "budget"}


def trade_figures(rows: list[Row], limits: Mapping[str, Any], expected: bool) -> Iterator[Html]:
    """`limits` may have a `supply` and a `purse`."""
    mean = ", in expectation" if expected else ""
    for noun, side in terms.by_side(rows).items():
        titles = terms.titles(side)
        yield side_by_side(
            [
                _amounts(f"What each {noun} {titles[key]}{mean}", side, key)
                for key in _LIMITS
                if side[0][key]
            ]
        )
    yield side_by_side(_totals(rows, limits))


def goods_figures(rows: list[Row], expected: bool) -> Html:
    """Each `allocation` lists an amount of every good."""
    figures, mean = [], ", in expectation" if expected else ""
    for j in range(len(rows[0]["allocation"])):
        shares = [(row["name"], row["allocation"][j]) for row in rows]
        total = sum(_size(share) for _, share in shares)
        entries = [_bar(name, share, 1) for name, share in (*shares, ("all together", total))]
        caption = f"Shares of good {j + 1}{mean}"
        figures.append(captioned(caption, bars(entries), "The frame is the whole good."))
    if rows[0]["payment"]:
        figures.append(_amounts(f"What each bidder pays{mean}", rows, "payment"))
    return side_by_side(figures)


def _size(number: Any) -> Decimal:
    return decimal_of(number) or Decimal(0)


def _bar(name: str, amount: Any, limit: Any) -> Bar:
    """Red where it passes its limit by more than the decimals' rounding."""
    size, most = _size(amount), decimal_of(limit)
    text = figure_of(amount), None if most is None else (" of ", figure_of(limit))
    is_over = most is not None and size - most > abs(most) / 10**11
    return Bar(name, size, text, most, is_over)


def _largest(rows: list[Row], key: str, most: int) -> list[Row]:
    if len(rows) <= most:
        return rows
    return sorted(rows, key=lambda row: abs(_size(row[key])), reverse=True)[:most]


def _amounts(caption: str, rows: list[Row], key: str) -> Html:
    limit, remarks = _LIMITS[key], []
    shown = _largest(rows, key, MOST_BARS)
    if len(shown) < len(rows):
        remarks.append(f"The largest {len(shown)} of {len(rows):,}.")
    if any(row.get(limit) for row in shown):
        remarks.append(f"The frame is the {terms.titles(rows).get(limit, limit)}.")
    entries = [_bar(row["name"], row[key], row.get(limit)) for row in shown]
    return captioned(caption, bars(entries), " ".join(remarks) or None)


def _totals(rows: list[Row], limits: Mapping[str, Any]) -> Iterator[Html]:
    """Each total against what holds it down: the other side's, the supply or the purse."""
    buyers = [row for row in rows if row.get("side") != "sell"]
    sellers = [row for row in rows if row.get("side") == "sell"]

    def total(side: Sequence[Row], key: str) -> Decimal:
        return sum((_size(row[key]) for row in side), Decimal(0))

    def against(caption: str, name: str, amount: Decimal, limit: Any, frame: str) -> Html:
        return captioned(caption, bars([_bar(name, amount, limit)]), f"The frame is {frame}.")

    paid_out = total(sellers, "payment")
    if buyers and sellers:
        bought, delivered = total(buyers, "allocation"), total(sellers, "allocation")
        yield against("Units in all", "buyers get", bought, delivered, "what the sellers deliver")
        if rows[0]["payment"]:
            paid = total(buyers, "payment")
            yield against("Money in all", "sellers get", paid_out, paid, "what the buyers pay")
        return
    if limits.get("supply"):
        name, units = "bought" if sellers else "sold", total(rows, "allocation")
        yield against("Units in all", name, units, limits["supply"], "the supply")
    if limits.get("purse") and rows[0]["payment"]:
        yield against("Money in all", "sellers get", paid_out, limits["purse"], "the purse")


def order_tables(rows: list[Row], most: int) -> Iterator[Content]:
    for noun, side in terms.by_side(rows).items():
        titles = terms.titles(side) | {"budget": "budget"}
        numbers = ("value", "budget", "quantity", "allocation", "payment")
        keys = [key for key in numbers if any(row.get(key) for row in side)]
        if len(side) > most:
            told = f"The largest {most} of {counted(len(side), noun)}. "
            yield note(told, tag("code", "--format csv"), " lists everybody.")
        cells = (
            [name_of(row["name"]), *(figure_of(row[key]) for key in keys)]
            for row in _largest(side, "allocation", most)
        )
        yield table([noun, *(titles[key] for key in keys)], cells)
