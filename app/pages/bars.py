"""Bar charts in plain HTML, where long names wrap and stay text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..results.wording import one_line
from .amounts import decimal_of, percent
from .markup import Content, Html, shortened, tag


@dataclass(frozen=True)
class Bar:
    name: str
    length: Decimal | None
    text: Content
    limit: Decimal | None = None  # Drawn as a frame around the bar.
    is_bad: bool = False


def name_of(text: str) -> Html:
    shown = shortened(one_line(text), 60)
    return tag("bdi.name", shown, title=shortened(text, 300) if shown != text else None)


def bars(entries: Sequence[Bar]) -> Html:
    """On one scale that includes 0."""
    ends = [x for bar in entries for x in (bar.length, bar.limit) if x and x.is_finite()]
    low, high = min([Decimal(0), *ends]), max([Decimal(0), *ends])

    def box(kind: str, end: Decimal | None) -> Html | None:
        if not end or not end.is_finite():
            return None
        left, width = (min(end, Decimal(0)) - low) / (high - low), abs(end) / (high - low)
        return tag(kind, style=f"left:{left:.2%};width:max(1px,{width:.2%})")

    def row(bar: Bar) -> Content:
        boxes = box("i.limit", bar.limit), box("i.bad" if bar.is_bad else "i", bar.length)
        return name_of(bar.name), tag("span.track", boxes), tag("span", bar.text)

    return tag("div.bars", map(row, entries))


def gauge(part: Any, whole: Any) -> Content:
    """A percentage and its bar, for a cell of a table."""
    size, full = decimal_of(part), decimal_of(whole)
    if size is None or not full:
        return "–"
    filled = tag("i", style=f"width:{max(0, min(1, size / full)):.1%}")
    return percent(size, full), tag("span.track.gauge", filled)
