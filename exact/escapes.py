"""Notices when a number leaves exact arithmetic while a mechanism runs."""

import sys
import time
from contextvars import ContextVar, Token
from dataclasses import dataclass
from typing import NoReturn

from .places import place_of_frame
from .printing import only_printed


@dataclass(frozen=True)
class Escape:
    """Something that the tracer cannot follow, where it is, and how to rewrite it."""

    what: str
    place: str | None
    advice: str = ""

    def __str__(self) -> str:
        return "".join(
            [f"{self.place}: " if self.place else "", self.what, self.advice and f"; {self.advice}"]
        )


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

    def __enter__(self) -> "Watch":
        self._token: Token[Watch | None] = _current.set(self)
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        _current.reset(self._token)
        if self.interruption is not None and not isinstance(error, KeyboardInterrupt):
            raise self.interruption


_current: ContextVar[Watch | None] = ContextVar("watch", default=None)


def interrupt(error: BaseException) -> NoReturn:
    """Raises `error` now, and again when the watched run ends."""
    watch = _current.get()
    if watch is not None and watch.interruption is None:
        watch.interruption = error
    raise error


def escape(what: str, advice: str = "") -> NoReturn:
    interrupt(Untraceable(Escape(what, place_of_frame(sys._getframe()), advice)))


def seconds_in_run() -> float:
    """How long the present call of a mechanism has lasted, if there is one."""
    watch = _current.get()
    return 0.0 if watch is None else time.monotonic() - watch.started


def is_watched() -> bool:
    return _current.get() is not None


def note_noisy_float(number: float) -> None:
    if (watch := _current.get()) is not None:
        watch.noisy_float = number


def note_rounding() -> None:
    """An exact number became a float or text: from here on the run may carry rounding noise."""
    watch = _current.get()
    if watch is not None and not watch.rounded and not only_printed(sys._getframe()):
        watch.rounded = True
