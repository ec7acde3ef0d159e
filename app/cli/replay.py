"""run a saved counterexample again; exit with 1 while it still fails"""

import argparse
import textwrap

from ..results.exit_codes import ExitCode
from ..results.wording import printable
from . import flags
from .console import show, show_json, users_output_aside


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a counterexample that `check` saved")
    parser.add_argument("--target", help="the mechanism to run, if not the one that the file names")
    parser.add_argument("--property", metavar="FILE.py:NAME", help="where your own property is")
    flags.add_format(parser)


def execute(arguments: argparse.Namespace) -> ExitCode:
    from ..evidence.replaying import replay

    with users_output_aside():
        failure = replay(arguments.file, arguments.target, arguments.property)
    if arguments.format == "json":
        counterexample = None if failure is None else failure.to_json()
        show_json({"format": 1, "fails": failure is not None, "counterexample": counterexample})
    elif failure is None:
        show("It no longer fails. Only `bidproof check` can say that no other case does.")
    else:
        show(f"It still fails:\n{textwrap.indent(printable(failure.story), '  ')}")
    return ExitCode.OK if failure is None else ExitCode.REFUTED
