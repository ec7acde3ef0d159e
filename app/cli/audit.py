"""check every claim of Lu and Xiao's paper"""

from __future__ import annotations

import argparse
from pathlib import Path

from ..results.exit_codes import ExitCode
from . import flags
from .console import progress, show, show_json


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--claim",
        action="append",
        default=[],
        metavar="ID",
        help="check only this claim, and show its evidence; may be repeated",
    )
    parser.add_argument(
        "--report", type=Path, metavar="FILE.html", help="also write the audit as a page"
    )
    flags.add_format(parser)


def execute(arguments: argparse.Namespace) -> ExitCode:
    from ..output.files import require_writable, write_text
    from ..paper.audit import audit, exit_code
    from ..paper.text import audit_text

    if arguments.report is not None:
        from .. import pages

        pages.require_plotting()
        require_writable(arguments.report)
    with progress() as on_progress:
        data = audit(arguments.claim, on_progress)
    if arguments.format == "json":
        show_json(data)
    else:
        show(audit_text(data, all_evidence=bool(arguments.claim)))
    if arguments.report is not None:
        write_text(arguments.report, pages.audit_page(data))
    return exit_code(data)
