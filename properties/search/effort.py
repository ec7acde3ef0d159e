"""A search's effort is counted in cases, so that a seed runs the same ones on any machine."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from bidproof.exact import real
from bidproof.mechanisms.mechanism import Mechanism

from ..case import Case, numbers_of
from ..definition import Need, Property
from ..judge import Breach, Judge

# A case with an integral or an expectation in it costs about as much as so many plain ones.
DEARER = 5
# An estimate refutes nothing, and takes a hundred runs.
SAMPLED_CASE = 20
ORDINARY = real(10_000)


@dataclass(frozen=True)
class Limits:
    cases: float = math.inf
    # The backstops, on the wall clock. A breach found at the last moment must still read well.
    until: float = math.inf
    simplifying_until: float = math.inf
    skips_linear: bool = False  # A proof covers those valuations.
    ordinary_only: bool = False  # The function is too slow on very large or very small bids.


def affordable(plain_cases: int, mechanism: Mechanism, prop: Property) -> int:
    """How many cases of this property cost about as much as so many plain ones."""
    cases = plain_cases
    if mechanism.myerson and (Need.PAYMENTS in prop.needs or prop.name == "well-defined"):
        cases //= DEARER
    if mechanism.is_randomised and prop.in_expectation:
        cases //= DEARER
    return cases


def is_ordinary(case: Case) -> bool:
    return all(not x or 1 / ORDINARY <= abs(x) <= ORDINARY for x in numbers_of(case))


class SearchJudge(Judge):
    """A judge that is late once its cases are spent. It counts only those that could refute."""

    def __init__(self, mechanism: Mechanism, prop: Property, limits: Limits) -> None:
        super().__init__(mechanism, prop, limits.until)
        self._limits, self._cases_left = limits, limits.cases
        self.cut_short = False

    @property
    def is_late(self) -> bool:
        if self._cases_left <= 0:
            return True
        is_late = time.time() > self.until
        self.cut_short |= is_late
        return is_late

    def avoids(self, case: Case) -> bool:
        return self._limits.ordinary_only and not is_ordinary(case)

    def breach(self, case: Case) -> Breach | None:
        if self.avoids(case):
            return None
        cases, sampled = self.cases, self.sampled
        found = super().breach(case)
        if found is None and self.sampled is not sampled:
            self.cases = cases
            self._cases_left -= SAMPLED_CASE
        else:
            self._cases_left -= self.cases - cases
        return found

    @contextmanager
    def simplifying(self) -> Iterator[None]:
        """Simplifying bounds its own attempts."""
        cases_left = self._cases_left
        self._cases_left, self.until = math.inf, self._limits.simplifying_until
        try:
            yield
        finally:
            self._cases_left, self.until = cases_left, self._limits.until
