"""The command line. Each command is a module with `declare(parser)` and `execute(arguments)`.

A command imports its engine inside `execute`, so that `--help` loads nothing heavy.
"""

from __future__ import annotations

import argparse
import importlib
import signal
import sys
import threading
import traceback
from collections.abc import Sequence

from ..exit_codes import ExitCode
from ..output.plain import printable

COMMANDS = ("check", "run", "compare", "worst-case", "replay", "recheck", "audit", "list")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bidproof",
        description="Prove or refute auctions with budgets, written as plain Python functions.",
        epilog="Exit codes: 0 nothing refuted, 1 something refuted, 2 bad usage or input, "
        "3 inconclusive, 4 a fault in bidproof.",
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        module = importlib.import_module(f"{__name__}.{name.replace('-', '_')}")
        # A flag added later must not make an abbreviation in somebody's script ambiguous.
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.declare(command)
        command.set_defaults(execute=module.execute)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.version:
        from importlib.metadata import version

        print(f"bidproof {version('bidproof')}")
        return ExitCode.OK
    if "execute" not in arguments:
        parser.print_help(sys.stderr)
        return ExitCode.BAD_INPUT
    from bidproof.exact import InputError

    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # A cancelled CI job.
    sys.set_int_max_str_digits(0)  # Exact results can be long; input has limits of its own.
    try:
        return int(arguments.execute(arguments))
    except InputError as error:
        print(f"bidproof: {printable(str(error))}", file=sys.stderr)
        return ExitCode.BAD_INPUT
    except KeyboardInterrupt:
        print("bidproof: interrupted", file=sys.stderr)
        return ExitCode.INCONCLUSIVE
    except Exception:
        print(traceback.format_exc(), file=sys.stderr)
        print("bidproof: this is a fault in bidproof, not in your mechanism", file=sys.stderr)
        return ExitCode.FAULT
