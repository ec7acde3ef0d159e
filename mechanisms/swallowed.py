"""Catches a mechanism that hides a refused operation on a bid behind an `except`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from bidproof.exact.escapes import Escape, Untraceable, interrupt
from bidproof.exact.places import is_users, place


@contextmanager
def no_swallowed_type_errors() -> Iterator[None]:
    """A C function that refuses a symbolic number raises without calling any method of it."""
    found: list[Escape] = []

    def in_frame(frame: FrameType, event: str, details: Any) -> Any:
        if event == "exception" and issubclass(details[0], TypeError | AttributeError):
            where = place(frame.f_code.co_filename, frame.f_lineno)
            what = f"a {details[0].__name__} is raised and caught, perhaps over a symbolic bid"
            found.append(Escape(what, where, "use only + - * / and comparisons on bids"))
        return in_frame

    def on_call(frame: FrameType, event: str, details: Any) -> Any:
        if not is_users(frame.f_code):
            return None
        frame.f_trace_lines = False
        return in_frame

    previous = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(previous)
    if found:
        interrupt(Untraceable(found[0]))
