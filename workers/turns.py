"""Lets checks in several threads take turns, outside the time that they wait for workers.

A fork copies every lock as it stands. If another thread held one just then, perhaps for an import,
the worker would wait for it for ever.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_turn = threading.Lock()
_thread = threading.local()


@contextmanager
def in_turn() -> Iterator[None]:
    if getattr(_thread, "has_turn", False):
        yield
        return
    with _turn:
        _thread.has_turn = True
        try:
            yield
        finally:
            _thread.has_turn = False


@contextmanager
def waiting() -> Iterator[None]:
    """Gives up the turn, if this thread has it."""
    if not getattr(_thread, "has_turn", False):
        yield
        return
    _turn.release()
    try:
        yield
    finally:
        _turn.acquire()
