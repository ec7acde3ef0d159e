"""Leaves out a spreadsheet's lines of sums, which would otherwise bid, and win."""

from __future__ import annotations

import contextlib
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from bidproof.exact import InputError, parse

from .grid import Grid, excerpt
from .layout import Layout
from .numerals import MARKS, amount_of
from .source import Cell
from .spellings import MISSING_WORDS, bare

# The cells may show fewer digits than were added up.
ROUNDING = 0.005
_SUMMED = ("value", "budget", "quantity")
_SUM_WORDS = (
    *("total", "totals", "subtotal", "subtotals", "sum", "totale", "totaal", "somme", "suma"),
    *("summe", "zwischensumme", "gesamtsumme", "gesamt", "insgesamt", "итого", "合計", "合计"),
)
_MEANS = ("average", "avg", "mean")
_STATISTICS = (*_MEANS, "median", "count", "min", "minimum", "max", "maximum")
_SUM = re.compile(rf"\b(?:{'|'.join(_SUM_WORDS)})\b")
_SURELY_A_SUM = re.compile(r"(?:sub|grand)[ -]?totals?\b")
_ANY_LABEL = re.compile(rf"{_SUM.pattern}|^(?:{'|'.join(_STATISTICS)})\W*$")

Amounts = list[float | None]  # One row's, with None for a cell that holds no number.


class _Sums:
    """Of some rows, column by column."""

    def __init__(self, rows: Iterable[Amounts] = ()) -> None:
        self.count = 0
        self.totals: dict[int, float] = defaultdict(float)
        for amounts in rows:
            self.add(amounts)

    def add(self, amounts: Amounts) -> None:
        self.count += 1
        for k, amount in enumerate(amounts):
            self.totals[k] += amount or 0

    def agreement(self, amounts: Amounts, tolerance: float, divisor: int = 1) -> list[bool]:
        """For each amount above 0, whether it is its column's sum."""
        return [
            math.isclose(self.totals[k] / divisor, amount, rel_tol=tolerance)
            for k, amount in enumerate(amounts)
            if amount
        ]


def drop_totals(grid: Grid, layout: Layout) -> None:
    """Total is also a company's name, so such a row must hold a sum, or have no value."""
    suspects, last = _suspects(grid), len(grid.rows) - 1
    if last not in suspects:
        _note_a_closing_sum(grid, layout)
    if not suspects or last == 0:
        return
    sums = _sum_rows(grid, _amounts(grid, layout), suspects)
    nameless = {i for i, label in suspects.items() if not label}
    if not nameless <= set(sums):  # Some bids have no name, so one may be a sum by chance.
        sums = [i for i in sums if i not in nameless or i == last]
    _note(grid, sums, suspects)
    if sums:
        grid.drop(sums)
    if not grid.rows:
        raise InputError("it has sums but no bids")


def _note(grid: Grid, sums: list[int], suspects: dict[int, str]) -> None:
    if len(sums) == 1:
        label = excerpt(suspects[sums[0]]) if suspects[sums[0]] else "which has no name"
        grid.notes.append(f"Row {grid.rows[sums[0]]}, {label}, is taken for a sum and left out.")
    elif sums:
        grid.notes.append(f"Sums and other summaries are left out: {grid.listed(sums)}.")
    bidding = sorted(suspects.keys() - set(sums))
    if named := [i for i in bidding if _SUM.search(suspects[i].casefold())]:
        grid.notes.append(
            f"{excerpt(suspects[named[0]])} is not the sum of other rows, so it bids: "
            f"{grid.listed(named)}."
        )
    if nameless := [i for i in bidding if not suspects[i]]:
        grid.notes.append(f"A row without a name bids all the same: {grid.listed(nameless)}.")


def _suspects(grid: Grid) -> dict[int, str]:
    """The rows that are labelled like a sum, or that lack the name which most others have."""
    names = grid.cells.get("name") or grid.cells.get("label", [])
    blank = [i for i, cell in enumerate(names) if not str(cell).strip()]
    found = dict.fromkeys(blank, "") if 2 * len(blank) <= len(names) else {}
    for role in ("group", "side", "label"):
        for i, label in _labelled(grid.cells.get(role, [])).items():
            # Beside a bidder's name, `total recall` is a keyword or a lot.
            if "name" not in grid.cells or not str(names[i]).strip() or _is_bare(label):
                found[i] = label
    return found | _labelled(grid.cells.get("name", []))


def _is_bare(label: str) -> bool:
    return bare(label).removeprefix("grand ") in _SUM_WORDS


def _labelled(cells: list[Cell]) -> dict[int, str]:
    # One look at the whole column spares most tables a search of each cell.
    whole = "\n".join(map(str, cells)).casefold()
    if not any(word in whole for word in (*_SUM_WORDS, *_STATISTICS)):
        return {}
    texts = (str(cell).strip() for cell in cells)
    return {i: text for i, text in enumerate(texts) if _ANY_LABEL.search(text.casefold())}


def _sum_rows(grid: Grid, rows: list[Amounts], suspects: dict[int, str]) -> list[int]:
    """A row may sum all before it, those since the last sum, its group, or as the first row all."""
    found: list[int] = []
    everything, block = _Sums(), _Sums()
    groups: dict[str, _Sums] = defaultdict(_Sums)
    group_cells = grid.cells.get("group", [""] * len(rows))
    last_bid = next((i for i in reversed(range(len(rows))) if i not in suspects), -1)
    # A single row equals another by chance, unless the table is seen to end in a sum.
    fewest = 1 if len(rows) - 1 in suspects else 2
    for i, amounts in enumerate(rows):
        group = groups[str(group_cells[i]).strip()]
        if i in suspects:
            scopes = [everything, block, group]
            if i == 0:
                scopes = [_Sums(row for k, row in enumerate(rows) if k not in suspects)]
            scopes = [sums for sums in scopes if sums.count >= fewest]
            label = suspects[i].casefold()
            has_value = str(grid.cells["value"][i]).strip().casefold() not in MISSING_WORDS
            is_in_footer = i > last_bid and found[-1:] == [i - 1]
            if _SUM.search(label):
                is_summary = not has_value or _is_sum(label, amounts, scopes)
            elif label:  # Outside the footer, Max and Min are bidders.
                is_summary = is_in_footer or _is_mean(label, amounts, scopes)
            else:
                is_summary = _is_nameless_sum(amounts, scopes)
            if is_summary:
                found.append(i)
                block = _Sums()
                continue
        for sums in (everything, block, group):
            sums.add(amounts)
    return found


def _is_sum(label: str, amounts: Amounts, scopes: list[_Sums]) -> bool:
    """`Total` may sum one column and average another. `Total Energies` must sum them all."""
    if _SURELY_A_SUM.match(label):
        return True
    for sums in scopes:
        agreement = sums.agreement(amounts, ROUNDING)
        one_will_do = _is_bare(label) and sums.count > 1
        if any(agreement) and (one_will_do or all(agreement)):
            return True
    return False


def _is_mean(label: str, amounts: Amounts, scopes: list[_Sums]) -> bool:
    agreements = (sums.agreement(amounts, ROUNDING, divisor=sums.count) for sums in scopes)
    return label.startswith(_MEANS) and any(map(any, agreements))


def _is_nameless_sum(amounts: Amounts, scopes: list[_Sums]) -> bool:
    """With no word to go by, the numbers must agree more closely."""
    return any(sums.count > 1 and any(sums.agreement(amounts, ROUNDING / 10)) for sums in scopes)


def _note_a_closing_sum(grid: Grid, layout: Layout) -> None:
    """With no known label the row stays, since 1, 2, 3 may be three bids."""
    values, mark = grid.cells["value"], _decimal_mark(grid, layout)
    last = _near(values[-1], mark)
    if len(values) < 3 or not last:
        return
    total = 0.0
    for cell in values[:-1]:
        total += _near(cell, mark) or 0
        if total > last * (1 + ROUNDING):
            return
    if math.isclose(total, last):
        grid.notes.append(
            f"Row {grid.rows[-1]} bids, though its value is the sum of the others. "
            "If it is a total, name it Total or delete it."
        )


def _amounts(grid: Grid, layout: Layout) -> list[Amounts]:
    mark = _decimal_mark(grid, layout)
    columns = [grid.cells[role] for role in _SUMMED if role in grid.cells]
    return [[_near(cell, mark) for cell in row] for row in zip(*columns, strict=True)]


def _decimal_mark(grid: Grid, layout: Layout) -> str:
    """A first impression, which is enough to see a sum."""
    if layout.decimal is not None:
        return MARKS[layout.decimal]
    for role in _SUMMED:
        cells: Sequence[Cell] = grid.cells.get(role, [])
        for cell in (*cells[:100], *cells[-1:]):
            with contextlib.suppress(InputError):
                if isinstance(cell, str) and (mark := amount_of(cell).evidence):
                    return mark
    return "," if grid.delimiter == ";" else "."


def _near(cell: Cell, mark: str) -> float | None:
    if not isinstance(cell, str) or not cell:
        return None
    if cell.isdecimal() or mark == "." and cell.replace(".", "", 1).isdecimal():
        return float(cell)
    try:
        readings = amount_of(cell).readings
        return parse(readings.get(mark) or next(iter(readings.values()))).approximate()
    except InputError:
        return None
