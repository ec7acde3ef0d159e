"""Keeps an order book's sellers from being read as buyers."""

from __future__ import annotations

import shlex
from collections.abc import Sequence

from .grid import Grid, excerpt
from .shape import Line
from .spellings import bare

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


def require_buyers(grid: Grid) -> None:
    """Refuses a mix of buy and sell orders, unless a flag shows that the user knows of it."""
    if "side" not in grid.cells:
        return
    header, cells = grid.headers["side"], [str(cell).strip() for cell in grid.cells["side"]]
    sides = {cell: _side_of(cell) for cell in dict.fromkeys(cells) if cell}
    buys = [cell for cell, side in sides.items() if side == "buy"]
    sells = [i for i, cell in enumerate(cells) if sides.get(cell) == "sell"]
    column = header.removeprefix("column ")
    is_known = "side" in grid.filtered or grid.headers.get("group") == header
    if buys and sells and not is_known:
        advice = f"--where {shlex.quote(f'{column}={buys[0]}')} keeps the buy orders"
        raise grid.fault("side", sells[0], f"marks a sell order, but every bidder buys; {advice}")
    if sells:
        grid.notes.append(
            f"{header!r} marks sell orders, which are read as bids to buy: {grid.listed(sells)}."
        )
    elif len(sides) > 1 and len(buys) < len(sides) and not is_known:
        listed = ", ".join(map(excerpt, list(sides)[:4]))
        grid.notes.append(
            f"Every row is read as a bid to buy, though {header!r} holds {listed}. "
            f"--where {shlex.quote(f'{column}=VALUE')} keeps one side."
        )
