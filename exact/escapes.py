"""Notices when a number leaves exact arithmetic while a mechanism runs."""

import time
from collections.abc import Callable
from contextvars import ContextVar, Token
from dataclasses import dataclass
from typing import NoReturn, Self


@dataclass(frozen=True)
class Escape:
    """Something that a proof cannot follow, where it is, and how to rewrite it."""

    what: str
    place: str | None = None
    advice: str = ""

    def __str__(self) -> str:
        text = f"{self.place}: {self.what}" if self.place else self.what
        return f"{text}; {self.advice}" if self.advice else text


class Untraceable(BaseException):
    """Stops a traced run. It is no Exception, so that a mechanism's handlers let it through."""

    def __init__(self, escape: Escape) -> None:
        super().__init__(escape)
        self.escape = escape


class Watch:
    """What happened during one run, kept here in case the mechanism swallows the exception."""

    def __init__(self) -> None:
        self.interruption: BaseException | None = None
        self.started = time.monotonic()
        self.rounded = False
        self.noisy_float: float | None = None
        self.inputs: Callable[[], object] = lambda: None  # For the report of a run that hangs.

    def __enter__(self) -> Self:
        self._token: Token[Watch | None] = _current.set(self)
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        _current.reset(self._token)
        if self.interruption is not None and not isinstance(error, KeyboardInterrupt):
            raise self.interruption

    def on_text(self) -> None:
        """A symbolic number is about to give text, which can only be made up."""
        escape("a bid is turned into text inside a library", "format it with str() or an f-string")

    def on_hash(self) -> None:
        """A symbolic number is about to give a hash, which can only be made up."""
        escape("a bid is hashed inside a library", "key by index or name")


_current: ContextVar[Watch | None] = ContextVar("watch", default=None)


def current_watch() -> Watch:
    return _current.get() or Watch()


def interrupt(error: BaseException) -> NoReturn:
    """Raises `error` now, and again when the watched run ends."""
    watch = current_watch()
    if watch.interruption is None:
        watch.interruption = error
    raise error


def escape(what: str, advice: str = "") -> NoReturn:
    interrupt(Untraceable(Escape(what, None, advice)))


def seconds_in_run() -> float:
    """How long the present call of a mechanism has lasted, if there is one."""
    return time.monotonic() - current_watch().started


def note_noisy_float(number: float) -> None:
    current_watch().noisy_float = number


def note_rounding() -> None:
    """An exact number became a float or text: from here on the run may carry rounding noise."""
    current_watch().rounded = True
