"""Fills in the budgets that a table leaves empty."""

from __future__ import annotations

from bidproof.exact import parse

from .amounts import MISSING
from .bids import UNLIMITED
from .grid import Grid
from .layout import Layout
from .spellings import MISSING_WORDS

_ROWS_DIFFER = "gives no budget, and this bidder's other rows differ; pass --missing-budget"


def fetch_budgets_aside(grid: Grid) -> None:
    """Serves the bidders whose budget stands only on rows that --where leaves out."""
    if not grid.budgets_aside:
        return
    names, budgets = [str(cell).strip() for cell in grid.cells["name"]], grid.cells["budget"]
    is_missing = [str(cell).strip().casefold() in MISSING_WORDS for cell in budgets]
    served = {name for name, missing in zip(names, is_missing, strict=True) if not missing}
    fetched = [
        i for i, name in enumerate(names) if name in grid.budgets_aside and name not in served
    ]
    for i in fetched:
        if len(grid.budgets_aside[names[i]]) > 1:
            raise grid.fault("budget", i, _ROWS_DIFFER)
        [budgets[i]] = grid.budgets_aside[names[i]]
    if fetched:
        grid.notes.append(
            "A row without a budget takes, in full, the one that its name has on a row left out: "
            f"{grid.listed(fetched)}. --missing-budget changes that."
        )


def fill_missing(grid: Grid, role: str, columns: dict[str, list[str]], layout: Layout) -> None:
    """`role` is that of the column which gives the budgets: `budget` or `quantity`."""
    column = columns[role]
    if MISSING not in column:
        return
    missing = [i for i, entry in enumerate(column) if entry == MISSING]
    if layout.missing_budget == "refuse":
        raise grid.fault(role, missing[0], f"gives no {role}")
    if role == "budget" and grid.has_sure_names and layout.missing_budget is None:
        missing = _carry(grid, column, columns["name"], missing)
    zero = layout.missing_budget == "zero"
    for i in missing:
        column[i] = "0" if zero else UNLIMITED
    if missing:
        grid.notes.append(
            f"A missing {role} counts as {'0' if zero else 'no limit'}: {grid.listed(missing)}. "
            "--missing-budget changes that."
        )


def _carry(grid: Grid, budgets: list[str], names: list[str], missing: list[int]) -> list[int]:
    """Gives a row the budget that stands beside its name elsewhere. Returns those left without."""
    stated: dict[str, set[str]] = {names[i]: set() for i in missing}
    for name, budget in zip(names, budgets, strict=True):
        if name in stated and budget != MISSING:
            stated[name].add(budget if budget == UNLIMITED else parse(budget).exact or budget)
    carried = [i for i in missing if stated[names[i]]]
    for i in carried:
        if len(stated[names[i]]) > 1:
            raise grid.fault("budget", i, _ROWS_DIFFER)
        [budgets[i]] = stated[names[i]]
    if carried:
        grid.notes.append(
            "A row without a budget takes, in full, the one on another row of the same name: "
            f"{grid.listed(carried)}. --missing-budget changes that."
        )
    return [i for i in missing if not stated[names[i]]]
