"""Leaves out a spreadsheet's closing line of sums, which would otherwise bid, and win."""

from __future__ import annotations

import math
from typing import Any

from ..runs.bids import Budgets
from .amounts import MISSING, read_amounts
from .grid import Grid
from .layout import Layout

_LABELS = {"total", "totals", "grand total", "sum", "summe", "gesamt"}


def amounts_without_total(grid: Grid, layout: Layout) -> dict[str, list[Any]]:
    """Total is also a company's name, so the row must have no value, or hold a sum."""
    label = str(grid.cells["name"][-1]).strip(" :") if "name" in grid.cells else ""
    if label.casefold() not in _LABELS or len(grid.rows) == 1:
        return read_amounts(grid, layout)
    if str(grid.cells["value"][-1]).strip(" -–"):
        columns = read_amounts(grid, layout)
        if not any(_ends_in_sum(column) for role, column in columns.items() if role != "supply"):
            return columns
    grid.notes.append(f"Row {grid.rows.pop()}, {label!r}, is taken for a sum and left out.")
    for column in grid.cells.values():
        column.pop()
    return read_amounts(grid, layout)


def _ends_in_sum(column: list[Any]) -> bool:
    if column[-1] == MISSING or not all(isinstance(entry, str) for entry in column):
        return False
    floats = Budgets([entry for entry in column if entry != MISSING], "amounts").floats
    # The cells may show fewer digits than were added up.
    return floats is not None and math.isclose(floats[:-1].sum(), floats[-1], rel_tol=0.005)
