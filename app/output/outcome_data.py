"""The outcome of `run` as JSON and CSV, in blocks, so that a million rows need little memory."""

from __future__ import annotations

import csv
import io
import itertools
import json
import textwrap
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from ..results import FORMAT
from ..runs.run_result import RunResult
from .plain import one_line

if TYPE_CHECKING:
    from ..tables.reading import Table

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
            yield textwrap.indent(",\n".join(map(json.dumps, block)), indent + "  ") + "," * bool(
                left
            )
        start = indent + rest
    yield start


def csv_blocks(table: Table, results: list[RunResult]) -> Iterator[str]:
    numbers = ["value", "budget", "allocation", "payment"]
    sampled = numbers[2:] if any(result.samples for result in results) else []
    ends = [f"{key}_{end}" for key in sampled for end in ("low", "high")]
    group = [] if table.group_by is None else ["group"]
    yield ",".join([*group, "name", *numbers, *ends, "over_budget"])
    for bids, result in zip(table.auctions, results, strict=True):
        lead = [] if bids.group is None else [inert(bids.group)]
        for block in _blocks(result._bidders()):
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(
                [
                    *lead,
                    inert(bidder["name"]),
                    *[bidder[key] and bidder[key]["decimal"] for key in numbers],
                    *[e for key in sampled for e in (bidder[key] or {}).get("interval", ("", ""))],
                    "true" if bidder["over_budget"] else "false",
                ]
                for bidder in block
            )
            yield text.getvalue()[:-1]


def inert(name: str) -> str:
    """A spreadsheet must not take a name for a formula, even if it splits cells at semicolons."""
    if name.isalnum():
        return name
    parts = one_line(name).split(";")
    starts = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
    return ";".join("'" * part.lstrip(' "').startswith(starts) + part for part in parts)


def _blocks(items: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(items)
    while block := list(itertools.islice(rest, BLOCK)):
        yield block
