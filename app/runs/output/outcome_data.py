"""The outcome of `run` as JSON and CSV, in blocks, so that a million rows need little memory."""

from __future__ import annotations

import csv
import io
import itertools
import json
import textwrap
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from ...results.verdicts import FORMAT
from ...results.wording import one_line
from ..run_result import RunResult

if TYPE_CHECKING:
    from ...tables.reading import Table

BLOCK = 5_000
T = TypeVar("T")


def grouped(table: Table, parts: list[dict[str, Any]], **shared: Any) -> dict[str, Any]:
    """One document of the table's auctions, with the notes on how it was read."""
    if table.group_by is None:
        return parts[0] | {"notes": [*table.notes, *parts[0]["notes"]]}
    groups = [
        {"group": bids.group, **part} for bids, part in zip(table.auctions, parts, strict=True)
    ]
    head = {"format": FORMAT, **shared, "group_by": table.group_by, "notes": table.notes}
    return head | {"groups": groups}


def run_json(table: Table, results: list[RunResult]) -> dict[str, Any]:
    """Its lists of bidders are iterators, to be read once."""
    parts = [result._summary() | {"bidders": result._bidders()} for result in results]
    return grouped(table, parts, mechanism=results[0].mechanism)


def json_blocks(table: Table, results: list[RunResult]) -> Iterator[str]:
    """The lines of `run_json`, with one bidder on each."""
    summaries: list[dict[str, Any]] = [result._summary() | {"bidders": []} for result in results]
    outline = json.dumps(grouped(table, summaries, mechanism=results[0].mechanism), indent=2)
    # In a string the quotes would be escaped, so this is always the key.
    start, *rests = outline.split('"bidders": [')
    indent = " " * (2 if table.group_by is None else 6)
    for result, rest in zip(results, rests, strict=True):
        yield start + '"bidders": ['
        left = len(result.allocation)
        for block in _blocks(result._bidders()):
            left -= len(block)
            lines = textwrap.indent(",\n".join(map(json.dumps, block)), indent + "  ")
            yield f"{lines}," if left else lines
        start = indent + rest
    yield start


def csv_blocks(table: Table, results: list[RunResult]) -> Iterator[str]:
    numbers = ["value", "budget", "allocation", "payment"]
    sampled = numbers[2:] if any(result.samples for result in results) else []
    [first] = results[0]._bidders([0])
    side = ["side"] if "side" in first else []
    if "quantity" in first:
        numbers.insert(2, "quantity")
    ends = [f"{key}_{end}" for key in sampled for end in ("low", "high")]
    group = [] if table.group_by is None else ["group"]
    flags = ["over_budget"]
    if table.auctions[0].quantities is not None:
        flags.append("over_quantity")

    def cells(bidder: dict[str, Any]) -> list[str]:
        row = [inert(bidder["name"]), *(bidder[key] for key in side)]
        row += (decimal_cell(bidder[key]) for key in numbers)
        for key in sampled:
            row += (bidder[key] or {}).get("interval", ["", ""])
        return row + ["true" if bidder[key] else "false" for key in flags]

    yield ",".join([*group, "name", *side, *numbers, *ends, *flags])
    for bids, result in zip(table.auctions, results, strict=True):
        lead = [] if bids.group is None else [inert(bids.group)]
        for block in _blocks(result._bidders()):
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(lead + cells(b) for b in block)
            yield text.getvalue()[:-1]


def decimal_cell(number: dict[str, Any] | None) -> str:
    return "" if number is None else number["decimal"]


def inert(name: str) -> str:
    """A spreadsheet must not take a name for a formula, even if it splits cells at semicolons."""
    if name.isalnum():
        return name
    starts = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
    parts = one_line(name).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(starts) else part for part in parts)


def _blocks(items: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(items)
    while block := list(itertools.islice(rest, BLOCK)):
        yield block
