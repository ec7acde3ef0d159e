"""Finds the header among a file's rows, and keeps the columns that are in use."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import MutableSequence
from dataclasses import dataclass, field
from typing import Any

from bidproof.exact import InputError

from .delimited import HEADER_WITHIN, delimited_rows, delimiter_of
from .json_rows import json_rows, looks_like_json
from .layout import Layout, roles_of, score
from .source import Rows, decode, read_bytes
from .workbook import workbook_rows

MOST_ROWS = 5_000_000


@dataclass
class Grid:
    notes: list[str] = field(default_factory=list)
    headers: dict[str, str] = field(default_factory=dict)
    cells: dict[str, list[Any]] = field(default_factory=dict)
    rows: MutableSequence[int] = field(default_factory=lambda: array("l"))
    delimiter: str | None = None
    supply: Any = None  # JSON can give it beside the bidders.

    def fault(self, role: str, index: int, problem: str) -> InputError:
        content = str(self.cells[role][index]).strip()
        shown = repr(content if len(content) <= 40 else content[:37] + "...")
        where = f"row {self.rows[index]}, column {self.headers[role]!r}"
        return InputError(f"{where}: {shown if content else 'the cell'} {problem}")


def read_grid(path: str, layout: Layout) -> Grid:
    grid, raw = Grid(), read_bytes(path)
    is_json = False
    if raw.startswith(b"PK\x03\x04"):
        rows = workbook_rows(raw, layout, grid.notes)
    else:
        text = decode(raw, layout, grid.notes)
        del raw
        if is_json := looks_like_json(text) or path.lower().endswith(".json"):
            rows, grid.supply = json_rows(text)
        else:
            grid.delimiter = delimiter_of(text, layout)
            rows = delimited_rows(text, grid.delimiter)
    filled = (row for row in rows if not _is_blank(row[1]))
    head = list(itertools.islice(filled, 1 if is_json else HEADER_WITHIN))
    if not head:
        raise InputError("it is empty")
    start = max(range(len(head)), key=lambda k: (score(head[k][1], layout), -k))
    if not score(head[start][1], layout):
        start = max(range(len(head)), key=lambda k: (len(head[k][1]), -k))
    _fill(
        grid,
        [str(cell) for cell in head[start][1]],
        itertools.chain(head[start + 1 :], filled),
        layout,
    )
    if not grid.rows:
        raise InputError("it has a header but no bids")
    return grid


def _is_blank(row: list[Any]) -> bool:
    return not any(row) or not any(str(cell).strip() for cell in row)


def _fill(grid: Grid, header: list[str], rows: Rows, layout: Layout) -> None:
    roles = roles_of(header, layout)
    grid.headers = {role: header[k].strip() for role, k in roles.items()}
    grid.cells = {role: [] for role in roles}
    targets = [(grid.cells[role].append, k) for role, k in roles.items()]
    width = len(header)
    for number, row in rows:
        if len(row) != width:
            if len(row) == 1 and grid.delimiter and row[0].lstrip().startswith(("#", "```")):
                continue
            if grid.delimiter and not _is_blank(row[width:]):
                raise InputError(
                    f"row {number} has {len(row)} cells, but the header has {width}; "
                    f"put quotes around a name or number that holds {grid.delimiter!r}"
                )
            row += [""] * (width - len(row))
        elif row == header:  # Files joined end to end repeat it.
            continue
        if len(grid.rows) == MOST_ROWS:
            raise InputError(f"it has more than the limit of {MOST_ROWS:,} rows")
        grid.rows.append(number)
        for append, k in targets:
            append(row[k])
