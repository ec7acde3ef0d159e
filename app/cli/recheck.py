"""check certificates again with another solver, cvc5"""

import argparse
from pathlib import Path

from ..exit_codes import ExitCode
from ..output.plain import one_line
from . import flags
from .console import progress, show, show_json


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="one certificate, or a folder of them")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=5,
        metavar="SECONDS",
        help="for each obligation (default: 5)",
    )
    parser.add_argument("--require", choices=("proof",), help="exit with 3 if any is undecided")
    parser.add_argument("--jobs", type=int, metavar="N")
    flags.add_format(parser)


def execute(arguments: argparse.Namespace) -> ExitCode:
    from bidproof.smt.recheck import recheck

    from ..options import Options

    options = Options(time_limit=arguments.time_limit, jobs=arguments.jobs)
    with progress() as on_progress:
        checks = recheck(Path(arguments.folder), options.time_limit, options.workers, on_progress)
    totals = {
        name: sum(getattr(check, name) for check in checks)
        for name in ("confirmed", "undecided", "contradicted")
    }
    if arguments.format == "json":
        show_json({"format": 1, **totals, "certificates": [vars(check) for check in checks]})
    else:
        for check in checks:
            counts = ", ".join(f"{getattr(check, name):,} {name}" for name in totals)
            show(f"{one_line(check.claim)}: {'FAILED, ' * bool(check.faults)}{counts}")
            for fault in check.faults[:10]:
                show(f"  {one_line(fault)}")
    if any(check.faults for check in checks):
        return ExitCode.REFUTED
    doubtful = totals["undecided"] and (arguments.require or not totals["confirmed"])
    return ExitCode.INCONCLUSIVE if doubtful else ExitCode.OK
