"""`--where COLUMN=VALUE`: keeps only some rows."""

from __future__ import annotations

import re
import unicodedata
from array import array
from collections.abc import Sequence

from bidproof.exact import InputError

from .grid import excerpt, rows_listed
from .roles import Roles
from .source import Cell

MOST_SHOWN = 10


class Where:
    """A row stays if, in each of the columns named, it has one of the values named."""

    def __init__(self, conditions: Sequence[tuple[str, str]], roles: Roles) -> None:
        self._flags = " ".join(f"--where {column}={value}" for column, value in conditions)
        self.wanted: dict[int, set[str]] = {}
        self._names: dict[int, str] = {}
        for column, value in conditions:
            k = roles.column(column, "--where")
            self.wanted.setdefault(k, set()).add(_comparable(value))
            self._names[k] = column
        self._seen: dict[int, dict[str, None]] = {k: {} for k in self.wanted}
        self._left_out = array("l")

    def keeps(self, number: int, row: Sequence[Cell]) -> bool:
        if all(_comparable(str(row[k])) in values for k, values in self.wanted.items()):
            return True
        self._left_out.append(number)
        for k, seen in self._seen.items():
            if len(seen) <= MOST_SHOWN:
                seen[str(row[k]).strip()] = None
        return False

    def account(self, kept: int, notes: list[str]) -> None:
        if not self._left_out:
            return
        if not kept:
            contents = "; ".join(map(self._contents, self._seen))
            raise InputError(f"no row meets {self._flags}: {contents}")
        total = kept + len(self._left_out)
        notes.append(
            f"{self._flags} keeps {kept:,} of {total:,} rows, "
            f"and leaves out {rows_listed(self._left_out)}."
        )

    def _contents(self, column: int) -> str:
        seen = list(self._seen[column])
        more = " and more" if len(seen) > MOST_SHOWN else ""
        listed = ", ".join(map(excerpt, seen[:MOST_SHOWN]))
        return f"column {self._names[column]!r} holds {listed}{more}"


def _comparable(text: str) -> str:
    """In any letter case. A spreadsheet may have saved the lot 7 as 7.0."""
    text = unicodedata.normalize("NFC", text.strip()).casefold()
    whole = re.fullmatch(r"(\d+)\.0", text)
    return whole[1] if whole else text
