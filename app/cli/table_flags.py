"""The flags of the commands that read a table of bids."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bidproof.mechanisms.mechanism import Mechanism

    from ..runs.running import Request
    from ..tables.reading import Table

TABLE_HELP = "a CSV, TSV, JSON or xlsx file of bids, or - for standard input"
TABLE_FLAGS = (
    *("name_column", "value_column", "budget_column", "quantity_column", "supply_column"),
    *("group_by", "missing_budget", "decimal", "encoding", "sheet", "header_row", "where"),
    "side_column",
)
# With more rows than this in all its groups, a table counts as large.
MOST_EXACT_ROWS = 20_000


def add_table_flags(parser: argparse.ArgumentParser, with_supply: bool = True) -> None:
    group = parser.add_argument_group("reading the table (a COLUMN is a header or a number from 1)")
    add = group.add_argument
    add("--name-column", metavar="COLUMN", help="the bidders' names (default: name or the like)")
    add(
        "--value-column",
        metavar="COLUMN",
        help="values or costs per unit (default: value or the like)",
    )
    add("--budget-column", metavar="COLUMN", help="the budgets (default: budget or the like)")
    add(
        "--quantity-column",
        metavar="COLUMN",
        help="the units asked for or offered; for a mechanism that takes budgets and no "
        "quantities, each budget is the value times this",
    )
    add("--side-column", metavar="COLUMN", help="says buy or sell (default: side or the like)")
    if with_supply:
        add("--supply", metavar="Q", help="the units for sale; values are per unit (default: 1)")
    add("--supply-column", metavar="COLUMN", help="take the supply from the table")
    add("--group-by", metavar="COLUMN", help="one auction for each entry of this column")
    add(
        "--where",
        action="append",
        type=_condition,
        metavar="COLUMN=VALUE",
        help="keep only such rows, as in --where side=BUY; may be repeated",
    )
    add(
        "--header-row",
        type=_row_number,
        metavar="N",
        help="the row of the header, or 0 if there is none (default: detected)",
    )
    add(
        "--missing-budget",
        choices=("unlimited", "zero", "refuse"),
        help="what an empty budget means (default: the one beside the same name, or no limit)",
    )
    add(
        "--decimal",
        choices=("point", "comma"),
        help="the decimal mark (default: as the cells show)",
    )
    add("--encoding", metavar="NAME", help="the file's code page, as cp1250 (default: detected)")
    add("--sheet", metavar="NAME", help="the sheet of an xlsx workbook (default: the likeliest)")


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals or not column.strip():
        raise argparse.ArgumentTypeError(f"expected COLUMN=VALUE, not {text!r}")
    return column.strip(), value.strip()


def _row_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a row's number, or 0 for none, not {text!r}")
    return int(text)


def add_run_flags(parser: argparse.ArgumentParser, expected_help: str) -> None:
    either = parser.add_mutually_exclusive_group().add_argument
    either("--seed", type=int, metavar="N", help="one reproducible outcome of the coins")
    either("--expected", action="store_true", help=expected_help)
    add = parser.add_argument
    add(
        "--samples",
        type=int,
        metavar="N",
        help="how many outcomes to average, if there are too many to list (default: 1000)",
    )
    add(
        "--arithmetic",
        choices=("auto", "exact", "float"),
        default="auto",
        help="the kind of numbers (default: exact, but float for a large table if the mechanism "
        "has a numpy path)",
    )
    add("--report", metavar="FILE.html", help="also write a page with pictures")


def add_market_flags(parser: argparse.ArgumentParser) -> None:
    """Those of `check` that bear on one run. Read them with `market_of`."""
    add = parser.add_argument_group("market").add_argument
    add("--unit-demand", action="store_true", default=None, help="a buyer wants at most one unit")
    add("--slots", metavar="5,3,1", help="the clicks of each slot; a share is a number of clicks")
    add("--for-each", action="append", metavar="NAME", help="the parameter gets this column")
    add("--min-value", metavar="X", help="the lowest price; below 0 it lets negative ones in")


def market_of(arguments: argparse.Namespace) -> dict[str, Any]:
    names = ("unit_demand", "slots", "for_each", "min_value")
    return {name: getattr(arguments, name) for name in names}


def table_of(
    path: str,
    arguments: argparse.Namespace,
    mechanisms: Sequence[Mechanism],
    can_skip: bool = False,
) -> Table:
    """With `can_skip`, a mechanism that needs budgets is no reason to refuse a table without."""
    from bidproof.exact import InputError, parse

    from ..tables.layout import Layout
    from ..tables.needs import needs_of
    from ..tables.reading import read_table
    from ..tables.roles import quoted

    if arguments.supply is not None and arguments.supply_column is not None:
        raise InputError("--supply and --supply-column each give the supply: choose one")
    supply = None if arguments.supply is None else parse(arguments.supply, "--supply")
    if supply is not None and supply <= 0:
        raise InputError(f"--supply must be above 0, not {arguments.supply}")
    needs = needs_of(mechanisms)
    layout = Layout(**{name: getattr(arguments, name) for name in TABLE_FLAGS}, needs=needs)
    if layout.budget_column is not None and needs.sellers:
        raise InputError("--budget-column does not fit a market with sellers, which has no budgets")
    if None not in (layout.budget_column, layout.quantity_column) and not needs.quantities:
        raise InputError("--budget-column and --quantity-column each give the budgets: choose one")
    table = read_table(path, layout, supply)
    if table.has_budgets or not needs.budgets:
        return table
    needy = [mechanism.name for mechanism in mechanisms if mechanism.has_budgets and not can_skip]
    is_needed = bool(needy) and layout.missing_budget != "unlimited"
    if is_needed or layout.missing_budget in ("zero", "refuse"):
        for_whom = f", which {needy[0]} needs" if needy else ""
        among = f" among {quoted(table.header)}" if any(table.header) else ""
        raise InputError(
            f"{path}: there is no column of budgets{among}{for_whom}; "
            "pass --budget-column, --quantity-column or --missing-budget unlimited"
        )
    note = "There is no column of budgets, so none has a limit."
    return replace(table, notes=[*table.notes, note])


def request_of(arguments: argparse.Namespace, table: Table, expected: bool) -> Request:
    from bidproof.mechanisms.lottery import SAMPLES

    from ..runs.running import Request

    samples = SAMPLES if arguments.samples is None else arguments.samples
    is_large = sum(map(len, table.auctions)) > MOST_EXACT_ROWS
    return Request(arguments.seed, expected, arguments.arithmetic, samples, is_large)
