"""The pictures of a counterexample."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from bidproof.exact import Real, brief, parse, to_json
from bidproof.mechanisms.bids import Bid
from bidproof.mechanisms.valuations import Linear, Oracle, PerGood

from .amounts import decimal_of, figure_of, rounded
from .bars import Bar, bars
from .counterexample_data import Exhibit
from .crowd import Crowd, Row
from .lie_plots import Marks, best_lie, share_plot, utility_plot
from .marks import BEST, LIE, TRUTH, Role
from .markup import Content, Html, note, tag
from .outcome import outcome_figures
from .plotting import captioned, side_by_side
from .schemes import collusion_figures, shill_figures
from .slices import MINUS_INFINITY, Point, Slice, noun_of
from .trades import goods_figures, trade_figures
from .valuation_plot import valuation_plot


def pictures(exhibit: Exhibit) -> Iterator[Content]:
    found = exhibit.found
    if not found.case.false_bids:
        yield _outcome(exhibit) if "allocation" in found.facts else None
    elif found.bidder is None:
        yield side_by_side(shill_figures(exhibit))
    elif found.case.partner is not None:
        yield side_by_side(collusion_figures(exhibit))
    else:
        yield _lie(exhibit, found.bidder, found.case.false_bids[0])


def _outcome(exhibit: Exhibit) -> Content:
    market, profile, rows = exhibit.mechanism.market, exhibit.found.profile, [*_bidders(exhibit)]
    if market.goods:
        return goods_figures(rows, exhibit.is_expected)
    supply = to_json(market.supply(profile) * exhibit.scale)
    if market.is_plain:
        return outcome_figures(Crowd(rows), supply, exhibit.is_expected)
    purse = market.purse(profile)
    limits = {
        "supply": supply if purse is None or "--supply" in market.features else None,
        "purse": None if purse is None else to_json(purse),
    }
    return trade_figures(rows, limits, exhibit.is_expected)


def _lie(exhibit: Exhibit, bidder: int, report: Bid) -> Iterator[Content]:
    bid, owner = exhibit.found.profile.bids[bidder], f"{exhibit.name(bidder)}:"
    who = f"{owner} expected" if exhibit.is_expected else owner
    for views in exhibit.curves:
        if isinstance(views, str):
            yield note(f"The curves are left out: {views}.")
        else:
            held = _held(views[0], bid, report, exhibit.scale)
            yield _curves(views, who, held, exhibit.seeks_gain)
    valuations = bid.valuation, report.valuation
    kinds = set(map(type, valuations))
    figures = []
    if kinds != {Linear} and not kinds & {Oracle, PerGood} and valuations[0] != valuations[1]:
        figures += [valuation_plot(*valuations, owner)]
    if figures or all(isinstance(views, str) for views in exhibit.curves):
        yield side_by_side(figures, tag("div.stack", _sides(exhibit, who, bid.sells)))


def _held(view: Slice, bid: Bid, report: Bid, scale: Real) -> str | None:
    """The rest of a lie about several numbers."""
    held = []
    if report.valuation != bid.valuation and not report.prices:
        held.append("the false valuation")
    for part, number in report.numbers.items():
        if part != view.part and number != bid.numbers.get(part):
            held.append(f"{noun_of(part)} {brief(number / scale if part == 'values' else number)}")
    if not held:
        return None
    return f"While reporting {' and '.join(held)}, so the truth may be off the curve."


def _curves(views: list[Slice], who: str, held: str | None, seeks_gain: bool) -> Iterator[Content]:
    wide = views[0]
    better = [best for view in views if seeks_gain and (best := best_lie(view))]
    marks: Marks = [(TRUTH, wide.truth), (BEST if seeks_gain and not better else LIE, wide.lie)]
    if better:
        marks += [(BEST, max(better, key=lambda point: point.utility or 0))]
    for view in views:
        remark = "A close-up around the lie." if view.is_close_up else held
        has_utility = any(point.utility is not None for point in view.points)
        yield side_by_side(
            share_plot(view, marks, who, remark),
            utility_plot(view, marks, who, remark) if has_utility else None,
        )
    yield tag("p.key", (_key(views, *mark) for mark in marks))
    yield note(" ".join(_reading_aids(wide)))


def _key(views: list[Slice], role: Role, point: Point) -> Html:
    """A limit that is not attained is read beside its cut, and named after it."""
    digits = 12 if len(views) > 1 else 6
    report = rounded(point.report, digits)
    for view in views if point not in (views[0].truth, views[0].lie) else ():
        for a, b in pairwise(view.points):
            if a.is_cut != b.is_cut and point == (b if a.is_cut else a):
                side, cut = ("above", a) if a.is_cut else ("below", b)
                report = f"just {side} {rounded(cut.report, digits)}"
    reading = f"share {rounded(point.share)}" if point.share is not None else "no outcome"
    reading = reading if point.utility is None else f"utility {rounded(point.utility, digits)}"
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
        limit = (
            "An order above the true capacity" if view.sells else "A payment above the true budget"
        )
        yield f"{limit} has utility −∞."
    if any(point.share is None for point in view.points[1:]):
        yield "In a gap the report is outside the domain, or the function fails."


def _in_units(share: Any, scale: Real) -> Any:
    return share if scale == 1 else to_json(parse(share["decimal"]) * scale) | {"exact": None}


def _sides(exhibit: Exhibit, who: str, sells: bool) -> Iterator[Html]:
    """The truth beside the lie, from the counterexample alone."""
    facts, share = exhibit.found.facts, "amount delivered" if sells else "share"
    sides = {
        "truth": facts["truth"],
        "two names" if exhibit.found.case.second else "lie": facts["lie"],
    }
    charts: dict[str, dict[str, Any]] = {}
    for role, side in sides.items():
        given = side["allocation"]
        if isinstance(given, list):
            numbers = {f"share of good {j}": amount for j, amount in enumerate(given, 1)}
        else:
            numbers = {share: _in_units(given, exhibit.scale)}
        numbers |= {key: side[key] for key in ("payment", "utility") if key in side}
        for title, number in numbers.items():
            charts.setdefault(title, {})[role] = number
    for title, chart in charts.items():
        entries = [Bar(k, decimal_of(x), figure_of(x or MINUS_INFINITY)) for k, x in chart.items()]
        yield captioned(f"{who} {title}", bars(entries))


def _bidders(exhibit: Exhibit) -> Iterator[Row]:
    facts, scale = exhibit.found.facts, exhibit.scale
    for i, bid in enumerate(exhibit.found.profile.bids):
        budget = None if bid.budget is None else to_json(bid.budget)
        paid = facts["payments"][i] if "payments" in facts else None
        most = exhibit.mechanism.market.most_for(bid)
        side = {"side": "sell" if bid.sells else "buy"} if exhibit.mechanism.domain.seller else {}
        yield {
            "name": exhibit.name(i),
            **side,
            "quantity": None if most is None else to_json(most),
            "value": to_json(bid.value / scale) if isinstance(bid.valuation, Linear) else None,
            "budget": budget,
            "allocation": _in_units(facts["allocation"][i], scale),
            "payment": paid,
            "over_budget": paid
            and budget
            and Decimal(paid["decimal"]) > Decimal(budget["decimal"]),
        }
