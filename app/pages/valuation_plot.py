"""Draws a lie that no single number describes: the true valuation beside the reported one."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from math import nan
from typing import Any

from bidproof.exact import Real
from bidproof.mechanisms.valuations import PiecewiseLinear, Valuation

from .marks import LIE, TRUTH, Place
from .markup import Html
from .plotting import Scale, plot


def valuation_plot(truth: Valuation, report: Valuation, who: str) -> Html:
    def draw(axes: Any) -> None:
        graphs = [list(_corners(valuation)) for valuation in (truth, report)]
        up = Scale.over(y for graph in graphs for _, y in graph)
        for role, graph, width in zip((TRUTH, LIE), graphs, (3.5, 1.8), strict=True):
            line: list[Place] = []
            risers: list[Place] = []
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
