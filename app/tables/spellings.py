"""The words that head a column, and the ways in which people write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from .layout import Layout
from .needs import Needs

# The role's own name wins. Of two other spellings, only the name column takes the first.
_SPELLINGS = {
    "name": "name, names, bidder name, bidder, bidders, buyer, advertiser, agent, participant, "
    "player, company, bidder id, id, team, firm, customer, trader",
    "value": "value, values, valuation, valuations, bid, bids, bid value, bid price, bid amount, "
    "price, unit price, unit value, value per unit, bid per unit, price per unit, max bid, v",
    "budget": "budget, budgets, total budget, max budget, budget limit, spending limit, b",
    "quantity": "quantity, quantities, qty",
}
# These count only for a mechanism that has sellers, or that takes quantities.
_OF_SELLERS = {
    "name": "seller, sellers, supplier, vendor, generator",
    "value": "cost, costs, unit cost, cost per unit, marginal cost, ask, ask price, offer, "
    "offer price, limit price, limit",
    "quantity": "capacity, capacities",
}
# In an order book, the sellers may have columns of their own.
SELLERS_OWN = {"value": ("cost", "costs", "ask"), "quantity": ("capacity", "capacities")}
_OF_QUANTITIES = "units, volume, size, shares"
# It may as well be a quantity, so it heads the values only if nothing else does.
VAGUE_VALUE = "amount"
MISSING_WORDS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
UNLIMITED_WORDS = {"inf", "infinity", "∞", "unlimited", "no limit"}
MOST_COLUMNS = 1_000  # That are looked at to find the header.
_LONGEST_HEADER = 200


@cache
def headers(needs: Needs) -> dict[str, list[str]]:
    """The spellings of each role, the surest first."""
    known = {role: text.split(", ") for role, text in _SPELLINGS.items()}
    if needs.sellers:
        del known["budget"]
        for role, text in _OF_SELLERS.items():
            own = text.split(", ")
            known[role] = known[role] + own if needs.buyers else own + known[role]
    if needs.quantities:
        known["quantity"] += _OF_QUANTITIES.split(", ")
    return known


def plain(cell: object) -> str:
    """In lower case, and with single spaces between the words."""
    text = unicodedata.normalize("NFKC", str(cell)[:_LONGEST_HEADER])
    text = re.sub(r"[\ufeff\u200b-\u200f\"']", "", text)
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[_\-]", " ", text).casefold().split())


def bare(cell: object) -> str:
    """Without a unit or a mark, as in `Budget (EUR)` or `bid*`."""
    return re.sub(r"\(.*\)|\[.*\]|[^\w ]", "", plain(cell)).strip()


def headed(text: str, header: Sequence[object]) -> list[int]:
    """The columns that a flag's text names: to the letter if there are such, else loosely."""
    exactly = [k for k, cell in enumerate(header) if str(cell).strip() == text]
    wanted = plain(text)
    return exactly or [k for k, cell in enumerate(header) if plain(cell) == wanted]


def position(text: str, width: int) -> int | None:
    """The column that a flag's text counts to, from 0."""
    if re.fullmatch("[0-9]{1,9}", text) and 0 < int(text) <= width:
        return int(text) - 1
    return None


def recognised(row: Sequence[object], layout: Layout, width: int = MOST_COLUMNS) -> dict[str, int]:
    """The roles that the row would name as a header, each with a column.

    A column's number, up to the table's `width`, says nothing: a bid may hold the same digits.
    """
    words, found = [bare(cell) for cell in row[:MOST_COLUMNS]], {}
    for role, known in headers(layout.needs).items():
        if role not in layout.chosen or position(layout.chosen[role], width) is not None:
            found[role] = [k for k, word in enumerate(words) if word in known]
    for role, text in layout.chosen.items():
        if position(text, width) is None:
            found[role] = headed(text, row[:MOST_COLUMNS])
    return {role: columns[0] for role, columns in found.items() if columns}
