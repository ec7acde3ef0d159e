"""One dot for each bidder, in a plot whose size does not grow with their number."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .amounts import power_of_ten
from .markup import Content, Html
from .plotting import Scale, plot
from .style import BLUE, GREY, RED

Floats = NDArray[np.float64]
Decimals = NDArray[np.bytes_]
MOST_VECTOR_DOTS = 60
CELLS = 300  # Along each axis. Of the dots in one cell, one is drawn.
LOGARITHMIC_FROM = 2.5  # Powers of ten between the lower quartile and the largest number.


class _Column:
    """Positions along an axis. A logarithmic one keeps a place for 0 below its smallest number."""

    def __init__(self, decimals: Decimals) -> None:
        with np.errstate(over="ignore"):
            numbers = decimals.astype(float)
        largest = np.abs(numbers).max()
        if 1e-200 < largest < 1e200:
            self.scale = Scale.over([Decimal(largest)])
            numbers /= 10.0**self.scale.exponent
        else:
            self.scale = Scale.over(Decimal(text.decode()) for text in decimals)
            numbers = np.array([self.scale(Decimal(text.decode())) for text in decimals])
        self.numbers = numbers
        powers = np.log10(numbers[numbers > 0])
        spread = powers.max() - np.quantile(powers, 0.25) if powers.size else 0
        self.is_logarithmic = spread > LOGARITHMIC_FROM and numbers.min() >= 0
        self.zero = powers.min() - np.ptp(powers) / 8 if self.is_logarithmic else 0.0
        self.places = self.place(numbers)

    def place(self, numbers: Floats) -> Floats:
        if not self.is_logarithmic:
            return numbers
        with np.errstate(divide="ignore"):
            return np.maximum(np.log10(numbers), self.zero)

    def ends(self) -> tuple[float, float]:
        low, high = self.places.min(), self.places.max()
        low, high = (low, high) if self.is_logarithmic else (min(low, 0), max(high, 0))
        return low, high if high > low else 1

    def cells(self) -> Floats:
        low, high = self.ends()
        return np.round((self.places - low) / (high - low) * CELLS)

    def mark(self, axis: Any, name: str) -> tuple[float, float]:
        """Writes ticks and label, and gives the limits."""
        low, high = self.ends()
        if self.is_logarithmic:
            first = int(np.ceil(np.log10(self.numbers[self.numbers > 0].min())))
            powers = range(first, int(np.floor(high)) + 1, int(high - first) // 6 + 1)
            ticks = {float(k): power_of_ten(k + self.scale.exponent) for k in powers}
            ticks |= {self.zero: "0"} if low == self.zero else {}
            axis.set_ticks(list(ticks), list(ticks.values()))
        axis.set_label_text(name if self.is_logarithmic else self.scale.label(name))
        return low - (high - low) * 0.04, high + (high - low) * 0.05


def scatter(
    caption: str,
    across: tuple[str, Decimals],
    up: tuple[str, Decimals],
    remark: Content = None,
    beyond_diagonal: NDArray[np.bool_] | None = None,
) -> Html:
    """Each axis is a name and decimals. With `beyond_diagonal`, those dots are marked."""
    x, y = _Column(across[1]), _Column(up[1])
    marked = np.zeros(len(x.places), bool) if beyond_diagonal is None else beyond_diagonal
    cells = (x.cells() * (CELLS + 1) + y.cells()) * 2 + marked
    drawn = np.unique(cells, return_index=True)[1]
    size = 6 if len(drawn) <= MOST_VECTOR_DOTS else 4 if len(drawn) < 1_000 else 1.6

    def draw(axes: Any) -> None:
        for is_marked, marker, colour in ((False, "o", BLUE), (True, "X", RED)):
            chosen = drawn[marked[drawn] == is_marked]
            look = {"color": colour, "ms": size + 2 * is_marked, "mew": 0, "alpha": 0.7}
            raster = len(drawn) > MOST_VECTOR_DOTS
            axes.plot(x.places[chosen], y.places[chosen], marker, rasterized=raster, **look)
        shift = x.scale.exponent - y.scale.exponent
        if beyond_diagonal is not None and abs(shift) < 100:
            along = np.linspace(*x.ends(), 200)
            same = (10**along if x.is_logarithmic else along) * 10.0**shift
            heights = np.minimum(y.place(same), 100 * (abs(y.ends()[1]) + 1))
            axes.plot(along, heights, "--", color=GREY, linewidth=1, gid="diagonal")
        axes.set_xlim(x.mark(axes.xaxis, across[0]))
        axes.set_ylim(y.mark(axes.yaxis, up[0]))

    return plot(caption, draw, remark)
