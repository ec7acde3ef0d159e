"""Runs a mechanism on one exact case and says whether it breaks a property.

Every counterexample passes through here, and nothing here uses z3 or Hypothesis.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace

from bidproof.exact import BidproofError, InputError, Real, Undecided, real
from bidproof.exact.escapes import Untraceable
from bidproof.exact.places import place_of_error
from bidproof.exact.real import Rational
from bidproof.mechanisms.model import IllDefined
from bidproof.mechanisms.optimum import TooHard
from bidproof.mechanisms.plain_numbers import departs
from bidproof.mechanisms.runner import SEED_ZERO, Mechanism
from bidproof.mechanisms.valuations import Linear

from .case import Case, numbers_of, scaled
from .definition import Property, Requirement, broken
from .definitions.well_defined import well_defined
from .run_trial import Crash, Runs, RunTrial

# How often a case is run again when something uncontrolled may decide its outcome.
REPEATS = 24


@dataclass(frozen=True)
class Breach:
    prop: Property
    trial: RunTrial
    requirement: Requirement

    @property
    def case(self) -> Case:
        return self.trial.case

    @property
    def size(self) -> Real | None:
        """None where no number measures it."""
        return size_of(self.prop, self.requirement)

    def outweighs(self, other: Breach) -> bool:
        ours, theirs = (b.size and b.size.approximate() for b in (self, other))
        return theirs is not None and (ours is None or ours > theirs)


def size_of(prop: Property, requirement: Requirement) -> Real | None:
    if requirement.boundless or prop.relative and requirement.high <= 0:
        return None
    return requirement.low / requirement.high if prop.relative else requirement.excess


class Judge:
    def __init__(self, mechanism: Mechanism, prop: Property, until: float = math.inf) -> None:
        self.mechanism, self.prop, self.until = mechanism, prop, until
        self.cases = 0
        self.crash: Crash | None = None
        self.unpaired = False
        self.noisy_float: float | None = None  # Its rounding alone caused a breach.
        self.sampled: RunTrial | None = None  # A trial whose coins were too many to list.
        self.closest: tuple[Real, Case] | None = None  # For a relative property: the highest size.
        self._runs = Runs(mechanism)

    def trial(self, case: Case) -> RunTrial:
        return RunTrial(self._runs, self.prop, case)

    @property
    def is_late(self) -> bool:
        return time.time() > self.until

    def admits(self, case: Case) -> bool:
        """Whether the property speaks of this case at all."""
        domain, kind = self.mechanism.domain, self.prop.misreport
        if case.profile not in domain or (kind is None) != (case.report is None):
            return False
        if case.bidder is None or case.report is None:
            return True
        bid, report = case.profile.bids[case.bidder], case.report
        if not (kind == "any" and self.mechanism.private_budgets) and report.budget != bid.budget:
            return False
        linear = isinstance(bid.valuation, Linear) and isinstance(report.valuation, Linear)
        return (kind == "any" or linear and report.value > bid.value) and case.reported in domain

    def breaches(self, trial: RunTrial) -> list[Requirement]:
        try:
            requirements = self.prop.requirements(trial)
        except IllDefined as error:  # From a payment that was derived only now.
            raise Crash(Case(trial.profile, coins=trial.case.coins), str(error)) from None
        except BidproofError:
            raise
        except Exception as error:
            if not self.prop.is_users:
                raise
            where = place_of_error(error)
            raise InputError(f"{where}: the property {self.prop.name} raises {error!r}") from None
        if self.prop.relative and not trial.sampled:
            self._note_closest(requirements, trial.case)
        return [r for r in requirements if self._exceeds(r, trial)]

    def _exceeds(self, requirement: Requirement, trial: RunTrial) -> bool:
        if requirement.boundless:
            return True
        noise = trial.noise and max(trial.noise, trial.precision * abs(requirement.low))
        try:
            if noise and not trial.rounded and 0 < requirement.excess <= noise:
                self.noisy_float = trial.noisy_float
            return requirement.excess > noise
        except Undecided:
            return False

    def _note_closest(self, requirements: list[Requirement], case: Case) -> None:
        for requirement in requirements:
            if isinstance(requirement.excess, Real):
                size = size_of(self.prop, requirement)
                if size and (
                    self.closest is None or size.approximate() > self.closest[0].approximate()
                ):
                    self.closest = size, case

    def breach(self, case: Case) -> Breach | None:
        """How the case breaks the property, if it does so beyond doubt."""
        try:
            if not self.admits(case):
                return None
            found = self._once(case)
            self.cases += 1
            if found and not found.trial.is_paired():
                # Other pairings of the coins exist, but none can undo a gain on average.
                self.unpaired = True
                found = (
                    self._once(replace(case, coins=None)) if "payments" in self.prop.needs else None
                )
            return found if found and self._is_reliable(found) else None
        except (Undecided, TooHard, Untraceable):
            return None
        except Crash as crash:
            self.crash = self.crash or crash
            return None

    def _once(self, case: Case) -> Breach | None:
        trial = self.trial(case)
        try:
            breaches = self.breaches(trial)
        except Crash as crash:
            if self.prop.name != well_defined.name:
                raise
            breaches = [broken(f"The function {crash}")]
        if trial.sampled:
            self.sampled = trial
            return None
        return Breach(self.prop, trial, breaches[0]) if breaches else None

    def _is_reliable(self, found: Breach) -> bool:
        if self.mechanism.survey.has_own_randomness and self.prop.in_expectation:
            return False  # One draw that bidproof cannot enumerate says nothing of the average.
        if self.mechanism.survey.obstacle() is not None:
            for _ in range(REPEATS if found.case.report or self.prop.in_expectation else 1):
                self._runs = Runs(self.mechanism)
                if self._once(found.case) is None:
                    return False
        if self.prop.on_floats:
            return True
        case, coins = found.case, found.case.coins or SEED_ZERO
        profiles = case.profile, case.reported
        may_differ = found.trial.rounded or any(departs(self.mechanism, p, coins) for p in profiles)
        if may_differ and Judge(self.mechanism.on_floats, self.prop)._once(case) is None:
            return False  # The user's own runs are on floats throughout.
        if not found.trial.rounded or _sits_on_a_constant(found):
            return True
        # Rounding can tip a comparison and so cause a large breach. A flaw of the mechanism
        # survives a slight change of scale, which keeps ties but rounds differently.
        scales = (1 + real(k * k) / 1_000_000_007 for k in range(1, REPEATS + 1))
        return all(self._once(scaled(found.case, scale)) for scale in scales)


def _sits_on_a_constant(found: Breach) -> bool:
    """A change of scale would move it off. Numbers that floats hold exactly must vouch for it."""
    numbers = list(numbers_of(found.case))
    if not any(
        number.approximate() in found.trial.mechanism.survey.code.numbers for number in numbers
    ):
        return False
    for outcome in found.trial.outcomes:
        numbers += outcome.allocation
        numbers += outcome.payments if isinstance(outcome.payments, list) else []
    return all(
        isinstance(x, Rational) and 2**20 % x.denominator == 0 and x < 2**20 for x in numbers
    )
