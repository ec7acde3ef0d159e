"""The outcome of `run`, for the terminal."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from bidproof.exact import Real

from ..runs.run_result import RunResult
from .columns import aligned, figure, name_cell
from .plain import counted, one_line

if TYPE_CHECKING:
    from ..tables.reading import Table

MOST_LISTED, LARGEST_LISTED, MOST_DRAWS = 1_000, 20, 40
_TOTALS = {
    "sold": "sold",
    "revenue": "revenue",
    "liquid_welfare": "liquid welfare",
    "optimum": "optimum",
    "ratio": "optimum / welfare",
}


def run_text(table: Table, results: list[RunResult]) -> str:
    if table.group_by is None:
        return outcome_text(results[0], table.notes)
    summaries = [result._summary() for result in results]
    rows = [[name_cell(table.group_by), "bidders", "supply", *_TOTALS.values()]]
    for bids, data in zip(table.auctions, summaries, strict=True):
        numbers = [figure(data[key]) for key in ("supply", *_TOTALS)]
        rows.append([name_cell(bids.group or ""), f"{len(bids):,}", *numbers])
    overview = f"{one_line(results[0].mechanism)} on {counted(len(results), 'auction')}"
    if sum(map(len, table.auctions)) <= MOST_LISTED:
        pairs = zip(table.auctions, results, strict=True)
        blocks = [one_line(f"{table.group_by} {b.group}: ") + outcome_text(r) for b, r in pairs]
        notes = [f"Note: {one_line(note)}" for note in table.notes]
    else:
        blocks = []
        notes = [*map(one_line, remarks(table, results)), "--format csv lists every bidder."]
    return "\n\n".join([*blocks, "\n".join([overview, *aligned(rows)]), "\n".join(notes)]).rstrip()


def remarks(table: Table, results: list[RunResult]) -> list[str]:
    """What goes with the numbers: the arithmetic, the coins, and each kind of note once."""
    lines = [f"{how[0].upper()}{how[1:]}." for how in dict.fromkeys(map(_how, results))]
    lines += _draws(results[0]) if len(results) == 1 else []
    notes = [(bids.group, r.notes) for bids, r in zip(table.auctions, results, strict=True)]
    return lines + [f"Note: {note}" for note in (*table.notes, *distinct_notes(notes))]


def distinct_notes(notes: Sequence[tuple[str | None, Sequence[str]]]) -> list[str]:
    """Of the groups' notes that differ only in whom they name, the first."""
    kinds: dict[str, list[tuple[str | None, str]]] = {}
    for group, own in notes:
        for note in own:
            kinds.setdefault(note[:32], []).append((group, note))
    lines = []
    for (group, note), *others in kinds.values():
        everywhere = len(others) + 1 == len(notes) and all(note == text for _, text in others)
        more = f"; likewise in {len(others):,} more" if others else ""
        lines.append(note if everywhere else f"{note} (In {group}{more}.)")
    return lines


def outcome_text(result: RunResult, table_notes: Sequence[str] = ()) -> str:
    data, count = result._summary(), len(result.allocation)
    heading = f"{result.mechanism} on {counted(count, 'bidder')}, supply {figure(data['supply'])}"
    totals = [[label, _in_full(data[key])] for key, label in _TOTALS.items() if data[key]]
    notes = [f"Note: {one_line(note)}" for note in (*table_notes, *result.notes)]
    blocks = [
        [one_line(f"{heading}; {_how(result)}"), *(f"  {one_line(d)}" for d in _draws(result))],
        _bidders(result),
        aligned(totals, left=2),
        notes,
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _how(result: RunResult) -> str:
    coins = {"exact": ", expectation over all coins", "sampled": ", mean of a sample", None: ""}
    seed = "" if result.seed is None else f", seed {result.seed}"
    return f"{result.arithmetic} arithmetic{coins[result.expectation]}{seed}"


def _draws(result: RunResult) -> list[str]:
    lines = []
    for line in result.draws:
        parts = line.split(", ")
        more = f" and {len(parts) - MOST_DRAWS:,} more" if len(parts) > MOST_DRAWS else ""
        lines.append(", ".join(parts[:MOST_DRAWS]) + more)
    return lines


def _in_full(number: dict[str, Any]) -> str:
    short, exact = figure(number), number["exact"]
    return f"{short} = {exact}" if short[0] == "~" and exact and len(exact) <= 60 else short


def _bidders(result: RunResult) -> list[str]:
    shares, listed, closing = result.allocation, None, []
    if len(shares) > MOST_LISTED:
        near = [x.approximate() if isinstance(x, Real) else x for x in shares]
        listed = heapq.nlargest(LARGEST_LISTED, range(len(near)), key=near.__getitem__)
        closing = [f"  These {LARGEST_LISTED} get the most; --format csv lists every bidder."]
    bidders = list(result._bidders(listed))
    repeats = len({bidder["name"] for bidder in bidders}) < len(bidders) and bidders[0]["row"]
    rows = [["name", *["row"] * bool(repeats), "value", "budget", "gets", "pays", ""]]
    for bidder in bidders:
        rows.append(
            [
                name_cell(bidder["name"]),
                *[str(bidder["row"])] * bool(repeats),
                figure(bidder["value"]) if bidder["value"] else "general",
                figure(bidder["budget"]) if bidder["budget"] else "no limit",
                figure(bidder["allocation"]),
                figure(bidder["payment"]),
                "over budget" * bidder["over_budget"],
            ]
        )
    return aligned(rows) + closing
