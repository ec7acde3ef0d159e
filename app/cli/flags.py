"""The flags that several commands share."""

from __future__ import annotations

import argparse
from typing import Any

TARGET_HELP = (
    "a built-in name, file.py:function, package.module:function, "
    "or a file or folder of decorated mechanisms"
)
SEED_HELP = "fixes what the search draws (default: 0)"
JOBS_HELP = "worker processes (default: one for each core)"


def add_format(parser: argparse.ArgumentParser, *extra: str) -> None:
    parser.add_argument(
        "--format",
        choices=("text", "json", *extra),
        default="text",
        help="how to print the result (default: text)",
    )


def add_bounds(parser: argparse._ActionsContainer) -> None:
    add = parser.add_argument
    add("--min-value", metavar="X", help="the lowest value or cost that is bid (default: 0)")
    add("--max-value", metavar="X", help="the highest value or cost (default: no limit)")
    add("--min-budget", metavar="X", help="the lowest budget (default: any above 0)")
    add("--max-budget", metavar="X", help="the highest budget (default: no limit)")


def add_settings(parser: argparse._ActionsContainer) -> None:
    """How to call the mechanism. Read them with `settings_of`."""
    parser.add_argument(
        "--payments", choices=("myerson",), help="derive payments from the allocation"
    )
    parser.add_argument(
        "--zero-budgets", action="store_true", default=None, help="allow budgets of 0"
    )
    parser.add_argument(
        "--set",
        action="append",
        type=_assignment,
        dest="parameters",
        metavar="NAME=VALUE",
        help="set an optional parameter of the function, as in --set beta=1/4",
    )


def add_market(parser: argparse.ArgumentParser) -> None:
    """What is traded, and who trades. Each flag's name is that of a setting."""
    add = parser.add_argument_group("market").add_argument
    add("--quantities", choices=("public", "private"), help="private ones can be misreported")
    add("--unit-demand", action="store_true", default=None, help="a buyer wants at most one unit")
    add("--sellers", type=int, metavar="N", help="in a two-sided market (default: as many as buy)")
    add("--slots", metavar="5,3,1", help="the clicks of each slot; a share is a number of clicks")
    add("--goods", type=int, metavar="K", help="distinct goods: values[i][j], allocation[i][j]")


def add_ranges(parser: argparse._ActionsContainer) -> None:
    ranges = {
        "--for-all": "the parameter is a public number; cover its whole range (default: from 0)",
        "--for-each": "the parameter is a list with such a number for each bidder",
    }
    for flag, text in ranges.items():
        parser.add_argument(flag, action="append", metavar="NAME[=LOW..HIGH]", help=text)


def settings_of(arguments: argparse.Namespace) -> dict[str, Any]:
    return {
        "payments": arguments.payments,
        "zero_budgets": arguments.zero_budgets,
        "parameters": dict(arguments.parameters) if arguments.parameters else None,
    }


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name.strip(), value.strip()
