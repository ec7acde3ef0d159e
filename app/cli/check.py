"""prove or refute the properties of mechanisms"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..results.exit_codes import ExitCode
from . import flags
from .console import (
    complain,
    complain_of_fault,
    has_colour,
    progress,
    show,
    show_json,
    users_output_aside,
)
from .report_flag import report_path
from .table_flags import TABLE_FLAGS, TABLE_HELP, add_table_flags, table_of

if TYPE_CHECKING:
    from bidproof.mechanisms.mechanism import Mechanism

    from ..checking.report import Report

SAVE_FOLDER = ".bidproof/counterexamples"
EXAMPLES = """\
examples:
  bidproof check golden-ratio --bidders 2-3
  bidproof check auction.py:sell --property truthful --budgets private
  bidproof check first-price --on bids.csv

"""
_OUTPUTS = ("junit", "markdown")
_NOT_ON_A_TABLE = (
    *("bidders", "valuations", "floats", "engine", "seed", "profiles"),
    *("scheduler", "counterexamples", "certificate", "for_all", "sellers"),
)


def declare(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [TARGET ...] [options]"
    switch: dict[str, Any] = {"action": "store_true", "default": None}
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="TARGET",
        help=f"{flags.TARGET_HELP}; none reads pyproject.toml",
    )
    claims = parser.add_argument_group("what to check")
    add = claims.add_argument
    add(
        "--property",
        action="append",
        dest="properties",
        metavar="NAME",
        help="one from `bidproof list`, or file.py:name; may be repeated (default: all that apply)",
    )
    add(
        "--bidders", metavar="N|A-B|N+", help="N+ is every count from N (default: declared, or 2-3)"
    )
    add("--budgets", choices=("public", "private"), help="private ones can be misreported")
    add("--ratio", metavar="R", help="the claimed welfare ratio, such as 2, 4/3 or phi")
    add("--valuations", action="append", metavar="CLASS", help="a class of valuations to cover")
    add("--floats", **switch, help="also run on real floats, and report where the outcome jumps")
    add("--on", metavar="TABLE", help=f"ask only who gains by lying in this table: {TABLE_HELP}")
    flags.add_settings(claims)
    flags.add_ranges(claims)
    flags.add_market(parser)
    domain = parser.add_argument_group("domain")
    flags.add_bounds(domain)
    add = domain.add_argument
    add("--whole", **switch, help="bids and ranged parameters are whole numbers")
    add(
        "--supply",
        metavar="Q",
        help="the amount that the function sells; with --on, the units for sale (default: 1)",
    )
    add = parser.add_argument_group("how to check").add_argument
    add(
        "--engine",
        choices=("search", "smt", "both"),
        help="search finds faults; smt also proves (default: both)",
    )
    add("--require", choices=("proof",), help="exit with 3 if a result is only tested")
    add("--time-limit", type=float, metavar="SECONDS", help="for each result (default: 60)")
    add("--seed", type=int, metavar="N", help=flags.SEED_HELP)
    add("--profiles", type=int, metavar="N", help="how many the search examines (default: 100)")
    add("--jobs", type=int, metavar="N", help=flags.JOBS_HELP)
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    add(
        "--no-cache", action="store_false", dest="cache", default=None, help="solve everything anew"
    )
    add = parser.add_argument_group("what to write").add_argument
    flags.add_format(parser)
    add("--counterexamples", metavar="DIR", help=f"where they are kept (default: {SAVE_FOLDER})")
    add("--no-save", action="store_true", help="neither read nor write saved counterexamples")
    add("--certificate", metavar="DIR", help="write each proof as SMT-LIB")
    add("--junit", metavar="FILE", help="write JUnit XML")
    add("--markdown", metavar="FILE", help="write a summary for a CI job's page")
    add("--report", metavar="FILE.html", help="write a page with pictures")
    add_table_flags(parser, with_supply=False)


def _request(arguments: argparse.Namespace) -> dict[str, Any]:
    """Flags over pyproject.toml, which is read only when no target is named."""
    from ..loading.config import project_config

    _refuse_stray_flags(arguments)
    given = vars(arguments) | flags.settings_of(arguments)
    for name in ("execute", "version", "format", "no_save", "on", *TABLE_FLAGS):
        del given[name]
    if arguments.on is not None:
        given |= {"supply": None, "properties": arguments.properties or ["truthful"]}
    defaults: dict[str, Any] = {"counterexamples": SAVE_FOLDER}
    request = defaults if arguments.targets else project_config(defaults)
    request |= {name: value for name, value in given.items() if value not in (None, [])}
    return request | ({"counterexamples": None} if arguments.no_save else {})


def _refuse_stray_flags(arguments: argparse.Namespace) -> None:
    from bidproof.exact import InputError

    on_table = arguments.on is not None
    for name in _NOT_ON_A_TABLE if on_table else TABLE_FLAGS:
        if getattr(arguments, name) is not None:
            problem = "does not go with --on" if on_table else "needs --on TABLE"
            raise InputError(f"--{name.replace('_', '-')} {problem}")


def execute(arguments: argparse.Namespace) -> ExitCode:
    from ..checking.check import Interrupted, check_all
    from ..loading.options import Options
    from ..loading.targets import mechanisms_of
    from ..output.files import require_writable
    from ..output.text import report_text

    request = _request(arguments)
    targets = request.pop("targets")
    outputs = {kind: Path(request.pop(kind)) for kind in _OUTPUTS if kind in request}
    for path in outputs.values():
        require_writable(path)
    page = report_path(request.pop("report", None), arguments.on)
    options, settings = Options.split(request)
    with users_output_aside(), progress() as on_progress:
        mechanisms = [m for target in targets for m in mechanisms_of(target, **settings)]
        if arguments.on is not None:
            from ..runs.output.table_report import (  # These load numpy.
                groups_apart,
                table_report_text,
            )
            from ..runs.table_check import check_table

            table = table_of(arguments.on, arguments, mechanisms)
            report = check_table(mechanisms, table.auctions, table.notes, options, on_progress)
        else:
            try:
                report = check_all(mechanisms, options, on_progress)
            except Interrupted as interruption:
                report = interruption.report
                if str(interruption):
                    complain(str(interruption))
    for fault in dict.fromkeys(result.fault for result in report if result.fault):
        complain_of_fault(fault)
    try:
        if arguments.format == "json":
            show_json(report.to_json())
        elif arguments.on is None:
            show(report_text(report, has_colour()))
        else:
            show(table_report_text(report))
    finally:  # The files matter most when the terminal has gone.
        if arguments.on is not None:
            report, mechanisms = groups_apart(report, mechanisms)
        _write(report, mechanisms, outputs, page)
    return report.exit_code


def _write(
    report: Report, mechanisms: list[Mechanism], outputs: dict[str, Path], page: Path | None
) -> None:
    from ..output.files import write_text
    from ..output.junit import report_junit
    from ..output.markdown import report_markdown

    writers = {"junit": report_junit, "markdown": report_markdown}
    for kind, path in outputs.items():
        write_text(path, writers[kind](report))
    if page is not None:
        from ..pages import check_page

        with users_output_aside():
            write_text(page, check_page(report, mechanisms))
