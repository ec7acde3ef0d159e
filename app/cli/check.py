"""prove or refute the properties of mechanisms"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ..exit_codes import ExitCode
from . import flags
from .console import has_colour, progress, show, show_json, users_output_aside

SAVE_FOLDER = ".bidproof/counterexamples"
_OUTPUTS = ("junit", "markdown")


def declare(parser: argparse.ArgumentParser) -> None:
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
        help="default: all that apply",
    )
    add("--bidders", metavar="N|A-B", help="default: as declared, or 2-3")
    add("--budgets", choices=("public", "private"))
    add("--ratio", metavar="R", help="the claimed welfare ratio, such as 2, 4/3 or phi")
    add("--valuations", action="append", metavar="CLASS", help="a class of valuations to cover")
    add("--floats", **switch, help="also run on real floats, and report where the outcome jumps")
    flags.add_settings(claims)
    add = parser.add_argument_group("domain").add_argument
    for bound in ("min-value", "max-value", "min-budget", "max-budget"):
        add(f"--{bound}", metavar="X")
    add("--whole", **switch, help="values and budgets are whole numbers")
    add("--supply", metavar="Q", help="the amount that the function sells (default: 1)")
    add = parser.add_argument_group("how to check").add_argument
    add("--engine", choices=("search", "smt", "both"))
    add("--require", choices=("proof",), help="exit with 3 if a result is only tested")
    add("--time-limit", type=float, metavar="SECONDS", help="for each result (default: 60)")
    add("--seed", type=int, metavar="N")
    add("--profiles", type=int, metavar="N", help="how many the search examines (default: 100)")
    add("--jobs", type=int, metavar="N", help="worker processes (default: one for each core)")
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


def _request(arguments: argparse.Namespace) -> dict[str, Any]:
    """Flags over pyproject.toml, which is read only when no target is named."""
    from ..config import project_config

    given = vars(arguments) | flags.settings_of(arguments)
    for name in ("execute", "version", "format", "no_save"):
        del given[name]
    request = {"counterexamples": SAVE_FOLDER} | ({} if arguments.targets else project_config())
    request |= {name: value for name, value in given.items() if value not in (None, [])}
    return request | ({"counterexamples": None} if arguments.no_save else {})


def execute(arguments: argparse.Namespace) -> ExitCode:
    from ..checking import Interrupted, check_all
    from ..files import require_writable, write_text
    from ..options import Options
    from ..output.junit import report_junit
    from ..output.markdown import report_markdown
    from ..output.text import report_text
    from ..targets import mechanisms_of

    request = _request(arguments)
    targets = request.pop("targets")
    outputs = {kind: Path(request.pop(kind)) for kind in _OUTPUTS if kind in request}
    for path in outputs.values():
        require_writable(path)
    options, settings = Options.split(request)
    with users_output_aside(), progress() as on_progress:
        mechanisms = [m for target in targets for m in mechanisms_of(target, **settings)]
        try:
            report = check_all(mechanisms, options, on_progress)
        except Interrupted as interruption:
            report = interruption.report
    if arguments.format == "json":
        show_json(report.to_json())
    else:
        show(report_text(report, has_colour()))
    writers = {"junit": report_junit, "markdown": report_markdown}
    for kind, path in outputs.items():
        write_text(path, writers[kind](report))
    return report.exit_code
