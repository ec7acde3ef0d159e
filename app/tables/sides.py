"""Tells an order book's sellers from its buyers."""

from __future__ import annotations

import shlex
from collections.abc import Sequence

from bidproof.exact import InputError

from .grid import Grid, excerpt
from .needs import Needs
from .shape import Line
from .spellings import MISSING_WORDS, SELLERS_OWN, bare

_HEADERS = {
    *("side", "order side", "trade side", "direction", "is buy", "is bid", "is sell", "is ask"),
    *("bs", "b s", "buysell", "buy sell", "buy or sell", "bidask", "bid ask", "bidoffer"),
}
_BUYS = {
    *("b", "buy", "buys", "buyer", "buying", "bid", "bids", "demand", "purchase"),
    *("kauf", "achat", "compra"),
}
_SELLS = {
    *("s", "a", "sell", "sells", "seller", "selling", "ask", "asks", "offer", "offers"),
    *("supply", "sale", "verkauf", "vente", "venta"),
}

_YES, _NO = {"true", "yes", "y", "1"}, {"false", "no", "n", "0"}
_QUESTIONS = {"is buy": "buy", "is bid": "buy", "is sell": "sell", "is ask": "sell"}
_OTHER = {"buy": "sell", "sell": "buy"}


def _side_of(cell: object) -> str | None:
    """Also from `SELL_LIMIT` or `Buy order`."""
    words = bare(cell).split()
    if len(words) > 1:
        words = [word for word in words[:3] if word in ("buy", "sell")]
    if words and words[0] in _BUYS:
        return "buy"
    return "sell" if words and words[0] in _SELLS else None


def side_column(header: Sequence[str], bids: Sequence[Line], columns: Sequence[int]) -> int | None:
    """One in which most bids say buy or sell, or else one that is headed like a side."""
    for k in columns:
        cells = [str(line.cells[k]).strip() for line in bids if k in line.filled]
        sides = [cell for cell in cells if _side_of(cell)]
        # Single letters may as well be the names of bidders or of lots.
        is_spelled_out = any(len(cell) > 1 for cell in sides)
        is_b_and_s = {cell.casefold() for cell in cells} == {"b", "s"}
        is_a_type = "type" in bare(header[k]) and set("".join(cells).casefold()) <= {"b", "s"}
        if 2 * len(sides) > len(cells) and (is_spelled_out or is_b_and_s or is_a_type):
            return k
    return next((k for k in columns if bare(header[k]) in _HEADERS), None)


def settle_sides(grid: Grid, needs: Needs) -> list[bool] | None:
    """For each row, whether it sells. None if all of them buy."""
    if needs.buyers and needs.sellers:
        sells = _marked_sellers(grid) if "side" in grid.cells else _sellers_by_their_costs(grid)
        _join_the_sellers_own(grid, sells)
        return sells
    _require_one_side(grid, "sell" if needs.sellers else "buy")
    return [True] * len(grid.rows) if needs.sellers else None


def _marked_sellers(grid: Grid) -> list[bool]:
    asked = _QUESTIONS.get(bare(grid.headers["side"]))
    sides: dict[str, str | None] = {}
    cells = [str(cell).strip() for cell in grid.cells["side"]]
    for index, cell in enumerate(cells):
        if cell in sides:
            continue
        sides[cell] = _side_of(cell)
        if asked is not None and cell.casefold() in _YES | _NO:
            sides[cell] = asked if cell.casefold() in _YES else _OTHER[asked]
        if sides[cell] is None:
            raise grid.fault("side", index, "names no side; write buy or sell")
    return [sides[cell] == "sell" for cell in cells]


def _is_filled(cell: object) -> bool:
    return str(cell).strip().casefold() not in MISSING_WORDS


def _sellers_by_their_costs(grid: Grid) -> list[bool]:
    if "seller's value" not in grid.cells:
        raise InputError(
            "a two-sided market needs a column that says buy or sell; "
            "head it `side`, or name it with --side-column"
        )
    sells = list(map(_is_filled, grid.cells["seller's value"]))
    for index, value in enumerate(grid.cells["value"]):
        if sells[index] and _is_filled(value):
            raise grid.fault("value", index, "stands beside a cost; add a column `side`")
    return sells


def _join_the_sellers_own(grid: Grid, sells: list[bool]) -> None:
    for role in SELLERS_OWN:
        if (own := grid.cells.pop(f"seller's {role}", None)) is None:
            continue
        title = grid.headers.pop(f"seller's {role}")
        grid.notes.append(f"A seller's entry under {title!r} counts, not {grid.headers[role]!r}.")
        for index, cell in enumerate(own):
            if sells[index] and _is_filled(cell):
                grid.cells[role][index] = cell
                grid.moved[role, grid.rows[index]] = title


def _require_one_side(grid: Grid, ours: str) -> None:
    """Refuses a mix of buy and sell orders, unless a flag shows that the user knows of it."""
    if "side" not in grid.cells:
        return
    header, cells = grid.headers["side"], [str(cell).strip() for cell in grid.cells["side"]]
    sides, other = {cell: _side_of(cell) for cell in dict.fromkeys(cells) if cell}, _OTHER[ours]
    fitting = [cell for cell, side in sides.items() if side == ours]
    strays = [i for i, cell in enumerate(cells) if sides.get(cell) == other]
    column = header.removeprefix("column ")
    is_known = "side" in grid.filtered or grid.headers.get("group") == header
    if fitting and strays and not is_known:
        advice = f"--where {shlex.quote(f'{column}={fitting[0]}')} keeps the {ours} orders"
        problem = f"marks a {other} order, but every bidder {ours}s; {advice}"
        raise grid.fault("side", strays[0], problem)
    if strays:
        grid.notes.append(
            f"{header!r} marks {other} orders, which are read as bids to {ours}: "
            f"{grid.listed(strays)}."
        )
    elif len(sides) > 1 and len(fitting) < len(sides) and not is_known:
        listed = ", ".join(map(excerpt, list(sides)[:4]))
        grid.notes.append(
            f"Every row is read as a bid to {ours}, though {header!r} holds {listed}. "
            f"--where {shlex.quote(f'{column}=VALUE')} keeps one side."
        )
