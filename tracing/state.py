"""Notices when a run leaves a trace in something that the next run will see.

Every feasible run is made, so a function that changes nothing on any of them keeps no state.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from types import CodeType
from typing import Any, NamedTuple

from bidproof.exact.escapes import Escape

from .places import place
from .source import line_of


class Origin(NamedTuple):
    """The name by which a function reached something."""

    name: str
    code: CodeType | None = None

    @property
    def place(self) -> str | None:
        return self.code and place(self.code.co_filename, line_of(self.code, self.name))


class _Snapshot(NamedTuple):
    owner: object
    read: Callable[[], list[Any]]
    contents: list[Any]
    origin: Origin


class SharedState:
    def __init__(self) -> None:
        self.ids: set[int] = set()
        self._snapshots: list[_Snapshot] = []

    def watch(self, owner: object, read: Callable[[], list[Any]], origin: Origin) -> None:
        self.ids.add(id(owner))
        self._snapshots.append(_Snapshot(owner, read, read(), origin))

    def change(self, changed_at: Mapping[int, str | None]) -> Escape | None:
        for owner, read, before, origin in self._snapshots:
            if not is_unchanged(before, read()):
                where = changed_at.get(id(owner)) or origin.place
                what = f"`{origin.name}` keeps state between calls"
                return Escape(what, where, "make it inside the function")
        return None


def is_unchanged(before: list[Any], now: list[Any]) -> bool:
    return len(before) == len(now) and all(a is b for a, b in zip(before, now, strict=True))
