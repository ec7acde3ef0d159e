"""By default numpy orders ties as the processor likes, so a proof has to try every order.

Any other run takes the stable order, which is one of those that numpy may give.
"""

import dis
import itertools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from types import CodeType, FrameType
from typing import Any

from bidproof.exact.escapes import escape
from bidproof.exact.places import is_users

from .bidset import Arbitrary

_STABLE = ("stable", "mergesort")
_ARGUMENT_OPS = {"LOAD_CONST", "KW_NAMES", "PRECALL"}


def _order(keys: list[Any], arbitrary: Arbitrary | None) -> list[int]:
    order = sorted(range(len(keys)), key=keys.__getitem__)
    if arbitrary is None:
        return order
    groups = [list(tied) for _, tied in itertools.groupby(order, keys.__getitem__)]
    return [tied.pop(arbitrary(len(tied))) for tied in groups for _ in range(len(tied))]


def _refuse() -> None:
    escape("this argsort leaves the order of ties open", 'pass kind="stable"')


def as_function(arbitrary: Callable[[], Arbitrary | None]) -> Callable[..., Any]:
    """A stand-in for `np.argsort`."""
    numpy = sys.modules["numpy"]
    original = numpy.argsort

    def argsort(a: Any, axis: Any = -1, kind: Any = None, *rest: Any, **options: Any) -> Any:
        if kind in _STABLE or options.get("stable"):
            return original(a, axis, kind, *rest, **options)
        order = original(a, axis, "stable", *rest, **options)
        if (pick := arbitrary()) is not None:
            if order.ndim != 1 or rest or options:
                _refuse()
            order[:] = _order(list(numpy.ravel(a)), pick)
        return order

    return argsort


@contextmanager
def as_method(arbitrary: Arbitrary | None) -> Iterator[None]:
    """An array's method cannot be replaced. So for the call, the array holds its entries' ranks."""
    saved: list[tuple[Any, Any]] = []

    def on_event(frame: FrameType, event: str, called: Any) -> None:
        if event in ("c_return", "c_exception") and saved:
            array, entries = saved.pop()
            array[:] = entries
        elif (
            event == "c_call"
            and called.__name__ == "argsort"
            and _may_be_unstable(frame.f_code, frame.f_lasti)
        ):
            array = called.__self__
            if array.ndim == 1 and array.flags.writeable and array.dtype.kind in "Ofi":
                order = _order(list(array), arbitrary)
                saved.append((array, array.copy()))
                array[order] = range(len(order))
            elif arbitrary is not None:
                _refuse()

    previous = sys.getprofile()
    sys.setprofile(on_event)
    try:
        yield
    finally:
        sys.setprofile(previous)


@cache
def _may_be_unstable(code: CodeType, offset: int) -> bool:
    """The hook sees no arguments, so it reads the constants loaded just before the call."""
    earlier = [step for step in dis.get_instructions(code) if step.offset < offset]
    last = itertools.takewhile(lambda step: step.opname in _ARGUMENT_OPS, reversed(earlier))
    return is_users(code) and not any(step.argval in _STABLE for step in last)
