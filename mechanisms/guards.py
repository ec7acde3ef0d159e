"""Watches a traced run from the interpreter's side, for what calls no method of any number."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from bidproof.exact.escapes import Escape, Untraceable, interrupt
from bidproof.exact.places import is_users, place

from .bidset import has_fixed_order
from .survey import Survey


@contextmanager
def guarded(survey: Survey) -> Iterator[None]:
    """The hook is slow, so it is set only for code that needs it."""
    found: list[Escape] = []

    def in_frame(frame: FrameType, event: str, details: Any) -> Any:
        if event == "exception" and issubclass(details[0], TypeError | AttributeError):
            # A C function that refuses a symbolic number raises without touching it.
            what = f"a {details[0].__name__} is raised and caught, perhaps over a symbolic bid"
            advice = "use only + - * / and comparisons on bids"
        elif survey.code.builds_sets and any(
            map(_is_unordered, (details, *frame.f_locals.values()))
        ):
            what, advice = "a set display has an order that changes between runs", "write set(...)"
        else:
            return in_frame
        found.append(Escape(what, place(frame.f_code.co_filename, frame.f_lineno), advice))
        return in_frame

    def on_call(frame: FrameType, event: str, details: Any) -> Any:
        if not is_users(frame.f_code):
            return None
        frame.f_trace_lines = survey.code.builds_sets
        return in_frame

    trace = sys.gettrace()
    try:
        if survey.code.catches_exceptions or survey.code.builds_sets:
            sys.settrace(on_call)
        yield
    finally:
        sys.settrace(trace)
    if found:
        interrupt(Untraceable(found[0]))


def _is_unordered(item: object) -> bool:
    return type(item) is set and len(item) > 1 and not has_fixed_order(item)
