"""set several auctions side by side on a table of bids"""

from __future__ import annotations

import argparse

from ..results.exit_codes import ExitCode
from . import flags
from .console import progress, show, show_json, users_output_aside
from .csv_console import show_csv
from .report_flag import report_path
from .table_flags import (
    TABLE_HELP,
    add_market_flags,
    add_run_flags,
    add_table_flags,
    market_of,
    request_of,
    table_of,
)


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="TABLE", help=TABLE_HELP)
    default = "the built-ins that need only values and budgets"
    add("targets", nargs="*", metavar="TARGET", help=f"{flags.TARGET_HELP} (default: {default})")
    add_run_flags(parser, "the expectation over the coins (the default)")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="skip a mechanism that needs longer for one auction (default: 60)",
    )
    add("--jobs", type=int, metavar="N", help="worker processes (default: one for each core)")
    flags.add_settings(parser)
    flags.add_format(parser, "csv")
    add_market_flags(parser)
    add_table_flags(parser)


def execute(arguments: argparse.Namespace) -> ExitCode:
    from bidproof.exact import InputError

    from ..loading.options import Options
    from ..loading.targets import mechanisms_of
    from ..output.files import write_text
    from ..runs.comparing import compare, default_targets, with_parameters
    from ..runs.output.comparison import comparison_csv, comparison_remarks, comparison_text
    from ..runs.output.outcome_data import grouped

    page = report_path(arguments.report, arguments.table)
    options, _ = Options.split({"time_limit": arguments.time_limit, "jobs": arguments.jobs})
    settings = flags.settings_of(arguments) | market_of(arguments)
    parameters = settings.pop("parameters") or {}
    with users_output_aside(), progress() as on_progress:
        targets = arguments.targets or default_targets()
        mechanisms = [m for target in targets for m in mechanisms_of(target, **settings)]
        mechanisms = with_parameters(mechanisms, parameters)
        table = table_of(arguments.table, arguments, mechanisms, can_skip=True)
        request = request_of(arguments, table, expected=arguments.seed is None)
        parts = compare(
            mechanisms,
            table.auctions,
            request,
            options.time_limit,
            options.workers,
            on_progress,
            needs_budgets=arguments.missing_budget != "unlimited",
        )
    if not any(part["mechanisms"] for part in parts):
        first = parts[0]["skipped"][0]
        raise InputError(f"nothing ran; {first['mechanism']}: {first['reason']}")
    data = grouped(table, parts)
    if arguments.format == "json":
        show_json(data)
    elif arguments.format == "text":
        show(comparison_text(data))
    else:
        show_csv([comparison_csv(data)], comparison_remarks(data))
    if page:
        from ..pages import compare_page

        write_text(page, compare_page(data))
    return ExitCode.OK
