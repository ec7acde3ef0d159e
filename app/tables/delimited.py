"""Rows from CSV and its relatives."""

from __future__ import annotations

import contextlib
import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import cast

from bidproof.exact import InputError

from .header import HEADER_WITHIN
from .layout import Layout
from .source import Cell, Rows
from .spellings import recognised

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


def delimiter_of(text: str, layout: Layout) -> str:
    """The one that shows the most known headers, or else splits the most rows alike."""

    def merit(delimiter: str) -> tuple[int, int, bool]:
        rows: list[list[Cell]] = []
        with contextlib.suppress(InputError):
            filled = (row for _, row in delimited_rows(text[:100_000], delimiter) if row)
            rows.extend(itertools.islice(filled, HEADER_WITHIN))
        split = [row for row in rows if len(row) > 1]
        if not split:
            return 0, 0, False
        named = (recognised(row, layout) for row in split)
        known = max((len(roles) for roles in named if "value" in roles), default=0)
        alike = max(Counter(map(len, split)).values())
        # Commas also stand inside numbers, so `Anna;9,5` goes to the semicolon.
        return known, alike, delimiter != ","

    return max(",;\t|", key=merit)


def delimited_rows(text: str, delimiter: str) -> Rows:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from (line[0] for line in _LINE.finditer(text))
        ended = True

    number = 0
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        for number, row in enumerate(reader, 1):
            if ended:  # The reader gives up the rest of the file as one cell.
                raise InputError(f"row {number}: a quotation mark is never closed")
            yield number, cast("list[Cell]", row)
    except csv.Error:
        raise InputError(
            f"row {number + 1}: a cell is longer than {csv.field_size_limit():,} characters, "
            "or a quotation mark is never closed"
        ) from None
