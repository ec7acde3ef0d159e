"""Who in a table can gain by lying, and how much."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..results.wording import counted
from .amounts import decimal_of, figure_of
from .bars import name_of
from .markup import Content, note, table

MOST_LIARS = 20


def gains_table(gains: Sequence[Mapping[str, Any]], has_sellers: bool) -> Iterator[Content]:
    """From the `gains` in the JSON of `check --on`."""
    liars = [entry for entry in gains if entry["report"]]
    if not liars:
        return
    liars.sort(key=lambda entry: decimal_of(entry["gain"]) or Decimal("Infinity"), reverse=True)
    shown = liars[:MOST_LIARS]
    parts = ("value", "budget", "quantity")
    keys = [key for key in parts if any(entry["report"].get(key) for entry in shown)]
    rows = (
        [
            name_of(entry["name"]),
            *(figure_of(entry["report"].get(key)) for key in keys),
            figure_of(entry["gain"]) if entry["gain"] else "escapes overpaying",
        ]
        for entry in shown
    )
    cut = f" These {MOST_LIARS} gain most." * (len(liars) > MOST_LIARS)
    yield note(f"A lie was found for {len(liars):,} of {counted(len(gains), 'bidder')}.{cut}")
    nouns = ("price" if key == "value" and has_sellers else key for key in keys)
    yield table(["bidder", *(f"reports {noun}" for noun in nouns), "gains"], rows)
