"""check certificates again, against the code and with another solver, cvc5"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ..results.exit_codes import ExitCode
from ..results.wording import counted, one_line
from . import flags
from .console import progress, show, show_json

if TYPE_CHECKING:
    from bidproof.smt.certificates.second_solver import Recheck

_COUNTS = ("confirmed", "undecided", "contradicted")
MOST_FAULTS = 10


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
    parser.add_argument("--jobs", type=int, metavar="N", help=flags.JOBS_HELP)
    flags.add_format(parser)


def execute(arguments: argparse.Namespace) -> ExitCode:
    from ..evidence.rechecking import recheck
    from ..loading.options import Options

    options = Options(time_limit=arguments.time_limit, jobs=arguments.jobs)
    with progress() as on_progress:
        checks = recheck(Path(arguments.folder), options.time_limit, options.workers, on_progress)
    totals = {name: sum(getattr(check, name) for check in checks) for name in _COUNTS}
    if arguments.format == "json":
        show_json({"format": 1, **totals, "certificates": [vars(check) for check in checks]})
    else:
        for check in checks:
            show("\n".join(map(one_line, _lines(check))))
    if any(check.faults for check in checks):
        return ExitCode.REFUTED
    doubtful = totals["undecided"] and (arguments.require or not totals["confirmed"])
    return ExitCode.INCONCLUSIVE if doubtful else ExitCode.OK


def _lines(check: Recheck) -> Iterator[str]:
    counts = ", ".join(f"{getattr(check, name):,} {name}" for name in _COUNTS)
    yield f"{check.claim}: FAILED, {counts}" if check.faults else f"{check.claim}: {counts}"
    for fault in check.faults[:MOST_FAULTS]:
        yield f"  {fault}"
    if len(check.faults) > MOST_FAULTS:
        yield f"  and {len(check.faults) - MOST_FAULTS:,} more"
    if check.target is not None:
        yield f"  target: {check.target}"
    if check.domain is not None:
        yield f"  domain: {check.domain}; {check.valuations} valuations"
    for label, given in (("settings", check.settings), ("parameters", check.parameters)):
        if given:
            yield f"  {label}: {', '.join(f'{name} = {value}' for name, value in given.items())}"
    for name, lemma in check.lemmas.items():
        yield f"  lemma {name}: {lemma}"
    if check.cells:
        on_points = "" if check.claim.endswith("+ bidders") else ", and run on a point"
        yield f"  derived from the code again{on_points}: {counted(check.cells, 'cell')}"
    for gap in check.unchecked:
        yield f"  not checked: {gap}"
