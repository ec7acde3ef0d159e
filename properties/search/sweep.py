"""Moves one number of a case along its whole range, and lists the points worth a look."""

from __future__ import annotations

import enum
import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from bidproof.exact import Real, Undecided, real
from bidproof.exact.curves import Piece, formula, inside, trace_curve
from bidproof.exact.escapes import Untraceable
from bidproof.exact.surds import is_algebraic
from bidproof.mechanisms.bids import IllDefined, amounts
from bidproof.mechanisms.domain import Range
from bidproof.mechanisms.mechanism import SEED_ZERO
from bidproof.mechanisms.optimum import TooHard
from bidproof.tracing.coins import NotEnumerable

from ..case import Case, numbers_of
from ..concrete_trial import Crash
from ..definition import Need
from ..judge import Judge
from ..misreports import RAISE

MOST_PIECES = 48
MOST_CONSTANTS = 4
_UNTRACEABLE = (Untraceable, NotEnumerable, Undecided, TooHard)


class Owner(enum.Enum):
    """Whose number moves, if it is no part of a true bid."""

    REPORT = enum.auto()
    SECOND = enum.auto()
    PUBLIC = enum.auto()


@dataclass(frozen=True)
class Axis:
    """One part of a true bid, of a false one, or of the public numbers."""

    case: Case
    owner: int | Owner
    part: str

    def at(self, number: Any) -> Case:
        case, owner = self.case, self.owner
        if owner is Owner.PUBLIC:
            return replace(case, profile=case.profile.with_public(self.part, number))
        if isinstance(owner, int):
            bid = case.profile.bids[owner].with_number(self.part, number)
            return replace(case, profile=case.profile.with_bid(owner, bid))
        if owner is Owner.REPORT:
            assert case.report is not None
            return replace(case, report=case.report.with_number(self.part, number))
        assert case.second is not None
        return replace(case, second=case.second.with_number(self.part, number))


def sweep(judge: Judge, axis: Axis) -> Iterator[Case]:
    """Each boundary between the function's cases, and the worst of each stretch that fails."""
    allowed = _allowed(judge, axis)
    for point in _points(judge, axis, allowed):
        for number in {math.floor(point), math.ceil(point)} if allowed.whole else [point]:
            if real(number) in allowed:
                yield axis.at(real(number))


def _allowed(judge: Judge, axis: Axis) -> Range:
    part, case = judge.mechanism.domain.parts[axis.part], axis.case
    if judge.prop.misreport != RAISE or not part.is_price:
        return part.allowed
    assert case.bidder is not None and case.report is not None
    if axis.owner is Owner.REPORT:
        truth = case.profile.bids[case.bidder].numbers[part.name]
        return replace(part.allowed, low=truth, open_below=True)
    if axis.owner == case.bidder:
        return replace(part.allowed, high=case.report.numbers[part.name])
    return part.allowed


def _points(judge: Judge, axis: Axis, allowed: Range) -> list[Real]:
    ends = [allowed.low] + ([] if allowed.high is None else [allowed.high])
    most = max(MOST_PIECES, 4 * len(axis.case.profile))
    shift = min(allowed.low, real(0))  # A curve is traced over numbers of at least 0.
    low, high = allowed.low - shift, None if allowed.high is None else allowed.high - shift
    for stretches in (_failing_stretches, _outcome_stretches):
        try:
            curve = trace_curve(_shifted(stretches(judge, axis), shift), low, high, most)
        except _UNTRACEABLE:
            continue
        inner = curve.breaks + [x for piece in curve.pieces for x in _peaks(piece)]
        found = ends + [x + shift for x in inner]
        is_incomplete = allowed.whole or len(curve.pieces) >= most
        return found + (_samples(judge, axis.case) if is_incomplete else [])
    return ends + _samples(judge, axis.case)


def _shifted(function: Callable[[Any], list[Any]], shift: Real) -> Callable[[Any], list[Any]]:
    return (lambda number: function(number + shift)) if shift else function


def _failing_stretches(judge: Judge, axis: Axis) -> Callable[[Any], list[Any]]:
    """Traces the property itself. A piece lists the size of each breach on it."""
    prop = judge.prop

    def sizes(number: Any) -> list[Any]:
        if prop.on_floats or judge.mechanism.myerson and Need.PAYMENTS in prop.needs:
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
    is_false = axis.owner in (Owner.REPORT, Owner.SECOND)
    bidder = axis.owner if isinstance(axis.owner, int) else axis.case.bidder or 0

    def share(number: Any) -> list[Any]:
        case = axis.at(number)
        profile = case.reported if is_false else case.profile
        try:
            outcome = judge.mechanism.allocate(profile, case.coins or SEED_ZERO)
            return amounts([outcome.allocation[bidder]])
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
