"""Marks the truth and the lies on a curve, and finds room for their labels."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from .style import GREEN, ORANGE, RED

Place = tuple[float, float]
# In parts of the plot's width and height.
LETTER, LINE = 0.029, 0.075
_DIRECTIONS = ((0, 1), (-1, 1), (1, 1), (0, -1), (1, -1), (-1, -1), (0, 2), (0, -2))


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


def draw_marks(axes: Any, marks: list[tuple[Role, Place]], curve: list[Place]) -> None:
    """Hollow, so that a tie's dot shows through."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()

    def part(place: Place) -> Place:
        return (place[0] - left) / (right - left), (place[1] - bottom) / (top - bottom)

    taken = [
        (u0 + (u1 - u0) * k / 4, v0 + (v1 - v0) * k / 4)
        for (u0, v0), (u1, v1) in pairwise(map(part, curve))
        for k in range(4)
    ]
    boxes = [(*part(place), LETTER) for _, place in marks]
    for role, place in marks:
        look = {"color": role.colour, "mfc": "none", "mew": 1.8, "ms": role.size, "zorder": 4}
        axes.plot(*place, role.marker, gid=role.name.replace(" ", "-"), **look)
        boxes.append(_room(part(place), LETTER * len(role.name) / 2, taken, boxes))
        font = {"color": role.colour, "weight": "bold", "ha": "center", "va": "center"}
        axes.text(*boxes[-1][:2], role.name, transform=axes.transAxes, **font)


def _room(
    mark: Place, reach: float, curve: list[Place], boxes: list[tuple[float, float, float]]
) -> tuple[float, float, float]:
    """The centre and half width of a label that stays inside and covers least."""

    def cost(spot: Place) -> tuple[bool, int, int]:
        u, v = spot
        return (
            not (reach - 0.01 < u < 1.03 - reach and LINE / 2 < v < 1),
            sum(abs(a - u) < reach + half and abs(b - v) < LINE for a, b, half in boxes),
            sum(abs(a - u) < reach and abs(b - v) < LINE * 0.6 for a, b in curve),
        )

    spots = [(mark[0] + du * reach, mark[1] + dv * LINE * 1.15) for du, dv in _DIRECTIONS]
    return *min(spots, key=cost), reach
