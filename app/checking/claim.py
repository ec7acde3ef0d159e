"""One property of one mechanism for one number of bidders, and what is known of it so far."""

from __future__ import annotations

import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from bidproof.exact import InputError
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.counterexample import Counterexample
from bidproof.properties.definition import Property
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.search.findings import Findings
from bidproof.smt.prover import Proof
from bidproof.workers.tasks import Fault

from ..results.wording import counted


@dataclass
class Claim:
    mechanism: Mechanism
    prop: Property
    bidders: int
    findings: Findings = field(default_factory=Findings)
    proof: Proof | None = None
    why_unproved: str = "only the search engine was asked"
    domain_is_empty: bool = False
    hang: str | None = None  # A call of the function that did not end.
    loss: str | None = None  # Why a part of the search gave no answer.
    fault: str | None = None  # The traceback of a fault in bidproof.
    is_finished: bool = False
    _seconds: float = 0.0
    _since: float | None = None

    @property
    def title(self) -> str:
        return f"{self.mechanism.name}: {self.prop.name}, {counted(self.bidders, 'bidder')}"

    @property
    def counterexample(self) -> Counterexample | None:
        if self.findings.simplest is None and self.prop is well_defined:
            return self.findings.crash
        return self.findings.simplest

    @property
    def is_open(self) -> bool:
        return self.counterexample is None and self.hang is None and self.fault is None

    @property
    def seconds(self) -> float:
        """The wall time spent on it."""
        return self._seconds + (0 if self._since is None else time.time() - self._since)

    def deadline(self, seconds: float) -> float:
        """When it will have had so many seconds in all."""
        return time.time() + seconds - self.seconds

    def charge(self, seconds: float) -> None:
        """For work on it that ran beside that on other claims."""
        self._seconds += seconds

    @contextmanager
    def in_hand(self) -> Iterator[None]:
        """Its clock runs meanwhile, and a fault in bidproof costs this claim alone."""
        self._since = time.time()
        try:
            yield
        except InputError:
            raise
        except Fault as fault:
            self.fault = str(fault)
        except Exception:
            self.fault = traceback.format_exc()
        finally:
            self._seconds, self._since = self.seconds, None
