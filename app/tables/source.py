"""Gets a table's bytes, and tells their format and encoding."""

from __future__ import annotations

import codecs
import re
import sys
from collections.abc import Iterator
from typing import Any

from bidproof.exact import InputError

from .layout import Layout

MOST_BYTES = 256 * 2**20
GUESSED_ENCODING = (
    "What is not UTF-8 in the file is read as Windows-1252. If names look wrong, pass --encoding."
)

Cell = str | dict[str, Any]  # Text, or in JSON perhaps a general valuation.
NumberedRow = tuple[int, list[Cell]]
Rows = Iterator[NumberedRow]


class Typed(str):
    """A cell that the file itself marks as a number, so that a point is a decimal point."""


_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_STRAY = re.compile("[\udc80-\udcff]")
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"\x1f\x8b": "compressed",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}


def read_bytes(path: str) -> bytes:
    """`-` is standard input."""
    try:
        if path == "-":
            raw = sys.stdin.buffer.read(MOST_BYTES + 1)
        else:
            with open(path, "rb") as file:
                if file.seekable() and file.seek(0, 2) > MOST_BYTES:
                    raise too_large()
                if file.seekable():
                    file.seek(0)
                raw = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(raw) > MOST_BYTES:
        raise too_large()
    if not raw.strip():
        raise InputError("it is empty")
    for start, kind in _FOREIGN.items():
        if raw.startswith(start):
            raise InputError(f"it is {kind}; save it as CSV or xlsx")
    return raw


def too_large(what: str = "it is") -> InputError:
    return InputError(f"{what} larger than the limit of {MOST_BYTES // 2**20} MB")


def decode(raw: bytes, layout: Layout, notes: list[str]) -> str:
    encoding = layout.encoding or _marked(raw)
    try:
        if layout.encoding is not None:
            _require_the_marked(layout.encoding, raw)
        try:
            text = raw.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = _windows(raw)
            notes.append(GUESSED_ENCODING)
    except LookupError:
        raise InputError(f"--encoding names the unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        tried = encoding or "UTF-8 or Windows-1252"
        advice = "pass another --encoding" if layout.encoding else "pass --encoding, such as cp1250"
        raise InputError(f"line {line} is not {tried}; {advice}") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"line {line} holds a zero byte when read as {encoding or 'UTF-8'}: "
            "it needs another --encoding, or is no CSV, TSV, JSON or xlsx"
        )
    return text.lstrip("\ufeff").rstrip("\x1a")


def _require_the_marked(encoding: str, raw: bytes) -> None:
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if marked is None:
        return
    family = marked.removesuffix("-sig")
    if not codecs.lookup(encoding).name.startswith(family):
        raise InputError(f"it is marked as {family.upper()}, but --encoding names {encoding}")


def _windows(raw: bytes) -> str:
    """One stray byte must not garble a file that is otherwise UTF-8."""
    text = raw.decode("utf-8", "surrogateescape")
    if 2 * len(_STRAY.findall(text)) >= len(re.findall(r"[^\x00-\x7f]", text)):
        return raw.decode("cp1252")
    return _STRAY.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _marked(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if raw[1:4] == raw[5:8] == bytes(3):
        return "utf-32-le"
    if raw[:3] == raw[4:7] == bytes(3):
        return "utf-32-be"
    # UTF-16 without a mark has a zero beside each digit and separator.
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) * 6 > len(raw[:2000]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
