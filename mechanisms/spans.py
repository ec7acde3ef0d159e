"""Reads the settings `for_all` and `for_each`: parameters, each with a range."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from bidproof.exact import InputError, Real, brief, real, to_real
from bidproof.exact.surds import is_algebraic


class Span(NamedTuple):
    name: str
    low: Real
    high: Real | None

    def __str__(self) -> str:
        if self.high is None and not self.low:
            return self.name
        return f"{self.name}={self.low.exact}..{'' if self.high is None else self.high.exact}"


def spans(given: Any, setting: str) -> list[Span]:
    """From "NAME", "NAME=LOW..HIGH", a list of those, or a dict of names and ranges."""
    if isinstance(given, Mapping):
        return [_span(name, ends, setting) for name, ends in given.items()]
    texts = given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f'{setting} must be like "reserve" or "reserve=1..5", not {given!r}')
    pieces = (text.partition("=") for text in texts)
    found = [_span(name.strip(), ends if sign else None, setting) for name, sign, ends in pieces]
    for span in found:
        if any(other.name == span.name and other != span for other in found):
            raise InputError(f"{span.name} is given twice; give it one range")
    return found


def _span(name: Any, ends: Any, setting: str) -> Span:
    if not isinstance(name, str) or not name.isidentifier():
        raise InputError(f"{setting} takes NAME or NAME=LOW..HIGH, and {name!r} is no name")
    if ends is None or ends is True:
        return Span(name, real(0), None)
    pair = [end.strip() or None for end in ends.split("..")] if isinstance(ends, str) else ends
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"the range of {name} must be LOW..HIGH, as in {name}=1..5, not {ends!r}")
    low, high = (None if end is None else to_real(end, f"an end of {name}") for end in pair)
    if not all(end is None or is_algebraic(end) for end in (low, high)):
        raise InputError(f"the ends of {name} must be fractions or sums of square roots")
    low = real(0) if low is None else low
    if high is not None and low > high:
        raise InputError(
            f"the range of {name} is empty, since {brief(low)} is above {brief(high)}; "
            f"write {name}={brief(high)}..{brief(low)}"
        )
    return Span(name, low, high)
