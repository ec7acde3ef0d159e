"""How a value in a run on some profile relates to its counterpart in the run on the sorted one."""

from __future__ import annotations

import enum
from dataclasses import dataclass


class Unrelated(Exception):
    """No rule relates the two runs here."""


class Simple(enum.Enum):
    SAME = "equal in both runs"
    NUMBER = "the same finite number"
    COUNT = "the number of bidders"
    NONE = "None"
    RANGE = "the same `range`"
    BIDDER = "the index of the same bidder"
    MAYBE_BIDDER = "that, or None in both runs, or a sequence of the same bidders"
    # These four are about the bidder in hand: a member of a crowd, or one turn of a loop over it.
    OWN = "that bidder's index"
    MINUS_OWN = "minus that index, which can only break a tie"
    VALUE = "that bidder's value"
    MINUS_VALUE = "minus that value"
    UNKNOWN = "nothing is known"


SAME, NUMBER, COUNT, NONE, RANGE, BIDDER, MAYBE_BIDDER, *_OF_ONE_BIDDER, UNKNOWN = Simple
OWN, MINUS_OWN, VALUE, MINUS_VALUE = _OF_ONE_BIDDER


@dataclass(frozen=True)
class Row:
    """Tuples, related part by part."""

    parts: tuple[Relation, ...]


@dataclass(frozen=True)
class Lineup:
    """Sequences that are related place by place, as the bidders in order of rank are."""

    item: Relation
    is_array: bool = False


@dataclass(frozen=True)
class Crowd:
    """Sequences with an item for each of some bidders, in each run's own order of the bidders."""

    item: Relation
    is_everybody: bool = True
    is_array: bool = False


Relation = Simple | Row | Lineup | Crowd


def require(condition: object) -> None:
    if not condition:
        raise Unrelated


def is_value(relation: Relation) -> bool:
    return relation in (VALUE, MINUS_VALUE)


def is_number(relation: Relation) -> bool:
    return relation in (NUMBER, COUNT) or is_value(relation)


def is_same(relation: Relation) -> bool:
    if isinstance(relation, Row):
        return all(map(is_same, relation.parts))
    return relation in (SAME, NONE, RANGE) or is_number(relation)


def is_bidder(relation: Relation) -> bool:
    return relation in (BIDDER, OWN)


def is_bidder_or_none(relation: Relation) -> bool:
    return relation in (BIDDER, OWN, MAYBE_BIDDER, NONE)


def holds_a_crowd(relation: Relation) -> bool:
    if isinstance(relation, Row):
        return any(map(holds_a_crowd, relation.parts))
    return isinstance(relation, Crowd)


def can_change(relation: Relation) -> bool:
    """Whether it holds a crowd that code may write to. The bids themselves are read-only."""
    if isinstance(relation, Row):
        return any(map(can_change, relation.parts))
    return isinstance(relation, Crowd) and relation.item is SAME


def follows_the_bidders(relation: Relation) -> bool:
    return isinstance(relation, Crowd) and relation.is_everybody and is_same(relation.item)


def orders_by_value(key: Relation) -> bool:
    """Such keys tie, or reach the index, only for equal values, whose order both runs share."""
    if not isinstance(key, Row):
        return is_value(key)
    first, *rest = key.parts or (UNKNOWN,)
    return is_value(first) and all(is_number(part) or part in (OWN, MINUS_OWN) for part in rest)


def detached(relation: Relation) -> Relation:
    """What remains true once the bidder in hand is another one."""
    if isinstance(relation, Row):
        return Row(tuple(map(detached, relation.parts)))
    weaker: dict[Relation, Relation] = {OWN: BIDDER, MINUS_OWN: UNKNOWN}
    return NUMBER if is_value(relation) else weaker.get(relation, relation)


def either(first: Relation, second: Relation) -> Relation:
    """What holds of a value that is one of two."""
    if first == second:
        return first
    if isinstance(first, Row) and isinstance(second, Row) and len(first.parts) == len(second.parts):
        return Row(tuple(map(either, first.parts, second.parts)))
    tests = is_number, is_same, is_bidder, is_bidder_or_none
    for test, both in zip(tests, (NUMBER, SAME, BIDDER, MAYBE_BIDDER), strict=True):
        if test(first) and test(second):
            return both
    return UNKNOWN


def lineup_of(item: Relation) -> Relation:
    require(not holds_a_crowd(item))
    return SAME if is_same(item) else Lineup(detached(item))


def crowd_of(item: Relation, is_everybody: bool) -> Crowd:
    require(not holds_a_crowd(item))
    return Crowd(SAME if item in (NUMBER, COUNT, NONE) else item, is_everybody)


def item_of(sequence: Relation) -> Relation:
    if isinstance(sequence, Lineup | Crowd):
        return sequence.item
    require(is_same(sequence))
    return NUMBER if sequence is RANGE else SAME
