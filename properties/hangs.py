"""Reads off a stack which bids the user's function is running on."""

from __future__ import annotations

from types import FrameType
from typing import Any

from bidproof.exact import Real
from bidproof.mechanisms.model import Profile
from bidproof.mechanisms.runner import Mechanism

from .case import Case, mapped


def bids_in_call(frame: FrameType | None) -> Profile | None:
    """For a traced call, they are those of the point that the trace is following."""
    while frame is not None:
        if frame.f_code is Mechanism.allocate.__code__:
            return mapped(Case(frame.f_locals["profile"]), _at_point).profile
        frame = frame.f_back
    return None


def _at_point(number: Any) -> Real:
    if isinstance(number, Real):
        return number
    tracer = number._tracer
    found: Real = tracer.value_of(number) if hasattr(tracer, "value_of") else tracer.sample
    return found
