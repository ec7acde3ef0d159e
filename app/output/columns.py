"""Lays out numbers from the JSON output for people."""

from __future__ import annotations

import unicodedata
from decimal import Decimal
from typing import Any

from ..results.wording import one_line

LONGEST_NAME = 40


def figure(number: dict[str, Any] | None, digits: int = 10) -> str:
    """A short exact form if there is one, else `~` and leading digits."""
    if number is None:
        return "-"
    exact, decimal = number["exact"], Decimal(number["decimal"])
    if exact is not None and len(exact) <= 5 and "/" in exact and len(number["decimal"]) > 8:
        return str(exact)
    if exact is not None and len(decimal.as_tuple().digits) <= 15:
        return str(number["decimal"])
    if "interval" in number:
        return f"{number['decimal']} [{', '.join(end or 'inf' for end in number['interval'])}]"
    low, high = map(Decimal, number.get("bounds", (0, 0)))
    if high - low > abs(decimal).scaleb(-digits):
        margin = max(abs(low), abs(high)).scaleb(1 - digits)  # So that rounding stays outwards.
        return f"between {_rounded(low - margin, digits)} and {_rounded(high + margin, digits)}"
    if exact is None and "bounds" not in number and len(decimal.as_tuple().digits) <= digits:
        return str(number["decimal"])
    return f"~{_rounded(decimal, digits)}"


def _rounded(number: Decimal, digits: int) -> str:
    """Whole digits are all shown, unless there are very many."""
    whole = digits <= number.adjusted() < min(15, len(number.as_tuple().digits))
    return f"{number:.0f}" if whole else f"{number:.{digits}g}"


def name_cell(name: str) -> str:
    text = one_line(name)
    return text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 3] + "..."


def aligned(rows: list[list[str]], left: int = 1) -> list[str]:
    """The first `left` columns are text, and the others numbers."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(k: int, cell: str) -> str:
        space = " " * (widths[k] - _width(cell))
        return cell + space if k < left else space + cell

    return [("  " + "   ".join(map(padded, range(len(row)), row))).rstrip() for row in rows]


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))
