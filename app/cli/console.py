"""Standard output for results alone, and progress on a terminal."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from ..results.wording import json_without_commands, one_line, printable, without_commands


@contextmanager
def users_output_aside() -> Iterator[None]:
    """Whatever the user's code prints, even from C or a child process, goes to standard error."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


def show(text: str) -> None:
    text = without_commands(text)
    try:
        encoding = sys.stdout.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:  # As under `| head`. The exit code still tells the verdict.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        from bidproof.exact import InputError

        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def show_json(data: Any) -> None:
    show(json_without_commands(json.dumps(data, indent=2)))


def complain(text: str) -> None:
    """On standard error. The text may be a user's, so it never starts a line of its own."""
    with suppress(OSError):  # The terminal has hung up.
        print(printable(f"bidproof: {text}").replace("\n", "\n  "), file=sys.stderr)


def complain_of_fault(traceback: str) -> None:
    complain(traceback.rstrip())
    complain("this is a fault in bidproof, not in your mechanism")


def has_colour() -> bool:
    return (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """One line that is rewritten as the work goes on. It needs no thread, so forking stays safe."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield lambda text: None
        return

    def update(text: str) -> None:
        with suppress(OSError):  # The terminal has hung up.
            width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            print(f"\r\x1b[K{one_line(text)[:width]}", end="", file=sys.stderr, flush=True)

    try:
        yield update
    finally:
        update("")
