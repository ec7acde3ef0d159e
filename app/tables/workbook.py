"""Rows from an xlsx workbook."""

from __future__ import annotations

import io
import itertools
import re
import warnings
import zipfile
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.settings import one_of

from .header import HEADER_WITHIN
from .layout import Layout
from .shape import is_blank, is_number
from .source import MOST_BYTES, Rows, Typed, too_large
from .spellings import MOST_COLUMNS, recognised


def workbook_rows(raw: bytes, layout: Layout, notes: list[str]) -> Rows:
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading xlsx needs openpyxl; install the extra `xlsx`") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles and the like.
            has_formulas = _has_formulas(raw)
            books = [openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)]
            if has_formulas:
                books.append(openpyxl.load_workbook(io.BytesIO(raw), read_only=True))
            title = _sheet(books[0], layout, notes)
            yield from _rows([book[title] for book in books])
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file.
        raise InputError(f"it is no xlsx workbook that can be read: {error}") from None


def _has_formulas(raw: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise too_large("unpacked, it is")
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        return any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in sheets)


def _sheet(book: Any, layout: Layout, notes: list[str]) -> str:
    """The one that was asked for, or the visible one with the likeliest header."""
    if layout.sheet is not None:
        return one_of(layout.sheet, [sheet.title for sheet in book.worksheets], "sheet")
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    merits = {sheet.title: _merit(sheet, layout) for sheet in visible}
    title: str = max(merits, key=merits.__getitem__)
    if others := [name for name, merit in merits.items() if name != title and any(merit)]:
        listed = ", ".join(map(repr, others[:5]))
        notes.append(f"The sheet {title!r} is read, and not {listed}; --sheet picks another.")
    return title


def _merit(sheet: Any, layout: Layout) -> tuple[int, bool]:
    """The most known headers in one row, and whether there are numbers."""
    filled = (row[:MOST_COLUMNS] for _, row in _rows([sheet]) if not is_blank(row))
    rows = list(itertools.islice(filled, HEADER_WITHIN))
    known = max((len(recognised(row, layout)) for row in rows), default=0)
    return known, any(is_number(cell) for row in rows for cell in row)


def _rows(sheets: list[Any]) -> Rows:
    """From a sheet's results and, if it has formulas, the same sheet with those."""
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs record them wrongly.
    for number, rows in enumerate(zip(*(sheet.iter_rows() for sheet in sheets), strict=True), 1):
        yield number, [_cell(*pair) for pair in zip(rows[0], rows[-1], strict=True)]


def _cell(result: Any, formula: Any) -> str:
    value = result.value
    if value is None:
        # A formula with no stored result must not pass for an empty cell.
        return "" if formula.value is None or result.data_type == "str" else str(formula.value)
    return Typed(value) if type(value) in (int, float) else str(value)
