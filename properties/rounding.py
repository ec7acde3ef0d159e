"""Tells a flaw of a mechanism from the rounding of the floats that it was run on."""

from __future__ import annotations

from collections.abc import Callable

from bidproof.exact import real
from bidproof.exact.real import Rational
from bidproof.mechanisms.bids import amounts

from .case import Case, numbers_of, scaled
from .concrete_trial import ConcreteTrial

RESCALINGS = 24


def survives_rounding(trial: ConcreteTrial, breaks: Callable[[Case], object]) -> bool:
    """Rounding can tip a comparison, and so cause a large breach.

    A flaw survives a slight change of scale, which keeps ties but rounds differently.
    """
    if _sits_on_a_constant(trial):
        return True
    steps = range(1, RESCALINGS + 1)
    if trial.mechanism.settings.whole:
        scales = [real(k + 1) for k in steps]
    else:
        scales = [1 + real(k * k) / 1_000_000_007 for k in steps]
    return all(breaks(scaled(trial.case, scale)) for scale in scales)


def _sits_on_a_constant(trial: ConcreteTrial) -> bool:
    """A change of scale would move it off. Numbers that floats hold exactly must vouch for it."""
    numbers = list(numbers_of(trial.case))
    if not any(abs(number.approximate()) in trial.mechanism.constants for number in numbers):
        return False
    for outcome in trial.outcomes:
        numbers += amounts(outcome.allocation)
        numbers += outcome.payments if isinstance(outcome.payments, list) else []
    return all(
        isinstance(x, Rational) and 2**20 % x.denominator == 0 and abs(x) < 2**20 for x in numbers
    )
