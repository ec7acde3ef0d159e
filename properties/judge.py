"""Runs a mechanism on one exact case and says whether it breaks a property.

Every counterexample passes through here, and nothing here uses z3 or Hypothesis.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from bidproof.exact import BidproofError, InputError, Real, Undecided
from bidproof.exact.escapes import Untraceable
from bidproof.mechanisms.bids import IllDefined
from bidproof.mechanisms.mechanism import ORDERS, Mechanism
from bidproof.mechanisms.optimum import TooHard
from bidproof.tracing.other_python import Environment, OtherPython
from bidproof.tracing.places import place_of_error
from bidproof.tracing.run import Choices, Unspecified, can_be_int

from .case import Case, numbers_of
from .concrete_trial import ConcreteTrial, Crash, Runs
from .definition import Property
from .definitions import built_in_properties
from .definitions.well_defined import well_defined
from .misreports import covers
from .pairing import depends_on_pairing
from .requirement import Requirement, broken
from .rounding import survives_rounding
from .witness import EXACT_ALONE, is_beyond_floats, on_plain_numbers, unspecified_in

# How often a case is run again when something uncontrolled may decide its outcome.
REPEATS = 24


@dataclass(frozen=True)
class Breach:
    prop: Property
    trial: ConcreteTrial
    requirement: Requirement
    remark: str = ""  # How to see it on the untouched function, if not in every way.

    @property
    def case(self) -> Case:
        return self.trial.case

    @property
    def size(self) -> Real | None:
        """None where no number measures it."""
        return size_of(self.prop, self.requirement)

    def outweighs(self, other: Breach) -> bool:
        ours, theirs = self.size, other.size
        if theirs is None:
            return False
        return ours is None or ours.approximate() > theirs.approximate()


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
        self.sampled: ConcreteTrial | None = None  # A trial whose coins were too many to list.
        self.closest: tuple[Real, Case] | None = None  # For a relative property: the highest size.
        self.could_not_refute: str | None = None
        self.unconfirmed = False  # A breach did not show on the untouched function.
        self._runs = {mechanism: Runs(mechanism)}
        self._has_plain_witness = False

    def trial(
        self, case: Case, variant: Mechanism | None = None, most_noise: Real | None = None
    ) -> ConcreteTrial:
        mechanism = variant or self.mechanism
        if mechanism not in self._runs:
            self._runs[mechanism] = Runs(mechanism)
        return ConcreteTrial(self._runs[mechanism], self.prop, case, most_noise)

    @property
    def is_late(self) -> bool:
        return time.time() > self.until

    def admits(self, case: Case) -> bool:
        """Whether the property speaks of this case at all."""
        return covers(self.prop.misreport, self.mechanism.domain, case)

    def breaches(self, trial: ConcreteTrial) -> list[Requirement]:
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
        if self.prop.relative and not trial.sampled and trial.mechanism is self.mechanism:
            self._note_closest(requirements, trial.case)
        return [r for r in requirements if self._exceeds(r, trial)]

    def _exceeds(self, requirement: Requirement, trial: ConcreteTrial) -> bool:
        if requirement.boundless:
            return True
        noise = trial.noise_beside(requirement.low)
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
            for found in self._candidates(case):
                if (confirmed := self._confirmed(found)) is not None:
                    return confirmed
        except (Undecided, TooHard, Untraceable):
            pass
        except Crash as crash:
            if len(crash.case.profile) == len(case.profile):
                self.crash = self.crash or crash
            else:  # That is no verdict on this number of bidders.
                self.could_not_refute = f"with one more bid the function {crash}"
        return None

    def _candidates(self, case: Case) -> Iterator[Breach]:
        """On floats and in one order first, then in the other ways that made a difference."""
        trial = self.trial(case)
        found = self._once(trial)
        self.cases += 1
        if self.prop.in_expectation and self._may_draw_unseen(trial):
            self.could_not_refute = "the function draws coins outside bidproof's control"
            return
        if found is not None:
            yield found
        unspecified = unspecified_in(trial)
        is_untraced = any(record.stop for record in trial.records)
        may_tell_ints = is_untraced and self.mechanism.program.uses_arrays
        tells_ints = Unspecified.KIND in unspecified or may_tell_ints
        has_ints = tells_ints and any(map(can_be_int, numbers_of(case)))
        for way in range(ORDERS if unspecified - {Unspecified.KIND} else 1):
            for ints in (False, True) if has_ints else (False,):
                variant = self.mechanism.choosing(Choices(ints, way))
                if (ints or way) and (found := self._once(self.trial(case, variant))):
                    yield found

    def _may_draw_unseen(self, trial: ConcreteTrial) -> bool:
        is_untraced = any(record.stop for record in trial.records)
        return is_untraced and self.mechanism.program.world.may_be_random

    def _once(self, trial: ConcreteTrial) -> Breach | None:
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

    def _afresh(self, case: Case, variant: Mechanism, most_noise: Real | None = None) -> bool:
        self._runs.pop(variant, None)
        try:
            found = self._once(self.trial(case, variant, most_noise))
        except Crash:
            return False
        return found is not None and not any(r.is_of_another_order for r in found.trial.records)

    def _confirmed(self, found: Breach) -> Breach | None:
        trial, variant = found.trial, found.trial.mechanism
        if any(record.is_estimate for record in trial.records):
            self.could_not_refute = "Myerson's integral of an untraceable rule is only estimated"
            return None
        if self.prop.on_floats:
            return found
        if self.prop.name != well_defined.name and depends_on_pairing(trial, self.prop):
            self.unpaired = True
            return None
        compares_runs = bool(found.case.false_bids) or self.prop.in_expectation
        repeats = REPEATS if compares_runs and any(r.stop for r in trial.records) else 0
        if not all(self._afresh(found.case, variant) for _ in range(repeats)):
            return None
        if trial.rounded and not survives_rounding(trial, lambda case: self._afresh(case, variant)):
            return None
        remark = self._shown_untouched(found)
        self.unconfirmed |= remark is None
        if remark is None:
            return None
        if state := self.mechanism.program.kept_state:
            remark = f"{remark} It may show only after other calls: {state.what}.".lstrip()
        return replace(found, remark=remark)

    def _shown_untouched(self, found: Breach) -> str | None:
        """Exact numbers alone serve only until a breach has shown on plain ones."""
        case = found.case
        is_measured = not (found.trial.rounded or found.requirement.boundless)
        most_noise = found.requirement.excess / 2 if is_measured else None

        def rerun(variant: Mechanism) -> ConcreteTrial:
            self._once(trial := self.trial(case, variant))
            return trial

        remark = on_plain_numbers(
            found.trial,
            lambda kind: self._afresh(case, self.mechanism.untouched(kind), most_noise),
            lambda environment: self._in(environment).ask(_breaks_untouched, case, most_noise),
        )
        self._has_plain_witness |= remark is not None
        if self._has_plain_witness or not is_beyond_floats(found.trial, rerun):
            return remark
        return EXACT_ALONE if self._afresh(case, self.mechanism.untouched(Real)) else None

    def _in(self, environment: Environment) -> OtherPython:
        pythons = self.mechanism.other_pythons
        if (environment, self.prop) not in pythons:
            prop = self.prop if self.prop.is_users else self.prop.name
            pythons[environment, self.prop] = OtherPython(environment, (self.mechanism, prop))
        return pythons[environment, self.prop]


def _breaks_untouched(
    subject: tuple[Mechanism, Property | str], case: Case, most_noise: Real | None
) -> bool:
    mechanism, prop = subject
    judge = Judge(mechanism, built_in_properties()[prop] if isinstance(prop, str) else prop)
    return any(judge._afresh(case, mechanism.untouched(kind), most_noise) for kind in (int, float))
