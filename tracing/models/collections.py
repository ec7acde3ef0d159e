"""`collections`: its dicts are built on the model of `dict`."""

from __future__ import annotations

import collections
import collections.abc
import itertools
import operator
from collections.abc import Callable, Iterator
from typing import Any, Self

from ..language import as_it_is, model, plain_type
from ..syntax import adopt
from ..values.base import class_model, class_models
from ..values.dicts import Dict, pairs_of

as_it_is("collections", "ChainMap UserDict UserList deque")
plain_type(collections.ChainMap, collections.UserDict, collections.UserList, collections.deque)
class_models(
    "collections.abc",
    "Callable Collection Container Generator Hashable Iterable Iterator Mapping MutableMapping "
    "MutableSequence MutableSet Sequence Set Sized",
)


@model("collections.namedtuple")
def namedtuple(*args: Any, **options: Any) -> Any:
    return adopt(collections.namedtuple(*args, **options))


class DefaultDict(Dict):
    __slots__ = ("default_factory",)
    _real = collections.defaultdict

    def __init__(self, default_factory: Any = None, /, *args: Any, **named: Any) -> None:
        if default_factory is not None and not callable(default_factory):
            raise TypeError("first argument must be callable or None")
        self.default_factory = default_factory
        super().__init__(*args, **named)

    def __missing__(self, key: Any) -> Any:
        if self.default_factory is None:
            raise KeyError(key)
        self[key] = value = self.default_factory()
        return value

    def copy(self) -> Self:
        return type(self)(self.default_factory, self)

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return type(self), (self.default_factory,), None, None, iter(pairs_of(self))

    def __repr__(self) -> str:
        return f"defaultdict({self.default_factory!r}, {super().__repr__()})"


class OrderedDict(Dict):
    __slots__ = ()
    _real = collections.OrderedDict

    def move_to_end(self, key: Any, last: bool = True) -> None:
        moved = key, Dict.pop(self, key)
        others = pairs_of(self)
        Dict.clear(self)
        Dict.update(self, [*others, moved] if last else [moved, *others])

    def popitem(self, last: bool = True) -> tuple[Any, Any]:
        if last or not self:
            return super().popitem()
        key, _ = pairs_of(self)[0]
        return key, Dict.pop(self, key)

    def copy(self) -> Self:
        return type(self)(self)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, OrderedDict):
            return pairs_of(self) == pairs_of(other)
        return super().__eq__(other)


def _counting(combine: Callable[[Any, Any], Any]) -> Callable[[Counter, Any], Any]:
    def method(self: Counter, other: Any) -> Any:
        if not isinstance(other, Counter):
            return NotImplemented
        counts = [
            (key, combine(self[key], other[key])) for key in Dict([*self.items(), *other.items()])
        ]
        return Counter(Dict(pair for pair in counts if pair[1] > 0))

    return method


def _in_place(method: Callable[[Counter, Any], Any]) -> Callable[[Counter, Any], Any]:
    def in_place(self: Counter, other: Any) -> Any:
        counts = method(self, Counter(other))
        self.clear()
        Dict.update(self, counts)
        return self

    return in_place


def _comparing(test: Callable[[Any, Any], Any]) -> Callable[[Counter, Any], Any]:
    def method(self: Counter, other: Any) -> Any:
        if not isinstance(other, Counter):
            return Dict.__eq__(self, other) if test is operator.eq else NotImplemented
        return all(test(self[key], other[key]) for key in (*self, *other))

    return method


class Counter(Dict):
    __slots__ = ()
    _real = collections.Counter

    def __init__(self, items: Any = None, /, **named: Any) -> None:
        self.update(items, **named)

    def __missing__(self, key: Any) -> int:
        return 0

    def __delitem__(self, key: Any) -> None:
        self.pop(key, None)

    def _count(self, items: Any, named: dict[str, Any], combine: Any) -> None:
        is_mapping = isinstance(items, collections.abc.Mapping)
        pairs = (
            pairs_of(items)
            if is_mapping
            else ((key, 1) for key in (() if items is None else items))
        )
        for key, count in itertools.chain(pairs, named.items()):
            self[key] = combine(self[key], count)

    def update(self, items: Any = None, /, **named: Any) -> None:
        self._count(items, named, operator.add)

    def subtract(self, items: Any = None, /, **named: Any) -> None:
        self._count(items, named, operator.sub)

    def total(self) -> Any:
        return sum(self.values())

    def most_common(self, n: Any = None) -> list[tuple[Any, Any]]:
        ranked = sorted(self.items(), key=operator.itemgetter(1), reverse=True)
        return ranked if n is None else ranked[: max(n, 0)]

    def elements(self) -> Iterator[Any]:
        return itertools.chain.from_iterable(itertools.starmap(itertools.repeat, self.items()))

    def copy(self) -> Self:
        return type(self)(self)

    __add__, __sub__ = _counting(operator.add), _counting(operator.sub)
    __or__, __and__ = _counting(max), _counting(min)
    __iadd__, __isub__ = _in_place(__add__), _in_place(__sub__)
    __ior__, __iand__ = _in_place(__or__), _in_place(__and__)
    __eq__, __le__, __ge__ = map(_comparing, (operator.eq, operator.le, operator.ge))

    def __pos__(self) -> Any:
        return self + Counter()

    def __repr__(self) -> str:
        return f"Counter({super().__repr__()})"


class_model("collections.defaultdict", DefaultDict, DefaultDict)
class_model("collections.OrderedDict", OrderedDict, OrderedDict)
class_model("collections.Counter", Counter, Counter)
