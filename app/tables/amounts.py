"""Reads the columns of numbers, settling the decimal mark from all of their cells together."""

from __future__ import annotations

import re
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.valuations import as_valuation

from .bids import UNLIMITED
from .grid import Grid
from .layout import Layout, list_role
from .numerals import MARKS, Amount, amount_of
from .source import Cell
from .spellings import MISSING_WORDS, UNLIMITED_WORDS

MISSING = ""
_NUMERIC = ("value", "budget", "quantity", "supply")
_WHOLE = re.compile(r"[0-9]{1,100}")
_PLAIN = re.compile(r"[0-9]{1,100}(?:\.[0-9]{1,100})?(?:[eE][-+]?[0-9]{1,2})?")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}(?:[eE].*)?")


def read_amounts(grid: Grid, layout: Layout) -> dict[str, list[Any]]:
    """Each cell as plain text, MISSING, UNLIMITED or a general valuation."""
    roles = [role for role in _NUMERIC if role in grid.cells]
    roles += map(list_role, layout.needs.lists)
    are_quantities_spare = {"budget", "quantity"} <= {*roles} and not layout.needs.quantities
    if are_quantities_spare:
        roles.remove("quantity")
    columns = [_Column(grid, role, layout) for role in roles]
    _require_one_currency(grid, columns)
    everywhere = set().union(*(column.marks for column in columns))
    amounts = {column.role: column.settled(column.marks or everywhere) for column in columns}
    if are_quantities_spare:
        try:
            quantities = _Column(grid, "quantity", layout)
            amounts["quantity"] = quantities.settled(quantities.marks or everywhere)
        except InputError as error:  # Beside budgets they only serve to flag a share.
            grid.notes.append(f"No share is held against its quantity, because of {error}.")
    return amounts


class _Column:
    def __init__(self, grid: Grid, role: str, layout: Layout) -> None:
        self.grid, self.role, self.forced = grid, role, MARKS.get(layout.decimal or "")
        self.entries: list[Any] = list(grid.cells[role])
        self._signed = layout.needs.negative_prices if role == "value" else role not in _NUMERIC
        self.marks: set[str] = set()
        self.currencies: dict[str, int] = {}
        self._open: list[tuple[int, Amount]] = []
        for index in self._to_look_at():
            try:
                self._read(index, self.entries[index])
            except InputError as error:
                raise grid.fault(role, index, str(error)) from None

    def _to_look_at(self) -> list[int]:
        """Nearly always most cells are plain decimals, which need no more work."""

        def misfits(pattern: re.Pattern[str]) -> list[int]:
            fits = pattern.fullmatch
            return [i for i, c in enumerate(self.entries) if type(c) is not str or not fits(c)]

        if self.forced != ",":
            odd = misfits(_PLAIN)
            shows_point = any(
                type(c) is str and "." in c and _PLAIN.fullmatch(c) and not _AMBIGUOUS.fullmatch(c)
                for c in self.entries
            )
            if shows_point and not any("," in str(self.entries[i]) for i in odd):
                self.marks.add(".")
                return odd
        return misfits(_WHOLE)

    def _read(self, index: int, cell: Cell) -> None:
        if not isinstance(cell, str):
            if self.role != "value":
                raise InputError("is not a number")
            try:
                self.entries[index] = as_valuation(cell)
            except InputError as error:
                raise InputError(f"is no valuation: {error}") from None
            return
        word = cell.strip().casefold()
        may_be_missing = self.role in ("budget", "quantity", "supply")
        if not word and not may_be_missing:
            raise InputError("is empty")
        if may_be_missing and word in MISSING_WORDS:
            self.entries[index] = MISSING
        elif self.role in ("budget", "quantity") and word in UNLIMITED_WORDS:
            self.entries[index] = UNLIMITED
        else:
            self._take(index, amount_of(cell, self._signed))

    def _take(self, index: int, amount: Amount) -> None:
        if amount.currency:
            self.currencies.setdefault(amount.currency, index)
        if self.forced and self.forced not in amount.readings:
            raise InputError(f"is not a number with the decimal mark {self.forced!r}")
        if amount.evidence:
            self.marks.add(amount.evidence)
        if self.forced or len(set(amount.readings.values())) == 1:
            self.entries[index] = amount.readings[self.forced or next(iter(amount.readings))]
        else:
            self._open.append((index, amount))

    def settled(self, marks: set[str]) -> list[Any]:
        """`marks` are those that other cells have shown."""
        for count, (index, amount) in enumerate(self._open):
            cell = self.entries[index]
            # Commas and tabs go with a decimal point; semicolons and euros make it doubtful.
            usual = "," not in cell and self.grid.delimiter != ";" and not amount.currency
            if len(marks) > 1 or not (marks or usual):
                raise self.grid.fault(
                    self.role,
                    index,
                    f"is ambiguous: --decimal point reads it as {amount.readings['.']}, "
                    f"and --decimal comma as {amount.readings[',']}",
                )
            if not marks and not count and self.grid.delimiter != ",":
                self.grid.notes.append(
                    f"{cell.strip()} in row {self.grid.rows[index]} is read with a decimal point; "
                    "if the point marks thousands, pass --decimal comma."
                )
            self.entries[index] = amount.readings[min(marks, default=".")]
        return self.entries


def _require_one_currency(grid: Grid, columns: list[_Column]) -> None:
    seen = [(sign, c.role, index) for c in columns for sign, index in c.currencies.items()]
    for sign, role, index in seen:
        if sign != seen[0][0]:
            raise grid.fault(role, index, f"is in {sign}, but other amounts are in {seen[0][0]}")
