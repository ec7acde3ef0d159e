"""Draws what a liar gets against what they report."""

from __future__ import annotations

from decimal import Decimal
from math import nan
from typing import Any

from .marks import Role, draw_marks
from .markup import Html
from .plotting import Scale, plot
from .slices import MINUS_INFINITY, Point, Slice, good_of, noun_of
from .style import BLUE, GREEN, GREY, ORANGE

# A step below this part of the plot's height would be hidden by its own dots.
SMALLEST_JUMP = 0.004


Marks = list[tuple[Role, Point]]


def best_lie(view: Slice) -> Point | None:
    """The point of highest utility, if it is better than the counterexample's own lie."""
    known = [p for p in view.points if p.utility is not None and p.utility.is_finite()]
    honest, lying = view.truth.utility, view.lie.utility
    if not known or honest is None or lying is None:
        return None
    top = max(p.utility or 0 for p in known)
    gain = lying - honest if honest.is_finite() else abs(lying)
    if top - lying <= gain / 100:
        return None
    tied = [p for p in known if p.utility == top]
    return tied[len(tied) // 2]


def _share_name(view: Slice) -> str:
    if (good := good_of(view.part)) is not None:
        return f"share of good {good + 1}"
    return "amount delivered" if view.sells else "share"


def share_plot(view: Slice, marks: Marks, who: str, remark: str | None) -> Html:
    return plot(
        f"{who} {_share_name(view)}", lambda axes: _draw(axes, view, marks, "share"), remark
    )


def utility_plot(view: Slice, marks: Marks, who: str, remark: str | None) -> Html:
    return plot(f"{who} utility", lambda axes: _draw(axes, view, marks, "utility"), remark)


def _draw(axes: Any, view: Slice, marks: Marks, quantity: str) -> None:
    start, end = view.points[0].report, view.points[-1].report
    across = Scale.between(start, end)
    marks = [(role, point) for role, point in marks if start <= point.report <= end]
    readings = [getattr(point, quantity) for point in (*view.points, view.truth)]
    finite = {y for y in readings if y is not None and y.is_finite()}
    if not (view.is_close_up and quantity == "utility" and len(finite) > 1):
        finite.add(Decimal(0))
    up = Scale.between(min(finite), max(finite))
    name = up.label(_share_name(view) if quantity == "share" else quantity)
    if up.origin and view.truth.utility in finite:  # The digits that all share say nothing.
        up = Scale.over(finite, view.truth.utility or Decimal(0))
        name = Scale(up.exponent).label("gain")
    bottom, top = up(min(finite)), up(max(finite))
    top = top if top > bottom else bottom + 1
    height = top - bottom
    floor = bottom - 0.22 * height * (MINUS_INFINITY in readings)

    def place(point: Point) -> tuple[float, float]:
        y = getattr(point, quantity)
        return across(point.report), nan if y is None else max(up(y), floor)

    margin = (across(end) - across(start)) * 0.04
    axes.set_xlim(across(start) - margin, across(end) + margin)
    axes.set_ylim(floor - 0.08 * height, top + 0.17 * height)
    axes.set_xlabel(across.label(f"reported {noun_of(view.part)}"))
    axes.set_ylabel(name)
    if floor < bottom:
        _draw_floor(axes, floor, bottom, top)
    places = list(map(place, view.points))
    if view.is_whole:
        axes.xaxis.get_major_locator().set_params(integer=not across.exponent, steps=[1, 2, 5, 10])
        _dots(axes, places, BLUE, "curve")
    else:
        _draw_curve(axes, places, [point.is_cut for point in view.points], height)
    if quantity == "utility" and view.truth.utility is not None:
        honest = place(view.truth)[1]
        axes.axhline(honest, color=GREEN, linewidth=1, linestyle=(0, (4, 3)), zorder=1.5)
        if not view.is_whole:
            xs, ys = zip(*places, strict=True)
            gains = [max(y, honest) for y in ys]
            axes.fill_between(xs, gains, honest, color=ORANGE, alpha=0.14, linewidth=0)
    draw_marks(axes, [(role, place(point)) for role, point in marks], places)


def _draw_floor(axes: Any, floor: float, bottom: float, top: float) -> None:
    """A band below the finite scale stands for minus infinity."""
    axes.axhspan(axes.get_ylim()[0], floor + (bottom - floor) * 0.4, color="#fce6e4", zorder=0)
    slack = (top - bottom) * 0.05
    ticks = [y for y in axes.get_yticks() if bottom - slack <= y <= top + slack]
    labels = axes.yaxis.get_major_formatter().format_ticks(ticks)
    axes.set_yticks([floor, *ticks], ["−∞", *labels])


def _draw_curve(
    axes: Any, places: list[tuple[float, float]], cuts: list[bool], height: float
) -> None:
    """At a jump the line stops: a full dot is the value there, and a hollow one a limit."""
    line, risers, full, hollow = [], [], [], []
    for k, (x, y) in enumerate(places):
        sides = [places[j][1] for j in (k - 1, k + 1) if cuts[k] and 0 <= j < len(places)]
        apart = [side for side in sides if not abs(side - y) <= SMALLEST_JUMP * height]
        if not apart:
            line.append((x, y))
            continue
        line.append((x, nan))
        full.append((x, y))
        hollow += [(x, side) for side in apart]
        risers += [point for side in apart for point in ((x, y), (x, side), (x, nan))]
    if risers:
        axes.plot(*zip(*risers, strict=True), color=GREY, linewidth=0.8, linestyle=":")
    axes.plot(*zip(*line, strict=True), color=BLUE, linewidth=2, solid_capstyle="butt", gid="curve")
    _dots(axes, hollow, "white", "limits")
    _dots(axes, full, BLUE, "attained")


def _dots(axes: Any, places: list[tuple[float, float]], fill: str, name: str) -> None:
    if places:
        xs, ys = zip(*places, strict=True)
        axes.plot(xs, ys, "o", color=BLUE, mfc=fill, ms=5, mew=1.2, zorder=3, gid=name)
