"""Gathers the bids below a table's header, and accounts for every row that is left out."""

from __future__ import annotations

import itertools
import re

from bidproof.exact import InputError

from .grid import Grid, excerpt, rows_listed
from .header import SAMPLE, Header, find_header
from .layout import Layout
from .roles import Roles, quoted
from .shape import Shape, is_blank, is_number
from .source import Cell, Rows
from .spellings import MISSING_WORDS
from .where import Where

MOST_ROWS = 5_000_000
_COMMENT_MARKS = ("#", "```")
_SENTENCE = re.compile(r"^\*|:|\S+ \S+ \S+ \S+")


def gather(grid: Grid, rows: Rows, layout: Layout, keys: list[str] | None = None) -> None:
    """`keys` is the header, where the format itself tells it."""
    filled: Rows = (row for row in rows if not is_blank(row[1]))
    if layout.header_row and keys is None:
        filled = _from_row(layout.header_row, filled, grid.notes)
    head = list(itertools.islice(filled, SAMPLE))
    if not head:
        raise InputError("it is empty")
    shape = Shape(head)
    header = find_header(shape, layout) if keys is None else Header(keys, 0, 0)
    roles = Roles(header, shape, layout, grid.notes)
    _note_header(header, shape, roles, layout, grid.notes)
    body = head[header.body :]
    if body and keys is None and header.row is not None:
        line = shape.lines[header.body]
        if shape.continues_the_header(line, roles.columns["value"]):
            del body[0]
            grid.notes.append(
                f"Row {line.number} is left out with the header: {quoted(line.cells)}."
            )
    _fill(grid, header, roles, itertools.chain(body, filled), layout)
    if not grid.rows:
        raise InputError("it has a header but no bids")


def _from_row(first: int, rows: Rows, notes: list[str]) -> Rows:
    above: list[int] = []
    for number, row in rows:
        if number == first:
            if above:
                notes.append(f"What stands above the header is left out: {rows_listed(above)}.")
            return itertools.chain([(number, row)], rows)
        if number > first:
            break
        above.append(number)
    raise InputError(f"--header-row names row {first}, which is empty")


def _note_header(
    header: Header, shape: Shape, roles: Roles, layout: Layout, notes: list[str]
) -> None:
    if header.row is None and layout.header_row is None:
        first = shape.lines[header.body]
        notes.append(
            f"There is no header, so row {first.number} is a bid: {quoted(first.cells)}. "
            f"If it is the header, pass --header-row {first.number}."
        )
    if header.is_guess:
        notes.append(
            f"Row {header.row} is taken for the header: {quoted(header.cells)}. "
            "If it is a bid, pass --header-row 0."
        )
    above = [line for line in shape.lines[: header.body] if line.number != header.row]
    if not above:
        return
    start = excerpt(str(above[0].cells[min(above[0].filled, default=0)]).strip())
    note = (
        f"What stands above the {'bids' if header.row is None else 'header'} is left out: "
        f"{rows_listed([line.number for line in above])}, starting {start}."
    )
    if any(roles.columns["value"] in line.numbers for line in above):
        note += " If there are bids among that, move the header above them."
    notes.append(note)


def _fill(grid: Grid, header: Header, roles: Roles, rows: Rows, layout: Layout) -> None:
    columns, width = roles.columns, len(header.cells)
    where = Where(layout.where, roles) if layout.where else None
    grid.header = header.cells
    grid.headers = {role: header.title(k) for role, k in columns.items()}
    grid.cells = {role: [] for role in columns}
    grid.has_sure_names = roles.has_sure_names
    if where is not None:
        grid.filtered = {role for role, k in columns.items() if k in where.wanted}
    targets = [(grid.cells[role].append, k) for role, k in columns.items()]
    value, value_header = columns["value"], header.cells[columns["value"]]
    comments: list[int] = []
    repeats: list[int] = []
    lone: dict[int, str] = {}  # Rows with nothing but one text, which may be footnotes.
    for number, row in rows:
        if len(row) != width:
            if len(row) == 1 and grid.delimiter and str(row[0]).lstrip().startswith(_COMMENT_MARKS):
                comments.append(number)
                continue
            _fit(number, row, header, grid.delimiter)
        if header.row is not None and value_header in str(row[value]) and _repeats(row, header):
            repeats.append(number)
            continue
        if where is not None and not where.keeps(number, row):
            _set_budget_aside(grid, row, columns)
            continue
        if len(grid.rows) == MOST_ROWS:
            raise InputError(f"it has more than the limit of {MOST_ROWS:,} rows")
        if (value == 0 or not row[value]) and width > 1:
            texts = [str(cell) for cell in row if cell]
            if len(texts) == 1:
                lone[number] = texts[0]
        grid.rows.append(number)
        for append, k in targets:
            append(row[k])
    comments += _drop_footnotes(grid, lone)
    if comments:
        grid.notes.append(f"Comments are left out: {rows_listed(sorted(comments))}.")
    if repeats:
        grid.notes.append(f"Repeats of the header are left out: {rows_listed(repeats)}.")
    if where is not None:
        where.account(len(grid.rows), grid.notes)


def _fit(number: int, row: list[Cell], header: Header, delimiter: str | None) -> None:
    width = len(header.cells)
    if delimiter and not is_blank(row[width:]):
        others = "most rows have" if header.row is None else "the header has"
        raise InputError(
            f"row {number} has {len(row)} cells, but {others} {width}; "
            f"put quotes around a name or number that holds {delimiter!r}"
        )
    row += [""] * (width - len(row))


def _repeats(row: list[Cell], header: Header) -> bool:
    """Files joined end to end repeat the header, perhaps with their byte-order marks."""
    pairs = zip(row, header.cells, strict=False)
    return all(str(cell).strip('\ufeff" ') == title.strip() for cell, title in pairs)


def _set_budget_aside(grid: Grid, row: list[Cell], columns: dict[str, int]) -> None:
    """A bidder's budget may stand on just one of their rows, and that one may be left out."""
    if "budget" in columns and grid.has_sure_names:
        name, budget = (str(row[columns[role]]).strip() for role in ("name", "budget"))
        if name and budget.casefold() not in MISSING_WORDS:
            grid.budgets_aside.setdefault(name, set()).add(budget)


def _drop_footnotes(grid: Grid, lone: dict[int, str]) -> list[int]:
    """Closing lines of prose. A lone name is rather a bidder whose bid was forgotten."""
    dropped = []
    while len(grid.rows) > 1 and _is_prose(lone.get(grid.rows[-1], "")):
        dropped.append(grid.rows.pop())
        for column in grid.cells.values():
            column.pop()
    return dropped


def _is_prose(text: str) -> bool:
    is_marked = text.lstrip().startswith(_COMMENT_MARKS) or _SENTENCE.search(text) is not None
    return is_marked and not is_number(text)
