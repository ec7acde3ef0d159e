"""The cells of a table's bids, in the columns that are in use."""

from __future__ import annotations

import unicodedata
from array import array
from collections.abc import Collection, MutableSequence, Sequence
from dataclasses import dataclass, field

from bidproof.exact import InputError

from .source import Cell


@dataclass
class Grid:
    """`headers` and `cells` go by the role of each column."""

    notes: list[str] = field(default_factory=list)
    header: list[str] = field(default_factory=list)  # Of every column, in use or not.
    headers: dict[str, str] = field(default_factory=dict)
    cells: dict[str, list[Cell]] = field(default_factory=dict)
    rows: MutableSequence[int] = field(default_factory=lambda: array("l"))
    delimiter: str | None = None
    supply: Cell | None = None  # JSON can give it beside the bidders.
    has_sure_names: bool = False  # By a header or a flag, and not just by their looks.
    filtered: set[str] = field(default_factory=set)  # The roles that --where speaks of.
    # By name, the budgets on the rows that --where leaves out.
    budgets_aside: dict[str, set[str]] = field(default_factory=dict)
    # By role and row, the header of a cell that was fetched from the sellers' own column.
    moved: dict[tuple[str, int], str] = field(default_factory=dict)

    def fault(self, role: str, index: int, problem: str) -> InputError:
        content = str(self.cells[role][index]).strip()
        header = self.moved.get((role, self.rows[index]), self.headers[role])
        shown = excerpt(content) if content else "the cell"
        column = header if header.startswith("column ") else f"column {header!r}"
        return InputError(f"row {self.rows[index]}, {column}: {shown} {problem}")

    def listed(self, indices: Sequence[int]) -> str:
        return rows_listed([self.rows[i] for i in indices[:3]], len(indices))

    def drop(self, indices: Collection[int]) -> None:
        dropped = set(indices)
        kept = [i for i in range(len(self.rows)) if i not in dropped]
        self.rows = array("l", (self.rows[i] for i in kept))
        for role, column in self.cells.items():
            self.cells[role] = [column[i] for i in kept]


def trimmed(cells: list[Cell]) -> list[str]:
    return [unicodedata.normalize("NFC", str(cell).strip()) for cell in cells]


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def rows_listed(numbers: Sequence[int], count: int | None = None) -> str:
    """The first few of `count` rows."""
    count = len(numbers) if count is None else count
    noun = "row" if count == 1 else "rows"
    more = f" and {count - 3:,} more" if count > 3 else ""
    return f"{noun} {', '.join(map(str, numbers[:3]))}{more}"
