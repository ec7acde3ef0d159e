"""A counterexample with all that its pictures need, worked out where users' code can be killed."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from bidproof.exact import BidproofError, Real, real
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.counterexample import Counterexample
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Lost, Task

from ..results.wording import one_line
from .markup import shortened
from .slices import Slice, slices

CURVE_SECONDS = 10.0


@dataclass
class Exhibit:
    found: Counterexample
    mechanism: Mechanism
    seeks_gain: bool
    names: Sequence[str] = ()
    # On a table, the mechanism sees each value times this, and its shares count this much more.
    scale: Real = real(1)
    # For each number that is lied about: its views, or why there are none.
    curves: list[list[Slice] | str] = field(default_factory=list)

    @property
    def is_expected(self) -> bool:
        return self.mechanism.is_randomised and self.found.case.coins is None

    def name(self, bidder: int) -> str:
        if self.names:
            return shortened(one_line(self.names[bidder]), 60)
        return self.found.profile.name_of(bidder).capitalize()

    def follow(self, until: float) -> None:
        """Works out the curves, starting none after `until`."""
        bidder, report = self.found.bidder, self.found.report
        if bidder is None or report is None or self.found.case.second is not None:
            return
        truth = self.found.profile.bids[bidder].numbers
        for part, number in report.numbers.items():
            if truth.get(part, number) != number:
                self.curves.append(self._views(until, part))

    def _views(self, until: float, part: str) -> list[Slice] | str:
        """Code that hangs only on symbolic numbers gets a second try, without tracing."""
        reason = "the time for this page's curves ran out"
        for trace in (True, False):
            if time.time() > until:
                break
            arguments = self.found.case, part, self.scale, trace, CURVE_SECONDS / 3
            with contextlib.closing(LocalPool(self.mechanism, 1)) as pool:
                task = Task(slices, arguments, time.time() + CURVE_SECONDS)
                try:
                    answer: list[Slice] | Lost = pool.run(task)
                except BidproofError as error:
                    answer = Lost(str(error).strip().rpartition("\n")[2], timed_out=False)
            if not isinstance(answer, Lost):
                return answer
            reason = answer.reason
        return reason
