"""What all plots share. No user's text enters one: names and captions are HTML around it."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from itertools import count
from typing import Any

from .amounts import power_of_ten, rounded
from .markup import Content, Html, tag
from .style import GREY, INK, RULE

# Small, so that the type is still legible when a phone shows the plot at its own width.
INCHES = 4.3, 2.9
_LOOK = {
    "font.size": 10,
    "svg.fonttype": "none",
    "svg.hashsalt": "bidproof",
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": GREY,
    "axes.edgecolor": "#9aa5b3",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "xtick.color": GREY,
    "ytick.color": GREY,
}


@dataclass(frozen=True)
class Scale:
    """Brings numbers of any size, and windows of any width, to where floats and ticks work."""

    exponent: int = 0
    origin: Decimal = Decimal(0)

    @staticmethod
    def over(numbers: Iterable[Decimal | None], origin: Decimal = Decimal(0)) -> Scale:
        finite = (abs(x - origin) for x in numbers if x is not None and x.is_finite())
        largest = max(finite, default=None) or Decimal(1)
        exponent = largest.adjusted()
        return Scale(0 if -3 < exponent < 4 else exponent // 3 * 3, origin)

    @staticmethod
    def between(low: Decimal, high: Decimal) -> Scale:
        """A narrow window is measured from the roundest number in it."""
        origin = Decimal(0)
        if 0 < high - low < abs(high) / 100:
            roundings = (Context(digits, ROUND_CEILING).plus(low) for digits in count(1))
            origin = next(x for x in roundings if x <= high)
        return Scale.over([low, high], origin)

    def __call__(self, number: Decimal) -> float:
        return float((number - self.origin).scaleb(-self.exponent))

    def label(self, name: str) -> str:
        moved = f"{name} {'+−'[self.origin > 0]} {rounded(self.origin.copy_abs(), 12)}"
        unit = f", in units of {power_of_ten(self.exponent)}" * bool(self.exponent)
        return (moved if self.origin else name) + unit


def plot(caption: str, draw: Callable[[Any], None], remark: Content = None) -> Html:
    """A figure with one pair of axes, whatever the user's matplotlibrc says."""
    import matplotlib.style
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    text = io.StringIO()
    with matplotlib.style.context(["default", _LOOK]):
        figure = Figure(figsize=INCHES)
        axes = figure.add_axes((0.155, 0.16, 0.81, 0.81))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
            axis.set_major_formatter(FuncFormatter(_tick))
        draw(axes)
        for label, room in ((axes.xaxis.label, 44), (axes.yaxis.label, 34)):  # In letters.
            label.set_fontsize(10 * min(1, room / max(1, len(label.get_text()))))
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", dpi=200, metadata=no_metadata)
    return captioned(caption, _inline(text.getvalue(), caption), remark)


def _tick(number: float, _: object) -> str:
    return f"{round(number, 12) + 0:,g}".replace("-", "−")


def _inline(svg: str, description: str) -> Html:
    """Without the prologue, and with the groups' ids as classes: plots share a page."""
    found = re.search(r'viewBox="([^"]*)"[^>]*>(.*)</svg>', svg, re.DOTALL)
    assert found is not None
    body = re.sub(r"<style.*?</style>|<!--.*?-->", "", found[2], flags=re.DOTALL)
    body = re.sub(r'<g id="(?:[\w.]+_\d+|([\w-]+))"', lambda g: _group(g[1]), body)
    drawing = Html(re.sub(r"\s+", " ", body))
    return tag("svg", drawing, viewBox=found[1], role="img", aria_label=description)


def _group(name: str | None) -> str:
    return f'<g class="{name}"' if name else "<g"


def captioned(caption: str, picture: Content, remark: Content = None) -> Html:
    return tag("figure", tag("figcaption", caption, remark and tag("small", remark)), picture)


def side_by_side(*figures: Content) -> Html:
    return tag("div.figures", *figures)
