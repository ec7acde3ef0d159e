"""Rows from CSV and its relatives."""

from __future__ import annotations

import csv
import itertools
import re
from collections.abc import Iterator

from bidproof.exact import InputError

from .layout import Layout, score
from .source import Rows

HEADER_WITHIN = 50
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


def delimiter_of(text: str, layout: Layout) -> str:
    """The one under which some early row looks most like a header."""

    def merit(delimiter: str) -> tuple[int, int]:
        best = (0, 0)
        try:
            for _, row in itertools.islice(
                delimited_rows(text[:100_000], delimiter), HEADER_WITHIN
            ):
                best = max(best, (score(row, layout), len(row)))
        except InputError:
            pass
        return best

    return max(",;\t|", key=merit)


def delimited_rows(text: str, delimiter: str) -> Rows:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from (line[0] for line in _LINE.finditer(text))
        ended = True

    number = 0
    try:
        for number, row in enumerate(
            csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 1
        ):
            if ended:  # The reader gives up the rest of the file as one cell.
                raise InputError(f"row {number}: a quotation mark is never closed")
            yield number, row
    except csv.Error:
        raise InputError(
            f"row {number + 1}: a cell is longer than {csv.field_size_limit():,} characters, "
            "or a quotation mark is never closed"
        ) from None
