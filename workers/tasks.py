"""A task, what may become of it, and the pools that run it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from bidproof.exact import BidproofError, InputError

# A task is interrupted this long before its deadline, so that it can say where it was.
WARNING_SECONDS = 0.15
OUT_OF_TIME = "the time limit was reached"


class Fault(BidproofError):
    """A fault in bidproof itself, inside a worker."""


class Unreachable(InputError):
    """No scheduler answers at an address, or it has no workers."""


@dataclass(frozen=True, eq=False)
class Task:
    """`function(shared, *arguments)`, to be over by `until` on the wall clock."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    until: float


@dataclass(frozen=True)
class Lost:
    """A task gave no result. Nothing that it may have done counts."""

    reason: str
    timed_out: bool
    inputs: Any = None  # Those of the user's call that it had long been in.
    place: str | None = None
    hung: bool = False  # That call outlasted what `limit_calls` allows.


class Pool(Protocol):
    size: int

    def submit(self, task: Task) -> None:
        """Starts a task. At most `size` may be running."""

    def collect(self) -> tuple[Task, Any]:
        """Waits for any running task, and gives its result or a Lost."""

    def abandon(self) -> None:
        """Stops whatever is running."""

    def close(self) -> None: ...
