"""Makes auctions of a table: one, or one for each group of its rows."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bidproof.exact import InputError, Real, brief, parse

from ..runs.bids import UNLIMITED, Bids, Budgets, Quantities, Values
from .amounts import MISSING
from .grid import Grid, read_grid
from .layout import Layout
from .totals import amounts_without_total


@dataclass(frozen=True)
class Table:
    auctions: list[Bids]
    notes: list[str]
    group_by: str | None

    @property
    def has_budgets(self) -> bool:
        return self.auctions[0].budgets is not None


def read_table(path: str, layout: Layout, supply: Real | None = None) -> Table:
    """`-` is standard input. `supply` overrides one that a JSON file gives."""
    try:
        return _table(read_grid(path, layout), layout, supply)
    except InputError as error:
        raise InputError(f"{'standard input' if path == '-' else path}: {error}") from None


def _table(grid: Grid, layout: Layout, supply: Real | None) -> Table:
    columns = amounts_without_total(grid, layout)
    if "name" in grid.cells:
        names = _texts(grid.cells["name"])
        columns["name"] = [name or f"row {row}" for name, row in zip(names, grid.rows, strict=True)]
    for role in columns.keys() & {"budget", "quantity"}:
        _fill_missing(grid, role, columns, layout)
    if "quantity" in columns:
        grid.notes.append(f"Each budget is the value times {grid.headers['quantity']!r}.")
    if supply is None and grid.supply:
        supply = parse(str(grid.supply), "the supply")
    auctions = [_bids(grid, columns, rows, group, supply) for group, rows in _groups(grid).items()]
    _note_repeats(auctions, grid.notes)
    return Table(auctions, grid.notes, grid.headers.get("group"))


def _texts(cells: list[Any]) -> list[str]:
    return [unicodedata.normalize("NFC", str(cell).strip()) for cell in cells]


def _rows(grid: Grid, indices: list[int]) -> str:
    more = f" and {len(indices) - 3:,} more" if len(indices) > 3 else ""
    return (
        f"row{'s' * (len(indices) > 1)} {', '.join(str(grid.rows[i]) for i in indices[:3])}{more}"
    )


def _fill_missing(grid: Grid, role: str, columns: dict[str, list[Any]], layout: Layout) -> None:
    column = columns[role]
    if MISSING not in column:
        return
    missing = [i for i, entry in enumerate(column) if entry == MISSING]
    if layout.missing_budget == "refuse":
        raise grid.fault(role, missing[0], f"gives no {role}")
    if role == "budget" and "name" in columns and layout.missing_budget is None:
        missing = _carry(grid, column, columns["name"], missing)
    zero = layout.missing_budget == "zero"
    for i in missing:
        column[i] = "0" if zero else UNLIMITED
    if missing:
        grid.notes.append(
            f"A missing {role} counts as {'0' if zero else 'no limit'}: {_rows(grid, missing)}. "
            "--missing-budget changes that."
        )


def _carry(grid: Grid, budgets: list[Any], names: list[str], missing: list[int]) -> list[int]:
    """Gives a row the budget that stands beside its name elsewhere. Returns those left without."""
    stated: dict[str, set[Any]] = {names[i]: set() for i in missing}
    for name, budget in zip(names, budgets, strict=True):
        if name in stated and budget != MISSING:
            stated[name].add(budget if budget == UNLIMITED else parse(budget).exact)
    carried = [i for i in missing if stated[names[i]]]
    for i in carried:
        if len(stated[names[i]]) > 1:
            problem = "gives no budget, and this bidder's other rows differ; pass --missing-budget"
            raise grid.fault("budget", i, problem)
        [budgets[i]] = stated[names[i]]
    if carried:
        grid.notes.append(
            "A row without a budget takes, in full, the one on another row of the same name: "
            f"{_rows(grid, carried)}. --missing-budget changes that."
        )
    return [i for i in missing if not stated[names[i]]]


def _groups(grid: Grid) -> dict[str | None, Sequence[int]]:
    if "group" not in grid.cells:
        return {None: range(len(grid.rows))}
    groups: dict[str | None, Any] = {}
    for index, group in enumerate(_texts(grid.cells["group"])):
        if not group:
            raise grid.fault("group", index, "is empty")
        groups.setdefault(group, []).append(index)
    return groups


def _bids(
    grid: Grid,
    columns: dict[str, list[Any]],
    indices: Sequence[int],
    group: str | None,
    supply: Real | None,
) -> Bids:
    def part(column: Any) -> Any:
        return column if group is None or column is None else [column[i] for i in indices]

    values, budgets = Values(part(columns["value"]), "values"), None
    if "budget" in columns:
        budgets = Budgets(part(columns["budget"]), "budgets")
    elif "quantity" in columns:
        budgets = Quantities(part(columns["quantity"]), values)
    if "supply" in columns:
        supply = _supply(grid, columns["supply"], indices)
    return Bids(values, budgets, part(columns.get("name")), supply, part(grid.rows), group)


def _supply(grid: Grid, column: list[str], indices: Sequence[int]) -> Real:
    """It may be written once or on every row."""
    first_rows = {column[i]: i for i in reversed(indices) if column[i] != MISSING}
    if not first_rows:
        raise grid.fault("supply", indices[0], "gives no supply, nor does any row of its auction")
    first, *others = sorted(first_rows.values())
    supply = parse(column[first])
    if not supply:
        raise grid.fault("supply", first, "is no supply: it must be above 0")
    for index in others:
        if parse(column[index]) != supply:
            problem = f"differs from the supply {brief(supply)} in row {grid.rows[first]}"
            raise grid.fault("supply", index, f"{problem}; --group-by separates auctions")
    return supply


def _note_repeats(auctions: list[Bids], notes: list[str]) -> None:
    repeated: dict[str, None] = {}
    for bids in auctions:
        if bids.names is not None and len(set(bids.names)) < len(bids):
            repeated |= {name: None for name, count in Counter(bids.names).items() if count > 1}
    if repeated:
        names = ", ".join(repr(name[:30]) for name in list(repeated)[:3])
        more = f" and {len(repeated) - 3:,} more" if len(repeated) > 3 else ""
        notes.append(f"Each row bids for itself, even where a name is repeated: {names}{more}.")
