"""A dict that finds keys by comparison wherever a symbolic bid would have to be hashed."""

from __future__ import annotations

import itertools
import reprlib
from collections.abc import Iterator, MutableMapping
from typing import Any, ClassVar, Self

from .. import language
from .base import Model, lifted, plain
from .keys import MISSING, Keyed
from .sets import SetLike

_EMPTY: dict[Any, Any] = {}


class Dict(Model, MutableMapping[Any, Any]):
    """As in `dict`, no method goes through another that a subclass might override."""

    __slots__ = ("_keyed",)
    _real: ClassVar[type] = dict
    _keyed: Keyed

    def __new__(cls, /, *args: Any, **options: Any) -> Self:
        made = super().__new__(cls)
        made._keyed = Keyed()
        return made

    def __init__(self, /, *args: Any, **named: Any) -> None:
        Dict.update(self, *args, **named)

    def update(self, other: Any = (), /, **named: Any) -> None:
        # A generator may read the dict as it grows.
        pairs = pairs_of(other) if hasattr(type(other), "keys") else other
        for key, value in itertools.chain(pairs, named.items()):
            self._keyed.put(key, value)

    @classmethod
    def fromkeys(cls, keys: Any, value: Any = None) -> Self:
        made = cls()
        for key in keys:
            made[key] = value
        return made

    def __getitem__(self, key: Any) -> Any:
        found = self._keyed.get(key)
        if found is not MISSING:
            return found
        if hasattr(type(self), "__missing__"):
            return self.__missing__(key)  # type: ignore[attr-defined]
        raise KeyError(key)

    def get(self, key: Any, default: Any = None, /) -> Any:
        found = self._keyed.get(key)
        return default if found is MISSING else found

    def __contains__(self, key: object) -> bool:
        return self._keyed.get(key) is not MISSING

    def __setitem__(self, key: Any, value: Any) -> None:
        self._keyed.put(key, value)

    def setdefault(self, key: Any, default: Any = None, /) -> Any:
        if self._keyed.get(key) is MISSING:
            self._keyed.put(key, default)
        return self._keyed.get(key)

    def __delitem__(self, key: Any) -> None:
        Dict.pop(self, key)

    def pop(self, key: Any, default: Any = MISSING, /) -> Any:
        found = self._keyed.remove(key)
        if found is MISSING and default is MISSING:
            raise KeyError(key)
        return default if found is MISSING else found

    def popitem(self) -> tuple[Any, Any]:
        return self._keyed.pairs.popitem()[1]

    def clear(self) -> None:
        self._keyed.pairs.clear()

    def copy(self) -> Dict:
        return Dict(self)

    def __len__(self) -> int:
        return len(self._keyed.pairs)

    def __iter__(self) -> Iterator[Any]:
        return iter(_Keys(self._keyed))

    def __reversed__(self) -> Iterator[Any]:
        return reversed(_Keys(self._keyed))

    def keys(self) -> Any:
        return _Keys(self._keyed)

    def values(self) -> Any:
        return _Values(self._keyed)

    def items(self) -> Any:
        return _Items(self._keyed)

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, Dict | dict):
            return NotImplemented
        return len(self) == len(other) and all(p in _Items(self._keyed) for p in pairs_of(other))

    def __or__(self, other: Any) -> Any:
        if not isinstance(other, Dict | dict):
            return NotImplemented
        merged = self.copy()
        Dict.update(merged, other)
        return merged

    def __ror__(self, other: Any) -> Any:
        return Dict(other) | self if isinstance(other, dict) else NotImplemented

    def __ior__(self, other: Any) -> Self:
        Dict.update(self, other)
        return self

    @reprlib.recursive_repr("{...}")
    def __repr__(self) -> str:
        return "{" + ", ".join(f"{key!r}: {value!r}" for key, value in pairs_of(self)) + "}"

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        state = getattr(self, "__dict__", None)
        return Dict.__new__, (type(self),), state, None, iter(pairs_of(self))

    def _plain(self) -> Any:
        return dict(plain(pairs_of(self)))

    def _contents(self) -> list[Any]:
        return [part for pair in pairs_of(self) for part in pair]


def pairs_of(source: Any) -> list[tuple[Any, Any]]:
    if isinstance(source, Dict):
        return list(source._keyed.pairs.values())
    if hasattr(type(source), "keys"):
        return [(key, source[key]) for key in source.keys()]  # noqa: SIM118
    return [(key, value) for key, value in source]


class _View(Model):
    """It reads the real dict underneath, which notices a change of size during a loop."""

    def __init__(self, keyed: Keyed) -> None:
        self._keyed = keyed

    def _shown(self, pair: tuple[Any, Any]) -> Any:
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self._keyed.pairs)

    def __iter__(self) -> Iterator[Any]:
        return map(self._shown, self._keyed.pairs.values())

    def __reversed__(self) -> Iterator[Any]:
        return map(self._shown, reversed(self._keyed.pairs.values()))

    def __repr__(self) -> str:
        return f"{self._real.__name__}({list(self)})"


class _Values(_View):
    _real = type(_EMPTY.values())

    def _shown(self, pair: tuple[Any, Any]) -> Any:
        return pair[1]


class _Keys(_View, SetLike):
    _real = type(_EMPTY.keys())
    _takes_any_iterable = True

    def _shown(self, pair: tuple[Any, Any]) -> Any:
        return pair[0]

    def __contains__(self, key: object) -> bool:
        return self._keyed.get(key) is not MISSING


class _Items(_View, SetLike):
    _real = type(_EMPTY.items())
    _takes_any_iterable = True

    def _shown(self, pair: tuple[Any, Any]) -> Any:
        return pair[0], pair[1]

    def __contains__(self, pair: object) -> bool:
        if not isinstance(pair, tuple) or len(pair) != 2:
            return False
        found = self._keyed.get(pair[0])
        return found is not MISSING and (found is pair[1] or bool(found == pair[1]))


language.CONVERSIONS[dict] = lambda given: Dict(lifted(list(given.items())))
