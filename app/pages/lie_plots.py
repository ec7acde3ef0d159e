"""Draws what a liar gets against what they report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from math import nan
from typing import Any

from bidproof.exact import Real
from bidproof.mechanisms.valuations import PiecewiseLinear, Valuation

from .markup import Html
from .plotting import Scale, plot
from .slices import MINUS_INFINITY, Point, Slice
from .style import BLUE, GREEN, GREY, ORANGE, RED

# A step below this part of the plot's height would be hidden by its own dots.
SMALLEST_JUMP = 0.004


@dataclass(frozen=True)
class Role:
    name: str
    colour: str
    marker: str
    size: float
    symbol: str  # The marker, in text.


TRUTH = Role("truth", GREEN, "s", 11, "□")
LIE = Role("lie", ORANGE, "D", 10, "◇")
BEST = Role("best lie", RED, "^", 12, "△")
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


def share_plot(view: Slice, marks: Marks, who: str, remark: str | None) -> Html:
    return plot(f"{who} share", lambda axes: _draw(axes, view, marks, "share"), remark)


def utility_plot(view: Slice, marks: Marks, who: str, remark: str | None) -> Html:
    return plot(f"{who} utility", lambda axes: _draw(axes, view, marks, "utility"), remark)


def _draw(axes: Any, view: Slice, marks: Marks, quantity: str) -> None:
    start, end = view.points[0].report, view.points[-1].report
    across = Scale.over([start, end], view.lie.report if end - start < end / 100 else Decimal(0))
    marks = [(role, point) for role, point in marks if start <= point.report <= end]
    readings = [getattr(point, quantity) for point in (*view.points, view.truth)]
    up = Scale.over(readings)
    finite = [up(y) for y in readings if y is not None and y.is_finite()]
    bottom, top = min([0, *finite]), max([0, *finite])
    top = top if top > bottom else 1
    height = top - bottom
    floor = bottom - 0.22 * height * (MINUS_INFINITY in readings)

    def place(point: Point) -> tuple[float, float]:
        y = getattr(point, quantity)
        return across(point.report), nan if y is None else max(up(y), floor)

    margin = (across(end) - across(start)) * 0.04
    axes.set_xlim(across(start) - margin, across(end) + margin)
    axes.set_ylim(floor - 0.08 * height, top + 0.17 * height)
    axes.set_xlabel(across.label(f"reported {'budget' if view.is_budget else 'value'}"))
    axes.set_ylabel(up.label(quantity))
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
    _draw_marks(axes, [(role, *place(point)) for role, point in marks])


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


def _draw_marks(axes: Any, marks: list[tuple[Role, float, float]]) -> None:
    """Hollow, so that a tie's dot shows through. A label steps aside for its neighbour."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    spots = [((x - left) / (right - left), (y - bottom) / (top - bottom)) for _, x, y in marks]
    for k, ((role, x, y), (u, v)) in enumerate(zip(marks, spots, strict=True)):
        name = role.name.replace(" ", "-")
        look = {"color": role.colour, "mfc": "none", "mew": 1.8, "ms": role.size}
        axes.plot([x], [y], role.marker, zorder=4, gid=name, **look)
        near = [
            (a, j)
            for j, (a, b) in enumerate(spots)
            if j != k and abs(a - u) < 0.17 and abs(b - v) < 0.12
        ]
        before = sum(other < (u, k) for other in near)
        side = 0 if not near else -1 if not before else 1
        cramped = side < 0 and u < 0.17 or side > 0 and u > 0.83
        is_below = v > 0.15 and (cramped or 0 < before < len(near))
        side = 1 if u < 0.07 else -1 if u > 0.93 else 0 if is_below else side
        axes.annotate(
            role.name,
            (x, y),
            (3 * side, -19 if is_below else 10),
            textcoords="offset points",
            ha=("right", "center", "left")[side + 1],
            color=role.colour,
            weight="bold",
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5},
        )


def valuation_plot(truth: Valuation, report: Valuation, who: str) -> Html:
    def draw(axes: Any) -> None:
        graphs = [list(_corners(valuation)) for valuation in (truth, report)]
        up = Scale.over(y for graph in graphs for _, y in graph)
        for role, graph, width in zip((TRUTH, LIE), graphs, (3.5, 1.8), strict=True):
            line, risers = [], []
            for (x0, y0), (x1, y1) in pairwise(graph):
                stroke = [(float(x0), up(y0)), (float(x1), up(y1)), (nan, nan)]
                (risers if x0 == x1 else line).extend(stroke)
            look = {"color": role.colour, "solid_capstyle": "round"}
            axes.plot(*zip(*line, strict=True), lw=width, label=role.name, gid=role.name, **look)
            if risers:
                axes.plot(*zip(*risers, strict=True), color=role.colour, lw=1, linestyle=":")
                tops = [max(a, b) for a, b in zip(risers[::3], risers[1::3], strict=True)]
                axes.plot(*zip(*tops, strict=True), "o", color=role.colour, ms=width + 3.5)
        axes.set_xlabel("share")
        axes.set_ylabel(up.label("value"))
        axes.legend(frameon=False)

    return plot(f"{who} valuation", draw)


def _corners(valuation: Valuation) -> Iterator[tuple[Decimal, Decimal]]:
    corners: list[tuple[Any, Real]] = [(0, valuation(0))]
    if isinstance(valuation, PiecewiseLinear):
        corners = [(x.decimal(), y) for x, y in valuation.corners]
    for share, value in [*corners, *([(1, valuation(1))] if Decimal(corners[-1][0]) < 1 else [])]:
        yield Decimal(share), Decimal(value.decimal())
