"""What the user says about a table, and what its columns are for."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from bidproof.exact import InputError
from bidproof.mechanisms.settings import one_of


@dataclass(frozen=True)
class Layout:
    """The flags of the same names."""

    name_column: str | None = None
    value_column: str | None = None
    budget_column: str | None = None
    quantity_column: str | None = None
    supply_column: str | None = None
    group_by: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    missing_budget: str | None = None

    @property
    def chosen(self) -> dict[str, str]:
        """The columns named by flags, by their role."""
        roles = {role: getattr(self, flag(role)[2:].replace("-", "_")) for role in ROLES}
        return {role: header for role, header in roles.items() if header is not None}


ROLES = ("name", "value", "budget", "quantity", "supply", "group")
# The role's own name wins. Of two other spellings, only the name column takes the first.
_SPELLINGS = {
    "name": "name, names, bidder name, bidder, bidders, buyer, advertiser, agent, participant, "
    "player, company, bidder id, id",
    "value": "value, values, valuation, valuations, bid, bids, bid value, bid price, bid amount, "
    "price, unit price, unit value, value per unit, bid per unit, price per unit, max bid, v",
    "budget": "budget, budgets, total budget, max budget, budget limit, spending limit, b",
    "quantity": "quantity, quantities, qty",
}
_HEADERS = {role: text.split(", ") for role, text in _SPELLINGS.items()}


def flag(role: str) -> str:
    return "--group-by" if role == "group" else f"--{role}-column"


def _plain(header: object) -> str:
    text = re.sub(r"[\ufeff\u200b-\u200f\"']", "", unicodedata.normalize("NFKC", str(header)))
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[_\-]", " ", text).casefold().split())


def _bare(header: object) -> str:
    """Without a unit or a mark, as in `Budget (EUR)` or `bid*`."""
    return re.sub(r"\(.*\)|\[.*\]|[^\w ]", "", _plain(header)).strip()


def _matches(role: str, header: Sequence[object], layout: Layout) -> list[int]:
    if (chosen := layout.chosen.get(role)) is not None:
        found = [k for k, cell in enumerate(header) if str(cell).strip() == chosen]
        return found or [k for k, cell in enumerate(header) if _plain(cell) == _plain(chosen)]
    known, taken = _HEADERS.get(role, []), {_plain(text) for text in layout.chosen.values()}
    names = ["" if _plain(cell) in taken else _bare(cell) for cell in header]
    ranks = {k: known.index(name) for k, name in enumerate(names) if name in known}
    best = min(ranks.values(), default=0)
    return [k for k, rank in ranks.items() if rank == best or best and role != "name"]


def score(row: Sequence[object], layout: Layout) -> int:
    """How much a row looks like the header."""
    short = [cell if len(str(cell)) < 200 else "" for cell in row[:1000]]
    return sum(bool(_matches(role, short, layout)) for role in ROLES)


def roles_of(header: Sequence[str], layout: Layout) -> dict[str, int]:
    """The position of each column in use."""
    roles: dict[str, int] = {}
    for role in ROLES:
        if role == "quantity" and "budget" in roles or role == "budget" and layout.quantity_column:
            continue
        found = _matches(role, header, layout)
        if role in layout.chosen and not found:
            number = layout.chosen[role]
            if not (number.isascii() and number.isdigit() and 0 < int(number) <= len(header)):
                one_of(number, [cell.strip() for cell in header], f"column for {flag(role)}:")
            found = [int(number) - 1]
        if len(found) > 1:
            both = " and ".join(f"{header[k].strip()!r} (column {k + 1})" for k in sorted(found))
            raise InputError(f"{both} could each be the {role}; choose with {flag(role)}")
        if found:
            roles[role] = found[0]
    if "value" not in roles:
        listed = ", ".join(repr(cell.strip()[:30]) for cell in header[:20])
        raise InputError(
            f"no column of values among {listed}; "
            "head one `value` or `bid`, or name it with --value-column"
        )
    if "name" not in roles and not header[0].strip() and 0 not in roles.values():
        roles["name"] = 0  # As pandas and R write their row names.
    return roles
