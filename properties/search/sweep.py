"""Moves one number of a case along its whole range, and lists the points worth a look."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from bidproof.exact import Real, Undecided, real
from bidproof.exact.curves import Piece, formula, inside, trace_curve
from bidproof.exact.escapes import Untraceable
from bidproof.exact.surds import is_algebraic
from bidproof.mechanisms.bids import IllDefined
from bidproof.mechanisms.domain import Range
from bidproof.mechanisms.mechanism import SEED_ZERO
from bidproof.mechanisms.optimum import TooHard
from bidproof.tracing.coins import NotEnumerable

from ..case import Case, numbers_of
from ..concrete_trial import Crash
from ..judge import Judge

MOST_PIECES = 48
MOST_CONSTANTS = 4
_UNTRACEABLE = (Untraceable, NotEnumerable, Undecided, TooHard)


@dataclass(frozen=True)
class Axis:
    """The value or the budget of one bidder, or of the misreport if `bidder` is None."""

    case: Case
    bidder: int | None
    is_budget: bool = False

    def at(self, number: Any) -> Case:
        case = self.case
        bid = case.report if self.bidder is None else case.profile.bids[self.bidder]
        assert bid is not None
        bid = bid.with_budget(number) if self.is_budget else bid.with_value(number)
        if self.bidder is None:
            return replace(case, report=bid)
        return replace(case, profile=case.profile.with_bid(self.bidder, bid))


def sweep(judge: Judge, axis: Axis) -> Iterator[Case]:
    """Each boundary between the function's cases, and the worst of each stretch that fails."""
    allowed = _allowed(judge, axis)
    for point in _points(judge, axis, allowed):
        for number in {math.floor(point), math.ceil(point)} if allowed.whole else [point]:
            if real(number) in allowed:
                yield axis.at(real(number))


def _allowed(judge: Judge, axis: Axis) -> Range:
    domain, case = judge.mechanism.domain, axis.case
    allowed = domain.budgets if axis.is_budget and domain.budgets else domain.values
    if judge.prop.misreport != "raise" or axis.is_budget:
        return allowed
    assert case.bidder is not None and case.report is not None
    if axis.bidder is None:
        return replace(allowed, low=case.profile.bids[case.bidder].value, open_below=True)
    return replace(allowed, high=case.report.value) if axis.bidder == case.bidder else allowed


def _points(judge: Judge, axis: Axis, allowed: Range) -> list[Real]:
    ends = [allowed.low] + ([] if allowed.high is None else [allowed.high])
    most = max(MOST_PIECES, 4 * len(axis.case.profile))
    for stretches in (_failing_stretches, _outcome_stretches):
        try:
            curve = trace_curve(stretches(judge, axis), allowed.low, allowed.high, most)
        except _UNTRACEABLE:
            continue
        found = ends + curve.breaks + [x for piece in curve.pieces for x in _peaks(piece)]
        is_incomplete = allowed.whole or len(curve.pieces) >= most
        return found + (_samples(judge, axis.case) if is_incomplete else [])
    return ends + _samples(judge, axis.case)


def _failing_stretches(judge: Judge, axis: Axis) -> Callable[[Any], list[Any]]:
    """Traces the property itself. A piece lists the size of each breach on it."""
    prop = judge.prop

    def sizes(number: Any) -> list[Any]:
        if prop.on_floats or judge.mechanism.myerson and "payments" in prop.needs:
            raise NotEnumerable
        case, condition = axis.at(number), judge.mechanism.domain.condition
        if condition and not (condition(case.profile) and condition(case.reported)):
            return []
        trial = judge.trial(case)
        try:
            if not prop.relative:
                return [requirement.excess for requirement in judge.breaches(trial)]
            return [r.low / r.high if r.high else real(0) for r in prop.requirements(trial)]
        except Crash:
            return [real(0)]

    return sizes


def _outcome_stretches(judge: Judge, axis: Axis) -> Callable[[Any], list[Any]]:
    """Where the property cannot be traced, the pieces of the allocation still guide."""
    bidder = axis.case.bidder if axis.bidder is None else axis.bidder

    def share(number: Any) -> list[Any]:
        case = axis.at(number)
        profile = case.reported if axis.bidder is None else case.profile
        try:
            return [
                judge.mechanism.allocate(profile, case.coins or SEED_ZERO).allocation[bidder or 0]
            ]
        except IllDefined:
            return [real(0)]

    return share


def _peaks(piece: Piece[list[Any]]) -> list[Real]:
    """Where a formula on an open stretch can be largest: by an end, or where it levels off."""
    if not piece.result:
        return []
    low, high = piece.low, piece.high
    points = [inside(low, high)]
    for top, bottom in map(formula, piece.result):
        slope = top.derivative() * bottom - top * bottom.derivative()
        if slope.degree < 0:
            continue
        margin = (low + 1 if high is None else high - low) / 1000
        points += [inside(low, low + margin)]
        points += [inside(margin * 10**6, None) if high is None else inside(high - margin, high)]
        level = (root.low for root in slope.roots() if is_algebraic(root.low))
        points += [x for x in level if low < x and (high is None or x < high)]
    return points


def _samples(judge: Judge, case: Case) -> list[Real]:
    """For code that cannot be traced: on, beside and between the numbers of case and code."""
    in_code = heapq.nlargest(MOST_CONSTANTS, judge.mechanism.constants)
    known = sorted({*numbers_of(case), *map(real, in_code)})
    near = [x * factor for x in known for factor in (0.5, 0.99, 1, 1.01, 2)]
    return [*near, *((a + b) / 2 for a, b in zip(known, known[1:], strict=False)), known[-1] + 1]
