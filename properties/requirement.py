"""One inequality that a property requires."""

from dataclasses import dataclass
from typing import Any

from bidproof.exact import Real, brief, real


@dataclass(frozen=True)
class Requirement:
    """`low <= high`. The complaint may mention {low}, {high} and {excess}."""

    low: Real
    high: Real
    complaint: str
    boundless: bool = False  # A breach that no number measures, such as a utility of -inf.

    def __bool__(self) -> bool:
        return self.low <= self.high

    @property
    def excess(self) -> Real:
        return self.low - self.high

    @property
    def is_slight(self) -> bool:
        """The two sides look alike when they are printed."""
        return abs(self.excess.approximate()) <= abs(self.high.approximate()) / 10_000

    def explain(self) -> str:
        """On one line, since it may hold a user's text."""
        text = self.complaint.replace("\n", "\\n")
        if "{excess}" not in text and self.is_slight:
            text += " The excess is {excess}."
        for name, number in (("low", self.low), ("high", self.high), ("excess", self.excess)):
            text = text.replace(f"{{{name}}}", brief(number))
        return text


def at_most(low: Any, high: Any, complaint: str = "{low} is more than {high}") -> Requirement:
    """Requires `low <= high`."""
    return Requirement(real(low), real(high), complaint)


def broken(complaint: str) -> Requirement:
    return Requirement(real(1), real(0), complaint, boundless=True)
