"""The pictures of a counterexample."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from bidproof.exact import BidproofError, brief, to_json
from bidproof.mechanisms.model import Bid
from bidproof.mechanisms.runner import Mechanism
from bidproof.mechanisms.valuations import Linear, Oracle
from bidproof.properties.case import Case
from bidproof.properties.counterexample import Counterexample
from bidproof.smt.workers import LocalPool, Lost, Task

from .amounts import decimal_of, figure_of, rounded
from .bars import Bar, bars
from .lie_plots import (
    Marks,
    best_lie,
    share_plot,
    utility_plot,
)
from .marks import BEST, LIE, TRUTH, Role
from .markup import Content, Html, note, tag
from .outcome import outcome_figures
from .plotting import captioned, side_by_side
from .slices import MINUS_INFINITY, Point, Slice, slices
from .valuation_plot import valuation_plot

CURVE_SECONDS = 10.0
Curves = list[list[Slice] | str]  # For each number that is lied about: its views, or why not.


def curves_of(mechanism: Mechanism, case: Case, until: float) -> Curves:
    if case.bidder is None or case.report is None:
        return []
    bid, report = case.profile.bids[case.bidder], case.report
    linear = isinstance(bid.valuation, Linear) and isinstance(report.valuation, Linear)
    lies = [False] * (linear and bid.value != report.value) + [True] * (bid.budget != report.budget)
    return [_in_worker(mechanism, case, is_budget, until) for is_budget in lies]


def _in_worker(mechanism: Mechanism, case: Case, is_budget: bool, end: float) -> list[Slice] | str:
    """Code that hangs only on symbolic numbers gets a second try, without tracing."""
    reason = "the time for this page's curves ran out"
    for trace in (True, False):
        if time.time() > end:
            break
        task = Task(
            slices, (case, is_budget, trace, CURVE_SECONDS / 3), time.time() + CURVE_SECONDS
        )
        with contextlib.closing(LocalPool(mechanism, 1)) as pool:
            pool.submit(task)
            try:
                answer: list[Slice] | Lost = pool.collect()[1]
            except BidproofError as error:
                answer = Lost(str(error).strip().rpartition("\n")[2], timed_out=False)
        if not isinstance(answer, Lost):
            return answer
        reason = answer.reason
    return reason


def pictures(
    found: Counterexample, mechanism: Mechanism, curves: Curves, seeks_gain: bool
) -> Iterator[Content]:
    case = found.case
    if case.bidder is None or case.report is None:
        yield _outcome(found, mechanism)
        return
    bid, who = case.profile.bids[case.bidder], f"Bidder {case.bidder + 1}’s"
    whose = f"{who} expected" if mechanism.is_randomised and case.coins is None else who
    for views in curves:
        if isinstance(views, str):
            yield note(f"The curves are left out: {views}.")
        else:
            yield from _curves(views, bid, case.report, whose, seeks_gain)
    valuations = bid.valuation, case.report.valuation
    is_general = not all(isinstance(v, Linear) for v in valuations)
    figures = []
    if is_general and valuations[0] != valuations[1] and Oracle not in map(type, valuations):
        figures += [valuation_plot(*valuations, who)]
    if figures or all(isinstance(views, str) for views in curves):
        yield side_by_side(figures, tag("div.stack", _sides(found, whose)))


def _curves(
    views: list[Slice], bid: Bid, report: Bid, who: str, seeks_gain: bool
) -> Iterator[Content]:
    wide = views[0]
    better = [best for view in views if seeks_gain and (best := best_lie(view))]
    marks: Marks = [(TRUTH, wide.truth), (LIE, wide.lie)]
    if better:
        marks += [(BEST, max(better, key=lambda point: point.utility or 0))]
    elif seeks_gain:
        marks[1] = BEST, wide.lie
    held = None
    if wide.is_budget and report.valuation != bid.valuation:
        held = f"While reporting {report.valuation}, so the truth may be off the curve."
    elif not wide.is_budget and report.budget is not None and report.budget != bid.budget:
        held = f"While reporting budget {brief(report.budget)}, so the truth may be off the curve."
    for view, remark in zip(views, (held, "A close-up around the lie."), strict=False):
        has_utility = any(point.utility is not None for point in view.points)
        yield side_by_side(
            share_plot(view, marks, who, remark),
            utility_plot(view, marks, who, remark) if has_utility else None,
        )
    yield tag("p.key", (_key(views, *mark) for mark in marks))
    yield note(" ".join(_reading_aids(wide)))


def _key(views: list[Slice], role: Role, point: Point) -> Html:
    """A limit that is not attained is read beside its cut, and named after it."""
    digits = 15 if len(views) > 1 else 6
    report = rounded(point.report, digits)
    for view in views if point not in (views[0].truth, views[0].lie) else ():
        for a, b in pairwise(view.points):
            if a.is_cut != b.is_cut and point == (b if a.is_cut else a):
                side, cut = ("above", a) if a.is_cut else ("below", b)
                report = f"just {side} {rounded(cut.report, digits)}"
    reading = f"share {rounded(point.share)}" if point.share is not None else "no outcome"
    reading = reading if point.utility is None else f"utility {rounded(point.utility)}"
    name = tag("b", f"{role.symbol} {role.name}", style=f"color:{role.colour}")
    return tag("span", name, f"reports {report}, {reading}")


def _reading_aids(view: Slice) -> Iterator[str]:
    if view.is_whole:
        yield "Reports are whole numbers; each dot is one that was run."
    elif not view.is_traced:
        yield "These curves are sampled, not traced, so a narrow window elsewhere may be missing."
    if view.has_jumps:
        yield "At a jump, a full dot is what happens and a hollow one is a limit."
    if any(point.utility is not None for point in view.points):
        yield "Above the dashed line a report does better than the truth."
    if MINUS_INFINITY in (point.utility for point in (*view.points, view.truth)):
        yield "A payment above the true budget has utility −∞."
    if any(point.share is None for point in view.points[1:]):
        yield "In a gap the report is outside the domain, or the function fails."


def _sides(found: Counterexample, who: str) -> Iterator[Html]:
    """The truth beside the lie, from the counterexample alone."""
    sides = {role.name: found.facts[role.name] for role in (TRUTH, LIE)}
    for key, name in (("allocation", "share"), ("payment", "payment"), ("utility", "utility")):
        if key in sides[LIE.name]:
            entries = [
                Bar(role, decimal_of(side[key]), figure_of(side[key] or MINUS_INFINITY))
                for role, side in sides.items()
            ]
            yield captioned(f"{who} {name}", bars(entries))


def _outcome(found: Counterexample, mechanism: Mechanism) -> Html | None:
    if "allocation" not in found.facts:
        return None
    bids = found.profile.bids
    payments = found.facts.get("payments") or [None] * len(bids)
    rows = []
    for k, (bid, share, paid) in enumerate(
        zip(bids, found.facts["allocation"], payments, strict=True), 1
    ):
        budget = None if bid.budget is None else to_json(bid.budget)
        rows.append(
            {
                "name": f"bidder {k}",
                "value": to_json(bid.value) if isinstance(bid.valuation, Linear) else None,
                "budget": budget,
                "allocation": share,
                "payment": paid,
                "over_budget": paid and budget and _exceeds(paid["decimal"], budget["decimal"]),
            }
        )
    expected = mechanism.is_randomised and found.case.coins is None
    return outcome_figures(rows, to_json(mechanism.settings.supply), expected)


def _exceeds(payment: str, budget: str) -> bool:
    return Decimal(payment) > Decimal(budget)
