"""run an auction on a table of bids"""

from __future__ import annotations

import argparse

from ..results.exit_codes import ExitCode
from . import flags
from .console import progress, show, users_output_aside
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
    parser.add_argument("target", metavar="TARGET", help=flags.TARGET_HELP)
    parser.add_argument("table", metavar="TABLE", help=TABLE_HELP)
    add_run_flags(parser, "the expectation over the coins, in place of one outcome")
    flags.add_settings(parser)
    flags.add_format(parser, "csv")
    add_market_flags(parser)
    add_table_flags(parser)


def execute(arguments: argparse.Namespace) -> ExitCode:
    from bidproof.exact import InputError

    from ..loading.targets import mechanism_of
    from ..output.files import write_text
    from ..runs.output import outcome_data, table_outcome
    from ..runs.running import run_on

    page, results = report_path(arguments.report, arguments.table), []
    with users_output_aside(), progress() as on_progress:
        settings = flags.settings_of(arguments) | market_of(arguments)
        mechanism = mechanism_of(arguments.target, **settings)
        table = table_of(arguments.table, arguments, [mechanism])
        request = request_of(arguments, table, arguments.expected)
        for count, bids in enumerate(table.auctions, 1):
            on_progress(f"{mechanism.name}: auction {count} of {len(table.auctions)}")
            try:
                results.append(run_on(mechanism, bids, request))
            except InputError as error:
                where = "" if bids.group is None else f"{table.group_by} {bids.group}: "
                raise InputError(f"{where}{error}") from None
    if arguments.format == "text":
        show(table_outcome.run_text(table, results))
    elif arguments.format == "json":
        for lines in outcome_data.json_blocks(table, results):
            show(lines)
    else:
        show_csv(outcome_data.csv_blocks(table, results), table_outcome.remarks(table, results))
    if page:
        from ..pages import run_page

        write_text(page, run_page(outcome_data.run_json(table, results)))
    return ExitCode.OK
