"""Notices when a run leaves a trace in something that the next run will see.

Every feasible run is made, so a function that changes nothing on any of them keeps no state.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from types import CodeType
from typing import Any, NamedTuple

from bidproof.exact.escapes import Escape

from .places import place
from .source import line_of

_UNSET = object()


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
        self._names: list[tuple[dict[str, Any], str, Any, Origin]] = []

    def watch(self, owner: object, read: Callable[[], list[Any]], origin: Origin) -> None:
        self.ids.add(id(owner))
        self._snapshots.append(_Snapshot(owner, read, read(), origin))

    def watch_name(self, namespace: dict[str, Any], name: str, origin: Origin) -> None:
        """A global variable, which may not exist yet."""
        self._names.append((namespace, name, namespace.get(name, _UNSET), origin))

    def change(self, changed_at: Mapping[int, str | None]) -> Escape | None:
        for namespace, name, value, origin in self._names:
            if namespace.get(name, _UNSET) is not value:
                return _keeps_state(origin, None)
        for owner, read, before, origin in self._snapshots:
            if not is_unchanged(before, read()):
                return _keeps_state(origin, changed_at.get(id(owner)))
        return None


def _keeps_state(origin: Origin, where: str | None) -> Escape:
    what = f"`{origin.name}` keeps state between calls"
    return Escape(what, where or origin.place, "make it inside the function")


def is_unchanged(before: list[Any], now: list[Any]) -> bool:
    return len(before) == len(now) and all(map(operator.is_, before, now))
