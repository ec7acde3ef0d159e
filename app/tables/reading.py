"""Makes auctions of a table: one, or one for each group of its rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from bidproof.exact import InputError, Real, brief, parse

from .amounts import MISSING, read_amounts
from .bids import UNLIMITED, Bids, Budgets, Numbers, Prices, Quantities, Units, Values
from .budgets import fetch_budgets_aside, fill_missing
from .delimited import delimited_rows, delimiter_of
from .gathering import gather
from .grid import Grid, trimmed
from .json_rows import json_table, looks_like_json
from .layout import Layout, list_role
from .needs import Needs
from .roles import quoted
from .sides import settle_sides
from .source import GUESSED_ENCODING, decode, read_bytes
from .totals import drop_totals
from .workbook import workbook_rows

T = TypeVar("T")


@dataclass(frozen=True)
class Table:
    auctions: list[Bids]
    notes: list[str]
    group_by: str | None
    header: list[str]

    @property
    def has_budgets(self) -> bool:
        return self.auctions[0].budgets is not None


def read_table(path: str, layout: Layout, supply: Real | None = None) -> Table:
    """`-` is standard input. `supply` overrides one that a JSON file gives."""
    grid = Grid()
    try:
        _read_cells(grid, path, layout)
        drop_totals(grid, layout)
        return _table(grid, layout, supply)
    except InputError as error:
        source = "standard input" if path == "-" else path
        sentences = [str(error), *_likely_causes(str(error), grid, layout)]
        raise InputError(f"{source}: {'. '.join(sentences)}") from None


def _read_cells(grid: Grid, path: str, layout: Layout) -> None:
    raw = read_bytes(path)
    if raw.startswith(b"PK\x03\x04"):
        gather(grid, workbook_rows(raw, layout, grid.notes), layout)
        return
    text = decode(raw, layout, grid.notes)
    del raw
    if looks_like_json(text) or path.lower().endswith(".json"):
        table = json_table(text, grid.notes)
        grid.supply = table.supply
        gather(grid, table.rows, layout, table.keys)
    else:
        grid.delimiter = delimiter_of(text, layout)
        gather(grid, delimited_rows(text, grid.delimiter), layout)


def _likely_causes(refusal: str, grid: Grid, layout: Layout) -> Iterator[str]:
    """The guesses about the file that may have led to a refusal."""
    # In East Asian code pages, half of a letter may read as a backslash.
    if not refusal.isascii() or "bad JSON" in refusal:
        if GUESSED_ENCODING in grid.notes:
            yield "The file is not UTF-8, and was read as Windows-1252; --encoding names another"
        elif layout.encoding is not None:
            yield f"The file was read with --encoding {layout.encoding}"
    is_headerless = bool(grid.header) and not any(grid.header)
    if is_headerless and layout.header_row is None and refusal.endswith("is not a number"):
        yield "No header was found; if there is one, pass --header-row"


def _table(grid: Grid, layout: Layout, supply: Real | None) -> Table:
    needs = layout.needs
    sells = settle_sides(grid, needs)
    if layout.missing_budget is None:
        fetch_budgets_aside(grid)
    columns = read_amounts(grid, layout)
    if sells is not None:
        columns["sells"] = sells
    if needs.quantities:
        _require_quantities(grid, columns)
    if "name" in grid.cells:
        names = trimmed(grid.cells["name"])
        columns["name"] = [name or f"row {row}" for name, row in zip(names, grid.rows, strict=True)]
    if "budget" in columns:
        fill_missing(grid, "budget", columns, layout)
    elif "quantity" in columns and needs.budgets:
        fill_missing(grid, "quantity", columns, layout)
        grid.notes.append(
            f"Each budget is the value times {grid.headers['quantity']!r}, which caps no share."
        )
    if "quantity" in columns:
        columns["quantity"] = [entry or UNLIMITED for entry in columns["quantity"]]
    if supply is None and grid.supply:
        supply = parse(str(grid.supply), "the supply")
    auctions = [
        _bids(grid, columns, rows, group, supply, needs) for group, rows in _groups(grid).items()
    ]
    _note_repeats(auctions, grid.notes)
    return Table(auctions, grid.notes, grid.headers.get("group"), grid.header)


def _require_quantities(grid: Grid, columns: dict[str, list[Any]]) -> None:
    if "quantity" not in columns:
        among = f" among {quoted(grid.header)}" if any(grid.header) else ""
        raise InputError(
            f"there is no column of quantities{among}; "
            "head one `quantity`, or name it with --quantity-column"
        )


def _groups(grid: Grid) -> Mapping[str | None, Sequence[int]]:
    if "group" not in grid.cells:
        return {None: range(len(grid.rows))}
    groups: dict[str | None, list[int]] = {}
    for index, group in enumerate(trimmed(grid.cells["group"])):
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
    needs: Needs,
) -> Bids:
    def part(column: Sequence[T]) -> Sequence[T]:
        return column if group is None else [column[i] for i in indices]

    values = (Prices if needs.negative_prices else Values)(part(columns["value"]), "values")
    budgets = quantities = None
    if "quantity" in columns:
        quantities = Units(part(columns["quantity"]), "quantities")
    if "budget" in columns:
        budgets = Budgets(part(columns["budget"]), "budgets")
    elif quantities is not None and needs.budgets:
        budgets = Quantities(quantities, values)
    if "supply" in columns:
        supply = _supply(grid, columns["supply"], indices)
    names = part(columns["name"]) if "name" in columns else None
    sells = part(columns["sells"]) if "sells" in columns else None
    lists = {name: Numbers(part(columns[list_role(name)]), name) for name in needs.lists}
    return Bids(values, budgets, names, supply, part(grid.rows), group, quantities, sells, lists)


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
