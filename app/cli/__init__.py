"""The command line. Each command is a module with `declare(parser)` and `execute(arguments)`.

Its help opens with the module's `EXAMPLES`, if it has any.
A command imports its engine inside `execute`, so that `--help` loads nothing heavy.
"""

from __future__ import annotations

import argparse
import importlib
import re
import signal
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..results.exit_codes import ExitCode
from .console import complain, complain_of_fault

COMMANDS = ("check", "run", "compare", "worst-case", "replay", "recheck", "audit", "list")


class _Parser(argparse.ArgumentParser):
    examples = ""

    def format_help(self) -> str:
        return self.examples + super().format_help()


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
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
        command.examples = getattr(module, "EXAMPLES", "")
        module.declare(command)
        command.set_defaults(execute=module.execute)
    return parser


def _with_negative_bounds(argv: Sequence[str]) -> list[str]:
    """argparse takes the -1/2 of `--min-value -1/2` for a flag, unless the two are joined."""
    joined: list[str] = []
    for word in argv:
        if joined and joined[-1] in ("--min-value", "--max-value") and re.match(r"-[^-]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(_with_negative_bounds(sys.argv[1:] if argv is None else argv))
    if arguments.version:
        from importlib.metadata import version

        print(f"bidproof {version('bidproof')}")
        return ExitCode.OK
    if "execute" not in arguments:
        parser.print_help(sys.stderr)
        return ExitCode.BAD_INPUT
    from bidproof.exact import InputError

    sys.set_int_max_str_digits(0)  # Exact results can be long; input has limits of its own.
    try:
        with _stopping_as_on_ctrl_c():
            return int(arguments.execute(arguments))
    except InputError as error:
        complain(str(error))
        return ExitCode.BAD_INPUT
    except KeyboardInterrupt as interruption:
        complain(str(interruption) or "interrupted")
        return ExitCode.INCONCLUSIVE
    except Exception:
        complain_of_fault(traceback.format_exc())
        return ExitCode.FAULT


@contextmanager
def _stopping_as_on_ctrl_c() -> Iterator[None]:
    """For a cancelled CI job and a closed terminal. Under `nohup`, a hang-up stays ignored."""
    is_main = threading.current_thread() is threading.main_thread()
    stops = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    stops = [stop for stop in stops if is_main and signal.getsignal(stop) != signal.SIG_IGN]

    def interrupt(*_: object) -> None:
        for stop in stops:  # They often come in pairs, and the results are still to be written.
            signal.signal(stop, lambda *_: None)
        raise KeyboardInterrupt

    before = {stop: signal.signal(stop, interrupt) for stop in stops}
    try:
        yield
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)
