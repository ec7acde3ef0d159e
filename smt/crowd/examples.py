"""Turns a cell into real bidders: to check it against the function, or to refute a claim."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from bidproof.exact.number import ZERO
from bidproof.mechanisms.bids import Bid, IllDefined, Profile
from bidproof.mechanisms.mechanism import SEED_ZERO, Mechanism
from bidproof.mechanisms.valuations import Linear
from bidproof.properties.case import Case
from bidproof.tracing.run import Choices

from ..cross_check import cross_check
from ..explorer import Unclosed
from .cell import AT_LEAST_0
from .endings import Impossible, Open
from .line import COUNT, END, LIE, TRUTH, Crowd, Lineup, Place

MOST_COPIES = 2**14
FILLINGS_TRIED = 4


def _bid(crowd: Crowd, place: Place) -> Bid:
    at_point = crowd.cell.value_of
    budget = None if crowd.budgets is None else at_point(crowd.budget(place))
    return Bid(Linear(at_point(crowd.value(place))), budget)


def check_against_the_function(
    mechanism: Mechanism, crowd: Crowd, place: Place, formulas: list[Any]
) -> None:
    """On the named bidders alone, if they make a crowd of this cell. Raises Open."""
    cell = crowd.cell
    if "coins" in cell.memory or "ties are open" in cell.memory:
        return

    def alone() -> tuple[Profile, int, list[Any]]:
        for gap in crowd.gaps:
            crowd.close(gap)
        crowd.settle_caps()
        named = crowd.named[:: -1 if crowd.lineup is Lineup.HIGH_INDEX_FIRST else 1]
        cell.assume(*[(crowd.index(each) - k, ZERO) for k, each in enumerate(named)])
        profile = Profile(tuple(_bid(crowd, each) for each in named))
        return profile, named.index(place), list(map(cell.value_of, formulas))

    with closing(cell.branches(alone)) as crowds:
        found = next(crowds, None)
    if found is None or isinstance(found, Open) or found[0] not in mechanism.domain:
        return
    profile, bidder, expected = found
    try:
        outcome = mechanism.allocate(profile, SEED_ZERO, choices=Choices())
        columns = [outcome.allocation, *([outcome.payments] if outcome.payments else [])]
        if [column[bidder] for column in columns] != expected:
            raise Open(f"the function does not do what its proof for any number says: {profile}")
        cross_check(mechanism, profile, SEED_ZERO, None, outcome.record, ints=False)
    except (IllDefined, Unclosed) as failure:
        raise Open(f"on the bids [{profile}]: {failure}") from None


def suspects_in(crowd: Crowd) -> Iterator[Case]:
    """Cases that are in the cell or much like it. Only the judge can say what they show."""
    with closing(crowd.cell.branches(lambda: _filled(crowd))) as fillings:
        found = list(itertools.islice((x for x in fillings if isinstance(x, list)), FILLINGS_TRIED))
    for line in found:
        bids = [bid for place, bid in line if place.run != LIE]
        if not any(place.run for place, _ in line):
            yield from (Case(Profile(tuple(order))) for order in (bids, bids[::-1]))
            continue
        report = next(bid for place, bid in line if place.run == LIE)
        liar = [place.run for place, _ in line if place.run != LIE].index(TRUTH)
        others = bids[:liar] + bids[liar + 1 :]
        for k in dict.fromkeys((liar, 0, len(others))):  # Where the liar stands settles ties.
            yield Case(Profile((*others[:k], bids[liar], *others[k:])), k, report)


def _filled(crowd: Crowd) -> list[tuple[Place, Bid]]:
    """Each gap is empty, or is filled with as few copies of one bidder as will do."""
    cell, copies = crowd.cell, {}
    for gap in crowd.gaps:
        if not cell.choose(2):
            crowd.close(gap)
            continue
        model = crowd.name(gap, is_last=True)
        copies[model] = count = crowd.in_gap(COUNT, model)
        for measure in crowd.measures[1:]:
            cell.assume((crowd.in_gap(measure, model) - count * measure.weight(crowd, model), ZERO))
    crowd.settle_caps()
    for count in copies.values():
        _settle(crowd, count)
    line = []
    for place in crowd.line:
        if place != END:
            extra = int(cell.value_of(copies.get(place, 0)))
            line += [(place, _bid(crowd, place))] * (1 + extra)
    return line


def _settle(crowd: Crowd, count: Any) -> None:
    """Makes it the lowest whole number that the cell allows."""

    def must_exceed(limit: int) -> bool:
        return crowd.cell.is_certain(lambda: count > limit)

    low, high = -1, 0
    while must_exceed(high):
        low, high = high, 2 * high + 1
        if high > MOST_COPIES:
            raise Impossible
    while high - low > 1:
        middle = math.ceil((low + high) / 2)
        low, high = (middle, high) if must_exceed(middle) else (low, middle)
    crowd.cell.assume((count - high, AT_LEAST_0), (high - count, AT_LEAST_0))
