"""Sets. Python promises no order for them, so a proof takes their members in every order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, Self

from bidproof.exact.number import Boxed, Number
from bidproof.exact.real import Rational

from ..run import Unspecified, current
from .base import Model, not_modelled
from .keys import MISSING, Keyed

# Ints below this have a slot of their own in the smallest table, and so come in rising order.
_SMALLEST_TABLE = 8


def unordered(items: Any) -> Any:
    """For a use in which the order cannot matter, and so need not be tried in every way."""
    return items._members() if isinstance(items, FrozenSet) else items


class SetLike:
    """The operators that sets share with the keys and items of a dict."""

    __slots__ = ()
    _takes_any_iterable = False

    def _new(self, members: Iterable[Any], *sources: object) -> Any:
        return Set(members)

    def _operand(self, other: Any) -> Any:
        if isinstance(other, SetLike):
            return other
        return Set(other) if self._takes_any_iterable else None

    def __or__(self: Any, other: Any) -> Any:
        if (other := self._operand(other)) is None:
            return NotImplemented
        return self._new([*unordered(self), *unordered(other)], other)

    def __and__(self: Any, other: Any) -> Any:
        if (other := self._operand(other)) is None:
            return NotImplemented
        # Of two equal members, Python keeps that of the smaller set.
        smaller, larger = (self, other) if len(other) > len(self) else (other, self)
        return self._new((x for x in unordered(smaller) if x in larger), other)

    def __sub__(self: Any, other: Any) -> Any:
        if (other := self._operand(other)) is None:
            return NotImplemented
        return self._new((x for x in unordered(self) if x not in other), other)

    def __rsub__(self, other: Any) -> Any:
        return NotImplemented if (other := self._operand(other)) is None else other - self

    def __xor__(self, other: Any) -> Any:
        if (other := self._operand(other)) is None:
            return NotImplemented
        return (self - other) | (other - self)

    __ror__, __rand__, __rxor__ = __or__, __and__, __xor__

    def __le__(self: Any, other: Any) -> Any:
        if not isinstance(other, SetLike):
            return NotImplemented
        return all(x in other for x in unordered(self))  # type: ignore[operator]

    def __lt__(self: Any, other: Any) -> Any:
        return self <= other and len(self) < len(other)

    def __eq__(self: Any, other: Any) -> Any:
        if not isinstance(other, SetLike):
            return NotImplemented
        return len(self) == len(other) and self <= other  # type: ignore[arg-type]

    def isdisjoint(self: Any, other: Iterable[Any]) -> bool:
        return not any(x in self for x in unordered(other))


class FrozenSet(SetLike, Model):
    __slots__ = ("_keyed", "_order", "_only_small_ints", "_last_popped")
    _real: ClassVar[type] = frozenset
    _keyed: Keyed
    _order: list[Any]  # As far as a loop has fixed it since the last change.
    _only_small_ints: bool  # Ever, since any other member may have displaced one.
    _last_popped: int

    def __new__(cls, members: Iterable[Any] = (), /, *args: Any, **options: Any) -> Self:
        made = super().__new__(cls)
        made._keyed, made._order, made._only_small_ints, made._last_popped = Keyed(), [], True, -1
        if not issubclass(cls, Set):
            made._add_all(members)
        return made

    def _add_all(self, members: Iterable[Any]) -> None:
        self._only_small_ints &= _has_rising_order(members)
        for member in unordered(members):
            size = len(self._keyed.pairs)
            self._keyed.put(member, None)
            if len(self._keyed.pairs) > size:
                self._only_small_ints &= _is_small_int(member)
                self._order = []

    def _members(self) -> list[Any]:
        return [member for member, _ in self._keyed.pairs.values()]

    _contents = _members

    def _new(self, members: Iterable[Any], *sources: object) -> Any:
        made = (Set if isinstance(self, Set) else FrozenSet)(members)
        made._only_small_ints &= all(map(_has_rising_order, (self, *sources)))
        return made

    def __len__(self) -> int:
        return len(self._keyed.pairs)

    def __contains__(self, item: object) -> bool:
        return self._keyed.get(FrozenSet(item) if isinstance(item, Set) else item) is not MISSING

    def __iter__(self) -> Iterator[Any]:
        return self._in_some_order(len(self), self._order)

    def _in_some_order(self, size: int, order: list[Any]) -> Iterator[Any]:
        for position in range(size + 1):
            if len(self) != size:
                raise RuntimeError("Set changed size during iteration")
            if self._order is not order:
                not_modelled("changing a set during a loop over it")
            if position < size:
                if position == len(order):
                    taken = set(map(id, order))
                    order.append(self._first([x for x in self._members() if id(x) not in taken]))
                yield order[position]

    def _first(self, members: list[Any]) -> Any:
        return min(members) if self._only_small_ints else _any_of(members)

    def __hash__(self) -> int:
        return hash(frozenset(map(hash, self._members())))

    def __repr__(self) -> str:
        members = self._members()
        if self._only_small_ints:
            members.sort()
        elif len(members) > 1:
            current().on_text()
        listed = "{" + repr(members)[1:-1] + "}" if members else ""
        return listed if listed and type(self) is Set else f"{self._real.__name__}({listed})"

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return type(self), (self._members(),), getattr(self, "__dict__", None)

    def copy(self) -> Any:
        return self._new(self)

    def union(self, *others: Iterable[Any]) -> Any:
        return self._new([x for each in (self, *others) for x in unordered(each)], *others)

    def intersection(self, *others: Iterable[Any]) -> Any:
        result = self.copy()
        for other in others:
            result = result & FrozenSet(other)
        return result

    def difference(self, *others: Iterable[Any]) -> Any:
        return self - FrozenSet().union(*others)

    def symmetric_difference(self, other: Iterable[Any]) -> Any:
        return self ^ FrozenSet(other)

    def issubset(self, other: Iterable[Any]) -> Any:
        return self <= FrozenSet(other)

    def issuperset(self, other: Iterable[Any]) -> Any:
        return FrozenSet(other) <= self


class Set(FrozenSet):
    __slots__ = ()
    _real = set
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, members: Iterable[Any] = (), /) -> None:
        self._add_all(members)

    def add(self, member: Any) -> None:
        self._add_all([member])

    def update(self, *others: Iterable[Any]) -> None:
        for other in others:
            self._add_all(other)

    def discard(self, member: Any) -> None:
        if self._keyed.remove(member) is not MISSING:
            self._order = []

    def remove(self, member: Any) -> None:
        if member not in self:
            raise KeyError(member)
        Set.discard(self, member)

    def pop(self) -> Any:
        members = self._members()
        if not members:
            raise KeyError("pop from an empty set")
        # A set goes on from where its last `pop` stopped.
        if self._only_small_ints and min(members) > self._last_popped:
            member = min(members)
            self._last_popped = int(member)
        else:
            member, self._last_popped = _any_of(members), _SMALLEST_TABLE
        Set.discard(self, member)
        return member

    def _become(self, other: Any) -> Any:
        if other is NotImplemented:
            return other
        if len(other) != len(self) or other != self:
            self._keyed, self._order = other._keyed, []
        self._only_small_ints &= other._only_small_ints
        return self

    def clear(self) -> None:
        self._become(Set())

    def intersection_update(self, *others: Iterable[Any]) -> None:
        self._become(self.intersection(*others))

    def difference_update(self, *others: Iterable[Any]) -> None:
        self._become(self.difference(*others))

    def symmetric_difference_update(self, other: Iterable[Any]) -> None:
        self._become(self.symmetric_difference(other))

    def __ior__(self, other: Any) -> Any:
        return self._become(self.__or__(other))

    def __iand__(self, other: Any) -> Any:
        return self._become(self.__and__(other))

    def __isub__(self, other: Any) -> Any:
        return self._become(self.__sub__(other))

    def __ixor__(self, other: Any) -> Any:
        return self._become(self.__xor__(other))


def _has_rising_order(source: object) -> bool:
    return not isinstance(source, FrozenSet) or source._only_small_ints


def _is_small_int(member: object) -> bool:
    if isinstance(member, Boxed) and not getattr(member, "from_bid", False):
        member = member._unboxed()
    is_whole = isinstance(member, int) or isinstance(member, Rational) and member.is_integer()
    return is_whole and 0 <= member < _SMALLEST_TABLE  # type: ignore[operator]


def hashes_alike_in_every_run(member: object) -> bool:
    if isinstance(member, tuple):
        return all(map(hashes_alike_in_every_run, member))
    return isinstance(member, int | float | Number | Boxed)


def _any_of(members: list[Any]) -> Any:
    is_repeatable = all(map(hashes_alike_in_every_run, members))
    about = Unspecified.ORDER if is_repeatable else Unspecified.HASH_SEED
    return members[current().pick(len(members), about)]
