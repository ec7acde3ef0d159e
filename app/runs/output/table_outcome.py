"""The outcome of `run` on a whole table, for the terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...output.columns import aligned, figure, name_cell
from ...results.wording import counted, one_line
from ..run_result import MOST_LISTED, RunResult
from . import terms
from .outcome import draws, method

if TYPE_CHECKING:
    from ...tables.reading import Table


def run_text(table: Table, results: list[RunResult]) -> str:
    if table.group_by is None:
        return results[0]._text(table.notes)
    pairs = list(zip(table.auctions, results, strict=True))
    totals = terms.totals(results[0]._summary())
    rows = [[name_cell(table.group_by), "bidders", "supply", *totals.values()]]
    for bids, result in pairs:
        data = result._summary()
        numbers = [figure(data[key]) for key in ("supply", *totals)]
        rows.append([name_cell(bids.group or ""), f"{len(bids):,}", *numbers])
    overview = f"{one_line(results[0].mechanism)} on {counted(len(results), 'auction')}"
    if sum(map(len, table.auctions)) <= MOST_LISTED:
        blocks = [one_line(f"{table.group_by} {b.group}: ") + str(result) for b, result in pairs]
        notes = [f"Note: {one_line(note)}" for note in table.notes]
    else:
        blocks = []
        notes = [*map(one_line, remarks(table, results)), "--format csv lists every bidder."]
    return "\n\n".join([*blocks, "\n".join([overview, *aligned(rows)]), "\n".join(notes)]).rstrip()


def remarks(table: Table, results: list[RunResult]) -> list[str]:
    """What goes with the numbers: the arithmetic, the coins, and each kind of note once."""
    summaries = [result._summary() for result in results]
    lines = [f"{how.capitalize()}." for how in dict.fromkeys(map(method, summaries))]
    if len(results) == 1:
        lines += draws(summaries[0])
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
